"""The English models that ship with the package, and what stands for no model at all."""

from functools import cache
from pathlib import Path

from .. import models
from ..errors import ModelError
from ..ml.parser import NeuralParser
from ..parsers.constituency.model import ShiftReduceParser

PATH = Path(models.__file__).with_name("english.srconst")
TRANSFORMER_PATH = PATH.with_name("english-transformer.srconst")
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
    return ShiftReduceParser.read(_present(PATH))


@cache
def transformer_parser() -> NeuralParser:
    """The layers over `en_core_web_trf`."""
    return NeuralParser.from_bytes(_present(TRANSFORMER_PATH).read_bytes(), str(TRANSFORMER_PATH))


def _present(path: Path) -> Path:
    if not path.is_file():
        raise ModelError(f"The bundled model, {path}, is missing. Install the package again.")
    return path
