"""Several trees of one sentence, cut down to where they differ so that they fit side by side."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..tree import Tree
from .svg import Mark

_MAX_WORD = 24  # characters
_MAX_FOLDED = 20


class MarkedTree(NamedTuple):
    tree: Tree
    marks: Mapping[int, Mark]  # by the node's number in pre-order


class _Node(NamedTuple):
    label: str
    start: int
    end: int
    mark: Mark | None
    children: tuple[int, ...]  # places in the list of distinct nodes


def condense(trees: Sequence[MarkedTree]) -> list[MarkedTree]:
    """The lowest phrase that holds all differences, with each phrase that all share folded."""
    words = trees[0].tree.words()
    places: dict[_Node, int] = {}  # equal subtrees get the same place, whichever tree they are in
    indexed = [_index(tree, places) for tree in trees]
    nodes = list(places)
    shared = set.intersection(*map(set, indexed))
    tops = [own[-1] for own in indexed]
    while lower := _one_step_down([nodes[top] for top in tops], nodes):
        tops = lower
    return [_build(top, nodes, shared, words) for top in tops]


def shorten(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"


def _index(marked: MarkedTree, places: dict[_Node, int]) -> list[int]:
    """The places of the tree's nodes, in post-order."""
    own = []
    opened: list[tuple[int, Mark | None, list[int]]] = [(0, None, [])]
    number = position = 0
    for node, entering in marked.tree.walk():
        if entering:
            opened.append((position, marked.marks.get(number), []))
            number += 1
            position += node.is_leaf
        else:
            start, mark, children = opened.pop()
            key = _Node(node.label, start, position, mark, tuple(children))
            own.append(places.setdefault(key, len(places)))
            opened[-1][2].append(own[-1])
    return own


def _one_step_down(tops: list[_Node], nodes: list[_Node]) -> list[int] | None:
    """Each top's child, if the tops differ only inside that one, which is itself right."""
    if len({len(top.children) for top in tops}) > 1:
        return None
    columns = zip(*(top.children for top in tops), strict=True)
    differing = [list(column) for column in columns if len(set(column)) > 1]
    if len(differing) != 1:
        return None
    children = [nodes[place] for place in differing[0]]
    is_alike = all(child.label == children[0].label and child.children for child in children)
    return differing[0] if is_alike and not any(child.mark for child in children) else None


def _build(top: int, nodes: list[_Node], shared: set[int], words: list[str]) -> MarkedTree:
    holder, number = Tree(""), 0
    marks: dict[int, Mark] = {}
    pending = [(top, holder)]
    while pending:
        place, parent = pending.pop()
        label, start, end, mark, children = nodes[place]
        tree = Tree(shorten(label, _MAX_WORD))
        if not children:
            tree.word = shorten(words[start], _MAX_WORD)
        elif place in shared and place != top and mark is None:
            tree.word, mark = _abridge(words[start:end]), Mark.FOLDED
        else:
            pending += [(child, tree) for child in reversed(children)]
        if mark is not None:
            marks[number] = mark
        number += 1
        tree.parent = None if parent is holder else parent
        parent.children.append(tree)
    return MarkedTree(holder[0], marks)


def _abridge(words: list[str]) -> str:
    text = " ".join(words)
    if len(text) > _MAX_FOLDED and len(words) > 2:
        text = f"{words[0]} … {words[-1]}"
    return shorten(text, _MAX_WORD + 6)
