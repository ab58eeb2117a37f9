cimport cython
from libc.stdint cimport int16_t, int32_t, uint32_t

from ..kernels cimport Kernel
from .matrix cimport Int8Kernel, Int8Matrix


@cython.final
cdef class Int8Exit:
    cdef Int8Matrix gaps, words, actions, labels, functions
    cdef const int16_t[:, ::1] kinds, phrase_rows
    cdef const Int8Kernel* int8
    cdef const Kernel* kernel
    cdef int width, span_width
    cdef readonly int n_tags, row_size


cdef int32_t log_total(
    const Kernel* kernel, const int32_t* scores, const uint32_t* legal, int n_blocks, int* best
) noexcept nogil
