cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from ..kernels cimport Term
from .relations cimport RelationTable
from ..search.system cimport Query


@cython.final
cdef class Extractor:
    cdef readonly int width, n_registers, n_templates, n_bands
    cdef const int32_t[:, ::1] fields, cells, comparisons, lookups, bands
    cdef Term* terms
    cdef RelationTable* tables
    cdef list table_owners

    cdef void read(
        self, const Query* queries, int n, uint32_t* registers, uint64_t* codes
    ) noexcept nogil
    cdef const uint32_t* band(self, const uint32_t* registers, int number) noexcept nogil
    cdef void _relate(
        self, int n, const uint32_t* registers, uint32_t* out, uint64_t* codes
    ) noexcept nogil
