"""The step of EM that turns one symbol's expected counts into its weights.

Most rows of a large grammar sink to the floor within a few iterations, and never rise again. They
are marked as no longer `live`, and then cost nothing.
"""

from libc.string cimport memset

from .lanes cimport MAX_STATES, flush_tiny_numbers, restore_tiny_numbers

import numpy as np


cdef check_shapes(const float[:, ::1] weights, const float[:, ::1] counts, Py_ssize_t height):
    if weights.shape[1] != counts.shape[1] or weights.shape[1] > MAX_STATES:
        raise ValueError("the weights and counts differ in width")
    if not weights.shape[0] == counts.shape[0] == height:
        raise ValueError("the weights and counts differ in height")


def collect(const float[:, ::1] weights not None, float[:, ::1] counts not None,
            list others not None, const unsigned char[::1] live not None):
    """Make expected counts of what the threads found, and return each state's total.

    They gather in `counts`, and the live rows of the `others` are zeroed.
    """
    cdef float[:, ::1] other
    cdef Py_ssize_t row, state, width = weights.shape[1]
    cdef float* found
    cdef const float* old
    cdef double[MAX_STATES] totals
    check_shapes(weights, counts, live.shape[0])
    for other in others:
        check_shapes(weights, other, live.shape[0])
        for row in range(live.shape[0]):
            if live[row]:
                for state in range(width):
                    counts[row, state] += other[row, state]
                    other[row, state] = 0
    memset(totals, 0, sizeof(totals))
    cdef unsigned mode = flush_tiny_numbers()
    for row in range(live.shape[0]):
        if live[row]:
            found, old = &counts[row, 0], &weights[row, 0]
            for state in range(width):
                found[state] *= old[state]
                totals[state] += found[state]
    restore_tiny_numbers(mode)
    return np.array([totals[state] for state in range(width)])


def pool(float[:, ::1] counts not None, const int[:, ::1] pairs not None,
         const double[::1] occurrences not None, double strength):
    """Add lexical rules' counts to their pools, then share each among the states more as its
    pool does, as if the pool were `strength` further occurrences.

    `pairs` has (row, the row of its pool), from the words upward.
    """
    cdef Py_ssize_t index, row, above, state
    cdef float own, borrowed
    if pairs.shape[1] != 2 or occurrences.shape[0] != counts.shape[0]:
        raise ValueError("the pools do not fit the counts")
    for index in range(pairs.shape[0]):
        row, above = pairs[index, 0], pairs[index, 1]
        if min(row, above) < 0 or max(row, above) >= counts.shape[0]:
            raise ValueError("a pool is out of range")
        for state in range(counts.shape[1]):
            counts[above, state] += counts[row, state]
    for index in range(pairs.shape[0] - 1, -1, -1):
        row, above = pairs[index, 0], pairs[index, 1]
        own = occurrences[row] / (occurrences[row] + strength)
        borrowed = own * strength / occurrences[above]
        for state in range(counts.shape[1]):
            counts[row, state] = own * counts[row, state] + borrowed * counts[above, state]


def normalise(float[:, ::1] weights not None, float[:, ::1] counts not None,
              unsigned char[::1] live not None, const double[::1] totals not None,
              const float[::1] smoothing not None, float floor):
    """Set the weights to relative frequencies, and zero the counts.

    A row's `smoothing` is how far its weights move towards that of the unsplit symbol.
    """
    cdef Py_ssize_t row, state, size = totals.shape[0]
    cdef float[MAX_STATES] inverses
    cdef float inverse = 1 / np.sum(totals), unsplit, own
    cdef float* found
    cdef float* new
    cdef int above_floor
    check_shapes(weights, counts, live.shape[0])
    if size > weights.shape[1] or smoothing.shape[0] != live.shape[0]:
        raise ValueError("the totals or the smoothing do not fit the weights")
    for state in range(size):
        inverses[state] = 1 / totals[state]
    cdef unsigned mode = flush_tiny_numbers()
    for row in range(live.shape[0]):
        if not live[row]:
            continue
        found, new, unsplit, above_floor = &counts[row, 0], &weights[row, 0], 0, 0
        for state in range(size):
            unsplit += found[state]
        unsplit, own = unsplit * inverse * smoothing[row], 1 - smoothing[row]
        for state in range(size):
            new[state] = max(floor, own * found[state] * inverses[state] + unsplit)
            above_floor |= new[state] > floor
        live[row] = above_floor
        memset(found, 0, counts.shape[1] * sizeof(float))
    restore_tiny_numbers(mode)
