"""A Doc's sentences as a parser reads them, and the tags and boundaries that go back on the Doc."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy
from spacy.attrs import DEP, IDX, ORTH, SENT_START, SPACY, TAG
from spacy.tokens import Doc, Span

from ..errors import SrconstError
from ..text.markup import Markup, find_markup
from ..text.splitting import starts_around
from ..trees.parse import Parse
from . import storage

SPACE_TAG = "_SP"

_NOT_A_START = 2**64 - 1  # -1, in spaCy's unsigned arrays


@dataclass(slots=True)
class Sentence:
    """The words of a sentence, which are all its tokens but white space."""

    positions: range | list[int]
    words: list[str]
    offsets: list[int]
    parses: list[Parse] = field(default_factory=list)


@dataclass(slots=True)
class DocSentences:
    """A Doc's sentences. `starts` are their first tokens, or None if the Doc had them all."""

    sentences: list[Sentence]
    starts: list[int] | None
    is_pretokenised: bool
    words: Sequence[str] = ()  # all tokens, and their offsets
    offsets: Sequence[int] = ()
    markup: Markup | None = None


def read_sentences(doc: Doc) -> DocSentences:
    """The sentences that have a word. Boundaries that the Doc leaves open are found by rule."""
    columns = doc.to_array([ORTH, IDX, SENT_START, SPACY, DEP]).T.tolist()
    keys, offsets, given, spaces, relations = columns
    words = _look_up(doc, keys)
    found = None
    is_pretokenised = all(spaces)
    # Typed text can have a space after every token too: "# Notes ".
    is_typed = not is_pretokenised or (0 in given[1:] and not doc.has_unknown_spaces)
    markup = find_markup(words, offsets) if is_typed else None
    if doc.user_hooks.get("sents", stored_sentences) is not stored_sentences:
        starts = [sentence.start for sentence in doc.sents]
    elif 0 in given[1:] and not any(relations):
        starts = found = starts_around(markup, words, offsets, given)
    else:
        starts = [i for i, value in enumerate(given) if value == 1 or i == 0]
    has_space = any(map(str.isspace, words))
    sentences = []
    for start, end in pairwise([*starts, len(doc)]):
        if not has_space:
            sentences.append(Sentence(range(start, end), words[start:end], offsets[start:end]))
        elif kept := [i for i in range(start, end) if not words[i].isspace()]:
            sentences.append(Sentence(kept, [words[i] for i in kept], [offsets[i] for i in kept]))
    return DocSentences(sentences, found, is_pretokenised, words, offsets, markup)


def read_tags(
    doc: Doc, reading: DocSentences, origins: Sequence[int] | None = None
) -> Iterator[list[str]]:
    """`origins` has the Doc's token for each position, if they are not the same."""
    tags = _look_up(doc, doc.to_array(TAG).tolist())
    if origins is not None:
        tags = [tags[origin] for origin in origins]
    for sentence in reading.sentences:
        found = [tags[position] for position in sentence.positions]
        if "" in found:
            raise SrconstError(
                f"use_doc_tags is on, but the word {sentence.words[found.index('')]!r} has no tag."
                " Put a tagger before this component, or turn use_doc_tags off."
            )
        yield found


def write_tags(
    doc: Doc, reading: DocSentences, overwrite: bool, keys: dict[str, int] | None = None
) -> None:
    """`keys` gathers the tags that are known to be in the vocab of this Doc."""
    keys = {} if keys is None else keys
    tags = [tag for sentence in reading.sentences for tag in sentence.parses[0].tags]
    if len(tags) < len(doc):
        positions = (position for sentence in reading.sentences for position in sentence.positions)
        placed = dict(zip(positions, tags, strict=True))
        tags = [placed.get(position, SPACE_TAG) for position in range(len(doc))]
    for tag in set(tags).difference(keys):
        keys[tag] = doc.vocab.strings.add(tag)
    new = list(map(keys.__getitem__, tags))
    if not overwrite and any(old := doc.to_array(TAG).tolist()):
        new = [kept or ours for kept, ours in zip(old, new, strict=True)]
    _write(doc, TAG, new)


def write_starts(doc: Doc, starts: list[int]) -> None:
    values = [_NOT_A_START] * len(doc)
    for start in starts:
        values[start] = 1
    _write(doc, SENT_START, values)


def stored_sentences(doc: Doc) -> Iterator[Span]:
    """A hook for `doc.sents` that gives the sentences of the trees without marking any token."""
    offsets = doc.to_array(IDX).tolist()
    firsts = {bisect_left(offsets, record.offsets[0]) for record in storage.load(doc) or ()}
    later = sorted(first for first in firsts if first < len(doc))[1:]
    return (doc[start:end] for start, end in pairwise([0, *later, len(doc)]))


def _look_up(doc: Doc, keys: list[int]) -> list[str]:
    strings = doc.vocab.strings
    return [strings[key] for key in keys]


def _write(doc: Doc, attribute: int, values: list[int]) -> None:
    array: Any = numpy.array(values, dtype=numpy.uint64)
    doc.from_array([attribute], array)
