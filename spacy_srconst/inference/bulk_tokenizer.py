"""Paragraphs to a parser's words without Docs, for text by the million words."""

from collections.abc import Collection, Iterator
from itertools import accumulate, chain, pairwise
from typing import Any

from spacy.attrs import LANG
from spacy.language import Language

from ..doc.sentences import tokenizer_of
from ..iteration import Memo
from ..pipeline.base import TreePipe
from ..pipeline.dependency import DependencyPipe
from ..text.respelling import HYPHEN_TAG, treebank_words
from ..text.retokenising import normal_text
from ..text.splitting import sentence_starts


class BulkTokenizer:
    """Splits a paragraph into sentences, and those into the words that a parser reads.

    spaCy's tokenizer is slow, so it sees each chunk between white space only once.
    """

    def __init__(self, nlp: Language, tags: Collection[str]) -> None:
        self.nlp = nlp
        reads_docs = any(isinstance(p, TreePipe) and p.encoder_backend for _, p in nlp.pipeline)
        is_ours = all(isinstance(pipe, TreePipe | DependencyPipe) for _, pipe in nlp.pipeline)
        if is_ours and not reads_docs:
            # The other attributes are most of a new word's cost, and nothing here reads them.
            vocab: Any = nlp.vocab
            vocab.lex_attr_getters = {LANG: vocab.lex_attr_getters[LANG]}
        parsers = (pipe for _, pipe in nlp.pipeline if isinstance(pipe, TreePipe))
        self._odds, wording = next(((p.boundary_odds, p.wording) for p in parsers), (None, None))
        self._language = nlp.vocab.lang
        self._tokenizer = tokenizer_of(nlp, self._odds is not None, wording)
        self._respells = nlp.lang == "en" and bool(tags) and not reads_docs
        self._cuts_hyphens = HYPHEN_TAG in tags
        self._words = Memo(lambda chunk: tuple(self._tokenizer.tokenize(chunk)))
        self._steps = Memo(self._measure)

    def _measure(self, chunk: str) -> tuple[int, ...]:
        *lengths, last = map(len, self._words[chunk])
        return *lengths, last + 1

    def __call__(self, paragraph: str) -> Iterator[list[str]]:
        chunks = paragraph.split()
        words = [*chain.from_iterable(map(self._words.__getitem__, chunks))]
        offsets = [0, *accumulate(chain.from_iterable(map(self._steps.__getitem__, chunks)))][:-1]
        given, doubtful = [0] * len(words), self._tokenizer.doubtful(words)
        if normal := normal_text(words, offsets, given, doubtful, self._language, self._tokenizer):
            kept = [i for i, word in enumerate(normal.words) if not word.isspace()]
            words, offsets = [normal.words[i] for i in kept], [normal.offsets[i] for i in kept]
        starts = sentence_starts(words, offsets, [1] + [0] * (len(words) - 1), self._odds)
        for start, end in pairwise([*starts, len(words)]):
            if self._respells:
                yield treebank_words(words[start:end], offsets[start:end], self._cuts_hyphens)
            else:
                yield words[start:end]
