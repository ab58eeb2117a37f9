"""From a beam's paths to trees with a network's details. In Python this would hold the GIL for a
third of the student's time."""

cimport cython
from libc.math cimport expf
from libc.stdint cimport int32_t, int64_t

from ..lists cimport blank_list, put
from ..machine cimport allocate, release
from ..search.shift_reduce cimport Phrase, ShiftReduce, Work
from .slots cimport SCALE

import numpy as np

from ...trees.parse import DetailedParse, Details

cdef enum:
    STEPS = 1000  # of a probability, so that all trees share a few float objects

cdef list PROBABILITIES = [step / <double>STEPS for step in range(STEPS + 1)]
cdef object new_tuple = tuple.__new__


@cython.final
cdef class Paths:
    """What `BeamSearch.decode` found for sentences with these edges. `rows` has the label, start
    row and end row of every phrase, in a table with one more row after each sentence.

    `words` has each path's words in turn: the word's number in the batch, its row, and its role.
    That is twice its parent's label, plus 1 if it is the head; or -1 directly under the root.
    """

    cdef const int64_t[:, ::1] paths
    cdef const int64_t[::1] edges
    cdef int64_t[::1] firsts  # each path's first phrase
    cdef int32_t[:, ::1] phrases
    cdef list labels
    cdef readonly object rows, words

    def __cinit__(
        self, ShiftReduce system not None, const int32_t[:, ::1] steps not None,
        const int64_t[:, ::1] paths not None, const int64_t[::1] edges not None,
    ):
        cdef Py_ssize_t i, j, n, longest = 0, total = 0, n_paths = paths.shape[0]
        if steps.shape[1] != 1 or paths.shape[1] != 5:
            raise ValueError("these are no paths")
        for i in range(n_paths):
            if not (
                0 <= paths[i, 0] < edges.shape[0] - 1
                and 0 <= paths[i, 1] < paths[i, 2] <= steps.shape[0]
            ):
                raise ValueError("a path lies outside its steps")
            longest = max(longest, paths[i, 2] - paths[i, 1])
            total += paths[i, 2] - paths[i, 1]
        self.paths, self.edges, self.labels = paths, edges, system.labels
        self.firsts = np.zeros(n_paths + 1, np.int64)
        self.phrases = np.empty((total, 4), np.int32)
        all_rows = np.empty((total, 3), np.int32)
        cdef int32_t[:, ::1] rows = all_rows
        cdef Work* work = <Work*>allocate(longest * sizeof(Work))
        cdef int64_t first, row
        try:
            with nogil:
                for i in range(n_paths):
                    first, row = self.firsts[i], edges[paths[i, 0]] + paths[i, 0]
                    n = system.build(
                        &steps[paths[i, 1], 0], paths[i, 2] - paths[i, 1], work,
                        <Phrase*>&self.phrases[first, 0]
                    )
                    self.firsts[i + 1] = first + n
                    for j in range(first, first + n):
                        rows[j, 0] = self.phrases[j, 0]
                        rows[j, 1], rows[j, 2] = row + self.phrases[j, 1], row + self.phrases[j, 2]
        finally:
            release(work)
        self.rows = all_rows[: self.firsts[n_paths]]
        self.words = self._find_roles(longest)

    cdef _find_roles(self, Py_ssize_t longest):
        sentences = np.asarray(self.paths)[:, 0]
        lengths = np.diff(self.edges)[sentences]
        if lengths.min(initial=0) < 0:
            raise ValueError("the edges are not in order")
        found = np.empty((lengths.sum(), 3), np.int32)
        cdef int32_t[:, ::1] words = found
        cdef int64_t[::1] stack = np.empty(longest, np.int64)
        cdef Py_ssize_t i, position, phrase, depth, sentence, word = 0
        for i in range(self.paths.shape[0]):
            sentence, phrase, depth = self.paths[i, 0], self.firsts[i], 0
            for position in range(self.edges[sentence + 1] - self.edges[sentence]):
                while depth and self.phrases[stack[depth - 1], 2] <= position:
                    depth -= 1
                while phrase < self.firsts[i + 1] and self.phrases[phrase, 1] == position:
                    stack[depth] = phrase
                    depth += 1
                    phrase += 1
                words[word, 0] = self.edges[sentence] + position
                words[word, 1] = words[word, 0] + sentence
                words[word, 2] = -1
                if depth:
                    words[word, 2] = 2 * self.phrases[stack[depth - 1], 0] + (
                        self.phrases[stack[depth - 1], 3] == position
                    )
                word += 1
        return found

    def parses(
        self, list tag_names not None, const int32_t[:, ::1] tags not None, function_names,
        const int32_t[:, ::1] functions not None, const float[::1] odds not None,
    ):
        """Each sentence's trees. `tags` has a row of the tags of `words`, and one of their
        log-probabilities. For each phrase, `functions` has two numbers or -1, which as a pair are a
        key of `function_names`, and `odds` has its log-odds."""
        cdef Py_ssize_t i, j, first, n, size, tag, start = 0
        if not (
            tag_names and tags.shape[0] == functions.shape[1] == 2
            and functions.shape[0] == odds.shape[0] == len(self.rows)
            and tags.shape[1] == len(self.words)
        ):
            raise ValueError("the details do not fit the paths")
        cdef list results = [[] for _ in range(self.edges.shape[0] - 1)]
        for i in range(self.paths.shape[0]):
            size = self.edges[self.paths[i, 0] + 1] - self.edges[self.paths[i, 0]]
            first, n = self.firsts[i], self.firsts[i + 1] - self.firsts[i]
            own_tags, tag_chances = blank_list(size), blank_list(size)
            for j in range(size):
                tag = tags[0, start + j]
                put(own_tags, j, tag_names[tag if 0 <= tag < len(tag_names) else 0])
                put(tag_chances, j, rounded(expf(tags[1, start + j] / <float>SCALE)))
            start += size
            labels, spans = blank_list(n), blank_list(3 * n)
            marks, chances = blank_list(n), blank_list(n)
            for j in range(n):
                put(labels, j, self.labels[self.phrases[first + j, 0]])
                put(spans, 3 * j, self.phrases[first + j, 1])
                put(spans, 3 * j + 1, self.phrases[first + j, 2])
                put(spans, 3 * j + 2, self.phrases[first + j, 3])
                if functions[first + j, 0] < 0:
                    put(marks, j, "")
                else:
                    put(marks, j, function_names[functions[first + j, 0], functions[first + j, 1]])
                put(chances, j, rounded(1 / (1 + expf(-odds[first + j]))))
            parse = new_tuple(
                DetailedParse, (own_tags, labels, spans, self.paths[i, 3] / <double>SCALE)
            )
            parse.details = new_tuple(Details, (marks, chances, tag_chances))
            (<list>results[self.paths[i, 0]]).append(parse)
        return results


cdef inline object rounded(float probability):
    return PROBABILITIES[<int>(min(probability, 1) * STEPS + 0.5) if probability > 0 else 0]
