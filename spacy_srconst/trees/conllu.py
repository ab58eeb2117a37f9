"""Dependency trees in the CoNLL-U format of Universal Dependencies."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ..errors import InputError
from ..files import Paths, display_name, list_files, read_lines
from .heads import dependencies
from .parse import NO_HEAD, Parse

MAX_WORDS = 1_000_000  # in one sentence

_COLUMNS = 10
_EMPTY = "_"
_NUMBER = re.compile(r"[0-9]{1,9}")
_NO_WORD = re.compile(r"[0-9]+[-.][0-9]+")  # a multiword token or an empty node
_WHITE_SPACE = re.compile(r"\s+")


class DependencyTree(NamedTuple):
    """One sentence. `heads` count from 0, and the root's is -1."""

    words: list[str]
    tags: list[str]
    heads: list[int]
    labels: list[str]


def format_conllu(
    words: Sequence[str],
    tags: Sequence[str],
    heads: Sequence[int],
    labels: Sequence[str] | None = None,
    spaces: Sequence[bool] | None = None,
) -> str:
    """One sentence, with its text as a comment and its closing blank line. Tags go in XPOS.

    Without `labels`, the relations are "root" and "dep". No words give an empty string.
    """
    if not words:
        return ""
    forms = [_field(word) for word in words]
    labels = labels or ["root" if head == NO_HEAD else "dep" for head in heads]
    spaces = spaces or [True] * len(words)
    text = "".join(form + " " * bool(space) for form, space in zip(forms, spaces, strict=True))
    lines = [f"# text = {text.rstrip()}"]
    rows = zip(forms, tags, heads, labels, spaces, strict=True)
    for number, (form, tag, head, label, space) in enumerate(rows, 1):
        other = _EMPTY if space else "SpaceAfter=No"
        lines.append(
            f"{number}\t{form}\t_\t_\t{_field(tag)}\t_\t{head + 1}\t{_field(label)}\t_\t{other}"
        )
    return "\n".join(lines) + "\n\n"


def _field(text: str) -> str:
    return text if text.isalnum() else _WHITE_SPACE.sub(" ", text).strip() or _EMPTY


def parse_to_conllu(
    words: Sequence[str], parse: Parse, spaces: Sequence[bool] | None = None
) -> str:
    """The dependencies that the heads of a parse's phrases imply."""
    return format_conllu(words, parse.tags, dependencies(parse), spaces=spaces)


def read_conllu(paths: Paths, encoding: str | None = None) -> Iterator[DependencyTree]:
    """The sentences of CoNLL-U or CoNLL-X files, one at a time.

    Tags are XPOS, or UPOS where that is empty. Multiword tokens give way to their words, and
    empty nodes are left out. Several roots are allowed; a cycle or a missing head is an error.
    """
    for path in list_files(paths):
        name = display_name(path)
        tree, numbers = DependencyTree([], [], [], []), list[int]()
        for number, line in enumerate(chain(read_lines(path, encoding), [""]), 1):
            line = line.lstrip("\ufeff").strip()
            if line and line[0] != "#":
                try:
                    if _add_word(tree, line):
                        numbers.append(number)
                except InputError as error:
                    raise InputError(f"{name}, line {number}: {error}") from None
            elif not line and numbers:
                if fault := _find_fault(tree.heads):
                    raise InputError(f"{name}, line {numbers[fault[0]]}: {fault[1]}")
                yield tree
                tree, numbers = DependencyTree([], [], [], []), []


def _add_word(tree: DependencyTree, line: str) -> bool:
    # Editors turn tabs into spaces. That is harmless unless a word has one, which the count shows.
    fields = [field.strip() for field in line.split("\t")] if "\t" in line else line.split()
    if _NO_WORD.fullmatch(fields[0]):
        return False
    if len(fields) != _COLUMNS:
        raise InputError(
            f"CoNLL-U has {_COLUMNS} columns parted by tabs, but here are {len(fields)}"
        )
    index, word, _, universal, tag, _, head, label, *_ = fields
    if index != str(len(tree.words) + 1):
        raise InputError(
            f"expected word {len(tree.words) + 1}, but the ID is {index[:20]!r}. "
            "Words count from 1, and a blank line ends each sentence."
        )
    if not word:
        raise InputError("the FORM column is empty")
    if not _NUMBER.fullmatch(head):
        raise InputError(f"HEAD must be a word's number or 0, but is {head[:20]!r}")
    if len(tree.words) == MAX_WORDS:
        raise InputError(f"the sentence has more than {MAX_WORDS:,} words")
    tree.words.append(word)
    tree.tags.append(universal if tag in (_EMPTY, "") else tag)
    tree.heads.append(int(head) - 1)
    tree.labels.append(label)
    return True


def _find_fault(heads: Sequence[int]) -> tuple[int, str] | None:
    """A word that does not lead to the root, and why."""
    for word, head in enumerate(heads):
        if head >= len(heads):
            return word, f"HEAD is {head + 1}, but the sentence has {len(heads)} words"
    reached_from = [-1] * len(heads)
    for start in range(len(heads)):
        word = start
        while word != NO_HEAD and reached_from[word] < 0:
            reached_from[word] = start
            word = heads[word]
        if word != NO_HEAD and reached_from[word] == start:
            return word, f"the heads form a cycle: word {word + 1} is its own ancestor"
    return None
