"""The treebanks that the packages for further languages learn from."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from ..text.multiwords import Tokenize, typed_pieces
from ..trees import Tree, read_trees

LANGUAGES = {
    "zh-mctb": "zh",
    "es-ancora": "es",
    "fr-sequoia": "fr",
    "ja-keyaki": "ja",
    "id-icon": "id",
}
TYPED = "-typed"  # after a treebank's name: its words are cut as a tokenizer cuts their text

_BLOCK = 20  # trees. Neighbours come from one text, so they stay together.
_HELD_OUT = {8: "dev", 9: "test"}  # by the last digit of a block's number


def read_published(path: Path, split: str | None = None) -> Iterator[Tree]:
    """A file's trees. With `split`, it is a file that all splits share, block by block."""
    for number, tree in enumerate(read_trees(path)):
        if split in (None, _HELD_OUT.get(number // _BLOCK % 10, "train")):
            for phrase in tree.phrases():
                # One function tag of Sequoia has an editor's note after it.
                phrase.functions = tuple(tag.partition("::")[0] for tag in phrase.functions)
            yield tree


def without(trees: Iterable[Tree], held_out: Iterable[Tree]) -> Iterator[Tree]:
    """The trees whose text is that of no held-out tree, whatever its case and its spaces."""
    texts = set(map(_text, held_out))
    return (tree for tree in trees if _text(tree) not in texts)


def _text(tree: Tree) -> str:
    return re.sub(r"[\s_]", "", tree.text).casefold()


def as_typed(trees: Iterable[Tree], tokenize: Tokenize) -> Iterator[Tree]:
    """The trees, with each word cut into sisters that all have its tag."""
    pieces = cache(lambda word: typed_pieces(word, tokenize))
    for tree in trees:
        for phrase in (tree, *tree.phrases()):
            children = []
            for child in phrase.children:
                if child.word is None:
                    children.append(child)
                else:
                    children += [Tree(child.label, word=piece) for piece in pieces(child.word)]
            phrase.children, phrase.head_child = children, None
            for child in children:
                child.parent = phrase
        yield tree
