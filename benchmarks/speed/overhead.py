"""What spaCy users pay beyond the parser itself.

    python -m benchmarks.speed.overhead $SRCONST_DATA/treebanks/masc.test.mrg

The component: `nlp.pipe` on raw text, against the tokenizer and the engine. The engine is timed
inside the same run, because on a busy machine its time varies by more than the component adds.
The entry point: what it adds to the first `spacy.blank("en")` of a process.
All times are CPU times, over several rounds.
"""

import argparse
import subprocess
import sys
from collections import deque
from collections.abc import Iterable
from itertools import islice
from statistics import median
from typing import Any
from unittest.mock import patch

from spacy.language import Language

from benchmarks.lib.timing import timed
from spacy_srconst.inference.loading import load_pipeline, tree_pipes
from spacy_srconst.text.detokenising import detokenise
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


def seconds(work: Iterable[Any]) -> float:
    return timed(deque, work, 0)[0]


def measure_component(nlp: Language, texts: list[str], reads_nodes: bool) -> float:
    """What `nlp.pipe` adds to the tokenizer and the engine, as a share of their time."""
    (pipe,) = tree_pipes(nlp)
    parse_sentences = pipe.parse_sentences
    engine = 0.0

    def timed_engine(*arguments: Any) -> Any:
        nonlocal engine
        taken, parses = timed(parse_sentences, *arguments)
        engine += taken
        return parses

    tokenizer = seconds(map(nlp.tokenizer, texts))
    with patch.object(pipe, "parse_sentences", timed_engine):
        whole = seconds(doc._.parse_tree if reads_nodes else doc for doc in nlp.pipe(texts))
    return whole / (tokenizer + engine) - 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("treebank", help="its sentences are detokenised")
    parser.add_argument("--model", help="default: the bundled one")
    parser.add_argument("--limit", type=int, default=2000, help="sentences")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    trees = islice(read_trees([options.treebank]), options.limit)
    sentences = [detokenise(tree.words(), tree.tags())[1] for tree in trees]
    nlp = load_pipeline(options.model)
    seconds(nlp.pipe(sentences))  # fills the caches
    for size, reads_nodes in (1, False), (10, False), (10, True):
        texts = [" ".join(sentences[i : i + size]) for i in range(0, len(sentences), size)]
        added = median(measure_component(nlp, texts, reads_nodes) for _ in range(options.rounds))
        case = f"{size:2} sentences a Doc" + ", reading every node" * reads_nodes
        print(f"{case:40}the component adds {added:.0%}")
    runs = [subprocess.check_output([sys.executable, "-c", _ENTRY_POINT]) for _ in range(3)]
    ours, blank = min(tuple(map(float, run.split())) for run in runs)
    print(f"the entry point adds {ours * 1000:.0f} ms to spacy.blank's {blank * 1000:.0f} ms")


if __name__ == "__main__":
    main()
