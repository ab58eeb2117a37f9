"""Runs the templates of one part of a tree, such as a head with two of its dependents."""

cimport cython

from ...engine.machine cimport allocate, check, mix, place, prefetch, release
from ...engine.features.relations cimport MAX_WORDS, RelationSlot, find_slot, hash_words
from ...engine.linear.weights cimport NO_FEATURE, Slot

import numpy as np

cdef enum:
    FIELD_ITSELF = -2
    CONTEXT_TAG = -1
    FIRST_READ = 2  # after the registers that hold 0 and 1
    LOOKUP_SIZE = 6 + MAX_WORDS
    REMEMBERED = 1 << 13


@cython.final
cdef class PartScorer:
    """One thread's scorer. `program` must come from `compile_parts`.

    The edges of a forest have most of their parts in common, so the scores of parts are remembered
    by all that their templates read.
    """

    def __cinit__(self, program, relation_tables, WeightTable table not None):
        if table.n_actions != 1 or len(program.kinds) != N_KINDS:
            raise ValueError("the weights or the templates are not a reranker's")
        self.table, self.width, self.owners = table, len(program.columns), list(relation_tables)
        cdef const uint32_t[:, ::1] rows
        self.relations = <RelationTable*>allocate(len(self.owners) * sizeof(RelationTable))
        for index, relation in enumerate(self.owners):
            rows = relation
            if rows.shape[1] != 2 or relation[:, 1].all():
                raise ValueError("a relation table is malformed or full")
            self.relations[index] = RelationTable(<const RelationSlot*>&rows[0, 0], rows.shape[0])
        cdef const uint64_t[::1] multipliers
        cdef Kind* kind
        for index, part in enumerate(program.kinds):
            kind = &self.kinds[index]
            kind.n_reads, kind.n_comparisons = len(part.reads), len(part.comparisons)
            kind.n_lookups, kind.n_templates = len(part.lookups), len(part.templates)
            kind.reads = <const Read*>keep(self.owners, part.reads)
            kind.comparisons = keep(self.owners, part.comparisons)
            kind.lookups = keep(self.owners, part.lookups)
            kind.templates = keep(
                self.owners, [(t.guard, len(t.registers), *t.registers) for t in part.templates]
            )
            multipliers = np.array([m for t in part.templates for m in t.multipliers] + [0], "u8")
            self.owners.append(multipliers)
            kind.multipliers = &multipliers[0]
        most = max([len(p.reads) + len(p.comparisons) + len(p.lookups) for p in program.kinds])
        self.registers = <uint32_t*>allocate((FIRST_READ + most) * sizeof(uint32_t))
        self.registers[1] = 1
        most = max([len(p.templates) for p in program.kinds])
        self.keys = <feature_t*>allocate(most * sizeof(feature_t))
        self.memory = <Remembered*>allocate(REMEMBERED * sizeof(Remembered))

    def __dealloc__(self):
        release(self.relations)
        release(self.registers)
        release(self.keys)
        release(self.memory)

    cdef int start(self, Forest forest, const uint32_t[:, ::1] columns) except -1:
        """The forest and its words' columns must outlive their use."""
        if not 0 < forest.n_words == columns.shape[0] or columns.shape[1] != self.width:
            raise ValueError("the words were encoded for another forest or other templates")
        self.columns, self.tags, self.n_words = &columns[0, 0], forest.tags, forest.n_words
        return 0

    cdef uint64_t read(self, int kind, const Unit** roles) noexcept nogil:
        """Fill the first registers, and return a hash of them."""
        cdef const Read* read = self.kinds[kind].reads
        cdef uint32_t* registers = self.registers + FIRST_READ
        cdef uint32_t value, word
        cdef uint64_t code = 0, factor = mix(self.salt + self.revision, kind + 1) | 1
        cdef int i
        for i in range(self.kinds[kind].n_reads):
            check(read[i].field, N_FIELDS)
            value = roles[read[i].role].fields[read[i].field]
            if read[i].column != FIELD_ITSELF and value:
                word = value - 1 + read[i].step
                if word >= <uint32_t>self.n_words:
                    value = 0
                elif read[i].column == CONTEXT_TAG:
                    value = self.tags[word]
                else:
                    value = self.columns[<size_t>word * self.width + read[i].column]
            registers[i] = value
            code = (code + value) * 0x9E3779B97F4A7C15ULL
        return mix(code, factor)

    cdef int features(self, int number) noexcept nogil:
        """After `read`, fill `keys` with the part's features, and return how many they are."""
        cdef const Kind* kind = &self.kinds[number]
        cdef uint32_t* registers = self.registers
        cdef uint32_t* out = registers + FIRST_READ + kind.n_reads
        cdef uint32_t left, right
        cdef int i, j, n_keys = 0
        for i in range(kind.n_comparisons):
            left, right = registers[kind.comparisons[2 * i]], registers[kind.comparisons[2 * i + 1]]
            out[i] = (left != 0) * (right != 0) * (1 + (left == right))
        out += kind.n_comparisons
        for i in range(kind.n_lookups):
            out[i] = band(kind.lookups + i * LOOKUP_SIZE, registers, self.relations)
        cdef const int32_t* template = kind.templates
        cdef const uint64_t* multipliers = kind.multipliers
        cdef uint64_t total
        cdef feature_t key
        for _ in range(kind.n_templates):
            total = multipliers[0]
            for j in range(template[1]):
                total += registers[template[2 + j]] * multipliers[1 + j]
            key = total >> 32 | 1
            self.keys[n_keys] = key
            n_keys += (
                (registers[template[0]] != 0)
                & (key != NO_FEATURE)
                & (((key ^ self.salt) * 0xD6E8FEB86659FD93ULL) >> 32 >= self.dropped)
            )
            multipliers += 1 + template[1]
            template += 2 + template[1]
        return n_keys

    cdef int64_t score(self, int kind, const Unit** roles) noexcept nogil:
        if self.kinds[kind].n_templates == 0:
            return 0
        cdef uint64_t code = self.read(kind, roles)
        cdef Remembered* known = &self.memory[code % REMEMBERED]
        if known.code == code:
            return known.score
        cdef int i, n_keys = self.features(kind)
        cdef const Slot* slot
        for i in range(n_keys):
            prefetch(&self.table.buckets[place(self.keys[i], self.table.n_buckets)])
        known.code, known.score = code, 0
        for i in range(n_keys):
            slot = self.table.find(self.keys[i])
            if slot != NULL:
                known.score += slot.weights[0]
        return known.score

    cdef list describe(self, int kind, const Unit** roles):
        """The part's features, each as (kind, template's number in the kind, its atoms' values)."""
        self.read(kind, roles)
        self.features(kind)
        cdef const int32_t* template = self.kinds[kind].templates
        found = []
        for number in range(self.kinds[kind].n_templates):
            if self.registers[template[0]]:
                values = [self.registers[source] for source in template[2:2 + template[1]]]
                found.append((kind, number, values))
            template += 2 + template[1]
        return found


cdef const int32_t* keep(list owners, rows) except NULL:
    cdef const int32_t[::1] flat = np.array([n for row in rows for n in row] + [0], np.int32)
    owners.append(flat)
    return &flat[0]


cdef inline uint32_t band(
    const int32_t* lookup, const uint32_t* registers, const RelationTable* tables
) noexcept nogil:
    """The lists hold their words in sentence order, so the dependent's side picks the list."""
    cdef bint head_is_first = registers[lookup[0]] == RIGHT
    cdef const int32_t* where = lookup + (1 if head_is_first else 3)
    cdef int i, n_words = lookup[5]
    cdef uint32_t words[MAX_WORDS]
    for i in range(MAX_WORDS):
        words[i] = 0
    for i in range(n_words):
        words[i if head_is_first else n_words - 1 - i] = registers[lookup[6 + i]]
    cdef RelationTable table = tables[where[0]]
    return table.slots[find_slot(table, hash_words(words))].bands >> where[1] & 15
