"""Phrase-structure trees: reading, writing, heads, drawing and search. Knows nothing of spaCy."""

from .parse import Parse
from .tree import ROOT, Tree
from .treebank import read_trees

__all__ = ["ROOT", "Parse", "Tree", "read_trees"]
