"""Pipelines for `resources`, which knows no spaCy: small picklable functions that load on use."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from .. import models
from ..errors import ModelError, SrconstError
from ..files import list_files
from ..resources.shards import checksum
from ..trees.parse import Parse
from .running import load_pipeline, parse_texts

_MOST_STRINGS = 1_000_000  # a vocab only grows, so the tokenizer is then loaded afresh


@dataclass(frozen=True)
class SpacyTokenizer:
    """The words that the tokenizer of `model`, or else of `language`, finds in a text."""

    language: str = "en"
    model: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "model", _full_name(self.model))

    def __call__(self, text: str) -> list[str]:
        nlp = _load_tokenizer(self)
        if len(nlp.vocab.strings) > _MOST_STRINGS:
            _load_tokenizer.cache_clear()
        return [token.text for token in nlp.tokenizer(text)]


@lru_cache(maxsize=1)
def _load_tokenizer(tokenizer: SpacyTokenizer) -> Language:
    if tokenizer.model is not None:
        nlp = load_pipeline(tokenizer.model)
    else:
        try:
            nlp = spacy.blank(tokenizer.language)
        except ImportError as error:
            reason = " ".join(str(error).split())[:300]
            raise SrconstError(f"No tokenizer for --lang {tokenizer.language}: {reason}") from None
    nlp.vocab.lex_attr_getters = {}  # most of the time for a new word would go on these
    return nlp


@dataclass(frozen=True)
class PipelineParser:
    """Paragraphs to (words, Parse) with a pipeline, which each process loads once."""

    model: str | None
    checksum: str
    beam_width: int | None = None
    beam_margin: float | None = None

    @staticmethod
    def open(
        model: str | Path | None = None,
        beam_width: int | None = None,
        beam_margin: float | None = None,
    ) -> "PipelineParser":
        """A parser that is known to load. Without `model` it is the bundled one."""
        name = _full_name(model)
        parser = PipelineParser(name, _model_checksum(name), beam_width, beam_margin)
        _load_parser(parser)
        return parser

    @property
    def settings(self) -> dict[str, Any]:
        """All that decides the trees. A model may move, so it goes by its checksum."""
        return {
            "model": self.checksum,
            "beam_width": self.beam_width,
            "beam_margin": self.beam_margin,
        }

    def __call__(self, paragraphs: list[str]) -> Iterator[tuple[list[str], Parse]]:
        return parse_texts(_load_parser(self), paragraphs)


@lru_cache(maxsize=1)
def _load_parser(parser: PipelineParser) -> Language:
    nlp = load_pipeline(parser.model, beam_width=parser.beam_width, beam_margin=parser.beam_margin)
    if _model_checksum(parser.model) != parser.checksum:
        raise ModelError(
            f"{parser.model or 'The bundled model'} has changed since this run began, or is "
            "another model on one of the machines. Give each machine the same one."
        )
    return nlp


def _full_name(model: str | Path | None) -> str | None:
    """Workers on a cluster have another working folder."""
    if model is None:
        return None
    return str(Path(model).absolute() if Path(model).is_dir() else model)


def _model_checksum(model: str | None) -> str:
    if model is None:
        return checksum(sorted(Path(models.__file__).parent.glob("*.srconst")))
    if Path(model, "config.cfg").is_file():
        folder = Path(model)
    elif spacy.util.is_package(model):
        folder = spacy.util.get_package_path(model)
    else:
        return ""  # loading it will say what is wrong
    return checksum([file for file in list_files(folder) if file.suffix != ".pyc"])
