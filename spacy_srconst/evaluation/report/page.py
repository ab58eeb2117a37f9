"""A report as one web page, which has no scripts and fetches nothing."""

from collections.abc import Sequence

from ...errors import SrconstError
from ...trees.drawing.html import PAGE_END, as_text, page_start
from ..analysis import Analysis
from ..comparison import Comparison
from . import charts, examples
from .sections import Section, introduce, list_sections

_STYLE = """\
body { max-width: 96rem; margin: auto }
h2 { margin: 0; font-size: 1.05rem }
h2.group { margin-top: 2rem }
.note { color: var(--quiet); font-size: .85rem; font-weight: 400 }
section.figures { content-visibility: visible }
.beside { display: flex; flex-wrap: wrap; gap: 1rem 3rem; align-items: start; margin-top: .5rem;
  overflow-x: auto }
.beside > * { flex: 1 1 26rem; margin: 0 }
.beside > :only-child { flex-grow: 0 }
table { width: 100%; border-collapse: collapse; font-size: .88rem;
  font-variant-numeric: tabular-nums }
th, td { padding: .12rem .45rem; border-bottom: 1px solid var(--edge); text-align: right;
  white-space: nowrap }
th:first-child { text-align: left }
thead th { color: var(--quiet) }
tbody th { font-weight: 400 }
"""


def format_html(subject: Analysis | Comparison, max_examples: int = examples.EXAMPLES) -> str:
    """Tables, charts, and the trees of at most `max_examples` sentences."""
    if max_examples < 0:
        raise SrconstError(f"the number of examples must be 0 or more, not {max_examples}")
    title = "Parser errors" if isinstance(subject, Analysis) else "Two parsers compared"
    parts = [
        page_start(title, _STYLE + charts.STYLE + examples.STYLE),
        *(f"<p>{as_text(line)}</p>\n" for line in introduce(subject)),
        *map(_format_section, list_sections(subject)),
        *examples.format_examples(subject, max_examples),
        PAGE_END,
    ]
    return "".join(parts)


def _format_section(section: Section) -> str:
    title, note, rows, chart = section
    table = f"<div>{_format_table(rows)}</div>\n" if rows else ""
    figure = f"<figure>{chart}</figure>\n" if chart else ""
    return (
        f'<section class="figures">\n<h2>{title}</h2>\n<p class="note">{as_text(note)}</p>\n'
        f'<div class="beside">\n{table}{figure}</div>\n</section>\n'
    )


def _format_table(rows: Sequence[Sequence[str]]) -> str:
    heading = "".join(f'<th scope="col">{as_text(cell)}</th>' for cell in rows[0])
    body = "".join(
        f'<tr><th scope="row">{as_text(name)}</th>'
        + "".join(f"<td>{as_text(cell)}</td>" for cell in cells)
        + "</tr>\n"
        for name, *cells in rows[1:]
    )
    return f"<table>\n<thead><tr>{heading}</tr></thead>\n<tbody>\n{body}</tbody>\n</table>"
