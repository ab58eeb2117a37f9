"""Rows of numbers in one byte each, for weights that ship and for vectors that are kept."""

import numpy as np


def to_int8(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rounded rows, and what to multiply each by."""
    scales = np.maximum(np.abs(rows).max(axis=-1, initial=0), 1e-12).astype(np.float32) / 127
    return np.rint(rows / scales[..., None]).astype(np.int8), scales


def from_int8(rows: np.ndarray, scales: np.ndarray) -> np.ndarray:
    if scales.shape != rows.shape[:-1]:
        raise ValueError("the scales do not fit their rows")
    return rows * scales[..., None].astype(np.float32)
