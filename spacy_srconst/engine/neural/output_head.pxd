cimport cython
from libc.stdint cimport int16_t, int32_t, uint8_t, uint16_t, uint32_t

from ..kernels cimport Kernel
from .matrix cimport Int8Kernel, Int8Matrix, Matrix
from .slots cimport ROW_SLOTS

cdef enum:  # the parts of a row that are no slots
    SPAN_EDGES = 6
    TAGS
    N_PARTS

cpdef enum Fit:  # of a tag in a role
    CLASHING
    RARE
    USUAL


cdef struct Part:
    Matrix matrix
    size_t place  # in a row of the table
    size_t source  # where its inputs start among the row's


@cython.final
cdef class Int8OutputHead:
    cdef Int8Matrix gaps, words, actions, labels, functions
    cdef const int16_t[:, ::1] kinds, phrase_rows
    cdef const Int8Kernel* int8
    cdef const Kernel* kernel
    cdef Part parts[N_PARTS]
    cdef int width, span_width
    cdef size_t inputs_place, made_place, tag_place
    cdef const uint8_t[:, ::1] fits
    cdef readonly int n_tags, row_size

    cdef int fitting_tag(self, const int16_t* row, int role) noexcept nogil
    cdef int32_t cost_of(self, const int16_t* row, int tag) noexcept nogil
    cdef void fetch_word(self, const int16_t* row) noexcept nogil
    cdef void make_slot(
        self, int slot, int16_t** rows, int n, uint8_t* inputs, int16_t* outputs
    ) noexcept nogil


cdef inline bint is_lazy(int part) noexcept nogil:
    """The starts of s1 and s2, and the head of s1. Many words never get there."""
    return part == 2 or part == 3 or part == ROW_SLOTS - 1


cdef inline int best_tag(Int8OutputHead head, const int16_t* row) noexcept nogil:
    return min(<int><uint16_t>row[head.tag_place], head.n_tags - 1)


cdef int32_t log_total(
    const Kernel* kernel, const int32_t* scores, const uint32_t* legal, int n_blocks, int* best
) noexcept nogil
