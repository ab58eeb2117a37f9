"""Reads treebank files: tells each one's dialect, and builds and cleans its trees."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from ...storage.files import Paths, Upload, display_name, list_files, read_each, read_lines
from ..tree import Tree
from .brackets import BracketError, BracketReader
from .cleaning import ROOT_LABELS, TRACE, is_markup, prune, with_root
from .dialects import Choice, find_conventions, has_own_notation, take_sample
from .dialects.convention import FAILED_PARSE, Convention, Sample, Source
from .dialects.convention import ErrorHandler as ErrorHandler
from .failures import is_failure, mark_failures
from .notices import MAX_WARNINGS, Notices
from .passages import divide, passages

MAX_TREE = 20_000_000  # characters; a sentence of 100,000 words takes about a tenth of this

# What treebanks ship beside their trees.
_COMPANION = re.compile(
    r"(?:readme|licen[cs]e|copying)(?:\.txt)?|.*\.(?:md|pdf|html|sh|py|pl)", re.I
)

_SURROGATE = re.compile(r"-U\+D[89A-F][0-9A-F]{2}-")  # no Doc can hold it


def read_trees(
    paths: Paths,
    encoding: str | None = None,
    on_error: ErrorHandler | None = None,
    *,
    keep_marks: bool = False,
    clean: bool = True,
    dialect: str | Iterable[str] | None = None,
    layer: str | None = None,
    keep_failed: bool = False,
    keep_root: bool = False,
    notices: Notices | None = None,
    skip_bad_files: bool = False,
) -> Iterator[Tree]:
    """The cleaned trees of files and folders, one at a time, each under a TOP.

    A malformed tree raises an InputError with its file and line, unless `on_error` is given:
    that is called with the error, and reading goes on. A tree without words is passed over.
    The first child marked `-HD` becomes the `head_child`; `keep_marks` also leaves every such
    mark on its label, for trees that are only to be written again. Without `clean`, labels stay
    as they are written and no node is removed.

    Each file's dialect is told from its start, and named on standard error. `dialect` overrules
    that, as in "spaces,no-traces", and `layer` chooses among a word's layers. With `keep_failed`,
    a failed parse or a skipped tree gives a bare root. `keep_root` leaves a root such as
    ROOT its label. Calls that share `notices` do not repeat one another's messages.
    With `skip_bad_files`, a fault in one of several files is logged, and the next file is read.
    """
    reader = _Reader(clean, keep_marks, Choice.of(dialect), keep_failed, keep_root, notices)
    sources: list[Source] = []

    def read(path: Path) -> Iterator[Tree]:
        source = Source(display_name(path), layer, on_error)
        yield from reader.read(read_lines(path, encoding), source, is_live=not path.is_file())
        sources.extend([source] * bool(source.raised))

    files = list_files(paths)
    yield from read_each(files, read) if skip_bad_files else chain.from_iterable(map(read, files))
    reader.report_crossings(sources)


def trees_in_lines(
    lines: Iterable[str],
    name: str,
    *,
    dialect: str | Iterable[str] | None = None,
    layer: str | None = None,
    keep_failed: bool = False,
) -> Iterator[Tree]:
    """`read_trees` for lines that have been read already. Errors call them `name`."""
    reader = _Reader(choice=Choice.of(dialect), keep_failed=keep_failed)
    source = Source(name, layer)
    yield from reader.read(lines, source)
    reader.report_crossings([source] * bool(source.raised))


def trees_as_rooted(
    lines: Iterable[str],
    source: Source,
    first_line: int | None,
    *,
    clean: bool,
    dialect: str | Iterable[str] | None,
    notices: Notices,
    is_live: bool,
) -> Iterator[Tree]:
    """`read_trees` with `keep_root`, for the lines of one file.

    With `first_line`, they are only a part of it, and it is known to be in Penn's brackets.
    """
    reader = _Reader(clean, choice=Choice.of(dialect), keep_root=True, notices=notices)
    if first_line is None:
        yield from reader.read(lines, source, is_live)
        reader.report_crossings([source] * bool(source.raised))
    else:
        yield from reader.build(lines, source, [], first_line)


def conventions_of(path: str | Path | Upload, encoding: str | None = None) -> list[Convention]:
    """Those that `read_trees` would find in a file."""
    return find_conventions(take_sample(read_lines(path, encoding))[0])


def read_unpruned_trees(
    path: str | Path, encoding: str | None = None, on_error: ErrorHandler | None = None
) -> Iterator[Tree]:
    """Trees with bare labels but all their nodes, for corpora that need a cleaning of their own."""
    reader, source = _Reader(), Source(display_name(path), on_error=on_error)
    reader.brackets.nested_roots = True
    for _, _, trees in reader.read_passages(read_lines(path, encoding), source, []):
        yield from trees


class _Reader:
    def __init__(
        self,
        clean: bool = True,
        keep_marks: bool = False,
        choice: Choice | None = None,
        keep_failed: bool = False,
        keep_root: bool = False,
        notices: Notices | None = None,
    ) -> None:
        self.brackets = BracketReader(bare_labels=clean, keep_marks=keep_marks)
        self.clean = clean
        self.choice = choice or Choice()
        self.keep_failed = keep_failed
        self.keep_root = keep_root
        self.notices = notices or Notices()

    def read(self, lines: Iterable[str], source: Source, is_live: bool = False) -> Iterator[Tree]:
        sample, lines = take_sample(lines, is_live)
        found = find_conventions(sample, self.choice)
        if _is_companion(source.name, sample) and not has_own_notation(found):
            self.notices.decide(source.name, "documents and scripts, such as this, are passed over")
            return
        conventions = [x for x in found if self.clean or not x.is_cleaning]
        for convention in conventions:
            if convention.rewrite_lines:
                self._announce(convention, source)
                lines = convention.rewrite_lines(lines, source)
        if self.keep_failed:
            lines = mark_failures(lines)
        yield from self.build(lines, source, conventions)

    def build(
        self, lines: Iterable[str], source: Source, conventions: list[Convention], first: int = 1
    ) -> Iterator[Tree]:
        for number, text, trees in self.read_passages(lines, source, conventions, first):
            if self.brackets.doubtful and self.clean:
                self._warn(source, number, text)
            for tree in trees:
                written = tree.label
                tree = with_root(tree)
                has_failed = not tree.children
                if self.clean and self.brackets.saw_markup:
                    prune(tree)
                    tree = with_root(tree)
                if self.keep_root and written and written in ROOT_LABELS:
                    tree.label = written
                if tree.children or (has_failed and self.keep_failed):
                    yield tree

    def read_passages(
        self,
        lines: Iterable[str],
        source: Source,
        conventions: Sequence[Convention],
        first: int = 1,
    ) -> Iterator[tuple[int, str, list[Tree]]]:
        """Each passage's first line, its text in Penn's brackets, and its trees."""
        for number, written in passages(lines, MAX_TREE):
            waiting = [(number + first - 1, written)]
            while waiting:
                number, written = waiting.pop()
                text = written
                try:
                    if len(text) > MAX_TREE:
                        raise BracketError(f"the tree is longer than {MAX_TREE:,} characters")
                    for convention in conventions:
                        text = self._rewrite(text, convention, source)
                    if "-U+D" in text and (half := _SURROGATE.search(text)):
                        raise BracketError(f"{half[0]} is half of a character", half.start())
                    trees = self.brackets.read(text)
                except BracketError as fault:
                    parts = divide(number, written)
                    if len(parts) > 1:
                        waiting += reversed(parts)
                        continue
                    advice = ". If this is a failed parse, `srconst convert --keep-failed` keeps it"
                    number += text.count("\n", 0, fault.offset)
                    source.fail(number, f"{fault}{advice * is_failure(text)}")
                    trees = self.brackets.read(FAILED_PARSE * self.keep_failed)
                yield number, text, trees

    def report_crossings(self, sources: Sequence[Source]) -> None:
        if sources:
            nodes, trees = sum(x.raised for x in sources), sum(x.crossing_trees for x in sources)
            self.notices.decide(
                sources[0].name + " and others" * (len(sources) > 1),
                f"raised {nodes:,} crossing branch{'es' * (nodes > 1)} in {trees:,} "
                f"tree{'s' * (trees > 1)}, so that no phrase has a gap",
            )

    def _rewrite(self, text: str, convention: Convention, source: Source) -> str:
        rewritten = convention.rewrite(text, source) if convention.rewrite else text
        if rewritten != text:
            self._announce(convention, source)
        return rewritten

    def _announce(self, convention: Convention, source: Source) -> None:
        name = convention.name
        if name not in self.choice.chosen:
            decision = f"{convention.effect} (--dialect no-{name} turns this off)"
            self.notices.decide(source.name, decision)

    def _warn(self, source: Source, number: int, text: str) -> None:
        for node in self.brackets.doubtful[:MAX_WARNINGS]:
            if not node.is_leaf:
                if not all(map(is_markup, node.leaves())):
                    decision = f"{node.label} phrases are left out, with the words in them"
                    self.notices.decide(source.name, decision)
                continue
            word = node.text[:40]
            if node.label == TRACE:
                problem = f"{word!r} is left out, since its tag is {TRACE}. Is it a real word?"
            elif "traces" not in self.choice.refused:
                problem = f"{word!r} is read as a word. If it is a trace, give --dialect traces"
            else:
                continue
            place = re.search(rf"{re.escape(node.label)}\S{{0,40}}\s+{re.escape(word)}", text)
            line = number + text.count("\n", 0, place.start() if place else 0)
            self.notices.warn(source.name, line, problem)


def _is_companion(name: str, sample: list[str]) -> bool:
    if not _COMPANION.fullmatch(Path(name).name):
        return False
    return not Sample("\n".join(sample)).first_line.startswith("(")
