"""Times `read_trees` beside NLTK's reader, which neither cleans nor unescapes.

python -m benchmarks.speed.reading "$SRCONST_DATA/treebanks/craft.test.mrg"
"""

import argparse
from collections.abc import Iterable

import nltk

from benchmarks.lib.timing import timed
from spacy_srconst.storage.files import read_lines
from spacy_srconst.trees import read_trees


def trees_a_second(trees: Iterable[object]) -> float:
    seconds, count = timed(sum, (1 for _ in trees))
    return count / seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="one tree a line")
    path = parser.parse_args().file
    ours = trees_a_second(read_trees(path))
    theirs = trees_a_second(map(nltk.Tree.fromstring, read_lines(path)))
    print(f"read_trees {ours:,.0f} trees/s, NLTK {theirs:,.0f} trees/s: {ours / theirs:.1f} times")


if __name__ == "__main__":
    main()
