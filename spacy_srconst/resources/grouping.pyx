"""Finding equal rows by hashing, which is several times faster than sorting them."""

from libc.stdint cimport int32_t, uint32_t, uint64_t

import numpy as np


def first_equal(const uint32_t[:, ::1] rows, Py_ssize_t width):
    """For each row, the index of the first row that agrees with it on `width` leading columns."""
    cdef Py_ssize_t count = rows.shape[0], row, column
    if not 0 < width <= rows.shape[1] or count >= 1 << 30:
        raise ValueError("too many rows, or a key that does not fit them")
    cdef int bits = int(count + count // 2 + 1).bit_length()
    result = np.empty(count, np.intp)
    cdef Py_ssize_t[::1] first = result
    cdef int32_t[::1] slots = np.full(1 << int(bits), -1, np.int32)
    cdef uint64_t code, slot, mask = slots.shape[0] - 1
    with nogil:
        # Hashing in a loop of its own lets the processor overlap the cache misses of the next.
        for row in range(count):
            code = 0
            for column in range(width):
                code = (code ^ (code >> 29) ^ rows[row, column]) * 0x9E3779B97F4A7C15ULL
            first[row] = code >> (64 - bits)
        for row in range(count):
            slot = first[row]
            while slots[slot] >= 0 and not same(&rows[slots[slot], 0], &rows[row, 0], width):
                slot = (slot + 1) & mask
            if slots[slot] < 0:
                slots[slot] = <int32_t>row
            first[row] = slots[slot]
    return result


cdef inline bint same(const uint32_t* a, const uint32_t* b, Py_ssize_t width) noexcept nogil:
    cdef Py_ssize_t column
    for column in range(width):
        if a[column] != b[column]:
            return False
    return True
