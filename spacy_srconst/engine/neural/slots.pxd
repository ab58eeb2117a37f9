from libc.stdint cimport int32_t, uint32_t

from ..linear.weights cimport BLOCK
from ..search.shift_reduce cimport PHRASE, REDUCE_RIGHT, Node, node_of
from ..search.system cimport FIRST_TOKEN, Sentence, state_t

cpdef enum:
    GAP_SLOTS = 4
    HEAD_SLOTS = 2
    ROW_SLOTS = 6  # both of those
    KIND_SLOTS = 3
    ABSENT = -1  # the row of a slot whose node is not on the stack
    WORD_KIND = 1  # of a node that has just been shifted
    N_BANDS = 16  # of a relation, with 0 for words that it does not list
    SCALE = 1024  # units of score to one nat


cdef inline int32_t kind_of(const Node* node) noexcept nogil:
    """Not the action that made it: the signature forgets which side a whole phrase came from."""
    if not node.category & PHRASE:
        return WORD_KIND if node.category else 0
    if node.temporary:
        return 2 + 4 * node.label + 1 + (node.temporary == REDUCE_RIGHT)
    return 2 + 4 * node.label + 3 * (node.unaries > 0)


cdef inline void read_slots(const Sentence* sentence, state_t index, int32_t* slots) noexcept nogil:
    cdef const Node* node = node_of(sentence, index)
    cdef int depth
    slots[0] = node.front - FIRST_TOKEN
    for depth in range(KIND_SLOTS):
        slots[1 + depth] = node.first - FIRST_TOKEN if node.category else ABSENT
        if depth < HEAD_SLOTS:
            slots[GAP_SLOTS + depth] = node.head - FIRST_TOKEN if node.category else ABSENT
        slots[ROW_SLOTS + depth] = kind_of(node)
        node = node_of(sentence, node.below)


cdef inline bint is_legal(const uint32_t* legal, int action) noexcept nogil:
    return (legal[action // BLOCK] >> (action % BLOCK)) & 1
