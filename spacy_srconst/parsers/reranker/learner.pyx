"""Perceptron updates towards a forest's oracle tree (Wang and Zong 2011, section 5)."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free

from ...engine.linear.perceptron cimport Perceptron
from ...engine.linear.weights cimport feature_t
from .decoder cimport Decoder
from .forest cimport CERTAIN, Edge, Forest
from .parts cimport PartScorer, Unit
from .subtrees cimport Subtree, reserve

import numpy as np


@cython.final
cdef class Learner(Decoder):
    """A wrong subtree must trail the oracle's by `margin` updates for each bracket that it loses.

    With `early`, that is asked at each node of the oracle tree, and after an update the search goes
    on from the oracle's subtree. Otherwise it is asked at the root.
    """

    cdef readonly Perceptron perceptron
    cdef bint early
    cdef int32_t* oracles  # each node's subtree in the oracle tree
    cdef feature_t* keys
    cdef size_t oracle_room, key_room, n_keys

    def __init__(
        self, program, relation_tables, int width, weights, bint early, int margin, double dropout
    ):
        self.perceptron, self.early = Perceptron(1), early
        scorer = PartScorer(program, relation_tables, self.perceptron.table)
        super().__init__(scorer, width, weights)
        self.per_loss = <int64_t>margin * CERTAIN // 2
        self.scorer.dropped = <uint32_t>(min(max(dropout, 0), 1) * 0xFFFFFFFFU)

    def __dealloc__(self):
        free(self.oracles)
        free(self.keys)

    def learn(self, Forest forest not None, const uint32_t[:, ::1] columns, uint64_t seed):
        """Returns whether the weights were changed. `seed` chooses the features that drop out."""
        if not forest.has_oracle:
            raise ValueError("the forest's oracle is not marked")
        cdef int node, oracle, found, root = forest.n_nodes - 1
        cdef bint changed = False
        self.start(forest, columns)
        self.scorer.salt = seed
        reserve(<void**>&self.oracles, &self.oracle_room, forest.n_nodes, sizeof(int32_t))
        with nogil:
            for node in range(forest.n_nodes):
                self.fill(node)
                if forest.nodes[node].oracle_edge < 0:
                    continue
                oracle, found = self._oracle(node), self.best(node)
                if (self.early or node == root) and violates(self.subtrees.items, oracle, found):
                    with gil:
                        self._update(oracle, found)
                    self.beams[<size_t>node * self.width], self.sizes[node] = oracle, 1
                    changed = True
        self.perceptron.time += 1
        return changed

    cdef int _oracle(self, int node) except -1 nogil:
        cdef int i, index = self.forest.nodes[node].oracle_edge
        cdef const Edge* edge = &self.forest.edges[index]
        cdef int32_t* children = self.subtrees.new_children(edge.n_children)
        for i in range(edge.n_children):
            children[i] = self.oracles[self.forest.children[edge.first_child + i]]
        self.oracles[node] = self.score_new(index)
        return self.oracles[node]

    cdef int _update(self, int oracle, int found) except -1:
        """Features that both subtrees have are left out: they would fill the table with zeros."""
        cdef const feature_t[::1] right = self._features(oracle), wrong = self._features(found)
        cdef Py_ssize_t i = 0, j = 0
        cdef feature_t[:, ::1] changed = np.empty((2, len(right) + len(wrong) + 1), np.uint32)
        cdef int n_right = 0, n_wrong = 0
        while i < right.shape[0] or j < wrong.shape[0]:
            if j == wrong.shape[0] or (i < right.shape[0] and right[i] < wrong[j]):
                changed[0, n_right] = right[i]
                n_right, i = n_right + 1, i + 1
            elif i == right.shape[0] or wrong[j] < right[i]:
                changed[1, n_wrong] = wrong[j]
                n_wrong, j = n_wrong + 1, j + 1
            else:
                i, j = i + 1, j + 1
        self.perceptron.update(&changed[0, 0], n_right, 0, 1)
        self.perceptron.update(&changed[1, 0], n_wrong, 0, -1)
        self.scorer.revision += 1
        return 0

    cdef _features(self, int top):
        self.n_keys = 0
        for item in self.walk(top):
            self.subtrees.visit(item, collect_part, <void*>self)
        if self.n_keys == 0:
            return np.empty(0, np.uint32)
        return np.sort(<feature_t[:self.n_keys]>self.keys)


cdef inline bint violates(const Subtree* items, int oracle, int found) noexcept nogil:
    return items[found].loss > items[oracle].loss and items[found].score >= items[oracle].score


cdef int64_t collect_part(void* context, int kind, const Unit** roles) except? -1 nogil:
    return collect(<Learner>context, kind, roles)


cdef int collect(Learner self, int kind, const Unit** roles) except -1 nogil:
    self.scorer.read(kind, roles)
    cdef int i, count = self.scorer.features(kind)
    reserve(<void**>&self.keys, &self.key_room, self.n_keys + count, sizeof(feature_t))
    for i in range(count):
        self.keys[self.n_keys + i] = self.scorer.keys[i]
    self.n_keys += count
    return 0
