cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from ...engine.features.relations cimport RelationTable
from ...engine.linear.weights cimport WeightTable, feature_t
from .forest cimport Forest

# These three lists stand in the order of program.py's.
cdef enum:  # the kinds of part
    WORD
    PHRASE
    CHILD
    NEIGHBOURS
    CONJUNCTS
    DEPENDENCY
    SIBLING
    TRI_SIBLING
    GRANDCHILD
    GRAND_SIBLING
    N_KINDS

cdef enum:  # the fields of a Unit. Words are counted from 1.
    HEAD
    FIRST
    LAST
    CATEGORY
    TAG
    PARENT
    SIDE
    DISTANCE
    RULE
    TAGS
    HEAD_CHILD
    FIRST_CHILD
    LAST_CHILD
    N_CHILDREN
    LENGTH
    REMAINING
    COMMAS
    CONJUNCTIONS
    VERBS
    BRACKETS
    LEFTS
    RIGHTS
    N_FIELDS

cdef enum:
    MAX_ROLES = 4
    LEFT = 1
    RIGHT = 2


# What templates can see of a subtree. All of it is 0 for one that is not there.
cdef struct Unit:
    uint32_t fields[N_FIELDS]


cdef struct Read:
    int32_t role
    int32_t field
    int32_t step  # from the word in that field
    int32_t column  # of that word, or FIELD_ITSELF or CONTEXT_TAG


cdef struct Kind:
    const Read* reads
    const int32_t* comparisons  # two registers each
    const int32_t* lookups  # see Program
    const int32_t* templates  # each is its guard's register, a count, and that many registers
    const uint64_t* multipliers  # one for each number in `templates`
    int n_reads, n_comparisons, n_lookups, n_templates


cdef struct Remembered:
    uint64_t code
    int64_t score


@cython.final
cdef class PartScorer:
    cdef WeightTable table
    cdef Kind kinds[N_KINDS]
    cdef RelationTable* relations
    cdef list owners
    cdef int width
    cdef uint32_t* registers
    cdef feature_t* keys
    cdef Remembered* memory
    # The sentence
    cdef const uint32_t* columns
    cdef const uint32_t* tags
    cdef int n_words
    cdef uint64_t salt
    cdef uint64_t revision  # whoever changes the weights adds 1, so that no old score is used
    cdef uint32_t dropped  # features whose salted hash is under this are left out

    cdef int start(self, Forest forest, const uint32_t[:, ::1] columns) except -1
    cdef uint64_t read(self, int kind, const Unit** roles) noexcept nogil
    cdef int features(self, int kind) noexcept nogil
    cdef int64_t score(self, int kind, const Unit** roles) noexcept nogil
    cdef list describe(self, int kind, const Unit** roles)
