"""Binary copies of trees, for programs that need two children at most."""

from ..errors import SrconstError
from .parse import ADDED_PHRASE
from .tree import Tree

PART_MARK = "*"  # ends the label of a node that is only part of a phrase

_DIRECTIONS = ("head", "left", "right")


def binarise(tree: Tree, direction: str) -> Tree:
    if direction not in _DIRECTIONS:
        raise SrconstError(f'direction must be "head", "left" or "right", not {direction!r}')
    copy = tree.copy()
    for phrase in [node for node in copy.subtrees() if len(node.children) > 2]:
        _nest(phrase, direction)
    return copy


def _nest(phrase: Tree, direction: str) -> None:
    """One child takes in its sisters one by one: those after it, and then those before."""
    children, head = phrase.children, phrase.head_child
    seed = len(children) - 1
    if direction == "left":
        seed = 0
    elif direction == "head" and head is not None:
        seed = head
    part, first, last = children[seed], seed, seed
    while last - first + 1 < len(children):
        if last + 1 < len(children):
            last += 1
            pair, head_child = [part, children[last]], int(head == last)
        else:
            first -= 1
            pair, head_child = [children[first], part], int(head != first)
        part = Tree(phrase.label + PART_MARK, pair)
        part.head_child = head_child if head is not None and first <= head <= last else None
        part.probability = None if phrase.probability is None else ADDED_PHRASE
    phrase.children, phrase.head_child = part.children, part.head_child
    for child in phrase.children:
        child.parent = phrase
