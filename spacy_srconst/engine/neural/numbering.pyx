"""The one loop over a batch's words that the student needs the GIL for."""

from cpython.dict cimport PyDict_GetItemWithError
from cpython.object cimport PyObject
from libc.stdint cimport int64_t

import numpy as np


def number_words(dict numbers not None, sentences, shorten, Py_ssize_t longest):
    """Each word's number, and the words that got the next free ones. A word that is longer than
    `longest` is known by what `shorten` makes of it."""
    cdef Py_ssize_t at = 0, total = sum(map(len, sentences))
    cdef PyObject* known
    cdef list new = []
    found = np.empty(total, np.int64)
    cdef int64_t[::1] types = found
    for sentence in sentences:
        for word in sentence:
            if len(word) > longest:
                word = shorten(word)
            if at == total:
                raise ValueError("a sentence has more words than it says")
            known = PyDict_GetItemWithError(numbers, word)
            if known == NULL:
                types[at] = numbers[word] = len(numbers)
                new.append(word)
            else:
                types[at] = <object>known
            at += 1
    return found[:at], new
