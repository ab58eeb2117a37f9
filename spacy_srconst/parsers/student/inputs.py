"""What the student knows of a word: a row of its table for each attribute value that it has met."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ...engine.features.feature_space import FeatureSpace, load_features
from ...engine.features.sets import FeatureSet
from ...engine.features.templates import Column
from ...engine.neural.row_index import RowIndex
from ...engine.search.shift_reduce import LAYOUT

LONGEST_WORD = 64  # characters; of a longer one, the two ends stand for the whole
NO_TAG = -1
NORMAL, EXACT = 0, 1  # the places of `n` and `w` among a word's rows; its given tag comes last
_ATTRIBUTES = ("n", "w", "shape", "n:1", "n:3", "n:-1", "n:-2", "n:-3", "n:-4")
_MIN_COUNTS = {Column("n"): 2, Column("w"): 5}
_MIN_COUNT = 3
_MIN_WORDS_SHARING = 3  # an affix of fewer words says no more than their own rows do
_ABSENT = np.uint64(2**64 - 1)


def student_features(feature_sets: Iterable[FeatureSet] = ()) -> FeatureSpace:
    """Of these sets' templates only the parts count: each attribute that they name is an input to
    every word's vector, and each call of a relation is an input to the state."""
    own = FeatureSet([f"q0.{attribute}" for attribute in _ATTRIBUTES])
    return FeatureSpace(load_features([own, *feature_sets]), LAYOUT)


def shortened(word: str) -> str:
    half = LONGEST_WORD // 2
    return word if len(word) <= LONGEST_WORD else word[:half] + word[-half:]


class Inputs:
    """`keys` says what each row of the table stands for."""

    def __init__(self, features: FeatureSpace, keys: np.ndarray) -> None:
        self.features, self.keys = features, keys
        self._index = RowIndex(keys)
        columns = features.program.columns
        if columns[:2] != [Column("n"), Column("w")]:
            raise ValueError("its first attributes are not a word's own")
        self._attributes = [column for column in columns if not column.for_relation]
        self._places = np.array([len(LAYOUT.columns) + columns.index(c) for c in self._attributes])
        self._numbers = np.arange(len(self._places) + 1, dtype=np.uint64) << np.uint64(32)

    @staticmethod
    def from_counts(
        features: FeatureSpace, words: Sequence[str], counts: np.ndarray, n_tags: int, limit: int
    ) -> tuple[Inputs, np.ndarray]:
        """The `limit` commonest values, in that order, after a row for each tag. Also each word's
        row for its normal form, or -1."""
        empty = Inputs(features, np.zeros(0, np.uint64))
        keys = empty._keys(empty.columns(words), NO_TAG)
        kept, totals = [], []
        for attribute, column in zip(empty._attributes, keys.T, strict=False):
            values, which, n_words = np.unique(column, return_inverse=True, return_counts=True)
            total = np.bincount(which, counts)
            is_kept = (total >= _MIN_COUNTS.get(attribute, _MIN_COUNT)) & (values != _ABSENT)
            if attribute.cut:
                is_kept &= n_words >= _MIN_WORDS_SHARING
            kept.append(values[is_kept])
            totals.append(total[is_kept])
        order = np.argsort(-np.concatenate(totals), kind="stable")[:limit]
        tags = empty._numbers[-1] + np.arange(n_tags, dtype=np.uint64)
        inputs = Inputs(features, np.concatenate([tags, np.concatenate(kept)[order]]))
        return inputs, inputs._index.find(keys)[:, NORMAL].copy()

    def extended(self, other: Inputs, tags: np.ndarray) -> tuple[Inputs, np.ndarray]:
        """With the rows of `other` that it lacks, whose tags are at the places `tags` among its
        own, or at -1. Also the old place of each row, or -1."""
        is_word = [each.keys < self._numbers[-1] for each in (self, other)]
        added = np.setdiff1d(other.keys[is_word[1]], self.keys)
        keys = np.concatenate([other.keys[~is_word[1]], self.keys[is_word[0]], added])
        rows = np.r_[tags, np.flatnonzero(is_word[0]), np.full(len(added), -1)]
        return Inputs(self.features, keys), rows

    def columns(self, words: Iterable[str], cached: bool = False) -> np.ndarray:
        """As a linear model has them. `cached` is for words that will come again."""
        encoder = self.features.encoder
        rows = b"".join(map(encoder.__getitem__ if cached else encoder.row, map(shortened, words)))
        return np.frombuffer(rows, np.uint32).reshape(-1, encoder.width)

    def rows(self, columns: np.ndarray, tags: np.ndarray | int = NO_TAG) -> np.ndarray:
        """For each word, the row of each attribute or -1."""
        return self._index.find(self._keys(columns, tags))

    def _keys(self, columns: np.ndarray, tags: np.ndarray | int) -> np.ndarray:
        keys = np.empty((len(columns), len(self._numbers)), np.uint64)
        keys[:, :-1] = columns.take(self._places, axis=1)
        keys[:, -1] = tags & 0xFFFFFFFF
        is_normal = keys[:, EXACT] == keys[:, NORMAL]
        keys += self._numbers
        keys[is_normal, EXACT] = _ABSENT
        return keys
