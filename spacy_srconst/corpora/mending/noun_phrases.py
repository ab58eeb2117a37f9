"""The levels of a noun phrase: a base NP, with all that follows it as its sisters."""

from itertools import pairwise

from ...trees import Tree
from ...trees.editing import (
    PUNCTUATION,
    content,
    is_base,
    is_coordination,
    is_noun,
    labels,
    lower_words,
    splice,
    wrap,
)

MODIFIERS = frozenset({"PP", "SBAR", "VP", "RRC", "ADJP", "ADVP", "S", "PRN"})
_ENDS_OF_NAMES = {"inc", "corp", "co", "ltd", "llc", "llp", "l.p", "jr", "sr", "ii", "iii"}


def split_apposition(phrase: Tree) -> None:
    """(NP Tempe , Arizona) becomes (NP (NP Tempe) , (NP Arizona))."""
    if not is_base(phrase) or is_coordination(phrase):
        return
    commas = [i for i, child in enumerate(phrase) if child.label == ","]
    edges = [(start + 1, end) for start, end in pairwise([-1, *commas, len(phrase)])]
    parts = [content(phrase[start:end]) for start, end in edges]
    if not commas or not all(part and is_noun(part[-1]) for part in parts):
        return
    is_list = len(parts) > 2 and all(len(part) == 1 and part[0].is_leaf for part in parts)
    if not is_list and all(map(_stands_alone, parts[1:])):
        for start, end in reversed(edges):
            while phrase[end - 1].label in (".", ":"):
                end -= 1
            _make_base(phrase, start, end)


def _stands_alone(part: list[Tree]) -> bool:
    """Whether it cannot share a determiner or a head with what comes before the comma."""
    tags = [tag for node in part for tag in node.tags()]
    is_name = all(tag.startswith("NNP") for tag in tags)
    is_end = lower_words(part[0])[0].rstrip(".") in _ENDS_OF_NAMES
    return tags[0] in ("DT", "PRP$") or (is_name and not is_end)


def close_base_phrase(phrase: Tree) -> None:
    """(NP an arm (PP of his)) becomes (NP (NP an arm) (PP of his))."""
    if not is_base(phrase):
        return
    end = len(phrase)
    while end and (phrase[end - 1].label in PUNCTUATION or _modifies(phrase[end - 1])):
        end -= 1
    if end and content(phrase[end:]) and phrase[end - 1].label not in ("S", "SBAR", "POS"):
        _make_base(phrase, 0, end)


def _modifies(node: Tree) -> bool:
    is_relative = node.label == "SBAR" and node[0].label.startswith("WH")
    return is_relative or node.label in ("PP", "VP", "RRC", "PRN")


def _make_base(phrase: Tree, start: int, end: int) -> None:
    base = wrap(phrase, start, end, "NP")
    if labels(base) == ["NML"]:
        splice(base[0])


def level_modifiers(phrase: Tree) -> None:
    """(NP (NP (NP a theory) (PP ...)) (SBAR ...)) becomes (NP (NP a theory) (PP ...) (SBAR ...)).

    After a comma, and for a comparison, Penn's own trees often have both levels.
    """
    if not _is_modified(phrase) or not _is_modified(inner := phrase[0]) or inner.functions:
        return
    is_comparison = lower_words(phrase[1])[0] == "than"
    if MODIFIERS.issuperset(labels(inner[1:])) and not is_comparison:
        splice(inner)


def _is_modified(phrase: Tree) -> bool:
    if phrase.label != "NP" or len(phrase) < 2 or is_coordination(phrase):
        return False
    return phrase[0].label == "NP" and phrase[1].label in MODIFIERS
