cimport cython
from libc.stdint cimport int32_t, int64_t

from .forest cimport Forest
from .parts cimport Unit


# One way to build a node: an edge, and a subtree for each of its children.
cdef struct Subtree:
    Unit unit
    int64_t score
    int64_t own_score  # that of the features which its top edge completes
    int32_t loss
    int32_t edge
    int32_t first_child  # in Subtrees.links
    int32_t outermost[2]  # its head's arcs to the left and to the right, or 0


# A dependent, as its head sees it. Arc 0 is no arc.
cdef struct Arc:
    Unit unit
    int32_t nearer  # the arc before it on the same side
    int32_t subtree


ctypedef int64_t (*Visitor)(void* context, int kind, const Unit** roles) except? -1 nogil


@cython.final
cdef class Subtrees:
    cdef Forest forest
    cdef Subtree* items
    cdef Arc* arcs
    cdef int32_t* links
    cdef size_t n_items, n_arcs, n_links, item_room, arc_room, link_room

    cdef int clear(self, Forest forest) except -1
    cdef int32_t* new_children(self, int count) except NULL nogil
    cdef int join(self, int edge) except -1 nogil
    cdef int64_t visit(self, int item, Visitor visitor, void* context) except? -1 nogil


cdef int reserve(void** memory, size_t* room, size_t needed, size_t size) except -1 nogil
