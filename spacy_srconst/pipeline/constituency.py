"""The `sr_constituency` component, and the choice of the backend that parses for it."""

import inspect
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

from spacy.language import Language
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model

from ..backends import packages
from ..backends.base import UNTRAINED, Backend
from ..backends.bundled import BundledBackend
from ..backends.encoder import EncoderBackend
from ..backends.fine_tuning import FineTuningBackend
from ..backends.learning import training_examples
from ..backends.linear import LinearBackend
from ..backends.neural import NeuralBackend
from ..backends.student import StudentBackend
from ..backends.transformer import TransformerBackend
from ..doc.sentences import tokenizer_of
from ..engine.search.options import OPTIONS, SearchOptions
from ..errors import ModelError, SrconstError
from ..ml import parser as neural
from ..parsers.constituency.paths import Spans
from ..parsers.student.model import KIND as STUDENT
from ..parsers.student.model import StudentParser
from ..settings import CONSTITUENCY_DEFAULTS
from ..storage.container import holds
from ..text.splitting import BoundaryOdds
from ..text.wording import Units, Wording
from ..trees import Parse
from .base import TreePipe

_LINEAR_SETTINGS = ("features", "learning", "tagger_features", "tagger_learning")


def _with_backend_options(initialize: Any) -> Any:
    """spaCy checks a config against the signature, so it must name every backend's options."""
    *own, _ = inspect.signature(initialize).parameters.values()
    options = {
        name: option.replace(annotation=option.annotation | None, default=None)
        for kind in (LinearBackend, StudentBackend, NeuralBackend)
        for name, option in inspect.signature(kind.initialize).parameters.items()
        if option.kind is option.KEYWORD_ONLY
    }
    initialize.__signature__ = inspect.Signature([*own, *options.values()])
    return initialize


class ConstituencyPipe(TreePipe):
    """Without a `model` block, it parses with bundled weights until it is trained or loaded.

    `trainable` is the backend that the config describes, and `backend` the one that parses now.
    """

    def __init__(
        self, vocab: Vocab, name: str, model: Model | None = None, **settings: Any
    ) -> None:
        if model is not None and "student" in model.attrs:  # such a block holds only sizes
            settings["shape"] = model.attrs["student"]
            model = None
        super().__init__(vocab, name, **{**CONSTITUENCY_DEFAULTS, **settings})
        SearchOptions(**{option: self.cfg[option] for option in OPTIONS})
        packages.check_fit(self.nlp.meta if self.nlp else {})
        self.trainable: LinearBackend | StudentBackend | NeuralBackend
        if model is not None:
            self._refuse(*_LINEAR_SETTINGS, "weights")
            self.model = model
            self.trainable = NeuralBackend(name, vocab, self.cfg, model, self._upstream)
        elif "shape" in self.cfg:
            self._refuse("tagger_features", "tagger_learning", "weights")
            self.trainable = StudentBackend(name, vocab, self.cfg)
        else:
            self.trainable = LinearBackend(name, vocab, self.cfg)
        if self.cfg["weights"] == "transformer" and vocab.lang != "en":
            raise ModelError(f"The transformer weights are for English, not for {vocab.lang!r}.")
        self._own: Backend | None = self.trainable if self._has_block else None
        self._bundled = BundledBackend(name, vocab, self.cfg)
        self._transformer = TransformerBackend(name, vocab, self.cfg, self._transformer_before)
        _PIPES.add(self)

    @property
    def _has_block(self) -> bool:
        return not isinstance(self.trainable, LinearBackend)

    def _refuse(self, *settings: str) -> None:
        for setting in settings:
            if self.cfg[setting] != CONSTITUENCY_DEFAULTS[setting]:
                raise SrconstError(
                    f"{self.name} has a model block, so it has no use for `{setting}`."
                )

    @property
    def backend(self) -> Backend:
        choice = self.cfg["weights"]
        is_open = choice == "auto" and self._own is None and self.vocab.lang == "en"
        if choice == "transformer" or (
            is_open and self._transformer.shared_transformer() is not None
        ):
            return self._transformer
        return self._own or self._bundled

    def _transformer_before(self) -> Any:
        """The component whose `trf_data` is on a Doc when this one gets it."""
        nlp, found = self.nlp, None
        for name, pipe in nlp.components if nlp else ():
            if pipe is self:
                return found
            assert nlp is not None
            if name not in nlp.disabled and "doc._.trf_data" in nlp.get_pipe_meta(name).assigns:
                found = pipe
        return None

    def _upstream(self, listener: Model) -> Any:
        for _, component in self.nlp.components if self.nlp else ():
            if listener in getattr(component, "listeners", ()):
                return component
        raise ModelError(
            f"{self.name} listens for vectors, but no component before it gives them. Put the"
            " tok2vec, transformer or curated_transformer that its listener names first in the"
            " pipeline, or give it an encoder of its own."
        )

    @property
    def weights(self) -> str:
        """What parses, as the pipeline now stands: "bundled", "transformer" or its "own"."""
        return self.backend.weights

    @property
    def parser(self) -> Any:
        """Its own model, or else the bundled one that needs no transformer."""
        return (self._own or self._bundled).parser

    @property
    def learner(self) -> Backend:
        """The backend that training changes."""
        return self._own if isinstance(self._own, FineTuningBackend) else self.trainable

    @property
    def encoder_backend(self) -> EncoderBackend | None:
        backend = self.backend
        return backend if isinstance(backend, EncoderBackend) else None

    @property
    def _student(self) -> StudentParser | None:
        """The one that it parses with now, if it does."""
        backend = self.backend
        is_usable = backend.has_model and not isinstance(backend, EncoderBackend)
        return backend.parser if is_usable and isinstance(backend.parser, StudentParser) else None

    @property
    def boundary_odds(self) -> BoundaryOdds | None:
        student = self._student
        return student.boundary_odds if student and student.finds_sentences else None

    @property
    def wording(self) -> Wording | None:
        student = self._student
        if student is None or student.wording is None:
            return None
        if student not in _WORDINGS:
            _WORDINGS[student] = Wording.from_container(student.wording)
        return _WORDINGS[student]

    @cached_property
    def _units(self) -> Units:
        tokenizer = tokenizer_of(self.nlp)
        return Units(lambda text: [token for token, _ in tokenizer(text, 0)])

    @property
    def tags(self) -> Sequence[str]:
        return self.backend.tags

    @property
    def labels(self) -> tuple[str, ...]:
        return self.backend.labels

    @property
    def hide_labels(self) -> bool:
        """spaCy lists labels while it loads a pipeline, which must not load the bundled model."""
        return self._own is None

    def parse_sentences(
        self,
        sentences: list[list[str]],
        tags: list[list[str]] | None,
        constraints: Sequence[Spans] | None = None,
    ) -> list[list[Parse]]:
        if tags or constraints or not ((wording := self.wording) and wording.has_units):
            return self.backend.parse(sentences, tags, constraints)
        pieces = list(map(self._units.split, sentences))
        return list(map(self._units.rejoin, self.backend.parse(pieces), sentences, pieces))

    @_with_backend_options
    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        **options: Any,
    ) -> None:
        """A component that parses with a student goes on from that, unless its config describes
        another model. `options` are those of that backend's `initialize`, which explains them."""
        given = {option: value for option, value in options.items() if value is not None}
        self.nlp = nlp or self.nlp
        asks_linear = given or any(self.cfg[setting] for setting in _LINEAR_SETTINGS)
        if not self._has_block and not asks_linear and (base := self._base()):
            if examples := training_examples(get_examples):
                tuning = FineTuningBackend(self.name, self.vocab, self.cfg, base)
                tuning.admit(examples)
                self._own = tuning
            return
        _, *known = inspect.signature(self.trainable.initialize).parameters
        if unused := [option for option in given if option not in known]:
            raise SrconstError(
                f"The model of {self.name} has no use for `{unused[0]}`. In"
                f" [initialize.components.{self.name}] it takes: {', '.join(known)}."
            )
        self.trainable.initialize(get_examples, **given)
        if self.trainable.has_model:
            self._own = self.trainable

    def learn_from(self, examples: Iterable[Example]) -> float:
        if not (self._own and self._own.trainer) and (base := self._base()):
            self._own = FineTuningBackend(self.name, self.vocab, self.cfg, base)
        return (self._own or self._bundled).learn(examples)

    def _base(self) -> StudentParser | None:
        """The student that it could go on learning from."""
        backend = self._own or self._bundled
        is_usable = backend.has_model and self.cfg["weights"] != "transformer"
        return backend.parser if is_usable and isinstance(backend.parser, StudentParser) else None

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Bundled weights are saved too, so that a saved pipeline outlives an upgrade."""
        return self.backend.to_bytes()

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "ConstituencyPipe":
        if self._has_block:
            self.trainable.from_bytes(bytes_data)
            self._own = self.trainable
            return self
        own: Any = None
        layers, linear = None, LinearBackend(self.name, self.vocab, self.cfg)
        if holds(bytes_data, neural.KIND):
            layers = neural.NeuralParser.from_bytes(bytes_data)
        elif bytes_data != UNTRAINED:
            is_student = holds(bytes_data, STUDENT)
            own = StudentBackend(self.name, self.vocab, self.cfg) if is_student else linear
            own.from_bytes(bytes_data)
        self.trainable, self._own, self._transformer.saved = linear, own, layers
        return self

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...], dict[str, Any]]:
        if not isinstance(self.trainable, NeuralBackend):
            return super().__reduce__()
        # The Thinc model itself is pickled, since its upstream holds on to the listener in it.
        parser = self.trainable.parser if self.trainable.has_model else None
        state = {"nlp": self.nlp, "error_handler": self.get_error_handler(), "parser": parser}
        return partial(ConstituencyPipe, **self.cfg), (self.vocab, self.name, self.model), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if isinstance(self.trainable, NeuralBackend) and state["parser"]:
            self.trainable.use(state["parser"])


_WORDINGS: WeakKeyDictionary[StudentParser, Wording] = WeakKeyDictionary()
_PIPES: WeakSet[ConstituencyPipe] = WeakSet()


def _load_before_fork() -> None:
    """The bundled model loads on first use. Forked workers would each load a copy of their own."""
    for pipe in list(_PIPES):
        with suppress(SrconstError):  # whoever parses will be told
            if pipe.weights == "bundled":
                _ = pipe.parser


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_load_before_fork)
