"""NumPy's arrays start anywhere in a cache line, so that a wide load often needs two."""

import math

import numpy as np

_LINE = 64


def empty_aligned(shape: tuple[int, ...], dtype: type) -> np.ndarray:
    size = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.empty(size + _LINE, np.uint8)
    start = -room.ctypes.data % _LINE
    return room[start : start + size].view(dtype).reshape(shape)


def copy_aligned(array: np.ndarray, dtype: type = np.float32) -> np.ndarray:
    copy = empty_aligned(np.shape(array), dtype)
    copy[...] = array
    return copy


def zeros_aligned(shape: tuple[int, ...]) -> np.ndarray:
    zeros = empty_aligned(shape, np.float32)
    zeros.view(np.uint8).fill(0)
    return zeros
