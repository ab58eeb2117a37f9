"""Subtrees of a forest with their dependencies, and the parts that each production completes.

    (VP (VBD put) (NP it) (PP on (NP ice)))       dependency     put > it, put > on
                                                  sibling        put > it on
                                                  grandchild     put > on > ice

A part belongs to the production that adds its last arc (Wang and Zong 2011, section 4.1).
"""

cimport cython
from libc.stdint cimport INT32_MAX, uint32_t
from libc.stdlib cimport free, realloc
from libc.string cimport memset

from ...engine.machine cimport check, mix
from .forest cimport Edge, Node
from .parts cimport (
    BRACKETS, CATEGORY, CHILD, COMMAS, CONJUNCTIONS, CONJUNCTS, DEPENDENCY, DISTANCE, FIRST,
    FIRST_CHILD, GRAND_SIBLING, GRANDCHILD, HEAD, HEAD_CHILD, LAST, LAST_CHILD, LEFT, LEFTS, LENGTH,
    MAX_ROLES, N_CHILDREN, NEIGHBOURS, PARENT, PHRASE, REMAINING, RIGHT, RULE, SIBLING, SIDE, TAG,
    TAGS, TRI_SIBLING, VERBS, WORD,
)

from ...engine.search.shift_reduce import TagKind

cdef int COMMA = TagKind.COMMA, CONJUNCTION = TagKind.CONJUNCTION, VERB = TagKind.VERB
cdef int OPENING = TagKind.OPENING, CLOSING = TagKind.CLOSING


@cython.final
cdef class Subtrees:
    """One thread's memory for the subtrees of one forest at a time."""

    def __dealloc__(self):
        free(self.items)
        free(self.arcs)
        free(self.links)

    cdef int clear(self, Forest forest) except -1:
        self.forest = forest
        reserve(<void**>&self.arcs, &self.arc_room, 1, sizeof(Arc))
        memset(self.arcs, 0, sizeof(Arc))
        self.n_items, self.n_arcs, self.n_links = 0, 1, 0
        return 0

    cdef int32_t* new_children(self, int count) except NULL nogil:
        """Where to write the children for the next `join`."""
        reserve(<void**>&self.links, &self.link_room, self.n_links + count + 1, sizeof(int32_t))
        return self.links + self.n_links

    cdef int join(self, int index) except -1 nogil:
        """Add the subtree of this edge over the new children. It scores what they do."""
        cdef const Edge* edge = &self.forest.edges[index]
        cdef const Node* node = &self.forest.nodes[edge.node]
        reserve(<void**>&self.items, &self.item_room, self.n_items + 1, sizeof(Subtree))
        reserve(<void**>&self.arcs, &self.arc_room, self.n_arcs + edge.n_children, sizeof(Arc))
        cdef Subtree* item = &self.items[self.n_items]
        cdef uint32_t* fields = item.unit.fields
        memset(item, 0, sizeof(Subtree))
        item.edge, item.first_child, item.loss = index, self.n_links, node.loss
        fields[FIRST], fields[LAST], fields[CATEGORY] = node.start + 1, node.end, node.symbol
        fields[LENGTH] = in_steps(node.end - node.start)
        fields[REMAINING] = in_steps(self.forest.n_words - node.end)
        if edge.n_children:
            gather(self, item, edge)
        else:
            fields[HEAD] = node.end
            fields[TAG] = fields[TAGS] = node.symbol
            fields[COMMAS], fields[VERBS] = node.kind == COMMA, node.kind == VERB
            fields[CONJUNCTIONS] = node.kind == CONJUNCTION
            fields[BRACKETS] = (node.kind == OPENING) - (node.kind == CLOSING)
        self.n_links += edge.n_children
        self.n_items += 1
        return self.n_items - 1

    cdef int64_t visit(self, int number, Visitor visitor, void* context) except? -1 nogil:
        """The sum of what `visitor` gives for the parts that a subtree's top edge completes."""
        check(number, self.n_items)
        cdef const Subtree* item = &self.items[number]
        cdef const Edge* edge = &self.forest.edges[item.edge]
        cdef const int32_t* children = self.links + item.first_child
        cdef const Unit* roles[MAX_ROLES]
        roles[0] = &item.unit
        if edge.n_children == 0:
            return visitor(context, WORD, roles)
        cdef int64_t total = visitor(context, PHRASE, roles)
        cdef int i, side, arc, conjunct = -1
        cdef const Node* node
        for i in range(edge.n_children):
            roles[1] = &self.items[children[i]].unit
            total += visitor(context, CHILD, roles)
            roles[2] = roles[1]
            if i:
                roles[1] = &self.items[children[i - 1]].unit
                total += visitor(context, NEIGHBOURS, roles)
            node = &self.forest.nodes[self.forest.children[edge.first_child + i]]
            if node.wordless or node.kind == CONJUNCTION:
                continue
            if 0 <= conjunct < i - 1:
                roles[1] = &self.items[children[conjunct]].unit
                total += visitor(context, CONJUNCTS, roles)
            conjunct = i
        cdef const Subtree* head = &self.items[children[edge.head]]
        for side in range(2):
            arc = item.outermost[side]
            while arc != head.outermost[side]:
                total += visit_arc(self, &head.unit, &self.arcs[arc], visitor, context)
                arc = self.arcs[arc].nearer
        return total


cdef void gather(Subtrees self, Subtree* item, const Edge* edge) noexcept nogil:
    """Fill in what a phrase gets from its children, and add its arcs from the head outward."""
    cdef const int32_t* children = self.links + item.first_child
    cdef const Subtree* head = &self.items[children[edge.head]]
    cdef const Subtree* child
    cdef uint32_t* fields = item.unit.fields
    cdef int i, field, side
    cdef Arc* arc
    fields[HEAD], fields[TAG] = head.unit.fields[HEAD], head.unit.fields[TAG]
    fields[RULE], fields[N_CHILDREN] = edge.rule, in_steps(edge.n_children)
    fields[HEAD_CHILD] = head.unit.fields[CATEGORY]
    fields[FIRST_CHILD] = self.items[children[0]].unit.fields[CATEGORY]
    fields[LAST_CHILD] = self.items[children[edge.n_children - 1]].unit.fields[CATEGORY]
    for i in range(edge.n_children):
        child = &self.items[children[i]]
        item.score += child.score
        item.loss += child.loss
        fields[TAGS] = mix(fields[TAGS], child.unit.fields[TAG]) >> 32
        fields[BRACKETS] += child.unit.fields[BRACKETS]
        for field in range(COMMAS, VERBS + 1):
            fields[field] = min(fields[field] + child.unit.fields[field], 2)
    for side in range(2):
        item.outermost[side] = head.outermost[side]
        fields[LEFTS + side] = head.unit.fields[LEFTS + side]
        for i in range(1, edge.n_children - edge.head if side else edge.head + 1):
            arc = &self.arcs[self.n_arcs]
            arc.subtree = children[edge.head + i if side else edge.head - i]
            arc.unit, arc.nearer = self.items[arc.subtree].unit, item.outermost[side]
            arc.unit.fields[PARENT] = fields[CATEGORY]
            arc.unit.fields[SIDE] = RIGHT if side else LEFT
            arc.unit.fields[DISTANCE] = in_steps(abs(<int>(arc.unit.fields[HEAD] - fields[HEAD])))
            fields[LEFTS + side] = mix(fields[LEFTS + side], arc.unit.fields[CATEGORY]) >> 32
            item.outermost[side] = self.n_arcs
            self.n_arcs += 1


cdef int64_t visit_arc(
    Subtrees self, const Unit* head, const Arc* arc, Visitor visitor, void* context
) except? -1 nogil:
    """A nearest dependent has an empty sibling, but the third order needs a real one."""
    cdef const Unit* roles[MAX_ROLES]
    cdef const Arc* sibling = &self.arcs[arc.nearer]
    cdef const Arc* below
    cdef int side
    roles[0], roles[1] = head, &arc.unit
    cdef int64_t total = visitor(context, DEPENDENCY, roles)
    roles[1], roles[2] = &sibling.unit, &arc.unit
    total += visitor(context, SIBLING, roles)
    if arc.nearer:
        roles[1], roles[2], roles[3] = &self.arcs[sibling.nearer].unit, &sibling.unit, &arc.unit
        total += visitor(context, TRI_SIBLING, roles)
    roles[1] = &arc.unit
    for side in range(2):
        below = &self.arcs[self.items[arc.subtree].outermost[side]]
        while below != self.arcs:
            roles[2] = &below.unit
            total += visitor(context, GRANDCHILD, roles)
            if below.nearer:
                roles[2], roles[3] = &self.arcs[below.nearer].unit, &below.unit
                total += visitor(context, GRAND_SIBLING, roles)
            below = &self.arcs[below.nearer]
    return total


cdef inline uint32_t in_steps(uint32_t count) noexcept nogil:
    """Up to 5 the count itself, and then 6 for up to 7, 7 to 10, 8 to 15, 9 to 25, and 10."""
    if count <= 5:
        return count
    return 6 + (count > 7) + (count > 10) + (count > 15) + (count > 25)


cdef int reserve(void** memory, size_t* room, size_t needed, size_t size) except -1 nogil:
    cdef void* larger = NULL
    if needed > room[0]:
        if needed < <size_t>INT32_MAX // 2:
            larger = realloc(memory[0], 2 * needed * size)
        if larger == NULL:
            raise MemoryError("The reranker ran out of memory. Use a narrower beam.")
        memory[0], room[0] = larger, 2 * needed
    return 0
