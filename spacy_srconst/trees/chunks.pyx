"""Base noun phrases and clauses, for the labels of all known treebanks at once."""

from libc.stdint cimport int32_t

from .flat cimport Flat, Row

from .formats.cleaning import split_label
from .label_sets import LABEL_SETS, fitting_set

NOUN_PHRASES = frozenset(label for x in LABEL_SETS for label in x.noun_phrases)
_INTRODUCED = frozenset(label for x in LABEL_SETS for label in x.introduced)
CLAUSES = _INTRODUCED.union(*[x.clauses for x in LABEL_SETS])
_POSSESSIVE = "POS"

cdef enum Kind:
    OTHER, NOUN_PHRASE, CLAUSE, INTRODUCED

cdef dict KINDS = {}  # by label
# One of these tags shows that a treebank gives each noun a lowest noun phrase, as Penn's does.
cdef frozenset UNGROUPED_TAGS = frozenset(
    tag for x in LABEL_SETS if not x.noun_groups for tag in x.tags
).difference(*[x.tags for x in LABEL_SETS if x.noun_groups])
cdef int32_t SAMPLE = 200  # rows


def grouping_labels(Flat flat not None):
    """The trees' label set, if it has `noun_groups`. Its noun phrases are for `noun_cores`."""
    cdef const Row* rows = flat.rows
    cdef int32_t i, size = min(flat.size, SAMPLE)
    for i in range(size):
        if rows[i].word != NULL and <object>rows[i].label in UNGROUPED_TAGS:
            return None
    tags = [<object>rows[i].label for i in range(size) if rows[i].word != NULL]
    found = fitting_set(tags, [<object>rows[i].label for i in range(1, size) if not rows[i].word])
    return found if found and found.noun_groups else None


def base_noun_phrases(Flat flat not None, int32_t top):
    """The rows of the lowest noun phrases, left to right. They never overlap.

    A possessor is part of its phrase: "the committee's plan" is one.
    """
    cdef const Row* rows = flat.rows
    cdef int32_t i, following = after(flat, top)
    cdef list found = []
    for i in range(following - 1, top - 1, -1):
        if rows[i].after <= following and kind(&rows[i]) == NOUN_PHRASE:
            if i == top or not is_possessor(rows, i):
                found.append(i)
                following = i
    found.reverse()
    return found


def clauses(Flat flat not None, int32_t top):
    """The rows of main and subordinate clauses, in pre-order.

    A clause comes once, with the words that introduce it: the S of "that we left" is left out
    in favour of the SBAR above it.
    """
    cdef const Row* rows = flat.rows
    cdef int32_t i
    cdef int own
    cdef list found = []
    for i in range(top, after(flat, top)):
        own = kind(&rows[i])
        if own == INTRODUCED or (
            own == CLAUSE and (i == top or kind(&rows[rows[i].parent]) != INTRODUCED)
        ):
            found.append(i)
    return found


cdef int32_t after(Flat flat, int32_t top) except -1:
    if not 0 <= top < flat.size:
        raise IndexError("the tree has no such row")
    return flat.rows[top].after


cdef int kind(const Row* row) except -1:
    if row.word != NULL:
        return OTHER
    label = <object>row.label
    known = KINDS.get(label)
    if known is None:
        category = split_label(label)[0]
        known = (
            NOUN_PHRASE if category in NOUN_PHRASES
            else INTRODUCED if category in _INTRODUCED
            else CLAUSE if category in CLAUSES
            else OTHER
        )
        if len(KINDS) < 4096:
            KINDS[label] = known
    return known


cdef bint is_possessor(const Row* rows, int32_t i) except -1:
    if not rows[i].n_children or kind(&rows[rows[i].parent]) != NOUN_PHRASE:
        return False
    cdef int32_t last = i + 1
    while rows[last].after < rows[i].after:
        last = rows[last].after
    return <object>rows[last].label == _POSSESSIVE
