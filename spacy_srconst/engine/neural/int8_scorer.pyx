"""Scores shift-reduce states from the table that an Int8Exit has filled."""

cimport cython
from libc.stdint cimport int16_t, int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from ..features.extractor cimport Extractor
from ..kernels cimport LANES
from ..machine cimport allocate, check, release
from ..search.action_scorer cimport ActionScorer
from ..search.shift_reduce cimport ShiftReduce
from ..search.system cimport FIRST_TOKEN, Query
from .exit cimport Int8Exit, log_total
from .slots cimport ABSENT, GAP_SLOTS, KIND_SLOTS, N_BANDS, ROW_SLOTS, read_slots

from .slots import count_kinds


@cython.final
cdef class Int8Scorer(ActionScorer):
    """An action's score is its log-probability among the legal ones, in 1/SCALE nats.

    The band of each relation that the extractor reads adds a row of the kinds to a state.
    """

    cdef Int8Exit exit
    cdef Extractor extractor
    cdef int n_kinds
    cdef int16_t* logits
    cdef uint8_t* hidden
    cdef int16_t* sums
    cdef const int16_t** rows
    cdef uint32_t* registers
    cdef uint64_t* codes

    def __cinit__(
        self, ShiftReduce system not None, Int8Exit exit not None, Extractor extractor not None
    ):
        self.exit, self.extractor = exit, extractor
        self.n_kinds = count_kinds(len(system.labels))
        cdef size_t n_bands = extractor.n_bands
        if (
            exit.actions.n_outputs != system.n_actions
            or exit.labels.n_outputs != len(system.labels)
            or <size_t>exit.kinds.shape[0] != KIND_SLOTS * <size_t>self.n_kinds + N_BANDS * n_bands
        ):
            raise ValueError("the network belongs to another transition system")
        self.set_shape(
            system.n_actions, extractor.width if n_bands else system.n_columns,
            exit.row_size * sizeof(int16_t),
        )
        self.logits = <int16_t*>allocate(LANES * exit.actions.c.n_outputs * sizeof(int16_t))
        self.hidden = <uint8_t*>allocate(LANES * exit.width)
        self.sums = <int16_t*>allocate(exit.width * sizeof(int16_t))
        self.rows = <const int16_t**>allocate((ROW_SLOTS + KIND_SLOTS + n_bands) * sizeof(void*))
        self.registers = <uint32_t*>allocate(LANES * extractor.n_registers * sizeof(uint32_t))
        self.codes = <uint64_t*>allocate(LANES * n_bands * sizeof(uint64_t))

    def __dealloc__(self):
        release(self.logits)
        release(self.hidden)
        release(self.sums)
        release(<void*>self.rows)
        release(self.registers)
        release(self.codes)

    cdef void score(
        self, const Query* queries, int n, const uint32_t* legal, int32_t* scores
    ) noexcept nogil:
        cdef int i, action, best, n_open = 0, n_logits = self.exit.actions.c.n_outputs
        cdef int open_lanes[LANES]
        cdef int32_t total
        cdef int32_t* row
        if self.extractor.n_bands:
            self.extractor.read(queries, n, self.registers, self.codes)
        for i in range(n):
            if queries[i].sentence.states[queries[i].state].finished:
                memset(scores + <size_t>i * self.stride, 0, self.stride * sizeof(int32_t))
            else:
                self._activate(&queries[i], i, self.hidden + n_open * self.exit.width)
                open_lanes[n_open] = i
                n_open += 1
        self.exit.int8.multiply(
            self.logits, n_logits, self.hidden, self.exit.width, n_open, &self.exit.actions.c
        )
        for i in range(n_open):
            row = scores + <size_t>open_lanes[i] * self.stride
            self.exit.int8.widen(row, self.logits + i * n_logits, n_logits)
            total = log_total(
                self.kernel, row, legal + open_lanes[i] * self.n_blocks, self.n_blocks, &best
            )
            for action in range(n_logits):
                row[action] -= total

    cdef void _activate(self, const Query* query, int lane, uint8_t* hidden) noexcept nogil:
        cdef int32_t slots[ROW_SLOTS + KIND_SLOTS]
        cdef int slot, kind, n = 0, width = self.exit.width
        cdef size_t at, size = self.exit.row_size
        cdef const int16_t* table = <const int16_t*>query.sentence.vectors
        read_slots(query.sentence, query.state, slots)
        for slot in range(ROW_SLOTS):
            if slots[slot] != ABSENT:
                check(slots[slot], query.sentence.end - FIRST_TOKEN + 1)
                at = slot * width + (2 * self.exit.span_width if slot >= GAP_SLOTS else 0)
                self.rows[n] = table + slots[slot] * size + at
                n += 1
        for slot in range(KIND_SLOTS):
            self.rows[n] = &self.exit.kinds[slot * self.n_kinds + slots[ROW_SLOTS + slot], 0]
            n += 1
        for slot in range(self.extractor.n_bands):
            kind = slot * N_BANDS + self.extractor.band(self.registers, slot)[lane]
            self.rows[n] = &self.exit.kinds[KIND_SLOTS * self.n_kinds + kind, 0]
            n += 1
        self.exit.int8.activate(hidden, self.sums, self.rows, n, width)
