"""Scoring parses against a treebank."""

from .brackets import Counts, Scores, score_parses, score_trees
from .parameters import COLLINS, STANDARD, Parameters, read_parameters

__all__ = [
    "COLLINS",
    "STANDARD",
    "Counts",
    "Parameters",
    "Scores",
    "read_parameters",
    "score_parses",
    "score_trees",
]
