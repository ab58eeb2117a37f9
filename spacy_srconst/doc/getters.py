"""What the package's own extensions return."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from typing import Any, cast

from spacy.tokens import Doc, Span, Token

from ..errors import NonConstituentException, SrconstError
from ..trees import chunks
from ..trees.flat import Flat
from ..trees.label_sets import LabelSet
from ..trees.noun_cores import noun_cores
from .nodes import Index, Node, index_of


def document_tree(doc: Doc) -> Node | None:
    index = index_of(doc, False)
    return None if index is None else index.root(doc)


def span_tree(span: Span) -> Node | None:
    index = index_of(span)
    if index is None:
        return None
    return index.find(span) or (index.root(span.doc) if len(span) == len(span.doc) else None)


def token_tree(token: Token) -> Node | None:
    span = token.doc[token.i : token.i + 1]
    index = index_of(span)
    node = None if index is None else index.find(span)
    while node is not None and node.children:
        node = node[0]
    return node


def candidates(span: Span) -> list[Node]:
    if found := require_index(span).candidates(span):
        return found
    if span.text.strip():
        raise NonConstituentException(f"only a sentence has candidates, and not {quote(span)}")
    return []


def noun_phrases(text: Doc | Span) -> Iterator[Span]:
    index = require_index(text)
    if labels := chunks.grouping_labels(index):
        return _cores(text, labels)
    return _spans(text, index, chunks.base_noun_phrases)


def clauses(text: Doc | Span) -> Iterator[Span]:
    return _spans(text, require_index(text), chunks.clauses)


def require_index(text: Doc | Span) -> Index:
    index = index_of(text)
    if index is None:
        raise SrconstError(
            'this Doc has no constituency parse. Use nlp.add_pipe("sr_constituency"); keep trees'
            " with DocBin(store_user_data=True) and Span.as_doc(copy_user_data=True)."
        )
    return index


def tops_of(text: Doc | Span) -> list[Node]:
    """The top nodes of the sentences in or around this text."""
    require_index(text)
    root = cast(Node, document_tree(text.doc))
    if isinstance(text, Doc):
        return cast(list[Node], root.children)
    numbers = range(len(root))
    first = bisect_right(numbers, text.start, key=lambda number: root[number].end)
    last = bisect_left(numbers, text.end, key=lambda number: root[number].start)
    return [root[number] for number in numbers[first:last]]


def quote(span: Span) -> str:
    return repr(span.text) if len(span) <= 12 else repr(f"{span[:8].text} ... {span[-3:].text}")


def _cores(text: Doc | Span, labels: LabelSet) -> Iterator[Span]:
    start, end = (0, len(text)) if isinstance(text, Doc) else (text.start, text.end)
    plainest = min(labels.noun_phrases, key=lambda label: (len(label), label))
    for top in tops_of(text):
        for phrase, leaves in cast(Any, noun_cores(top, labels)):
            if start <= leaves[0].start and leaves[-1].end <= end:
                label = plainest if phrase.is_leaf else phrase.label
                yield Span(text.doc, leaves[0].start, leaves[-1].end, label)


def _spans(
    text: Doc | Span, index: Index, find: Callable[[Flat, int], list[int]]
) -> Iterator[Span]:
    start, end = (0, len(text)) if isinstance(text, Doc) else (text.start, text.end)
    return index.spans(text.doc, start, end, find)
