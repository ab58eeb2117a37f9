"""What a network sees of a shift-reduce state.

A sentence of n words has n + 1 rows. Row i holds what the gap before word i, and the word itself,
add to a state in each slot:

    | front | s0 start | s1 start | s2 start | s0 head | s1 head |

A state is the sum of these six slots and of the kinds of s0, s1 and s2. That is all within the
system's signature, so states that the beam merges have the same future.
"""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from ..features.extractor cimport Extractor
from ..kernels cimport LANES
from ..machine cimport allocate, release
from ..search.shift_reduce cimport ShiftReduce
from ..search.system cimport NO_STATE, REACH, Query, State

import numpy as np


def count_kinds(int n_labels):
    """No node, a word, and for each label a binary phrase, two temporary ones and a unary one."""
    return 2 + 4 * n_labels


def follow(ShiftReduce system not None, const int32_t[::1] path, int n_words):
    """The states in which these actions are taken: the slots of each, and a bit for each legal
    action. Raises a ValueError if the system forbids one of them."""
    return follow_all(system, path, np.array([[n_words, path.shape[0]]], np.int64))


def follow_all(
    ShiftReduce system not None, const int32_t[::1] paths, const int64_t[:, ::1] sizes,
    Extractor extractor=None, const uint32_t[:, ::1] columns=None,
):
    """As `follow`, for sentences with these numbers of (words, actions). With an extractor, and its
    columns for all the words, the band of each of its relations follows the slots."""
    counts = np.asarray(sizes)
    if counts.shape[1] != 2 or not ((0 < counts[:, 0]) & (counts[:, 0] <= counts[:, 1])).all():
        raise ValueError("the actions do not fit the words")
    n_words, n_steps = counts.sum(axis=0)
    longest, most_steps = counts.max(axis=0, initial=0)
    cdef int i, n_bands = 0, width = system.n_columns
    if extractor is not None:
        n_bands, width = extractor.n_bands, extractor.width
        if columns is None or columns.shape[0] != n_words or columns.shape[1] != width:
            raise ValueError("the columns do not fit the words")
    if n_steps != paths.shape[0] or most_steps > n_steps or width < system.n_columns:
        raise ValueError("the actions do not fit the words")
    all_slots = np.empty((n_steps, ROW_SLOTS + KIND_SLOTS + n_bands), np.int32)
    all_legal = np.zeros((n_steps, system.sets.shape[1]), np.uint32)
    cdef int32_t[:, ::1] slots = all_slots
    cdef uint32_t[:, ::1] legal = all_legal
    cdef uint32_t[:, ::1] padded = np.zeros(
        (FIRST_TOKEN + longest + 2 * REACH + 1, width), np.uint32
    )
    cdef uint32_t[::1] registers = np.zeros(
        LANES * (extractor.n_registers if n_bands else 1), np.uint32
    )
    cdef uint64_t[::1] codes = np.zeros(LANES * (n_bands + 1), np.uint64)
    cdef State* states = <State*>allocate((NO_STATE + 2 + most_steps) * sizeof(State))
    cdef Sentence sentence = Sentence(&padded[REACH, 0], width, 0, states, NULL, NULL, NULL)
    cdef Query query = Query(&sentence, NULL, 0)
    cdef Py_ssize_t number, step = 0, word = 0, illegal = -1
    cdef size_t row = width * sizeof(uint32_t)
    with nogil:
        for number in range(sizes.shape[0]):
            sentence.end = FIRST_TOKEN + sizes[number, 0]
            if n_bands:
                memcpy(&padded[REACH + FIRST_TOKEN, 0], &columns[word, 0], sizes[number, 0] * row)
            memset(&padded[REACH + sentence.end, 0], 0, (REACH + 1) * row)
            word += sizes[number, 0]
            system.start(&sentence, &states[NO_STATE + 1])
            for query.state in range(NO_STATE + 1, NO_STATE + 1 + sizes[number, 1]):
                read_slots(&sentence, query.state, &slots[step, 0])
                if n_bands:
                    extractor.read(&query, 1, &registers[0], &codes[0])
                for i in range(n_bands):
                    slots[step, ROW_SLOTS + KIND_SLOTS + i] = extractor.band(&registers[0], i)[0]
                system.legal(&sentence, query.state, &legal[step, 0])
                if not (
                    0 <= paths[step] < system.n_actions and is_legal(&legal[step, 0], paths[step])
                ):
                    illegal = step
                    break
                states[query.state + 1].previous = query.state
                states[query.state + 1].action = paths[step]
                system.apply(&sentence, &states[query.state + 1], NULL)
                step += 1
            if illegal >= 0:
                break
    release(states)
    if illegal >= 0:
        raise ValueError(f"action {illegal} is not legal")
    return all_slots, all_legal
