"""Uptraining (Zhu, Zhu and Wang 2013): the tagger learns also from text that a teacher tagged."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from sys import intern

from ..files import list_files
from ..resources.sources import Reader
from ..trees import read_trees
from ..trees.conllu import read_conllu
from .training import TaggedSentence, tag_set


def read_taught(
    path: Path | None, treebank: Sequence[TaggedSentence], max_words: int = 0
) -> list[TaggedSentence]:
    """The first `max_words` (0: all) of a teacher's trees or CoNLL-U, without the treebank's."""
    if path is None:
        return []
    tags, known = set(tag_set(treebank)), {tuple(sentence.words) for sentence in treebank}
    taught, n_words = [], 0
    for sentence in _sentences(path):
        if tags.issuperset(sentence.tags) and tuple(sentence.words) not in known:
            taught.append(TaggedSentence(*(list(map(intern, part)) for part in sentence)))
            n_words += len(sentence.words)
            if 0 < max_words <= n_words:
                break
    return taught


def _sentences(path: Path) -> Iterator[TaggedSentence]:
    for file in list_files([path]):
        if Reader().format_of(file) == "conllu":
            yield from (TaggedSentence(tree.words, tree.tags) for tree in read_conllu([file]))
        else:
            yield from (TaggedSentence(tree.words(), tree.tags()) for tree in read_trees([file]))
