"""Predicted trees on a Doc, as plain data that every way of saving or copying a Doc keeps.

Each sentence's record is the value of a Token extension on its first word, which spaCy files under
that word's character offset and moves when Docs are joined or cut. All else in a record is
relative. It repeats the words, so that it can be checked against a Doc that has since changed.

A record may also have "details": for its first so many parses, the three lists of `Details` or
None. A reader that does not know the key passes over it, so the format's version is the same.
"""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from spacy.tokens import Doc

from ..errors import InputError
from ..trees.parse import Details, Parse, with_details

STORAGE = "parse_data"  # the extension that holds the records
VERSION = 1
_CACHE = "srconst_nodes"


class Record(NamedTuple):
    """A sentence's words, the character offset of each in the Doc, and its trees, best first."""

    words: Sequence[str]
    offsets: Sequence[int]
    parses: Sequence[Parse]


def store(doc: Doc, records: Iterable[Record]) -> None:
    """Replace the Doc's trees. A record may be a bare tuple.

    This runs for every sentence of the fastest parser. So lists are kept as they are, without a
    copy: they must hold Python's own numbers and strings, and must not be changed afterwards.
    """
    data: dict[Any, Any] = doc.user_data
    if data:
        for key in _keys(doc):
            del data[key]
    vars(doc.spans).pop(_CACHE, None)
    is_marked = False
    for words, offsets, parses in records:
        first = offsets[0]
        if first or type(offsets) is not list:
            offsets = [offset - first for offset in offsets]
        is_marked = is_marked or not first
        rows: list[list[Any]] = []
        data["._.", STORAGE, first, None] = value = {
            "version": VERSION,
            "words": words if type(words) is list else list(words),
            "offsets": offsets,
            "parses": rows,
        }
        all_details: list[Any] = []
        for parse in parses:
            tags, labels, spans, score = parse
            if not type(tags) is type(labels) is type(spans) is list:
                tags, labels, spans = _plain(tags), _plain(labels), _plain(spans)
            if details := getattr(parse, "details", None):
                functions, of_phrases, of_tags = details
                if not type(functions) is type(of_phrases) is type(of_tags) is list:
                    functions, of_phrases, of_tags = map(_plain, details)
                if len(all_details) < len(rows):
                    all_details += [None] * (len(rows) - len(all_details))
                all_details.append([functions, of_phrases, of_tags])
                value["details"] = all_details
            rows.append([tags, labels, spans, float(score)])
    if not is_marked and len(doc):
        # Even a Doc without a word must show that it was parsed.
        data["._.", STORAGE, 0, None] = {
            "version": VERSION,
            "words": [],
            "offsets": [],
            "parses": [],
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
            parses = [
                with_details(Parse(*row), Details(*details) if details else None)
                for row, details in zip_longest(value["parses"], value.get("details", ()))
            ]
            records.append(Record(value["words"], offsets, parses))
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
    if type(values) is list:
        return values
    return values.tolist() if hasattr(values, "tolist") else list(values)
