cimport cython
from libc.stdint cimport int16_t, uint16_t, uint32_t

ctypedef uint32_t feature_t  # a hashed feature. It is odd, and 0 marks a free slot.

cdef enum:
    NO_FEATURE = 1  # never stored
    BLOCK = 32  # actions whose weights fill one cache line
    SLOTS = 3
    PAIRS = 3
    # The parts of Slot.row
    PAIR_COUNT = 3
    HAS_SHORT_ROW = 4  # one line, for the first block of actions
    HAS_FULL_ROW = 8
    LINE_SHIFT = 4


# An action's weight stands either among the pairs or in the dense row. Most features have only
# pairs. Actions are numbered by falling frequency, so most of the others need only a short row.
cdef struct Slot:
    uint32_t row
    uint16_t actions[PAIRS]
    int16_t weights[PAIRS]


# One cache line, which kernels.h reads too.
# `overflow` has the `overflow_bit` of each key that went on to the next bucket.
cdef struct Bucket:
    feature_t keys[SLOTS]
    uint32_t overflow
    Slot slots[SLOTS]


cdef inline uint32_t overflow_bit(feature_t key) noexcept nogil:
    return 1U << ((key >> 1) & 31)


@cython.final
cdef class WeightTable:
    cdef Bucket* buckets
    cdef size_t n_buckets
    cdef int16_t* lines
    cdef size_t n_lines, line_capacity
    cdef readonly int n_actions, n_blocks
    cdef readonly size_t n_features

    cdef Slot* find(self, feature_t key) noexcept nogil
    cdef int add(self, feature_t key, int action, int change) except -1 nogil
    cdef inline Slot* _slot(self, feature_t key) except NULL nogil
    cdef inline int _change(self, Slot* slot, int action, int change) except -1 nogil
    cdef Slot* _insert(self, feature_t key) noexcept nogil
    cdef int _grow(self) except -1 nogil
    cdef int _widen(self, Slot* slot, int action) except -1 nogil
    cdef int _reserve_lines(self, size_t capacity) except -1 nogil
