"""Teaching a student where sentences start, from documents and from a teacher's paragraphs."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
import spacy
from spacy.vocab import Vocab

from ..doc.examples import read_gold_parses
from ..doc.retokenising import reworded
from ..doc.sentences import tokenizer_of
from ..doc.tokens import read_tokens
from ..iteration import batches
from ..jobs.paragraphs import read_sentence_spans
from ..jobs.shards import paragraphs_path
from ..parsers.student.boundary_training import UNKNOWN, Run, train_boundaries
from ..parsers.student.model import StudentParser
from ..progress import progress_bar
from ..storage.files import format_suffix, read_lines, regular_files
from ..text.boundaries import find_starts
from ..text.damage import damage
from ..text.detokenising import detokenise
from ..text.gaps import Gaps
from ..text.markup import find_markup
from ..text.normalising import normalise
from ..text.retokenising import normal_text
from ..text.wording import Wording
from .languages import lacks_spaces

logger = logging.getLogger(__name__)

FEWEST_WORDS = 500_000  # of documents and paragraphs; from fewer, the head cannot beat the rules
_MOST_WORDS = 6_000_000  # of the paragraphs, which are held in memory
_BATCH_WORDS = 3000
_DOCUMENT_SHARE = 0.3  # of the passages, unless the documents would come more often than this:
_MOST_REPEATS = 6
_SIZES = (1, 1, 2, 3, 4, 6, 8, 12)  # sentences in a passage
_LONGEST_PASSAGE = 1500  # characters
_UNENDED_WORDS = 40  # so long a sentence without a stop may be several


class Sentence(NamedTuple):
    """A teacher's sentences were found by rule, so some are not sure to start where they do."""

    text: str
    is_sure: bool = True


def add_boundaries(
    model: Path, treebanks: Iterable[str | Path], labelled: Path | None, n_words: int
) -> None:
    """Give the student in this file a head for boundaries, if there is enough text for that."""
    student = StudentParser.from_bytes(model.read_bytes(), source=str(model)) if n_words else None
    # Scripts without spaces have stops that mean nothing else, and the damage is to spaced text.
    if student is None or lacks_spaces(student.language, [""]):
        return
    documents = read_documents(treebanks, student.language)
    paragraphs = read_labelled(labelled, student.language) if labelled else []
    n_known = n_words_in(chain(documents, *paragraphs))
    if n_known < FEWEST_WORDS or not documents:
        logger.info(f"Rules will find its sentences: learning that takes {FEWEST_WORDS:,} words.")
        return
    logger.info("Teaching it where sentences start.")
    n_words = min(n_words, _MOST_REPEATS * n_known)
    teach_boundaries(student, documents, paragraphs, n_words).to_container().write(model)


def read_documents(paths: Iterable[str | Path], language: str) -> list[Sentence]:
    """The sentences of treebanks, in order. CoNLL-U has them as they were typed."""
    texts: list[str] = []
    for path in paths:
        if format_suffix(path) == ".conllu":
            lines = read_lines(path)
            texts += (line.partition("=")[2] for line in lines if line.startswith("# text ="))
        else:
            parses = read_gold_parses(Vocab(), path)
            texts += (detokenise(words, parse.tags, language)[1] for words, parse in parses)
    return [Sentence(_clean(text, language)) for text in texts if text.strip()]


def read_labelled(folder: Path, language: str) -> list[list[Sentence]]:
    """The paragraphs of the shards that have kept theirs."""
    paragraphs: list[list[Sentence]] = []
    n_words = 0
    for shard in regular_files(folder):
        if n_words < _MOST_WORDS and paragraphs_path(shard).is_file():
            for text, spans in read_sentence_spans(shard):
                texts = [_clean(text[start:end], language) for start, end in spans]
                if texts and all(texts) and not any(map(_may_be_several, texts)):
                    paragraphs.append([*map(Sentence, texts, _sure_starts(texts))])
                    n_words += text.count(" ") + 1
    return paragraphs


def _clean(text: str, language: str) -> str:
    return " ".join(normalise(text, (), language)[0].split())


def _may_be_several(sentence: str) -> bool:
    return sentence.count(" ") > _UNENDED_WORDS and not any(mark in sentence for mark in ".,?!")


def _sure_starts(sentences: Sequence[str]) -> Iterator[bool]:
    """The rules go wrong at a stop that ends no sentence, which mostly shows in what follows."""
    has_capitals, depth = sentences[0].lstrip("«“\"'¿¡—–- ")[:1].isupper(), 0
    for number, sentence in enumerate(sentences):
        goes_on = sentence[0].isdigit() or sentence.startswith("» ")
        goes_on |= has_capitals and sentence[0].islower()
        yield not number or not (goes_on or depth > 0)
        depth = sentence.count("(") - sentence.count(")")


def n_words_in(sentences: Iterable[Sentence]) -> int:
    return sum(sentence.text.count(" ") + 1 for sentence in sentences)


def teach_boundaries(
    student: StudentParser,
    documents: Sequence[Sentence],
    paragraphs: Sequence[list[Sentence]],
    n_words: int,
    seed: int = 0,
) -> StudentParser:
    """A copy that finds sentences, after about `n_words` words of damaged passages."""
    most = _MOST_REPEATS * n_words_in(documents) / n_words
    passages = _passages(documents, paragraphs, min(_DOCUMENT_SHARE, most), Random(seed))
    runs = _runs(passages, student, Random(seed))
    n_batches = max(n_words // _BATCH_WORDS, 1)
    each = batches(runs, _length, _BATCH_WORDS)
    with progress_bar("Teaching sentence boundaries", n_batches, "batches", 1, each) as bar:
        return train_boundaries(student, bar, n_batches, seed)


def _length(run: Run) -> int:
    return len(run.words)


def _passages(
    documents: Sequence[Sentence],
    paragraphs: Sequence[list[Sentence]],
    document_share: float,
    random: Random,
) -> Iterator[list[Sentence]]:
    while True:
        size = random.choice(_SIZES)
        if not paragraphs or random.random() < document_share:
            first = random.randrange(len(documents))
            passage = list(documents[first : first + size])
        else:
            passage = list(random.choice(paragraphs))
            # Most turns of a conversation are short, and a transcript runs them together.
            while len(passage) < size / 2:
                *passage, last = passage
                ending = "." if last.text[-1].isalnum() and random.random() < 0.8 else ""
                passage += [last._replace(text=last.text + ending), *random.choice(paragraphs)]
        yield next(batches(passage, lambda each: len(each.text), _LONGEST_PASSAGE))


def _runs(
    passages: Iterable[list[Sentence]], student: StudentParser, random: Random
) -> Iterator[Run]:
    """Each passage is damaged, and then read as a user's text would be."""
    language = student.language
    nlp = spacy.blank(language)
    wording = Wording.from_container(student.wording) if student.wording else None
    tokenizer = tokenizer_of(nlp, cuts_at_stops=True, wording=wording)
    for passage in passages:
        text, starts = damage([sentence.text for sentence in passage], random)
        doc = nlp.tokenizer(text)
        words, offsets, given, *_ = read_tokens(
            wording and reworded(doc, wording, tokenizer) or doc
        )
        doubtful = tokenizer.doubtful(words)
        if normal := normal_text(words, offsets, given, doubtful, language, tokenizer):
            if normal.changed:
                continue
            words, offsets, given = normal.words, normal.offsets, [0] * len(normal.words)
        if not words or find_markup(words, offsets):
            continue
        gaps = Gaps()
        gaps.add(words, offsets, given, find_starts(words, offsets, given))
        if len(gaps.runs) == 1:
            places = np.array([offsets[i] if i > 0 else -1 for i in gaps.open_positions()])
            targets = np.isin(places, starts).astype(np.float32)
            unsure = [-1, *compress(starts, (not sentence.is_sure for sentence in passage))]
            targets[np.isin(places, unsure)] = UNKNOWN
            yield Run(gaps.runs[0], np.array(gaps.marks, np.uint8), targets)
