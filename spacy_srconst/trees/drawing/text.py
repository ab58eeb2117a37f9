"""Trees in box-drawing characters."""

import shutil
import sys

from wcwidth import wcswidth

from ...errors import SrconstError
from ..tree import Tree
from .layout import Box, label_of, lay_out, reach

MAX_SIZE = 20_000_000  # characters; a drawing grows as the number of words times the depth
_GAP = 2
# By whether a child is the first, and whether it is the last.
_SIDEWAYS_BRANCHES = {
    (True, True): " ─ ",
    (True, False): " ┬ ",
    (False, False): " ├ ",
    (False, True): " └ ",
}

_Piece = tuple[int, str]  # a column, and the text that starts there


def draw_text(
    tree: Tree, width: int | None = None, *, functions: bool = False, probabilities: bool = False
) -> str:
    """The tree with its root on top or, where that takes over `width` columns, on the left.

    The default width is the terminal's, and has no limit if standard output is no terminal.
    """
    if width is None:
        is_terminal = sys.stdout is not None and sys.stdout.isatty()
        width = shutil.get_terminal_size().columns if is_terminal else MAX_SIZE
    boxes = lay_out(tree, _columns, _GAP, lambda node: label_of(node, functions, probabilities))
    root = boxes[0]
    if root.width <= width and root.width * 2 * (root.level + 1) <= MAX_SIZE:
        return _draw_upright(boxes)
    return _draw_sideways(root)


def _columns(text: str) -> int:
    return len(text) if text.isascii() else max(wcswidth(text), 0)


def _draw_upright(boxes: list[Box]) -> str:
    """Each level has a row of labels and a row of branches; the leaves' second row has words."""
    top = boxes[0].level
    rows: list[list[_Piece]] = [[] for _ in range(2 * top + 2)]
    for box in boxes:
        row = 2 * (top - box.level)
        rows[row].append((box.x - reach(_columns(box.label)), box.label))
        if box.word is not None:
            rows[row + 1].append((box.x - reach(_columns(box.word)), box.word))
        elif box.children:
            rows[row + 1].append((box.children[0].x, _branches(box)))
        for child in box.children:
            for between in range(row + 2, 2 * (top - child.level)):
                rows[between].append((child.x, "│"))
    return "\n".join(_join(row) for row in rows if row)


def _branches(box: Box) -> str:
    first, last = box.children[0].x, box.children[-1].x
    if first == last:
        return "│"
    line = ["─"] * (last - first + 1)
    for child in box.children:
        line[child.x - first] = "┬"
    line[0], line[-1] = "┌", "┐"
    line[box.x - first] = {"─": "┴", "┬": "┼", "┌": "├", "┐": "┤"}[line[box.x - first]]
    return "".join(line)


def _join(row: list[_Piece]) -> str:
    parts: list[str] = []
    end = 0
    for column, text in sorted(row):
        parts += (" " * (column - end), text)
        end = column + _columns(text)
    return "".join(parts)


def _draw_sideways(root: Box) -> str:
    """A line for each word."""
    lines: list[str] = []
    line: list[str] = []
    margin: list[str] = []  # what each phrase above leaves on the lines after its first
    size = 0
    stack = [(root, 0, "", "")]  # a node, its depth, its branch, and what continues below that
    while stack:
        box, depth, branch, below = stack.pop()
        del margin[depth:]
        line = line or margin.copy()
        line.append(branch + box.label)
        margin.append(below + " " * _columns(box.label))
        last = len(box.children) - 1
        for place in range(last, -1, -1):
            branch = _SIDEWAYS_BRANCHES[place == 0, place == last]
            stack.append((box.children[place], depth + 1, branch, " │ " if place < last else "   "))
        if not box.children:
            lines.append("".join(line) + ("" if box.word is None else f"  {box.word}"))
            line = []
            size += len(lines[-1])
            if size > MAX_SIZE:
                raise SrconstError(
                    f"this tree is {root.level:,} phrases deep, and a text drawing of it would "
                    f"take over {MAX_SIZE:,} characters. Draw a part of it, or use SVG or brackets."
                )
    return "\n".join(lines)
