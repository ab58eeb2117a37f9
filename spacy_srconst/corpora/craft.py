"""The CRAFT treebank of biomedical articles, from its makers' files."""

from collections.abc import Collection, Iterator
from pathlib import Path

from ..trees import Tree, read_trees

_LAYOUT_LABELS = frozenset({"TITLE", "HEADING", "CAPTION", "CIT"})
_HAIR_SPACE = "\u200a"


def read_craft(path: Path) -> Iterator[Tree]:
    for tree in read_trees(path):
        dissolve(tree, _LAYOUT_LABELS)
        for leaf in tree.leaves():
            leaf.word = str(leaf.word).replace(_HAIR_SPACE, "")
        yield tree


def dissolve(tree: Tree, labels: Collection[str]) -> None:
    """A node with one of these labels gives way to its only phrase, or else becomes a FRAG."""
    for parent in reversed([node for node in tree.subtrees() if node.children]):
        for index, node in enumerate(parent.children):
            if node.is_leaf or node.label not in labels:
                continue
            if len(node) == 1 and not node[0].is_leaf:
                parent.children[index] = node[0]
                node[0].parent = parent
            else:
                node.label = "FRAG"
