"""What every constituency component shares: sentences in, trees and tags out, scoring."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import compress
from typing import Any

from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from ..backends.encoder import EncoderBackend
from ..doc import storage
from ..doc.constraints import are_met, carry_constraints, place_constraints, respelled_constraints
from ..doc.extensions import install_extensions
from ..doc.plain import Reading, given_tags, read_docs
from ..doc.retokenising import retokenise, reworded
from ..doc.scoring import score_examples
from ..doc.sentences import DocSentences, tokenizer_of
from ..doc.writing import TagTable, annotate
from ..errors import SrconstError
from ..iteration import batches
from ..text.respelling import HYPHEN_TAG, move_back, treebank_words
from ..text.splitting import BoundaryOdds
from ..text.universal_tags import universal_tags
from ..text.wording import Wording
from ..trees.parse import Parse
from .saving import SavedPipe
from .segmenter import SegmentingTokenizer

Respell = Callable[[list[str], list[int]], list[str]]  # from tokens and their offsets

_BATCH_TOKENS = 5_000  # for each thread


class TreePipe(SavedPipe):
    """The base of a constituency component.

    A subclass gives `parse_sentences`, `initialize`, `learn_from`, `to_bytes` and `from_bytes`.
    Its constructor is `(vocab, name, *, nlp=None, **settings)` and passes every setting on to this
    one, which keeps them in `cfg`: a pickle is those settings and `to_bytes()`.
    """

    def __init__(self, vocab: Vocab, name: str, **settings: Any) -> None:
        settings = {"use_doc_tags": False, "overwrite_tags": False, **settings}
        super().__init__(vocab, name, **settings)
        if not isinstance(settings.get("constraints"), str | None):
            raise SrconstError('constraints must be "ents", the key of a span group, or null.')
        install_extensions()

    def parse_sentences(
        self, sentences: list[list[str]], tags: list[list[str]] | None
    ) -> list[list[Parse]]:
        """Each sentence's candidates, best first. No sentence is empty.

        A component that has the setting `constraints` takes each sentence's as a third argument.
        """
        raise NotImplementedError

    @property
    def tags(self) -> Sequence[str]:
        """The model's tag set. A subclass that gives it has raw English cut like its treebank."""
        return ()

    @property
    def encoder_backend(self) -> EncoderBackend | None:
        """For a model that reads the vectors of whole Docs, and not the words of sentences."""
        return None

    @property
    def boundary_odds(self) -> BoundaryOdds | None:
        """For a model that has learned where sentences start."""
        return None

    @property
    def wording(self) -> Wording | None:
        """For a model whose treebank's words are not spaCy's tokens."""
        return None

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        """A batch is also bounded in tokens. Its Docs are then still in the processor's cache when
        they are written, and are gone before the garbage collector has to walk over them."""
        limit = _BATCH_TOKENS * max(self.cfg.get("n_threads") or 1, 1)
        least = -(-limit // batch_size)
        for batch in batches(stream, lambda doc: max(len(doc), least), limit):
            yield from super().pipe(batch, batch_size=batch_size)

    def predict(self, docs: Iterable[Doc]) -> list[DocSentences]:
        return [each.original for each in self.parse_docs(docs)]

    def parse_docs(self, docs: Iterable[Doc], keep_states: bool = False) -> list[Reading]:
        """With `keep_states`, an encoder backend leaves hidden states on the sentences it read."""
        odds, wording, tokenizer = self.boundary_odds, self.wording, None
        if not self.cfg["use_doc_tags"]:
            tokenizer = tokenizer_of(self.nlp, odds is not None, wording)
        docs = given = list(docs)
        if tokenizer and wording:
            docs = [reworded(doc, wording, tokenizer) or doc for doc in given]
        readings = read_docs(docs, tokenizer, odds, may_cut=True)
        for doc, reading in zip(given, readings, strict=True):
            reading.original.is_recut = reading.doc is not doc
        if key := self.cfg.get("constraints"):
            for doc, original, plain, _ in readings:
                place_constraints(doc, original, key)
                if plain:
                    carry_constraints(original, plain)
        self._parse(readings, keep_states)
        # A span that holds a mark, or a blank line, may be no span of the plain text.
        for doc, original, plain, _ in readings if key else ():
            if plain and not are_met(original):
                self._parse([Reading(doc, original, None, original)])
        return readings

    def _parse(self, readings: list[Reading], keep_states: bool = False) -> None:
        tags = given_tags(readings, self.tags, self._tag) if self.cfg["use_doc_tags"] else None
        if backend := self.encoder_backend:
            read = ((p.make_doc(doc.vocab) if p else doc, text) for doc, _, p, text in readings)
            backend.parse_docs(read, tags or (), keep_states)
        else:
            self._parse_words([each.text for each in readings], tags)
        if plains := [each.plain for each in readings if each.plain]:
            tag_set = self.tags
            for plain in plains:
                plain.put_back(tag_set)

    def _tag(self, sentences: list[list[str]]) -> list[Sequence[str]]:
        return [best.tags for best, *_ in self.parse_sentences(sentences, None)]

    def _respelling(self) -> tuple[Respell, bool]:
        """What turns typed tokens into the treebank's words, and whether it cuts at hyphens."""
        if self.vocab.lang == "en" and (tag_set := self.tags):
            cuts_hyphens = HYPHEN_TAG in tag_set
            return partial(treebank_words, cuts_hyphens=cuts_hyphens), cuts_hyphens
        wording = self.wording or Wording()
        # SudachiPy's words are far shorter than a treebank's, and reading them costs ten points.
        if self.vocab.lang == "ja" and self.nlp and wording.segmenter:
            is_own = isinstance(self.nlp.tokenizer, SegmentingTokenizer)
            return wording.words if is_own else wording.segment, False
        return wording.words, False

    def _parse_words(self, texts: list[DocSentences], tags: list[list[str]] | None) -> None:
        sentences = [sentence for text in texts for sentence in text.sentences]
        inputs = [sentence.words for sentence in sentences]
        spans = [sentence.constraints for sentence in sentences]
        respell, cuts_hyphens = self._respelling()
        is_typed = (not t.is_pretokenised for t in texts for _ in t.sentences if tags is None)
        for number in compress(range(len(sentences)), is_typed):
            sentence = sentences[number]
            words = respell(sentence.words, sentence.offsets)
            moved = respelled_constraints(sentence, words) if sentence.constraints else ()
            if moved is not None:
                inputs[number], spans[number] = words, moved
        if any(spans):
            results = self.parse_sentences(inputs, tags, spans)  # type: ignore[call-arg]
        else:
            results = self.parse_sentences(inputs, tags) if inputs else []
        for sentence, words, parses in zip(sentences, inputs, results, strict=True):
            if words is sentence.words:
                sentence.parses = parses
            else:
                sentence.parses = move_back(parses, words, sentence.words, cuts_hyphens)

    def set_annotations(self, docs: Iterable[Doc], scores: list[DocSentences]) -> None:
        """It keeps the tags and boundaries that are set, and fills those that are missing."""
        overwrite = self.cfg["overwrite_tags"]
        names = universal_tags(self.vocab.lang, self.tags)
        table, universal = TagTable(self.vocab, names), names is not None
        for doc, original in zip(docs, scores, strict=True):
            if original.is_recut:
                retokenise(doc, original.words, original.offsets)
                original.starts = original.starts or [0]
            storage.store(doc, [(s.words, s.offsets, s.parses) for s in original.sentences])  # type: ignore[misc]
            if doc.vocab is not table.vocab:
                table = TagTable(doc.vocab, names)
            if len(doc):
                starts = original.starts
                annotate(doc, original, table, starts, overwrite=overwrite, universal=universal)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, float | None]:
        return score_examples(examples)
