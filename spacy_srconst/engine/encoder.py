"""Turns words into the columns of numbers that templates read."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import accumulate, chain
from struct import Struct
from typing import NamedTuple

import numpy as np

from .attributes import fold, plain
from .features import WordTable, word_id
from .templates import Column

UNKNOWN = word_id("<unknown word>")
_MAX_CACHED_WORDS = 100_000


class Batch(NamedTuple):
    """One row for each word. Sentence i is the rows from `edges[i]` to `edges[i + 1]`."""

    columns: np.ndarray
    edges: np.ndarray


def edges_of(sequences: Sequence[Collection]) -> np.ndarray:
    return np.fromiter(accumulate(map(len, sequences), initial=0), np.int64, len(sequences) + 1)


class Encoder(dict[str, bytes]):
    """Maps a word to its row, which is worked out the first time the word is met.

    With a `vocabulary`, of the ids of normal words, all other words share one value of `w` and `n`.
    """

    def __init__(
        self,
        n_system_columns: int,
        columns: Sequence[Column],
        functions: Mapping[str, Callable[[str], str]],
        tables: Mapping[str, WordTable],
        vocabulary: frozenset[int] | None,
    ) -> None:
        self.width = n_system_columns + len(columns)
        self.vocabulary = vocabulary
        used = {column.attribute for column in columns}
        self._tables = {name: table for name, table in tables.items() if name in used}
        used |= {table.key for table in self._tables.values()}
        self._functions = {name: functions[name] for name in used - {"w", "n", *tables}}
        self._cuts = [
            (attribute, slice(cut, None) if cut < 0 else slice(cut or None))
            for attribute, cut, _ in columns
        ]
        self._whole_words = [
            i for i, column in enumerate(columns) if column in (Column("w"), Column("n"))
        ]
        self.word_columns = [n_system_columns + i for i in self._whole_words]
        self._pack = Struct(f"={4 * n_system_columns}x{len(columns)}I").pack

    def __missing__(self, word: str) -> bytes:
        if len(self) >= _MAX_CACHED_WORDS:
            self.clear()
        text = plain(word)
        values = {"w": text, "n": fold(text)}
        for name, function in self._functions.items():
            values[name] = str(function(text))
        for name, table in self._tables.items():
            values[name] = str(table.values.get(values[table.key], ""))
        ids = [word_id(values[attribute][cut]) for attribute, cut in self._cuts]
        if self.vocabulary is not None and word_id(values["n"]) not in self.vocabulary:
            for i in self._whole_words:
                ids[i] = UNKNOWN
        row = self[word] = self._pack(*ids)
        return row

    def encode(self, sentences: Sequence[Sequence[str]]) -> Batch:
        """The system's own columns come first, and are left as zeros."""
        rows = bytearray().join(map(self.__getitem__, chain.from_iterable(sentences)))
        return Batch(np.frombuffer(rows, np.uint32).reshape(-1, self.width), edges_of(sentences))
