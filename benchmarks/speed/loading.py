"""The bundled model's load time, its time for one sentence, and its memory above a blank pipeline.

    python -m benchmarks.speed.loading corpus/craft/test.mrg

Needs Linux or macOS. Memory is the process's peak, so the blank pipeline goes first.
"""

import resource
import sys
import time

import spacy

from benchmarks.lib.memory import MEGABYTE, peak_of
from spacy_srconst import read_trees

CALLS = 1000


def peak_megabytes() -> float:
    return peak_of(resource.getrusage(resource.RUSAGE_SELF)) / MEGABYTE


def main() -> None:
    texts = [tree.text for tree in read_trees(sys.argv[1:])]
    nlp = spacy.blank("en")
    sum(map(len, nlp.pipe(texts)))
    blank = peak_megabytes()
    start = time.process_time()
    nlp.add_pipe("sr_constituency")
    nlp("Nobody objected.")
    print(f"From add_pipe to the first tree: {time.process_time() - start:.2f} CPU seconds")
    start = time.process_time()
    for _ in range(CALLS):
        nlp("The committee approved the plan.")
    print(f"A call on one short sentence: {(time.process_time() - start) / CALLS * 1e6:.0f} µs")
    sum(len(doc._.parse_tree) for doc in nlp.pipe(texts))
    print(f"Peak memory: {peak_megabytes() - blank:.0f} MB above the blank one's {blank:.0f} MB")


if __name__ == "__main__":
    main()
