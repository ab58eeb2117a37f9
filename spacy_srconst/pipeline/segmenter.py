"""A tokenizer for scripts without spaces, which learns from the treebank where words end.

It is the stand-alone tagger run over characters. spaCy makes a pipeline's tokenizer before it
loads any component's entry point, so this file has an entry point of its own.
"""

from collections.abc import Callable, Iterable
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
    """Until it is trained or loaded, it uses the segmenter that `nlp`'s parser carries."""

    def __init__(self, vocab: Vocab, nlp: Language | None = None) -> None:
        self.vocab, self.nlp = vocab, nlp
        self.segmenter: Segmenter | None = None

    def __call__(self, text: str) -> Doc:
        from ..doc.retokenising import segmented_doc

        if (segmenter := self.segmenter or self._borrowed()) is None:
            raise ModelError(
                f"{NAME} has not been trained. Train its pipeline with `srconst train`, or add"
                " sr_constituency with the package of its language installed."
            )
        return segmented_doc(self.vocab, segmenter, text)

    def _borrowed(self) -> "Segmenter | None":
        for _, pipe in self.nlp.components if self.nlp else ():
            if (wording := getattr(pipe, "wording", None)) and wording.segmenter:
                return wording.segmenter
        return None

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        borrow: bool = False,
        # spaCy gives any Chinese tokenizer these settings of its own.
        pkuseg_model: str | None = None,
        pkuseg_user_dict: str | None = None,
    ) -> None:
        """With `borrow`, it learns only if the parser carries no segmenter."""
        from ..text.segmenting import Segmenter

        if not (borrow and self._borrowed()):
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
        # The pipeline refers back to this tokenizer, so it is state and not an argument.
        return type(self), (self.vocab,), (self.to_bytes(), self.nlp)

    def __setstate__(self, state: bytes | tuple[bytes, Language | None]) -> None:
        data, self.nlp = (state, None) if isinstance(state, bytes) else state
        self.from_bytes(data)


@registry.tokenizers(NAME)
def create_segmenter() -> Callable[[Language], SegmentingTokenizer]:
    return lambda nlp: SegmentingTokenizer(nlp.vocab, nlp)
