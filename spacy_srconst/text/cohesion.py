"""What unlabelled text tells of two neighbouring characters, for finding words without spaces.

A treebank is too small to hold most words. But the characters of a word come together more often
than by chance, and many different characters stand before and after a word (Feng et al. 2004).
"""

from collections.abc import Iterable, Sequence

import numpy as np

from ..engine.features.attributes import normal
from ..engine.features.sets import MAX_BAND, Relation, word_id
from ..iteration import Memo

TEMPLATES = (
    "sticks(s0, q0)", "sticks(q0, q1)", "sticks(s1, s0)", "sticks(q1, q2)",
    "s0.t + sticks(s0, q0)", "sticks(s0, q0) + sticks(q0, q1)",
    "s0.t + sticks(s0, q0) + sticks(q0, q1)", "sticks(q0, q1) + sticks(q1, q2)",
    "stands(s0, q0)", "stands(q0, q1)", "stands(s1, s0)", "stands(q1, q2)",
    "s0.t + stands(s0, q0)", "stands(s0, q0) + stands(q0, q1)", "stands(q0, q1) + stands(q1, q2)",
    "s0.t + stands(s0, q0) + sticks(s0, q0)", "stands(q0, q1) + sticks(q0, q1)",
)  # fmt: skip
_FEWEST, _MOST_PAIRS = 3, 120_000
_EDGE = 0  # stands beyond the ends of a chunk


def cohesion(chunks: Iterable[Sequence[str]]) -> dict[str, Relation]:
    """`sticks` bands a pair's mutual information, and `stands` how freely it starts and ends."""
    ids = Memo(lambda unit: word_id(normal(unit)))
    text = np.array(
        [_EDGE, *(i for chunk in chunks for i in (*map(ids.__getitem__, chunk), _EDGE))]
    )
    units, text = np.unique(text, return_inverse=True)
    places = np.flatnonzero(text[:-1] * text[1:])
    pairs, which, counts = np.unique(
        text[places] * len(units) + text[places + 1], return_inverse=True, return_counts=True
    )
    firsts, seconds = np.divmod(pairs, len(units))
    seen = np.bincount(text)
    information = np.log2(counts * len(text) / (seen[firsts] * seen[seconds].astype(float)))
    before, after = (_freedom(which, text[places + step], counts) for step in (-1, 2))
    kept = np.argsort(-counts, kind="stable")[: min((counts >= _FEWEST).sum(), _MOST_PAIRS)]
    words = np.column_stack([units[firsts], units[seconds]])[kept].astype(np.uint32)
    bands = {"sticks": (information + 4).clip(1, MAX_BAND), "stands": 1 + 3 * before + after}
    return {name: Relation(words, each[kept].astype(np.uint8)) for name, each in bands.items()}


def _freedom(pairs: np.ndarray, neighbours: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """From 0 to 2, by the entropy of each pair's neighbours against the most that it could be."""
    size = neighbours.max(initial=0) + 1
    keys, times = np.unique(pairs * size + neighbours, return_counts=True)
    # Every end of a chunk counts as another neighbour.
    repeats = np.where(keys % size == _EDGE, 0, times * np.log(times))
    entropy = np.log(counts) - np.bincount(keys // size, repeats, len(counts)) / counts
    return np.digitize(entropy / np.log(counts.clip(2, 100)), [0.4, 0.75])
