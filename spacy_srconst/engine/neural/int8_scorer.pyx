"""Scores shift-reduce states from the table that an Int8OutputHead has filled."""

cimport cython
from libc.stdint cimport int16_t, int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from ..features.extractor cimport Extractor
from ..kernels cimport LANES
from ..linear.weights cimport BLOCK
from ..machine cimport allocate, check, fetch, lowest_bit, release
from ..search.action_scorer cimport ActionScorer
from ..search.shift_reduce cimport (
    PHRASE, REDUCE_LEFT, REDUCE_RIGHT, UNARY, Node, ShiftReduce, node_of
)
from ..search.system cimport FIRST_TOKEN, Query
from .output_head cimport CLASHING, Int8OutputHead, best_tag, is_lazy, log_total
from .slots cimport ABSENT, KIND_SLOTS, N_BANDS, ROW_SLOTS, SCALE, WORD_KIND, read_slots

import numpy as np

from .slots import count_kinds

cdef enum:
    STATES = 2 * LANES  # at once, so that they want several rows of each lazy slot
    REACH = 10 * SCALE  # an action that is less likely than this is not charged for its tags
    MOST_COST = 4 * SCALE  # of a tag. With more, an action beyond REACH could come first.


@cython.final
cdef class Int8Scorer(ActionScorer):
    """An action's score is its log-probability among the legal ones, in 1/SCALE nats.

    An action that gives a word its parent also chooses its tag. If the best tag clashes with that
    role, the word takes another, and the action pays the difference. So a sure tag moves the tree,
    and a sure tree moves the tag.

    The band of each relation that the extractor reads adds a row of the kinds to a state.
    """

    cdef Int8OutputHead head
    cdef Extractor extractor
    cdef int n_kinds
    cdef int most_terms
    cdef const int16_t** terms  # for each state, what is summed
    cdef int n_terms[STATES]
    cdef int16_t* wanted[ROW_SLOTS][STATES]  # the rows in which each slot is still to be made
    cdef int n_wanted[ROW_SLOTS]
    cdef uint8_t* inputs
    cdef int16_t* outputs
    cdef uint32_t* registers
    cdef uint64_t* codes
    cdef int32_t[:, ::1] roles  # that each action gives to s0 and to s1, or -1
    cdef uint32_t[:, :, ::1] clashes  # for s0 and s1 and each tag, a bit for each action

    def __cinit__(
        self, ShiftReduce system not None, Int8OutputHead head not None,
        Extractor extractor not None,
    ):
        self.head, self.extractor = head, extractor
        self.n_kinds = count_kinds(len(system.labels))
        cdef size_t n_bands = extractor.n_bands
        if (
            head.actions.n_outputs != system.n_actions
            or head.labels.n_outputs != len(system.labels)
            or <size_t>head.kinds.shape[0] != KIND_SLOTS * <size_t>self.n_kinds + N_BANDS * n_bands
        ):
            raise ValueError("the network belongs to another transition system")
        self.set_shape(
            system.n_actions, extractor.width if n_bands else system.n_columns,
            head.row_size * sizeof(int16_t),
        )
        self._find_clashes(system)
        self.most_queries = STATES
        self.most_terms = ROW_SLOTS + KIND_SLOTS + n_bands
        self.terms = <const int16_t**>allocate(STATES * self.most_terms * sizeof(void*))
        self.inputs = <uint8_t*>allocate(STATES * max(head.width, head.gaps.n_inputs))
        self.outputs = <int16_t*>allocate(
            STATES * max(head.width, head.actions.c.n_outputs) * sizeof(int16_t)
        )
        self.registers = <uint32_t*>allocate(LANES * extractor.n_registers * sizeof(uint32_t))
        self.codes = <uint64_t*>allocate(LANES * n_bands * sizeof(uint64_t))

    cdef int _find_clashes(self, ShiftReduce system) except -1:
        cdef int action, place, tag, move
        self.roles = np.full((2, self.n_actions), -1, np.int32)
        self.clashes = np.zeros((2, self.head.n_tags, self.n_blocks), np.uint32)
        for action in range(self.n_actions):
            move = system.actions[action, 0]
            for place in range(2 if move in (REDUCE_LEFT, REDUCE_RIGHT) else move == UNARY):
                self.roles[place, action] = (
                    2 * system.actions[action, 1] + (place == (move == REDUCE_LEFT))
                )
                for tag in range(self.head.n_tags):
                    if self.head.fits[self.roles[place, action], tag] == CLASHING:
                        self.clashes[place, tag, action // BLOCK] |= 1U << (action % BLOCK)
        return 0

    def __dealloc__(self):
        release(<void*>self.terms)
        release(self.inputs)
        release(self.outputs)
        release(self.registers)
        release(self.codes)

    cdef void score(
        self, const Query* queries, int n, const uint32_t* legal, int32_t* scores
    ) noexcept nogil:
        cdef int i, slot, action, best, n_open = 0
        cdef int width = self.head.width, n_logits = self.head.actions.c.n_outputs
        cdef int open_queries[STATES]
        cdef int32_t total
        cdef int32_t* row
        memset(self.n_wanted, 0, sizeof(self.n_wanted))
        for i in range(n):
            if self.extractor.n_bands and i % LANES == 0:
                self.extractor.read(queries + i, min(LANES, n - i), self.registers, self.codes)
            if not has_choice(legal + i * self.n_blocks, self.n_blocks):
                memset(scores + <size_t>i * self.stride, 0, self.stride * sizeof(int32_t))
            else:
                self.n_terms[n_open] = self._find_terms(
                    &queries[i], i % LANES, self.terms + n_open * self.most_terms
                )
                open_queries[n_open] = i
                n_open += 1
        for slot in range(ROW_SLOTS):
            if self.n_wanted[slot]:
                self.head.make_slot(
                    slot, self.wanted[slot], self.n_wanted[slot], self.inputs, self.outputs
                )
        for i in range(n_open):
            self.head.int8.activate(
                self.inputs + i * width, self.terms + i * self.most_terms, self.n_terms[i], width
            )
        self.head.int8.multiply(
            self.outputs, n_logits, self.inputs, width, n_open, &self.head.actions.c
        )
        for i in range(n_open):
            row = scores + <size_t>open_queries[i] * self.stride
            self.head.int8.widen(row, self.outputs + i * n_logits, n_logits)
            total = log_total(
                self.kernel, row, legal + open_queries[i] * self.n_blocks, self.n_blocks, &best
            )
            for action in range(n_logits):
                row[action] -= total
            self._charge_tags(
                &queries[open_queries[i]], legal + open_queries[i] * self.n_blocks, row
            )

    cdef void _charge_tags(
        self, const Query* query, const uint32_t* legal, int32_t* scores
    ) noexcept nogil:
        cdef const Node* node = node_of(query.sentence, query.state)
        cdef const int16_t* word
        cdef int place, block, action, tag
        cdef uint32_t bits
        for place in range(2):
            if node.category and not node.category & PHRASE:
                word = <int16_t*>(
                    query.sentence.vectors + (node.head - FIRST_TOKEN) * self.row_bytes
                )
                for block in range(self.n_blocks):
                    bits = legal[block] & self.clashes[place, best_tag(self.head, word), block]
                    if bits:
                        bits &= self.kernel.above(scores + block * BLOCK, -REACH)
                    while bits:
                        action = block * BLOCK + lowest_bit(bits)
                        bits &= bits - 1
                        tag = self.head.fitting_tag(word, self.roles[place, action])
                        scores[action] -= min(self.head.cost_of(word, tag), MOST_COST)
            node = node_of(query.sentence, node.below)

    cdef int _find_terms(self, const Query* query, int lane, const int16_t** terms) noexcept nogil:
        """And count them. Lazy slots that are not yet made become wanted."""
        cdef int32_t slots[ROW_SLOTS + KIND_SLOTS]
        cdef int slot, kind, n = 0
        cdef int16_t* row
        read_slots(query.sentence, query.state, slots)
        for slot in range(ROW_SLOTS):
            if slots[slot] != ABSENT:
                check(slots[slot], query.sentence.end - FIRST_TOKEN + 1)
                row = <int16_t*>(query.sentence.vectors + slots[slot] * self.row_bytes)
                if is_lazy(slot) and not row[self.head.made_place] & 1 << slot:
                    row[self.head.made_place] |= 1 << slot
                    self.wanted[slot][self.n_wanted[slot]] = row
                    self.n_wanted[slot] += 1
                terms[n] = row + self.head.parts[slot].place
                fetch(terms[n], 2 * self.head.width)  # it arrives while lazy slots are made
                n += 1
        if slots[ROW_SLOTS] == WORD_KIND and FIRST_TOKEN + slots[0] < query.sentence.end:
            self.head.fetch_word(<int16_t*>(query.sentence.vectors + slots[0] * self.row_bytes))
        for slot in range(KIND_SLOTS):
            terms[n] = &self.head.kinds[slot * self.n_kinds + slots[ROW_SLOTS + slot], 0]
            n += 1
        for slot in range(self.extractor.n_bands):
            kind = slot * N_BANDS + self.extractor.band(self.registers, slot)[lane]
            terms[n] = &self.head.kinds[KIND_SLOTS * self.n_kinds + kind, 0]
            n += 1
        return n


cdef inline bint has_choice(const uint32_t* legal, int n_blocks) noexcept nogil:
    """An action that is the only legal one is certain, whatever the network says."""
    cdef int block, count = 0
    for block in range(n_blocks):
        count += (legal[block] != 0) + (legal[block] & (legal[block] - 1) != 0)
    return count > 1
