"""The gaps between words as a network reads them, and the sentences that its answers make."""

cimport cython
from libc.stdint cimport uint8_t

from .lines import BLANK_LINE, LINE_END

cpdef enum:  # the bits of a gap. A word's mark has those before it, and above them those after it.
    NO_SPACE = 1
    NEW_LINE = 4  # any other white space counts as one space, since writers put it anywhere
    BY_RULE = 8  # the rules of boundaries.pyx would start a sentence here
    GAP_BITS = 4

# A network learns from far more misleading stops and line ends than real text has. So it overrules
# the rules only where it is this sure, in log-odds.
cdef float RULE_PRIOR = 1.5


@cython.final
@cython.boundscheck(True)
cdef class Gaps:
    """Gathers texts. `runs` has their words, from one certain boundary to the next: one that is
    given, or a blank line. `marks` has a byte for each of those words."""

    cdef readonly list runs
    cdef readonly bytearray marks
    cdef list positions  # of each word in its text, or -1 if it is not open to start a sentence
    cdef list texts  # each one's certain starts, and the number of words so far

    def __cinit__(self):
        self.runs, self.marks, self.positions, self.texts = [], bytearray(), [], []

    def add(self, words, offsets, given, rule_starts):
        """The arguments of `find_starts`, and its answer."""
        cdef list tokens = words if type(words) is list else list(words)
        cdef list run = None, certain = [0]
        cdef set by_rule = set(rule_starts)
        cdef Py_ssize_t position, offset, end = 0
        cdef bint is_certain = True
        cdef int value
        cdef uint8_t gap
        cdef str word, space = ""
        for position in range(len(tokens)):
            word, value, offset = <str?>tokens[position], given[position], offsets[position]
            if value == 1 and position:
                certain.append(position)
                is_certain = True
            if not word or word[0].isspace() and word.isspace():
                space += word
                continue
            gap = BY_RULE if position in by_rule else 0
            if space:
                gap |= NEW_LINE if LINE_END.search(space) else 0
                if not is_certain and BLANK_LINE.search(space):
                    is_certain = True
                    if gap & BY_RULE:
                        certain.append(position)
                space = ""
            elif offset == end:
                gap |= NO_SPACE
            if is_certain:
                run, gap = [], 0
                self.runs.append(run)
            else:
                self.marks[len(self.marks) - 1] |= gap << GAP_BITS
            run.append(word)
            self.marks.append(gap)
            self.positions.append(-1 if is_certain or value else position)
            end, is_certain = offset + len(word), False
        self.texts.append((certain, len(self.marks)))

    def open_positions(self):
        """Each word's place among its text's tokens, or -1 where there is nothing to decide."""
        return list(self.positions)

    def starts(self, const float[::1] odds not None):
        """Each text's first tokens, from the log-odds that each word starts a sentence."""
        cdef Py_ssize_t word, end, first = 0
        cdef float prior
        cdef list starts, found = []
        for certain, end in self.texts:
            starts = list(certain)
            for word in range(first, end):
                prior = RULE_PRIOR if <uint8_t>self.marks[word] & BY_RULE else 0
                if odds[word] + prior > 0 and <Py_ssize_t>self.positions[word] >= 0:
                    starts.append(self.positions[word])
            starts.sort()
            found.append(starts)
            first = end
        return found
