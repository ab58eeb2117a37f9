"""Searching for the word classes under which a class bigram model best explains a text.

With f(n) = n log n, the log-likelihood of Brown et al. (1992) is, but for a constant,

    sum of f(pairs[c, d])  -  sum of f(as_first[c])  -  sum of f(as_second[d])

where pairs[c, d] counts class c followed by class d, and the other two are its margins.
`Exchange` raises it by moving one word at a time (Kneser and Ney 1993). `merge_classes` then
builds Brown's hierarchy over the classes.
"""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, int64_t

import numpy as np

cdef enum:
    TABLE_SIZE = 1 << 16

cdef double F_TABLE[TABLE_SIZE]
cdef int64_t _n
for _n in range(1, TABLE_SIZE):
    F_TABLE[_n] = _n * log(<double>_n)

cdef double LEAST_GAIN = 1e-4  # above rounding error, so that no word moves to and fro


cdef inline double f(int64_t n) noexcept nogil:
    return F_TABLE[n] if n < TABLE_SIZE else n * log(<double>n)


cdef inline double pooled(int64_t a, int64_t b) noexcept nogil:
    """What two counts gain by becoming one."""
    return f(a + b) - f(a) - f(b) if a and b else 0.0


@cython.final
cdef class Side:
    """Each word's neighbours on one side, and the class counts as seen from that side."""

    cdef int64_t[::1] starts, counts  # word w's entries run from starts[w] to starts[w + 1]
    cdef int32_t[::1] neighbours
    cdef int64_t[:, ::1] pairs  # [class of the neighbour, class of the word]
    cdef float[:, ::1] step  # f(pairs + 1) - f(pairs): most neighbour counts are 1
    cdef int64_t[::1] margin
    # The word in hand: its neighbours' classes, how often each occurs, and their sum with `loops`.
    cdef int32_t[::1] seen
    cdef int64_t[::1] times
    cdef Py_ssize_t n_seen
    cdef int64_t total

    def __init__(self, words, neighbours, counts, classes, int size):
        cells = classes[neighbours].astype(np.intp) * size + classes[words]
        pairs = np.bincount(cells, counts, size * size).astype(np.int64).reshape(size, size)
        self.pairs, self.margin = pairs, pairs.sum(axis=0)
        self.step = np.empty((size, size), np.float32)
        cdef int row, column
        for row in range(size):
            for column in range(size):
                self.change(row, column, 0)
        order = np.flatnonzero(words != neighbours)
        order = order[np.argsort(words[order], kind="stable")]
        self.starts = np.searchsorted(words[order], np.arange(len(classes) + 1)).astype(np.int64)
        self.neighbours, self.counts = neighbours[order], counts[order]
        self.seen, self.times = np.zeros(size, np.int32), np.zeros(size, np.int64)

    cdef inline void change(self, int row, int column, int64_t amount) noexcept nogil:
        cdef int64_t n = self.pairs[row, column] + amount
        self.pairs[row, column] = n
        self.step[row, column] = <float>(f(n + 1) - f(n))

    cdef void take(self, int word, const int32_t* classes, int64_t loops) noexcept nogil:
        cdef Py_ssize_t i
        cdef int32_t neighbour
        for i in range(self.n_seen):
            self.times[self.seen[i]] = 0
        self.n_seen, self.total = 0, loops
        for i in range(self.starts[word], self.starts[word + 1]):
            neighbour = classes[self.neighbours[i]]
            if self.times[neighbour] == 0:
                self.seen[self.n_seen] = neighbour
                self.n_seen += 1
            self.times[neighbour] += self.counts[i]
            self.total += self.counts[i]

    cdef void place(self, Side other, int target, int sign, int64_t loops) noexcept nogil:
        """Add the word in hand to a class, or with a negative sign remove it."""
        cdef Py_ssize_t i
        for i in range(self.n_seen):
            self.change(self.seen[i], target, sign * self.times[self.seen[i]])
            other.change(target, self.seen[i], sign * self.times[self.seen[i]])
        self.change(target, target, sign * loops)
        self.margin[target] += sign * self.total

    cdef void add_gains(self, double* gains, int size) noexcept nogil:
        cdef Py_ssize_t i, c
        cdef int64_t times
        cdef const int64_t* pairs
        cdef const float* step
        for i in range(self.n_seen):
            times = self.times[self.seen[i]]
            if times == 1:
                step = &self.step[self.seen[i], 0]
                for c in range(size):
                    gains[c] += step[c]
            else:
                pairs = &self.pairs[self.seen[i], 0]
                for c in range(size):
                    gains[c] += f(pairs[c] + times) - f(pairs[c])
        for c in range(size):
            gains[c] -= f(self.margin[c] + self.total) - f(self.margin[c])


@cython.final
cdef class Exchange:
    """Word first[i] is followed by word second[i] counts[i] times. Word w starts in classes[w].

    Only the classes below `n_open` take in words. The others hold what is not to be clustered,
    or not yet.
    """

    cdef Side before, after
    cdef int32_t[::1] _classes
    cdef int64_t[::1] loops  # how often each word follows itself
    cdef double[::1] gains
    cdef int n_open

    def __init__(self, first, second, counts, classes, int n_open):
        first, second = np.asarray(first, np.int32), np.asarray(second, np.int32)
        counts, classes = np.asarray(counts, np.int64), np.array(classes, np.int32)
        if min(first.min(), second.min(), classes.min(), counts.min() - 1, n_open - 1) < 0:
            raise ValueError("words and classes must not be negative, nor counts zero")
        size = max(n_open, classes.max() + 1)
        self.before = Side(second, first, counts, classes, size)
        self.after = Side(first, second, counts, classes, size)
        self.loops = np.bincount(first, counts * (first == second), len(classes)).astype(np.int64)
        self._classes, self.n_open, self.gains = classes, n_open, np.empty(n_open)

    @property
    def classes(self):
        return np.array(self._classes)

    @property
    def pairs(self):
        return np.array(self.before.pairs)

    def sweep(self, int start, int stop):
        """Move each word of a range to its best class. Returns the gain in log-likelihood."""
        if not 0 <= start <= stop <= self._classes.shape[0]:
            raise ValueError("there are no such words")
        cdef double gain = 0
        cdef int word
        with nogil:
            for word in range(start, stop):
                gain += self.move(word)
        return gain

    cdef double move(self, int word) noexcept nogil:
        cdef int c, old = self._classes[word], best = 0
        cdef int64_t n, left, right, loops = self.loops[word]
        cdef double* gains = &self.gains[0]
        self.before.take(word, &self._classes[0], loops)
        self.after.take(word, &self._classes[0], loops)
        self.before.place(self.after, old, -1, loops)
        self.after.place(self.before, old, -1, loops)
        for c in range(self.n_open):
            # Both sides and the loops add to the cell (c, c), which each side scores as if alone.
            n, left, right = self.before.pairs[c, c], self.before.times[c], self.after.times[c]
            gains[c] = 0
            if loops or (left and right):
                gains[c] = f(n + left + right + loops) - f(n + left) - f(n + right) + f(n)
        self.before.add_gains(gains, self.n_open)
        self.after.add_gains(gains, self.n_open)
        for c in range(self.n_open):
            if gains[c] > gains[best]:
                best = c
        if old < self.n_open and gains[best] < gains[old] + LEAST_GAIN:
            best = old
        self._classes[word] = best
        self.before.place(self.after, best, 1, loops)
        self.after.place(self.before, best, 1, loops)
        return gains[best] - gains[old] if old < self.n_open else 0.0


def merge_classes(pairs, int n_open):
    """Brown's greedy merging of the first `n_open` classes, in cubic time.

    Returns each merge as (a, b) with a < b. From then on, a stands for both.
    """
    forward_array = np.array(pairs, np.int64, order="C")
    size = len(forward_array)
    if forward_array.shape != (size, size) or not 0 < n_open <= size or forward_array.min() < 0:
        raise ValueError("the counts must be a square table of at least n_open classes")
    backward_array = forward_array.T.copy()
    cdef int64_t[:, ::1] forward = forward_array, backward = backward_array
    cdef int64_t[::1] as_first = forward_array.sum(axis=1), as_second = forward_array.sum(axis=0)
    cdef double[:, ::1] gains = np.empty((n_open, n_open))
    cdef int32_t[::1] alive = np.arange(n_open, dtype=np.int32)
    cdef int i, j, x, y, a = 0, b = 0
    cdef double best
    for i in range(n_open):
        for j in range(i + 1, n_open):
            gains[i, j] = merge_gain(forward, backward, as_first, as_second, i, j)
    merges = []
    while alive.shape[0] > 1:
        best = -INFINITY
        for x in range(alive.shape[0]):
            for y in range(x + 1, alive.shape[0]):
                if gains[alive[x], alive[y]] > best:
                    a, b, best = alive[x], alive[y], gains[alive[x], alive[y]]
        merges.append((a, b))
        alive = np.setdiff1d(alive, [b]).astype(np.int32)
        update_gains(gains, alive, &forward[a, 0], &forward[b, 0])
        update_gains(gains, alive, &backward[a, 0], &backward[b, 0])
        for table in forward_array, backward_array:
            table[a] += table[b]
            table[:, a] += table[:, b]
            table[b] = table[:, b] = 0
        as_first[a] += as_first[b]
        as_second[a] += as_second[b]
        for x in range(alive.shape[0]):
            i, j = min(a, alive[x]), max(a, alive[x])
            if i != j:
                gains[i, j] = merge_gain(forward, backward, as_first, as_second, i, j)
    return merges


cdef double merge_gain(
    int64_t[:, ::1] forward, int64_t[:, ::1] backward,
    int64_t[::1] as_first, int64_t[::1] as_second, int i, int j,
) noexcept nogil:
    cdef Py_ssize_t k
    cdef double gain = pooled(forward[i, i] + forward[i, j], forward[j, i] + forward[j, j])
    gain += pooled(forward[i, i], forward[i, j]) + pooled(forward[j, i], forward[j, j])
    for k in range(forward.shape[0]):
        if k != i and k != j:
            gain += pooled(forward[i, k], forward[j, k]) + pooled(backward[i, k], backward[j, k])
    return gain - pooled(as_first[i], as_first[j]) - pooled(as_second[i], as_second[j])


cdef void update_gains(
    double[:, ::1] gains, int32_t[::1] alive, const int64_t* a, const int64_t* b
) noexcept nogil:
    """Correct each pair's gain for two of its contexts, with counts `a` and `b`, becoming one."""
    cdef Py_ssize_t x, y
    cdef int i, j
    for x in range(alive.shape[0]):
        i = alive[x]
        if a[i] or b[i]:
            for y in range(x + 1, alive.shape[0]):
                j = alive[y]
                gains[i, j] += (
                    pooled(a[i] + b[i], a[j] + b[j]) - pooled(a[i], a[j]) - pooled(b[i], b[j])
                )
