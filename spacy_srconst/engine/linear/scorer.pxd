cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from ..search.action_scorer cimport ActionScorer
from ..features.extractor cimport Extractor
from ..kernels cimport Lists
from ..search.system cimport Query
from .weights cimport WeightTable, feature_t


@cython.final
cdef class Scorer(ActionScorer):
    cdef Extractor extractor
    cdef WeightTable table
    cdef int key_stride  # templates, padded to whole vectors
    cdef uint32_t* registers
    cdef uint64_t* codes
    cdef uint32_t* memory  # of the arrays below, which have room for every feature of LANES states
    cdef uint32_t* hashed
    cdef feature_t* keys
    cdef uint32_t* places
    cdef uint32_t* rows
    cdef uint32_t* slots
    cdef uint32_t* spilled
    cdef Lists lists
    cdef readonly int64_t n_lookups  # cache lines of the table that were read

    cdef void features(self, const Query* queries, int n, int* edges) noexcept nogil
    cdef void _find(self, int n_keys) noexcept nogil
    cdef void _add_pairs(
        self, int32_t* scores, const uint32_t* first, const uint32_t* last
    ) noexcept nogil
