"""The `sr_tagger` component."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from ..backends.base import UNTRAINED
from ..backends.bundled import bundled_parser
from ..backends.learning import feature_sets, not_initialised, training_examples
from ..backends.tagging import TaggerTraining
from ..doc.plain import read_docs
from ..doc.sentences import DocSentences, read_sentences, read_tags, tokenizer_of
from ..doc.writing import TagTable, annotate
from ..errors import InputError
from ..parsers.student.model import KIND as STUDENT
from ..parsers.student.model import StudentParser
from ..parsers.tagger.model import Tagger
from ..parsers.tagger.templates import tagger_features
from ..parsers.tagger.training import TaggedSentence, TaggerSettings, TaggerTrainer
from ..storage.container import holds
from ..trees.parse import Parse
from .saving import SavedPipe


class TaggerPipe(SavedPipe):
    """Tags with the bundled English model until it is trained or loaded."""

    def __init__(self, vocab: Vocab, name: str, **settings: Any) -> None:
        super().__init__(vocab, name, **settings)
        self.features = feature_sets(self.cfg["features"], [tagger_features()])
        self.settings = TaggerSettings.from_config(self.cfg["learning"])
        self._tagger: Tagger | StudentParser | None = None
        self._trainer: TaggerTrainer | None = None

    @property
    def tagger(self) -> Tagger | StudentParser:
        """While training, this is the averaged model so far."""
        if self._tagger is None:
            if self._trainer is None:
                return bundled_parser(self.vocab.lang, self.name).tagger
            self._tagger = self._trainer.tagger()
        return self._tagger

    @property
    def labels(self) -> tuple[str, ...]:
        return self.tagger.tags if self._has_model else ()

    @property
    def hide_labels(self) -> bool:
        """spaCy lists labels while it loads a pipeline, which must not load the bundled model."""
        return not (self._tagger or self._trainer)

    @property
    def _has_model(self) -> bool:
        return not self.hide_labels or self.vocab.lang == "en"

    def predict(self, docs: Iterable[Doc]) -> list[DocSentences]:
        tokenizer = tokenizer_of(self.nlp)
        readings = read_docs(docs, tokenizer)
        sentences = [sentence for each in readings for sentence in each.text.sentences]
        tagged = self.tagger.tag([sentence.words for sentence in sentences])
        for sentence, tags in zip(sentences, tagged, strict=True):
            sentence.parses = [Parse(tags, [], [])]
        for plain in (each.plain for each in readings if each.plain):
            plain.put_back(self.tagger.tags)
        return [each.original for each in readings]

    def set_annotations(self, docs: Iterable[Doc], scores: list[DocSentences]) -> None:
        table = TagTable(self.vocab)
        for doc, reading in zip(docs, scores, strict=True):
            if doc.vocab is not table.vocab:
                table = TagTable(doc.vocab)
            if len(doc):
                annotate(doc, reading, table, overwrite=self.cfg["overwrite"])

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        taught: Path | None = None,
        taught_words: int = 0,
    ) -> None:
        """`taught` is a teacher's tagged text, for uptraining."""
        if examples := training_examples(get_examples):
            sentences = list(tagged_sentences(example.reference for example in examples))
            training = TaggerTraining(sentences, self.features, self.settings, taught, taught_words)
            self._trainer = training.trainer()
            self._tagger = None

    def learn_from(self, examples: Iterable[Example]) -> float:
        """The loss is the number of sentences with a wrong tag."""
        if self._trainer is None:
            raise not_initialised(self.name)
        if sentences := list(tagged_sentences(example.reference for example in examples)):
            self._tagger = None
            return self._trainer.learn(self._trainer.encode(sentences))
        return 0.0

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        return Scorer.score_token_attr(examples, "tag", **kwargs)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self.tagger.to_container().to_bytes() if self._has_model else UNTRAINED

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "TaggerPipe":
        kind = StudentParser if holds(bytes_data, STUDENT) else Tagger
        self._tagger = (
            None if bytes_data == UNTRAINED else kind.from_bytes(bytes_data, self.features)
        )
        self._trainer = None
        return self


def tagged_sentences(docs: Iterable[Doc]) -> Iterator[TaggedSentence]:
    for doc in docs:
        if not doc.has_annotation("TAG", require_complete=True):
            raise InputError(f"The example {doc[:10].text!r} needs a gold tag on every word.")
        reading = read_sentences(doc)
        for sentence, tags in zip(reading.sentences, read_tags(doc, reading), strict=True):
            yield TaggedSentence(sentence.words, tags)
