"""Cuts trees into productions, joins the equal ones, and weighs each parser's support for them.

A parser's margin for a bracket or a production is by how much its best tree with that beats its
best tree without. A tree that is not listed counts as trailing by `reach`.
"""

cimport cython
from libc.math cimport floor, tanh
from libc.stdint cimport int16_t, int32_t, uint32_t, uint64_t
from libc.stdlib cimport calloc
from libc.string cimport memcpy, memset

from ...engine.machine cimport check, mix
from .forest cimport CERTAIN, PARSERS, Edge, Forest, Node

import numpy as np

cdef enum:
    MAX_WORDS = 1000
    MAX_REACH = 100
    MAX_PHRASES = 60000  # in a tree
    MAX_REPEATS = 15
    ROOT_LEVEL = MAX_PHRASES + 1
    ROOT_NAME = 0

WORD_LIMIT, REACH_LIMIT = <int>MAX_WORDS, <int>MAX_REACH


# Which of each parser's trees have something. Trees are counted from 1, best first.
cdef struct Support:
    int32_t first[PARSERS]  # or 0
    int32_t streak[PARSERS]  # all trees up to this one


cdef struct Place:
    uint64_t key
    int32_t number  # counted from 1


cdef struct Open:
    int32_t name
    int32_t start
    int32_t end
    int32_t first_child


@cython.final
cdef class ProductionTable:
    """A forest whose nodes and edges stand in the order in which the trees brought them."""

    cdef int n_words, room, n_nodes, n_edges, n_children, n_brackets, parser, tree
    cdef bint packed
    cdef size_t mask
    cdef Py_ssize_t spare
    cdef Node* nodes
    cdef Edge* edges
    cdef int32_t* children
    cdef int32_t* brackets  # of each node
    cdef int32_t* stack
    cdef Open* opened
    cdef Place* places[3]  # of nodes, edges and brackets
    cdef Support* supports[3]
    cdef int32_t first_tags[MAX_WORDS]
    cdef list deficits, memory

    def __cinit__(self, int n_words, int room, bint packed):
        """`room` is how many words, phrases and roots all the trees have together."""
        if not 0 < n_words <= MAX_WORDS or room < 1:
            raise ValueError(f"a forest needs trees, of 1 to {MAX_WORDS} words")
        self.n_words, self.room, self.spare, self.packed = n_words, room, room, packed
        self.deficits, self.memory = [], []
        self.mask = (1 << (<object>room * 5 // 4).bit_length()) - 1
        self.nodes = <Node*>self._take(room * sizeof(Node))
        self.edges = <Edge*>self._take(room * sizeof(Edge))
        self.children = <int32_t*>self._take(room * sizeof(int32_t))
        self.brackets = <int32_t*>self._take(room * sizeof(int32_t))
        self.stack = <int32_t*>self._take(room * sizeof(int32_t))
        self.opened = <Open*>self._take(room * sizeof(Open))
        for table in range(3):
            self.places[table] = <Place*>self._take((self.mask + 1) * sizeof(Place))
            memset(self.places[table], 0, (self.mask + 1) * sizeof(Place))
            self.supports[table] = <Support*>self._take(room * sizeof(Support))

    cdef void* _take(self, size_t size) except NULL:
        """Memory, not cleared, that lives as long as the table."""
        cdef uint64_t[::1] block = np.empty(size // 8 + 1, np.uint64)
        self.memory.append(block)
        return &block[0]

    def add_list(
        self, trees, const int32_t[::1] names, const double[::1] deficits, double reach
    ):
        """`names` numbers the list's names, of which 0 is the root's. Parsers come in order."""
        cdef const int32_t[:, ::1] tags = trees.tags, phrases = trees.phrases
        cdef const int32_t[::1] sizes = trees.sizes
        cdef Py_ssize_t tree, first = 0
        if not 0 < tags.shape[0] == sizes.shape[0] == deficits.shape[0] or deficits[0] != 0:
            raise ValueError("a list needs trees, each with tags and a finite score")
        if tags.shape[1] != self.n_words or phrases.shape[1] != 3:
            raise ValueError("a tree does not have the sentence's words")
        self.parser = len(self.deficits)
        self.spare -= tags.size + phrases.shape[0] + sizes.shape[0]
        if self.parser == PARSERS or self.spare < 0 or not 0 < reach <= MAX_REACH:
            raise ValueError("the table has no room for this list, or its reach")
        kept = [reach]
        for tree in range(tags.shape[0]):
            if not 0 <= sizes[tree] <= min(MAX_PHRASES, phrases.shape[0] - first):
                raise ValueError("a tree has too many phrases")
            if not 0 <= deficits[tree] <= reach:
                break
            self.tree = tree + 1
            self._add_tree(tags[tree], phrases[first:first + sizes[tree]], names)
            first += sizes[tree]
            kept.append(deficits[tree])
        self.deficits.append(np.array([*kept, reach]))

    cdef int _add_tree(
        self, const int32_t[::1] tags, const int32_t[:, ::1] phrases, const int32_t[::1] names
    ) except -1:
        cdef int position, name, first, phrase = 0, height = 0, depth = 1
        self.opened[0] = Open(ROOT_NAME, 0, self.n_words, 0)
        for position in range(self.n_words):
            while phrase < phrases.shape[0] and phrases[phrase, 1] == position:
                if not position < phrases[phrase, 2] <= self.opened[depth - 1].end:
                    raise ValueError("a tree's phrases do not nest")
                name = name_at(names, phrases[phrase, 0])
                self.opened[depth] = Open(name, position, phrases[phrase, 2], height)
                depth += 1
                phrase += 1
            name = name_at(names, tags[position])
            if self.parser == 0 and self.tree == 1:
                self.first_tags[position] = name
            self.opened[depth] = Open(name, position, position + 1, height)
            self.stack[height] = self._add(depth, 0)
            height += 1
            while depth and self.opened[depth - 1].end == position + 1:
                depth -= 1
                first = self.opened[depth].first_child
                self.stack[first] = self._add(depth, height - first)
                height = first + 1
        if phrase < phrases.shape[0]:
            raise ValueError("a tree's phrases are not in pre-order")
        return 0

    cdef int _add(self, int depth, int n_children) noexcept:
        """Add `opened[depth]` over its children on the stack, and return its node."""
        cdef Open phrase = self.opened[depth]
        cdef bint is_root = depth == 0
        cdef const int32_t* children = self.stack + phrase.first_child
        cdef int i, level = self.nodes[children[0]].level + 1 if n_children == 1 else n_children > 0
        cdef uint64_t span = <uint64_t>phrase.name << 44 | phrase.start << 12 | phrase.end
        # The upper X of X over X is another bracket than the lower, and must not share its support.
        for i in range(1, min(level, MAX_REPEATS)):
            span += <uint64_t>(not is_root and self.opened[depth + i].name == phrase.name) << 40
        if is_root:
            level = ROOT_LEVEL
        cdef uint64_t key = span | <uint64_t>level << 24, production = mix(1, key)
        for i in range(n_children):
            production = mix(production, children[i] + 1)
        cdef int node = self._count(0, key if self.packed or is_root else production, self.n_nodes)
        cdef int edge = self._count(1, production, self.n_edges)
        cdef int bracket = self._count(2, span | (level > 0) << 24 | is_root << 25, self.n_brackets)
        self.n_brackets += bracket == self.n_brackets
        if node == self.n_nodes:
            check(node, self.room)
            memset(&self.nodes[node], 0, sizeof(Node))
            self.nodes[node].name, self.nodes[node].level = phrase.name, level
            self.nodes[node].start, self.nodes[node].end = phrase.start, phrase.end
            self.brackets[node] = bracket
            self.n_nodes += 1
        if edge == self.n_edges:
            check(self.n_children + n_children, self.room + 1)
            memset(&self.edges[edge], 0, sizeof(Edge))
            self.edges[edge].node, self.edges[edge].n_children = node, n_children
            self.edges[edge].first_child = self.n_children
            memcpy(self.children + self.n_children, children, n_children * sizeof(int32_t))
            self.n_children += n_children
            self.n_edges += 1
            self.nodes[node].end_edge += 1
        return node

    cdef inline int _count(self, int table, uint64_t key, int unused) noexcept:
        """The number of what has this key, which is `unused` if it is new. The tree supports it."""
        cdef Place* places = self.places[table]
        cdef size_t index = mix(mix(1, key), 1) & self.mask
        while places[index].number and places[index].key != key:
            index = (index + 1) & self.mask
        if not places[index].number:
            places[index] = Place(key, unused + 1)
            memset(&self.supports[table][unused], 0, sizeof(Support))
        cdef Support* support = &self.supports[table][places[index].number - 1]
        if not support.first[self.parser]:
            support.first[self.parser] = self.tree
        if support.streak[self.parser] == self.tree - 1:
            support.streak[self.parser] = self.tree
        return places[index].number - 1

    cdef int _add_evidence(self, int parser, const double[::1] deficits) except -1:
        """`deficits` has the reach, then each tree's deficit, then the reach again."""
        cdef int i
        cdef double lead
        cdef const Support* support
        for i in range(self.n_nodes):
            lead = margin(&self.supports[2][self.brackets[i]], parser, &deficits[0])
            self.nodes[i].beliefs[parser] = in_parts(tanh(lead / 2))
        for i in range(self.n_edges):
            support = &self.supports[1][i]
            lead = deficits[self.supports[0][self.edges[i].node].first[parser]]
            self.edges[i].regrets[parser] = in_parts(deficits[support.first[parser]] - lead)
        return 0

    def finish(self):
        """The forest, with its nodes sorted from the words upward and each one's edges together.

        It has yet no symbols, rules or heads, and its tags are numbers of names.
        """
        cdef int i, j, n_edges = 0
        if not self.deficits or len(self.deficits) <= self.parser:
            raise ValueError("the table has no list, or half of one")
        for i, deficits in enumerate(self.deficits):
            self._add_evidence(i, deficits)
        cdef Forest forest = Forest.__new__(Forest)
        forest.nodes = <Node*>cleared(self.n_nodes, sizeof(Node))
        forest.edges = <Edge*>cleared(self.n_edges, sizeof(Edge))
        forest.children = <int32_t*>cleared(self.n_children, sizeof(int32_t))
        forest.tags = <uint32_t*>cleared(self.n_words, sizeof(uint32_t))
        memcpy(forest.tags, self.first_tags, self.n_words * sizeof(uint32_t))
        forest.n_words, forest.n_nodes = self.n_words, self.n_nodes
        forest.n_edges, forest.n_children = self.n_edges, self.n_children
        all_order = np.empty(self.n_nodes, np.uint64)
        cdef uint64_t[::1] order = all_order
        cdef Node* node
        for i in range(self.n_nodes):
            node = &self.nodes[i]
            order[i] = <uint64_t>((node.end - node.start) << 16 | node.level) << 32 | i
        all_order.sort()
        cdef int32_t* renumbered = self.stack
        for i in range(self.n_nodes):
            renumbered[<uint32_t>order[i]] = i
            node = &forest.nodes[i]
            node[0] = self.nodes[<uint32_t>order[i]]
            node.first_edge, n_edges = n_edges, n_edges + node.end_edge
            node.end_edge, node.oracle_edge = node.first_edge, -1
        for i in range(self.n_edges):
            j = renumbered[self.edges[i].node]
            forest.edges[forest.nodes[j].end_edge] = self.edges[i]
            forest.edges[forest.nodes[j].end_edge].node = j
            forest.nodes[j].end_edge += 1
        for i in range(self.n_children):
            forest.children[i] = renumbered[self.children[i]]
        return forest


cdef inline int name_at(const int32_t[::1] names, int32_t place) except -1:
    if not 0 <= place < names.shape[0]:
        raise ValueError("a tag or a label has no name")
    return names[place]


cdef void* cleared(size_t count, size_t size) except NULL:
    cdef void* memory = calloc(count, size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef inline double margin(const Support* support, int parser, const double* deficits) noexcept:
    if support.streak[parser]:
        return deficits[support.streak[parser] + 1]
    return -deficits[support.first[parser]]


cdef inline int16_t in_parts(double value) noexcept:
    return <int16_t>floor(value * CERTAIN + 0.5)
