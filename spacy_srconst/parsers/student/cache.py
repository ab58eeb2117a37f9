"""The vectors and first gates of the words met so far, which saves a seventh of the work."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...engine.neural.alignment import empty_aligned
from ...engine.neural.embeddings import Int8Embeddings
from ...engine.neural.numbering import number_words
from .inputs import LONGEST_WORD, NO_TAG, Inputs, shortened

CAPACITY = 30_000  # words. A batch with more gets room for them all, and only while it is parsed.
_NEW_AT_ONCE = 10_000


class CachedWords(NamedTuple):
    """`types` has each word's row in the others."""

    vectors: np.ndarray
    gates: np.ndarray
    columns: np.ndarray
    types: np.ndarray


class WordCache:
    """One thread's. When it is full, it starts again from nothing."""

    def __init__(self, inputs: Inputs, embeddings: Int8Embeddings) -> None:
        self._inputs, self._embeddings = inputs, embeddings
        self._start(CAPACITY)

    def __len__(self) -> int:
        return len(self._numbers)

    def _start(self, size: int) -> None:
        self._numbers: dict[Any, int] = {}
        # The system gives these their memory only as rows are written.
        self._vectors = empty_aligned((size, self._embeddings.width), np.uint8)
        self._gates = empty_aligned((size, self._embeddings.n_gates), np.int16)
        self._columns = np.empty((size, self._inputs.features.encoder.width), np.uint32)

    def look_up(
        self, sentences: Sequence[Sequence[str]], tags: Sequence[Sequence[int]] | None
    ) -> CachedWords:
        """`tags` are the numbers of given ones. The result holds until the next call."""
        keys: Sequence[Sequence[Any]] = sentences
        if tags is not None:
            keys = [
                list(zip(map(shortened, w), t, strict=True))
                for w, t in zip(sentences, tags, strict=True)
            ]
        types, new = number_words(self._numbers, keys, shortened, LONGEST_WORD)
        if len(self._numbers) > CAPACITY:
            self._numbers.clear()
            types, new = number_words(self._numbers, keys, shortened, LONGEST_WORD)
        is_large = len(new) > CAPACITY
        if is_large:
            self._start(len(new))
        known = CachedWords(self._vectors, self._gates, self._columns, types)
        first = max(len(self._numbers) - len(new), 0)
        for start in range(0, len(new), _NEW_AT_ONCE):
            some = new[start : start + _NEW_AT_ONCE]
            words, given = (some, NO_TAG) if tags is None else zip(*some, strict=True)
            places = slice(first + start, first + start + len(some))
            known.columns[places] = columns = self._inputs.columns(words)
            rows = self._inputs.rows(columns, np.array(given))
            self._embeddings.embed(rows, known.vectors[places], known.gates[places])
        if is_large:
            self._start(CAPACITY)
        return known
