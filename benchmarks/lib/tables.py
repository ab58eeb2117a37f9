"""Markdown tables."""

from collections.abc import Iterable, Sequence


def row(cells: Iterable[object]) -> str:
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def markdown(header: Sequence[object], rows: Iterable[Iterable[object]] = ()) -> str:
    """With no line end after the last row, so further rows can be printed as they come."""
    return "\n".join([row(header), "|---" * len(header) + "|", *map(row, rows)])


def figure(value: float | None, form: str, unit: str = "") -> str:
    """What was not measured leaves its cell empty."""
    return "" if value is None else format(value, form) + unit
