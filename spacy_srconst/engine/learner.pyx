"""Global perceptron learning with beam search."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from .beam cimport Beam, check_batch
from .extractor cimport Extractor
from .machine cimport mix
from .perceptron cimport Perceptron
from .system cimport State, TransitionSystem, state_t

cdef enum Strategy:
    EARLY  # update where the gold path leaves the beam, and stop (Collins and Roark 2004)
    MAX_VIOLATION  # update where it trails the best by most (Huang et al. 2012)
    EVERY_ERROR  # as EARLY, but then go on from the gold state

cdef enum Outcome:
    RIGHT
    WRONG
    ILLEGAL

STRATEGIES = {"early": EARLY, "max_violation": MAX_VIOLATION, "every_error": EVERY_ERROR}


@cython.final
cdef class Learner:
    """`handicap` is taken off each gold action's score, in updates. `template_dropout` is the
    share of templates hidden from each sentence, so that the others learn to do without them."""

    cdef readonly Perceptron perceptron
    cdef Beam beam
    cdef Strategy strategy
    cdef int handicap
    cdef uint64_t dropout_limit, random

    def __cinit__(
        self,
        TransitionSystem system not None,
        Extractor extractor not None,
        str strategy,
        int width,
        int64_t margin,
        bint merge,
        int handicap,
        double template_dropout,
        uint64_t seed,
    ):
        self.perceptron = Perceptron(system.n_actions)
        self.beam = Beam(system, extractor, self.perceptron.table, width, margin, merge)
        self.strategy = STRATEGIES[strategy]
        self.handicap = handicap
        self.dropout_limit = <uint64_t>(template_dropout * 2.0**32)
        self.random = seed

    def learn(
        self,
        const uint32_t[:, ::1] columns,
        const int64_t[::1] edges,
        const int32_t[::1] actions,
        const int64_t[::1] action_edges,
        const int64_t[::1] order,
    ):
        """Learn from the sentences numbered in `order`, whose gold actions are cut by their edges.

        Returns how many were wrong, and how many had gold actions that the system forbids.
        """
        cdef Py_ssize_t i, sentence
        cdef int64_t counts[3]
        counts[:] = [0, 0, 0]
        check_batch(self.beam, columns, edges)
        for i in range(order.shape[0]):
            sentence = order[i]
            if not 0 <= sentence < min(edges.shape[0], action_edges.shape[0]) - 1 or not (
                0 <= action_edges[sentence] < action_edges[sentence + 1] <= actions.shape[0]
            ):
                raise ValueError(f"sentence {sentence} has no gold actions")
        with nogil:
            for i in range(order.shape[0]):
                sentence = order[i]
                if self.dropout_limit:
                    self._drop_templates()
                self.beam.start(&columns[edges[sentence], 0], edges[sentence + 1] - edges[sentence])
                counts[<int>self._learn(
                    &actions[action_edges[sentence]],
                    action_edges[sentence + 1] - action_edges[sentence],
                )] += 1
                self.perceptron.time += 1
        return counts[<int>WRONG], counts[<int>ILLEGAL]

    cdef void _drop_templates(self) noexcept nogil:
        cdef int i
        for i in range(self.beam.scorer.extractor.n_templates):
            self.random += 0x9E3779B97F4A7C15ULL
            self.beam.scorer.in_use[i] = (
                0 if mix(mix(self.random, 1), 2) >> 32 < self.dropout_limit else 0xFFFFFFFFU
            )
        self.beam.scorer.forget()

    cdef int _learn(self, const int32_t* gold_actions, int64_t n_gold) except -1 nogil:
        cdef int64_t step = 0, violation, worst = -1
        cdef state_t worst_gold = 0, worst_best = 0
        cdef int action, outcome = RIGHT
        while step < n_gold or not self.beam.finished():
            action = gold_actions[step] if step < n_gold else self.beam.system.idle
            step += 1
            if not 0 <= action < self.beam.system.n_actions:
                return ILLEGAL
            if self.beam.advance(action, self.handicap):
                return ILLEGAL
            if self.strategy == MAX_VIOLATION:
                violation = (
                    self.beam.sentence.states[self.beam.members[0]].score
                    - self.beam.sentence.states[self.beam.gold].score
                )
                if self.beam.members[0] != self.beam.gold and violation >= worst:
                    worst, worst_gold, worst_best = violation, self.beam.gold, self.beam.members[0]
            elif not self.beam.gold_on_beam:
                self._update(self.beam.gold, self.beam.members[0])
                if self.strategy == EARLY:
                    return WRONG
                outcome = WRONG
                self.beam.members[0] = self.beam.gold
                self.beam.size = 1
        if self.beam.members[0] == self.beam.gold:
            return outcome
        if self.strategy == MAX_VIOLATION:
            self._update(worst_gold, worst_best)
        else:
            self._update(self.beam.gold, self.beam.members[0])
        return WRONG

    cdef int _update(self, state_t gold, state_t best) except -1 nogil:
        """Reward one path and punish the other, of the same length, back to where they part."""
        cdef const State* states = self.beam.sentence.states
        while gold != best:
            self._change(&states[gold], 1)
            self._change(&states[best], -1)
            gold, best = states[gold].previous, states[best].previous
        return 0

    cdef int _change(self, const State* state, int change) except -1 nogil:
        cdef int n_keys = self.beam.scorer.features(&self.beam.sentence, state.previous)
        return self.perceptron.update(self.beam.scorer.keys, n_keys, state.action, change)
