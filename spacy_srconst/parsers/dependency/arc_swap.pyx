"""The arc-standard transition system with SWAP (Nivre 2009), which builds any dependency tree.

    SHIFT    the front of the queue goes on the stack
    LEFT     s1 becomes a dependent of s0
    RIGHT    s0 becomes a dependent of s1
    SWAP     s1 goes back to the front of the queue, with the dependents that it has
    FINISH   the last word on the stack becomes the root
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memset

from ...engine.machine cimport check, mix
from ...engine.search.system cimport (
    FIRST_TOKEN, N_FIELDS, Sentence, State, TransitionSystem, state_t, token_t
)
from ...engine.linear.weights cimport BLOCK

import numpy as np

from ...engine.search import shift_reduce
from ...engine.features.layout import Layout

cpdef enum Move:
    SHIFT
    SHIFT_SECOND  # with the tagger's second choice of tag
    LEFT
    RIGHT
    SWAP
    FINISH
    IDLE

cdef enum:  # columns
    TAG
    SECOND_TAG

cdef enum:
    # Keeps the time linear. It allows every tree of up to 41 words; treebanks need under 3.
    SWAPS_PER_WORD = 20

MAX_SWAPS_PER_WORD = SWAPS_PER_WORD


# One side of a head: the two dependents that it took last, and a summary of them all.
cdef struct Side:
    int32_t label, second_label
    uint32_t labels  # a hash of the set
    int32_t count


# A state is also the word on top of its stack. `front` and the fields from `distance` on describe
# the whole state, and are stale in a word further down.
cdef struct Node:
    int32_t word, governor  # what the action tagged or attached, and to which head; from 0
    state_t below, leftmost, second_leftmost, rightmost, second_rightmost
    token_t front, head, first, last, marker
    int32_t tag, tag_class
    Side left, right
    int32_t distance
    token_t unread
    # The state from which the word that waits first was swapped out. Its s1 is that word, and its
    # own `waiting` leads to the next one.
    state_t waiting
    int32_t swaps


LAYOUT = Layout(
    outputs=("word", "governor"),
    nodes=("below", "ld", "ld2", "rd", "rd2"),
    tokens=("front", "head", "first", "last", "marker"),
    values=(
        "t", "c", "ld_label", "ld2_label", "left_labels", "lefts",
        "rd_label", "rd2_label", "right_labels", "rights", "distance",
    ),
    columns=shift_reduce.LAYOUT.columns,
)


cdef inline Node* node_of(const Sentence* sentence, state_t index) noexcept nogil:
    return <Node*>sentence.states[index].fields


cdef inline int32_t distance_bin(int32_t distance) noexcept nogil:
    """Negative after a SWAP."""
    if distance <= 5:
        return max(distance, -1)
    return 6 + (distance > 7) + (distance > 10) + (distance > 15) + (distance > 25)


@cython.final
cdef class ArcSwap(TransitionSystem):
    """`actions` has a row (move, label, is marker) for each action. Labels are numbered from 1.

    A marker is a dependent that says how its head attaches, as a preposition does in Universal
    Dependencies. Tags and `tag_kinds` are as for ShiftReduce, whose columns these are too.
    `tag_classes` has a coarser class for each tag, which templates reach as `.c`.
    """

    cdef int32_t[:, ::1] actions
    cdef uint32_t[:, ::1] sets  # of the actions with each move
    cdef int32_t[::1] tag_classes
    cdef TransitionSystem look_ahead

    def __init__(self, actions, tag_kinds, tag_classes):
        assert sizeof(Node) <= N_FIELDS * sizeof(int32_t)
        self.actions = np.array(actions, np.int32).reshape(-1, 3)
        self.n_actions = self.actions.shape[0]
        self.n_columns = len(LAYOUT.columns)
        self.n_outputs = len(LAYOUT.outputs)
        self.look_ahead = shift_reduce.ShiftReduce([], [], tag_kinds, 0, True)
        self.tag_classes = np.array(tag_classes, np.int32)
        self.sets = np.zeros((IDLE + 1, self.n_actions // BLOCK + 1), np.uint32)
        cdef int index, move
        self.idle = -1
        for index in range(self.n_actions):
            move = self.actions[index, 0]
            if not SHIFT <= move <= IDLE:
                raise ValueError(f"action {index} has an unknown move")
            self.sets[move, index // BLOCK] |= 1U << (index % BLOCK)
            if move == IDLE:
                self.idle = index

    cdef void start(self, Sentence* sentence, State* state) noexcept nogil:
        cdef State unused
        cdef Node* node = <Node*>state.fields
        self.look_ahead.start(sentence, &unused)
        node.front = node.unread = FIRST_TOKEN

    cdef void legal(self, const Sentence* sentence, state_t index, uint32_t* bits) noexcept nogil:
        cdef const Node* s0 = node_of(sentence, index)
        cdef const Node* s1 = node_of(sentence, s0.below)
        if sentence.states[index].finished:
            self._allow(IDLE, bits)
            return
        if s0.front < sentence.end:
            self._allow(SHIFT, bits)
            if not s0.waiting and sentence.columns[<size_t>s0.front * sentence.width + SECOND_TAG]:
                self._allow(SHIFT_SECOND, bits)
        elif not s1.head:
            self._allow(FINISH, bits)
        if s1.head:
            self._allow(LEFT, bits)
            self._allow(RIGHT, bits)
            if s1.head < s0.head and s0.swaps < <int64_t>SWAPS_PER_WORD * (s0.unread - FIRST_TOKEN):
                self._allow(SWAP, bits)

    cdef inline void _allow(self, int move, uint32_t* bits) noexcept nogil:
        cdef int block
        for block in range((self.n_actions - 1) // BLOCK + 1):
            bits[block] |= self.sets[move, block]

    cdef uint64_t signature(
        self, const Sentence* sentence, state_t index, int action
    ) noexcept nogil:
        """Stacks are equal if their words have the same tags and spans, and the same label on
        the dependent that each took last."""
        cdef const Node* s0 = node_of(sentence, index)
        cdef const Node* s1 = node_of(sentence, s0.below)
        cdef int move = self.actions[action, 0]
        if move == IDLE:
            return sentence.states[index].signature
        if move != LEFT and move != RIGHT:
            return mix(sentence.states[index].signature, <uint64_t>action + 1)
        cdef const Node* head = s0 if move == LEFT else s1
        return mix(
            mix(sentence.states[s1.below].signature, <uint64_t>s0.front << 32 | <uint32_t>action),
            <uint64_t>head.head << 32 | <uint32_t>head.tag,
        )

    cdef void apply(
        self, const Sentence* sentence, State* state, const int32_t* scores
    ) noexcept nogil:
        cdef Node* node = <Node*>state.fields
        cdef const Node* s0 = node_of(sentence, state.previous)
        cdef const Node* s1 = node_of(sentence, s0.below)
        cdef const int32_t* action = &self.actions[state.action, 0]
        cdef int move = action[0]
        cdef state_t waiting = s0.waiting
        cdef token_t unread = s0.unread
        state.finished = move == FINISH or move == IDLE
        if state.finished:
            node[0] = s0[0]
            node.word = s0.head - FIRST_TOKEN
            node.governor = -1
            return
        if move == LEFT or move == RIGHT:
            attach(sentence, node, state.previous, move == LEFT, action[1], action[2])
        elif move == SWAP:
            node[0] = s0[0]
            node.below = s1.below
            waiting = state.previous
        elif waiting:
            node[0] = node_of(sentence, node_of(sentence, waiting).below)[0]
            node.below = state.previous
            waiting = node_of(sentence, waiting).waiting
        else:
            check(unread, sentence.end)
            memset(node, 0, sizeof(Node))
            node.below = state.previous
            node.head = node.first = node.last = unread
            node.word = unread - FIRST_TOKEN
            node.tag = sentence.columns[
                <size_t>unread * sentence.width + (TAG if move == SHIFT else SECOND_TAG)
            ]
            if <size_t>node.tag < <size_t>self.tag_classes.shape[0]:
                node.tag_class = self.tag_classes[node.tag]
            unread += 1
        node.waiting = waiting
        node.unread = unread
        node.front = node_of(sentence, node_of(sentence, waiting).below).head if waiting else unread
        node.swaps = s0.swaps + (move == SWAP)
        s1 = node_of(sentence, node.below)
        node.distance = distance_bin(node.head - s1.head) if s1.head else 0


cdef inline void attach(
    const Sentence* sentence, Node* node, state_t top, bint is_left, int32_t label, bint is_marker
) noexcept nogil:
    """Make `node` the head among the top two words of a state, with the other as its dependent."""
    cdef const Node* s0 = node_of(sentence, top)
    cdef const Node* s1 = node_of(sentence, s0.below)
    cdef const Node* dependent = s1 if is_left else s0
    cdef Side* side = &node.left if is_left else &node.right
    node[0] = (s0 if is_left else s1)[0]
    if is_left:
        node.second_leftmost = node.leftmost
        node.leftmost = s0.below
    else:
        node.second_rightmost = node.rightmost
        node.rightmost = top
    side.second_label = side.label
    side.label = label
    # The commonest 26 labels have a bit each, and the others two of the remaining six.
    side.labels |= 1U << (label - 1) if 0 < label <= 26 else (
        1U << (26 + <uint32_t>label % 6) | 1U << (26 + <uint32_t>label // 6 % 6)
    )
    side.count = min(side.count + 1, 6)
    if is_marker:
        node.marker = dependent.head
    node.below = s1.below
    node.first = min(s0.first, s1.first)
    node.last = max(s0.last, s1.last)
    node.word = dependent.head - FIRST_TOKEN
    node.governor = node.head - FIRST_TOKEN
