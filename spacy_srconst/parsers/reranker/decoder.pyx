"""Beam decoding of a forest, from the words upward (Wang and Zong 2011; Huang 2008).

A feature may look at heads and dependents deep within a child, so each node keeps its few best
subtrees. They are found by cube pruning: each edge is tried over its children's best subtrees, and
whenever a subtree is taken, those with one child's next best are queued.
"""

from libc.stdlib cimport free

from ...engine.machine cimport check
from .forest cimport CERTAIN, Edge, weigh
from .parts cimport Unit
from .subtrees cimport Subtree, reserve

import numpy as np

from ...engine.linear.perceptron import SCALE

MAX_WIDTH = 10_000


cdef class Decoder:
    """One thread's search. `weights` are those of the evidence, in the units of the table."""

    def __init__(self, PartScorer scorer not None, int width, weights):
        if not 1 <= width <= MAX_WIDTH or len(weights) != N_EVIDENCE:
            raise ValueError(f"the beam's width must be 1 to {MAX_WIDTH}, with weights for all")
        self.scorer, self.width, self.subtrees = scorer, width, Subtrees()
        for kind, weight in enumerate(weights):
            self.weights[kind] = <int32_t>weight

    def __dealloc__(self):
        free(self.beams)
        free(self.sizes)
        free(self.ranks)
        free(self.heap)

    def decode(self, Forest forest not None, const uint32_t[:, ::1] columns, int n_best=1):
        """Up to `n_best` distinct trees, best first, and no more than the beam is wide."""
        search(self, forest, columns)
        cdef int root = forest.n_nodes - 1, rank, item, edge
        cdef int32_t[::1] chosen = np.empty(forest.n_nodes, np.int32)
        parses = []
        for rank in range(min(n_best, self.sizes[root])):
            for item in self.walk(self.beams[<size_t>root * self.width + rank]):
                edge = self.subtrees.items[item].edge
                chosen[forest.edges[edge].node] = edge
            score = self.subtrees.items[self.beams[<size_t>root * self.width + rank]].score
            parses.append(forest.parse(&chosen[0], score / <double>(CERTAIN * SCALE)))
        return parses

    def edge_scores(self, Forest forest not None, const uint32_t[:, ::1] columns):
        """What each edge's features score over its children's best subtrees."""
        search(self, forest, columns)
        all_scores = np.empty(forest.n_edges, np.int64)
        cdef int64_t[::1] scores = all_scores
        cdef int item
        for item in range(<int>self.subtrees.n_items - 1, -1, -1):  # an edge's first one stays
            scores[self.subtrees.items[item].edge] = self.subtrees.items[item].own_score
        return all_scores

    def describe(self, Forest forest not None, const uint32_t[:, ::1] columns):
        """The features of the best tree, as `PartScorer.describe` gives them."""
        search(self, forest, columns)
        context = self.scorer, []
        for item in reversed(self.walk(self.best(forest.n_nodes - 1))):
            self.subtrees.visit(item, describe_part, <void*>context)
        return context[1]

    cdef int start(self, Forest forest, const uint32_t[:, ::1] columns) except -1:
        if self.scorer is None:
            raise ValueError("the decoder has no scorer")
        self.scorer.start(forest, columns)
        self.subtrees.clear(forest)
        self.forest = forest
        reserve(<void**>&self.sizes, &self.size_room, forest.n_nodes, sizeof(int32_t))
        cdef size_t places = <size_t>forest.n_nodes * self.width
        reserve(<void**>&self.beams, &self.beam_room, places, sizeof(int32_t))
        return 0

    cdef int best(self, int node) noexcept nogil:
        check(node, self.forest.n_nodes)
        return self.beams[<size_t>node * self.width]

    cdef int fill(self, int node) except -1 nogil:
        """Fill a node's beam. Those of its children must be filled."""
        cdef int32_t* beam = self.beams + <size_t>node * self.width
        cdef int32_t* children
        cdef const Edge* edge
        cdef int index, i, item, size = 0
        cdef Waiting top
        self.n_waiting = 0
        for index in range(self.forest.nodes[node].first_edge, self.forest.nodes[node].end_edge):
            edge = &self.forest.edges[index]
            children = self.subtrees.new_children(edge.n_children)
            for i in range(edge.n_children):
                children[i] = self.best(self.forest.children[edge.first_child + i])
            item = self.score_new(index)
            push(self, Waiting(self.subtrees.items[item].score, item, -1))
        while self.n_waiting and size < self.width:
            top = pop(self)
            item = top.item if top.moved < 0 else with_next_child(self, top.item, top.moved)
            i = size
            while i and self.subtrees.items[beam[i - 1]].score < self.subtrees.items[item].score:
                beam[i] = beam[i - 1]
                i -= 1
            beam[i] = item
            size += 1
            if size < self.width:
                # Moving only children from the last moved one on reaches each combination once.
                queue_neighbours(self, item, max(top.moved, 0))
        self.sizes[node] = size
        for i in range(size):
            self.ranks[beam[i]] = i
        return 0

    cdef int score_new(self, int index) except -1 nogil:
        """Add and score the subtree of this edge over the new children."""
        cdef int number = self.subtrees.join(index)
        cdef Subtree* item = &self.subtrees.items[number]
        cdef const Edge* edge = &self.forest.edges[index]
        reserve(<void**>&self.ranks, &self.rank_room, number + 1, sizeof(int32_t))
        self.ranks[number] = 0
        item.own_score = CERTAIN * self.subtrees.visit(number, score_part, <void*>self.scorer)
        item.score += item.own_score + weigh(self.forest, edge, self.weights)
        item.score += self.per_loss * self.forest.nodes[edge.node].loss
        return number

    cdef list walk(self, int top):
        """A subtree and all those within it, each before its children."""
        cdef list items = [top]
        cdef const Subtree* item
        cdef int i
        for number in items:
            item = &self.subtrees.items[<int>number]
            for i in range(self.forest.edges[item.edge].n_children):
                items.append(self.subtrees.links[item.first_child + i])
        return items


cdef int search(Decoder self, Forest forest, const uint32_t[:, ::1] columns) except -1:
    cdef int node
    self.start(forest, columns)
    with nogil:
        for node in range(forest.n_nodes):
            self.fill(node)
    return 0


cdef inline int next_child(Decoder self, int item, int place) noexcept nogil:
    """The subtree that follows one of an item's children in their beam, or -1."""
    cdef const Subtree* parent = &self.subtrees.items[item]
    cdef int node = self.forest.children[self.forest.edges[parent.edge].first_child + place]
    cdef int rank = self.ranks[self.subtrees.links[parent.first_child + place]] + 1
    return self.beams[<size_t>node * self.width + rank] if rank < self.sizes[node] else -1


cdef int queue_neighbours(Decoder self, int item, int first) except -1 nogil:
    """They are not scored until taken, since a flat phrase has many and few will be."""
    cdef const Subtree* items = self.subtrees.items
    cdef const int32_t* children = self.subtrees.links + items[item].first_child
    cdef int place, child
    cdef int64_t change
    for place in range(first, self.forest.edges[items[item].edge].n_children):
        child = next_child(self, item, place)
        if child >= 0:
            change = items[child].score - items[children[place]].score
            push(self, Waiting(items[item].score + change, item, place))
    return 0


cdef int with_next_child(Decoder self, int item, int place) except -1 nogil:
    cdef int i, edge = self.subtrees.items[item].edge
    cdef int32_t* children = self.subtrees.new_children(self.forest.edges[edge].n_children)
    for i in range(self.forest.edges[edge].n_children):
        children[i] = self.subtrees.links[self.subtrees.items[item].first_child + i]
    children[place] = next_child(self, item, place)
    return self.score_new(edge)


cdef int push(Decoder self, Waiting entry) except -1 nogil:
    reserve(<void**>&self.heap, &self.heap_room, self.n_waiting + 1, sizeof(Waiting))
    cdef size_t at = self.n_waiting
    self.n_waiting += 1
    while at and self.heap[(at - 1) // 2].score < entry.score:
        self.heap[at] = self.heap[(at - 1) // 2]
        at = (at - 1) // 2
    self.heap[at] = entry
    return 0


cdef Waiting pop(Decoder self) noexcept nogil:
    cdef Waiting top = self.heap[0]
    self.n_waiting -= 1
    cdef Waiting last = self.heap[self.n_waiting]
    cdef size_t at = 0, child = 1
    while child < self.n_waiting:
        child += child + 1 < self.n_waiting and self.heap[child + 1].score > self.heap[child].score
        if self.heap[child].score <= last.score:
            break
        self.heap[at] = self.heap[child]
        at, child = child, 2 * child + 1
    self.heap[at] = last
    return top


cdef int64_t score_part(void* scorer, int kind, const Unit** roles) except? -1 nogil:
    return (<PartScorer>scorer).score(kind, roles)


cdef int64_t describe_part(void* context, int kind, const Unit** roles) except? -1 nogil:
    with gil:
        scorer, found = <tuple>context
        found.extend((<PartScorer>scorer).describe(kind, roles))
    return 0
