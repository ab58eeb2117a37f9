"""What every component of ours shares: spaCy's `update`, saving and pickling."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any
from weakref import ref

from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import Model, noop

from ..errors import ModelError
from ..storage.files import atomic_path
from .owners import current_call, naming_pipeline

MODEL_FILE = "model.srconst"


class SavedPipe(TrainablePipe):
    """A component that is its settings, kept in `cfg`, and whatever its `to_bytes` gives."""

    def __init__(
        self, vocab: Vocab, name: str, *, nlp: Language | None = None, **settings: Any
    ) -> None:
        self._takers: list[ref[Language]] = []  # of this component by `source`, the last first
        self._maker = nlp
        self.vocab = vocab
        self.name = name
        self.model: Model = noop()  # spaCy's training loop expects a Thinc model
        self.cfg = settings

    @property
    def name(self) -> str:
        return TrainablePipe.name.__get__(self)  # type: ignore[attr-defined]

    @name.setter
    def name(self, name: str) -> None:
        TrainablePipe.name.__set__(self, name)  # type: ignore[attr-defined]
        nlp = naming_pipeline()
        if nlp is not None and nlp is not self._maker:
            others = [taker for taker in self._takers if taker() not in (None, nlp)]
            self._takers = [ref(nlp), *others]

    @property
    def pipelines(self) -> list[Language]:
        """Those that took this component, the last first, and then the one that made it."""
        takers = [nlp for taker in self._takers if (nlp := taker()) is not None]
        holders = [nlp for nlp in takers if any(pipe is self for _, pipe in nlp.components)]
        return holders if self._maker is None else [*holders, self._maker]

    @property
    def nlp(self) -> Language | None:
        """The pipeline that is running this component, or else the last to take it."""
        if not self._takers:
            return self._maker
        pipelines = self.pipelines
        call = current_call(pipelines)
        return call.nlp if call else next(iter(pipelines), None)

    @nlp.setter
    def nlp(self, nlp: Language | None) -> None:
        if nlp not in self.pipelines:
            self._maker = nlp

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Any = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        losses = {} if losses is None else losses
        losses[self.name] = losses.get(self.name, 0.0) + self.learn_from(examples)
        return losses

    def learn_from(self, examples: Iterable[Example]) -> float:
        """One step of training, and its loss."""
        raise NotImplementedError

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        with atomic_path(Path(path) / MODEL_FILE) as temporary:
            temporary.write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "SavedPipe":
        file = Path(path) / MODEL_FILE
        try:
            self.from_bytes(file.read_bytes())
        except OSError as error:
            raise ModelError(f"{file}: {error.strerror}. Copy or train the model again.") from None
        except ModelError as error:
            raise ModelError(f"{file}: {error}") from None
        return self

    def __reduce__(self) -> tuple[Callable[..., "SavedPipe"], tuple[Any, ...], dict[str, Any]]:
        # The pipeline refers back to this component, so it is state and not an argument.
        takers = [nlp for nlp in self.pipelines if nlp is not self._maker]
        state = {"nlp": self._maker, "takers": takers, "error_handler": self.get_error_handler()}
        return _rebuild, (type(self), self.vocab, self.name, self.cfg, self.to_bytes()), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._maker = state["nlp"]
        self._takers = list(map(ref, state.get("takers", ())))
        self.set_error_handler(state["error_handler"])


def _rebuild(
    kind: type[SavedPipe], vocab: Vocab, name: str, settings: dict[str, Any], model: bytes
) -> SavedPipe:
    pipe = kind(vocab, name, **settings)
    pipe.from_bytes(model)
    return pipe
