"""The English models that ship with the package, and what stands for no model at all."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from .. import models
from ..engine.features.sets import FeatureSet
from ..errors import ModelError
from ..ml.parser import NeuralParser
from ..parsers.constituency.model import ShiftReduceParser
from ..parsers.student import model as student
from ..storage.container import holds, read_file

WordParser = ShiftReduceParser | student.StudentParser  # needs no encoder

PATH = Path(models.__file__).with_name("english.srconst")
TRANSFORMER_PATH = PATH.with_name("english-transformer.srconst")
UNTRAINED = b"untrained\n"  # saved for no model; not empty, so a file cut to nothing is damaged


def read_parser(
    data: bytes,
    features: Iterable[FeatureSet] = (),
    tagger_features: Iterable[FeatureSet] = (),
    source: str = "The model",
) -> WordParser:
    if holds(data, student.KIND):
        return student.StudentParser.from_bytes(data, features, source)
    return ShiftReduceParser.from_bytes(data, features, tagger_features, source)


def bundled_parser(language: str, component: str) -> WordParser:
    if language != "en":
        raise ModelError(
            f"{component} has no model for the language {language!r}: the bundled one is English. "
            f"Train one with `srconst train TRAIN DEV OUT --lang {language}`, and load it with "
            "spacy.load(OUT)."
        )
    return _read()


@cache
def _read() -> WordParser:
    return read_parser(read_file(_present(PATH), "parser"), source=str(PATH))


@cache
def transformer_parser() -> NeuralParser:
    """The layers over `en_core_web_trf`."""
    return NeuralParser.from_bytes(_present(TRANSFORMER_PATH).read_bytes(), str(TRANSFORMER_PATH))


def _present(path: Path) -> Path:
    if not path.is_file():
        raise ModelError(f"The bundled model, {path}, is missing. Install the package again.")
    return path
