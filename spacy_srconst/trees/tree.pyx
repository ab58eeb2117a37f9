"""The tree node. Nothing here recurses, because a tree can be as deep as its sentence is long.

A node is either built by hand, or made on demand from a row of a `Flat`, which then keeps it so
that `is` and `id` work. Both kinds can be edited. Whatever reads a whole tree asks `flat_of` for
rows, and gets the node's own unless a node below it no longer agrees with them.
"""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport NAN, isnan

from .flat cimport NO_ROW, Row, head_row
from .printing cimport brackets

from ..errors import InputError, SrconstError

ROOT = "TOP"

cdef enum:
    SHELVED = -1  # for a node's `row`

cdef extern from "Python.h":
    Py_ssize_t Py_REFCNT(PyObject* item)
    void PyObject_GC_Track(void* item)
    void PyObject_GC_UnTrack(void* item)


@cython.trashcan(True)
cdef class Tree:
    """A phrase over its `children`, or a leaf: a tag over one `word`.

    `word` is the real text, such as "(" and never "-LRB-". `head_child` is the index of the child
    that heads a phrase, or None where that is not known.

    Methods that write a tree take `functions`, to show NP-SBJ for NP, and `probabilities`.
    """

    def __cinit__(self):
        self._functions = ()

    def __init__(self, label, children=(), word=None, head_child=None):
        self.label, self.word, self.head_child = label, word, head_child
        self.own_children = list(children)
        for child in self.own_children:
            child.parent = self

    cdef list child_list(self):
        cdef int32_t child = self.row + 1
        cdef list children
        if self.own_children is None:
            children = []
            while self.flat is not None and child < self.flat.rows[self.row].after:
                children.append(node_at(self.flat, child))
                child = self.flat.rows[child].after
            self.own_children = children
        return self.own_children

    cdef int refresh(self, child) except -1:
        """Called before the child with this index is read, or with None before all are."""
        return 0

    @property
    def children(self):
        self.refresh(None)
        return self.child_list()

    @children.setter
    def children(self, children):
        self.own_children = children if type(children) is list else list(children)

    @property
    def parent(self):
        if self.knows_parent or self.flat is None or self.flat.rows[self.row].parent == NO_ROW:
            return self.own_parent
        return node_at(self.flat, self.flat.rows[self.row].parent)

    @parent.setter
    def parent(self, Tree parent):
        self.own_parent, self.knows_parent = parent, True

    @property
    def functions(self):
        """A phrase's function tags, such as ("SBJ",)."""
        if self._probability is None and not self._functions:
            self._note_missing("functions")
        return self._functions

    @functions.setter
    def functions(self, functions):
        self._functions = functions

    @property
    def probability(self):
        """The chance that a phrase's bracket or a leaf's tag is right. None if no model says."""
        if self._probability is None:
            self._note_missing("probability")
        return self._probability

    @probability.setter
    def probability(self, probability):
        self._probability = probability

    def _note_missing(self, name):
        """A treebank's tree may lack either. The nodes of a Doc raise an error here."""

    @property
    def full_label(self):
        """The label with its function tags: NP-SBJ."""
        return "-".join((self.label, *self.functions))

    @property
    def is_leaf(self):
        return self.word is not None

    @property
    def is_head(self):
        """Whether this is its parent's `head_child`."""
        parent = self.parent
        if parent is None or parent.head_child is None:
            return False
        return parent[parent.head_child] is self

    @property
    def head(self):
        """The leaf that heads this node, or None where a head on the way down is not known."""
        cdef Tree node = self
        cdef Flat flat
        cdef int32_t row
        self.refresh(None)
        while node.word is None:
            flat = node.flat
            if flat is not None and node.own_children is None and agrees(node, flat, node.row):
                row = head_row(flat.rows, node.row)
                while row != NO_ROW and flat.rows[row].word == NULL and flat.nodes[row] is None:
                    row = head_row(flat.rows, row)
                if row == NO_ROW:
                    return None
                node = node_at(flat, row)
            else:
                index = 0 if len(node) == 1 else node.head_child
                if index is None:
                    return None
                node = <Tree?>child_at(node, index)
        return node

    @property
    def text(self):
        return " ".join(self.words())

    @property
    def height(self):
        """The nodes on the longest path down, and the word: 2 for a leaf, as in NLTK."""
        cdef int32_t top, i, above, depth = 0, height = 0
        cdef Flat flat = flat_of(self, &top)
        for i in range(top, flat.rows[top].after):
            depth += 1
            height = max(height, depth + (flat.rows[i].word != NULL))
            above = i
            while above >= top and flat.rows[above].after == i + 1:
                depth, above = depth - 1, flat.rows[above].parent
        return height

    def subtrees(self, label=None):
        """This node and all below it, leaves included, in pre-order."""
        cdef Tree node
        cdef Flat flat = None
        cdef int32_t row = 0, end = 0, last = NO_ROW, before_last = NO_ROW
        # What is still to come: these rows, and then the stack's nodes and further runs of rows.
        cdef list stack = [self]
        self.refresh(None)
        while row < end or stack:
            if row < end:
                row += 1
                if label is not None and flat.nodes[row - 1] is None:
                    if <object>flat.rows[row - 1].label != label:
                        continue
                node = node_at(flat, row - 1)
                shelve(flat, before_last)  # the caller's variable still holds the last
                before_last, last = last, row - 1
            else:
                entry = stack.pop()
                if type(entry) is tuple:
                    flat, row, end = <Flat?>entry[0], entry[1], entry[2]
                    continue
                node, flat = <Tree?>entry, None
            if label is None or node.label == label:
                yield node
            # Its children are looked at only now, since the caller may have changed them.
            if node.own_children is not None:
                if flat is not None and flat.rows[row - 1].after < end:
                    stack.append((flat, flat.rows[row - 1].after, end))
                row = end
                if node.own_children:
                    stack += node.own_children[::-1]
            elif flat is None and node.flat is not None:
                flat, row, end = node.flat, node.row + 1, node.flat.rows[node.row].after

    def leaves(self):
        cdef int32_t top, i
        cdef Flat flat = flat_of(self, &top)
        return [
            node_at(flat, i) for i in range(top, flat.rows[top].after) if flat.rows[i].word != NULL
        ]

    def phrases(self):
        """The nodes below this one that are no leaves, in the order of `to_parse`."""
        cdef int32_t top, i
        cdef Flat flat = flat_of(self, &top)
        cdef const Row* rows = flat.rows
        return [node_at(flat, i) for i in range(top + 1, rows[top].after) if rows[i].word == NULL]

    def words(self):
        cdef int32_t top, i
        cdef Flat flat = flat_of(self, &top)
        cdef const Row* rows = flat.rows
        return [<object>rows[i].word for i in range(top, rows[top].after) if rows[i].word != NULL]

    def tags(self):
        cdef int32_t top, i
        cdef Flat flat = flat_of(self, &top)
        cdef const Row* rows = flat.rows
        return [<object>rows[i].label for i in range(top, rows[top].after) if rows[i].word != NULL]

    def walk(self):
        """Every node twice: (node, True) on the way down and (node, False) on the way up."""
        cdef list stack = [(self, True)]
        while stack:
            node, entering = step = stack.pop()
            yield step
            if entering:
                stack.append((node, False))
                stack += [(child, True) for child in reversed(node.children)]

    def to_parse(self):
        """The flat form of everything below this node, which is taken as the root."""
        cdef int32_t top
        cdef Flat flat = flat_of(self, &top)
        return flat.to_parse(top)

    @staticmethod
    def from_parse(words, parse):
        """The tree, under a root, that `parse` gives these words."""
        cdef Flat flat = Flat.__new__(Flat)
        flat.reserve(1 + len(parse[0]) + len(parse[1]))
        flat.add(ROOT, None, ())
        flat.add_parse(words, parse)
        flat.close()
        if getattr(parse, "details", None):
            flat.rows[0].probability = 1
        return node_at(flat, 0)

    @staticmethod
    def from_string(text, *, functions=False):
        """Read what `to_string` wrote. No node is removed; a root without a label becomes TOP.

        With `functions`, NP-SBJ is an NP with a function tag, and otherwise just a label.
        """
        from .formats.brackets import parse_brackets

        return parse_brackets(text, functions)

    @staticmethod
    def from_nltk(tree, *, functions=False):
        """Read an `nltk.Tree`, whose words each have a tag. `functions` is as in `from_string`."""
        from .formats.from_nltk import from_nltk

        return from_nltk(tree, functions)

    def to_string(self, *, functions=False):
        """One line of brackets, as from `str`."""
        cdef int32_t top, i
        cdef Flat flat = flat_of(self, &top)
        cdef const Row* rows = flat.rows
        if functions and type(self) is not Tree:
            for i in range(top, rows[top].after):
                if rows[i].word == NULL and isnan(rows[i].probability):
                    node_at(flat, i).functions  # a Doc's node may refuse
        return brackets(flat, top, functions)

    def to_dict(self, *, functions=False, probabilities=False):
        """Nested dicts: `label`, `start` and `end` in words, and `children` or a leaf's `word`."""
        from .formats.exporting import to_dict

        return to_dict(self, functions, probabilities)

    def to_json(self, *, functions=False, probabilities=False):
        """`to_dict()` as JSON, at any depth. The json module stops at about 500 levels."""
        from .formats.exporting import to_json

        return to_json(self, functions, probabilities)

    def to_nltk(self, *, functions=False, probabilities=False):
        """An `nltk.Tree` with the real words, or with `probabilities` a `ProbabilisticTree`."""
        from .formats.exporting import to_nltk

        return to_nltk(self, functions, probabilities)

    def pretty(self, *, functions=False, probabilities=False):
        """A drawing for the terminal."""
        from .drawing.text import draw_text

        return draw_text(self, functions=functions, probabilities=probabilities)

    def to_svg(self, *, functions=False, probabilities=False):
        from .drawing.svg import draw_svg

        return draw_svg(self, functions=functions, probabilities=probabilities)

    def _repr_svg_(self):
        return self.to_svg()

    def to_latex(self, *, functions=False, probabilities=False):
        """A drawing for LaTeX's `forest` package."""
        from .drawing.latex import draw_latex

        return draw_latex(self, functions=functions, probabilities=probabilities)

    def search(self, pattern):
        """The nodes that match a pattern in the notation of Tregex and TGrep2."""
        from .search import search

        return search(self, pattern)

    def base_noun_phrases(self):
        """The lowest noun phrases, left to right. They never overlap."""
        from .chunks import base_noun_phrases, grouping_labels

        cdef int32_t top
        cdef Flat flat = flat_of(self, &top)
        if (labels := grouping_labels(flat)) is None:
            return [node_at(flat, row) for row in base_noun_phrases(flat, top)]
        from .noun_cores import core_trees

        return core_trees(self, labels)

    def clauses(self):
        """Main and subordinate clauses, in pre-order."""
        from .chunks import clauses

        return nodes_found(self, clauses)

    def productions(self, *, functions=False):
        """A grammar rule for each node, in pre-order, as in NLTK."""
        from .measures.productions import productions

        return productions(self, functions)

    def copy(self):
        """Plain new nodes for this one and all below it, without a parent."""
        cdef int32_t top
        cdef Flat flat = flat_of(self, &top)
        return node_at(flat.copy(top), 0)

    def binarized(self, direction="head"):
        """A copy in which no node has over two children. The new nodes in an NP are NP*.

        They grow outwards from the head, or branch to the "left" or "right". A phrase whose head
        is not known branches right.
        """
        from .binarising import binarise

        return binarise(self, direction)

    def __reduce__(self):
        cdef int32_t top, i
        cdef Flat flat = flat_of(self, &top)
        cdef const Row* row
        cdef list rows = [], probabilities = []
        cdef dict functions = {}
        for i in range(top, flat.rows[top].after):
            row = &flat.rows[i]
            rows.append((<object>row.label, word_of(row), row.n_children, head_child_of(flat, row)))
            probabilities.append(probability_of(row))
            if <object>row.functions:
                functions[i - top] = <object>row.functions
        if probabilities.count(None) == len(rows):
            return _rebuild, (rows, functions)
        return _rebuild, (rows, functions, probabilities)

    def __eq__(self, other):
        """The same labels, words and shape. Nothing else is compared, not even function tags."""
        if not isinstance(other, Tree):
            return NotImplemented
        if self is other:
            return True
        if self.label != other.label or len(self) != len(other):
            return False
        cdef int32_t top, other_top, i
        cdef Flat flat = flat_of(self, &top), other_flat = flat_of(other, &other_top)
        cdef const Row* ours = flat.rows + top
        cdef const Row* theirs = other_flat.rows + other_top
        if ours.after - top != theirs.after - other_top:
            return False
        for i in range(ours.after - top):
            if (
                ours[i].n_children != theirs[i].n_children
                or <object>ours[i].label != <object>theirs[i].label
                or word_of(&ours[i]) != word_of(&theirs[i])
            ):
                return False
        return True

    def __hash__(self):
        cdef int32_t top, i
        cdef Flat flat = flat_of(self, &top)
        cdef const Row* rows = flat.rows
        return hash(tuple([
            (<object>rows[i].label, word_of(&rows[i]), rows[i].n_children)
            for i in range(top, rows[top].after)
        ]))

    def __str__(self):
        return self.to_string()

    def __repr__(self):
        return str(self)

    def __len__(self):
        if self.own_children is not None:
            return len(self.own_children)
        return 0 if self.flat is None else self.flat.rows[self.row].n_children

    def __bool__(self):
        return True  # a leaf has no children, but is a tree

    def __iter__(self):
        return iter(self.children)

    def __getitem__(self, index):
        """A child, a slice of the children, or with a tuple the node at the end of that path."""
        if not isinstance(index, tuple):
            return child_at(self, index)
        node = self
        for step in index:
            node = child_at(<Tree?>node, step)
        return node


@cython.wraparound(True)
@cython.boundscheck(True)
cdef object child_at(Tree node, index):
    node.refresh(None if type(index) is slice else index)
    return node.child_list()[index]


cdef Tree node_at(Flat flat, int32_t row):
    """The node of a row, which must exist. Every phrase of `flat` must be closed."""
    if flat.nodes is None:
        flat.nodes = [None] * flat.size
    cdef Tree node = <Tree>flat.nodes[row]
    if node is not None:
        if node.row == SHELVED:
            node.flat, node.row = flat, row
            PyObject_GC_Track(<void*>node)
        return node
    node = Tree.__new__(Tree) if flat.node_type is None else new_node(flat.node_type)
    cdef const Row* own = &flat.rows[row]
    node.flat, node.row = flat, row
    node.label, node.word, node._functions = <object>own.label, word_of(own), <object>own.functions
    node.head_child, node._probability = head_child_of(flat, own), probability_of(own)
    if flat.nodes[row] is not None:  # collecting garbage has let another thread make it
        return node_at(flat, row)
    flat.nodes[row] = node
    return node


cdef int shelve(Flat flat, int32_t row) except -1:
    """Hide the row's node from the garbage collector, if nothing else holds it, until `node_at`
    gives it out again. Without its `flat` it refers only to strings and numbers."""
    if not 0 <= row < flat.size or flat.nodes[row] is None:
        return 0
    cdef Tree node = <Tree>flat.nodes[row]
    if node.own_children is None and node.own_parent is None and agrees(node, flat, row):
        if node.flat is flat and Py_REFCNT(<PyObject*>node) == 2:  # the list, and `node`
            node.flat, node.row = None, SHELVED
            PyObject_GC_UnTrack(<void*>node)
    return 0


cdef inline Tree new_node(type node_type):
    return node_type.__new__(node_type)


cdef Flat flat_of(Tree tree, int32_t* top):
    """Rows that hold this tree as it is now, from `top` on. `node_at` gives its own nodes."""
    tree.refresh(None)
    if tree.flat is not None and is_unedited(tree.flat, tree.row):
        top[0] = tree.row
        return tree.flat
    top[0] = 0
    return flatten(tree)


cdef bint is_unedited(Flat flat, int32_t top) except -1:
    """Whether the nodes that were made from this row and those below it still agree with them."""
    cdef int32_t i
    if flat.nodes is not None:
        for i in range(top, flat.rows[top].after):
            if flat.nodes[i] is not None and not agrees(<Tree>flat.nodes[i], flat, i):
                return False
    return True


cdef bint agrees(Tree node, Flat flat, int32_t i) except -1:
    cdef const Row* row = &flat.rows[i]
    cdef int32_t child = i + 1
    if (
        <PyObject*>node.label != row.label
        or <PyObject*>node._functions != row.functions
        or node.word is not word_of(row)
        or node.head_child != head_child_of(flat, row)
        or node._probability != probability_of(row)
    ):
        return False
    if node.own_children is None:
        return True
    if len(node.own_children) != row.n_children:
        return False
    for each in node.own_children:
        if each is None or each is not flat.nodes[child]:
            return False
        child = flat.rows[child].after
    return True


cdef Flat flatten(Tree tree):
    cdef Flat flat = Flat.__new__(Flat)
    cdef Tree parent, node = tree
    cdef list children, nodes = []
    cdef int32_t i
    cdef Py_ssize_t place
    while True:
        i = flat.add(node.label, node.word, node._functions)
        nodes.append(node)
        flat.rows[i].probability = NAN if node._probability is None else node._probability
        if i:
            parent = nodes[flat.rows[i].parent]
            place = flat.rows[i].place
            if parent.head_child is not None and parent.head_child in (place, place - len(parent)):
                flat.rows[flat.rows[i].parent].head = i
        while flat.current != NO_ROW:
            children = (<Tree>nodes[flat.current]).child_list()
            place = flat.rows[flat.current].n_children
            if place < len(children):
                node = <Tree?>children[place]
                break
            flat.close()
        else:
            flat.nodes = nodes
            return flat


cdef list nodes_found(Tree tree, find):
    cdef int32_t top
    cdef Flat flat = flat_of(tree, &top)
    return [node_at(flat, row) for row in find(flat, top)]


cdef inline object word_of(const Row* row):
    return None if row.word == NULL else <object>row.word


cdef inline object head_child_of(Flat flat, const Row* row):
    return None if row.head == NO_ROW else flat.rows[row.head].place


cdef inline object probability_of(const Row* row):
    return None if isnan(row.probability) else row.probability


def require_probability(node):
    """For a drawing or an export that was asked to show it."""
    probability = node.probability
    if probability is None:
        raise SrconstError(
            f"this {node.label[:40]} node has no probability. Only the trees of a neural model have"
            " them, and brackets do not keep them. Leave out probabilities=True."
        )
    return probability


def _rebuild(rows, functions=None, probabilities=()):
    """The tree of these nodes, in pre-order: label, word, number of children and head child.

    `functions` has function tags by a node's place. Pickles name this function.
    """
    cdef Flat flat = Flat.__new__(Flat)
    cdef int32_t i, parent
    rows = list(rows)
    flat.reserve(len(rows))
    for label, word, count, _ in rows:
        parent = flat.current
        if (parent == NO_ROW and flat.size) or (word is not None and count):
            break
        i = flat.add(label, word, functions.get(flat.size, ()) if functions else ())
        if i < len(probabilities) and probabilities[i] is not None:
            flat.rows[i].probability = probabilities[i]
        if i and rows[parent][3] in (flat.rows[i].place, flat.rows[i].place - rows[parent][2]):
            flat.rows[parent].head = i
        while flat.current != NO_ROW:
            if flat.rows[flat.current].n_children != rows[flat.current][2]:
                break
            flat.close()
    if not rows or flat.size < len(rows) or flat.current != NO_ROW:
        raise InputError("this pickled tree is damaged: its nodes do not make one tree")
    return node_at(flat, 0)
