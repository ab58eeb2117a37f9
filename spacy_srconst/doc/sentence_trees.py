"""The trees of whatever a user gives to be measured."""

from collections.abc import Iterable, Iterator
from typing import Any, cast

from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from ..errors import SrconstError
from ..trees.formats.cleaning import prune
from ..trees.tree import Tree
from . import storage
from .getters import tops_of

Parsed = Doc | Span | Tree


def trees_of(parsed: Parsed | Iterable[Parsed]) -> Iterator[Tree]:
    """Trees as they are, and the sentences of Docs and Spans.

    Of a sentence that a Span holds only in part, there is a copy with just those words.
    """
    is_one = isinstance(parsed, Parsed | str) or not isinstance(parsed, Iterable)
    for item in cast(Iterable[object], [parsed] if is_one else parsed):
        if isinstance(item, Tree):
            yield item
        elif isinstance(item, Doc | Span):
            start, end = (item.start, item.end) if isinstance(item, Span) else (0, len(item))
            for top in tops_of(item):
                if start <= top.start and top.end <= end:
                    yield top
                elif (part := _part(top, start, end)) is not None:
                    yield part
        else:
            raise SrconstError(
                f"a Doc, a Span or a tree is needed here, and not {type(item).__name__}. Parse text"
                " with nlp(text), and read brackets with Tree.from_string."
            )


def doc_of(tree: Tree) -> Doc:
    """A treebank's tree as a parsed Doc, with a space after each word."""
    doc = Doc(Vocab(), tree.words())
    storage.store(doc, [storage.Record(tree.words(), [t.idx for t in doc], [tree.to_parse()])])
    return doc


def _part(node: Any, start: int, end: int) -> Tree | None:
    """The lowest phrase that holds the words from `start` to `end`, less its other words."""
    while node.start < start or end < node.end:
        inside = [child for child in node if max(start, child.start) < min(end, child.end)]
        if not inside:
            return None
        if len(inside) > 1:
            break
        node = inside[0]
    copy = node.copy()
    leaves = list(zip(node.leaves(), copy.leaves(), strict=True))
    outside = {id(copied) for leaf, copied in leaves if not start <= leaf.start < end}
    prune(copy, lambda node: id(node) in outside)
    return copy
