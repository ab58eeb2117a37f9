"""What the backends over an encoder share. They parse Docs, since those are what encoders read."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from spacy.tokens import Doc

from ..doc.gold import sentence_doc
from ..doc.sentences import DocSentences, Sentence
from ..engine.search.batching import check_lengths
from ..iteration import batches
from ..ml.layers import Array, rounding
from ..parsers.constituency.paths import Spans
from ..trees import Parse
from .base import Backend

_BATCH_WORDS = 10_000  # bounds the vectors that are held at once
_LONGEST_DOC = 50_000  # tokens that an encoder reads in one go; it takes 10 to 30 kB for each


class EncoderBackend(Backend):
    """Its `parser` is a NeuralParser."""

    @property
    def encoder_name(self) -> str | None:
        """That of a pretrained encoder."""
        raise NotImplementedError

    def encode(self, docs: Sequence[Doc]) -> Sequence[Array]:
        """For each Doc, a vector for each token."""
        raise NotImplementedError

    @property
    def tags(self) -> Sequence[str]:
        return self.parser.inventory.tags if self.has_model else ()

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(filter(None, self.parser.inventory.actions.labels)) if self.has_model else ()

    def parse_docs(
        self,
        pairs: Iterable[tuple[Doc, DocSentences]],
        tags: Iterable[list[str]] = (),
        keep_states: bool = False,
    ) -> None:
        """Give each sentence its `parses`, and with `keep_states` its `hidden_states`."""
        parser, given = self.parser, iter(tags)
        runs = (run for doc, each in pairs for run in _runs(doc, each.sentences))
        for batch in batches(runs, lambda run: len(run[0]), _BATCH_WORDS):
            vectors = self._encode_any([tokens for tokens, _, _ in batch])
            inputs = [
                rows[np.asarray(sentence.positions) - first]
                for rows, (_, first, own) in zip(vectors, batch, strict=True)
                for sentence in own
            ]
            # States are kept only in labelling, where the shard decides the batches.
            with rounding(keep_states and self.settings["int8"]):
                states = parser.hidden_states(inputs)
            sentences = [sentence for _, _, own in batch for sentence in own]
            spans = [sentence.constraints for sentence in sentences]
            found = parser.parse(states, constraints=spans, **self.search)
            for sentence, parses, rows in zip(sentences, found, states, strict=True):
                sentence.parses = _with_tags(parses, next(given, None))
                if keep_states:
                    sentence.hidden_states = rows

    def parse(
        self,
        sentences: list[list[str]],
        tags: list[list[str]] | None = None,
        constraints: Sequence[Spans] | None = None,
    ) -> list[list[Parse]]:
        check_lengths(sentences)
        parser, found = self.parser, []
        for batch in batches(range(len(sentences)), lambda i: len(sentences[i]), _BATCH_WORDS):
            vectors = self._encode_any([sentence_doc(self.vocab, sentences[i]) for i in batch])
            spans = constraints and [constraints[i] for i in batch]
            found += parser.parse(parser.hidden_states(vectors), constraints=spans, **self.search)
        return list(map(_with_tags, found, tags)) if tags else found

    def _encode_any(self, docs: Sequence[Doc]) -> Sequence[Array]:
        """A very long Doc, with which a batch always ends, is read a piece at a time."""
        *others, last = docs
        if len(last) <= _LONGEST_DOC:
            return self.encode(docs)
        starts = range(0, len(last), _BATCH_WORDS)
        pieces = [self.encode([_tokens(last, at, at + _BATCH_WORDS)])[0] for at in starts]
        return [*(self.encode(others) if others else ()), np.concatenate(pieces)]


def _runs(doc: Doc, sentences: list[Sentence]) -> Iterator[tuple[Doc, int, list[Sentence]]]:
    """The Doc, or parts of a very long one, each with its first token and its sentences."""
    check_lengths(sentence.words for sentence in sentences)
    if len(doc) <= _LONGEST_DOC:
        yield from [(doc, 0, sentences)] if sentences else ()
        return
    for run in batches(sentences, lambda sentence: len(sentence.words), _BATCH_WORDS):
        first = run[0].positions[0]
        yield _tokens(doc, first, run[-1].positions[-1] + 1), first, run


def _tokens(doc: Doc, start: int, end: int) -> Doc:
    span = doc[start:end]
    return Doc(doc.vocab, [t.text for t in span], [bool(t.whitespace_) for t in span])


def _with_tags(parses: list[Parse], tags: list[str] | None) -> list[Parse]:
    """The network reads no tags, so given ones change nothing else."""
    return [parse._replace(tags=list(tags)) for parse in parses] if tags else parses
