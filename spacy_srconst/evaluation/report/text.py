"""A report for the terminal."""

from collections.abc import Iterator, Sequence
from textwrap import wrap

from wcwidth import wcswidth

from ...trees.drawing.layout import printable
from ..analysis import Analysis
from ..comparison import Comparison
from .sections import introduce, list_sections

_WIDTH = 80


def format_text(subject: Analysis | Comparison) -> str:
    """All tables of an analysis. Of a comparison only the tests: the page has the breakdowns."""
    lines = [printable(line) for line in introduce(subject)]
    for section in list_sections(subject):
        lines += "", section.title, *wrap(printable(section.note), _WIDTH), *_table(section.rows)
        if isinstance(subject, Comparison):
            break
    return "\n".join(lines) + "\n"


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(wcswidth, column)) for column in zip(*cells, strict=True)]
    for name, *figures in cells:
        columns = (figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=True))
        yield "  ".join(["", name + " " * (widths[0] - wcswidth(name)), *columns])
