"""The student's output head in integers: all above its encoder, but for the scoring of states.

A row of its table is

    | four gap slots | span start | span end | two head slots | tags | inputs | made | best tag |

A lazy slot is worked out only when a state first reads it, which saves a third of those slots'
work. So the row keeps the `inputs` of its gap and its word, and `made` has a bit for each slot.
"""

cimport cython
from libc.math cimport exp, log1p, lround
from libc.stdint cimport INT32_MIN, int64_t, uint8_t
from libc.string cimport memcpy

from ..linear.weights cimport BLOCK
from ..machine cimport allocate, fetch, lowest_bit, release
from ..search.action_scorer cimport chosen_kernel as chosen_search_kernel
from .matrix cimport PANEL, chosen_kernel, columns_of
from .slots cimport GAP_SLOTS, HEAD_SLOTS, SCALE

import numpy as np

from .alignment import copy_aligned

cdef enum:
    ROWS = 48  # that are multiplied at once
    LINE = 32  # numbers in a cache line
    COARSENESS = 8  # units of score to one entry of LOG_SUMS
    REACH = COARSENESS * SCALE  # what trails the best by more adds nothing to a total

cdef int16_t LOG_SUMS[SCALE]
for _gap in range(SCALE):
    LOG_SUMS[_gap] = lround(SCALE * log1p(exp(-(_gap + 0.5) * COARSENESS / SCALE)))


cdef int32_t log_total(
    const Kernel* kernel, const int32_t* scores, const uint32_t* legal, int n_blocks, int* best
) noexcept nogil:
    """The logarithm of the legal scores' summed exponentials, and the first of the highest."""
    cdef int32_t most = kernel.best(scores, legal, n_blocks), total = INT32_MIN, gap
    cdef int block, choice
    cdef uint32_t bits
    best[0] = 0
    if most == INT32_MIN:
        return 0
    for block in range(n_blocks):
        bits = legal[block] & kernel.above(scores + block * BLOCK, most - REACH)
        while bits:
            choice = block * BLOCK + lowest_bit(bits)
            bits &= bits - 1
            if total == INT32_MIN:
                total, best[0] = scores[choice], choice
                continue
            if scores[choice] > scores[best[0]]:
                best[0] = choice
            gap = max(total - scores[choice], scores[choice] - total)
            total = max(total, scores[choice]) + (LOG_SUMS[gap // COARSENESS] if gap < REACH else 0)
    return total


@cython.final
cdef class Int8OutputHead:
    """`words` gives the head slots and then the tags. `phrase_rows` has what each label adds to a
    phrase for its function tags, and last the bias for its label. Logits are in 2/SCALE nats.

    `fits` has a Fit for each role and tag. A word's role is twice its parent's label, plus 1 if it
    is that phrase's head.
    """

    def __cinit__(
        self, Int8Matrix gaps not None, Int8Matrix words not None, Int8Matrix actions not None,
        Int8Matrix labels not None, Int8Matrix functions not None,
        const int16_t[:, ::1] kinds not None, const int16_t[:, ::1] phrase_rows not None,
        const uint8_t[:, ::1] fits not None,
    ):
        self.fits = fits
        self.gaps, self.words, self.actions = gaps, words, actions
        self.labels, self.functions = labels, functions
        self.kinds, self.phrase_rows = copy_aligned(kinds, np.int16), phrase_rows
        self.width, self.span_width = actions.n_inputs, labels.n_inputs
        self.n_tags = words.n_outputs - HEAD_SLOTS * self.width
        self.int8, self.kernel = chosen_kernel(), chosen_search_kernel()
        if not (
            gaps.n_inputs == words.n_inputs
            and gaps.n_outputs == GAP_SLOTS * self.width + 2 * self.span_width
            and self.n_tags > 0
            and kinds.shape[1] == self.width
            and functions.n_inputs == phrase_rows.shape[1] == self.span_width
            and phrase_rows.shape[0] == labels.n_outputs + 1
            and fits.shape[0] == 2 * labels.n_outputs and fits.shape[1] == self.n_tags
        ):
            raise ValueError("the upper layers do not fit each other")
        cdef int slot, width = self.width, n_gaps = gaps.n_outputs, half = gaps.n_inputs // 2
        for slot in range(GAP_SLOTS):
            self.parts[slot] = part_of(&gaps.c, slot * width, width, 0, 0)
        for slot in range(HEAD_SLOTS):
            self.parts[GAP_SLOTS + slot] = part_of(&words.c, slot * width, width, n_gaps, half)
        self.parts[SPAN_EDGES] = part_of(&gaps.c, GAP_SLOTS * width, 2 * self.span_width, 0, 0)
        self.parts[TAGS] = part_of(&words.c, HEAD_SLOTS * width, self.n_tags, n_gaps, half)
        self.inputs_place = n_gaps + words.c.n_outputs
        self.made_place = self.inputs_place + 3 * half // 2
        self.tag_place = self.made_place + 1
        self.row_size = (self.tag_place // LINE + 1) * LINE

    def fill(
        self, const uint8_t[:, ::1] output not None, const int64_t[::1] edges not None,
        int16_t[:, ::1] table not None,
    ):
        """From what an Int8Encoder gives. Returns each word's tag, and its log-probability."""
        cdef Py_ssize_t i, row, block, first, sentence = 0
        cdef Py_ssize_t n_rows = table.shape[0], n_sentences = edges.shape[0] - 1
        if (
            output.shape[0] != n_rows + 1 or output.shape[1] != self.gaps.n_inputs
            or table.shape[1] != self.row_size or not 0 < n_sentences < n_rows
        ):
            raise ValueError("the table does not fit the sentences")
        found = np.zeros((2, n_rows - n_sentences), np.int32)
        cdef int32_t[:, ::1] tags = found
        cdef int n, best, n_blocks = (self.n_tags + BLOCK - 1) // BLOCK
        cdef size_t pitch = self.row_size, stride = output.shape[1]
        cdef const uint8_t* inputs = &output[0, stride // 2]
        cdef const Part* part
        cdef int32_t* logits = <int32_t*>allocate(n_blocks * (BLOCK + 1) * sizeof(int32_t))
        cdef uint32_t* all_tags = <uint32_t*>(logits + n_blocks * BLOCK)
        cdef int32_t total
        for i in range(self.n_tags):
            all_tags[i // BLOCK] |= 1U << (i % BLOCK)
        with nogil:
            for block in range((n_rows + ROWS - 1) // ROWS):
                first = block * ROWS
                n = min(ROWS, n_rows - first)
                for row in range(first, first + n):
                    fetch(&table[row, self.inputs_place], 2 * (pitch - self.inputs_place))
                for i in range(N_PARTS):
                    part = &self.parts[i]
                    if not is_lazy(i):
                        self.int8.multiply(
                            &table[first, part.place], pitch, inputs + first * stride + part.source,
                            stride, n, &part.matrix,
                        )
                part = &self.parts[TAGS]
                for row in range(first, first + n):
                    memcpy(&table[row, self.inputs_place], inputs + row * stride, 3 * stride // 2)
                    table[row, self.made_place] = 0
                    if sentence < n_sentences and row == edges[sentence + 1] + sentence:
                        sentence += 1
                    elif row - sentence < tags.shape[1]:
                        self.int8.widen(logits, &table[row, part.place], part.matrix.n_outputs)
                        total = log_total(self.kernel, logits, all_tags, n_blocks, &best)
                        tags[0, row - sentence] = best
                        table[row, self.tag_place] = <int16_t>best
                        tags[1, row - sentence] = logits[best] - total
        release(logits)
        return found

    cdef int fitting_tag(self, const int16_t* row, int role) noexcept nogil:
        """A word's best tag, or if that clashes with its role, the best of the usual ones."""
        cdef const int16_t* logits = row + self.parts[TAGS].place
        cdef int tag, found = -1, best = best_tag(self, row)
        if self.fits[role, best] != CLASHING:
            return best
        for tag in range(self.n_tags):
            if self.fits[role, tag] == USUAL and (found < 0 or logits[tag] > logits[found]):
                found = tag
        return best if found < 0 else found

    cdef int32_t cost_of(self, const int16_t* row, int tag) noexcept nogil:
        """How far a tag's score trails that of the word's best tag."""
        cdef const int16_t* logits = row + self.parts[TAGS].place
        return 2 * (logits[best_tag(self, row)] - logits[tag])

    def fit_tags(
        self, const int16_t[:, ::1] table not None, const int32_t[:, ::1] words not None,
        int32_t[:, ::1] tags not None,
    ):
        """For words that are (number, row, role or -1), changes what `fill` gave for each to the
        tag that the search has paid for."""
        cdef Py_ssize_t i
        cdef const int16_t* row
        if not (
            table.shape[1] == self.row_size and words.shape[1] == 3
            and tags.shape[0] == 2 and tags.shape[1] == words.shape[0]
        ):
            raise ValueError("the table or the tags do not fit the words")
        for i in range(words.shape[0]):
            if not (0 <= words[i, 1] < table.shape[0] and words[i, 2] < self.fits.shape[0]):
                raise ValueError("a word lies outside the table")
            if words[i, 2] >= 0:
                row = &table[words[i, 1], 0]
                tags[0, i] = self.fitting_tag(row, words[i, 2])
                tags[1, i] -= self.cost_of(row, tags[0, i])

    cdef void fetch_word(self, const int16_t* row) noexcept nogil:
        """Start to load what this word's lazy slots will be made from."""
        fetch(row + self.inputs_place, (self.row_size - self.inputs_place) * sizeof(int16_t))

    cdef void make_slot(
        self, int slot, int16_t** rows, int n, uint8_t* inputs, int16_t* outputs
    ) noexcept nogil:
        """Fill in a lazy slot of these rows. The last two are room for `n` rows."""
        cdef const Part* part = &self.parts[slot]
        cdef size_t i, size = part.matrix.n_inputs, width = self.width
        for i in range(<size_t>n):
            memcpy(inputs + i * size, <uint8_t*>(rows[i] + self.inputs_place) + part.source, size)
        self.int8.multiply(outputs, width, inputs, size, n, &part.matrix)
        for i in range(<size_t>n):
            memcpy(rows[i] + part.place, outputs + i * width, width * sizeof(int16_t))

    def score_phrases(
        self, const int16_t[:, ::1] table not None, const int32_t[:, ::1] phrases not None
    ):
        """For phrases that are (label, start row, end row): the logit of that label, and the two
        likeliest function tags, or -1 for each that is less likely than not."""
        cdef Py_ssize_t i, block, first, n_phrases = phrases.shape[0]
        if table.shape[1] != self.row_size or phrases.shape[1] != 3:
            raise ValueError("the table does not fit the phrases")
        for i in range(n_phrases):
            if not (
                0 <= phrases[i, 0] < self.labels.n_outputs
                and 0 <= phrases[i, 1] < phrases[i, 2] < table.shape[0]
            ):
                raise ValueError("a phrase lies outside the table")
        all_odds = np.empty(n_phrases, np.float32)
        all_functions = np.empty((n_phrases, 2), np.int32)
        cdef float[::1] odds = all_odds
        cdef int32_t[:, ::1] functions = all_functions
        cdef int n, width = self.span_width, edge = self.parts[SPAN_EDGES].place
        cdef size_t n_labels = self.labels.c.n_outputs, n_functions = self.functions.c.n_outputs
        cdef size_t size = ROWS * max(n_labels, n_functions)
        cdef int16_t* logits = <int16_t*>allocate(2 * size + 2 * ROWS * width)
        cdef uint8_t* hidden = <uint8_t*>(logits + size)
        cdef const int16_t* rows[3]
        with nogil:
            for block in range((n_phrases + ROWS - 1) // ROWS):
                first = block * ROWS
                n = min(ROWS, n_phrases - first)
                for i in range(n):
                    rows[0] = &table[phrases[first + i, 1], edge]
                    rows[1] = &table[phrases[first + i, 2], edge + width]
                    rows[2] = &self.phrase_rows[self.labels.n_outputs, 0]
                    self.int8.activate(hidden + i * width, rows, 3, width)
                    rows[2] = &self.phrase_rows[phrases[first + i, 0], 0]
                    self.int8.activate(hidden + (ROWS + i) * width, rows, 3, width)
                self.int8.multiply(logits, n_labels, hidden, width, n, &self.labels.c)
                for i in range(n):
                    odds[first + i] = logits[i * n_labels + phrases[first + i, 0]] * 2.0 / SCALE
                self.int8.multiply(
                    logits, n_functions, hidden + ROWS * width, width, n, &self.functions.c
                )
                for i in range(n):
                    two_best(
                        logits + i * n_functions, self.functions.n_outputs, &functions[first + i, 0]
                    )
        release(logits)
        return all_odds, all_functions


cdef Part part_of(const Matrix* whole, int first, int n, int start, int source) noexcept:
    """`n` outputs from `first` on, of a matrix whose outputs lie at `start` in a row."""
    return Part(columns_of(whole, first, (n + PANEL - 1) // PANEL * PANEL), start + first, source)


cdef inline void two_best(const int16_t* logits, int n, int32_t* best) noexcept nogil:
    cdef int i
    best[0] = best[1] = -1
    for i in range(n):
        if logits[i] > 0:
            if best[0] < 0 or logits[i] > logits[best[0]]:
                best[0], best[1] = i, best[0]
            elif best[1] < 0 or logits[i] > logits[best[1]]:
                best[1] = i
