"""What every constituency component shares: sentences in, trees and tags out, scoring, saving."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from spacy.attrs import IDX, ORTH, SENT_START
from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from thinc.api import noop

from ..errors import ModelError
from ..files import atomic_path
from ..trees.parse import Parse
from . import storage
from .scoring import score_examples

MODEL_FILE = "model.srconst"
SPACE_TAG = "_SP"


class Sentence(NamedTuple):
    """The tokens of a sentence that are words, which is all but white space."""

    positions: list[int]
    words: list[str]
    offsets: list[int]
    parses: list[Parse]


class TreePipe(TrainablePipe):
    """The base of a constituency component.

    A subclass gives `parse_sentences`, `initialize`, `update`, `to_bytes` and `from_bytes`. Its
    constructor is `(vocab, name, *, nlp=None, **settings)` and passes every setting on to this one,
    which keeps them in `cfg`: a pickle is those settings and `to_bytes()`.

    `nlp` is the pipeline that the component is made for. With it, the component leaves tags and
    sentence boundaries unset where they would change the results of components after it.
    """

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        *,
        nlp: Language | None = None,
        use_doc_tags: bool = False,
        overwrite_tags: bool = False,
        **settings: Any,
    ) -> None:
        self.vocab = vocab
        self.name = name
        self.model = noop()  # spaCy's training loop expects a Thinc model
        self.cfg = {"use_doc_tags": use_doc_tags, "overwrite_tags": overwrite_tags, **settings}
        self.nlp = nlp

    def parse_sentences(
        self, sentences: list[list[str]], tags: list[list[str]] | None
    ) -> list[list[Parse]]:
        """Each sentence's candidates, best first. No sentence is empty."""
        raise NotImplementedError

    def predict(self, docs: Iterable[Doc]) -> list[list[Sentence]]:
        found = []
        tags = [] if self.cfg["use_doc_tags"] else None
        for doc in docs:
            strings = doc.vocab.strings
            keys, offsets, given = doc.to_array([ORTH, IDX, SENT_START]).T.tolist()
            words = [strings[key] for key in keys]
            starts = [i for i, value in enumerate(given) if value == 1 or i == 0]
            sentences = []
            for start, end in pairwise([*starts, len(doc)]):
                kept = [i for i in range(start, end) if not words[i].isspace()]
                if kept:
                    sentences.append(
                        Sentence(kept, [words[i] for i in kept], [offsets[i] for i in kept], [])
                    )
                    if tags is not None:
                        tags.append([doc[i].tag_ for i in kept])
            found.append(sentences)
        flat = [sentence for sentences in found for sentence in sentences]
        if flat:
            results = self.parse_sentences([sentence.words for sentence in flat], tags)
            for sentence, parses in zip(flat, results, strict=True):
                sentence.parses.extend(parses)
        return found

    def set_annotations(self, docs: Iterable[Doc], scores: list[list[Sentence]]) -> None:
        for doc, sentences in zip(docs, scores, strict=True):
            storage.store(doc, (storage.Record(*sentence[1:]) for sentence in sentences))

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, float | None]:
        return score_examples(examples)

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        with atomic_path(Path(path) / MODEL_FILE) as temporary:
            temporary.write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "TreePipe":
        file = Path(path) / MODEL_FILE
        try:
            self.from_bytes(file.read_bytes())
        except OSError as error:
            raise ModelError(f"{file}: {error.strerror}. Copy or train the model again.") from None
        except ModelError as error:
            raise ModelError(f"{file}: {error}") from None
        return self

    def __reduce__(self) -> tuple[Callable[..., "TreePipe"], tuple[Any, ...], dict[str, Any]]:
        # The pipeline refers back to this component, so it is state and not an argument.
        state = {"nlp": self.nlp, "error_handler": self.get_error_handler()}
        return _rebuild, (type(self), self.vocab, self.name, self.cfg, self.to_bytes()), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)


def _rebuild(
    kind: type[TreePipe], vocab: Vocab, name: str, settings: dict[str, Any], model: bytes
) -> TreePipe:
    pipe = kind(vocab, name, **settings)
    pipe.from_bytes(model)
    return pipe
