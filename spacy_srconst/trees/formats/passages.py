"""Finds the trees in the lines of a file, and finds its footing again after a broken one."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from .cleaning import ROOT_LABELS
from .dialects.convention import SURROUNDINGS

_ROOT = rf"\(\s*(?:(?:{'|'.join(sorted(ROOT_LABELS - {''}))})\s*)?"
_ROOT_START = re.compile(_ROOT + r"(?:\(|$)")
_ONLY_ROOTS = re.compile(rf"\s*(?:{_ROOT})*")
_NESTED_ROOTS = 3  # as many lines as a tree may spend on opening its roots
_LABEL = re.compile(r"\(\s*([^\s()=-]*)")
_TREE_IN_SGML = re.compile(r"(?:<[^<>()]*>\s*)+(?=\([^()]*(?:\(|$))")
_SGML_AFTER_TREE = re.compile(r"(?:\s*</[A-Za-z]+>)+")


def passages(lines: Iterable[str], limit: int) -> Iterator[tuple[int, str]]:
    """Runs of lines that hold whole trees, each with the number of its first line.

    Brackets alone cannot say where a broken tree ends, so roots and indentation have a say.
    A run is cut off soon after `limit` characters.
    """
    held: list[str] = []
    first = depth = margin = size = 0
    is_indented = True  # so far, every line that continues a tree stands right of its first
    for number, line in enumerate(lines, 1):
        text = line.lstrip("\ufeff").lstrip()
        if depth <= 0 and text[:1] != "(" and SURROUNDINGS.match(text):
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
            if size > limit:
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


def divide(number: int, text: str) -> list[tuple[int, str]]:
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
