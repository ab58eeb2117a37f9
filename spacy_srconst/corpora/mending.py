"""English trees that models for users learn from: Penn's brackets and tags, and function tags."""

from ..trees import Tree
from .parentheses import enclose_brackets
from .penn_tags import retag


def mend(tree: Tree) -> Tree:
    """The same words, and but for PRN nearly always the same phrases."""
    mended = enclose_brackets(tree)
    retag(mended)
    return mended
