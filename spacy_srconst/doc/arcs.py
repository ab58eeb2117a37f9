"""Dependency trees on Docs, where spaCy keeps them: in each token's head, dep, tag and pos."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD, POS, TAG
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from ..errors import InputError
from ..storage.files import atomic_path
from ..trees.formats.conllu import (
    UNSPECIFIED,
    ConlluSentence,
    DependencyTree,
    find_fault,
    with_one_root,
)
from ..trees.parse import NO_HEAD
from .sentences import DocSentences, read_sentences
from .writing import SPACE_TAG

_DOC_LABELS = {"root": "ROOT"}  # as `spacy convert` spells it
_FILE_LABELS = {"ROOT": "root"}
_NO_TAG = "_"


def arcs_to_doc(vocab: Vocab, sentence: ConlluSentence) -> Doc:
    """One sentence, with its words as tokens. spaCy would make a sentence of each root."""
    words, tags, heads, labels = with_one_root(sentence.tree)
    return Doc(
        vocab,
        words=words,
        tags=tags,
        pos=[kind if kind in POS_IDS else "" for kind in sentence.universal_tags],
        heads=[word if head == NO_HEAD else head for word, head in enumerate(heads)],
        deps=[_DOC_LABELS.get(label, label) for label in labels],
    )


def write_docbin(sentences: Iterable[ConlluSentence], path: str | Path) -> int:
    """Write one Doc a sentence to a `.spacy` file, and return how many."""
    vocab, docs = Vocab(), DocBin(attrs=["ORTH", "TAG", "POS", "HEAD", "DEP"])
    for sentence in sentences:
        docs.add(arcs_to_doc(vocab, sentence))
    with atomic_path(path) as temporary:
        docs.to_disk(temporary)
    return len(docs)


def read_arcs(doc: Doc, reading: DocSentences | None = None) -> Iterator[ConlluSentence]:
    """The tree of each sentence that has a word. White-space tokens are left out."""
    strings = doc.vocab.strings
    *keys, steps = doc.to_array([TAG, POS, DEP, HEAD]).T
    tags, kinds, labels = ([strings[key] for key in column.tolist()] for column in keys)
    heads = (np.arange(len(doc)) + steps.astype(np.int64)).tolist()
    for sentence in (reading or read_sentences(doc)).sentences:
        places = {position: place for place, position in enumerate(sentence.positions)}
        start = " ".join(sentence.words[:10])
        if not all(labels[i] and heads[i] in places for i in places):
            raise InputError(
                f"In {start!r}, each word needs a relation, and a head among its sentence's words."
                " Give CoNLL-U, or a .spacy file that was made from it."
            )
        tree = DependencyTree(
            sentence.words,
            [tags[i] or kinds[i] or _NO_TAG for i in places],
            [NO_HEAD if heads[i] == i else places[heads[i]] for i in places],
            [_FILE_LABELS.get(labels[i], labels[i]) for i in places],
        )
        if fault := find_fault(tree.heads):
            raise InputError(f"In {start!r}, {fault[1]}.")
        yield ConlluSentence(tree, [kinds[i] for i in places])


class ArcWriter:
    """Puts trees on the Docs of one vocab."""

    def __init__(self, vocab: Vocab, tags: Iterable[str], labels: Iterable[str]) -> None:
        add = self._add = vocab.strings.add
        self._tags = {tag: add(tag) for tag in (SPACE_TAG, *tags)}
        self._labels = {
            label: add(_DOC_LABELS.get(label, label)) for label in ("root", UNSPECIFIED, *labels)
        }

    def write(
        self,
        doc: Doc,
        reading: DocSentences,
        sentences: Sequence[ConlluSentence],
        overwrite_tags: bool,
    ) -> None:
        steps = [0] * len(doc)
        labels = [self._labels[UNSPECIFIED]] * len(doc)
        tags, kinds = [self._tags[SPACE_TAG]] * len(doc), [POS_IDS["SPACE"]] * len(doc)
        for sentence, (tree, universal, _) in zip(reading.sentences, sentences, strict=True):
            positions = sentence.positions
            for i, tag, head, label, kind in zip(positions, *tree[1:], universal, strict=True):
                steps[i] = 0 if head == NO_HEAD else positions[head] - i
                labels[i] = self._labels[label]
                tags[i] = self._tags.get(tag) or self._add(tag)
                kinds[i] = POS_IDS.get(kind, 0)
        if sum(len(sentence.words) for sentence in reading.sentences) < len(doc):
            self._attach_white_space(doc, reading, steps, labels)
        array: Any = np.array([labels, labels, tags, kinds], np.uint64).T
        array[:, 0] = np.array(steps, np.int64).view(np.uint64)
        if not overwrite_tags and (given := doc.to_array([TAG, POS])).any():
            array[:, 2:] = np.where(given, given, array[:, 2:])
        doc.from_array([HEAD, DEP, TAG, POS], array)

    def _attach_white_space(
        self, doc: Doc, reading: DocSentences, steps: list[int], labels: list[int]
    ) -> None:
        """To the word before, or at the start of a sentence to its first word."""
        words = {i for sentence in reading.sentences for i in sentence.positions}
        starts = [s.start for s in doc.sents] if reading.starts is None else reading.starts
        for start, end in pairwise([*starts, len(doc)]):
            head = next((i for i in range(start, end) if i in words), start)
            if head not in words:
                labels[head] = self._labels["root"]
            for i in range(start, end):
                if i in words:
                    head = i
                else:
                    steps[i] = head - i
