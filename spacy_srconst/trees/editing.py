"""Small changes to a tree that keep its words in order, and questions about Penn-style phrases."""

from collections.abc import Iterable

from .tree import Tree

PUNCTUATION = frozenset({",", ".", ":", "``", "''", "-LRB-", "-RRB-"})


def adopt(parent: Tree, children: Iterable[Tree]) -> None:
    parent.children, parent.head_child = list(children), None
    for child in parent.children:
        child.parent = parent


def place(node: Tree) -> tuple[Tree, int]:
    """Its parent, and its index there. `list.index` would also find an equal sister."""
    assert node.parent is not None
    return node.parent, next(i for i, child in enumerate(node.parent) if child is node)


def splice(node: Tree) -> None:
    """Its children take its place."""
    parent, index = place(node)
    adopt(parent, [*parent[:index], *node, *parent[index + 1 :]])


def wrap(parent: Tree, start: int, end: int, label: str) -> Tree:
    """A new phrase over these children."""
    phrase = Tree(label, parent[start:end])
    adopt(parent, [*parent[:start], phrase, *parent[end:]])
    return phrase


def lift(node: Tree) -> None:
    """Make a first or last child its parent's sister. It must not be the only one."""
    parent, index = place(node)
    above, at = place(parent)
    adopt(parent, [*parent[:index], *parent[index + 1 :]])
    at += index > 0
    adopt(above, [*above[:at], node, *above[at:]])


def labels(nodes: Iterable[Tree]) -> list[str]:
    return [node.label for node in nodes]


def content(nodes: Iterable[Tree]) -> list[Tree]:
    return [node for node in nodes if node.label not in PUNCTUATION]


def lower_words(node: Tree) -> list[str]:
    return [word.lower() for word in node.words()]


def is_noun(node: Tree) -> bool:
    return node.label.startswith("NN") or node.label == "NML"


def is_coordination(phrase: Tree) -> bool:
    return not {"CC", "CONJP"}.isdisjoint(labels(phrase))


def is_base(phrase: Tree) -> bool:
    """Whether it is an NP with no NP in it but a possessor."""
    return phrase.label == "NP" and all(
        child.label != "NP" or child[-1].label == "POS" for child in phrase
    )
