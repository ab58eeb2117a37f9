"""The Spanish pipeline of spacy-srconst: `spacy.load("spacy_srconst_es")`."""

from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.util import load_model_from_path


def load(**overrides: Any) -> Language:
    return load_model_from_path(Path(__file__).with_name("pipeline"), **overrides)
