"""A product of floats with a matrix, by way of the kernels of int8.h.

Each row is rounded to bytes over its own range, so no row affects another.
"""

cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t

from ..machine cimport allocate, release
from .matrix cimport PANEL, ZERO_BYTE, Matrix, chosen_kernel

import numpy as np

from .alignment import copy_aligned, empty_aligned, zeros_aligned
from .matrix import LONG_SUMS, MAX_SIZE, kernel_name


cdef extern from "float_product.h" nogil:
    void to_bytes "sr_to_bytes"(
        uint8_t*, float*, float*, const float*, const float*, const float*, int
    )
    void to_even_bytes "sr_to_even_bytes"(uint8_t*, float*, const float*, size_t)
    void to_floats "sr_to_floats"(
        float*, const int16_t*, float, float, const float*, const float*, const float*, size_t
    )
    void add_floats "sr_add_floats"(float*, const int16_t*, float, const float*, size_t)
    void round_weights "sr_round_weights"(
        Matrix*, float*, float*, const float*, size_t, size_t, bint, float*
    )
    void round_columns "sr_round_columns"(
        uint8_t*, float*, const float*, size_t, size_t, size_t, float*
    )

cdef enum:
    ROWS = 60  # that are multiplied at once: their bytes and their sums fit the second-level cache
    DEPTH = 256  # rows that `sum_outer_products` rounds together


@cython.final
cdef class FloatProduct:
    """`rows @ weights + biases`. In a row, 0 stays 0, unless the columns' `means` and `deviations`
    are given.

    A few of a transformer's columns are far larger than the rest, and would take all of a byte's
    range. So each is then centred, and half of its size moves into the weights, as in SmoothQuant
    (Xiao et al. 2022).
    """

    def __init__(self, weights, biases=None, means=None, deviations=None):
        weights, self.is_even = np.ascontiguousarray(weights, np.float32), means is None
        if not (
            weights.ndim == 2
            and (self.is_even or np.shape(means) == np.shape(deviations) == weights.shape[:1])
            and (biases is None or np.shape(biases) == weights.shape[1:])
        ):
            raise ValueError("a matrix has a wrong shape")
        self._make_room(weights.shape[0], weights.shape[1])
        offsets = np.asarray(<float[:self.n_outputs]>self.biases)
        if biases is not None:
            offsets += biases
        if not self.is_even:
            offsets += means @ weights
            sizes = np.sqrt(np.einsum("ij,ij->i", weights, weights))
            gains = copy_aligned(np.sqrt(_floored(sizes) / _floored(deviations)))
            self.means, self.gains, weights = copy_aligned(means), gains, weights / gains[:, None]
        cdef const float[:, ::1] values = weights
        cdef int i
        with nogil:
            self._round(&values[0, 0], self.n_inputs)
            for i in range(self.n_outputs):  # of the rounded weights, so that their errors cancel
                self.totals[i] = -self.matrix.biases[i] * self.units[i] / ZERO_BYTE

    cdef int _make_room(self, Py_ssize_t n_inputs, Py_ssize_t n_outputs) except -1:
        if self.memory != NULL or not (0 < n_inputs <= MAX_SIZE and 0 < n_outputs <= MAX_SIZE):
            raise ValueError("a matrix has a wrong shape")
        cdef size_t stride = padded(n_inputs), pitch = padded(n_outputs)
        self.kernel, self.has_short_sums = chosen_kernel(), kernel_name() not in LONG_SUMS
        self.memory = allocate(pitch * (10 * sizeof(float) + stride))
        cdef float* rows = <float*>self.memory
        self.units, self.totals, self.biases = rows, rows + pitch, rows + 2 * pitch
        self.room = rows + 3 * pitch
        self.matrix = Matrix(
            <int8_t*>(rows + 10 * pitch), <int32_t*>(rows + 7 * pitch), rows + 8 * pitch,
            rows + 9 * pitch, stride, pitch,
        )
        self.n_inputs, self.n_outputs, self.stride, self.pitch = n_inputs, n_outputs, stride, pitch
        return 0

    def __dealloc__(self):
        release(self.memory)

    cdef void _round(self, const float* weights, int n_rows) noexcept nogil:
        round_weights(
            &self.matrix, self.units, self.totals, weights, n_rows, self.n_outputs,
            self.has_short_sums, self.room,
        )

    cdef Range round_row(self, uint8_t* inputs, const float* row) noexcept nogil:
        cdef Range found = Range(0, 0)
        if self.is_even:
            to_even_bytes(inputs, &found.step, row, self.n_inputs)
        else:
            to_bytes(
                inputs, &found.middle, &found.step, row, &self.means[0], &self.gains[0],
                self.n_inputs,
            )
        return found

    cdef void sum_rows(self, int16_t* sums, const uint8_t* inputs, int n_rows) noexcept nogil:
        self.kernel.multiply(sums, self.pitch, inputs, self.stride, n_rows, &self.matrix)

    cdef void read_row(self, float* out, const int16_t* sums, Range given) noexcept nogil:
        to_floats(
            out, sums, given.middle, given.step, self.units, self.totals, self.biases,
            self.n_outputs,
        )

    def multiply(
        self, const float[:, ::1] rows not None, float[:, ::1] out not None, bint add=False
    ):
        """With `add`, for a matrix that has neither biases nor means, it adds to `out`. It releases
        the GIL, and threads can share the object."""
        cdef Py_ssize_t i, n, block, first, n_rows = rows.shape[0]
        cdef size_t pitch = self.pitch, most = min(ROWS, n_rows)
        if (
            not 0 < rows.shape[1] == self.n_inputs
            or out.shape[0] != n_rows or out.shape[1] != self.n_outputs
        ):
            raise ValueError("the rows do not fit the matrix")
        cdef int16_t* sums = <int16_t*>allocate(most * (pitch * sizeof(int16_t) + self.stride))
        cdef uint8_t* inputs = <uint8_t*>(sums + most * pitch)
        cdef Range ranges[ROWS]
        with nogil:
            for block in range((n_rows + ROWS - 1) // ROWS):
                first = block * ROWS
                n = min(ROWS, n_rows - first)
                for i in range(n):
                    ranges[i] = self.round_row(inputs + i * self.stride, &rows[first + i, 0])
                self.sum_rows(sums, inputs, n)
                for i in range(n):
                    if add:
                        add_floats(
                            &out[first + i, 0], sums + i * pitch, ranges[i].step, self.units,
                            self.n_outputs,
                        )
                    else:
                        self.read_row(&out[first + i, 0], sums + i * pitch, ranges[i])
        release(sums)


def sum_outer_products(const float[:, ::1] left not None, const float[:, ::1] right not None):
    """`left.T @ right`, and the sum of the rows of `right`. It releases the GIL."""
    cdef Py_ssize_t i, n, block, n_rows = left.shape[0], width = left.shape[1]
    if right.shape[0] != n_rows or not 0 < width <= MAX_SIZE:
        raise ValueError("the rows do not fit each other")
    cdef FloatProduct product = FloatProduct.__new__(FloatProduct)
    product._make_room(DEPTH, right.shape[1])
    found = zeros_aligned((width, right.shape[1]))
    found_totals = np.zeros(right.shape[1], np.float32)
    cdef float[:, ::1] out = found
    cdef float[::1] totals = found_totals, steps = np.empty(width, np.float32)
    cdef float[::1] room = np.zeros((DEPTH // 4 + 2) * width, np.float32)
    cdef uint8_t[:, ::1] inputs = empty_aligned((width, DEPTH), np.uint8)
    cdef int16_t[:, ::1] sums = empty_aligned((width, product.pitch), np.int16)
    with nogil:
        for block in range((n_rows + DEPTH - 1) // DEPTH):
            n = min(DEPTH, n_rows - block * DEPTH)
            product._round(&right[block * DEPTH, 0], n)
            round_columns(
                &inputs[0, 0], &steps[0], &left[block * DEPTH, 0], n, width, DEPTH, &room[0]
            )
            product.sum_rows(&sums[0, 0], &inputs[0, 0], width)
            for i in range(width):
                add_floats(&out[i, 0], &sums[i, 0], steps[i], product.units, product.n_outputs)
            for i in range(product.n_outputs):
                totals[i] += product.totals[i]
    return found, found_totals


cdef inline size_t padded(size_t n) noexcept nogil:
    return (n + PANEL - 1) // PANEL * PANEL


def _floored(sizes):
    """A column that was quiet in the sample may not be so elsewhere."""
    return np.maximum(sizes, np.median(sizes) / 2) + 1e-12
