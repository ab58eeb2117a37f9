cimport cython
from libc.stdint cimport int16_t, int64_t, uint16_t

from .weights cimport WeightTable, feature_t


cdef struct Entry:
    feature_t key
    uint16_t action
    int16_t weight
    int64_t timed_changes  # the sum of each change times the time it was made


@cython.final
cdef class Perceptron:
    cdef readonly WeightTable table
    cdef readonly int64_t time
    cdef Entry* entries
    cdef size_t n_entries, capacity

    cdef int update(self, const feature_t* keys, int n_keys, int action, int change) except -1 nogil
    cdef Entry* _entry(self, feature_t key, int action) noexcept nogil
    cdef int _grow(self) except -1 nogil
