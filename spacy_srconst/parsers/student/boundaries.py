"""The student's head for sentence boundaries, in integers.

Two narrow recurrent layers read a paragraph's word vectors, which the parser needs anyway. With
each word comes a mark, whose bits describe the gaps on both sides of it.
"""

from collections.abc import Mapping

import numpy as np

from ...engine.neural.alignment import empty_aligned
from ...engine.neural.encoder import Int8Encoder
from ...engine.neural.matrix import MAX_SIZE, ONE, ZERO, Int8Matrix
from .network import gaps_of
from .settings import STEP

PREFIX = "boundaries."  # of its arrays
DEPTH = 2
LOGIT_UNIT = 256
# The inputs that stand for each mark.
MARK_BITS = np.pad(np.arange(256)[:, None] >> np.arange(8) & 1, [(0, 0), (0, STEP - 8)])
_MARK_BYTES = (ZERO + ONE * MARK_BITS).astype(np.uint8)


def matrix_of(arrays: Mapping[str, np.ndarray], name: str) -> Int8Matrix:
    return Int8Matrix(*(arrays[name + part] for part in ("", ".scales", ".biases")))


def encoder_of(arrays: Mapping[str, np.ndarray], prefix: str, depth: int) -> Int8Encoder:
    names = ([f"{prefix}layer{level}.{side}" for side in range(2)] for level in range(depth))
    return Int8Encoder([[matrix_of(arrays, name) for name in pair] for pair in names])


class BoundaryHead:
    def __init__(self, arrays: Mapping[str, np.ndarray], embedding_width: int) -> None:
        self._encoder = encoder_of(arrays, PREFIX, DEPTH)
        self._output = matrix_of(arrays, PREFIX + "output")
        if (self._encoder.n_inputs, self._output.n_inputs, self._output.n_outputs) != (
            embedding_width + STEP,
            2 * self._encoder.widths[-1],
            1,
        ):
            raise ValueError("the layers that find sentences do not fit the embeddings")

    def odds(
        self, vectors: np.ndarray, types: np.ndarray, marks: np.ndarray, edges: np.ndarray
    ) -> np.ndarray:
        """The log-odds that a sentence starts at each word. `types` index `vectors`."""
        width, n_rows = self._encoder.n_inputs, len(types) + len(edges)
        buffers = empty_aligned((2, n_rows * max(width, 2 * max(self._encoder.widths))), np.uint8)
        rows = np.arange(len(types)) + np.repeat(np.arange(len(edges) - 1), np.diff(edges))
        inputs = buffers[1, width : n_rows * width].reshape(-1, width)
        inputs[rows, :-STEP] = vectors.take(types, axis=0)
        inputs[rows, -STEP:] = _MARK_BYTES.take(marks, axis=0)
        gaps = gaps_of(self._encoder.encode(edges, DEPTH, buffers))
        parts = [gaps[first : first + MAX_SIZE] for first in range(0, len(gaps), MAX_SIZE)]
        logits = np.concatenate([self._output.multiply(part)[:, 0] for part in parts])
        return logits[rows] * np.float32(1 / LOGIT_UNIT)
