"""Bracket files as EVALB sees them: nothing is cleaned, and a blank line is a missing parse."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..storage.files import display_name, read_lines
from ..trees.formats.dialects import Choice, find_conventions, take_sample
from ..trees.formats.failures import is_failure
from ..trees.formats.treebank import trees_in_lines
from ..trees.parse import NO_HEAD, Parse

# Only ASCII white space ends a word, so a hair space may stand inside one.
_TOKEN = re.compile(
    r"""\( (?P<tag>[^\s()]*) \s+ (?: (?P<word>[^\s()][^()\ \t\r\n]*) [\ \t\r\n]* )? \)
      | \( (?P<label>[^\s()]*)
      | (?P<close>\))
      | [^\s()]+""",
    re.VERBOSE,
)


class Sentence(NamedTuple):
    """From `read_sentences`, `parse` holds every bracket that was written, the root's too."""

    words: list[str]
    parse: Parse


def read_sentences(
    path: str | Path,
    encoding: str | None = None,
    *,
    dialect: str | Iterable[str] | None = None,
    layer: str | None = None,
) -> Iterator[Sentence]:
    """A sentence for each line or, in a file whose trees run over lines, for each tree.

    A file in another dialect than Penn's, which EVALB would misread, is cleaned first.
    """
    name, lines = display_name(path), list(read_lines(path, encoding))
    sample = take_sample(lines)[0]
    if find_conventions(sample, Choice.of(dialect)):
        trees = trees_in_lines(lines, name, dialect=dialect, layer=layer, keep_failed=True)
        lines = [str(tree) if tree.children else "" for tree in trees]
    changes = [line.count("(") - line.count(")") for line in lines]
    indented = any(changes)
    first = depth = 0
    for last, change in enumerate(changes):
        depth += change
        if depth <= 0:
            text = "\n".join(lines[first : last + 1])
            if text.strip() or not indented:
                yield _read_sentence("" if is_failure(text.strip()) else text, name, first + 1)
            first = last + 1
    if depth > 0:
        raise InputError(f"{name}, line {first + 1}: this tree is never closed; add the ')'")


def _read_sentence(text: str, name: str, line: int) -> Sentence:
    words: list[str] = []
    tags: list[str] = []
    labels: list[str] = []
    spans: list[int] = []
    unknown_ends: list[int] = []
    for token in _TOKEN.finditer(text):
        tag, word, label, close = token.groups()
        if tag is not None:
            tags.append(tag)
            words.append(word or "")
        elif label is not None:
            labels.append(label)
            unknown_ends.append(len(spans) + 1)
            spans += (len(words), 0, NO_HEAD)
        elif close and unknown_ends:
            spans[unknown_ends.pop()] = len(words)
        else:
            line += text.count("\n", 0, token.start())
            problem = (
                "this ')' closes nothing; remove it"
                if close
                else f"{token[0][:40]!r} has no tag of its own; write each word as (TAG word)"
            )
            raise InputError(f"{name}, line {line}: {problem}")
    return Sentence(words, Parse(tags, labels, spans))
