"""Lists of numbers and strings, made without Python's help."""

from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF


cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void* container)


cdef inline list blank_list(Py_ssize_t size):
    """`put` must fill every place before Python sees it. Numbers and strings are in no cycle, so
    the garbage collector is spared the walk over them."""
    cdef list items = PyList_New(size)
    PyObject_GC_UnTrack(<void*>items)
    return items


cdef inline void put(list items, Py_ssize_t place, object item) noexcept:
    Py_INCREF(item)
    PyList_SET_ITEM(items, place, item)
