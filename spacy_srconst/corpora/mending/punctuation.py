"""Where commas and quotes attach. Scorers pass over them, but they are in each phrase's text."""

from collections.abc import Iterator

from ...trees import Tree
from ...trees.editing import PUNCTUATION, adopt, lift, place

_DASHED = frozenset({"S", "SQ", "SINV", "SBARQ", "SBAR", "FRAG"})


def raise_leading_comma(phrase: Tree) -> None:
    """(NP (NP Al) (PP , with ...)) becomes (NP (NP Al) , (PP with ...))."""
    if phrase.label != "PRN" and place(phrase)[0].parent is not None:
        while len(phrase) > 1 and phrase[0].label in (",", ":"):
            lift(phrase[0])


def tag_dashes(phrase: Tree) -> None:
    """A hyphen is a dash if it is doubled, or stands between the parts of a clause."""
    for before, child, after in zip([None, *phrase], phrase, [*phrase[1:], None], strict=False):
        if child.label == "HYPH" and child.word in ("-", "–"):
            is_doubled = any(other and other.word == child.word for other in (before, after))
            if is_doubled or phrase.label in _DASHED:
                child.label = ":"


def level_quotes(phrase: Tree) -> None:
    """Both quotes of a pair get one parent, unless another phrase crosses what they enclose."""
    if place(phrase)[0].parent is not None:
        return  # a pair may lie anywhere, so the sentence does them all
    leaves = phrase.leaves()
    for first, last in quote_pairs(phrase.tags()):
        opening, closing = leaves[first], leaves[last]
        _raise(opening, closing)
        _raise(closing, opening)
        _lower(leaves[first + 1 : last + 1][::-1], opening, to_end=True)
        _lower(leaves[first:last], closing, to_end=False)


def quote_pairs(tags: list[str]) -> Iterator[tuple[int, int]]:
    """Inner pairs first. A quote whose partner is in another sentence has none."""
    waiting = []
    for position, tag in enumerate(tags):
        if tag == "``":
            waiting.append(position)
        elif tag == "''" and waiting:
            yield waiting.pop(), position


def _raise(quote: Tree, partner: Tree) -> None:
    """Out of each phrase that it only begins or ends, and that lacks its partner."""
    while True:
        parent, index = place(quote)
        if len(parent) < 2 or 0 < index < len(parent) - 1 or _holds(parent, partner):
            return
        lift(quote)


def _lower(leaves: list[Tree], partner: Tree, to_end: bool) -> None:
    """`leaves` run from a quote towards its partner. The quote joins the partner's phrase if only
    punctuation lies between the two."""
    home = place(partner)[0]
    outside = [leaf for leaf in leaves if not _holds(home, leaf)]
    if not all(leaf.label in PUNCTUATION and _holds(place(leaf)[0], home) for leaf in outside):
        return
    for leaf in reversed(outside):
        parent, index = place(leaf)
        adopt(parent, [*parent[:index], *parent[index + 1 :]])
        adopt(home, [*home, leaf] if to_end else [leaf, *home])


def _holds(phrase: Tree, node: Tree | None) -> bool:
    while node is not None and node is not phrase:
        node = node.parent
    return node is phrase
