"""The relations between nodes, such as `<<` and `$+`.

A step takes a set of nodes to all the nodes that they are related to. Working on whole sets makes
a relation cost one pass over the tree, where node by node `..` would be quadratic.
"""

import re
from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

from .index import NO_NODE, Index

Nodes = set[int]
Step = Callable[[Index, Nodes], Nodes]


class Relation(NamedTuple):
    """For `A op B`, `forward` leads from the A's to the B's, and `backward` from B's to A's."""

    forward: Step
    backward: Step

    def inverse(self) -> "Relation":
        return Relation(self.backward, self.forward)

    def repeated(self, through: Callable[[Index], Nodes] | None = None) -> "Relation":
        """One step or more. Where `through` is given, it has the only nodes that may be passed."""
        return Relation(_repeat(self.forward, through), _repeat(self.backward, through))

    def union(self, other: "Relation") -> "Relation":
        return Relation(
            lambda index, nodes: self.forward(index, nodes) | other.forward(index, nodes),
            lambda index, nodes: self.backward(index, nodes) | other.backward(index, nodes),
        )


def _repeat(step: Step, through: Callable[[Index], Nodes] | None = None) -> Step:
    def repeat(index: Index, nodes: Nodes) -> Nodes:
        reached: Nodes = set()
        while nodes:
            nodes = step(index, nodes) - reached
            reached |= nodes
            if through is not None:
                nodes &= through(index)
        return reached

    return repeat


def _children(index: Index, nodes: Nodes) -> Nodes:
    return {child for node in nodes for child in index.children[node]}


def _parents(index: Index, nodes: Nodes) -> Nodes:
    return {index.parent[node] for node in nodes} - {NO_NODE}


def _one_child(choose: Callable[[Index, int], int]) -> Relation:
    """The relation of each node to the child, if any, that `choose` picks."""

    def down(index: Index, nodes: Nodes) -> Nodes:
        return {choose(index, node) for node in nodes} - {NO_NODE}

    def up(index: Index, nodes: Nodes) -> Nodes:
        parent = index.parent
        return {parent[node] for node in nodes if node and choose(index, parent[node]) == node}

    return Relation(down, up)


def nth_child(number: int) -> Relation:
    """The first child is 1, and the last is -1."""
    position = number - (number > 0)

    def choose(index: Index, node: int) -> int:
        children = index.children[node]
        return children[position] if abs(number) <= len(children) else NO_NODE

    return _one_child(choose)


def _nth_word(number: int) -> Relation:
    def choose(index: Index, node: int) -> int:
        first, end = bisect_left(index.words, node + 1), bisect_left(index.words, index.after[node])
        position = first + number - 1 if number > 0 else end + number
        return index.words[position] if first <= position < end else NO_NODE

    return Relation(
        lambda index, nodes: {choose(index, node) for node in nodes} - {NO_NODE},
        lambda index, nodes: {node for node in range(index.size) if choose(index, node) in nodes},
    )


def _sister(distance: int) -> Step:
    def step(index: Index, nodes: Nodes) -> Nodes:
        places = ((index.children[index.parent[n]], index.place[n] + distance) for n in nodes if n)
        return {sisters[place] for sisters, place in places if 0 <= place < len(sisters)}

    return step


def _just_after(index: Index, nodes: Nodes) -> Nodes:
    highest = {index.after[node] for node in nodes} - {index.size}
    return highest | _LEFTMOST.forward(index, highest)


def _just_before(index: Index, nodes: Nodes) -> Nodes:
    highest = {index.before[node] for node in nodes} - {NO_NODE}
    return highest | _RIGHTMOST.forward(index, highest)


def _all_after(index: Index, nodes: Nodes) -> Nodes:
    return set(range(min((index.after[node] for node in nodes), default=index.size), index.size))


def _all_before(index: Index, nodes: Nodes) -> Nodes:
    last = max(nodes, default=0)
    return {node for node in range(last) if index.after[node] <= last}


def _words_only(index: Index, nodes: Nodes) -> Nodes:
    return {node for node in nodes if not index.children[node]}


def _same_label(index: Index, nodes: Nodes) -> Nodes:
    labels = {index.labels[node] for node in nodes}
    return {node for node, label in enumerate(index.labels) if label in labels}


def _anywhere(index: Index, nodes: Nodes) -> Nodes:
    return index.everything if nodes else set()


ANYWHERE = Relation(_anywhere, _anywhere)
SAME = Relation(lambda index, nodes: nodes, lambda index, nodes: nodes)
CHILD = Relation(_children, _parents)
_BELOW = CHILD.repeated()
_LEFTMOST = nth_child(1).repeated()
_RIGHTMOST = nth_child(-1).repeated()
_ONLY = _one_child(lambda index, node: node + 1 if len(index.children[node]) == 1 else NO_NODE)
_HEAD = _one_child(lambda index, node: index.head[node])
_NEXT_SISTER = Relation(_sister(1), _sister(-1))
_LATER_SISTER = _NEXT_SISTER.repeated()

# The spellings of a relation, those of its inverse, and the relation.
_TABLE = [
    ("<", ">", CHILD),
    ("<<", ">>", _BELOW),
    ("<,", ">,", nth_child(1)),
    ("<- <` <'", ">- >` >'", nth_child(-1)),
    ("<<, <<1", ">>, >>1", _LEFTMOST),
    ("<<- <<` <<'", ">>- >>` >>'", _RIGHTMOST),
    ("<:", ">:", _ONLY),
    ("<<:", ">>:", _ONLY.repeated()),
    ("<#", ">#", _HEAD),
    ("<<#", ">>#", _HEAD.repeated()),
    (".", ",", Relation(_just_after, _just_before)),
    ("..", ",,", Relation(_all_after, _all_before)),
    ("$+ $.", "$- $,", _NEXT_SISTER),
    ("$++ $..", "$-- $,,", _LATER_SISTER),
    ("$", "", _LATER_SISTER.union(_LATER_SISTER.inverse())),
    ("==", "", SAME),
    ("~", "", Relation(_same_label, _same_label)),
    (
        "<<<",
        "",
        Relation(
            lambda index, nodes: _words_only(index, _BELOW.forward(index, nodes)),
            lambda index, nodes: _BELOW.backward(index, _words_only(index, nodes)),
        ),
    ),
]
_RELATIONS = {
    spelling: relation
    for names, inverse_names, forward in _TABLE
    for spellings, relation in ((names, forward), (inverse_names, forward.inverse()))
    for spelling in spellings.split()
}
_NUMBERED = re.compile(r"(<|>|<<<)(-?[1-9][0-9]{0,8})")


def find_relation(spelling: str) -> Relation | None:
    """`%` may stand for `$`, which shells take for their own."""
    if numbered := _NUMBERED.fullmatch(spelling):
        sign, number = numbered[1], int(numbered[2])
        if sign == "<<<":
            return _nth_word(number)
        return nth_child(number) if sign == "<" else nth_child(number).inverse()
    return _RELATIONS.get(spelling.replace("%", "$"))
