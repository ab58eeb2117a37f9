cimport cython
from libc.stdint cimport int32_t, uint16_t, uint32_t, uint64_t

from .relations cimport RelationTable
from .system cimport Sentence, state_t
from .weights cimport feature_t

cdef enum:
    N_RECENT = 2048
    MAX_GROUP_SIZE = 64


# Two atoms of a template
cdef struct Term:
    uint64_t multipliers[2]
    uint16_t sources[2]  # registers
    # 0 if the template goes on. In its last term, a register that must not be 0 for it to fire.
    uint32_t guard


cdef struct Group:
    const Term* terms
    const Term* inputs  # each register of the group once
    int first_template, n_templates, n_inputs


# A thread's latest look-ups in the relation tables, which are far larger than the cache.
cdef struct Recent:
    uint64_t code
    uint32_t bands


@cython.final
cdef class Extractor:
    cdef readonly int width, n_registers, n_templates, n_groups
    cdef const int32_t[:, ::1] fields, cells, comparisons, lookups, bands
    cdef int first_lookup  # its register
    cdef Group* groups
    cdef Term* terms
    cdef RelationTable* tables
    cdef list table_owners

    cdef void read(
        self, const Sentence* sentence, state_t state, uint32_t* registers, const Recent* recent
    ) noexcept nogil
    cdef void relate(self, uint32_t* registers, Recent* recent) noexcept nogil
    cdef uint64_t signature(self, int group, const uint32_t* registers) noexcept nogil
    cdef void features(
        self, int group, const uint32_t* registers, const uint32_t* in_use, feature_t* keys
    ) noexcept nogil
