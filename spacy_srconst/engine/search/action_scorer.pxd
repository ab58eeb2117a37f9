from libc.stdint cimport int32_t, uint32_t

from ..kernels cimport Kernel
from .system cimport Query


cdef const Kernel* chosen_kernel() except NULL


cdef class ActionScorer:
    cdef readonly int n_actions
    cdef readonly int n_columns  # attributes that it reads for each token, the system's included
    cdef readonly size_t row_bytes  # of one row of Sentence.vectors, or 0 if it reads none
    cdef int n_blocks  # of 32 actions
    cdef int stride  # actions, padded to whole blocks
    cdef int most_queries  # in one call of `score`
    cdef const Kernel* kernel
    cdef uint32_t* all_in_use  # a Query's `in_use`, where no template is hidden

    cdef int set_shape(self, int n_actions, int n_columns, size_t row_bytes) except -1
    cdef void score(
        self, const Query* queries, int n, const uint32_t* legal, int32_t* scores
    ) noexcept nogil
