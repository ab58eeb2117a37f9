"""Callbacks for `[training.before_to_disk]`, which tune each model on unseen trees."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from spacy.language import Language
from spacy.vocab import Vocab

from ..backends.base import Backend, Gold
from ..backends.linear import LinearBackend
from ..backends.neural import NeuralBackend
from ..backends.student import StudentBackend
from ..doc.examples import read_gold_parses
from .constituency import ConstituencyPipe

MARGIN_SENTENCES, PROBABILITY_SENTENCES = 1000, 3000


def margin_calibrator(path: Path | None, share: float) -> Callable[[Language], Language]:
    """Sets the beam margin of each linear parser that is being trained."""

    def calibrate(nlp: Language) -> Language:
        for backend in _unfrozen(nlp):
            if isinstance(backend, LinearBackend) and backend.trainer is not None:
                backend.parser.calibrate([words for words, _ in gold()], share)
        return nlp

    gold = cache(partial(_sample, path, MARGIN_SENTENCES))
    return calibrate


def probability_calibrator(path: Path | None) -> Callable[[Language], Language]:
    """Fits each network's probabilities to how often its brackets are right."""

    def calibrate(nlp: Language) -> Language:
        for backend in _unfrozen(nlp):
            if isinstance(backend, NeuralBackend | StudentBackend):
                backend.calibrate(gold())
        return nlp

    gold = cache(partial(_sample, path, PROBABILITY_SENTENCES))
    return calibrate


def _unfrozen(nlp: Language) -> list[Backend]:
    frozen = nlp.config["training"].get("frozen_components", ())
    pipes = [pipe for name, pipe in nlp.pipeline if name not in frozen]
    return [pipe.learner for pipe in pipes if isinstance(pipe, ConstituencyPipe)]


def _sample(path: Path | None, limit: int) -> Gold:
    """At most `limit` of a treebank's sentences, from all over it."""
    found = list(read_gold_parses(Vocab(), path)) if path else []
    return found[:: -(-len(found) // limit) or 1]
