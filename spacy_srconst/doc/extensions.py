"""The names under `doc._`, `span._` and `token._`.

The entry point imports this file for every spaCy user, so the getters load on first use.
"""

from functools import partial
from importlib import import_module
from typing import Any

from spacy.tokens import Doc, Span, Token

STORAGE = "parse_data"

_GETTERS = (
    (Doc, "parse_tree", "document_tree"),
    (Doc, "noun_phrases", "noun_phrases"),
    (Doc, "clauses", "clauses"),
    (Span, "parse_tree", "span_tree"),
    (Span, "parse_candidates", "candidates"),
    (Span, "noun_phrases", "noun_phrases"),
    (Span, "clauses", "clauses"),
)


def install_basic() -> None:
    """Register the names that start with `parse_`: enough to show the trees of a saved Doc.

    The rest are common words, which must stay free for those who do not use this package.
    """
    if not Token.has_extension(STORAGE):
        Token.set_extension(STORAGE, default=None)
        # `Doc.to_json` refuses a name that has no value anywhere, as in an empty Doc.
        getter, setter = partial(_call, "format_version"), partial(_call, "check_format_version")
        Doc.set_extension(STORAGE, getter=getter, setter=setter, force=True)
    _register("parse_")


def install_extensions() -> None:
    """Register every extension. Making a component does this; it is safe to repeat."""
    from . import benepar

    install_basic()
    _register("")
    benepar.install()


def _register(prefix: str) -> None:
    for owner, name, function in _GETTERS:
        if name.startswith(prefix) and not owner.has_extension(name):
            owner.set_extension(name, getter=partial(_call, function))


def _call(function: str, *arguments: Any) -> Any:
    return getattr(import_module(".getters", __package__), function)(*arguments)
