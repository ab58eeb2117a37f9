"""Words and dependencies straight from a line of brackets, without building its nodes."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc

from ..trees.formats.cleaning import MAY_BE_REMOVED, ROOT_LABELS, split_label
from ..trees.formats.escaping import unescape_word

cdef enum:
    PLAIN, HEAD, UNUSUAL

cdef struct Phrase:
    Py_ssize_t first_child  # where the head words of its children start in `waiting`
    Py_ssize_t head  # its head word, or -1 until that is known
    bint is_head

cdef dict KINDS = {}


def scan_tree(str line not None):
    """The words of one tidy tree, and the word that each depends on, or -1.

    Tidy is what `parse-corpus` writes: "(TOP (S ...))" with single spaces, no traces, and a head
    marked wherever there is a choice. Anything else gives None, and is left to `read_trees`.
    """
    if not line.startswith("(TOP ("):
        return None
    cdef Py_ssize_t size = line.count("(")
    cdef Phrase* stack = <Phrase*>PyMem_Malloc(size * sizeof(Phrase))
    cdef Py_ssize_t* waiting = <Py_ssize_t*>PyMem_Malloc(size * sizeof(Py_ssize_t))
    try:
        if stack == NULL or waiting == NULL:
            raise MemoryError
        return scan(line, stack, waiting)
    finally:
        PyMem_Free(stack)
        PyMem_Free(waiting)


cdef scan(str line, Phrase* stack, Py_ssize_t* waiting):
    cdef list words = [], heads = []
    cdef Py_ssize_t at = 4, end = len(line), depth = 0, n_waiting = 0, stop, head, i
    cdef int kind
    cdef bint is_head
    cdef str word
    stack[0] = Phrase(0, -1, False)
    while at < end:
        if line[at] == ")":
            head, is_head = stack[depth].head, stack[depth].is_head
            if head < 0 and (depth == 0 or n_waiting == stack[depth].first_child + 1):
                head = waiting[stack[depth].first_child]
            if head < 0:
                return None
            for i in range(stack[depth].first_child, n_waiting):
                if waiting[i] != head:
                    heads[waiting[i]] = head
            at += 1
            if depth == 0:
                return (words, heads) if at == end else None
            n_waiting = stack[depth].first_child
            depth -= 1
            is_head = is_head or depth == 0  # under the root, the first phrase governs
        else:
            stop = token_end(line, at + 2)
            if stop + 1 >= end or line[at] != " " or line[at + 1] != "(" or line[stop] != " ":
                return None
            kind = label_kind(line[at + 2 : stop])
            if kind == UNUSUAL:
                return None
            if line[stop + 1] == "(":
                depth += 1
                stack[depth] = Phrase(n_waiting, -1, kind == HEAD)
                at = stop
                continue
            at = token_end(line, stop + 1)
            word = line[stop + 1 : at]
            if at + 1 < end and line[at] == " " and line[at - 1] == "\\":
                at += 1  # a backslash is kept apart from its bracket
            if not word or at >= end or line[at] != ")":
                return None
            at += 1
            head, is_head = len(words), kind == HEAD and depth > 0
            words.append(unescape_word(word) if may_be_escaped(word) else word)
            heads.append(-1)
        waiting[n_waiting] = head
        n_waiting += 1
        if is_head and stack[depth].head < 0:
            stack[depth].head = head
    return None


cdef inline Py_ssize_t token_end(str line, Py_ssize_t at):
    cdef Py_UCS4 character
    while at < len(line):
        character = line[at]
        if character == "(" or character == ")" or character == " ":
            break
        if not " " < character < "\x7f" and character.isspace():
            break
        at += 1
    return at


cdef inline bint may_be_escaped(str word):
    cdef Py_UCS4 character
    for character in word:
        if character == "-" or character == "\\":
            return len(word) > 1
    return False


cdef int label_kind(str label) except -1:
    kind = KINDS.get(label)
    if kind is None:
        if len(KINDS) > 100_000:
            KINDS.clear()
        category, is_head = split_label(label)
        is_unusual = category in MAY_BE_REMOVED or category in ROOT_LABELS
        kind = KINDS[label] = UNUSUAL if is_unusual else HEAD if is_head else PLAIN
    return kind
