"""From rules back to a tree. It is compiled because a reranker wants dozens for each sentence."""

from libc.stdlib cimport free, malloc


cdef struct Unfinished:
    int children  # still to come
    int first_phrase
    int end_phrase


def build_tree(list rules, int phrase_kind, int no_kind, no_head):
    """The tags, labels and spans of the tree that has these rules in pre-order."""
    cdef list tags = [], labels = [], spans = []
    cdef tuple parent, left, right, note
    cdef int phrase, depth = 0
    cdef Unfinished* stack = <Unfinished*>malloc((len(rules) + 1) * sizeof(Unfinished))
    if stack == NULL:
        raise MemoryError
    position = 0
    try:
        for rule in rules:
            parent, left, right, note = rule[0], rule[1], rule[2], rule[3]
            if <int>kind_of(left) != no_kind:
                stack[depth].children = 1 if <int>kind_of(right) == no_kind else 2
                stack[depth].first_phrase = len(labels)
                if <int>kind_of(parent) == phrase_kind:
                    labels.append(name_of(parent))
                    labels.extend(note)
                stack[depth].end_phrase = len(labels)
                for _ in range(stack[depth].first_phrase, stack[depth].end_phrase):
                    spans.append(position)
                    spans.append(position)
                    spans.append(no_head)
                depth += 1
                continue
            tags.append(name_of(parent))
            position = len(tags)
            while depth:
                stack[depth - 1].children -= 1
                if stack[depth - 1].children:
                    break
                depth -= 1
                for phrase in range(stack[depth].first_phrase, stack[depth].end_phrase):
                    spans[3 * phrase + 1] = position
    finally:
        free(stack)
    return tags, labels, spans


cdef inline kind_of(tuple symbol):
    kind, _ = symbol
    return kind


cdef inline name_of(tuple symbol):
    _, name = symbol
    return name
