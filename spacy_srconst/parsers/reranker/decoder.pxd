cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from .forest cimport N_EVIDENCE, Forest
from .parts cimport PartScorer
from .subtrees cimport Subtrees


# A subtree that waits its turn: `item` itself, or `item` with its next best child at `moved`.
cdef struct Waiting:
    int64_t score
    int32_t item
    int32_t moved  # or -1


cdef class Decoder:
    cdef PartScorer scorer
    cdef Subtrees subtrees
    cdef Forest forest
    cdef int width
    cdef int64_t weights[N_EVIDENCE]
    cdef int64_t per_loss  # added to a subtree's score for each unit of its loss
    cdef int32_t* beams  # `width` subtrees for each node, best first
    cdef int32_t* sizes
    cdef int32_t* ranks  # of each subtree in its beam
    cdef Waiting* heap
    cdef size_t beam_room, size_room, rank_room, heap_room, n_waiting

    cdef int start(self, Forest forest, const uint32_t[:, ::1] columns) except -1
    cdef int fill(self, int node) except -1 nogil
    cdef int score_new(self, int edge) except -1 nogil
    cdef int best(self, int node) noexcept nogil
    cdef list walk(self, int item)
