"""Telling a file of bracketed trees from one that has yet to be parsed."""

import re
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path

from ..errors import InputError
from ..storage.files import Source, Upload, display_name, format_suffix, read_lines
from ..storage.suffixes import format_of
from ..trees import Tree, read_trees
from ..trees.formats.dialects import has_own_notation
from ..trees.formats.treebank import conventions_of, trees_in_lines
from .passages import Passage

_BRACKETS = re.compile(r"\s*\(\s*[A-Z0-9=-]*\s*\(\s*[A-Z][A-Z0-9=$-]*\s*[( ]")


def trees_or_passages(
    source: Source, encoding: str | None, read_text: Callable[[], Iterable[Passage | None]]
) -> Iterable[Passage | Tree | None]:
    """Its name tells, or else its first passage, since a pipe can be read only once."""
    name = display_name(source)
    if (kind := format_of(name)) in ("json", "conllu", "latex", "svg"):
        suffix = format_suffix(name)
        raise InputError(f"{name}: {suffix} cannot be read here. Give text, brackets or .spacy.")
    if kind != "brackets" and not _is_xml_treebank(source, encoding):
        passages, start = iter(read_text()), []
        for passage in passages:
            start.append(passage)
            if passage and len(passage):
                break
        if not (start and start[-1] and _BRACKETS.match(start[-1].text)):
            return chain(start, passages)
        if not isinstance(source, Upload) and not Path(source).is_file():
            texts = (passage.text for passage in chain(start, passages) if passage)
            return trees_in_lines((line for text in texts for line in text.split("\n")), name)
    if isinstance(source, Upload):
        return trees_in_lines(read_lines(source, encoding), name)
    return read_trees(source, encoding)


def _is_xml_treebank(source: Source, encoding: str | None) -> bool:
    can_reread = isinstance(source, Upload) or Path(source).is_file()
    is_xml = can_reread and format_suffix(display_name(source)) == ".xml"
    return is_xml and has_own_notation(conventions_of(source, encoding))
