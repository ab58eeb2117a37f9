"""Beam search over any transition system."""

cimport cython
from libc.stdint cimport INT32_MAX, INT32_MIN, INT64_MIN
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memset

from .extractor cimport Extractor
from .machine cimport allocate, check, lowest_bit, release
from .scorer cimport CHUNK
from .system cimport FIRST_TOKEN, NO_STATE, REACH, State
from .weights cimport BLOCK, WeightTable

import numpy as np

from ..errors import ModelError, SrconstError

MAX_WIDTH = 10_000
MAX_TOKENS = 2_000_000

cdef enum:
    FIRST_STATE = NO_STATE + 1
    IDLE_MEMORY = 1 << 16  # states or tokens kept from one batch to the next


@cython.final
cdef class Beam:
    """One thread's search. It keeps the `width` best states at each step, less those that trail
    the best by more than `margin` (0: none), and with `merge` only the best of equal ones."""

    def __cinit__(
        self,
        TransitionSystem system not None,
        Extractor extractor not None,
        WeightTable table not None,
        int width,
        int64_t margin,
        bint merge,
    ):
        if not 1 <= width <= MAX_WIDTH or margin < 0:
            raise ValueError(f"the beam's width must be 1 to {MAX_WIDTH}, and its margin 0 or more")
        if table.n_actions != system.n_actions or extractor.width < system.n_columns:
            raise ValueError("the weights or templates belong to another transition system")
        self.system = system
        self.scorer = Scorer(extractor, table)
        self.width = width
        self.margin = margin
        self.merge = merge
        self.sentence.width = extractor.width
        cdef size_t rows = width + 1  # one more for a gold state that has left the beam
        self.members = <state_t*>allocate(rows * sizeof(state_t))
        self.candidates = <Candidate*>allocate(rows * sizeof(Candidate))
        self.legal = <uint32_t*>allocate(rows * table.n_blocks * sizeof(uint32_t))
        self.scores = <int32_t*>allocate(rows * self.scorer.stride * sizeof(int32_t))
        self.best_scores = <int32_t*>allocate(rows * sizeof(int32_t))

    def __dealloc__(self):
        release(self.members)
        release(self.candidates)
        release(self.legal)
        release(self.scores)
        release(self.best_scores)
        release(self.padded_columns)
        free(self.sentence.states)

    def decode(self, const uint32_t[:, ::1] columns, const int64_t[::1] edges, int n_best):
        """Search each sentence, which is the rows of `columns` from one edge to the next.

        Returns `steps` and `paths`. A step is an action, then the system's outputs. A path is
        (sentence, first step, last step + 1, score, deficit); a sentence's best comes first.
        """
        check_batch(self, columns, edges)
        cdef Py_ssize_t n_sentences = edges.shape[0] - 1, i, n_paths = 0
        cdef int rank, j, n_outputs = self.system.n_outputs
        cdef int64_t step, length, n_steps = 0
        cdef const State* state
        n_best = max(1, min(n_best, self.width))
        all_paths = np.empty((n_sentences * n_best, 5), np.int64)
        all_steps = np.empty((3 * (edges[n_sentences] - edges[0]), 1 + n_outputs), np.int32)
        cdef int64_t[:, ::1] paths = all_paths
        cdef int32_t[:, ::1] steps = all_steps
        with nogil:
            for i in range(n_sentences):
                self.start(&columns[edges[i], 0], edges[i + 1] - edges[i])
                length = 0
                while not self.finished():
                    self.advance(-1, 0)
                    length += 1
                for rank in range(min(n_best, self.size)):
                    if n_steps + length > steps.shape[0]:
                        with gil:
                            all_steps = np.resize(all_steps, (2 * n_steps + length, 1 + n_outputs))
                            steps = all_steps
                    state = &self.sentence.states[self.members[rank]]
                    paths[n_paths, 0] = i
                    paths[n_paths, 1] = n_steps
                    paths[n_paths, 2] = n_steps + length
                    paths[n_paths, 3] = state.score
                    paths[n_paths, 4] = state.deficit
                    for step in range(n_steps + length - 1, n_steps - 1, -1):
                        steps[step, 0] = state.action
                        for j in range(n_outputs):
                            steps[step, 1 + j] = state.fields[j]
                        state = &self.sentence.states[state.previous]
                    n_paths += 1
                    n_steps += length
        if max(self.state_capacity, self.token_capacity) > IDLE_MEMORY:
            free(self.sentence.states)
            release(self.padded_columns)
            self.sentence.states = NULL
            self.padded_columns = NULL
            self.state_capacity = self.token_capacity = 0
        return all_steps[:n_steps], all_paths[:n_paths]

    cdef int start(self, const uint32_t* columns, int n_tokens) except -1 nogil:
        cdef size_t row = self.sentence.width * sizeof(uint32_t)
        cdef size_t n_rows = REACH + FIRST_TOKEN + n_tokens + REACH + 1
        cdef uint32_t* larger
        if n_rows > self.token_capacity:
            larger = <uint32_t*>allocate(2 * n_rows * row)
            release(self.padded_columns)
            self.padded_columns = larger
            self.token_capacity = 2 * n_rows
        self.sentence.columns = self.padded_columns + REACH * self.sentence.width
        self.sentence.end = FIRST_TOKEN + n_tokens
        memcpy(<char*>self.sentence.columns + FIRST_TOKEN * row, columns, n_tokens * row)
        memset(<char*>self.sentence.columns + self.sentence.end * row, 0, (REACH + 1) * row)
        self.n_states = FIRST_STATE + 1
        self._reserve_states(self.n_states)
        memset(self.sentence.states, 0, self.n_states * sizeof(State))
        self.system.start(&self.sentence, &self.sentence.states[FIRST_STATE])
        self.gold = self.members[0] = FIRST_STATE
        self.gold_on_beam = True
        self.size = 1
        return 0

    cdef bint finished(self) noexcept nogil:
        cdef int rank
        for rank in range(self.size):
            if not self.sentence.states[self.members[rank]].finished:
                return False
        return True

    cdef int advance(self, int gold_action, int handicap) except -1 nogil:
        """Take one step. While learning, `gold_action` is the right one, and is made to score
        `handicap` less, so that it learns to win by that much. Returns 1 if it is not legal."""
        cdef int rank, count, gold_rank = 0
        cdef Candidate gold
        cdef int32_t* gold_scores
        if gold_action >= 0:
            self.members[self.size] = self.gold
            while self.members[gold_rank] != self.gold:
                gold_rank += 1
        self._score(max(self.size, gold_rank + 1))
        if gold_action >= 0:
            check(gold_action, self.system.n_actions)
            if not (
                self.legal[gold_rank * self.scorer.table.n_blocks + gold_action // BLOCK]
                >> (gold_action % BLOCK)
            ) & 1:
                return 1
            gold_scores = self.scores + <size_t>gold_rank * self.scorer.stride
            gold_scores[gold_action] -= handicap
            self.best_scores[gold_rank] = self.scorer.kernel.combine(
                gold_scores, &gold_scores, 1,
                self.legal + gold_rank * self.scorer.table.n_blocks, self.scorer.table.n_blocks,
            )
            gold = Candidate(
                self.sentence.states[self.gold].score + gold_scores[gold_action],
                self.system.signature(&self.sentence, self.gold, gold_action),
                gold_rank,
                gold_action,
            )
        count = self._select()
        if count == 0:
            with gil:
                raise ModelError("The model is damaged: its actions cannot finish a sentence.")
        self._reserve_states(<size_t>self.n_states + count + 1)
        cdef state_t first = self.n_states
        self.gold_on_beam = False
        for rank in range(count):
            self._extend(self.candidates[rank], self.candidates[0].score)
            if self.candidates[rank].action == gold_action and (
                self.candidates[rank].rank == gold_rank
            ):
                self.gold = first + rank
                self.gold_on_beam = True
        if gold_action >= 0 and not self.gold_on_beam:
            self.gold = self._extend(gold, gold.score)
        for rank in range(count):
            self.members[rank] = first + rank
        self.size = count
        return 0

    cdef int _score(self, int n_states) except -1 nogil:
        cdef int rank, n_blocks = self.scorer.table.n_blocks
        check(n_states, self.width + 2)
        memset(self.legal, 0, n_states * n_blocks * sizeof(uint32_t))
        for rank in range(n_states):
            check(self.members[rank], self.n_states)
            self.system.legal(&self.sentence, self.members[rank], self.legal + rank * n_blocks)
        rank = 0
        while rank < n_states:
            self.scorer.score(
                &self.sentence, self.members + rank, min(CHUNK, n_states - rank),
                self.legal + rank * n_blocks, self.scores + <size_t>rank * self.scorer.stride,
                self.best_scores + rank,
            )
            rank += CHUNK
        self.n_scored += n_states
        return 0

    cdef int _select(self) noexcept nogil:
        """Sort the best extensions into `candidates`. Among equals, the first one found wins."""
        cdef int rank, block, action, count = 0, n_blocks = self.scorer.table.n_blocks
        cdef int64_t base, limit = INT64_MIN // 2  # a candidate must score above the limit
        cdef const int32_t* scores
        cdef uint32_t bits
        cdef Candidate candidate
        if self.margin or self.width == 1:
            for rank in range(self.size):
                base = self.sentence.states[self.members[rank]].score
                limit = max(limit, base + self.best_scores[rank] - self.margin - 1)
        for rank in range(self.size):
            base = self.sentence.states[self.members[rank]].score
            if base + self.best_scores[rank] <= limit:
                continue
            scores = self.scores + <size_t>rank * self.scorer.stride
            for block in range(n_blocks):
                bits = self.legal[rank * n_blocks + block] & self.scorer.kernel.above(
                    scores + block * BLOCK, max(limit - base, INT32_MIN)
                )
                while bits:
                    action = block * BLOCK + lowest_bit(bits)
                    bits &= bits - 1
                    candidate = Candidate(base + scores[action], 0, rank, action)
                    if candidate.score > limit:
                        count = self._offer(candidate, count)
                        if count == self.width:
                            limit = self.candidates[count - 1].score
        return count

    cdef int _offer(self, Candidate candidate, int count) noexcept nogil:
        """Insert a candidate that beats the last, in place of that one or of its own equal."""
        cdef int i, at = min(count, self.width - 1)
        if self.merge:
            candidate.signature = self.system.signature(
                &self.sentence, self.members[candidate.rank], candidate.action
            )
            for i in range(count):
                if self.candidates[i].signature == candidate.signature:
                    if self.candidates[i].score >= candidate.score:
                        return count
                    at = i
                    break
        count += at == count
        while at and self.candidates[at - 1].score < candidate.score:
            self.candidates[at] = self.candidates[at - 1]
            at -= 1
        check(at, self.width)
        self.candidates[at] = candidate
        return count

    cdef state_t _extend(self, Candidate candidate, int64_t best) noexcept nogil:
        check(self.n_states, self.state_capacity)
        cdef State* state = &self.sentence.states[self.n_states]
        state.score = candidate.score
        state.signature = candidate.signature
        state.previous = self.members[candidate.rank]
        state.action = candidate.action
        state.deficit = max(
            self.sentence.states[state.previous].deficit, min(best - candidate.score, INT32_MAX)
        )
        self.system.apply(
            &self.sentence, state, self.scores + <size_t>candidate.rank * self.scorer.stride
        )
        self.n_states += 1
        return self.n_states - 1

    cdef int _reserve_states(self, size_t count) except -1 nogil:
        cdef void* larger = NULL
        if count <= self.state_capacity:
            return 0
        if count < <size_t>INT32_MAX // 2:
            larger = realloc(self.sentence.states, 2 * count * sizeof(State))
        if larger == NULL:
            with gil:
                raise MemoryError("The search ran out of memory. Use a narrower beam.")
        self.sentence.states = <State*>larger
        self.state_capacity = 2 * count
        return 0


cdef int check_batch(Beam beam, const uint32_t[:, ::1] columns, const int64_t[::1] edges) except -1:
    cdef Py_ssize_t i
    if columns.shape[1] != beam.sentence.width or edges.shape[0] == 0:
        raise ValueError("the batch was encoded for other templates")
    for i in range(edges.shape[0] - 1):
        if not 0 <= edges[i] < edges[i + 1] <= columns.shape[0]:
            raise ValueError("a sentence is empty, or lies outside the batch")
        if edges[i + 1] - edges[i] > MAX_TOKENS:
            raise SrconstError(f"A sentence has more than {MAX_TOKENS:,} words. Split it.")
    return 0
