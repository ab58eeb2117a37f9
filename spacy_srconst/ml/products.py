"""The matrix products of the layers. In training on a CPU, large ones run in 8-bit integers."""

from typing import Any

import numpy as np

from ..parsers.student.products import gradients_of, product_with

Array = Any  # of NumPy or CuPy


class Product:
    """Multiplies by one matrix, `n_rows` rows in all. Only with `may_round` is it inexact."""

    def __init__(self, weights: Array, n_rows: int, may_round: bool) -> None:
        self._weights = weights
        is_rounded = may_round and isinstance(weights, np.ndarray)
        self._rounded = product_with(weights, n_rows) if is_rounded else None

    def __call__(self, rows: Array) -> Array:
        if self._rounded is None:
            return rows @ self._weights
        out = np.empty((len(rows), self._weights.shape[1]), np.float32)
        self._rounded.multiply(_plain(rows), out)
        return out

    def add(self, total: Array, rows: Array) -> None:
        """`total` must be contiguous."""
        if self._rounded is None:
            total += rows @ self._weights
        else:
            self._rounded.multiply(_plain(rows), total, True)


def weight_gradient(inputs: Array, d_outputs: Array, may_round: bool) -> Array:
    if may_round and isinstance(inputs, np.ndarray):
        return gradients_of(_plain(inputs), _plain(d_outputs))[0]
    return inputs.T @ d_outputs


def _plain(rows: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(rows, np.float32)
