"""The order of a pass over more examples than memory holds.

The teacher's parts are dealt out to buffers, of which one at a time is loaded and shuffled. Parts
that are neighbours, and so are one kind of text, go to different buffers. Each buffer also gets its
share of the treebank. So every batch is drawn from nearly the same mix as the whole.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .training_set import TrainingSet

BUFFER_WORDS = 2_000_000  # of the teacher's; at 210 bytes each


class Buffer(NamedTuple):
    """`gold` has numbers of the treebank's sentences, which may repeat, and `parts` of the parts.
    `steps` are counted from the start of the pass."""

    gold: np.ndarray
    parts: list[int]
    steps: range
    n_words: int


def plan_pass(
    data: TrainingSet, gold_repeats: int, n_steps: int, random: np.random.Generator
) -> Iterator[Buffer]:
    """There must be a sentence at least for each step. It reads no file."""
    words, sentences = np.array(data.part_words, int), np.array(data.part_sentences, int)
    n_buffers = max(min(-(-int(words.sum()) // BUFFER_WORDS), len(words), n_steps), 1)
    rounds = np.tile(np.arange(n_buffers), (-(-len(words) // n_buffers), 1))
    homes = random.permuted(rounds, axis=1).ravel()[: len(words)]
    parts = [np.flatnonzero(homes == number) for number in range(n_buffers)]

    gold = np.tile(np.arange(len(data.gold)), gold_repeats)
    cuts = _cuts(len(gold), [words[own].sum() for own in parts])
    golds = [gold[np.sort(own)] for own in np.split(random.permutation(len(gold)), cuts[1:-1])]

    # Each buffer has one step for its first sentence, and its share of the rest for the others.
    others = [
        len(trees) + sentences[own].sum() - 1 for trees, own in zip(golds, parts, strict=True)
    ]
    edges = _cuts(n_steps - n_buffers, others) + np.arange(n_buffers + 1)
    for trees, own, (first, last) in zip(golds, parts, pairwise(edges.tolist()), strict=True):
        n_words = data.gold.sizes("words")[trees].sum() + words[own].sum()
        yield Buffer(trees, own.tolist(), range(first, last), int(n_words))


def _cuts(total: int, shares: list[int]) -> np.ndarray:
    """From 0 to `total`, as far apart as the shares are large."""
    ends = np.cumsum([0, *shares], dtype=np.int64)
    return np.r_[ends[:-1] * total // max(ends[-1], 1), total]
