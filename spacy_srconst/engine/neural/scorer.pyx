"""Scores a shift-reduce state from vectors that a network has made for the whole sentence.

A sentence of n words has n + 1 rows. Row i holds what the gap before word i, and the word itself,
add to a state in each slot, and then what that gap adds to a span that starts or ends there:

    | front | s0 start | s1 start | s2 start | s0 head | s1 head | span start | span end |

A state is the sum of these six slots and of the kinds of s0, s1 and s2. That is all within the
system's signature, so states that the beam merges have the same future.
"""

cimport cython
from libc.math cimport expf, logf
from libc.stdint cimport int32_t, uint32_t
from libc.string cimport memcpy, memset

from ..search.action_scorer cimport ActionScorer
from ..machine cimport allocate, check, release
from ..search.shift_reduce cimport (
    PHRASE, REDUCE_LEFT, REDUCE_RIGHT, UNARY, Node, ShiftReduce, node_of
)
from ..search.system cimport FIRST_TOKEN, NO_STATE, Query, Sentence, State, state_t
from ..linear.weights cimport BLOCK

import numpy as np

cpdef enum:
    GAP_SLOTS = 4
    HEAD_SLOTS = 2
    KIND_SLOTS = 3
    ABSENT = -1  # the row of a slot whose node is not on the stack
    SCALE = 1024  # units of score to one nat

cdef enum:
    ROW_SLOTS = GAP_SLOTS + HEAD_SLOTS
    LOWEST = -1000  # nats; also what becomes of a score that is not a number


def count_kinds(int n_labels):
    """No node, a word, and for each label a binary phrase, two temporary ones and a unary one."""
    return 2 + 4 * n_labels


cdef inline int32_t kind_of(const Node* node) noexcept nogil:
    """Not the action that made it: the signature forgets which side a whole phrase came from."""
    if not node.category & PHRASE:
        return node.category != 0
    if node.temporary:
        return 2 + 4 * node.label + 1 + (node.temporary == REDUCE_RIGHT)
    return 2 + 4 * node.label + 3 * (node.unaries > 0)


cdef inline void read_slots(const Sentence* sentence, state_t index, int32_t* slots) noexcept nogil:
    cdef const Node* node = node_of(sentence, index)
    cdef int depth
    slots[0] = node.front - FIRST_TOKEN
    for depth in range(KIND_SLOTS):
        slots[1 + depth] = node.first - FIRST_TOKEN if node.category else ABSENT
        if depth < HEAD_SLOTS:
            slots[GAP_SLOTS + depth] = node.head - FIRST_TOKEN if node.category else ABSENT
        slots[ROW_SLOTS + depth] = kind_of(node)
        node = node_of(sentence, node.below)


cdef inline bint is_legal(const uint32_t* legal, int action) noexcept nogil:
    return (legal[action // BLOCK] >> (action % BLOCK)) & 1


def follow(ShiftReduce system not None, const int32_t[::1] path, int n_words):
    """The states in which these actions are taken: the slots of each, and a bit for each legal
    action. Raises a ValueError if the system forbids one of them."""
    cdef Py_ssize_t step, n_steps = path.shape[0]
    if not 0 < n_words <= n_steps:
        raise ValueError("the actions do not fit the words")
    all_slots = np.empty((n_steps, ROW_SLOTS + KIND_SLOTS), np.int32)
    all_legal = np.zeros((n_steps, system.sets.shape[1]), np.uint32)
    cdef int32_t[:, ::1] slots = all_slots
    cdef uint32_t[:, ::1] legal = all_legal
    cdef uint32_t[:, ::1] columns = np.zeros(
        (FIRST_TOKEN + n_words + 1, system.n_columns), np.uint32
    )
    cdef State* states = <State*>allocate((NO_STATE + 2 + n_steps) * sizeof(State))
    cdef Sentence sentence = Sentence(
        &columns[0, 0], system.n_columns, FIRST_TOKEN + n_words, states, NULL
    )
    cdef state_t index = NO_STATE + 1
    try:
        system.start(&sentence, &states[index])
        for step in range(n_steps):
            read_slots(&sentence, index, &slots[step, 0])
            system.legal(&sentence, index, &legal[step, 0])
            if not (0 <= path[step] < system.n_actions and is_legal(&legal[step, 0], path[step])):
                raise ValueError(f"action {step} is not legal")
            index += 1
            states[index].previous = index - 1
            states[index].action = path[step]
            system.apply(&sentence, &states[index], NULL)
    finally:
        release(states)
    return all_slots, all_legal


cdef inline void add(float* total, const float* row, float weight, int n) noexcept nogil:
    cdef int i
    for i in range(n):
        total[i] += weight * row[i]


cdef inline void output_layer(
    float* out, const float* hidden, const float[:, ::1] weights, const float[::1] bias
) noexcept nogil:
    """ReLU, then a product. Most hidden units are off, and their rows are not read."""
    cdef int unit
    memcpy(out, &bias[0], bias.shape[0] * sizeof(float))
    for unit in range(weights.shape[0]):
        if hidden[unit] > 0:
            add(out, &weights[unit, 0], hidden[unit], bias.shape[0])


@cython.final
cdef class NeuralScorer(ActionScorer):
    """An action's score is its log-probability among the legal ones, in 1/SCALE nats.

    `kinds` has KIND_SLOTS tables, one after the other. An action that completes a phrase also gets
    `span_weight` times the log-odds that the span head gives that phrase.
    """

    cdef ShiftReduce system
    cdef const float[:, ::1] kinds, action_weights, label_weights
    cdef const float[::1] action_bias, label_bias
    cdef float span_weight
    cdef int width, span_width, n_kinds
    cdef float* hidden
    cdef float* logits
    cdef float* odds

    def __cinit__(
        self,
        ShiftReduce system not None,
        const float[:, ::1] kinds not None,
        const float[:, ::1] action_weights not None,
        const float[::1] action_bias not None,
        const float[:, ::1] label_weights not None,
        const float[::1] label_bias not None,
        float span_weight,
    ):
        self.width, self.span_width = action_weights.shape[0], label_weights.shape[0]
        self.n_kinds = count_kinds(len(system.labels))
        if not (
            kinds.shape[0] == KIND_SLOTS * self.n_kinds
            and 0 < self.width == kinds.shape[1]
            and action_weights.shape[1] == action_bias.shape[0] == system.n_actions
            and label_weights.shape[1] == label_bias.shape[0] == len(system.labels)
        ):
            raise ValueError("the network belongs to another transition system")
        self.system, self.kinds, self.span_weight = system, kinds, span_weight
        self.action_weights, self.action_bias = action_weights, action_bias
        self.label_weights, self.label_bias = label_weights, label_bias
        self.set_shape(
            system.n_actions, system.n_columns,
            (ROW_SLOTS * <size_t>self.width + 2 * self.span_width) * sizeof(float),
        )
        self.hidden = <float*>allocate(max(self.width, self.span_width) * sizeof(float))
        self.logits = <float*>allocate(self.n_actions * sizeof(float))
        self.odds = <float*>allocate(label_bias.shape[0] * sizeof(float))

    def __dealloc__(self):
        release(self.hidden)
        release(self.logits)
        release(self.odds)

    cdef void score(
        self, const Query* queries, int n, const uint32_t* legal, int32_t* scores
    ) noexcept nogil:
        cdef int i
        memset(scores, 0, <size_t>n * self.stride * sizeof(int32_t))
        for i in range(n):
            if not queries[i].sentence.states[queries[i].state].finished:
                self._fill_logits(queries[i].sentence, queries[i].state)
                self._normalise(legal + i * self.n_blocks, scores + <size_t>i * self.stride)

    cdef inline const float* _row(self, const Sentence* sentence, int32_t row) noexcept nogil:
        check(row, sentence.end - FIRST_TOKEN + 1)
        return <const float*>(sentence.vectors + row * self.row_bytes)

    cdef void _fill_logits(self, const Sentence* sentence, state_t index) noexcept nogil:
        cdef int32_t slots[ROW_SLOTS + KIND_SLOTS]
        cdef int slot, kind, width = self.width
        read_slots(sentence, index, slots)
        memset(self.hidden, 0, width * sizeof(float))
        for slot in range(ROW_SLOTS):
            if slots[slot] != ABSENT:
                add(self.hidden, self._row(sentence, slots[slot]) + slot * width, 1, width)
        for slot in range(KIND_SLOTS):
            kind = slot * self.n_kinds + slots[ROW_SLOTS + slot]
            add(self.hidden, &self.kinds[kind, 0], 1, width)
        output_layer(self.logits, self.hidden, self.action_weights, self.action_bias)
        if self.span_weight and slots[1] != ABSENT:
            self._add_span(sentence, slots[1], slots[0], node_of(sentence, index))
        if self.span_weight and slots[2] != ABSENT:
            self._add_span(sentence, slots[2], slots[0], NULL)

    cdef void _add_span(
        self, const Sentence* sentence, int32_t start, int32_t end, const Node* only
    ) noexcept nogil:
        """For the unary actions over the node `only`, or without one for the binary actions."""
        cdef int action, move, label, offset = ROW_SLOTS * self.width, width = self.span_width
        memcpy(self.hidden, self._row(sentence, start) + offset, width * sizeof(float))
        add(self.hidden, self._row(sentence, end) + offset + width, 1, width)
        output_layer(self.odds, self.hidden, self.label_weights, self.label_bias)
        if only != NULL and only.category & PHRASE:
            self.odds[only.label] = 0  # the head says that there is one, and not that there are two
        for action in range(self.n_actions):
            move, label = self.system.actions[action, 0], self.system.actions[action, 1]
            if not self.system.actions[action, 2] and (
                move == UNARY if only != NULL else move == REDUCE_LEFT or move == REDUCE_RIGHT
            ):
                self.logits[action] += self.span_weight * self.odds[label]

    cdef void _normalise(self, const uint32_t* legal, int32_t* scores) noexcept nogil:
        cdef int action
        cdef float value, most = -1e30, total = 0
        for action in range(self.n_actions):
            if is_legal(legal, action):
                most = max(most, self.logits[action])
        for action in range(self.n_actions):
            if is_legal(legal, action) and self.logits[action] > most - 16:
                total += expf(self.logits[action] - most)
        most += logf(total)
        for action in range(self.n_actions):
            value = self.logits[action] - most
            scores[action] = <int32_t>(SCALE * (min(value, 0) if value > LOWEST else LOWEST) - 0.5)
