"""Finds the rows of a word's attributes in the student's table of embeddings."""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from ..machine cimport mix, place, prefetch

import numpy as np


@cython.final
cdef class RowIndex:
    """A key is an attribute's number, and below it the 32-bit id of its value."""

    cdef const uint64_t[::1] keys
    cdef uint32_t[::1] slots  # a key's row and 1, or 0 in a free slot

    def __cinit__(self, const uint64_t[::1] keys not None):
        if keys.shape[0] >= 1 << 30:
            raise ValueError("there are too many embeddings")
        self.keys = keys
        self.slots = np.zeros(2 * keys.shape[0] + 1, np.uint32)
        cdef Py_ssize_t row
        for row in range(keys.shape[0]):
            self.slots[self._slot(keys[row])] = row + 1

    cdef inline size_t _start(self, uint64_t key) noexcept nogil:
        return place(mix(1, key) >> 32, self.slots.shape[0])

    cdef inline size_t _slot(self, uint64_t key) noexcept nogil:
        cdef size_t slot = self._start(key)
        while self.slots[slot] and self.keys[self.slots[slot] - 1] != key:
            slot = slot + 1 if slot + 1 < <size_t>self.slots.shape[0] else 0
        return slot

    def find(self, const uint64_t[:, ::1] keys not None):
        """The row of each, or -1."""
        found = np.empty((keys.shape[0], keys.shape[1]), np.int64)
        cdef int64_t[:, ::1] rows = found
        cdef Py_ssize_t i, j
        for i in range(keys.shape[0]):
            for j in range(keys.shape[1]):
                prefetch(&self.slots[self._start(keys[min(i + 1, keys.shape[0] - 1), j])])
                rows[i, j] = <int64_t>self.slots[self._slot(keys[i, j])] - 1
        return found
