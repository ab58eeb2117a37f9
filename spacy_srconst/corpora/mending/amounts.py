"""Numbers and amounts. A QP is flat, and holds only a number of several words."""

from ...trees import Tree
from ...trees.editing import (
    adopt,
    content,
    is_coordination,
    is_noun,
    labels,
    lift,
    lower_words,
    place,
    splice,
    wrap,
)
from .noun_phrases import MODIFIERS

_PERCENT = ("%", "percent")
_NUMERALS = {"dozen", "hundred", "thousand", "million", "billion", "trillion", "half"}
_VAGUE = (["a", "few"], ["a", "couple"], ["a", "little"], ["a", "lot"])


def unfold_partitive(phrase: Tree) -> None:
    """(NP (QP one of) the reasons) becomes (NP (NP one) (PP of (NP the reasons)))."""
    if phrase.label != "NP" or "QP" not in labels(phrase[:-1]):
        return
    at = labels(phrase).index("QP")
    quantifier = phrase[at]
    if len(quantifier) < 2 or lower_words(quantifier[-1]) != ["of"] or quantifier[-1].children:
        return
    if not content(phrase[at + 1 :]):
        return
    # What modified the whole belongs to the noun: "one of the reasons that he gave".
    whole = phrase
    while _is_first_of_modified(whole):
        whole = place(whole)[0]
    part = Tree("NP", [*phrase[:at], *quantifier[:-1]])
    adopt(phrase, phrase[at + 1 :])
    rest = whole[0] if labels(whole) == ["NP"] else Tree("NP", whole.children)
    adopt(whole, [part, Tree("PP", [quantifier[-1], rest])])


def _is_first_of_modified(phrase: Tree) -> bool:
    parent, index = place(phrase)
    rest = labels(content(parent[1:]))
    return parent.label == "NP" and not index and bool(rest) and MODIFIERS.issuperset(rest)


def flatten_quantifier(phrase: Tree) -> None:
    """(QP (ADVP at least) five) becomes (QP at least five)."""
    if phrase.label == "QP" and "PRN" not in labels(phrase.phrases()):
        is_pair = is_coordination(phrase) and labels(phrase).count("QP") > 1
        if not is_pair:
            adopt(phrase, phrase.leaves())


def drop_plain_quantifier(phrase: Tree) -> None:
    """(NP (QP $ 27)) becomes (NP $ 27), and (QP about 5 %) becomes (QP about 5) %."""
    parent, index = place(phrase)
    if phrase.label != "QP" or parent.label not in ("NP", "NML", "ADJP"):
        return
    words, tags = lower_words(phrase), labels(phrase)
    is_measure = len(tags) == 2 and tags[0] == "CD" and is_noun(phrase[1])
    is_measure = is_measure and words[1].rstrip("s") not in _NUMERALS
    if is_measure and any(map(is_noun, parent[index + 1 :])):
        phrase.label = "NML"
    elif is_measure or len(words) == 1 or tags == ["$", "CD"] or words in _VAGUE:
        splice(phrase)
    elif len(tags) > 2 and words[-1] in _PERCENT and words[-1] not in words[:-1]:
        lift(phrase[-1])


def mark_amount_modifier(phrase: Tree) -> None:
    """(NP a 12 % stake) becomes (NP a (ADJP 12 %) stake), and "$ 250" before a noun likewise."""
    if phrase.label not in ("NP", "NML"):
        return
    for start in reversed(range(len(phrase))):
        child = phrase[start]
        is_whole = child.label == "NML" and _amount_length(child.children) == len(child)
        end = start + (1 if is_whole else _amount_length(phrase[start:]))
        if end == start or not _is_head_next(phrase[end:]):
            continue
        if is_whole:
            child.label = "ADJP"
        else:
            wrap(phrase, start, end, "ADJP")


def _amount_length(nodes: list[Tree]) -> int:
    """How many of the first nodes are a percentage or a sum of money."""
    if nodes[0].label in ("CD", "QP") and nodes[1:] and nodes[1].word in _PERCENT:
        return 2
    if labels(nodes[:2]) == ["$", "CD"]:
        return 2
    return int(nodes[0].label == "QP" and "$" in labels(nodes[0]))


def _is_head_next(nodes: list[Tree]) -> bool:
    """Whether they are modifiers and then a noun, and no further amount or conjunct."""
    for node in nodes:
        if is_noun(node):
            return lower_words(node)[0] != "dollars" and not _amount_length(node.children or [node])
        if node.label not in ("JJ", "JJR", "VBN", "VBG", "ADJP", "``"):
            break
    return False


def mark_measure(phrase: Tree) -> None:
    """(ADJP (NML seven years) old) becomes (ADJP (NP seven years) old)."""
    if phrase.label in ("ADJP", "ADVP") and labels(phrase[:1]) == ["NML"]:
        is_counted = phrase[0][0].label in ("CD", "QP", "DT")
        if is_counted and "HYPH" not in phrase.tags():
            phrase[0].label = "NP"
