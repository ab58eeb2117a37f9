"""A complement is its head word's sister. Only a modifier or a comparison is adjoined."""

from ...trees import Tree
from ...trees.editing import (
    adopt,
    content,
    is_base,
    is_coordination,
    labels,
    lower_words,
    splice,
    wrap,
)

_DEGREES = {"so", "such"}  # these make a that-clause one of result, which is adjoined
# A place or time is modified, and takes no complement: "here in town".
_PLACES = {"here", "there", "now", "then", "somewhere", "anywhere", "everywhere", "elsewhere"}


def flatten_noun_complement(phrase: Tree) -> None:
    """(NP (NP the fact) (SBAR that ...)) becomes (NP the fact (SBAR that ...))."""
    if phrase.label != "NP" or len(phrase) < 2 or not is_base(base := phrase[0]):
        return
    end = 3 if phrase[1].label == "``" and len(phrase) > 2 else 2
    if _is_complement_clause(phrase[end - 1]) and _DEGREES.isdisjoint(lower_words(base)):
        adopt(base, [*base, *phrase[1:end]])
        adopt(phrase, [base, *phrase[end:]])
        if len(content(phrase)) == 1:
            splice(base)


def _is_complement_clause(node: Tree) -> bool:
    """An infinitival relative is an SBAR, and the "that" of a relative is a WHNP."""
    if node.label == "S":
        return "TO" in node.tags()[:2] and not {"PRP", "ADV", "TTL"} & {*node.functions}
    is_plain = node.label == "SBAR" and labels(node) == ["IN", "S"] and not node.functions
    return is_plain and lower_words(node[0]) in (["that"], ["whether"])


def flatten_adjective_complement(phrase: Tree) -> None:
    """(ADJP (ADJP able) (S ...)) becomes (ADJP able (S ...)), and "away from ..." likewise."""
    kinds = {"ADJP": ("PP", "S", "SBAR", "NP"), "ADVP": ("PP",)}.get(phrase.label)
    if not kinds or len(phrase) < 2 or is_coordination(phrase):
        return
    head, complement = phrase[:2]
    if head.label != phrase.label or complement.label not in kinds or head.label in labels(head):
        return
    words = lower_words(head)
    is_degree = complement.label == "SBAR" and words[0] in (*_DEGREES, "the")
    is_equal = "as" in words and lower_words(complement)[0] == "as"
    if not (is_degree or is_equal or _is_than(complement) or words[-1] in _PLACES):
        splice(head)


def adjoin_comparison(phrase: Tree) -> None:
    """(ADJP older (PP than ...)) becomes (ADJP (ADJP older) (PP than ...))."""
    if phrase.label not in ("ADJP", "ADVP") or len(phrase) < 2 or not _is_than(phrase[-1]):
        return
    if phrase[0].label != phrase.label and {"JJR", "RBR"} & {*labels(phrase)}:
        wrap(phrase, 0, len(phrase) - 1, phrase.label)


def _is_than(node: Tree) -> bool:
    return node.label in ("PP", "SBAR") and lower_words(node)[0] == "than"
