"""From a treebank's trees to those that a parser learns: no function tags, indices or traces."""

import re
from collections.abc import Callable, Collection
from functools import lru_cache

from ..tree import ROOT, Tree
from .escaping import ESCAPE

HEAD_MARK = "HD"
ROOT_LABELS = frozenset({"", ROOT, "ROOT", "S1", "VROOT"})
TRACE = "-NONE-"
_MARKUP = frozenset({TRACE, "CODE"})
_ROOT_MARKUP = frozenset({"ID", "METADATA"})  # inside a phrase these could be real tags
MAY_BE_REMOVED = _MARKUP | _ROOT_MARKUP
# Labels that treebanks give to phrases, and hardly ever to words.
PHRASE_LABEL = re.compile(r"(?:(?:WH?)?(?:N|ADJ|ADV|P|Q)P|[CIV]P|CONJP|SBAR)(?:[-=;]|$)")
_CATEGORY = re.compile(rf"-[^-=]+-|[-=]+|(?:{ESCAPE}|[^-=])*")


@lru_cache(maxsize=4096)
def split_label(label: str) -> tuple[str, bool]:
    """The bare category, and whether the node is marked as a head: "NP-HD-1" gives ("NP", True)."""
    match = _CATEGORY.match(label)
    assert match is not None
    return match[0], HEAD_MARK in re.split("[-=]", label[match.end() :])


def is_among(node: Tree, categories: Collection[str]) -> bool:
    """Whether a node is a phrase of one of these categories, whatever follows in its label."""
    return not node.is_leaf and split_label(node.label)[0] in categories


def function_tags(label: str) -> tuple[str, ...]:
    """All that follows the category but indices and the head mark: ("LOC",) for "PP-LOC-HD=2"."""
    parts = re.split("[-=]", label[len(split_label(label)[0]) :])
    return tuple(dict.fromkeys(p for p in parts if p and p != HEAD_MARK and not p.isdigit()))


def with_edge(label: str, edge: str) -> str:
    """The label with the name of the edge above it as its function tag, or as the head mark."""
    edge = HEAD_MARK if edge.upper() == HEAD_MARK else edge
    return f"{label}-{edge}" if edge.strip("-") else label


def with_root(tree: Tree) -> Tree:
    """The tree under exactly one root, however its own was written."""
    if tree.is_leaf or tree.label not in ROOT_LABELS:
        return Tree(ROOT, [tree])
    while len(tree) == 1 and tree[0].label in ROOT_LABELS and not tree[0].is_leaf:
        tree = tree[0]
    tree.label, tree.parent = ROOT, None
    return tree


def is_markup(node: Tree) -> bool:
    """Whether a node is a trace or an editor's note, and so no part of the sentence."""
    if node.label in _ROOT_MARKUP:
        return node.parent is None or node.parent.parent is None
    return node.label in _MARKUP


def prune(tree: Tree, unwanted: Callable[[Tree], bool] = is_markup) -> None:
    """Remove the unwanted nodes below `tree`, and the phrases that this leaves empty."""
    for node in reversed([node for node in tree.subtrees() if node.children]):
        kept = [c for c in node.children if (c.children or c.is_leaf) and not unwanted(c)]
        if len(kept) < len(node.children):
            head = None if node.head_child is None else node.children[node.head_child]
            node.head_child = next((i for i, child in enumerate(kept) if child is head), None)
            node.children = kept
