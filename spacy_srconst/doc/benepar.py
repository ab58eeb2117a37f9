"""benepar's extensions, with its answers, and a way to share their names with benepar itself.

There a constituent is a stretch of tokens: a unary chain is one, and so is every single token.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, cast

from spacy.tokens import Doc, Span, Token
from spacy.tokens.underscore import Underscore

from ..errors import NonConstituentException
from .getters import quote, require_index
from .nodes import Node

_THEIR_DATA = "_constituent_data"
_BRACKETS = str.maketrans({"[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"})


def labels(text: Span | Token) -> tuple[str, ...]:
    return tuple(node.label for node in _chain(_find(text)) if not node.is_leaf)


def parse_string(text: Span | Token) -> str:
    node = _find(text)
    return "" if node is None else str(node).translate(_BRACKETS)


def parent(text: Span | Token) -> Span | None:
    node = _find(text)
    above = cast(Node | None, node and node.parent)
    return None if above is None or above.parent is None else above.span


def children(span: Span) -> Iterator[Span]:
    chain = _chain(_find(span))
    return (cast(Node, child).span for child in (chain[-1].children if chain else ()))


def constituents(span: Span) -> Iterator[Span]:
    top = _find(span)
    nodes: Any = () if top is None else top.subtrees()
    return (node.span for node in nodes if node is top or len(node.parent) > 1)


def _find(text: Span | Token) -> Node | None:
    """The outermost node over the text, or None for white space, which is in no tree."""
    span = text.doc[text.i : text.i + 1] if isinstance(text, Token) else text
    node = require_index(span).find(span)
    if node is None and not span.text.isspace():
        raise NonConstituentException(f"Span is not a constituent: {quote(span)}")
    return node


def _chain(node: Node | None) -> list[Node]:
    chain = [] if node is None else [node]
    while chain and len(chain[-1]) == 1:
        chain.append(chain[-1][0])
    return chain


_GETTERS: dict[str, dict[str, Callable[[Any], Any]]] = {
    "span_extensions": {
        getter.__name__: getter for getter in (labels, parse_string, parent, children, constituents)
    },
    "token_extensions": {getter.__name__: getter for getter in (labels, parse_string, parent)},
}


def install() -> None:
    """Register the extensions. A name that the user has taken for something else is left alone."""
    benepar_is_loaded = Doc.has_extension(_THEIR_DATA)
    for table_name, getters in _GETTERS.items():
        table = getattr(Underscore, table_name)
        for name, getter in getters.items():
            if name not in table:
                table[name] = (None, None, getter, None)
            elif benepar_is_loaded:
                table[name] = _shared(getter, table[name])
    if not benepar_is_loaded and not isinstance(Underscore.doc_extensions, _Table):
        Underscore.doc_extensions = _Table(Underscore.doc_extensions, {})


class _Table(dict[str, Any]):
    """One of spaCy's tables of extensions, which sees benepar being imported after this package.

    benepar would fail on finding its names taken. Its first act is to register its data on Doc:
    then the names are given up, and each is shared as soon as benepar has registered it.
    """

    def __init__(self, entries: dict[str, Any], awaited: dict[str, Callable[[Any], Any]]) -> None:
        super().__init__(entries)
        self.awaited = awaited

    def __setitem__(self, name: str, extension: Any) -> None:
        if name == _THEIR_DATA and name not in self:
            for table_name, getters in _GETTERS.items():
                table = getattr(Underscore, table_name)
                others = {
                    key: value
                    for key, value in table.items()
                    if value[2] is not getters.get(key, ...)
                }
                setattr(Underscore, table_name, _Table(others, dict(getters)))
        elif name in self.awaited:
            extension = _shared(self.awaited.pop(name), extension)
        super().__setitem__(name, extension)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def _shared(ours: Callable[[Any], Any], extension: tuple[Any, ...]) -> tuple[Any, ...]:
    theirs = extension[2]
    their_error = getattr(theirs, "__globals__", {}).get("NonConstituentException")
    if theirs is ours or their_error is None:
        return extension
    return None, None, partial(_ask_either, ours, theirs, their_error), None


def _ask_either(ours: Any, theirs: Any, their_error: Any, text: Span | Token) -> Any:
    """benepar answers for the Docs that it has parsed."""
    if ("._.", _THEIR_DATA, None, None) in text.doc.user_data:
        return theirs(text)
    try:
        return ours(text)
    except NonConstituentException as error:
        raise _error_of_both(their_error)(str(error)) from None


@cache
def _error_of_both(theirs: type[Exception]) -> type[Exception]:
    return type("NonConstituentException", (NonConstituentException, theirs), {})
