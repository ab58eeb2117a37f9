"""F1 against speed, as a small SVG file. Needs matplotlib."""

from collections.abc import Callable
from itertools import cycle
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from spacy_srconst.storage.files import atomic_path

_STYLE = {
    "svg.fonttype": "none",  # text stays text, which also keeps the file small
    "svg.hashsalt": "speed",  # the same figures give the same bytes
    "text.parse_math": False,
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def draw(rows: list[dict]) -> Figure:
    """A line through each family's variants. A parser with no F1 is an upright line."""
    figure = Figure(figsize=(7, 4.4), layout="constrained")
    axes = figure.subplots()
    families: dict[str, list[dict]] = {}
    for row in sorted((row for row in rows if row["speed"]), key=lambda row: row["speed"]):
        families.setdefault(row["family"], []).append(row)
    lines = []
    for points, marker in zip(families.values(), cycle("os^Dv")):
        speeds, scores = ([point[key] for point in points] for key in ("speed", "f1"))
        if scores[0] is None:
            lines.append(axes.axvline(speeds[0], color="0.5", linestyle="--", linewidth=1))
            continue
        lines += axes.plot(speeds, scores, marker=marker, linewidth=1)
        style = {"textcoords": "offset points", "color": lines[-1].get_color()}
        for point, offset in zip(points, cycle([(5, 5), (5, -13)])):  # or close ones overlap
            if point["variant"]:
                axes.annotate(point["variant"], (point["speed"], point["f1"]), offset, **style)
    axes.set(xscale="log", xlabel="sentences a second, on one core", ylabel="bracket F1")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.margins(0.12)
    axes.grid(color="0.92")
    figure.legend(lines, list(families), loc="outside lower center", ncols=3, frameon=False)
    return figure


def save(make: Callable[[], Figure], path: Path) -> None:
    with rc_context(_STYLE), atomic_path(path) as temporary:
        make().savefig(temporary, format="svg", metadata={"Date": None, "Creator": None})


def write(rows: list[dict], path: Path) -> None:
    save(lambda: draw(rows), path)
