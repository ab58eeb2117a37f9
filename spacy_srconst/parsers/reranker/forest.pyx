"""A packed forest: nodes over spans, each with the productions that can make it.

Children come before their parents, and the last node is the root, which has no label. Only a
`ForestBuilder` makes forests, so the code that reads them need not check them.
"""

cimport cython
from libc.stdlib cimport free

import numpy as np

from ...trees.parse import Parse

MAX_PARSERS = PARSERS
EVIDENCE = ("phrases", *[
    f"{name}{parser + 1}" for parser in range(PARSERS) for name in ("brackets", "tags", "score")
])


@cython.final
cdef class Forest:
    def __init__(self):
        raise TypeError("a ForestBuilder makes forests")

    def __dealloc__(self):
        free(self.nodes)
        free(self.edges)
        free(self.children)
        free(self.tags)

    def list_nodes(self):
        """Each node as (label or tag, start, end, its edges). An edge is (number, children)."""
        cdef Node node
        cdef Edge edge
        found = []
        for node in self.nodes[:self.n_nodes]:
            edges = []
            for number in range(node.first_edge, node.end_edge):
                edge = self.edges[number]
                below = [self.children[edge.first_child + i] for i in range(edge.n_children)]
                edges.append((number, below))
            found.append((self.names[node.name], node.start, node.end, edges))
        return found

    def evidence(self, int edge):
        """What the parsers say for an edge and its node, in the order of EVIDENCE."""
        if not 0 <= edge < self.n_edges:
            raise IndexError("no such edge")
        cdef int64_t[:, ::1] units = np.eye(N_EVIDENCE, dtype=np.int64)
        return [
            weigh(self, &self.edges[edge], &units[kind, 0]) / <double>CERTAIN
            for kind in range(N_EVIDENCE)
        ]

    cdef object parse(self, const int32_t* chosen, double score):
        """The tree in which each node takes the edge that is `chosen` for it."""
        cdef list tags = [], labels = [], spans = [], waiting = [self.n_nodes - 1]
        cdef const Edge* edge
        cdef int node, head, child
        while waiting:
            node = waiting.pop()
            edge = &self.edges[chosen[node]]
            for child in range(edge.n_children - 1, -1, -1):
                waiting.append(self.children[edge.first_child + child])
            if edge.n_children == 0:
                tags.append(self.names[self.nodes[node].name])
            elif node < self.n_nodes - 1:
                while edge.n_children:
                    head = self.children[edge.first_child + edge.head]
                    edge = &self.edges[chosen[head]]
                labels.append(self.names[self.nodes[node].name])
                spans += (self.nodes[node].start, self.nodes[node].end, self.nodes[head].start)
        return Parse(tags, labels, spans, score)
