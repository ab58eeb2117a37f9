"""A trained neural parser: a vector for each word in, trees out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from thinc.api import Model

from ..engine.linear.model import margin_units
from ..engine.neural.parses import Paths
from ..engine.neural.rounding import from_int8, to_int8
from ..engine.neural.scorer import NeuralScorer
from ..engine.neural.slots import SCALE
from ..engine.search.batching import check_lengths, map_sentences
from ..engine.search.beam import BeamSearch
from ..engine.search.options import SETTINGS, SearchOptions
from ..errors import ModelError
from ..iteration import batches
from ..parsers.constituency.details import Calibration, FunctionNames
from ..parsers.constituency.inventory import Inventory
from ..parsers.constituency.paths import Spans, constraints_for, distinct
from ..parsers.constituency.pieces import parse_in_pieces
from ..storage.container import Container, checking
from ..trees import Parse
from .ensemble import join_networks
from .heads import Heads
from .layers import Array
from .network import EMBEDDING_GAIN, Shape, build_network, parameters, slot_table

KIND, VERSION = "neural parser", 2  # which holds an ensemble; a single network is still format 1
BEAM_WIDTH = 8
BEAM_MARGIN = 4.0  # nats, at the setting `balanced`
SPAN_WEIGHT = 0.5  # of the span head's opinion of a phrase, in the action that completes it
LONGEST_PIECE = 10_000  # words; the layers take 50 kB for each, so a longer sentence is cut
_BATCH_WORDS = 4000  # bounds the memory of the layers' intermediate results


@dataclass(eq=False)
class NeuralParser:
    """`encoder` is the identity of the frozen encoder that it learned from, if it did.

    An ensemble, from `join`, has `members`, and its `shape` is that of each.
    """

    inventory: Inventory
    shape: Shape
    n_inputs: int
    span_weight: float = SPAN_WEIGHT
    encoder: str | None = None
    calibration: Calibration = Calibration()  # noqa: RUF009  (it is immutable)
    members: Sequence[NeuralParser] = ()

    def __post_init__(self) -> None:
        self.network: Model = (
            join_networks([member.network for member in self.members], self.shape)
            if self.members
            else build_network(self.shape, self.inventory.sizes(self.n_inputs))
        )

    @staticmethod
    def join(members: Sequence[NeuralParser]) -> NeuralParser:
        """An ensemble of networks that differ only in their seeds."""
        first = members[0]
        for each in members:
            if each.members or each._design() != first._design():
                raise ModelError(
                    "The members of an ensemble must be single networks of one shape, which have"
                    " learned from the same trees and encoder. Train each with only another seed."
                )
        calibration = Calibration(*np.mean([m.calibration for m in members], axis=0).tolist())
        return replace(first, calibration=calibration, members=tuple(members))

    def _design(self) -> tuple[Any, ...]:
        return self.shape, self.n_inputs, self.encoder, self.inventory.to_meta()

    def hidden_states(self, sentences: Sequence[Array]) -> list[np.ndarray]:
        """From each sentence's vectors to all that the parser needs of it. None may be empty."""
        check_lengths(sentences)
        ops, found = self.network.ops, []
        for batch in batches(sentences, len, _BATCH_WORDS):
            if len(longest := batch[-1]) > LONGEST_PIECE:  # a batch ends with such a one
                starts = range(0, len(longest), LONGEST_PIECE)
                pieces = self.hidden_states([longest[at : at + LONGEST_PIECE] for at in starts])
                found += [*self.hidden_states(batch[:-1]), np.concatenate(pieces)]
                continue
            lengths = np.array([len(vectors) for vectors in batch])
            inputs = ops.xp.concatenate([ops.asarray2f(vectors) for vectors in batch])
            self.check_width(inputs.shape[1])
            states = ops.to_numpy(self.network.predict((inputs, lengths)))
            found += np.split(states, np.cumsum(lengths)[:-1])
        return found

    def check_width(self, width: int) -> None:
        if width != self.n_inputs:
            raise ModelError(
                f"The encoder gives vectors of width {width}, but the parser takes {self.n_inputs}."
                " Give the listener the encoder's width, and use the encoder that it learned with."
            )

    def parse(
        self,
        sentences: Sequence[np.ndarray],
        *,
        constraints: Sequence[Spans] | None = None,
        **options: Any,
    ) -> list[list[Parse]]:
        """As `ShiftReduceParser.parse`, from hidden states. Scores are log-probabilities, the
        margin is in nats, and each tree has its details."""
        search = SearchOptions(**options)
        width, nats = search.beam(BEAM_WIDTH, BEAM_MARGIN * SETTINGS[search.setting or "balanced"])
        margin, n_best = margin_units(nats, SCALE), search.n_best

        def parse_some(some: Sequence[np.ndarray], spans: Sequence[Spans]) -> list[list[Parse]]:
            beam = BeamSearch(self.inventory.system, self._scorer(), width, margin, n_best == 1)
            if len(longest := some[-1]) > LONGEST_PIECE:  # a batch ends with such a one
                joined = parse_in_pieces(
                    lambda words, own: self._parse(beam, [longest[words]], [own], 1)[0][0],
                    len(longest),
                    LONGEST_PIECE,
                    spans[-1] if spans else (),
                )
                others = parse_some(some[:-1], spans and spans[:-1]) if some[1:] else []
                return [*others, [joined]]
            found = self._parse(beam, some, spans, width if n_best > 1 else 1)
            return [distinct(parses, n_best) for parses in found]

        return map_sentences(parse_some, sentences, constraints, n_threads=search.n_threads)

    def _scorer(self) -> NeuralScorer:
        """Made for each call, since training and `use_params` replace the weights."""
        kinds = EMBEDDING_GAIN * self._weights("embeddings.kinds")
        names = "actions.W", "actions.b", "labels.W", "labels.b"
        arrays: list[Any] = [kinds, *map(self._weights, names), self.span_weight]
        return NeuralScorer(self.inventory.system, *arrays)

    def _weights(self, name: str) -> np.ndarray:
        layer, parameter = name.split(".")
        weights = self.network.get_ref(layer).get_param(parameter)
        return np.ascontiguousarray(self.network.ops.to_numpy(weights))

    def _parse(
        self,
        beam: BeamSearch,
        sentences: Sequence[np.ndarray],
        spans: Sequence[Spans] | None,
        n_paths: int,
    ) -> list[list[Parse]]:
        network, ops, system = self.network, self.network.ops, self.inventory.system
        lengths = np.array([len(states) for states in sentences])
        edges = np.concatenate([[0], np.cumsum(lengths)], dtype=np.int64)
        states = ops.xp.asarray(np.concatenate(sentences, dtype=np.float32))
        table = slot_table(network, states, lengths, False)[0]
        columns = np.zeros((len(states), system.n_columns), np.uint32)
        vectors = ops.to_numpy(table).view(np.uint8)
        constraints = constraints_for(system, sentences, spans)
        paths = Paths(system, *beam.decode(columns, edges, n_paths, vectors, constraints), edges)

        logits = ops.to_numpy(network.get_ref("tags").predict(states))
        totals = np.exp(logits - logits.max(axis=1, keepdims=True)).sum(axis=1)
        tags = np.array([logits.argmax(axis=1), np.nan_to_num(-SCALE * np.log(totals))], np.int32)
        heads, phrases = Heads(network, table), paths.rows[:, [1, 2, 0]]
        odds = ops.to_numpy(heads.labels(phrases)[0])[np.arange(len(phrases)), phrases[:, 2]]
        logits = np.pad(ops.to_numpy(heads.functions(phrases)[0]), [(0, 0), (0, 1)])
        best = np.argsort(-logits, axis=1)[:, :2]
        is_likely = np.take_along_axis(logits, best, 1) > 0
        functions = np.where(is_likely, best, -1).astype(np.int32, "C")
        names = FunctionNames(self.inventory.functions)
        tags = tags.take(paths.words[:, 0], axis=1)
        return paths.parses(self.inventory.tags, tags, names, functions, self.calibration(odds))

    def to_container(self, int8: bool = False) -> Container:
        """With `int8`, matrices take a quarter of the room."""
        if self.members:
            container = Container(KIND, VERSION, {"members": len(self.members)})
            for number, member in enumerate(self.members):
                container.add(str(number), member.to_container(int8))
            return container
        meta = {
            "shape": asdict(self.shape),
            "n_inputs": self.n_inputs,
            "span_weight": self.span_weight,
            "encoder": self.encoder,
            "calibration": self.calibration,
            **self.inventory.to_meta(),
        }
        arrays = {}
        for name, _, _, shape in parameters(self.network):
            arrays[name] = self._weights(name)
            if int8 and len(shape) > 1:
                arrays[name], arrays[f"{name}.scales"] = to_int8(arrays[name])
        return Container(KIND, 1, meta, arrays)

    @staticmethod
    def from_bytes(data: bytes, source: str = "The model") -> NeuralParser:
        container = Container.from_bytes(data, KIND, VERSION, source)
        with checking(source):
            return NeuralParser.from_container(container)

    @staticmethod
    def from_container(container: Container) -> NeuralParser:
        """Call it under `checking`, which reports what it raises as damage."""
        meta, arrays = container.meta, container.arrays
        if container.version > 1:
            parts = (container.part(str(number), KIND, 1) for number in range(meta["members"]))
            return NeuralParser.join(list(map(NeuralParser.from_container, parts)))
        inventory, shape = Inventory.from_meta(meta), Shape(**meta["shape"])
        n_inputs, span_weight = int(meta["n_inputs"]), float(meta["span_weight"])
        calibration = Calibration.from_meta(meta.get("calibration", Calibration()))
        parser = NeuralParser(inventory, shape, n_inputs, span_weight, meta["encoder"], calibration)
        for name, layer, parameter, expected in parameters(parser.network):
            weights = arrays[name]
            if weights.shape != expected:
                raise ValueError(f"{name} has the wrong shape")
            if weights.dtype == np.int8:
                weights = from_int8(weights, arrays[f"{name}.scales"])
            layer.set_param(parameter, layer.ops.xp.asarray(np.array(weights, np.float32)))
        return parser
