"""A tokenizer for scripts without spaces, which learns from the treebank where words end.

It is the stand-alone tagger run over characters. spaCy makes a pipeline's tokenizer before it
loads any component's entry point, so this file has an entry point of its own.
"""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import DummyTokenizer, registry
from spacy.vocab import Vocab

from ..errors import ModelError

if TYPE_CHECKING:
    from ..text.segmenting import Segmenter

NAME = "srconst.Segmenter.v1"


class SegmentingTokenizer(DummyTokenizer):
    def __init__(self, vocab: Vocab) -> None:
        self.vocab = vocab
        self.segmenter: Segmenter | None = None

    def __call__(self, text: str) -> Doc:
        if self.segmenter is None:
            raise ModelError(
                f"{NAME} has not been trained. Train its pipeline with `srconst train`."
            )
        words, spaces = _with_white_space(self.segmenter.segment(text), text)
        return Doc(self.vocab, words=words, spaces=spaces)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        # spaCy gives any Chinese tokenizer these settings of its own.
        pkuseg_model: str | None = None,
        pkuseg_user_dict: str | None = None,
    ) -> None:
        from ..text.segmenting import Segmenter

        docs = (example.reference for example in get_examples())
        self.segmenter = Segmenter.train([[token.text for token in doc] for doc in docs])

    def to_bytes(self, **kwargs: Any) -> bytes:
        return self.segmenter.tagger.to_container().to_bytes() if self.segmenter else b"untrained"

    def from_bytes(self, data: bytes, **kwargs: Any) -> "SegmentingTokenizer":
        from ..text.segmenting import Segmenter

        self.segmenter = None if data == b"untrained" else Segmenter.from_bytes(data)
        return self

    def to_disk(self, path: str | Path, **kwargs: Any) -> None:
        Path(path).write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, **kwargs: Any) -> "SegmentingTokenizer":
        return self.from_bytes(Path(path).read_bytes())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.vocab,), self.to_bytes()

    def __setstate__(self, data: bytes) -> None:
        self.from_bytes(data)


@registry.tokenizers(NAME)
def create_segmenter() -> Callable[[Language], SegmentingTokenizer]:
    return lambda nlp: SegmentingTokenizer(nlp.vocab)


def _with_white_space(words: Sequence[str], text: str) -> tuple[list[str], list[bool]]:
    """As in spaCy's own tokenizer, one space belongs to the word before, and more is a token."""
    tokens: list[str] = []
    spaces: list[bool] = []
    end = 0
    for word in [*words, ""]:
        start = text.index(word, end) if word else len(text)
        if end < start and tokens and text[end] == " ":
            spaces[-1] = True
            end += 1
        for token in filter(None, (text[end:start], word)):
            tokens.append(token)
            spaces.append(False)
        end = start + len(word)
    return tokens, spaces
