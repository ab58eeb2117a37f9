cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from .extractor cimport Extractor, Recent
from .kernels cimport Kernel
from .system cimport Sentence, state_t
from .weights cimport Slot, WeightTable, feature_t

cdef enum:
    CHUNK = 16  # states scored together
    MAX_GROUPS = 24
    N_SUMS = 384  # cached group sums; more would push the hot weights out of the processor's cache
    N_MEMOS = 2048


cdef struct Memo:
    uint64_t signature
    int64_t serial  # sums are numbered as they are made, and stored in a ring


# One group of one state whose sum is not cached. Its lists start at `first`.
cdef struct Job:
    int32_t* total
    uint64_t sparse  # a bit for each key that has pairs
    int first, n_keys, n_short, n_full


@cython.final
cdef class Scorer:
    cdef Extractor extractor
    cdef WeightTable table
    cdef const Kernel* kernel
    cdef int stride  # actions, padded to whole blocks
    cdef uint32_t* in_use
    cdef uint32_t* registers
    cdef Recent* recent
    cdef feature_t* keys
    cdef uint32_t* rows
    cdef const Slot** slots
    cdef int32_t* sums
    cdef Memo* memos
    cdef int64_t serial, oldest_valid
    cdef size_t revision
    cdef readonly int64_t n_lookups

    cdef void forget(self) noexcept nogil
    cdef int features(self, const Sentence* sentence, state_t state) noexcept nogil
    cdef void score(
        self, const Sentence* sentence, const state_t* states, int n_states,
        const uint32_t* legal, int32_t* scores, int32_t* best,
    ) noexcept nogil
    cdef void _probe(self, Job* job) noexcept nogil
    cdef void _sum(self, Job* job) noexcept nogil
