"""A chart as rectangles, lines and texts, in points from its top left corner."""

from collections.abc import Iterator
from itertools import pairwise
from math import ceil, floor, log10
from typing import Any

from engine.data.numbers import number
from engine.files.pack.document import TONES, Chart
from engine.files.xlsx.draft import GRID

WIDTH = 510  # of the text on a sheet of A4
_LETTER = 4.6  # about, in the charts' font
Shape = dict[str, Any]


def shapes_of(chart: Chart) -> list[Shape]:
    return list({"columns": _columns, "bars": _bars, "curve": _curve}[chart.kind](chart))


def _box(left: float, top: float, right: float, bottom: float, colour: str) -> Shape:
    corner = {"x": min(left, right), "y": min(top, bottom)}
    return {"shape": "box", **corner, "width": abs(right - left), "height": abs(bottom - top), "colour": colour}


def _line(start: tuple[float, float], end: tuple[float, float], colour: str, width: float = 0.5) -> Shape:
    return {"shape": "line", "start": start, "end": end, "colour": colour, "width": width}


def _text(text: str, x: float, y: float, side: str, colour: str = TONES["small"]) -> Shape:
    text = text.replace("-", "−", text.startswith("-"))
    return {"shape": "text", "text": text, "x": x, "y": y, "side": side, "colour": colour}


def _marks(low: float, high: float) -> list[float]:
    """Round values that span these."""
    least = ((high - low) or abs(high) or 1.0) / 5
    step = next(step for multiple in (1, 2, 5, 10) if (step := multiple * 10.0 ** floor(log10(least))) >= least)
    first = floor(low / step + 1e-9)
    return [step * count for count in range(first, max(ceil(high / step - 1e-9), first + 1) + 1)]


class _Axis:
    def __init__(self, values: list[float], start: float, end: float) -> None:
        self.marks, self._start, self._end = _marks(min(values), max(values)), start, end

    def __call__(self, value: float) -> float:
        low, high = self.marks[0], self.marks[-1]
        return self._start + (self._end - self._start) * (value - low) / (high - low)


def _upright(chart: Chart, values: list[float]) -> tuple[_Axis, float, list[Shape]]:
    """The axis of values, where the plot starts to its right, and its lines and labels."""
    y = _Axis(values, chart.height - 16, 5)
    left = 8 + _LETTER * max(len(number(mark)) for mark in y.marks)
    lines = [_line((left, y(mark)), (WIDTH, y(mark)), GRID if mark else TONES["small"]) for mark in y.marks]
    return y, left, lines + [_text(number(mark), left - 4, y(mark), "right") for mark in y.marks]


def _columns(chart: Chart) -> Iterator[Shape]:
    stacks = list(zip(*(series.values for series in chart.series), strict=True))
    ends = [sum(value for value in stack if value * sign > 0) for stack in stacks for sign in (1, -1)]
    y, left, frame = _upright(chart, [0.0, *ends, *(chart.line.values if chart.line else ())])
    yield from frame
    room = (WIDTH - left) / len(stacks)
    half, every = min(room * 0.36, 26), ceil((max(map(len, chart.categories)) + 1) * _LETTER / room)
    middles = [left + room * (place + 0.5) for place in range(len(stacks))]
    for middle, stack in zip(middles, stacks, strict=True):
        reached = {True: 0.0, False: 0.0}
        for series, value in zip(chart.series, stack, strict=True):
            base = reached[value > 0]
            reached[value > 0] += value
            yield _box(middle - half, y(base), middle + half, y(base + value), series.colour)
    for middle, category in list(zip(middles, chart.categories, strict=True))[::every]:
        yield _text(category, middle, chart.height - 7, "center")
    if chart.line:
        yield from _joined(list(zip(middles, map(y, chart.line.values), strict=True)), chart.line.colour)


def _joined(points: list[tuple[float, float]], colour: str) -> Iterator[Shape]:
    yield from (_line(start, end, colour, 1.4) for start, end in pairwise(points))
    yield from (_box(x - 1.8, y - 1.8, x + 1.8, y + 1.8, colour) for x, y in points)


def _bars(chart: Chart) -> Iterator[Shape]:
    names = [name if len(name) <= 40 else f"{name[:39]}…" for name in chart.categories]
    left, bottom = 10 + _LETTER * max(map(len, names)), chart.height - 16
    x = _Axis([0.0, *(value for series in chart.series for value in series.values)], left, WIDTH - 25)
    for mark in x.marks:
        yield _line((x(mark), 4), (x(mark), bottom), GRID if mark else TONES["small"])
        yield _text(number(mark), x(mark), bottom + 9, "center")
    room = (bottom - 6) / len(names)
    for place, name in enumerate(names):
        middle = 5 + room * (place + 0.5)
        yield _text(name, left - 5, middle, "right", TONES["plain"])
        for at, series in enumerate(chart.series):
            top = middle + 9 * (at - len(chart.series) / 2)
            yield _box(x(0), top, x(series.values[place]), top + 9, series.colour)


def _curve(chart: Chart) -> Iterator[Shape]:
    assert chart.x is not None
    y, left, frame = _upright(chart, [value for series in chart.series for value in series.values])
    x = _Axis(chart.x.values, left + 10, WIDTH - 15)
    yield from frame
    yield from (_text(number(mark), x(mark), chart.height - 7, "center") for mark in x.marks)
    for series in chart.series:
        yield from _joined(list(zip(map(x, chart.x.values), map(y, series.values), strict=True)), series.colour)
