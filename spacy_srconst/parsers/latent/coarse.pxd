cimport cython

from .forest cimport Weights
from .lanes cimport STRIP


cdef struct Rule:
    int number
    int parent
    int left
    int right
    float weight


@cython.final
cdef class Groups:
    cdef object memory
    cdef const Rule* rules
    cdef const int[::1] starts

    cdef inline const Rule* first(self, Py_ssize_t key) noexcept nogil:
        return self.rules + self.starts[key]

    cdef inline int count(self, Py_ssize_t key) noexcept nogil:
        return self.starts[key + 1] - self.starts[key]


@cython.final
cdef class CoarseGrammar:
    cdef Weights weights
    cdef Groups by_parent, by_left_tag, by_right_tag, by_children, by_only_child, of_root
    cdef int n_symbols, n_phrases, left_width, right_width


cdef inline int in_strips(int width) noexcept nogil:
    return (width + STRIP - 1) & -STRIP
