"""Gives each pair of brackets one parent, as in the Penn Treebank.

MASC's annotators saw most brackets as markup, so its trees attach them anywhere:

    (NP (NP the mayor) ( (NP a teacher)) )   becomes   (NP (NP the mayor) (PRN ( (NP a teacher) )))
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from ...trees import Parse, Tree
from ...trees.editing import PUNCTUATION
from ...trees.parse import NO_HEAD

PARENTHETICAL = "PRN"
_CLOSING = {"(": ")", "[": "]", "{": "}"}


@dataclass
class _Phrase:
    label: str
    functions: tuple[str, ...]
    start: int
    end: int


def enclose_brackets(tree: Tree) -> Tree:
    """A new tree. Its other phrases keep their words, unless they crossed a pair."""
    words, parse = tree.words(), tree.to_parse()
    phrases = [
        _Phrase(label, node.functions, start, end)
        for node, (label, start, end, _) in zip(tree.phrases(), parse.phrases(), strict=True)
    ]
    # How many words, punctuation aside, stand before each position.
    counts = [0, *accumulate(tag not in PUNCTUATION for tag in parse.tags)]
    for opening, closing in bracket_pairs(words, parse.tags):
        phrases = _enclose(phrases, opening, closing + 1, counts)
    spans = [number for phrase in phrases for number in (phrase.start, phrase.end, NO_HEAD)]
    mended = Tree.from_parse(words, Parse(parse.tags, [phrase.label for phrase in phrases], spans))
    for node, phrase in zip(mended.phrases(), phrases, strict=True):
        node.functions = phrase.functions
    return mended


def bracket_pairs(words: Sequence[str], tags: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Inner pairs first. A bracket whose partner is in another sentence has none."""
    waiting: list[int] = []
    for position, (word, tag) in enumerate(zip(words, tags, strict=True)):
        if tag == "-LRB-" and word in _CLOSING:
            waiting.append(position)
        elif tag == "-RRB-" and waiting and _CLOSING[words[waiting[-1]]] == word:
            yield waiting.pop(), position


def _enclose(phrases: list[_Phrase], start: int, end: int, counts: list[int]) -> list[_Phrase]:
    """`phrases` are in pre-order, and the pair with what it holds runs from `start` to `end`."""
    held = counts[end] - counts[start]
    for phrase in phrases[1:]:  # the first spans the sentence
        _uncross(phrase, start, end, counts)
    phrases = [phrase for phrase in phrases if phrase.start < phrase.end]
    parent = [phrase for phrase in phrases if phrase.start <= start and end <= phrase.end][-1]
    enclosed = [p for p in phrases if (p.start, p.end) == (start + 1, end - 1)]
    owner = next((phrase for phrase in enclosed if phrase.label == PARENTHETICAL), None)
    if owner is None and enclosed and _is_needed(enclosed[0], parent):
        owner = enclosed[0]
    if owner is not None:
        for phrase in enclosed:
            phrase.start, phrase.end = start, end
            if phrase is owner:
                break
    elif held and counts[parent.end] - counts[parent.start] > held:
        phrases.append(_Phrase(PARENTHETICAL, (), start, end))
    return sorted(phrases, key=lambda phrase: (phrase.start, -phrase.end))


def _uncross(phrase: _Phrase, start: int, end: int, counts: list[int]) -> None:
    """Move the phrase's edges so that it lies inside the pair, around it or beside it."""
    if phrase.end <= start or end <= phrase.start:
        return
    first, last = max(phrase.start, start), min(phrase.end, end)
    shared = counts[last] - counts[first]
    if (first, last) == (phrase.start, phrase.end):
        phrase.start, phrase.end = max(first, start + 1), min(last, end - 1)
    elif shared and shared == counts[end] - counts[start]:
        phrase.start, phrase.end = min(phrase.start, start), max(phrase.end, end)
    elif phrase.start < start and phrase.end < end:
        phrase.end = start
    elif start < phrase.start and end < phrase.end:
        phrase.start = end


def _is_needed(phrase: _Phrase, parent: _Phrase) -> bool:
    """Whether it is no aside, as when an editor supplies the subject: "[He] left"."""
    follows_its_head = parent.label in ("PP", "SBAR") and phrase.start == parent.start + 2
    return follows_its_head or phrase.label == "LST" or bool({"SBJ", "PRD"} & {*phrase.functions})
