"""Forests from the parsers' lists of trees (Wang and Zong 2011, section 4.2).

Each tree is cut into productions, and nodes with one label and span become one node, so the forest
holds trees that no list does. Unpacked, only equal subtrees become one, and it holds just the
lists' trees: that is n-best reranking.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from ...engine.machine cimport mix
from .forest cimport Edge, Forest, Node

import numpy as np

from ..constituency.tag_kinds import tag_kind
from ...engine.features.sets import word_id
from .productions import ProductionTable

cdef uint32_t PHRASE_MARK = 0x9E3779B9U  # keeps a label apart from a tag of the same name


def label_id(label):
    """The number that templates see for a phrase's label. That of a tag is its `word_id`."""
    return word_id(label) ^ PHRASE_MARK


@cython.final
cdef class ForestBuilder:
    """Trees that trail their parser's best by more than `reach` units are left out."""

    cdef object head_rules
    cdef double reach
    cdef bint packed
    cdef list names, symbols
    cdef dict numbers, heads, renumbering

    def __init__(self, head_rules, double reach, bint packed):
        self.head_rules, self.reach, self.packed = head_rules, reach, packed
        self.names, self.symbols, self.numbers, self.heads = [], [], {}, {}
        self.renumbering = {}
        self._number("TOP")

    def build(self, words, lists, units):
        """One sentence's forest, from each parser's `TreeList` and the unit of its scores."""
        room = sum([trees.tags.size + len(trees.phrases) + len(trees.sizes) for trees in lists])
        table = ProductionTable(len(words), room, self.packed)
        for parser, (trees, unit) in enumerate(zip(lists, units, strict=True)):
            deficits = (trees.scores[:1] - trees.scores) / unit
            table.add_list(trees, self._renumbered(parser, trees.names), deficits, self.reach)
        cdef Forest forest = table.finish()
        forest.names = self.names
        self._name_nodes(forest, words)
        cdef int position
        for position in range(forest.n_words):
            forest.tags[position] = self.symbols[forest.tags[position]][0]
        return forest

    cdef _number(self, name):
        if name not in self.numbers:
            symbols = word_id(name), label_id(name), tag_kind(name)
            # No Python code runs between these lines, so threads can share a builder.
            self.numbers[name] = len(self.names)
            self.names.append(name)
            self.symbols.append(symbols)
        return self.numbers[name]

    cdef _renumbered(self, int parser, list names):
        """The lists of one batch share their names, so the last ones are remembered."""
        known, numbers = self.renumbering.get(parser, (None, None))
        if known is not names:
            numbers = np.array([self._number(name) for name in names], np.int32)
            self.renumbering[parser] = names, numbers
        return numbers

    cdef int _name_nodes(self, Forest forest, words) except -1:
        """Give nodes their symbols, and edges their rules and heads.

        The subtrees of a phrase may differ in their tags, so the first parser's best ones decide
        whether it is all punctuation.
        """
        cdef Node* node
        cdef Edge* edge
        cdef const Node* child
        cdef int number, index, i
        cdef uint64_t rule, context
        is_punctuation = self.head_rules.is_punctuation
        cdef list n_before = [0]  # how many words before each position are no punctuation
        for i in range(forest.n_words):
            tag = self.names[forest.tags[i]]
            n_before.append(n_before[i] + (not is_punctuation(tag, words[i])))
        for number in range(forest.n_nodes):
            node = &forest.nodes[number]
            tag, label, kind = self.symbols[node.name]
            node.symbol = label if node.level else tag
            if node.level == 0:
                node.kind = kind
                node.wordless = is_punctuation(self.names[node.name], words[node.start])
                continue
            node.wordless = n_before[node.start] == n_before[node.end]
            for index in range(node.first_edge, node.end_edge):
                edge = &forest.edges[index]
                rule, context = 1, mix(1, node.symbol)
                for i in range(edge.n_children):
                    child = &forest.nodes[forest.children[edge.first_child + i]]
                    rule = mix(rule, child.symbol)
                    context = mix(context, <uint64_t>child.symbol << 1 | child.wordless)
                edge.rule = rule >> 32 | 1
                if edge.n_children > 1:
                    edge.head = min(self._head(forest, edge, context), edge.n_children - 1)
        return 0

    cdef int _head(self, Forest forest, const Edge* edge, uint64_t context) except -1:
        cdef const int32_t* children = forest.children + edge.first_child
        head = self.heads.get(context)
        if head is None:
            if len(self.heads) > 200_000:
                self.heads.clear()
            head = self.heads[context] = self.head_rules.head_child(
                self.names[forest.nodes[edge.node].name],
                [self.names[forest.nodes[child].name] for child in children[:edge.n_children]],
                [forest.nodes[child].wordless != 0 for child in children[:edge.n_children]],
            )
        return head
