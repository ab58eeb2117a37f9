"""Runs a compiled template program on a state (see templates.py)."""

cimport cython

from .machine cimport allocate, check, place, prefetch, release
from .relations cimport MAX_WORDS, RelationSlot, find_slot, hash_words
from .system cimport N_FIELDS, REACH

import numpy as np

from .templates import multiplier


@cython.final
cdef class Extractor:
    """`program` must come from `compile_templates`. It is read-only, so threads can share it."""

    def __cinit__(self, program, int n_system_columns, tables):
        self.width = n_system_columns + len(program.columns)
        self.n_registers = program.n_registers
        self.fields = as_rows(program.fields, 3)
        self.cells = as_rows(
            [(out, token, step * self.width + column) for out, token, step, column in program.cells],
            3,
        )
        self.comparisons = as_rows(program.comparisons, 3)
        self.lookups = as_rows(program.lookups, 2 + MAX_WORDS)
        self.bands = as_rows(program.bands, 3)

        cdef const uint32_t[:, ::1] rows
        self.table_owners = list(tables)
        self.tables = <RelationTable*>allocate(len(tables) * sizeof(RelationTable))
        for index, table in enumerate(tables):
            rows = table
            if rows.shape[1] != 2 or table[:, 1].all():
                raise ValueError("a relation table is malformed or full")
            self.tables[index] = RelationTable(<const RelationSlot*>&rows[0, 0], rows.shape[0])
        if any(not 0 <= lookup[1] < len(tables) for lookup in program.lookups):
            raise ValueError("a relation has no table")

        n_terms = sum(len(template) for group in program.groups for template in group)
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
                for source, factor in template:
                    term[0] = Term(factor, source, len(template))
                    term += 1
            group.inputs = term
            for source in sorted({source for template in templates for source, _ in template}):
                term[0] = Term(multiplier(f"{index}#{source}"), source, 1)
                term += 1
                group.n_inputs += 1

    def __dealloc__(self):
        release(self.groups)
        release(self.terms)
        release(self.tables)

    cdef void read(
        self, const Sentence* sentence, state_t state, uint32_t* registers, const Recent* recent
    ) noexcept nogil:
        """Fill all registers but the relations', whose slots are only prefetched for `relate`."""
        cdef Py_ssize_t i, cell, width = self.width
        cdef const int32_t* op = &self.fields[0, 0]
        cdef uint32_t left, right
        cdef uint64_t code
        cdef RelationTable table
        registers[0] = 0
        registers[1] = 1
        registers[2] = state
        for i in range(self.fields.shape[0] - 1):
            check(registers[op[1]], state + 1)
            check(op[2], N_FIELDS)
            registers[op[0]] = sentence.states[registers[op[1]]].fields[op[2]]
            op += 3
        op = &self.cells[0, 0]
        for i in range(self.cells.shape[0] - 1):
            cell = registers[op[1]] * width + op[2]
            check(cell + REACH * width, (sentence.end + 2 * REACH + 1) * width)
            registers[op[0]] = sentence.columns[cell]
            op += 3
        for i in range(self.comparisons.shape[0] - 1):
            left, right = registers[self.comparisons[i, 1]], registers[self.comparisons[i, 2]]
            registers[self.comparisons[i, 0]] = (left != 0) * (right != 0) * (1 + (left == right))
        for i in range(self.lookups.shape[0] - 1):
            code = lookup_code(&self.lookups[i, 0], registers)
            if recent[code % N_RECENT].code != code + self.lookups[i, 1]:
                table = self.tables[self.lookups[i, 1]]
                prefetch(&table.slots[place(code >> 32, table.size)])

    cdef void relate(self, uint32_t* registers, Recent* recent) noexcept nogil:
        cdef Py_ssize_t i
        cdef uint64_t code
        cdef Recent* known
        cdef RelationTable table
        for i in range(self.lookups.shape[0] - 1):
            code = lookup_code(&self.lookups[i, 0], registers)
            known = &recent[code % N_RECENT]
            if known.code != code + self.lookups[i, 1]:
                table = self.tables[self.lookups[i, 1]]
                known.code = code + self.lookups[i, 1]
                known.bands = table.slots[find_slot(table, code)].bands
            registers[self.lookups[i, 0]] = known.bands
        for i in range(self.bands.shape[0] - 1):
            registers[self.bands[i, 0]] = (registers[self.bands[i, 1]] >> self.bands[i, 2]) & 15

    cdef uint64_t signature(self, int group, const uint32_t* registers) noexcept nogil:
        """A hash of all that the group's templates read."""
        cdef const Term* inputs = self.groups[group].inputs
        cdef uint64_t total = inputs[0].multiplier * 0x9E3779B97F4A7C15ULL
        cdef int i
        for i in range(self.groups[group].n_inputs):
            total += registers[inputs[i].source] * inputs[i].multiplier
        return total

    cdef int features(
        self, int group, const uint32_t* registers, const uint32_t* in_use, feature_t* keys
    ) noexcept nogil:
        """Write the group's features, and count them. `in_use` is ~0 or 0 for each template."""
        cdef const Term* term = self.groups[group].terms
        cdef int i, j, count, n_keys = 0
        cdef uint64_t total
        cdef feature_t key
        in_use += self.groups[group].first_template
        for i in range(self.groups[group].n_templates):
            count = term.count
            total = registers[term[0].source] * term[0].multiplier
            if count > 1:
                total += registers[term[1].source] * term[1].multiplier
                if count > 2:
                    total += registers[term[2].source] * term[2].multiplier
                    for j in range(3, count):
                        total += registers[term[j].source] * term[j].multiplier
            term += count
            key = (total >> 32) & in_use[i]
            keys[n_keys] = key
            n_keys += key != 0
        return n_keys


cdef inline uint64_t lookup_code(const int32_t* op, const uint32_t* registers) noexcept nogil:
    cdef uint32_t words[MAX_WORDS]
    cdef int i
    for i in range(MAX_WORDS):
        words[i] = registers[op[2 + i]]
    return hash_words(words)


cdef as_rows(operations, int width):
    """Operations padded with register 0, and one spare row so that the array is never empty."""
    rows = np.zeros((len(operations) + 1, width), np.int32)
    for index, operation in enumerate(operations):
        rows[index, : len(operation)] = operation
    return rows
