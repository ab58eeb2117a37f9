"""Models that are installed and not trained: the English one of this package, that of another
language's package, or the one that the setting `weights` names."""

from functools import cache
from pathlib import Path

from .. import models
from ..errors import ModelError
from ..parsers.constituency.model import ShiftReduceParser
from ..parsers.student.model import KIND as STUDENT
from ..parsers.student.model import StudentParser
from ..storage.container import holds, read_file
from . import packages
from .base import Backend

WordParser = StudentParser | ShiftReduceParser  # needs no encoder

PATH = Path(models.__file__).with_name("english.srconst")
NAMED_WEIGHTS = ("auto", "bundled", "transformer", "none")  # any other value is a path or a package


class BundledBackend(Backend):
    """The model loads on first use, and all components share it."""

    weights = "bundled"
    _named: WordParser | None = None

    @property
    def has_model(self) -> bool:
        choice, language = self.settings["weights"], self.vocab.lang
        if choice in NAMED_WEIGHTS:
            return choice != "none" and (language == "en" or packages.has_language(language))
        return True

    @property
    def parser(self) -> WordParser:
        choice, language = self.settings["weights"], self.vocab.lang
        if choice == "none":
            raise ModelError(
                f'{self.name} has weights = "none", and has not been trained. Train it, or leave'
                " that setting out."
            )
        if choice in NAMED_WEIGHTS:
            return bundled_parser(language, self.name)
        if self._named is None:
            parser = read_parser(packages.model_file(choice))
            if "xx" not in (language, parser.language) and language != parser.language:
                raise ModelError(
                    f"{choice} is a model for the language {parser.language!r}, but the pipeline's"
                    f' is {language!r}. Add {self.name} to spacy.blank("{parser.language}").'
                )
            self._named = parser
        return self._named


def bundled_parser(language: str, component: str) -> WordParser:
    if language == "en":
        return _english()
    if not packages.has_language(language):
        raise ModelError(
            f"{component} has no model for the language {language!r}: the bundled one is English. "
            + packages.advice(language)
        )
    return _of_language(language)


@cache
def _english() -> WordParser:
    return read_parser(present(PATH))


@cache
def _of_language(language: str) -> WordParser:
    return read_parser(packages.model_file(packages.package_name(language)))


def read_parser(path: str | Path) -> WordParser:
    """`spacy project run bundle` can put a linear model in the student's place."""
    data = read_file(path, "parser")
    kind = StudentParser if holds(data, STUDENT) else ShiftReduceParser
    return kind.from_bytes(data, source=str(path))


def present(path: Path) -> Path:
    if not path.is_file():
        raise ModelError(f"The bundled model, {path}, is missing. Install the package again.")
    return path
