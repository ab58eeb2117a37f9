cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint32_t

cdef enum:
    PARSERS = 2
    CERTAIN = 256  # evidence is counted in these parts of 1
    # The kinds of evidence, each of which has one weight. All but the first come once a parser.
    PHRASES = 0
    BRACKET_BELIEF = 1
    TAG_BELIEF = 2
    REGRET = 3
    PER_PARSER = 3
    N_EVIDENCE = 1 + PARSERS * PER_PARSER


cdef struct Node:
    uint32_t symbol  # the word_id of its tag, or a number made from its label's
    int32_t name  # its place in Forest.names
    int32_t start
    int32_t end
    int32_t level  # 0 for a word, and else 1 more than for a child over the same words
    int32_t first_edge
    int32_t end_edge
    int32_t oracle_edge  # or -1 if it is not in the oracle tree
    int16_t beliefs[PARSERS]  # in its bracket, from -CERTAIN to CERTAIN
    int8_t kind  # a word's TagKind
    int8_t wordless  # it covers only punctuation
    # These and `oracle_edge` are set by `mark_oracle`.
    int8_t loss
    int8_t is_scored
    int8_t is_right


# A word has one edge, without children.
cdef struct Edge:
    int32_t node
    int32_t first_child
    int32_t n_children
    int32_t head  # which child
    uint32_t rule  # a hash of the children's symbols
    int16_t regrets[PARSERS]  # how far the best tree with this edge trails the best with its node


@cython.final
cdef class Forest:
    cdef Node* nodes
    cdef Edge* edges
    cdef int32_t* children
    cdef uint32_t* tags  # the symbols of the first parser's best tags
    cdef readonly int n_words, n_nodes, n_edges, n_children
    cdef readonly bint has_oracle
    cdef list names

    cdef object parse(self, const int32_t* chosen, double score)


cdef inline int64_t weigh(Forest forest, const Edge* edge, const int64_t* weights) noexcept nogil:
    """The weighted evidence for an edge and its node, in parts of CERTAIN."""
    cdef const Node* node = &forest.nodes[edge.node]
    cdef int parser, belief = BRACKET_BELIEF if node.level else TAG_BELIEF
    cdef int64_t total = weights[PHRASES] * CERTAIN if node.level else 0
    for parser in range(PARSERS):
        total += weights[parser * PER_PARSER + belief] * node.beliefs[parser]
        total -= weights[parser * PER_PARSER + REGRET] * edge.regrets[parser]
    return total
