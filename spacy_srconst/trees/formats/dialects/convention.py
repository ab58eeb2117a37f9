"""What a convention is, and what its test and its rewriting have to work with."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from ....errors import InputError
from ..cleaning import MAY_BE_REMOVED, TRACE, split_label

ErrorHandler = Callable[[InputError], object]

EMPTY_ELEMENT = f"({TRACE} *)"
FAILED_PARSE = "(TOP)"

# Penn's copyright lines and separators, CTB's SGML, and comments.
SURROUNDINGS = re.compile(r"\*x\*|<[/!?A-Za-z]|#|%|;;|//|={4}|\.START|\x1a")
LEAF = re.compile(r"\(\s*([^\s()]+)(\s[^()]*)\)")
_WORD_BREAK = re.compile(r"[ \t\n\r\f\v]+")


@dataclass
class Source:
    """The file being read."""

    name: str
    layer: str | None = None
    on_error: ErrorHandler | None = None
    raised: int = 0  # nodes that were moved up to undo a crossing
    crossing_trees: int = 0

    def fail(self, line: int, problem: object) -> None:
        """Report a malformed tree. This returns only if such trees are to be skipped."""
        error = InputError(f"{self.name}, line {line}: {problem}")
        if self.on_error is None:
            raise error from None
        self.on_error(error)


class Sample:
    """The start of a file, as the conventions `found` so far have rewritten it."""

    def __init__(self, text: str, found: Iterable[str] = (), written: str | None = None) -> None:
        self.text = text
        self.written = text if written is None else written  # before any rewriting
        self.found = frozenset(found)

    @cached_property
    def lines(self) -> list[str]:
        return [line.lstrip("\ufeff").strip() for line in self.text.split("\n")]

    @cached_property
    def first_line(self) -> str:
        """The first that is neither blank nor a comment."""
        return next((x for x in self.lines if x and not SURROUNDINGS.match(x)), "")

    @cached_property
    def leaves(self) -> list[tuple[str, str]]:
        """The tag and the text of each leaf that is neither a marked trace nor a note."""
        pairs = LEAF.findall(self.text)
        markup = {tag for tag in {tag for tag, _ in pairs} if is_markup_tag(tag)}
        return [(tag, word) for tag, text in pairs if tag not in markup and (word := text.strip())]

    @cached_property
    def has_ids(self) -> bool:
        """Whether trees end in an ID node, as in all corpora made for CorpusSearch."""
        return "(ID " in self.text and bool(re.search(r"\)\s*\(ID [^()]*\)\s*\)", self.text))


@dataclass(frozen=True)
class Convention:
    """One way in which files depart from Penn's brackets, and how to undo it.

    `rewrite_lines` gives a line for each line, and `rewrite` keeps the line ends in the text of a
    tree, so that errors name the file's own lines.
    """

    name: str
    effect: str  # for the user
    is_found: Callable[[Sample], object]
    rewrite: Callable[[str, Source], str] | None = None
    rewrite_lines: Callable[[Iterable[str], Source], Iterator[str]] | None = None
    group: str | None = None  # a file follows at most one convention of a group
    is_final: bool = False  # it gives Penn's brackets, so no later convention is looked for
    is_cleaning: bool = False  # the trees can be read without it, and are with clean=False


def is_markup_tag(tag: str) -> bool:
    return split_label(tag)[0] in MAY_BE_REMOVED


def split_word(text: str) -> list[str]:
    """Only ASCII white space parts words."""
    return _WORD_BREAK.split(text)


def in_place_of(match: re.Match[str], text: str) -> str:
    """`text`, with the line ends of what it replaces."""
    return text + "\n" * (match[0].count("\n") - text.count("\n"))


def rewrite_leaves(text: str, change: Callable[[str, str], str | None]) -> str:
    """Give each leaf the word that `change` makes of its tag and word. None is no word."""

    def replace(match: re.Match[str]) -> str:
        tag, word = match[1], match[2].strip()
        if not word or is_markup_tag(tag) or (changed := change(tag, word)) == word:
            return match[0]
        return in_place_of(match, EMPTY_ELEMENT if changed is None else f"({tag} {changed})")

    return LEAF.sub(replace, text)
