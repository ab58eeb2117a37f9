"""The English model that ships with the package, and what stands for no model at all."""

from functools import cache
from pathlib import Path

from .. import models
from ..constituency.model import ShiftReduceParser
from ..errors import ModelError

PATH = Path(models.__file__).with_name("english.srconst")
UNTRAINED = b"untrained\n"  # saved for no model; not empty, so a file cut to nothing is damaged


def bundled_parser(language: str, component: str) -> ShiftReduceParser:
    if language != "en":
        raise ModelError(
            f"{component} has no model for the language {language!r}: the bundled one is English. "
            f"Train one with `srconst train TRAIN DEV OUT --lang {language}`, and load it with "
            "spacy.load(OUT)."
        )
    return _read()


@cache
def _read() -> ShiftReduceParser:
    if not PATH.is_file():
        raise ModelError(f"The bundled model, {PATH}, is missing. Install the package again.")
    return ShiftReduceParser.read(PATH)
