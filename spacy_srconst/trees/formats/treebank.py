"""Finds the trees in treebank files, and finds its footing again after a broken one."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from pathlib import Path

from ...errors import InputError
from ...storage.files import Paths, display_name, list_files, read_lines
from ..tree import Tree
from .brackets import BracketError, BracketReader
from .cleaning import ROOT_LABELS, prune, with_root

ErrorHandler = Callable[[InputError], object]

MAX_TREE = 20_000_000  # characters; a sentence of 100,000 words takes about a tenth of this

_ROOT = rf"\(\s*(?:(?:{'|'.join(sorted(ROOT_LABELS - {''}))})\s*)?"
_ROOT_START = re.compile(_ROOT + r"(?:\(|$)")
_ONLY_ROOTS = re.compile(rf"\s*(?:{_ROOT})*")
_NESTED_ROOTS = 3  # as many lines as a tree may spend on opening its roots
_LABEL = re.compile(r"\(\s*([^\s()=-]*)")
# Penn's copyright lines and separators, CTB's SGML, and comments.
_SURROUNDINGS = re.compile(r"\*x\*|<[/!?A-Za-z]|#|%|;;|//|={4}|\.START|\x1a")
_TREE_IN_SGML = re.compile(r"(?:<[^<>()]*>\s*)+(?=\([^()]*(?:\(|$))")
_SGML_AFTER_TREE = re.compile(r"(?:\s*</[A-Za-z]+>)+")


def read_trees(
    paths: Paths,
    encoding: str | None = None,
    on_error: ErrorHandler | None = None,
    *,
    keep_marks: bool = False,
    clean: bool = True,
) -> Iterator[Tree]:
    """The cleaned trees of files and folders, one at a time, each under a TOP.

    A malformed tree raises an InputError with its file and line, unless `on_error` is given:
    that is called with the error, and reading goes on. A tree without words is passed over.
    The first child marked `-HD` becomes the `head_child`; `keep_marks` also leaves every such
    mark on its label, for trees that are only to be written again. Without `clean`, labels stay
    as they are written and no node is removed.
    """
    reader = BracketReader(bare_labels=clean, keep_marks=keep_marks)
    for path in list_files(paths):
        lines = read_lines(path, encoding)
        yield from _tidy(_read(lines, display_name(path), reader, on_error), reader, clean)


def trees_in_lines(lines: Iterable[str], name: str) -> Iterator[Tree]:
    """`read_trees` for lines that have been read already. Errors call them `name`."""
    reader = BracketReader(bare_labels=True)
    return _tidy(_read(lines, name, reader, None), reader, clean=True)


def _tidy(trees: Iterable[Tree], reader: BracketReader, clean: bool) -> Iterator[Tree]:
    for tree in trees:
        tree = with_root(tree)
        if clean and reader.saw_markup:
            prune(tree)
            tree = with_root(tree)
        if tree.children:
            yield tree


def read_unpruned_trees(
    path: str | Path, encoding: str | None = None, on_error: ErrorHandler | None = None
) -> Iterator[Tree]:
    """Trees with bare labels but all their nodes, for corpora that need a cleaning of their own."""
    reader = BracketReader(bare_labels=True, nested_roots=True)
    return _read(read_lines(path, encoding), display_name(path), reader, on_error)


def _read(
    lines: Iterable[str], name: str, reader: BracketReader, on_error: ErrorHandler | None
) -> Iterator[Tree]:
    for passage in _passages(lines):
        waiting = [passage]
        while waiting:
            number, text = waiting.pop()
            try:
                if len(text) > MAX_TREE:
                    raise BracketError(f"the tree is longer than {MAX_TREE:,} characters")
                trees = reader.read(text)
            except BracketError as fault:
                parts = _divide(number, text)
                if len(parts) > 1:
                    waiting += reversed(parts)
                    continue
                number += text.count("\n", 0, fault.offset)
                error = InputError(f"{name}, line {number}: {fault}")
                if on_error is None:
                    raise error from None
                on_error(error)
            else:
                yield from trees


def _passages(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Runs of lines that hold whole trees, each with the number of its first line.

    Brackets alone cannot say where a broken tree ends, so roots and indentation have a say.
    """
    held: list[str] = []
    first = depth = margin = size = 0
    is_indented = True  # so far, every line that continues a tree stands right of its first
    for number, line in enumerate(lines, 1):
        text = line.lstrip("\ufeff").lstrip()
        if depth <= 0 and text[:1] != "(" and _SURROUNDINGS.match(text):
            tags = _TREE_IN_SGML.match(text)
            line = text = text[tags.end() :] if tags else ""
        if text.endswith(">"):
            end = text.rfind(")") + 1
            if end and _SGML_AFTER_TREE.fullmatch(text, end):
                line, text = line[: end - len(text)], text[:end]
        if not text:
            if held:
                held.append("")
            continue
        indent, balance = len(line) - len(text), text.count("(") - text.count(")")
        if held:
            if size > MAX_TREE:
                is_new = True
            elif depth <= 0:
                # What an early ')' cut off from its tree must not pass for another tree.
                is_new = bool(not held[-1] or _ROOT_START.match(text)) or (
                    indent <= margin and text[0] != ")" and (is_indented or balance >= 0)
                )
            elif indent > margin or text[0] != "(":
                is_new = False
            else:
                is_new = _interrupts(held, text, is_indented and balance >= 0)
                is_indented = is_indented and is_new
            if is_new:
                yield first, "\n".join(held)
                held = []
        if not held:
            if balance == 0 and _ROOT_START.match(text):
                depth = 0
                yield number, text
                continue
            first, depth, margin, size = number, 0, indent, 0
        held.append(text if indent <= margin else " " + text)
        depth += balance
        size += len(text)
    if held:
        yield first, "\n".join(held)


def _interrupts(held: list[str], text: str, trust_layout: bool) -> bool:
    """Whether an unindented line starts a new tree, though the one in `held` is still open."""
    if _ROOT_START.match(text):
        return len(held) > _NESTED_ROOTS or not all(map(_ONLY_ROOTS.fullmatch, held))
    is_alike = _LABEL.findall(text)[:1] == _LABEL.findall(held[0][:100])[:1]
    return trust_layout and is_alike and (len(held) > 1 or ")" in held[0])


def _divide(number: int, text: str) -> list[tuple[int, str]]:
    """A passage that could not be read, cut into the trees it seems to hold."""
    if text[:1] != "(":
        return []
    cuts = _cuts_by_balance(text) or _cuts_at_roots(text) or _cuts_at_margin(text)
    parts = []
    for start, end in pairwise([0, *cuts, len(text)]):
        if part := text[start:end].strip():
            parts.append((number + text.count("\n", start, text.index(part[0], start)), part))
        number += text.count("\n", start, end)
    return parts


def _cuts_by_balance(text: str) -> list[int]:
    """Where each outermost bracket opens and closes, if all brackets pair up."""
    cuts, depth = [], 0
    for bracket in re.finditer("[()]", text):
        if depth == 0:
            cuts.append(bracket.start())
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0:
            cuts.append(bracket.end())
        elif depth < 0:
            return []
    return [] if depth else cuts


def _cuts_at_roots(text: str) -> list[int]:
    """Where the first tree's root is written again, other than indented within a tree."""
    root = _ROOT_START.match(text)
    if root is None or len(text) == root.end():
        return []
    return [match.start() for match in re.finditer(rf"(?<!\n ){re.escape(root[0])}", text)][1:]


def _cuts_at_margin(text: str) -> list[int]:
    """The unindented lines that an unclosed tree has swallowed."""
    cuts = [match.start() for match in re.finditer(r"(?<=\n)\(", text)]
    if not cuts or text.count("(") <= text.count(")"):
        return []
    # Under a root, they may be the tree's own phrases, and then they close more than they open.
    return cuts if not _ROOT_START.match(text) or _cuts_by_balance(text[cuts[0] :]) else []
