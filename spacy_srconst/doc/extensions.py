"""The names under `doc._`, `span._` and `token._`.

The entry point imports this file for every spaCy user, so the getters load on first use.
"""

import sys
from functools import partial
from importlib import import_module
from typing import Any

from spacy.tokens import Doc, Span, Token
from spacy.tokens.underscore import Underscore

Extension = tuple[Any, Any, Any, Any]  # default, method, getter, setter

STORAGE = "parse_data"

_TABLES = {Doc: "doc_extensions", Span: "span_extensions", Token: "token_extensions"}
_GETTERS = (
    (Doc, "parse_tree", "document_tree"),
    (Doc, "noun_phrases", "noun_phrases"),
    (Doc, "clauses", "clauses"),
    (Span, "parse_tree", "span_tree"),
    (Span, "parse_candidates", "candidates"),
    (Span, "noun_phrases", "noun_phrases"),
    (Span, "clauses", "clauses"),
    (Token, "parse_tree", "token_tree"),
)


def reserve_names() -> None:
    """Make the names that start with `parse_` work, enough to show the trees of a saved Doc, but
    leave them free: the entry point does this for every spaCy user, who may want them."""
    for owner, table in _TABLES.items():
        extensions = getattr(Underscore, table)
        if not isinstance(extensions, _Reserve):
            spare = {n: e for (o, n), e in _extensions().items() if o is owner and "parse_" in n}
            setattr(Underscore, table, _Reserve(extensions, spare))


def install_basic() -> None:
    """Register the names that start with `parse_`."""
    _register("parse_")


def install_extensions() -> None:
    """Register every extension. Making a component does this; it is safe to repeat."""
    from . import benepar

    _register("")
    benepar.install()


def _register(prefix: str) -> None:
    for (owner, name), extension in _extensions().items():
        if name.startswith(prefix):
            getattr(Underscore, _TABLES[owner]).setdefault(name, extension)


def _extensions() -> dict[tuple[type, str], Extension]:
    version = partial(_call, "format_version"), partial(_call, "check_format_version")
    return {
        (Token, STORAGE): (None, None, None, None),
        # `Doc.to_json` refuses a name that has no value anywhere, as in an empty Doc.
        (Doc, STORAGE): (None, None, *version),
        **{(o, name): (None, None, partial(_call, getter), None) for o, name, getter in _GETTERS},
    }


class _Reserve(dict[str, Extension]):
    """One of spaCy's tables of extensions, with spare ones that serve until their name is taken.

    spaCy asks the same question, `name in table`, before it uses an extension and before it
    registers one. Only the caller tells the two apart.
    """

    def __init__(self, entries: dict[str, Extension], spare: dict[str, Extension]) -> None:
        super().__init__(entries)
        self.spare = spare

    def __missing__(self, name: str) -> Extension:
        return self.spare[name]

    def __contains__(self, name: object) -> bool:
        if super().__contains__(name) or name not in self.spare:
            return super().__contains__(name)
        # Doc's methods are compiled, so for those this is the frame of whoever called them.
        caller = sys._getframe(1)
        if caller.f_globals.get("__name__") == Underscore.__module__:
            return True
        names = caller.f_code.co_names
        return ("from_json" in names or "to_json" in names) and "set_extension" not in names

    def __reduce__(self) -> tuple[Any, ...]:
        return _Reserve, (dict(self), self.spare)


def _call(function: str, *arguments: Any) -> Any:
    return getattr(import_module(".getters", __package__), function)(*arguments)
