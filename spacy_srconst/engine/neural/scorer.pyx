"""Scores a shift-reduce state from vectors that a network has made for the whole sentence.

A row of those holds the slots that slots.pyx describes, and then what its gap adds to a span that
starts there, and to one that ends there.
"""

cimport cython
from libc.math cimport INFINITY, expf, logf
from libc.stdint cimport int32_t, uint32_t
from libc.string cimport memcpy, memset

from ..search.action_scorer cimport ActionScorer
from ..machine cimport allocate, check, release
from ..search.shift_reduce cimport (
    PHRASE, REDUCE_LEFT, REDUCE_RIGHT, UNARY, Node, ShiftReduce, node_of
)
from ..search.system cimport FIRST_TOKEN, Query, Sentence, state_t
from .slots cimport ABSENT, KIND_SLOTS, ROW_SLOTS, SCALE, is_legal, read_slots

from .slots import count_kinds

cdef enum:
    LOWEST = -1000  # nats; also what becomes of a score that is not a number


cdef extern from "scorer.h" nogil:
    void add "sr_add_times"(float* total, const float* row, float weight, int n)
    void add_active_rows "sr_add_active_rows"(float*, const float*, const float*, int, int)


cdef inline void output_layer(
    float* out, const float* hidden, const float[:, ::1] weights, const float[::1] bias
) noexcept nogil:
    """ReLU, then a product. Most hidden units are off, and their rows are not read."""
    memcpy(out, &bias[0], bias.shape[0] * sizeof(float))
    if weights.shape[0]:
        add_active_rows(out, &weights[0, 0], hidden, weights.shape[0], bias.shape[0])


@cython.final
cdef class NeuralScorer(ActionScorer):
    """An action's score is its log-probability among the legal ones, in 1/SCALE nats.

    `kinds` has KIND_SLOTS tables, one after the other. An action that completes a phrase also gets
    `span_weight` times the log-odds that the span head gives that phrase. No hidden unit of a
    state rises above `ceiling`.
    """

    cdef ShiftReduce system
    cdef const float[:, ::1] kinds, action_weights, label_weights
    cdef const float[::1] action_bias, label_bias
    cdef float span_weight, ceiling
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
        float ceiling=INFINITY,
    ):
        self.ceiling = ceiling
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
        cdef int slot, kind, unit, width = self.width
        read_slots(sentence, index, slots)
        memset(self.hidden, 0, width * sizeof(float))
        for slot in range(ROW_SLOTS):
            if slots[slot] != ABSENT:
                add(self.hidden, self._row(sentence, slots[slot]) + slot * width, 1, width)
        for slot in range(KIND_SLOTS):
            kind = slot * self.n_kinds + slots[ROW_SLOTS + slot]
            add(self.hidden, &self.kinds[kind, 0], 1, width)
        for unit in range(width):
            self.hidden[unit] = min(self.hidden[unit], self.ceiling)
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
