"""The tree of a forest with the best F1, and what each node costs against the gold tree.

F1 is a ratio, 2 * matched / (test + gold), so it is no sum over nodes. But a tree beats a known F1
just if 2 * matched - F1 * (test + gold) is over 0, which is such a sum. A few rounds of finding the
tree with the greatest therefore end at the best (Dinkelbach's method).
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from .forest cimport CERTAIN, N_EVIDENCE, PARSERS, Edge, Forest, Node, weigh

from functools import cache
from itertools import accumulate

import numpy as np

from ...evaluation.brackets import kept_words, scored_brackets
from ...evaluation.parameters import COLLINS
from ...trees.parse import NO_HEAD, Parse

cdef enum:
    MAX_CHAIN = 8  # gold brackets over the same words; any further ones count as missed

cdef double TIE_BREAK = 1.0 / (1 << 24)


@cache
def _scored_as(label):
    """One name for all labels that EVALB takes as equal, or None if it does not score this one."""
    for bare, _, _ in scored_brackets(Parse(["X"], [label], [0, 1, NO_HEAD]), [True]):
        return min((bare,) + COLLINS.equal_labels.get(bare, ()))
    return None


def mark_oracle(Forest forest not None, gold):
    """Mark the oracle tree in the forest, for learning, and return it.

    Among trees of equal F1 it is the one with most right tags and exactly placed punctuation.
    """
    if len(gold.tags) != forest.n_words or forest.n_nodes == 0:
        raise ValueError("the gold tree has other words than the forest")
    cdef Search search = Search(forest, gold)
    cdef int64_t matched = 0, total = 1, new_matched, new_total
    while True:
        new_matched, new_total = search.best(matched, total)
        if new_matched * total <= matched * new_total:
            break
        matched, total = new_matched, new_total
    if matched == 0:  # every tree scores nothing, so take one with few brackets
        search.best(1, 1)
    for node in range(forest.n_nodes):
        forest.nodes[node].oracle_edge = search.chosen[node]
    forest.has_oracle = True
    return forest.parse(&search.chosen[0], 0)


@cython.final
cdef class Search:
    """A gold bracket may be matched only once, though a chain of nodes covers its words.

    So a node has a state for each set of the gold brackets over its words that are taken.
    """

    cdef Forest forest
    cdef int n_gold
    cdef int32_t[::1] sizes  # of each node, in scored words
    cdef int32_t[::1] fitting  # the set of gold brackets that it could match
    cdef int32_t[::1] first_states, best_states, chosen
    cdef int32_t[:, ::1] ways  # of each state: its edge, and the state of the child that it goes on
    cdef double[::1] values

    def __cinit__(self, Forest forest not None, gold):
        cdef Node* node
        cdef int number, bit
        kept = kept_words(gold)
        cdef list places = list(accumulate(kept, initial=0)), chain
        cdef dict chains = {}
        cdef set exact = {phrase[:3] for phrase in gold.phrases()}
        for label, start, end in scored_brackets(gold, kept):
            chains.setdefault((start, end), []).append(_scored_as(label))
            self.n_gold += 1
        self.forest = forest
        self.sizes, self.fitting, self.first_states, self.best_states, self.chosen = np.zeros(
            (5, forest.n_nodes + 1), np.int32
        )
        for number in range(forest.n_nodes):
            node = &forest.nodes[number]
            name, start, end = forest.names[node.name], places[node.start], places[node.end]
            chain = chains.get((start, end), [])[:MAX_CHAIN]
            self.sizes[number] = end - start
            self.first_states[number + 1] = self.first_states[number] + (1 << len(chain))
            label = _scored_as(name) if node.level and start != end else None
            for bit in range(len(chain)):
                self.fitting[number] |= <int>(chain[bit] == label) << bit
            node.is_scored = label is not None
            node.is_right = self.fitting[number] != 0 and chain.count(label) > self._rivals(number)
            if node.level == 0:
                node.loss = name != gold.tags[node.start]
            elif node.is_right:
                node.loss = -2 if (name, node.start, node.end) in exact else -1
            else:
                node.loss = 2 * node.is_scored
        self.values = np.empty(self.first_states[forest.n_nodes])
        self.ways = np.empty((self.values.shape[0], 2), np.int32)

    cdef int _rivals(self, int top) noexcept:
        """How many nodes under this one, by their first edges, want the same gold brackets."""
        cdef int child, below = top, node = -1, count = 0
        cdef const Edge* edge
        while below != node:
            node = below
            edge = &self.forest.edges[self.forest.nodes[node].first_edge]
            for child in self.forest.children[edge.first_child:edge.first_child + edge.n_children]:
                if self.sizes[child] == self.sizes[top]:
                    below = child
                    count += self.fitting[child] == self.fitting[top]
        return count

    cdef (int64_t, int64_t) best(self, int64_t matched, int64_t total):
        """Choose the tree that most beats an F1 of 2 * matched / total, and give its own two."""
        cdef int number, edge, state
        cdef const Node* node
        self.values[:] = -INFINITY
        for number in range(self.forest.n_nodes):
            node = &self.forest.nodes[number]
            for edge in range(node.first_edge, node.end_edge):
                self._try(edge, total, matched)
            self.best_states[number] = self.first_states[number]
            for state in range(self.first_states[number], self.first_states[number + 1]):
                if self.values[state] > self.values[self.best_states[number]]:
                    self.best_states[number] = state
        return self._choose()

    cdef void _try(self, int index, double for_match, double per_bracket) noexcept:
        cdef const Edge* edge = &self.forest.edges[index]
        cdef const Node* node = &self.forest.nodes[edge.node]
        cdef int i, child, free, taken, state, chained = -1
        cdef double value, rest = -TIE_BREAK * CERTAIN * node.loss - per_bracket * node.is_scored
        for i in range(PARSERS):
            rest -= TIE_BREAK * min(edge.regrets[i] // 32, CERTAIN // 8)
        for child in self.forest.children[edge.first_child:edge.first_child + edge.n_children]:
            if 0 < self.sizes[child] == self.sizes[edge.node]:
                chained = child
            else:
                rest += self.values[self.best_states[child]]
        for taken in range(self.first_states[edge.node + 1] - self.first_states[edge.node]):
            if chained >= 0:
                value = rest + self.values[self.first_states[chained] + taken]
            else:
                value = -INFINITY if taken else rest
            free = self.fitting[edge.node] & ~taken
            state = self.first_states[edge.node] + taken + (free & -free)
            value += for_match if free else 0
            if value > self.values[state]:
                self.values[state], self.ways[state, 0], self.ways[state, 1] = value, index, taken

    cdef (int64_t, int64_t) _choose(self):
        cdef int number, child, state, taken, root = self.forest.n_nodes - 1
        cdef int64_t matched = 0, total = self.n_gold
        cdef const Edge* edge
        self.chosen[:] = -1  # until its turn comes, a node of the tree has its state here
        self.chosen[root] = self.best_states[root]
        for number in range(root, -1, -1):
            state = self.chosen[number]
            if state < 0:
                continue
            self.chosen[number], taken = self.ways[state, 0], self.ways[state, 1]
            matched += state - self.first_states[number] != taken
            total += self.forest.nodes[number].is_scored
            edge = &self.forest.edges[self.chosen[number]]
            for child in self.forest.children[edge.first_child:edge.first_child + edge.n_children]:
                if 0 < self.sizes[child] == self.sizes[number]:
                    self.chosen[child] = self.first_states[child] + taken
                else:
                    self.chosen[child] = self.best_states[child]
        return matched, total


def count_best(list forests, list edge_scores, const int64_t[::1] weights):
    """The right and the scored brackets in all the forests' best trees, for tuning `weights`.

    An edge scores its weighted evidence and its fixed score. The oracles must be marked.
    """
    cdef int most = max([forest.n_nodes for forest in forests] + [1]), index, child
    cdef int64_t[:, ::1] best = np.empty((most, 3), np.int64)  # score, right, scored
    cdef int64_t score, right, scored, all_right = 0, all_scored = 0
    cdef const int64_t[::1] fixed
    cdef const Edge* edge
    cdef const Node* node
    cdef Forest forest
    for forest, fixed in zip(forests, edge_scores, strict=True):
        if not forest.has_oracle or fixed.shape[0] != forest.n_edges or len(weights) != N_EVIDENCE:
            raise ValueError("a forest has no oracle, or the scores do not fit it")
        for index in range(forest.n_edges):
            edge = &forest.edges[index]
            node = &forest.nodes[edge.node]
            score = fixed[index] + weigh(forest, edge, &weights[0])
            right, scored = node.is_right, node.is_scored
            for child in forest.children[edge.first_child:edge.first_child + edge.n_children]:
                score += best[child, 0]
                right += best[child, 1]
                scored += best[child, 2]
            if index == node.first_edge or score > best[edge.node, 0]:
                best[edge.node, 0], best[edge.node, 1], best[edge.node, 2] = score, right, scored
        all_right += best[forest.n_nodes - 1, 1]
        all_scored += best[forest.n_nodes - 1, 2]
    return all_right, all_scored
