"""Phrase-structure trees: reading, writing, heads, drawing and search. Knows nothing of spaCy."""

from .formats.treebank import read_trees
from .parse import Parse
from .tree import ROOT, Tree

__all__ = ["ROOT", "Parse", "Tree", "read_trees"]
