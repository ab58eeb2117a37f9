"""What one thread needs to run the student. Making it anew would cost more than a short parse."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...engine.features.encoder import edges_of
from ...engine.neural.alignment import empty_aligned
from ...engine.neural.embeddings import Int8Embeddings
from ...engine.neural.encoder import Int8Encoder
from ...engine.neural.int8_scorer import Int8Scorer
from ...engine.neural.output_head import Int8OutputHead
from ...engine.search.beam import BeamSearch
from ...engine.search.shift_reduce import ShiftReduce
from .cache import WordCache
from .inputs import Inputs

_KEPT_ROWS = 8192  # a batch with more gets memory of its own
_KEPT_BEAMS = 4


class Search(NamedTuple):
    depth: int
    width: int
    margin: int
    merge: bool


class Encoded(NamedTuple):
    """Sentences as the beam takes them, and their tags as `Int8OutputHead.fill` gives them. The
    table holds until the workspace encodes again."""

    columns: np.ndarray
    edges: np.ndarray
    table: np.ndarray
    tags: np.ndarray

    @property
    def vectors(self) -> np.ndarray:
        return self.table.view(np.uint8)


class Workspace:
    def __init__(
        self,
        inputs: Inputs,
        embeddings: Int8Embeddings,
        encoder: Int8Encoder,
        heads: Mapping[int, Int8OutputHead],
        system: ShiftReduce,
    ) -> None:
        self._encoder, self._heads, self._system = encoder, heads, system
        self._extractor = inputs.features.extractor
        self.words = WordCache(inputs, embeddings)
        self._beams: dict[Search, BeamSearch] = {}
        self._kept = self._room(_KEPT_ROWS)

    def _room(self, n_rows: int) -> tuple[np.ndarray, np.ndarray]:
        """For the layers' outputs, and for the table."""
        outputs = empty_aligned((2, (n_rows + 1) * 2 * max(self._encoder.widths)), np.uint8)
        size = max(each.row_size for each in self._heads.values())
        return outputs, empty_aligned((n_rows * size,), np.int16)

    def encode(
        self, sentences: Sequence[Sequence[str]], tags: Sequence[Sequence[int]] | None, depth: int
    ) -> Encoded:
        known, edges = self.words.look_up(sentences, tags), edges_of(sentences)
        n_rows = len(known.types) + len(sentences)
        outputs, room = self._kept if n_rows <= _KEPT_ROWS else self._room(n_rows)
        table = room[: n_rows * self._heads[depth].row_size].reshape(n_rows, -1)
        output = self._encoder.encode(edges, depth, outputs, known.gates, known.types)
        found = self._heads[depth].fill(output, edges, table)
        if self._extractor.n_bands:
            columns = known.columns[known.types]
        else:
            columns = np.zeros((len(known.types), self._system.n_columns), np.uint32)
        return Encoded(columns, edges, table, found)

    def beam(self, search: Search) -> BeamSearch:
        if search not in self._beams:
            if len(self._beams) == _KEPT_BEAMS:
                self._beams.clear()
            scorer = Int8Scorer(self._system, self._heads[search.depth], self._extractor)
            self._beams[search] = BeamSearch(self._system, scorer, *search[1:])
        return self._beams[search]
