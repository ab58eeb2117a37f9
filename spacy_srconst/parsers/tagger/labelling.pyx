"""The transition system of the tagger: one action a word, which is its tag."""

cimport cython
from libc.stdint cimport INT32_MAX, INT32_MIN, int32_t, uint32_t, uint64_t

from ...engine.machine cimport mix
from ...engine.search.system cimport (
    FIRST_TOKEN, Sentence, State, TransitionSystem, state_t, token_t
)
from ...engine.linear.weights cimport BLOCK

from ...engine.features.layout import Layout


cdef struct Step:
    int32_t rival  # the best tag but the chosen one, or -1
    int32_t lead  # by how much the rival lost
    state_t below
    token_t front, head
    int32_t tag


LAYOUT = Layout(
    outputs=("rival", "lead"),
    nodes=("below",),
    tokens=("front", "head"),
    values=("t",),
    columns=("quote",),
)


@cython.final
cdef class Labelling(TransitionSystem):
    """The caller marks straight quotes in the column `quote`, and the system counts them off."""

    def __init__(self, int n_tags):
        self.n_actions = n_tags
        self.n_columns = len(LAYOUT.columns)
        self.n_outputs = len(LAYOUT.outputs)
        self.idle = -1

    cdef void start(self, Sentence* sentence, State* state) noexcept nogil:
        cdef token_t token
        cdef uint32_t total = 0, seen = 0
        (<Step*>state.fields).front = FIRST_TOKEN
        for token in range(FIRST_TOKEN, sentence.end):
            total += sentence.columns[<size_t>token * sentence.width] != 0
        for token in range(FIRST_TOKEN, sentence.end):
            if sentence.columns[<size_t>token * sentence.width]:
                sentence.columns[<size_t>token * sentence.width] = 1 + seen % 2 + 2 * (total % 2)
                seen += 1

    cdef void legal(self, const Sentence* sentence, state_t index, uint32_t* bits) noexcept nogil:
        cdef int block
        if sentence.states[index].finished:
            return
        for block in range(self.n_actions // BLOCK):
            bits[block] = 0xFFFFFFFFU
        if self.n_actions % BLOCK:
            bits[self.n_actions // BLOCK] = (1U << (self.n_actions % BLOCK)) - 1

    cdef uint64_t signature(
        self, const Sentence* sentence, state_t index, int action
    ) noexcept nogil:
        return mix((<Step*>sentence.states[index].fields).tag, <uint64_t>action << 32)

    cdef void apply(
        self, const Sentence* sentence, State* state, const int32_t* scores
    ) noexcept nogil:
        cdef Step* step = <Step*>state.fields
        cdef int32_t action, best = INT32_MIN, rival = -1
        for action in range(self.n_actions):
            if scores[action] > best and action != state.action:
                best = scores[action]
                rival = action
        step.rival = rival
        step.lead = scores[state.action] - best if rival >= 0 else INT32_MAX
        step.below = state.previous
        step.head = (<Step*>sentence.states[state.previous].fields).front
        step.front = step.head + 1
        step.tag = state.action + 1
        state.finished = step.front == sentence.end
