"""How masc is scored: with brackets as punctuation, and without PRN."""

from pathlib import Path

from spacy_srconst.evaluation import read_parameters

BRACKETS = read_parameters(Path(__file__).parents[1] / "brackets.prm")
