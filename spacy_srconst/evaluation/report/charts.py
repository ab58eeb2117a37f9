"""Three small charts as inline SVG. Series differ in shape as well as in colour."""

from collections.abc import Callable, Sequence
from math import ceil, floor, log10

from ...trees.drawing.differences import shorten
from ...trees.drawing.html import as_text
from ..significance import Estimate

STYLE = """\
.chart { width: 100%; max-width: 44rem; margin: 0; font-size: 12px; fill: var(--words) }
.chart .grid { stroke: var(--edge) }
.chart .zero { stroke: var(--words) }
.chart .quiet { fill: var(--quiet) }
.chart .a { stroke: var(--phrases); fill: var(--phrases); stroke-width: 1.8 }
.chart .b { stroke: var(--tags); fill: var(--ground); stroke-width: 1.8 }
.chart polyline.a, .chart polyline.b { fill: none }
.chart polyline.b { stroke-dasharray: 5 3 }
"""

Series = dict[str, Sequence[float | None]]  # one or two, by name; None where there is no value

_WIDTH = 600
_TOP = 30
_STYLES = "ab"


def draw_points(
    title: str, groups: Sequence[str], series: Series, axis: str, *, joined: bool = True
) -> str:
    """Per cents over groups, on an axis that spans only the values."""
    left, bottom = 40, 230
    values = [value for row in series.values() for value in row if value is not None]
    low = min([99, *values])
    ticks = _ticks(low, max([low + 1, *values]))
    step = (_WIDTH - left) / len(groups)

    def place(number: int, value: float) -> tuple[float, float]:
        return left + step * (number + 0.5), _scale(value, ticks, bottom, _TOP + 8)

    parts = [
        _text(0, 14, title, "start", "quiet"),
        _text(_WIDTH / 2, bottom + 40, axis, kind="quiet"),
    ]
    for tick in ticks:
        _, y = place(0, tick)
        parts += _line(left, y, _WIDTH, y, "grid"), _text(left - 6, y + 4, f"{tick:g}", "end")
    for number, name in enumerate(groups):
        parts.append(_text(place(number, 0)[0], bottom + 20, shorten(name, int(step / 8))))
    for style, row in zip(_STYLES, series.values(), strict=False):
        points = [place(number, value) for number, value in enumerate(row) if value is not None]
        if joined:
            path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
            parts.append(f'<polyline class="{style}" points="{path}"/>')
        # Side by side, so that equal values do not hide one another.
        shift = 0 if joined or len(series) == 1 else -5 if style == "a" else 5
        parts += (_marker(x + shift, y, style) for x, y in points)
    return _chart(title, bottom + 46, parts + _legend(series, _marker))


def draw_bars(title: str, groups: Sequence[str], series: Series) -> str:
    """Counts, as a row of bars for each group."""
    names = [shorten(name, 30) for name in groups]
    left, thickness = 12 + 7 * max(map(len, names)), 15 if len(series) == 1 else 11
    height = 11 + (thickness + 2) * len(series)
    most = max(value or 0 for row in series.values() for value in row) or 1
    parts = [_text(0, 14, title, "start", "quiet")]
    for number, name in enumerate(names):
        y = _TOP + height * number
        parts.append(_text(left - 8, y + height / 2 - 2, name, "end"))
        for style, row in zip(_STYLES, series.values(), strict=False):
            length = (_WIDTH - left - 56) * (row[number] or 0) / most
            parts.append(_rectangle(left, y, length, thickness - 1, style))
            parts.append(
                _text(left + length + 6, y + thickness / 2 + 4, f"{row[number]:,}", "start")
            )
            y += thickness + 2
    legend = _legend(series, lambda x, y, style: _rectangle(x - 12, y - 5, 16, 10, style))
    return _chart(title, _TOP + height * len(names), parts + legend)


def draw_intervals(title: str, estimates: dict[str, Estimate]) -> str:
    """Differences with their intervals, beside a line at zero."""
    left, height = 100, 30
    bottom = _TOP + height * len(estimates)
    values = [0, *(value for estimate in estimates.values() for value in estimate)]
    ticks = _ticks(min(values), max(values) if any(values) else 1)

    def across(value: float) -> float:
        return _scale(value, ticks, left, _WIDTH - 20)

    parts = [_text(0, 14, title, "start", "quiet")]
    for tick in ticks:
        parts.append(_line(across(tick), _TOP, across(tick), bottom, "grid" if tick else "zero"))
        parts.append(_text(across(tick), bottom + 16, f"{tick:+g}" if tick else "0"))
    for number, (name, (value, low, high)) in enumerate(estimates.items()):
        y = _TOP + height * (number + 0.5)
        parts.append(_text(left - 14, y + 4, name, "end"))
        parts += _line(across(low), y, across(high), y, "a"), _marker(across(value), y, "a")
    return _chart(title, bottom + 22, parts)


def _ticks(low: float, high: float) -> list[float]:
    """A few round numbers, from at most `low` to at least `high`."""
    unit = 10.0 ** floor(log10((high - low) / 6))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor * 6.001 >= high - low)
    ends = floor(round(low / step, 6)), ceil(round(high / step, 6))
    return [round(number * step, 9) for number in range(ends[0], ends[1] + 1)]


def _scale(value: float, ticks: list[float], start: float, end: float) -> float:
    return start + (end - start) * (value - ticks[0]) / (ticks[-1] - ticks[0])


def _legend(series: Series, sample: Callable[[float, float, str], str]) -> list[str]:
    parts: list[str] = []
    if len(series) > 1:
        for x, style, name in zip((_WIDTH - 85, _WIDTH - 30), _STYLES, series, strict=True):
            parts += sample(x, 10, style), _text(x + 10, 14, name, "start")
    return parts


def _chart(title: str, height: float, parts: list[str]) -> str:
    start = f'<svg class="chart" viewBox="0 0 {_WIDTH} {height}" role="img">'
    return "\n".join([start, f"<title>{as_text(title)}</title>", *parts, "</svg>"])


def _marker(x: float, y: float, style: str) -> str:
    if style == "a":
        return f'<circle class="a" cx="{x:.1f}" cy="{y:.1f}" r="3.2"/>'
    return _rectangle(x - 3.5, y - 3.5, 7, 7, style)


def _rectangle(x: float, y: float, width: float, height: float, kind: str) -> str:
    return f'<rect class="{kind}" x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height}"/>'


def _line(x: float, y: float, to_x: float, to_y: float, kind: str) -> str:
    return f'<path class="{kind}" d="M{x:.1f} {y:.1f}L{to_x:.1f} {to_y:.1f}"/>'


def _text(x: float, y: float, text: str, anchor: str = "middle", kind: str = "") -> str:
    kind = kind and f' class="{kind}"'
    return f'<text{kind} x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{as_text(text)}</text>'
