"""What spaCy users pay beyond the parser itself.

    python benchmarks/overhead.py $SRCONST_DATA/treebanks/masc.test.mrg

The component: `nlp.pipe` on raw text, against the tokenizer and the engine alone on the same words.
The entry point: what it adds to the first `spacy.blank("en")` of a process.
All times are CPU times, the best of several rounds taken in turn.
"""

import argparse
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import islice
from typing import Any
from unittest.mock import patch

from detokenising import detokenise

from spacy_srconst.pipeline.running import load_pipeline, tree_pipes
from spacy_srconst.trees import read_trees

_ENTRY_POINT = """
import time
from importlib.metadata import entry_points

import spacy

(ours,) = entry_points(group="spacy_factories", name="sr_constituency")
started = time.process_time()
ours.load()
middle = time.process_time()
spacy.blank("en")
print(middle - started, time.process_time() - middle)
"""


def seconds(work: Callable[[], Any]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def measure_component(model: str | None, texts: list[str], rounds: int) -> list[float]:
    nlp = load_pipeline(model)
    (pipe,) = tree_pipes(nlp)

    def exhaust(items: Any) -> None:
        for _ in items:
            pass

    # The engine alone gets exactly the batches that the component gives it.
    with patch.object(pipe, "parse_sentences", wraps=pipe.parse_sentences) as spy:
        exhaust(nlp.pipe(texts))
    works = [
        lambda: exhaust(map(nlp.tokenizer, texts)),
        lambda: exhaust(pipe.parse_sentences(*call.args) for call in spy.call_args_list),
        lambda: exhaust(nlp.pipe(texts)),
        lambda: exhaust(doc._.parse_tree for doc in nlp.pipe(texts)),
    ]
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("treebank", help="its sentences are detokenised")
    parser.add_argument("--model", help="default: the bundled one")
    parser.add_argument("--limit", type=int, default=2000, help="sentences")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    trees = islice(read_trees([options.treebank]), options.limit)
    sentences = [detokenise(tree.words(), tree.tags())[1] for tree in trees]
    print("sentences a Doc  tokenizer  engine  nlp.pipe  adds  with all nodes read")
    for size in (1, 10):
        texts = [" ".join(sentences[i : i + size]) for i in range(0, len(sentences), size)]
        tokenizer, engine, whole, read = measure_component(options.model, texts, options.rounds)
        added, with_nodes = (each / (tokenizer + engine) - 1 for each in (whole, read))
        print(
            f"{size:15}{tokenizer:9.2f} s{engine:6.2f} s{whole:8.2f} s"
            f"{added:6.0%}{with_nodes:21.0%}"
        )
    runs = [subprocess.check_output([sys.executable, "-c", _ENTRY_POINT]) for _ in range(3)]
    ours, blank = min(tuple(map(float, run.split())) for run in runs)
    print(f"the entry point adds {ours * 1000:.0f} ms to spacy.blank's {blank * 1000:.0f} ms")


if __name__ == "__main__":
    main()
