"""F1 and speed on one core, as a ratio to CoreNLP's greedy shift-reduce parser in the same run.

    python benchmarks/speed.py corpus/craft training/craft/parser/model-best

The parsers take turns on slices of the test sentences, so that all meet the same machine. Times are
CPU seconds from words to trees, after a warm-up on dev sentences. Ours include tagging. CoreNLP is
given the first model's tags for free.
"""

import argparse
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import corenlp

from spacy_srconst import read_trees
from spacy_srconst.evaluation import score_parses
from spacy_srconst.pipeline.running import load_pipeline, tree_pipes
from spacy_srconst.trees import Parse

Runner = Callable[[int, int], tuple[float, list[Parse]]]
WARM_UP = 1000
TURN = 2000


def runner(spec: str, sentences: Sequence[list[str]]) -> Runner:
    model, _, margin = spec.partition("@")
    pipe = tree_pipes(load_pipeline(model, beam_margin=float(margin) if margin else None))[0]

    def run(first: int, last: int) -> tuple[float, list[Parse]]:
        start = time.process_time()
        found = pipe.parse_sentences(list(sentences[first:last]), None)
        return time.process_time() - start, [candidates[0] for candidates in found]

    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path, help="a folder from `srconst corpus`")
    parser.add_argument("models", nargs="+", help="pipelines; MODEL@100 sets the beam margin")
    parser.add_argument("--split", default="test")
    parser.add_argument("--corenlp", type=Path, help="its folder (default: CORPUS/corenlp)")
    options = parser.parse_args()
    train, dev = options.corpus / "train.mrg", options.corpus / "dev.mrg"
    folder = options.corenlp or options.corpus / "corenlp"
    corenlp.prepare(folder, train, dev)

    trees = list(read_trees([options.corpus / f"{options.split}.mrg"]))
    gold = [tree.to_parse() for tree in trees]
    sentences = [tree.words() for tree in [*trees, *list(read_trees([dev]))[:WARM_UP]]]
    del trees
    # From a copy of the model, so that the timed one meets the words for the first time.
    tags = [parse.tags for parse in runner(options.models[0], sentences)(0, len(sentences))[1]]
    runners = {"CoreNLP greedy": corenlp.CoreNlp(folder, sentences, tags)}
    runners |= {spec: runner(spec, sentences) for spec in options.models}

    seconds = dict.fromkeys(runners, 0.0)
    parses: dict[str, list[Parse]] = {name: [] for name in runners}
    for run in runners.values():
        run(len(gold), len(sentences))
    for first in range(0, len(gold), TURN):
        for name, run in runners.items():
            taken, found = run(first, min(first + TURN, len(gold)))
            seconds[name] += taken
            parses[name] += found
    print("| parser | F1 | sentences/s | against CoreNLP |\n|---|---|---|---|")
    for name, taken in seconds.items():
        f1, ratio = score_parses(gold, parses[name]).f1, seconds["CoreNLP greedy"] / taken
        print(f"| {name} | {f1:.2f} | {len(gold) / taken:,.0f} | {ratio:.2f} × |")


if __name__ == "__main__":
    main()
