"""The network's predictions for given states and spans, as whole batches, with their gradients."""

from collections.abc import Callable
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
from thinc.api import Model

from ..engine.neural.slots import ABSENT, KIND_SLOTS, ROW_SLOTS
from ..parsers.student.gradients import gather, relu
from .layers import Array
from .network import EMBEDDING_GAIN


class Heads:
    """Reads a batch's slot table, and gathers the gradient of that table in `gradient`.

    Each method returns logits, and a function that takes their gradient.
    """

    def __init__(self, network: Model, table: Array, is_train: bool = False) -> None:
        self.network, self.ops, self.is_train = network, network.ops, is_train
        self.embeddings = network.get_ref("embeddings")
        width = self.embeddings.get_param("kinds").shape[-1]
        self._n_rows, self._given_slots = len(table), table[:, : ROW_SLOTS * width]
        self._edges = self.ops.xp.ascontiguousarray(table[:, ROW_SLOTS * width :])
        self._edges = self._edges.reshape(2 * len(table), -1)
        self._d_edges = self.ops.xp.zeros_like(self._edges)

    @cached_property
    def _slots(self) -> Array:
        """One vector a row, so that a slot is one number. The last are zeros, for absent nodes."""
        padded = self.ops.xp.vstack([self._given_slots, self._given_slots[:1]])
        padded[-1] = 0
        return padded.reshape(len(padded) * ROW_SLOTS, -1)

    @cached_property
    def _d_slots(self) -> Array:
        return self.ops.xp.zeros_like(self._slots)

    @property
    def gradient(self) -> Array:
        d_slots = self._d_slots.reshape(self._n_rows + 1, -1)[:-1]
        return self.ops.xp.hstack([d_slots, self._d_edges.reshape(self._n_rows, -1)])

    def actions(self, slots: np.ndarray, first_rows: np.ndarray) -> tuple[Array, Callable]:
        """`slots` are as `follow` gives them, and `first_rows` where each one's sentence starts."""
        kinds = self.embeddings.get_param("kinds")
        rows = slots[:, :ROW_SLOTS]
        rows = np.where(rows == ABSENT, self._n_rows, rows + first_rows[:, None])
        rows = rows * ROW_SLOTS + np.arange(ROW_SLOTS)
        kind_rows = slots[:, ROW_SLOTS:] + np.arange(KIND_SLOTS) * (len(kinds) // KIND_SLOTS)
        terms = [(self._slots, self._d_slots, column) for column in rows.T]
        return self._layer("actions", terms, "kinds", kind_rows)

    def labels(self, spans: np.ndarray) -> tuple[Array, Callable]:
        """For each label, whether the span between these two rows is a phrase that has it."""
        return self._layer("labels", self._span_terms(spans), "labels", spans[:, :0])

    def functions(self, phrases: np.ndarray) -> tuple[Array, Callable]:
        """For each function tag, whether the phrase (start row, end row, label) has it."""
        return self._layer("functions", self._span_terms(phrases), "labels", phrases[:, 2:])

    def _span_terms(self, spans: np.ndarray) -> list[tuple[Array, Array, np.ndarray]]:
        return [(self._edges, self._d_edges, 2 * spans[:, side] + side) for side in (0, 1)]

    def _layer(
        self,
        name: str,
        terms: list[tuple[Array, Array, np.ndarray]],
        embedding: str,
        embedded: np.ndarray,
    ) -> tuple[Array, Callable]:
        """ReLU over a sum of looked-up rows, then the output layer of this name."""
        ops, table = self.ops, EMBEDDING_GAIN * self.embeddings.get_param(embedding)
        d_table = ops.xp.zeros_like(table)
        terms = [*terms, *((table, d_table, column) for column in embedded.T)]
        indices = [ops.xp.asarray(np.ascontiguousarray(rows, np.int32)) for _, _, rows in terms]
        hidden = _rectified_sum(ops.xp, [source for source, _, _ in terms], indices)
        logits, back_output = self.network.get_ref(name)(hidden, self.is_train)

        def backprop(d_logits: Array) -> None:
            d_hidden = back_output(d_logits)
            d_hidden *= hidden > 0
            for (_, d_source, _), rows in zip(terms, indices, strict=True):
                ops.scatter_add(d_source, rows, d_hidden)
            self.embeddings.inc_grad(embedding, EMBEDDING_GAIN * d_table)

        return logits, backprop


def _rectified_sum(xp: Any, sources: list[Array], indices: list[Array]) -> Array:
    hidden = xp.zeros((len(indices[0]), sources[0].shape[1]), np.float32)
    if xp is not np:
        for source, rows in zip(sources, indices, strict=True):
            hidden += source[rows]
        return xp.maximum(hidden, 0, out=hidden)
    # NumPy would write each term's rows to memory, which takes three times as long.
    for _, group in groupby(zip(sources, indices, strict=True), lambda term: id(term[0])):
        (source, *_), columns = zip(*group, strict=True)
        gather(hidden, np.stack(columns, axis=1, dtype=np.int64), source)
    relu(hidden, np.inf)
    return hidden
