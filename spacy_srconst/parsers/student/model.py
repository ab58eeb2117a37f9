"""A trained student: words in, trees out, in 8-bit integers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from ...engine.features import feature_space
from ...engine.features.encoder import edges_of
from ...engine.features.feature_space import FeatureSpace
from ...engine.features.sets import FeatureSet
from ...engine.linear.model import margin_units
from ...engine.neural.embeddings import Int8Embeddings
from ...engine.neural.int8_scorer import Int8Scorer
from ...engine.neural.output_head import Int8OutputHead
from ...engine.neural.parses import Paths
from ...engine.neural.slots import SCALE
from ...engine.search.batching import map_sentences
from ...engine.search.options import SearchOptions, Words, check_tags
from ...engine.search.shift_reduce import LAYOUT
from ...storage.container import Container, checking
from ...trees import Parse
from ..constituency.details import Calibration, FunctionNames
from ..constituency.inventory import Inventory
from ..constituency.paths import Spans, constraints_for, distinct
from .boundaries import PREFIX as BOUNDARIES
from .boundaries import BoundaryHead, encoder_of, matrix_of
from .inputs import NO_TAG, Inputs
from .settings import StudentShape, head_prefix
from .tag_roles import no_clashes
from .workspace import Search, Workspace

KIND, VERSION = "student parser", 2  # format 1 has no fits, boundaries or wording
FITS = "fits"
WORDING = "way of finding words", 1  # its kind and version
# Each setting's beam: its width, and its margin in nats.
BEAMS = {"fast": (2, 0.5), "balanced": (4, 1.0), "accurate": (8, 3.0)}
_IDLE_WORKSPACES = 8


class StudentParser:
    """`arrays` are as `quantise` gives them, and `calibrations` are by an output head's depth.

    `wording` says how raw text becomes its treebank's words, where spaCy's tokens are not those.
    Its reader is in text/.
    """

    def __init__(
        self,
        inventory: Inventory,
        shape: StudentShape,
        features: FeatureSpace,
        arrays: dict[str, np.ndarray],
        language: str,
        calibrations: dict[int, Calibration] | None = None,
        wording: Container | None = None,
    ) -> None:
        self.wording = wording
        self.inventory, self.shape, self.arrays = inventory, shape, arrays
        self.language, self.actions, self.tags = language, inventory.actions, tuple(inventory.tags)
        self.calibrations = calibrations or dict.fromkeys(shape.head_depths, Calibration())
        self.beam_width, self.beam_margin = BEAMS["balanced"]
        self.inputs = Inputs(features, arrays["keys"])
        table, first = arrays["table"], matrix_of(arrays, "first")
        self._embeddings = Int8Embeddings(table, arrays["table.scales"], first)
        self._encoder = encoder_of(arrays, "", len(shape.widths))
        if (
            table.shape != (len(arrays["keys"]), shape.embedding_width)
            or (self._encoder.n_inputs, self._encoder.widths) != (0, list(shape.widths))
            or first.n_outputs != 6 * shape.widths[0]
        ):
            raise ValueError("its layers do not have the sizes that it names")
        self.fits = arrays.get(FITS, no_clashes(inventory))
        self.finds_sentences = any(name.startswith(BOUNDARIES) for name in arrays)
        if self.finds_sentences:
            self._boundaries = BoundaryHead(arrays, shape.embedding_width)
        self._heads = {depth: self._output_head(depth) for depth in shape.head_depths}
        self._functions = FunctionNames(inventory.functions)
        self._tag_numbers = {tag: number for number, tag in enumerate(self.tags)}
        self._idle: list[Workspace] = []

    def _output_head(self, depth: int) -> Int8OutputHead:
        prefix, names = head_prefix(depth), ("gaps", "words", "actions", "labels", "functions")
        matrices = (matrix_of(self.arrays, prefix + name) for name in names)
        gaps, words, actions, labels, functions = matrices
        kinds, rows = (self.arrays[prefix + name] for name in ("kinds", "phrase_rows"))
        made = Int8OutputHead(gaps, words, actions, labels, functions, kinds, rows, self.fits)
        Int8Scorer(self.inventory.system, made, self.inputs.features.extractor)  # checks its sizes
        if made.n_tags != len(self.tags) or gaps.n_inputs != 2 * self.shape.widths[depth - 1]:
            raise ValueError("an output head does not fit its tags or its layer")
        return made

    def parse(
        self,
        sentences: Sequence[Words],
        tags: Sequence[Words] | None = None,
        *,
        constraints: Sequence[Spans] | None = None,
        **options: Any,
    ) -> list[list[Parse]]:
        """As `ShiftReduceParser.parse`. Scores are log-probabilities, the margin is in nats, and
        each tree has its details. Given tags are read along with the words."""
        given = SearchOptions(**options)
        check_tags(sentences, tags)
        width, nats = given.beam(*self._beam_of(given.setting))
        depth = self.depth_of(given.setting)
        search = Search(depth, width, margin_units(nats, SCALE), given.n_best == 1)
        work = partial(self._parse, search, given.n_best)
        return map_sentences(work, sentences, tags, constraints, n_threads=given.n_threads)

    def depth_of(self, setting: str | None) -> int:
        return self.shape.head_depths[-1 if setting == "fast" else 0]

    def _beam_of(self, setting: str | None) -> tuple[int, float]:
        is_own = setting in (None, "balanced")
        return (self.beam_width, self.beam_margin) if is_own else BEAMS[str(setting)]

    def margin_of(self, setting: str | None) -> float:
        return self._beam_of(setting)[1]

    @contextmanager
    def workspace(self) -> Iterator[Workspace]:
        """One that no other thread has. It is kept for later, unless it was left half done."""
        try:
            space = self._idle.pop()
        except IndexError:
            parts = self._embeddings, self._encoder, self._heads
            space = Workspace(self.inputs, *parts, self.inventory.system)
        yield space
        if len(self._idle) < _IDLE_WORKSPACES:
            self._idle.append(space)

    def _parse(
        self,
        search: Search,
        n_best: int,
        sentences: Sequence[Words],
        tags: Sequence[Words] | None,
        spans: Sequence[Spans] | None,
    ) -> list[list[Parse]]:
        system = self.inventory.system
        constraints = constraints_for(system, sentences, spans)
        with self.workspace() as space:
            encoded = space.encode(sentences, self.numbered(tags), search.depth)
            found = space.beam(search).decode(
                encoded.columns,
                encoded.edges,
                search.width if n_best > 1 else 1,
                encoded.vectors,
                constraints,
            )
            paths = Paths(system, *found, encoded.edges)
            head, chosen = self._heads[search.depth], encoded.tags.take(paths.words[:, 0], axis=1)
            odds, functions = head.score_phrases(encoded.table, paths.rows)
            head.fit_tags(encoded.table, paths.words, chosen)
        odds = self.calibrations[search.depth](odds)
        results = paths.parses(self.inventory.tags, chosen, self._functions, functions, odds)
        if tags is not None:
            pairs = zip(results, tags, strict=True)
            results = [[p._replace(tags=list(own)) for p in parses] for parses, own in pairs]
        return [distinct(parses, n_best) for parses in results] if n_best > 1 else results

    def boundary_odds(self, runs: Sequence[Words], marks: np.ndarray) -> np.ndarray:
        """For a model that `finds_sentences`: the log-odds that one starts at each of these words,
        which have these marks. No run is empty."""
        with self.workspace() as space:
            known = space.words.look_up(runs, None)
            return self._boundaries.odds(known.vectors, known.types, marks, edges_of(runs))

    def word_vectors(self, words: Words) -> np.ndarray:
        """In bytes, as the head for boundaries reads them."""
        with self.workspace() as space:
            known = space.words.look_up([words], None)
            return known.vectors[known.types]

    def with_arrays(
        self, arrays: Mapping[str, np.ndarray], inventory: Inventory | None = None
    ) -> StudentParser:
        """A copy that has these arrays, beside its own or in their place."""
        own = self.shape, self.inputs.features, {**self.arrays, **arrays}, self.language
        return StudentParser(
            inventory or self.inventory, *own, dict(self.calibrations), self.wording
        )

    def numbered(self, tags: Sequence[Words] | None) -> list[list[int]] | None:
        """A tag that it does not know is as good as none."""
        if tags is None:
            return None
        return [[self._tag_numbers.get(tag, NO_TAG) for tag in own] for own in tags]

    @property
    def tagger(self) -> StudentParser:
        """It is its own, with `tags` and `tag`."""
        return self

    def tag(self, sentences: Sequence[Words]) -> list[list[str]]:
        def tag_some(some: Sequence[Words]) -> list[list[str]]:
            with self.workspace() as space:
                encoded = space.encode(some, None, self.depth_of(None))
            names, edges = [self.tags[i] for i in encoded.tags[0].tolist()], encoded.edges.tolist()
            return [names[start:end] for start, end in zip(edges, edges[1:], strict=False)]

        return map_sentences(tag_some, sentences, of_empty=list)

    def to_container(self) -> Container:
        meta = {
            "shape": asdict(self.shape),
            "language": self.language,
            "calibrations": [self.calibrations[depth] for depth in self.shape.head_depths],
            **self.inventory.to_meta(),
        }
        container = Container(KIND, VERSION, meta, dict(self.arrays))
        container.add("features", self.inputs.features.to_container())
        if self.wording:
            container.add("wording", self.wording)
        return container

    @staticmethod
    def from_bytes(
        data: bytes, feature_sets: Iterable[FeatureSet] = (), source: str = "The model"
    ) -> StudentParser:
        """Feature sets are needed only where they have attribute functions of the user's own."""
        container = Container.from_bytes(data, KIND, VERSION, source)
        with checking(source):
            meta = container.meta
            part = container.part("features", feature_space.KIND, feature_space.VERSION)
            features = FeatureSpace.from_container(part, LAYOUT, feature_sets)
            arrays = {name: a for name, a in container.arrays.items() if "/" not in name}
            inventory, shape = Inventory.from_meta(meta), StudentShape(**meta["shape"])
            if not all(isinstance(name, str) for name in (*inventory.tags, *inventory.functions)):
                raise ValueError("a tag is no name")
            each = map(Calibration.from_meta, meta["calibrations"])
            calibrations = dict(zip(shape.head_depths, each, strict=True))
            wording = container.part("wording", *WORDING) if "wording" in meta else None
            language = str(meta["language"])
            return StudentParser(
                inventory, shape, features, arrays, language, calibrations, wording
            )
