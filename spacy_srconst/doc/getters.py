"""What the package's own extensions return."""

from collections.abc import Iterable, Iterator

from spacy.tokens import Doc, Span, Token

from ..errors import NonConstituentException, SrconstError
from . import storage
from .nodes import Index, Node, index_of


def document_tree(doc: Doc) -> Node | None:
    index = index_of(doc)
    return None if index is None else index.root


def span_tree(span: Span) -> Node | None:
    index = index_of(span)
    if index is None:
        return None
    return index.find(span) or (index.root if len(span) == len(span.doc) else None)


def token_tree(token: Token) -> Node | None:
    span = token.doc[token.i : token.i + 1]
    index = index_of(span)
    node = None if index is None else index.find(span)
    while node is not None and node.children:
        node = node[0]
    return node


def candidates(span: Span) -> list[Node]:
    index = require_index(span)
    node = index.find(span)
    if node is not None and node.parent is index.root:
        return index.candidates(node)
    if span.text.strip():
        raise NonConstituentException(f"only a sentence has candidates, and not {quote(span)}")
    return []


def noun_phrases(text: Doc | Span) -> Iterator[Span]:
    return _spans_within(text, (n for top in _tops(text) for n in top.base_noun_phrases()))


def clauses(text: Doc | Span) -> Iterator[Span]:
    return _spans_within(text, (node for top in _tops(text) for node in top.clauses()))


def format_version(doc: Doc) -> int:
    return storage.VERSION


def check_format_version(doc: Doc, version: int) -> None:
    storage.check_version(version)


def require_index(text: Doc | Span) -> Index:
    index = index_of(text)
    if index is None:
        raise SrconstError(
            'this Doc has no constituency parse. Use nlp.add_pipe("sr_constituency"); keep trees'
            " with DocBin(store_user_data=True) and Span.as_doc(copy_user_data=True)."
        )
    return index


def quote(span: Span) -> str:
    return repr(span.text) if len(span) <= 12 else repr(f"{span[:8].text} ... {span[-3:].text}")


def _tops(text: Doc | Span) -> list[Node]:
    return require_index(text).sentences(text[:])


def _spans_within(text: Doc | Span, nodes: Iterable[Node]) -> Iterator[Span]:
    whole = text[:]
    for node in nodes:
        if whole.start <= node.start and node.end <= whole.end:
            yield Span(node.doc, node.start, node.end, node.label)
