"""Exchange against Brown's own merging, on the same word pairs.

    python -m benchmarks.studies.clusters TREEBANK --clusters 50 200 --vocabulary 4000

Both raise the mutual information of adjacent words' classes, so that is the measure.
"""

import argparse

import numpy as np

from benchmarks.lib.timing import timed
from spacy_srconst.jobs.workers import Workers
from spacy_srconst.resources.clusters import WordPairs, induce_clusters, mutual_information
from spacy_srconst.resources.counts import DEFAULT_MEMORY, open_scratch
from spacy_srconst.resources.sources import Reader
from spacy_srconst.resources.word_pairs import count_word_pairs
from spacy_srconst.storage.files import regular_files


def f(counts):
    return counts * np.log(np.maximum(counts, 1))


def pooled(a, b):
    return f(a + b) - f(a) - f(b)


def brown_classes(pairs: WordPairs, size: int) -> np.ndarray:
    """Brown et al. (1992): each word in turn becomes one class too many, and the best pair merges.

    Two more classes, which never merge, hold the rare words and the edges of sentences.
    """
    n_words, slots = len(pairs.words), size + 1
    counts = np.zeros((n_words + 2, n_words + 2), np.float32)
    counts[pairs.first, pairs.second] = pairs.counts
    classes = np.full(n_words + 2, slots + 2)  # not yet seen
    classes[n_words:] = slots, slots + 1
    table = np.zeros((slots + 2, slots + 2))  # pairs of classes
    margins = np.zeros((2, slots))
    shared = np.zeros((slots, slots))  # what a merge gains, summed over all contexts

    def add_context(context, sign):
        for column in table[:slots, context], table[context, :slots]:
            rows = np.flatnonzero(column)
            shared[np.ix_(rows, rows)] += sign * pooled(column[rows, None], column[rows])

    def refresh(slot):
        add_context(slot, 1)
        shared[slot] = shared[:, slot] = sum(
            pooled(side[:slots, side[slot] > 0], side[slot, side[slot] > 0]).sum(axis=1)
            for side in (table, table.T)
        )

    free = 0
    for word in range(n_words):
        classes[word] = free
        table[free] = np.bincount(classes, counts[word], slots + 3)[:-1]
        table[:, free] = np.bincount(classes, counts[:, word], slots + 3)[:-1]
        margins[:, free] = counts[word].sum(), counts[:, word].sum()
        refresh(free)
        if word < size:
            free += 1
            continue
        inner = table[:slots, :slots]
        own = inner.diagonal()[:, None]
        gains = shared + pooled(own + inner, inner.T + own.T)
        gains -= pooled(own, inner.T) + pooled(inner, own.T)
        for seen, margin in zip((table.sum(axis=1), table.sum(axis=0)), margins, strict=True):
            seen, apart = seen[:slots], seen[:slots] * np.log(margin)
            gains -= (seen[:, None] + seen) * np.log(margin[:, None] + margin)
            gains += apart[:, None] + apart
        np.fill_diagonal(gains, -np.inf)
        kept, free = np.unravel_index(gains.argmax(), gains.shape)
        add_context(kept, -1)
        add_context(free, -1)
        for side in table, table.T, margins.T:
            side[kept] += side[free]
            side[free] = 0
        classes[classes == free] = kept
        refresh(kept)
    return classes[:n_words]


def information(pairs: WordPairs, names) -> float:
    _, classes = np.unique(names, return_inverse=True)
    classes = np.append(classes, classes.max() + np.array([1, 2]))
    table = np.zeros((classes.max() + 1,) * 2)
    np.add.at(table, (classes[pairs.first], classes[pairs.second]), pairs.counts)
    return mutual_information(table)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", help="trees or CoNLL-U")
    parser.add_argument("--clusters", type=int, nargs="+", default=[50, 200])
    parser.add_argument("--vocabulary", type=int, default=4000)
    options = parser.parse_args()
    files = regular_files(options.files)
    with open_scratch(None, DEFAULT_MEMORY) as scratch:
        pairs = count_word_pairs(files, Reader(), 2, options.vocabulary, False, scratch, Workers(1))
    print("clusters  Brown, bits  exchange, bits  ratio  exchange, CPU s")
    for size in options.clusters:
        seconds, clusters = timed(induce_clusters, pairs, size)
        ours = information(pairs, [clusters.paths[word] for word in pairs.words])
        theirs = information(pairs, brown_classes(pairs, size))
        print(f"{size:8}  {theirs:11.4f}  {ours:14.4f}  {ours / theirs:5.3f}  {seconds:15.2f}")


if __name__ == "__main__":
    main()
