"""Phrase-structure trees: reading, writing, heads, drawing and search. Knows nothing of spaCy."""

from .parse import Parse
from .tree import ROOT, Tree

__all__ = ["ROOT", "Parse", "Tree"]
