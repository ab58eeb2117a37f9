"""The student's word vectors in integers, and what each adds to the gates of its first layer.

Both depend on the word alone, so they are made apart from the layers, and cached.
"""

cimport cython
from libc.math cimport sqrtf
from libc.stdint cimport int8_t, int16_t, int64_t, uint8_t
from libc.string cimport memset

from ..machine cimport allocate, fetch, release
from .matrix cimport ZERO_BYTE, Int8Kernel, Int8Matrix, chosen_kernel

import numpy as np

cpdef enum:
    VECTOR_UNIT = 28  # of a word's vector, whose mean square is 1

cdef enum:
    WORDS = 12  # that are multiplied at once

EPSILON = 1e-3  # added to that mean square


@cython.final
cdef class Int8Embeddings:
    """A word's vector is a sum of rows of the table. It is read-only, so threads can share it."""

    cdef const int8_t[:, ::1] table
    cdef const float[::1] scales
    cdef Int8Matrix first
    cdef const Int8Kernel* kernel
    cdef readonly int width, n_gates

    def __cinit__(
        self, const int8_t[:, ::1] table not None, const float[::1] scales not None,
        Int8Matrix first not None,
    ):
        self.table, self.scales, self.first, self.kernel = table, scales, first, chosen_kernel()
        self.width, self.n_gates = first.n_inputs, first.c.n_outputs
        if not (
            (table.shape[1], first.n_outputs) == (self.width, self.n_gates)
            and scales.shape[0] == table.shape[0]
            and np.abs(scales).max(initial=0) < 1e9
        ):
            raise ValueError("the first layer does not fit the embeddings")

    def embed(
        self, const int64_t[:, ::1] rows not None, uint8_t[:, ::1] vectors not None,
        int16_t[:, ::1] gates not None,
    ):
        """Fill in the vectors and the gates of words that have these rows. -1 is no row."""
        cdef Py_ssize_t i, j, block, first, row, n_words = rows.shape[0]
        cdef int unit, byte, n, width = self.table.shape[1], n_gates = self.n_gates
        if not (
            vectors.shape[0] == gates.shape[0] == n_words
            and vectors.shape[1] == width and gates.shape[1] == n_gates
        ):
            raise ValueError("the vectors or the gates do not fit the words")
        cdef float* vector = <float*>allocate(width * sizeof(float))
        cdef uint8_t* inputs
        cdef const int8_t* values
        cdef float scale, squares, epsilon = EPSILON
        with nogil:
            for block in range((n_words + WORDS - 1) // WORDS):
                first = block * WORDS
                n, inputs = min(WORDS, n_words - first), &vectors[first, 0]
                for i in range(n):
                    for j in range(rows.shape[1]):
                        row = rows[first + i, j]
                        if 0 <= row < self.table.shape[0]:
                            fetch(&self.table[row, 0], width)
                for i in range(n):
                    memset(vector, 0, width * sizeof(float))
                    for j in range(rows.shape[1]):
                        row = rows[first + i, j]
                        if 0 <= row < self.table.shape[0]:
                            values, scale = &self.table[row, 0], self.scales[row]
                            for unit in range(width):
                                vector[unit] += scale * values[unit]
                    squares = 0
                    for unit in range(width):
                        squares += vector[unit] * vector[unit]
                    scale = <float>VECTOR_UNIT / sqrtf(squares / width + epsilon)
                    for unit in range(width):
                        byte = <int>(vector[unit] * scale + <float>(ZERO_BYTE + 0.5))
                        inputs[i * width + unit] = min(max(byte, 0), 255)
                self.kernel.multiply(&gates[first, 0], n_gates, inputs, width, n, &self.first.c)
        release(vector)
