"""Runs a compiled template program on up to LANES states at once (see templates.py)."""

cimport cython

from ..kernels cimport LANES
from ..machine cimport allocate, check, place, prefetch, release
from .relations cimport MAX_WORDS, RelationSlot, find_slot, hash_words
from ..search.system cimport N_FIELDS, REACH, Query, State

import numpy as np


@cython.final
cdef class Extractor:
    """`program` must come from `compile_templates`. It is read-only, so threads can share it.

    A register is LANES numbers, one for each state, and operations name it by its offset.
    """

    def __cinit__(self, program, int n_system_columns, tables):
        self.width = n_system_columns + len(program.columns)
        self.n_bands = len(program.bands)
        self.n_registers = program.n_registers
        self.n_templates = len(program.templates)
        self.fields = as_rows([(node * LANES, field) for node, field in program.fields], 2)
        self.cells = as_rows(
            [(token * LANES, step * self.width + at) for token, step, at in program.cells], 2
        )
        self.comparisons = as_rows([(a * LANES, b * LANES) for a, b in program.comparisons], 2)
        self.lookups = as_rows(
            [(row[0], *[word * LANES for word in row[1:]]) for row in program.lookups],
            1 + MAX_WORDS,
        )
        self.bands = as_rows([(lookup * LANES, shift) for lookup, shift in program.bands], 2)

        cdef const uint32_t[:, ::1] rows
        self.table_owners = list(tables)
        self.tables = <RelationTable*>allocate(len(tables) * sizeof(RelationTable))
        for index, table in enumerate(tables):
            rows = table
            if rows.shape[1] != 2 or table[:, 1].all():
                raise ValueError("a relation table is malformed or full")
            self.tables[index] = RelationTable(<const RelationSlot*>&rows[0, 0], rows.shape[0])
        if any(not 0 <= lookup[0] < len(tables) for lookup in program.lookups):
            raise ValueError("a relation has no table")

        n_terms = sum([len(template.terms) for template in program.templates])
        self.terms = <Term*>allocate(n_terms * sizeof(Term))
        cdef Term* term = self.terms
        for template in program.templates:
            for source, multiplier in template.terms:
                term[0] = Term(multiplier & 0xFFFFFFFF, multiplier >> 32, source * LANES, 0)
                term += 1
            (term - 1).guard = template.guard * LANES

    def __dealloc__(self):
        release(self.terms)
        release(self.tables)

    cdef void read(
        self, const Query* queries, int n, uint32_t* registers, uint64_t* codes
    ) noexcept nogil:
        """Fill the registers. `codes` is room for LANES numbers for each look-up."""
        cdef Py_ssize_t i, lane, cell, width = self.width
        cdef Py_ssize_t n_fields = self.fields.shape[0] - 1, n_cells = self.cells.shape[0] - 1
        cdef const State* states[LANES]
        cdef const uint32_t* columns[LANES]
        cdef const uint32_t* source
        cdef const uint32_t* other
        cdef uint32_t* out = registers + 3 * LANES
        cdef uint32_t compared[LANES]
        cdef Py_ssize_t field
        for lane in range(n):
            states[lane] = queries[lane].sentence.states
            columns[lane] = queries[lane].sentence.columns
            registers[LANES + lane] = 1
            registers[2 * LANES + lane] = queries[lane].state
        for i in range(n_fields):
            source, field = registers + self.fields[i, 0], self.fields[i, 1]
            check(field, N_FIELDS)
            for lane in range(n):
                check(source[lane], queries[lane].state + 1)
                out[lane] = states[lane][source[lane]].fields[field]
            out += LANES
        for i in range(n_cells):
            source, field = registers + self.cells[i, 0], self.cells[i, 1]
            for lane in range(n):
                cell = source[lane] * width + field
                check(cell + REACH * width, (queries[lane].sentence.end + 2 * REACH + 1) * width)
                out[lane] = columns[lane][cell]
            out += LANES
        for i in range(self.comparisons.shape[0] - 1):
            source, other = registers + self.comparisons[i, 0], registers + self.comparisons[i, 1]
            for lane in range(LANES):
                compared[lane] = (1 + (source[lane] == other[lane])) & -<uint32_t>(
                    (source[lane] != 0) & (other[lane] != 0)
                )
            for lane in range(LANES):
                out[lane] = compared[lane]
            out += LANES
        self._relate(n, registers, out, codes)

    cdef const uint32_t* band(self, const uint32_t* registers, int number) noexcept nogil:
        """The register of one call of a relation."""
        check(number, self.n_bands)
        return registers + (self.n_registers - self.n_bands + number) * LANES

    cdef void _relate(
        self, int n, const uint32_t* registers, uint32_t* out, uint64_t* codes
    ) noexcept nogil:
        cdef Py_ssize_t i, lane, word, n_lookups = self.lookups.shape[0] - 1
        cdef uint32_t words[MAX_WORDS]
        cdef const int32_t* operands
        cdef const uint32_t* source
        cdef int shift
        cdef RelationTable table
        for i in range(n_lookups):
            table, operands = self.tables[self.lookups[i, 0]], &self.lookups[i, 1]
            for lane in range(n):
                for word in range(MAX_WORDS):
                    words[word] = registers[operands[word] + lane]
                codes[i * LANES + lane] = hash_words(words)
                prefetch(&table.slots[place(codes[i * LANES + lane] >> 32, table.size)])
        for i in range(n_lookups):
            table = self.tables[self.lookups[i, 0]]
            for lane in range(n):
                out[lane] = table.slots[find_slot(table, codes[i * LANES + lane])].bands
            out += LANES
        for i in range(self.bands.shape[0] - 1):
            source, shift = registers + self.bands[i, 0], self.bands[i, 1]
            for lane in range(LANES):
                out[lane] = (source[lane] >> shift) & 15
            out += LANES


cdef as_rows(operations, int width):
    """Operations padded with register 0, and one spare row so that the array is never empty."""
    rows = np.zeros((len(operations) + 1, width), np.int32)
    for index, operation in enumerate(operations):
        rows[index, : len(operation)] = operation
    return rows
