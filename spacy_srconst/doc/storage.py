"""Predicted trees on a Doc, as plain data that every way of saving or copying a Doc keeps.

Each sentence's record is the value of a Token extension on its first word, which spaCy files under
that word's character offset and moves when Docs are joined or cut. All else in a record is
relative. It repeats the words, so that it can be checked against a Doc that has since changed.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from spacy.tokens import Doc

from ..errors import InputError
from ..trees.parse import Parse
from .extensions import STORAGE

VERSION = 1
_CACHE = "srconst_nodes"


class Record(NamedTuple):
    """A sentence's words, the character offset of each in the Doc, and its trees, best first."""

    words: Sequence[str]
    offsets: Sequence[int]
    parses: Sequence[Parse]


def store(doc: Doc, records: Iterable[Record]) -> None:
    """Replace the Doc's trees."""
    data: dict[Any, Any] = doc.user_data
    for key in _keys(doc):
        del data[key]
    cache(doc).clear()
    if len(doc):
        # Even a Doc without a word must show that it was parsed.
        data["._.", STORAGE, 0, None] = {
            "version": VERSION,
            "words": [],
            "offsets": [],
            "parses": [],
        }
    for words, offsets, parses in records:
        first = offsets[0]
        data["._.", STORAGE, first, None] = {
            "version": VERSION,
            "words": list(words),
            "offsets": [offset - first for offset in offsets],
            "parses": [
                [_plain(tags), _plain(labels), _plain(spans), float(score)]
                for tags, labels, spans, score in parses
            ],
        }


def load(doc: Doc) -> list[Record] | None:
    """The records in order, or None if the Doc is not parsed. An empty Doc counts as parsed.

    `Span.as_doc` copies the records of the whole Doc, so some may lie outside this one.
    """
    keys = sorted(_keys(doc))
    if not keys and len(doc):
        return None
    records = []
    for key in keys:
        value = doc.user_data[key]
        check_version(value["version"])
        if value["words"]:
            offsets = [key[2] + offset for offset in value["offsets"]]
            records.append(Record(value["words"], offsets, [Parse(*p) for p in value["parses"]]))
    return records


def check_version(version: int) -> None:
    if version != VERSION:
        raise InputError(
            f"this Doc's trees are stored in format {version}, and this spacy-srconst reads"
            f" format {VERSION}. Upgrade the package, or parse the Doc again."
        )


def cache(doc: Doc) -> dict[str, Any]:
    """A place for what is worked out from the records. It dies with the Doc and is never saved.

    Nodes refer to their Doc, so a weak dictionary would keep both for ever. A Doc takes no new
    attributes, but its `spans` does, and is made anew for each copy.
    """
    return vars(doc.spans).setdefault(_CACHE, {})


def _keys(doc: Doc) -> list[Any]:
    return [key for key in doc.user_data if isinstance(key, tuple) and key[:2] == ("._.", STORAGE)]


def _plain(values: Any) -> list[Any]:
    return values.tolist() if hasattr(values, "tolist") else list(values)
