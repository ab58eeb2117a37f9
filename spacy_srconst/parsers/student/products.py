"""The matrix products of training. Large ones run in 8-bit integers, several times as fast.

Rounding adds far less noise to a gradient than the choice of the batch does.
"""

from typing import NamedTuple

import numpy as np

from ...engine.neural.alignment import empty_aligned
from ...engine.neural.float_product import FloatProduct, sum_outer_products
from ...engine.neural.matrix import kernel_name

# Below these, rounding takes longer than the product in floats.
FEWEST_ROWS, FEWEST_WEIGHTS = 200, 4096


class _ExactProduct(NamedTuple):
    weights: np.ndarray
    biases: np.ndarray | None

    def multiply(self, rows: np.ndarray, out: np.ndarray, add: bool = False) -> None:
        if add:
            out += rows @ self.weights
        else:
            np.matmul(rows, self.weights, out=out)
        if self.biases is not None:
            out += self.biases


def product_with(
    weights: np.ndarray, n_rows: int, biases: np.ndarray | None = None
) -> FloatProduct | _ExactProduct:
    """For this many rows in all."""
    kind = FloatProduct if _is_large(n_rows, weights.size) else _ExactProduct
    return kind(weights, biases)


def times(rows: np.ndarray, weights: np.ndarray, biases: np.ndarray | None = None) -> np.ndarray:
    out = empty_aligned((len(rows), weights.shape[1]), np.float32)
    product_with(weights, len(rows), biases).multiply(rows, out)
    return out


def add_times(total: np.ndarray, rows: np.ndarray, weights: np.ndarray) -> None:
    product_with(weights, len(rows)).multiply(rows, total, True)


def gradients_of(inputs: np.ndarray, d_outputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Those of the weights and of the biases."""
    if _is_large(len(inputs), inputs.shape[1] * d_outputs.shape[1]):
        return sum_outer_products(inputs, d_outputs)
    return inputs.T @ d_outputs, d_outputs.sum(axis=0)


def _is_large(n_rows: int, n_weights: int) -> bool:
    return n_rows >= FEWEST_ROWS and n_weights >= FEWEST_WEIGHTS and kernel_name() != "portable"
