"""The first wrong action in a sentence, sorted as in Table 2 of Zhu, Zhu and Wang (2013).

Later mistakes often follow from the first. The actions are worked out from the finished trees,
so the parser need not be a shift-reduce one.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ..engine.search.oracle import Action, actions_for
from ..engine.search.shift_reduce import Move
from ..trees import Parse, Tree
from ..trees.heads import HeadRules
from .sentences import Sentence

# The first five are the paper's rows, in its order.
KINDS = {
    "shift_binary": "shift or binary reduce",
    "shift_unary": "shift or unary reduce",
    "binary_unary": "binary or unary reduce",
    "binary_temporary": "binary reduce: X or X*",
    "unary_label": "unary reduce: which label",
    "binary_label": "binary reduce: which label",
    "binary_head": "binary reduce: which head",
    "finish": "finish or go on",
}
_MOVES: dict[int, str] = {
    Move.SHIFT: "shift",
    Move.REDUCE_LEFT: "binary",
    Move.REDUCE_RIGHT: "binary",
    Move.UNARY: "unary",
}


class Mistake(NamedTuple):
    """`step` actions were right before it, and of those `shifted` were shifts."""

    kind: str
    gold: Action
    parsed: Action
    step: int
    shifted: int


def first_mistake(gold: Sentence, parse: Parse, rules: HeadRules) -> Mistake | None:
    """None if the trees have the same phrases. Neither tags nor heads alone make a mistake."""
    if _outline(gold.parse) == _outline(parse):
        return None
    expected = rules.mark(Tree.from_parse(*gold))
    found = Tree.from_parse(gold.words, parse._replace(tags=gold.parse.tags))
    # A treebank may mark heads where the parser's output does not.
    heads = {shape: node.head_child for shape, node in _shapes(expected)}
    for shape, node in _shapes(found):
        node.head_child = heads.get(shape, node.head_child)
    shifted = 0
    pairs = zip(actions_for(expected), actions_for(rules.mark(found)), strict=False)
    for step, (right, taken) in enumerate(pairs):
        if right != taken:
            return Mistake(_kind(right, taken), right, taken, step, shifted)
        shifted += right.move == Move.SHIFT
    return None


def _outline(parse: Parse) -> list[tuple[str, int, int]]:
    return [phrase[:3] for phrase in parse.phrases()]


def _shapes(tree: Tree) -> Iterator[tuple[tuple[str | int, ...], Tree]]:
    """Each phrase, by its label and the borders of its children."""
    borders, position = [[0]], 0
    for node, entering in tree.walk():
        if node.is_leaf:
            position += entering
        elif entering:
            borders.append([position])
        else:
            yield (node.label, *borders.pop()), node
        if not entering:
            borders[-1].append(position)


def _kind(right: Action, taken: Action) -> str:
    if Move.FINISH in (right.move, taken.move):
        return "finish"
    moves = {_MOVES[right.move], _MOVES[taken.move]}
    if len(moves) == 2:
        return "_".join(move for move in ("shift", "binary", "unary") if move in moves)
    if right.label != taken.label:
        return f"{moves.pop()}_label"
    return "binary_temporary" if right.temporary != taken.temporary else "binary_head"
