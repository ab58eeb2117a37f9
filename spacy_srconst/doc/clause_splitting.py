"""A parsed text as a row of clauses, and long clauses as rows of phrases.

Cuts are chosen between words, which are the tokens with a letter or a digit. Only then are the
marks and the white space between the two words given to one side or the other.
"""

import unicodedata
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from numbers import Integral
from typing import Any

from spacy.tokens import Doc, Span, Token

from ..errors import SrconstError
from ..text.detokenising import UNSPACED
from ..trees import finite_clauses, predicate_clauses
from ..trees.label_sets import PENN, LabelSet, label_set_of
from ..trees.measures.sentences import with_english_labels
from .getters import tops_of

_NOT_ENGLISH = (
    "finite clauses are found by the tags of English or of another known treebank, but {reason}."
    " Use doc._.clauses instead."
)
_GUESS_FROM = 5  # sentences

# What it costs to cut a long clause, in levels of the tree.
_A_CUT = 6
_AFTER_MARK = -5
_AFTER_WORD = {
    "CC": 30,
    **dict.fromkeys(("DT", "PRP$"), 20),
    **dict.fromkeys(("IN", "TO", "POS", "WDT", "WP", "WRB"), 14),
    **dict.fromkeys(("MD", "EX"), 10),
}
_AFTER_FIRST_WORD = 4  # of a phrase, such as a pronoun or an auxiliary
_BEFORE_WORD = {"POS": 30, "RP": 14}
_BEFORE_OWN_VERB = 8  # after a pronoun or an adverb
_BEFORE_OF = 4
_IN_SHORT_PHRASE = 10  # one that would fit in a piece
_IN_NOUN_GROUP = 12  # a noun phrase that starts with a word of its own
_WITHOUT_SPACE = 1000  # as in "don't" and "well-known"
_LONE_WORD = 16
_EMPTY_PIECE = 8  # times the square of the share of `max_words` that is left unused
# The costs of other treebanks' words are those of the Penn tag that is most like theirs.
_LIKE = {"CCONJ": "CC", "DET": "DT", "ADP": "IN", "SCONJ": "IN", "AUX": "MD", "PUNCT": ","}
_SUFFIXED = ("ADP", "SCONJ", "AUX", "PART")  # in Chinese and Japanese, unless they start a phrase
_CHOICES = 64  # of where a piece starts, which keeps the search linear


def split_clauses(x: Doc | Span, max_words: int | None = None) -> list[Span]:
    """Spans, in order, that hold each token of a text once: one for each finite clause.

    With `max_words`, longer ones are cut at their highest phrase boundaries.
    """
    if not isinstance(x, Doc | Span):
        raise SrconstError(f"split_clauses takes a parsed Doc or Span, not {type(x).__name__}.")
    if max_words is not None and (not isinstance(max_words, Integral) or max_words < 1):
        raise SrconstError(f"max_words must be a whole number, 1 or more, and not {max_words!r}.")
    tops: list[Any] = tops_of(x)
    labels = label_set_of(tops[:_GUESS_FROM], x.doc.lang_) or PENN
    if labels is PENN:
        tops = list(with_english_labels(tops, _NOT_ENGLISH))
    if not len(x):
        return []
    doc, start, end = x.doc, x[0].i, x[-1].i + 1
    words = [token.i for token in x if any(map(str.isalnum, token.text))]
    cuts = {0: start, len(words): end} if words else {0: start, 1: end}  # by the next word's number
    for earlier, top in pairwise(tops):
        number = bisect_left(words, top.start)
        if 0 < number < len(words):
            cuts[number] = _sentence_start(doc, max(earlier.end, words[number - 1] + 1), top.start)
    for top in tops:
        starts: list[Any] = (
            finite_clauses.clause_starts(top)
            if labels is PENN
            else predicate_clauses.clause_starts(top, labels)
        )
        numbers = [bisect_left(words, node.start) for node in starts]
        # A lone verb between two clauses joins the first: "What I say is | that it works."
        for number in {*numbers} - {number - 1 for number in numbers}:
            if 0 < number < len(words):
                before, after = words[number - 1 : number + 1]
                if not _are_joined(doc, before, after, labels):
                    cuts.setdefault(number, _place(doc, before, after))
    if max_words is not None and words:
        cuts |= _PhraseCutter(doc, tops, words, max_words, labels).cuts(sorted(cuts))
    return [doc[first:last] for first, last in pairwise(sorted(cuts.values()))]


class _PhraseCutter:
    """Finds the cheapest cuts that leave no piece too long, as a typesetter breaks lines."""

    def __init__(
        self, doc: Doc, tops: Sequence[Any], words: list[int], max_words: int, labels: LabelSet
    ) -> None:
        self.doc, self.words, self.max_words, self.labels = doc, words, max_words, labels
        self.noun_groups = labels.noun_groups | {"NP", "NML", "QP"}
        self.tags: dict[int, str] = {}
        # For the gap before each word: the depth of the phrase that it divides, and that phrase.
        self.gaps: dict[int, tuple[int, Any]] = {}
        level, depth = list(tops), 0
        while level:
            for node in level:
                if node.is_leaf:
                    self.tags[node.start] = node.label if labels is PENN else _as_penn(node, labels)
                for child in node.children[1:]:
                    self.gaps.setdefault(bisect_left(words, child.start), (depth, node))
            level, depth = [child for node in level for child in node.children], depth + 1

    def cuts(self, clause_cuts: list[int]) -> dict[int, int]:
        return {
            number: _place(self.doc, *self.words[number - 1 : number + 1])
            for first, last in pairwise(clause_cuts)
            if last - first > self.max_words
            for number in self._cut(first, last)
        }

    def _cut(self, first: int, last: int) -> Iterator[int]:
        depths = {n: self.gaps.get(n, (0,))[0] for n in range(first + 1, last)}
        top = min(depths.values())
        best = {first: (0.0, first)}  # the cost of the pieces up to a cut, and the cut before it
        for end in range(first + 1, last + 1):
            earliest = max(first, end - self.max_words)
            cost, start = min(
                (best[start][0] + self._piece_cost(end - start), start)
                for start in range(earliest, min(end, earliest + _CHOICES))
            )
            if end < last:
                cost += depths[end] - top + self._cut_cost(end, first, last)
            best[end] = cost, start
        while (last := best[last][1]) > first:
            yield last

    def _piece_cost(self, size: int) -> float:
        return _EMPTY_PIECE * (1 - size / self.max_words) ** 2 + _LONE_WORD * (size == 1)

    def _cut_cost(self, number: int, first: int, last: int) -> int:
        before, after = self.words[number - 1 : number + 1]
        if _are_joined(self.doc, before, after, self.labels):
            return _WITHOUT_SPACE
        tag, mark, next_tag = (self.tags.get(place, "") for place in (before, before + 1, after))
        cost = _A_CUT + _BEFORE_WORD.get(next_tag, 0)
        if mark in (",", ":", "-LRB-", "-RRB-", "."):
            cost += _AFTER_MARK
        else:
            cost += _AFTER_WORD.get(tag, 0) + _BEFORE_OF * (self.doc[after].lower_ == "of")
            cost += _BEFORE_OWN_VERB * (tag in ("PRP", "RB") and next_tag.startswith(("VB", "MD")))
        if number in self.gaps:
            phrase = self.gaps[number][1]
            start, end = (bisect_left(self.words, at) for at in (phrase.start, phrase.end))
            cost += _IN_SHORT_PHRASE * (min(end, last) - max(start, first) <= self.max_words)
            cost += _AFTER_FIRST_WORD * (number == start + 1)
            cost += _IN_NOUN_GROUP * (phrase.label in self.noun_groups and phrase[0].is_leaf)
        return cost


def _as_penn(leaf: Any, labels: LabelSet) -> str:
    kind = labels.kind(leaf)
    if labels.language in UNSPACED and kind in _SUFFIXED and leaf.start > leaf.parent.start:
        return "RP"
    return _LIKE.get(kind, "")


def _are_joined(doc: Doc, before: int, after: int, labels: LabelSet) -> bool:
    """Whether two words are written as one. A comma or a dash parts them even without a space."""
    written = doc[before : after + 1].text[len(doc[before]) : -len(doc[after])]
    if not written:
        return labels.language not in UNSPACED
    return written in ("-", "‐", "‑", "/", "'", "’", "&", "_")


def _place(doc: Doc, before: int, after: int) -> int:
    """Where to cut between two words: after the last space, but before any opening mark."""
    places = range(before + 1, after + 1)
    opening = next((place for place in places[:-1] if _opens(doc[place])), after)
    spaced = [place for place in places if place <= opening and _follows_space(doc[place])]
    return spaced[-1] if spaced else opening


def _sentence_start(doc: Doc, first: int, start: int) -> int:
    """Marks that are in no tree, such as a bullet, go with the sentence whose line they open."""
    places = range(start, first - 1, -1)
    on_new_line = (place for place in places if "\n" in doc[place - 1].text)
    spaced = (place for place in places if _follows_space(doc[place]))
    return next(on_new_line, None) or next(spaced, start)


def _opens(token: Token) -> bool:
    return token.text in ("``", "`", "¿", "¡", "$", "&") or (
        unicodedata.category(token.text[0]) in ("Ps", "Pi")
    )


def _follows_space(token: Token) -> bool:
    return not token.is_space and bool(token.nbor(-1).whitespace_ or token.nbor(-1).is_space)
