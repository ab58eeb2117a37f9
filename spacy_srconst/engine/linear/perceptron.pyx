"""The averaged perceptron (Collins 2002)."""

cimport cython
from libc.math cimport fabs, floor
from libc.stdint cimport uint32_t, uint64_t

from ..machine cimport allocate, check, place, prefetch, release

import numpy as np

SCALE = 16  # averaged weights are integers, in sixteenths of one update

cdef enum:
    MAX_WEIGHT = 32767


@cython.final
cdef class Perceptron:
    """`table` holds the current weights, laid out for search.

    What averaging needs stands apart, in entries that only updates touch: a weight's average is
    its value less `timed_changes / time`, so no pass over all weights is made while learning.
    """

    def __cinit__(self, int n_actions):
        self.table = WeightTable(n_actions)
        self.capacity = 1024
        self.entries = <Entry*>allocate(self.capacity * sizeof(Entry))

    def __dealloc__(self):
        release(self.entries)

    def averages(self, double smallest):
        """The averaged weights of at least `smallest` updates, in no order.

        Each is one uint64: the feature in the top 32 bits, then the action, then the int16 weight.
        """
        cdef size_t i, count = 0
        cdef double average, scale = SCALE, time = max(self.time, 1)
        cdef Entry entry
        cdef int16_t weight
        packed = np.empty(self.n_entries, np.uint64)
        cdef uint64_t[::1] out = packed
        with nogil:
            for i in range(self.capacity):
                entry = self.entries[i]
                average = entry.weight - entry.timed_changes / time
                if entry.key and fabs(average) >= max(smallest, 0.5 / scale):
                    average = min(max(average * scale, -MAX_WEIGHT), MAX_WEIGHT)
                    weight = <int16_t>floor(average + 0.5)
                    out[count] = (
                        <uint64_t>entry.key << 32 | <uint64_t>entry.action << 16 | <uint16_t>weight
                    )
                    count += 1
        return packed[:count]

    cdef int update(
        self, const feature_t* keys, int n_keys, int action, int change
    ) except -1 nogil:
        cdef int i
        cdef Entry* entry
        while 4 * (self.n_entries + n_keys) > 3 * self.capacity:
            self._grow()
        for i in range(n_keys):
            prefetch(&self.entries[home(keys[i], action, self.capacity)])
            prefetch(&self.table.buckets[place(keys[i], self.table.n_buckets)])
        for i in range(n_keys):
            entry = self._entry(keys[i], action)
            if entry.key == 0:
                entry.key = keys[i]
                entry.action = action
                self.n_entries += 1
            if -MAX_WEIGHT <= entry.weight + change <= MAX_WEIGHT:
                entry.weight += change
                entry.timed_changes += change * self.time
                self.table.add(keys[i], action, change)
        return 0

    cdef Entry* _entry(self, feature_t key, int action) noexcept nogil:
        """The entry of this weight, or the free one where it belongs."""
        cdef size_t index = home(key, action, self.capacity)
        while True:
            check(index, self.capacity)
            if self.entries[index].key == 0 or (
                self.entries[index].key == key and self.entries[index].action == action
            ):
                return &self.entries[index]
            index = index + 1 if index + 1 < self.capacity else 0

    cdef int _grow(self) except -1 nogil:
        cdef Entry* old = self.entries
        cdef size_t i, n_old = self.capacity
        self.entries = <Entry*>allocate((n_old + n_old // 2) * sizeof(Entry))
        self.capacity = n_old + n_old // 2
        for i in range(n_old):
            if old[i].key:
                self._entry(old[i].key, old[i].action)[0] = old[i]
        release(old)
        return 0


cdef inline size_t home(feature_t key, int action, size_t capacity) noexcept nogil:
    return place(key + <uint32_t>action * 0x9E3779B1U, capacity)
