"""Runs a compiled template program on a state (see templates.py)."""

cimport cython

from .machine cimport allocate, check, place, prefetch, release
from .relations cimport MAX_WORDS, RelationSlot, find_slot, hash_words
from .system cimport N_FIELDS, REACH, State

import numpy as np

from .templates import multiplier


@cython.final
cdef class Extractor:
    """`program` must come from `compile_templates`. It is read-only, so threads can share it."""

    def __cinit__(self, program, int n_system_columns, tables):
        self.width = n_system_columns + len(program.columns)
        self.first_lookup = 3 + len(program.fields) + len(program.cells) + len(program.comparisons)
        self.n_registers = self.first_lookup + len(program.lookups) + len(program.bands)
        if self.n_registers > 0xFFFF or max(map(len, program.groups)) > MAX_GROUP_SIZE:
            raise ValueError("the templates read too many values")
        self.fields = as_rows(program.fields, 2)
        self.cells = as_rows(
            [(token, step * self.width + column) for token, step, column in program.cells], 2
        )
        self.comparisons = as_rows(program.comparisons, 2)
        self.lookups = as_rows(program.lookups, 1 + MAX_WORDS)
        self.bands = as_rows(program.bands, 2)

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

        n_terms = sum(len(template.terms) for group in program.groups for template in group)
        self.n_groups = len(program.groups)
        self.groups = <Group*>allocate(self.n_groups * sizeof(Group))
        self.terms = <Term*>allocate(2 * n_terms * sizeof(Term))
        cdef Term* term = self.terms
        cdef Group* group
        for index, templates in enumerate(program.groups):
            group = &self.groups[index]
            group.terms = term
            group.first_template = self.n_templates
            group.n_templates = len(templates)
            self.n_templates += len(templates)
            for template in templates:
                term = write_terms(term, template.terms, template.guard)
            group.inputs = term
            sources = sorted({source for template in templates for source, _ in template.terms})
            term = write_terms(term, [(s, multiplier(f"{index}#{s}")) for s in sources], 1)
            group.n_inputs = term - group.inputs

    def __dealloc__(self):
        release(self.groups)
        release(self.terms)
        release(self.tables)

    cdef void read(
        self, const Sentence* sentence, state_t state, uint32_t* registers, const Recent* recent
    ) noexcept nogil:
        """Fill all registers but the relations', whose slots are only prefetched for `relate`."""
        cdef Py_ssize_t i, cell, width = self.width
        cdef const State* states = sentence.states
        cdef const uint32_t* columns = sentence.columns
        cdef const int32_t* op = &self.fields[0, 0]
        cdef uint32_t* out = registers + 3
        cdef uint32_t left, right
        cdef uint64_t code
        cdef RelationTable table
        registers[0] = 0
        registers[1] = 1
        registers[2] = state
        for i in range(self.fields.shape[0] - 1):
            check(registers[op[2 * i]], state + 1)
            check(op[2 * i + 1], N_FIELDS)
            out[i] = states[registers[op[2 * i]]].fields[op[2 * i + 1]]
        out += self.fields.shape[0] - 1
        op = &self.cells[0, 0]
        for i in range(self.cells.shape[0] - 1):
            cell = registers[op[2 * i]] * width + op[2 * i + 1]
            check(cell + REACH * width, (sentence.end + 2 * REACH + 1) * width)
            out[i] = columns[cell]
        out += self.cells.shape[0] - 1
        op = &self.comparisons[0, 0]
        for i in range(self.comparisons.shape[0] - 1):
            left, right = registers[op[2 * i]], registers[op[2 * i + 1]]
            out[i] = (left != 0) * (right != 0) * (1 + (left == right))
        for i in range(self.lookups.shape[0] - 1):
            code = lookup_code(&self.lookups[i, 0], registers)
            if recent[code % N_RECENT].code != code + self.lookups[i, 0]:
                table = self.tables[self.lookups[i, 0]]
                prefetch(&table.slots[place(code >> 32, table.size)])

    cdef void relate(self, uint32_t* registers, Recent* recent) noexcept nogil:
        cdef Py_ssize_t i
        cdef uint32_t* out = registers + self.first_lookup
        cdef uint64_t code
        cdef Recent* known
        cdef RelationTable table
        for i in range(self.lookups.shape[0] - 1):
            code = lookup_code(&self.lookups[i, 0], registers)
            known = &recent[code % N_RECENT]
            if known.code != code + self.lookups[i, 0]:
                table = self.tables[self.lookups[i, 0]]
                known.code = code + self.lookups[i, 0]
                known.bands = table.slots[find_slot(table, code)].bands
            out[i] = known.bands
        out += self.lookups.shape[0] - 1
        for i in range(self.bands.shape[0] - 1):
            out[i] = (registers[self.bands[i, 0]] >> self.bands[i, 1]) & 15

    cdef uint64_t signature(self, int group, const uint32_t* registers) noexcept nogil:
        """A hash of all that the group's templates read."""
        cdef const Term* term = self.groups[group].inputs
        cdef uint64_t total = term.multipliers[0] * 0x9E3779B97F4A7C15ULL
        cdef int i
        for i in range(self.groups[group].n_inputs):
            total += value_of(&term[i], registers)
        return total

    cdef void features(
        self, int group, const uint32_t* registers, const uint32_t* in_use, feature_t* keys
    ) noexcept nogil:
        """Write one key for each of the group's templates. `in_use` is ~0 or 0 for each."""
        cdef const Term* term = self.groups[group].terms
        cdef int i
        cdef uint64_t total
        in_use += self.groups[group].first_template
        for i in range(self.groups[group].n_templates):
            total = 0
            while True:
                total += value_of(term, registers)
                if term.guard:
                    break
                term += 1
            keys[i] = (total >> 32) & in_use[i] & -<uint32_t>(registers[term.guard] != 0) | 1
            term += 1


cdef Term* write_terms(Term* term, list addends, int guard) except NULL:
    """Write (register, multiplier) pairs to zeroed terms, and return the next free one."""
    cdef int i, count = len(addends)
    for i in range(count):
        term[i // 2].sources[i % 2], term[i // 2].multipliers[i % 2] = addends[i]
    term[(count - 1) // 2].guard = guard
    return term + (count + 1) // 2


cdef inline uint64_t value_of(const Term* term, const uint32_t* registers) noexcept nogil:
    return (
        registers[term.sources[0]] * term.multipliers[0]
        + registers[term.sources[1]] * term.multipliers[1]
    )


cdef inline uint64_t lookup_code(const int32_t* op, const uint32_t* registers) noexcept nogil:
    cdef uint32_t words[MAX_WORDS]
    cdef int i
    for i in range(MAX_WORDS):
        words[i] = registers[op[1 + i]]
    return hash_words(words)


cdef as_rows(operations, int width):
    """Operations padded with register 0, and one spare row so that the array is never empty."""
    rows = np.zeros((len(operations) + 1, width), np.int32)
    for index, operation in enumerate(operations):
        rows[index, : len(operation)] = operation
    return rows
