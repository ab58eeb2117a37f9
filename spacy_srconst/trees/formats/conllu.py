"""Dependency trees in the CoNLL-U format of Universal Dependencies."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...storage.files import Paths, display_name, format_suffix, list_files, read_lines
from ..heads import dependencies
from ..parse import NO_HEAD, Parse
from .dialects import find_conventions, has_own_notation, take_sample
from .notices import Notices

MAX_WORDS = 1_000_000  # in one sentence
UNSPECIFIED = "dep"  # the relation that says nothing
SUFFIXES = (".conllu", ".conll", ".conllx")

_COLUMNS = 10
_EMPTY = "_"
_NUMBER = re.compile(r"[0-9]{1,9}")
_NO_WORD = re.compile(r"[0-9]+[-.][0-9]+")  # a multiword token or an empty node
_RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_FIRST_LINE = re.compile(r"[01](?:[-.][0-9]+)?(?:[ \t]+\S+){9}")


class DependencyTree(NamedTuple):
    """One sentence. `heads` count from 0, and the root's is -1."""

    words: list[str]
    tags: list[str]
    heads: list[int]
    labels: list[str]


class ConlluSentence(NamedTuple):
    """A tree, with each word's UPOS (or ""), and the (start, end, text) of multiword tokens."""

    tree: DependencyTree
    universal_tags: Sequence[str]
    multiwords: Sequence[tuple[int, int, str]] = ()


def with_one_root(tree: DependencyTree) -> DependencyTree:
    """The tree with any further roots made unspecified dependents of the first."""
    if tree.heads.count(NO_HEAD) < 2:
        return tree
    root, heads, labels = tree.heads.index(NO_HEAD), list(tree.heads), list(tree.labels)
    for word in range(root + 1, len(heads)):
        if heads[word] == NO_HEAD:
            heads[word], labels[word] = root, UNSPECIFIED
    return tree._replace(heads=heads, labels=labels)


def format_conllu(
    words: Sequence[str],
    tags: Sequence[str],
    heads: Sequence[int],
    labels: Sequence[str] | None = None,
    spaces: Sequence[bool] | None = None,
    universal_tags: Sequence[str] | None = None,
) -> str:
    """One sentence, with its text as a comment and its closing blank line. Tags go in XPOS.

    Without `labels`, the relations are "root" and "dep". No words give an empty string.
    """
    labels = labels or ["root" if head == NO_HEAD else UNSPECIFIED for head in heads]
    tree = DependencyTree(list(words), list(tags), list(heads), list(labels))
    return format_sentence(ConlluSentence(tree, universal_tags or [""] * len(words)), spaces)


def format_sentence(sentence: ConlluSentence, spaces: Sequence[bool] | None = None) -> str:
    """As `format_conllu`, with multiword tokens."""
    (words, tags, heads, labels), universal, multiwords = sentence
    if not words:
        return ""
    forms = list(map(_field, words))
    spaces = spaces or [True] * len(words)
    rows = zip(forms, universal, tags, heads, labels, spaces, strict=True)
    lines = [
        f"{number}\t{form}\t_\t{_field(kind)}\t{_field(tag)}\t_\t{head + 1}\t{_field(label)}"
        f"\t_\t{_EMPTY if space else 'SpaceAfter=No'}\n"
        for number, (form, kind, tag, head, label, space) in enumerate(rows, 1)
    ]
    pieces = [form + " " if space else form for form, space in zip(forms, spaces, strict=True)]
    for start, end, text in multiwords:
        lines[start] = f"{start + 1}-{end}\t{_field(text)}" + "\t_" * 8 + f"\n{lines[start]}"
        pieces[start:end] = [f"{_field(text)} ", *[""] * (end - start - 1)]
    return f"# text = {''.join(pieces).rstrip()}\n{''.join(lines)}\n"


def _field(text: str) -> str:
    return text if text.isalnum() else " ".join(text.split()) or _EMPTY


def parse_to_conllu(
    words: Sequence[str], parse: Parse, spaces: Sequence[bool] | None = None
) -> str:
    """The dependencies that the heads of a parse's phrases imply."""
    return format_conllu(words, parse.tags, dependencies(parse), spaces=spaces)


def is_conllu(path: str | Path, encoding: str | None = None) -> bool:
    """By a file's suffix, or else its first words. Of a folder, the first file decides."""
    file = list_files([path])[0]
    suffix = format_suffix(file)
    if suffix in (".spacy", ".conllu") or not file.is_file():  # a pipe can be read only once
        return suffix in SUFFIXES
    sample, rest = take_sample(read_lines(file, encoding))
    if has_own_notation(find_conventions(sample)):  # CoNLL-2012's files, too, may end in .conll
        return False
    if suffix in SUFFIXES:
        return True
    lines = (line.strip() for line in islice(rest, 1000))
    return bool(_FIRST_LINE.match(next((line for line in lines if line and line[0] != "#"), "")))


def read_conllu(paths: Paths, encoding: str | None = None) -> Iterator[DependencyTree]:
    """The sentences of CoNLL-U or CoNLL-X files, one at a time.

    Tags are XPOS, or UPOS where that is empty. Multiword tokens give way to their words, and
    empty nodes are left out. Several roots get a warning; a cycle or a missing head is an error.
    """
    return (sentence.tree for sentence in read_sentences(paths, encoding))


def read_sentences(paths: Paths, encoding: str | None = None) -> Iterator[ConlluSentence]:
    """As `read_conllu`, with universal tags and multiword tokens."""
    notices = Notices()
    for path in list_files(paths):
        yield from parse_lines(read_lines(path, encoding), display_name(path), notices)


def parse_lines(
    lines: Iterable[str], name: str, notices: Notices | None = None
) -> Iterator[ConlluSentence]:
    """The sentences in the lines of the file that errors call `name`."""
    notices = notices or Notices()
    rows: list[list[str]] = []
    numbers: list[int] = []  # of the rows' lines
    multiwords: list[tuple[int, int, str]] = []
    for number, line in enumerate(chain(lines, [""]), 1):
        line = line.lstrip("\ufeff").strip()
        if line and line[0] != "#":
            try:
                if row := _read_row(line, len(rows), multiwords):
                    rows.append(row)
                    numbers.append(number)
            except InputError as error:
                raise InputError(f"{name}, line {number}: {error}") from None
        elif not line and rows:
            _, words, _, kinds, tags, _, given, labels, _, _ = map(list, zip(*rows, strict=True))
            heads = [int(head) - 1 for head in given]
            if fault := find_fault(heads):
                raise InputError(f"{name}, line {numbers[fault[0]]}: {fault[1]}")
            if heads.count(NO_HEAD) > 1:
                second = numbers[heads.index(NO_HEAD, heads.index(NO_HEAD) + 1)]
                notices.warn(name, second, "a second root. In UD, only one word has HEAD 0")
            if multiwords and multiwords[-1][1] > len(rows):
                multiwords.pop()  # it lacks its words
            tags = [
                kind if tag in (_EMPTY, "") else tag for kind, tag in zip(kinds, tags, strict=True)
            ]
            kinds = ["" if kind == _EMPTY else kind for kind in kinds]
            yield ConlluSentence(DependencyTree(words, tags, heads, labels), kinds, multiwords)
            rows, numbers, multiwords = [], [], []


def _read_row(line: str, n_words: int, multiwords: list[tuple[int, int, str]]) -> list[str] | None:
    """The columns of the word that follows `n_words` others, or None if the line is no word."""
    # Editors turn tabs into spaces. That is harmless unless a word has one, which the count shows.
    fields = line.split("\t") if "\t" in line else line.split()
    if " " in line or not line.isascii():
        fields = [field.strip() for field in fields]
    is_next = fields[0] == str(n_words + 1)
    if not is_next and _NO_WORD.fullmatch(fields[0]):
        span = _RANGE.fullmatch(fields[0])
        covered = multiwords[-1][1] if multiwords else 0
        if span and len(fields) > 1 and covered < int(span[1]) == n_words + 1 <= int(span[2]):
            multiwords.append((n_words, int(span[2]), fields[1]))
        return None
    if len(fields) != _COLUMNS:
        raise InputError(
            f"CoNLL-U has {_COLUMNS} columns parted by tabs, but here are {len(fields)}"
        )
    if not is_next:
        raise InputError(
            f"expected word {n_words + 1}, but the ID is {fields[0][:20]!r}. "
            "Words count from 1, and a blank line ends each sentence."
        )
    if not fields[1]:
        raise InputError("the FORM column is empty")
    if not _NUMBER.fullmatch(fields[6]):
        raise InputError(f"HEAD must be a word's number or 0, but is {fields[6][:20]!r}")
    if n_words == MAX_WORDS:
        raise InputError(f"the sentence has more than {MAX_WORDS:,} words")
    return fields


def find_fault(heads: Sequence[int]) -> tuple[int, str] | None:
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
