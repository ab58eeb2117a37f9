"""A treebank as running text, for encoders that see spacing and neighbouring sentences.

A treebank has one sentence at a time, and a space after every word. Users' Docs have neither, and a
transformer gives them other vectors. Nor is all of their text edited prose.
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
from ..text import registers
from ..text.casual import type_casually
from ..text.detokenising import UNSPACED, detokenise
from ..trees import Tree
from ..trees.formats.cleaning import prune
from .examples import create_treebank_reader, example_of
from .gold import gold_trees, trees_to_doc

_SIZES = (1, 1, 1, 1, 2, 3, 4, 5, 6, 8)  # sentences in a passage
# The share of passages that are transcripts, without punctuation; and of those, in lower case.
_TRANSCRIPTS, _LOWER_CASE = 0.15, 0.7
# The share of sentences with a false start: in transcripts, and elsewhere.
_SPOKEN_REPAIRS, _OTHER_REPAIRS = 0.3, 0.03
_SPACED_DASHES = 0.6  # of the passages
_PENN_TOKENS = 0.3  # of the trees that have a hyphen or a quote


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
                yield from map(example_of, _variants(nlp.vocab, trees, Random(seed)))
            waiting, size = [], random.choice(_SIZES)


def _variants(vocab: Vocab, trees: Sequence[Tree], random: Random) -> Iterator[Doc]:
    """The passage of these trees, after any headlines and older spellings that they give."""
    if _language(vocab) != "en":  # the changes below are to English trees
        yield _running_doc(vocab, trees, partial(type_casually, random=random))
        return
    for tree in trees:
        for headline in registers.headlines(tree, random):
            yield _running_doc(vocab, [headline], str)
        if random.random() < _PENN_TOKENS:
            registers.tokenise_as_penn(older := tree.copy())
            if older != tree:
                yield trees_to_doc(vocab, [older])
    is_transcript, has_spaced_dashes = (random.random() < p for p in (_TRANSCRIPTS, _SPACED_DASHES))
    for tree in trees:
        if random.random() < (_SPOKEN_REPAIRS if is_transcript else _OTHER_REPAIRS):
            registers.add_repair(tree, random)
        if has_spaced_dashes:
            registers.space_dashes(tree)
        if is_transcript:
            registers.drop_punctuation(tree)
    if is_transcript and random.random() < _LOWER_CASE:
        for leaf in (leaf for tree in trees for leaf in tree.leaves()):
            leaf.word = str(leaf.word).lower()
    yield _running_doc(vocab, trees, partial(type_casually, random=random))


def _language(vocab: Vocab) -> str:
    return "en" if vocab.lang == "xx" else vocab.lang


def _running_doc(vocab: Vocab, trees: Sequence[Tree], retype: Callable[[str], str]) -> Doc:
    """One Doc of the trees, whose words are changed in place to what a user might have typed."""
    typed = [detokenise(tree.words(), tree.tags(), _language(vocab)) for tree in trees]
    plain = ("" if vocab.lang in UNSPACED else " ").join(text for _, text in typed)
    casual = retype(plain)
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
