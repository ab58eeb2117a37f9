cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from .scorer cimport Scorer
from .system cimport Sentence, TransitionSystem, state_t


cdef struct Candidate:
    int64_t score
    uint64_t signature
    int32_t rank  # of the state that it extends
    int32_t action


@cython.final
cdef class Beam:
    cdef TransitionSystem system
    cdef readonly Scorer scorer
    cdef int width
    cdef int64_t margin
    cdef bint merge
    cdef Sentence sentence
    cdef uint32_t* padded_columns
    cdef size_t token_capacity, state_capacity
    cdef state_t n_states
    cdef state_t* members  # best first
    cdef int size
    cdef Candidate* candidates
    cdef uint32_t* legal
    cdef int32_t* scores
    cdef int32_t* best_scores
    cdef readonly int64_t n_scored
    # While learning, the state on the right path, which is followed even off the beam.
    cdef state_t gold
    cdef bint gold_on_beam

    cdef int start(self, const uint32_t* columns, int n_tokens) except -1 nogil
    cdef int advance(self, int gold_action, int handicap) except -1 nogil
    cdef bint finished(self) noexcept nogil
    cdef int _score(self, int n_states) except -1 nogil
    cdef int _select(self) noexcept nogil
    cdef int _offer(self, Candidate candidate, int count) noexcept nogil
    cdef state_t _extend(self, Candidate candidate, int64_t best) noexcept nogil
    cdef int _reserve_states(self, size_t count) except -1 nogil


cdef int check_batch(Beam beam, const uint32_t[:, ::1] columns, const int64_t[::1] edges) except -1
