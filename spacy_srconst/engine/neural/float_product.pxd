cimport cython
from libc.stdint cimport int16_t, uint8_t

from .matrix cimport Int8Kernel, Matrix


# The byte ZERO_BYTE stands for `middle`, and each one more adds `step`.
cdef struct Range:
    float middle, step


@cython.final
cdef class FloatProduct:
    cdef Matrix matrix
    cdef const Int8Kernel* kernel
    cdef void* memory  # of the matrix, and of the rows below
    cdef float* units
    cdef float* totals
    cdef float* biases
    cdef float* room
    cdef const float[::1] means, gains
    cdef bint is_even, has_short_sums
    cdef readonly int n_inputs, n_outputs
    cdef size_t stride, pitch  # of the rows of bytes, and of the rows of sums

    cdef int _make_room(self, Py_ssize_t n_inputs, Py_ssize_t n_outputs) except -1
    cdef void _round(self, const float* weights, int n_rows) noexcept nogil

    # The three steps of `multiply`.
    cdef Range round_row(self, uint8_t* inputs, const float* row) noexcept nogil
    cdef void sum_rows(self, int16_t* sums, const uint8_t* inputs, int n_rows) noexcept nogil
    cdef void read_row(self, float* out, const int16_t* sums, Range given) noexcept nogil
