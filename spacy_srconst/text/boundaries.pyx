"""Sentence boundaries by rule. Only stops and line ends are looked at, so it costs little."""

cimport cython

import re

from . import abbreviations as known
from . import citations
from .lines import BLANK_LINE, LINE_END, Lines

# These end a sentence with or without a space after them, whatever follows.
_FULL_STOPS = "。！？｡।॥؟۔։።"
STOPS = ".!?…‼⁇⁈⁉．" + _FULL_STOPS
cdef str STOP_CHARACTERS = STOPS
_CLOSERS = frozenset([*")]}”’」』）】》〉〕", "''", "-RRB-", "-RSB-"])
_TWO_WAY_CLOSERS = frozenset("\"'“‘»«›‹*_")  # closers only if they touch the stop
_SPACED_CLOSERS = frozenset("»›")  # French has a space before them
_CONTINUATIONS = frozenset(",;:，、；：")
_DASHES = frozenset(["-", "--", "–", "—"])
_VOWELS = frozenset("aeiouy")
_BULLETS = frozenset("-*+•·‣◦▪●○■–#>")

_ITEM = r"(\d{1,2}(\.\d{1,2}){0,4}|[A-Za-z]|[ivx]{1,5}|[IVX]{1,5})"
_ITEM_NUMBER = re.compile(_ITEM)
_LIST_MARKER = re.compile(rf"(\({_ITEM}\)|{_ITEM}\)|(?![A-Z]\.){_ITEM}\.|\[\d+\])\s|.{{1,2}}、")
_INITIALS = re.compile(r"([^\W\d_]{1,2}[.-]{1,2})*[^\W\d_]")
_DOUBLED_INITIAL = re.compile(r"([A-Z])\1")
_LAST_WORD = re.compile(rf"(\w*)([{STOPS}])[\"'”’)\]」』）]*\s*$")

_LONGEST_QUOTATION = 200  # tokens searched for an opening quote, which keeps the time linear


def surely_ends_sentence(text):
    """Whether the text ends in a stop that is unlikely to be that of an abbreviation."""
    found = _LAST_WORD.search(text[max(len(text) - 40, 0):])
    if found is None or found[2] != ".":
        return found is not None
    word = found[1].lower()
    is_cited = found[1].istitle() and word in known.CITED
    return not (is_cited or _ITEM_NUMBER.fullmatch(word) or known.may_be_abbreviation(word))


def find_starts(words, offsets, given):
    """The first token of each sentence. White space goes with the sentence before it.

    `words` are all tokens and `offsets` their places in the text. `given` is 1 for a token that
    must start a sentence, 0 where that is open, and anything else for one that must not.
    """
    if not len(words) == len(offsets) == len(given):
        raise ValueError("each token needs an offset and a value in `given`")
    return Splitter(as_list(words), as_list(offsets), as_list(given)).run()


cdef list as_list(items):
    return items if type(items) is list else list(items)


@cython.final
@cython.boundscheck(True)
@cython.wraparound(True)
cdef class Splitter:
    cdef list words, offsets, given
    cdef list stops  # the tokens that end in a stop or in white space
    cdef Py_ssize_t size
    cdef object lines

    def __cinit__(self, list words not None, list offsets not None, list given not None):
        cdef Py_ssize_t position
        cdef Py_UCS4 last
        self.words, self.offsets, self.given, self.size = words, offsets, given, len(words)
        self.stops = []
        for position in range(self.size):
            last = self.word(position)[-1]
            if not "a" <= last <= "z" and (last.isspace() or last in STOP_CHARACTERS):
                self.stops.append(position)

    cdef list run(self):
        cdef Py_ssize_t position, mark, end, following, first = 0, done = 0, passed = 0
        cdef list given = self.given, starts = [0], fixed = []
        for position in range(1, self.size):
            if <int>given[position] == 1:
                fixed.append(position)
        for mark in self.stops:
            if mark < done or mark == self.size - 1:
                continue
            while passed < len(fixed) and fixed[passed] <= mark:
                first = max(first, <Py_ssize_t>fixed[passed])
                passed += 1
            first = self._skip_space(first)
            if first > mark:
                continue
            end = mark if self._is_space(mark) else self._skip_closers(mark + 1, first)
            done = following = self._skip_space(end)
            if following == self.size or given[following] != 0 or 1 in given[end:following]:
                continue
            if (end > mark and self._stop_ends(first, mark, end, following)) or (
                following > end and self._line_ends(first, end, following)
            ):
                starts.append(following)
                first = following
        return sorted(starts + fixed) if fixed else starts

    cdef inline str word(self, Py_ssize_t position):
        return <str?>self.words[position]

    cdef bint _is_space(self, Py_ssize_t position) except -1:
        cdef str word = self.word(position)
        return word[0].isspace() and word.isspace()

    cdef Py_ssize_t _skip_space(self, Py_ssize_t position) except -1:
        while position < self.size and self._is_space(position):
            position += 1
        return position

    cdef bint _touches_previous(self, Py_ssize_t position) except -1:
        cdef Py_ssize_t start = self.offsets[position - 1]
        return start + len(self.word(position - 1)) == <Py_ssize_t>self.offsets[position]

    cdef Py_ssize_t _skip_closers(self, Py_ssize_t position, Py_ssize_t first) except -1:
        """Pass the further stops, quotes and brackets that belong to the same sentence."""
        cdef list words = self.words
        cdef str word
        while position < len(words):
            word = words[position]
            if word[0].isalpha():
                break
            if word == '"' and self._touches_previous(position) == self._touches_next(position):
                # Spacing does not tell which way it faces.
                opened = words[max(first, position - _LONGEST_QUOTATION):position].count('"')
                closes = opened % 2 == 1 or position == len(words) - 1
            elif self._is_space(position):
                closes = self._closes_apart(position + 1) and not BLANK_LINE.search(word)
            elif self._closes_apart(position):
                closes = True
            elif word in _TWO_WAY_CLOSERS:
                closes = self._touches_previous(position) and not self._touches_next(position)
            else:
                closes = word in _CLOSERS or not word.strip(STOPS)
            if not closes:
                break
            position += 1
        return position

    cdef bint _closes_apart(self, Py_ssize_t position) except -1:
        """In German the same marks open a quotation, and then touch what is quoted."""
        if position >= self.size or self.words[position] not in _SPACED_CLOSERS:
            return False
        if position + 1 == self.size or not self._touches_previous(position + 1):
            return True
        return self._is_space(position + 1) or self.words[position + 1] in (*",.;:!?)",)

    cdef bint _in_speech(self, Py_ssize_t mark) except -1:
        """Whether this is inside « and », or in a line that a dash opens."""
        cdef Py_ssize_t position
        cdef bint is_closed = False
        for position in range(mark, max(mark - _LONGEST_QUOTATION, -1), -1):
            is_closed |= self.words[position] == "»"
            if self.words[position] == "«" and not is_closed:
                return True
            if position == 0 or LINE_END.search(self.words[position - 1]):
                return self.words[position] in ("--", "–", "—")
        return False

    cdef bint _touches_next(self, Py_ssize_t position) except -1:
        """Whether a letter or digit comes straight after this token."""
        after = position + 1
        return (
            after < len(self.words)
            and self.words[after][0].isalnum()
            and self._touches_previous(after)
        )

    cdef bint _stop_ends(
        self, Py_ssize_t first, Py_ssize_t mark, Py_ssize_t end, Py_ssize_t following
    ) except -1:
        cdef list words = self.words
        cdef str word, stop = words[mark], after = words[following], next_word = after
        if stop[-1] not in STOPS or after in _CONTINUATIONS:
            return False
        if after in known.PARTICLES and following == end and words[end - 1][-1] not in "。｡．.":
            return False  # 「行こう！」と言った。
        if stop[-1] in _FULL_STOPS:
            return True
        if following == end and self._touches_previous(end):
            # Only scripts that are written without spaces go on like this.
            is_period = stop == "." and mark > first + 1 and words[mark - 1][-1] >= "\u2e80"
            return (is_period or stop[-1] in "!?．") and after[0] >= "\u2e80" and after[0].isalpha()
        cdef Py_ssize_t i, limit = min(following + 4, self.size)
        ahead = [words[i] for i in range(following, limit) if not self._is_space(i)]
        for word in ahead:
            if word[0].isalnum():
                next_word = word
                break
        is_closed = end > mark + 1 and bool(words[end - 1].strip(STOPS))
        if is_closed and after in _DASHES and following == end:
            return False  # the source of a quotation
        is_lower = next_word.islower() and next_word.isalpha() and after not in ("(", "[")
        if stop[-1] != "." or words[end - 1][-1] in "!?":
            if stop[-1] == "…":
                return next_word.istitle() and next_word != "I"
            if is_closed:
                return not is_lower and known.SPEECH_VERBS.isdisjoint(ahead[:3])
            if is_lower and mark > first:  # Yahoo! said; — Tu viens ? demanda Paul.
                return not (words[mark - 1].istitle() or self._in_speech(mark))
            return True
        if stop.endswith("..") or (end > mark + 1 and words[mark + 1] == "." == stop):
            return next_word.istitle() and next_word != "I"
        return self._period_ends(first, mark, end, ahead, next_word) and not (
            is_closed and is_lower
        )

    cdef bint _period_ends(
        self, Py_ssize_t first, Py_ssize_t mark, Py_ssize_t end, list ahead, str next_word
    ) except -1:
        cdef list words = self.words
        is_joined = words[mark] != "."
        cdef Py_ssize_t at = mark if is_joined else mark - 1
        if at < first:
            return False
        if end > mark + 1 and "." in words[mark + 1:end]:
            return True  # (as shown by Li et al.).
        cdef str word = words[at]
        if not word.isalpha():
            word = word.rstrip(".").rpartition(" ")[2]  # a merged token has several
        cdef str lower = word.lower()
        if lower in known.LEADING and word not in ("ms", "MS", "MR", "DR", "IE", "CF"):
            return False
        if word == "v" and at > first and next_word[0].isupper() and not words[at - 1].islower():
            return False  # Regina v. The Times
        if _DOUBLED_INITIAL.fullmatch(word):  # Spanish's plural, as in EE. UU.
            if _DOUBLED_INITIAL.fullmatch(next_word):
                return False
            if at > first + 1 and _DOUBLED_INITIAL.fullmatch(words[at - 2]):
                return next_word[0].isupper()
        if end == mark + 1 and citations.may_be_cited(word):
            following = self._skip_space(end)
            before = words[max(first, at - citations.NEARBY):at]
            if citations.goes_on(before, word, words[following:following + citations.NEARBY]):
                return False
        if (at == first or self._follows_colon(at)) and _ITEM_NUMBER.fullmatch(word):
            return False
        if lower in known.ABBREVIATIONS and not (word.isupper() and len(word) == 2):
            return is_opener(next_word, ahead)
        is_initials = (len(word) == 1 or not word.isalpha()) and _INITIALS.fullmatch(word)
        if is_initials and not (at and words[at - 1] == "°"):
            if len(word) > 1 or word.isupper() or word in "vpc":
                return is_opener(next_word, ahead)
            return not next_word.islower()
        if lower in known.BEFORE_NUMBERS and next_word[0].isdigit():
            return False
        if lower in known.BEFORE_NAMES and word.istitle():
            return is_opener(next_word, ahead)
        if _VOWELS.isdisjoint(lower) and word.isascii() and word.isalpha() and not word.isupper():
            return next_word[0].isupper() or not (next_word.islower() or next_word.isdigit())
        if is_joined:
            # The tokenizer keeps the stop on abbreviations that it knows, and on a few words.
            is_name = word.isalpha() and word.istitle()
            return is_opener(next_word, ahead) or not is_name and next_word[0].isupper()
        return True

    cdef bint _follows_colon(self, Py_ssize_t position) except -1:
        return self.words[position - 1] == ":" and not self._touches_previous(position)

    cdef bint _line_ends(self, Py_ssize_t first, Py_ssize_t end, Py_ssize_t following) except -1:
        """Whether the white space from `end` to `following` parts two sentences."""
        cdef list words = self.words
        space = "".join(words[end:following])
        if BLANK_LINE.search(space):
            return True
        if not LINE_END.search(space):
            return False
        last, after = words[end - 1], words[following]
        opening = self._text(following, following + 5)
        if after[0] in _BULLETS and not after.strip(after[0]) and not self._touches_next(following):
            return True
        before = words[end - 2] if last == "." and end > 1 else last.rstrip(".")
        is_abbreviation = last[-1] == "." and not surely_ends_sentence(before + ".")
        if _LIST_MARKER.match(opening) and not (is_abbreviation and opening[0].isdigit()):
            return last not in known.UNFINISHED or self._is_item(first)
        if not is_abbreviation and self._ends_message(first, end, following):
            return True
        if last in known.UNFINISHED or after[0].islower() or after in _CONTINUATIONS:
            return False
        if is_abbreviation and (before.lower() in known.LEADING or not after[0].isalpha()):
            return False
        return not self._lines().is_wrapped(following)

    cdef bint _ends_message(self, Py_ssize_t first, Py_ssize_t end, Py_ssize_t following) except -1:
        """Whether this is the end of a line of chat, which needs neither stop nor capital."""
        cdef list words = self.words
        last, after = words[end - 1], words[following]
        if last in known.NEVER_LAST or last[-1] == "-":
            return False
        if after in known.NEVER_FIRST or after in _CONTINUATIONS or after in _CLOSERS:
            return False
        opening = next((word for word in words[first:first + 3] if word[0].isalnum()), "")
        has_capital = not opening[:1].islower()
        count = self._lines().count_messages(following, has_capital)
        if count != 2:
            return count > 2
        # Two lines show little, and one word is what wrapping leaves over.
        is_alone = all(word.isspace() for word in words[following + 1:following + 2])
        if is_alone and known.REPLIES.isdisjoint((after, last.lower())):
            return False
        return not (has_capital and last in known.UNFINISHED)

    cdef bint _is_item(self, Py_ssize_t first) except -1:
        return _LIST_MARKER.match(self._text(first, first + 5)) is not None

    cdef str _text(self, Py_ssize_t start, Py_ssize_t end):
        return "".join([
            (" " if i > start and not self._touches_previous(i) else "") + self.words[i]
            for i in range(start, min(end, self.size))
        ])

    cdef _lines(self):
        if self.lines is None:
            self.lines = Lines(self.words, self.offsets, self.given, self.stops)
        return self.lines


cdef bint is_opener(str word, list ahead) except -1:
    """Whether a word that often opens a sentence comes next, and is no initial."""
    return word[:1].isupper() and word.lower() in known.OPENERS and ahead[1:2] != ["."]
