"""A schedule as coloured bars of cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from engine.data.calendar import INSTANT, Calendar
from engine.data.numbers import number
from engine.files.report.looks import text_colour
from engine.files.xlsx.draft import HEADER, INK, MUTED, RULE, Draft, Worksheet

_MOST_STEPS, _STEPS_A_PAGE = 400, 46
_FIRST_ROW = 4
_PARTS = (1, 2, 3, 4, 6, 8, 12, 24)  # of a step, each a narrow column
_LEAST_PIXELS, _LETTER_PIXELS, _MOST_CELLS = 3, 6, 100_000
STATES = {"changeover": "#3A4350", "outage": "#F3C1B4", "closed": "#C9CED6"}


class Bar(NamedTuple):
    line: int
    start: float
    end: float
    label: str
    colour: str


@dataclass
class Schedule:
    title: str
    lines: list[str]
    bars: list[Bar]
    legend: Sequence[tuple[str, str]]  # each meaning with its colour
    edges: np.ndarray  # of the steps of the time axis, in days
    figures: tuple[str, list[np.ndarray]] | None = None  # a name, and for each line a number under each step


def column_edges(calendar: Calendar, slices: int) -> np.ndarray:
    """A step is a day; a slice where those are shorter, and a share of the periods where the days are too many."""
    if calendar.whole_days < len(calendar) * slices <= _MOST_STEPS:
        starts = calendar.grid(slices).start
    elif calendar.whole_days <= _MOST_STEPS:
        starts = np.arange(calendar.whole_days, dtype=float)
    else:
        parts = [count for count in (12, 4, 2) if len(calendar) * count <= _STEPS_A_PAGE]
        grid = calendar.grid(max([1, *parts]) if slices < 2 or len(calendar) * slices > _MOST_STEPS else slices)
        starts = grid.start[:: ceil(len(grid) / _MOST_STEPS)]
    return np.append(starts, calendar.horizon_days)


def write_schedule(draft: Draft, sheet: Worksheet, schedule: Schedule, calendar: Calendar) -> None:
    steps = len(schedule.edges) - 1
    step_pixels = min(max(32, 950 // steps), 120)
    parts = _parts(schedule, step_pixels)
    pixels, rows_a_line = step_pixels // parts, 2 if schedule.figures else 1
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, min(max(12, *(len(name) + 2 for name in schedule.lines)), 40))
    sheet.set_column_pixels(1, steps * parts, pixels)
    draft.put(sheet, 0, 0, schedule.title, bold=True, font_size=14, font_color=INK)
    hours = 24 * float(np.diff(schedule.edges).max()) / parts
    finest = f"{number(hours, 1)} h" if hours < 48 else f"{number(hours / 24, 0)} days"
    draft.put(sheet, 1, 0, f"Bars start and end to the nearest {finest}.", font_color=MUTED, font_size=9)
    _time_axis(draft, sheet, schedule.edges, calendar, parts, step_pixels)
    lines = _cells(schedule, parts)
    for line, (name, cells) in enumerate(zip(schedule.lines, lines, strict=True)):
        row = _FIRST_ROW + line * rows_a_line
        draft.put(sheet, row, 0, name, bold=True, valign="vcenter", top=1, top_color=RULE)
        _bars(draft, sheet, row, cells, parts, pixels)
        if schedule.figures:
            draft.put(sheet, row + 1, 0, schedule.figures[0], font_size=8, font_color=MUTED, indent=1)
            for step, value in enumerate(schedule.figures[1][line].tolist()):
                _span(draft, sheet, row + 1, 1 + step * parts, parts, value, num_format="0", font_size=8)
    shown = {colour for cells in lines for _, colour in cells}
    legend = [(meaning, colour) for meaning, colour in schedule.legend if colour in shown]
    for row, (meaning, colour) in enumerate(legend, _FIRST_ROW + len(schedule.lines) * rows_a_line + 1):
        draft.put(sheet, row, 0, meaning, bg_color=colour, font_color=text_colour(colour), font_size=9, shrink=True)
    sheet.freeze_panes(_FIRST_ROW, 1)
    sheet.repeat_rows(0, _FIRST_ROW - 1)
    sheet.repeat_columns(0)
    sheet.set_landscape()
    sheet.fit_to_pages(ceil(steps / _STEPS_A_PAGE), 0)


def _in_steps(schedule: Schedule) -> np.ndarray:
    """[bar, start and end]"""
    days = np.array([(bar.start, bar.end) for bar in schedule.bars]).reshape(-1, 2)
    return np.interp(days, schedule.edges, np.arange(len(schedule.edges)))


def _parts(schedule: Schedule, step_pixels: int) -> int:
    """The fewest columns to a step in which every bar fits exactly, or else as many as there is room for."""
    most = min(step_pixels // _LEAST_PIXELS, _MOST_CELLS // (len(schedule.lines) * len(schedule.edges)))
    offered, ends = [parts for parts in _PARTS if parts <= most] or [1], _in_steps(schedule)
    return next((parts for parts in offered if np.allclose(ends * parts, np.rint(ends * parts), 0, 0.01)), offered[-1])


def _cells(schedule: Schedule, parts: int) -> list[list[tuple[str, str]]]:
    """For each line and column, a label and a colour. A bar that rounds to nothing takes a column that is free."""
    width, free = (len(schedule.edges) - 1) * parts, ("", "")
    cells, short = [[free] * width for _ in schedule.lines], []
    for bar, (start, end) in zip(schedule.bars, (_in_steps(schedule) * parts).tolist(), strict=True):
        first, last = int(start + 0.5), int(end + 0.5)
        cells[bar.line][first:last] = [(bar.label, bar.colour)] * (last - first)
        if first == last and bar.end > bar.start + INSTANT:
            short.append((bar, min(int(start), width - 1)))
    for bar, column in short:
        if cells[bar.line][column] == free:
            cells[bar.line][column] = (bar.label, bar.colour)
    return cells


def _bars(draft: Draft, sheet: Worksheet, row: int, cells: list[tuple[str, str]], parts: int, pixels: int) -> None:
    """A name that doesn't fit its bar stands after it if there is room, or else upright."""
    spans = [(*look, len(list(group))) for look, group in groupby(cells)]
    column, height, unnamed = 1, 26.0, ""
    for (label, colour, count), after in zip(spans, [*spans[1:], ("", "", 0)], strict=True):
        needed, taken = len(label) * _LETTER_PIXELS, 0
        if colour:
            is_short = count * pixels < needed * 0.9
            unnamed = label if is_short and not after[1] and after[2] * pixels > needed else ""
            upright = is_short and not unnamed and count * pixels >= 12
            height = max(height, min(len(label) * 5.2 + 6, 90)) if upright else height
            look = {"bg_color": colour, "font_color": text_colour(colour), "top": 2, "top_color": "white"}
            text = label if upright or not is_short else ""
            _span(draft, sheet, row, column, count, text, rotation=90 * upright, shrink=True, **look)
        else:
            if unnamed:
                taken = min(ceil(len(unnamed) * _LETTER_PIXELS / pixels) + 1, count)
                _span(draft, sheet, row, column, taken, unnamed, align="left", shrink=True)
            for index in range(column + taken, column + count):
                if (index - 1) % parts == 0:
                    draft.put(sheet, row, index, None, left=1, left_color="#E9EDF1")
        column += count
    sheet.set_row(row, height)


def _span(draft: Draft, sheet: Worksheet, row: int, column: int, count: int, value: object, **look: Any) -> None:
    draft.put(sheet, row, column, value, count, **{"align": "center", "valign": "vcenter", "font_size": 9, **look})


def _time_axis(draft: Draft, sheet: Worksheet, edges: np.ndarray, calendar: Calendar, parts: int, pixels: int) -> None:
    """Above the days stand their months, or their periods if those are longer or there are no dates."""
    starts, is_daily = edges[:-1].tolist(), bool(np.diff(edges).max() <= 1 + INSTANT)
    periods = [calendar.names[calendar.grid(1).slice_at(start)] for start in starts]
    dates = [calendar.date_of(start) for start in starts]
    by_month = is_daily and calendar.start_date is not None and len(calendar) * 2 > calendar.whole_days
    groups = [f"{day:%B %Y}" for day in dates] if by_month else periods
    look = HEADER | {"border": 1, "border_color": "white", "shrink": True}
    column = 1
    for label, group in groupby(groups):
        _span(draft, sheet, _FIRST_ROW - 2, column, count := parts * len(list(group)), label, **look)
        column += count
    shown = "ddd d" if is_daily else "d mmm yy" if pixels > 60 else "mmm"
    for step, (start, day) in enumerate(zip(starts, dates, strict=True)):
        shade = "#D9DFE7" if day and is_daily and day.weekday() > 4 else "#F3F5F8"
        below = {"num_format": shown if day else "0", "bg_color": shade, "font_color": MUTED, "shrink": True}
        _span(draft, sheet, _FIRST_ROW - 1, 1 + step * parts, parts, day or int(start + INSTANT) + 1, **below)
    draft.put(sheet, _FIRST_ROW - 1, 0, "date" if calendar.start_date else "day", font_size=9, font_color=MUTED)
