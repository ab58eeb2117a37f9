"""The weight table: one look-up of a feature gives its weight for every action."""

cimport cython
from libc.string cimport memcpy

from ..machine cimport allocate, check, place, release

MAX_ACTIONS = 65535


@cython.final
cdef class WeightTable:
    """A hash table that grows. Weights are int16, and the caller keeps them in range."""

    def __cinit__(self, int n_actions, size_t n_features=0):
        if not 0 < n_actions <= MAX_ACTIONS:
            raise ValueError(f"a model must have 1 to {MAX_ACTIONS} actions, not {n_actions}")
        self.n_actions = n_actions
        self.n_blocks = (n_actions + BLOCK - 1) // BLOCK
        self.n_buckets = 16 + n_features * 2 // 3
        self.buckets = new_buckets(self.n_buckets)
        self._reserve_lines(64)

    def __dealloc__(self):
        release(self.buckets)
        release(self.lines)

    def fill(
        self,
        const uint32_t[::1] keys,
        const uint16_t[::1] counts,
        const uint16_t[::1] actions,
        const int16_t[::1] weights,
    ):
        """Add `counts[i]` of the (action, weight) pairs to `keys[i]`, in turn.

        Sorted keys fill the table front to back, which is ten times as fast as at random.
        """
        cdef Py_ssize_t i, pair, end = 0
        cdef size_t lines = self.n_lines
        cdef int tier
        cdef Slot* slot
        if keys.shape[0] != counts.shape[0] or actions.shape[0] != weights.shape[0]:
            raise ValueError("the weight arrays differ in length")
        for i in range(keys.shape[0]):
            if keys[i] <= NO_FEATURE or end + counts[i] > actions.shape[0]:
                raise ValueError("a feature is void, or has too few weights")
            end += counts[i]
            if counts[i] > PAIRS:
                lines += self.n_blocks if actions[end - PAIRS - 1] >= BLOCK else 1
        for pair in range(actions.shape[0]):
            if actions[pair] >= self.n_actions:
                raise ValueError("a weight belongs to no action")
        with nogil:
            self._reserve_lines(lines)
            # Features with many weights are the frequent ones. Going in first, they never overflow
            # their bucket, and their rows lie together.
            for tier in range(3):
                end = 0
                for i in range(keys.shape[0]):
                    end += counts[i]
                    if (counts[i] <= 16) + (counts[i] <= PAIRS) == tier:
                        # Rare actions first: then no short row is made only to be replaced.
                        slot = self._slot(keys[i])
                        for pair in range(end - 1, end - counts[i] - 1, -1):
                            self._change(slot, actions[pair], weights[pair])

    @property
    def n_bytes(self):
        return self.n_buckets * sizeof(Bucket) + self.n_lines * BLOCK * sizeof(int16_t)

    def row(self, feature_t key):
        """The feature's weight for each action."""
        cdef Slot* slot = self.find(key) if key else NULL
        cdef int i
        weights = [0] * self.n_actions
        if slot != NULL:
            for i in range(min(self.n_actions, row_length(slot, self.n_blocks))):
                weights[i] = self.lines[<size_t>(slot.row >> LINE_SHIFT) * BLOCK + i]
            for i in range(<int>(slot.row & PAIR_COUNT)):
                weights[slot.actions[i]] = slot.weights[i]
        return weights

    cdef Slot* find(self, feature_t key) noexcept nogil:
        cdef size_t index = place(key, self.n_buckets)
        cdef int i
        while True:  # ends, because a bucket with a free slot has never overflowed
            check(index, self.n_buckets)
            for i in range(SLOTS):
                if self.buckets[index].keys[i] == key:
                    return &self.buckets[index].slots[i]
            if not self.buckets[index].overflow & overflow_bit(key):
                return NULL
            index = index + 1 if index + 1 < self.n_buckets else 0

    cdef int add(self, feature_t key, int action, int change) except -1 nogil:
        return self._change(self._slot(key), action, change)

    cdef inline Slot* _slot(self, feature_t key) except NULL nogil:
        """The feature's slot, which is made if it has none."""
        cdef Slot* slot = self.find(key)
        if slot != NULL:
            return slot
        if self.n_features >= 2 * self.n_buckets:
            self._grow()
        self.n_features += 1
        return self._insert(key)

    cdef inline int _change(self, Slot* slot, int action, int change) except -1 nogil:
        cdef int i, count
        check(action, self.n_actions)
        while action >= row_length(slot, self.n_blocks):
            count = slot.row & PAIR_COUNT
            for i in range(count):
                if slot.actions[i] == action:
                    slot.weights[i] += change
                    return 0
            if count < PAIRS:
                slot.actions[count] = action
                slot.weights[count] = change
                slot.row += 1
                return 0
            self._widen(slot, action)
        check((slot.row >> LINE_SHIFT) + action // BLOCK, self.n_lines)
        self.lines[<size_t>(slot.row >> LINE_SHIFT) * BLOCK + action] += change
        return 0

    cdef Slot* _insert(self, feature_t key) noexcept nogil:
        cdef size_t index = place(key, self.n_buckets)
        cdef int i
        while True:
            check(index, self.n_buckets)
            for i in range(SLOTS):
                if self.buckets[index].keys[i] == 0:
                    self.buckets[index].keys[i] = key
                    return &self.buckets[index].slots[i]
            self.buckets[index].overflow |= overflow_bit(key)
            index = index + 1 if index + 1 < self.n_buckets else 0

    cdef int _grow(self) except -1 nogil:
        cdef Bucket* old = self.buckets
        cdef size_t index, n_old = self.n_buckets
        cdef int i
        self.buckets = new_buckets(n_old + n_old // 2)
        self.n_buckets = n_old + n_old // 2
        for index in range(n_old):
            for i in range(SLOTS):
                if old[index].keys[i]:
                    self._insert(old[index].keys[i])[0] = old[index].slots[i]
        release(old)
        return 0

    cdef int _widen(self, Slot* slot, int action) except -1 nogil:
        """Give a slot whose pairs are all taken the smallest row that makes room for `action`."""
        cdef int i, kept = 0
        cdef bint is_short = min(action, slot.actions[0], slot.actions[1], slot.actions[2]) < BLOCK
        cdef int n_lines = 1 if is_short else self.n_blocks
        cdef int16_t* row
        if self.n_lines + n_lines > self.line_capacity:
            self._reserve_lines(self.line_capacity * 3 // 2 + n_lines)
        row = self.lines + self.n_lines * BLOCK
        if slot.row & HAS_SHORT_ROW:
            memcpy(row, self.lines + <size_t>(slot.row >> LINE_SHIFT) * BLOCK, 2 * BLOCK)
        for i in range(PAIRS):
            if slot.actions[i] < n_lines * BLOCK:
                row[slot.actions[i]] = slot.weights[i]
            else:
                slot.actions[kept] = slot.actions[i]
                slot.weights[kept] = slot.weights[i]
                kept += 1
        for i in range(kept, PAIRS):
            slot.weights[i] = 0  # the scorer adds all three pairs, taken or not
        slot.row = self.n_lines << LINE_SHIFT | (HAS_SHORT_ROW if is_short else HAS_FULL_ROW) | kept
        self.n_lines += n_lines
        return 0

    cdef int _reserve_lines(self, size_t capacity) except -1 nogil:
        cdef int16_t* lines
        if capacity <= self.line_capacity:
            return 0
        if capacity >= 1U << (32 - LINE_SHIFT):
            with gil:
                raise MemoryError("The weight table has outgrown its limit of 16 GB of rows.")
        lines = <int16_t*>allocate(capacity * 2 * BLOCK)
        if self.lines != NULL:
            memcpy(lines, self.lines, self.n_lines * 2 * BLOCK)
        release(self.lines)
        self.lines = lines
        self.line_capacity = capacity
        return 0


cdef Bucket* new_buckets(size_t count) except NULL nogil:
    if count >= 1U << 28:  # the kernels number the slots in 30 bits
        with gil:
            raise MemoryError("The weight table has outgrown its limit of 16 GB of features.")
    return <Bucket*>allocate(count * sizeof(Bucket))


cdef inline int row_length(const Slot* slot, int n_blocks) noexcept nogil:
    if slot.row & HAS_FULL_ROW:
        return n_blocks * BLOCK
    return BLOCK if slot.row & HAS_SHORT_ROW else 0
