"""A treebank as running text, for encoders that see spacing and neighbouring sentences.

A treebank has one sentence at a time, and a space after every word. Users' Docs have neither, and a
transformer gives them other vectors.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from random import Random

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from ..errors import InputError
from ..text.casual import type_casually
from ..text.detokenising import detokenise
from ..trees import Tree
from ..trees.formats.cleaning import prune
from .examples import create_treebank_reader, example_of
from .gold import gold_trees, trees_to_doc

_SIZES = (1, 1, 1, 1, 2, 3, 4, 5, 6, 8)  # sentences in a passage


def create_passage_reader(
    path: Path | None, share: float, limit: int = 0
) -> Callable[[Language], Iterator[Example]]:
    """The reader "srconst.Passages.v1": every tree, and `share` of them again in passages."""
    if not 0 <= share <= 1:
        raise InputError(f"the share of trees in passages must be from 0 to 1, not {share}")
    return partial(_read, create_treebank_reader(path, limit), share)


def _read(
    read: Callable[[Language], Iterator[Example]], share: float, nlp: Language
) -> Iterator[Example]:
    # The same passages in every epoch and run, so that a frozen encoder's cache has them.
    random = Random(0)
    waiting: list[Doc] = []
    size = random.choice(_SIZES)
    for example in read(nlp):
        yield example
        waiting.append(example.reference)
        if len(waiting) == size:
            seed, is_taken = random.getrandbits(64), random.random() < share
            if is_taken:
                trees = [tree for doc in waiting for tree in gold_trees(doc)]
                yield example_of(passage_doc(nlp.vocab, trees, Random(seed)))
            waiting, size = [], random.choice(_SIZES)


def passage_doc(vocab: Vocab, trees: Sequence[Tree], random: Random) -> Doc:
    """One Doc of the trees, whose words are changed in place to what a user might have typed."""
    typed = [detokenise(tree.words(), tree.tags()) for tree in trees]
    plain = " ".join(text for _, text in typed)
    casual = type_casually(plain, random)
    leaves = [leaf for tree in trees for leaf in tree.leaves()]
    words = [word for sentence, _ in typed for word in sentence]
    spaces, start = [], 0
    for leaf, word in zip(leaves, words, strict=True):
        end = start + len(word)
        leaf.word = casual[start:end]
        spaces.append(plain.startswith(" ", end))
        start = end + spaces[-1]
    if not leaves[-1].word:  # the final stop
        prune(trees[-1], lambda node: node is leaves[-1])
        spaces.pop()
    return trees_to_doc(vocab, trees, spaces)
