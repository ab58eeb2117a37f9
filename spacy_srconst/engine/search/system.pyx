"""What the beam needs to know of a task."""


cdef class TransitionSystem:
    """The base of the parser's and the tagger's systems. By itself it allows no action."""

    cdef void start(self, Sentence* sentence, State* state) noexcept nogil:
        """Fill in the system's columns, and the first state, which comes zeroed."""

    cdef void legal(self, const Sentence* sentence, state_t index, uint32_t* bits) noexcept nogil:
        """Set a bit, among zeroed ones, for each action after which the path can still finish."""

    cdef uint64_t signature(
        self, const Sentence* sentence, state_t index, int action
    ) noexcept nogil:
        """The signature of the state that `action` would lead to."""
        return 0

    cdef void apply(
        self, const Sentence* sentence, State* state, const int32_t* scores
    ) noexcept nogil:
        """Fill in `finished` and `fields` from `previous` and `action`, chosen among `scores`."""
