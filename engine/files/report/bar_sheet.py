"""A schedule as coloured bars of cells."""

from dataclasses import dataclass
from itertools import groupby
from math import ceil
from typing import NamedTuple

import numpy as np

from engine.data.calendar import INSTANT, Calendar
from engine.files.report.looks import text_colour
from engine.files.xlsx.draft import INK, MUTED, RULE, Draft, Worksheet

_MOST_STEPS, _STEPS_A_PAGE = 400, 46
_FIRST_ROW = 4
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
    legend: list[tuple[str, str]]  # each meaning with its colour
    edges: np.ndarray  # of the columns, in days


def column_edges(calendar: Calendar, slices: int) -> np.ndarray:
    """A column is a day; a slice where those are shorter, and a share of the periods where the days are too many."""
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
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, min(max(12, *(len(name) + 2 for name in schedule.lines)), 40))
    width = min(max(3.3, 130 / steps), 16)
    sheet.set_column(1, steps, width)
    draft.text(sheet, 0, 0, schedule.title, bold=True, font_size=14, font_color=INK)
    draft.text(sheet, 1, 1, "Each column shows what fills most of its time.", font_color=MUTED, font_size=9)
    _time_axis(draft, sheet, schedule.edges, calendar, width)
    lines = _prevailing(schedule)
    shown = {colour for cells in lines for _, colour in cells}
    for line, (name, cells) in enumerate(zip(schedule.lines, lines, strict=True)):
        draft.text(sheet, _FIRST_ROW + line, 0, name, bold=True, valign="vcenter", bottom=1, bottom_color=RULE)
        _bars(draft, sheet, _FIRST_ROW + line, cells, width)
    legend = [(meaning, colour) for meaning, colour in schedule.legend if colour in shown]
    for row, (meaning, colour) in enumerate(legend, _FIRST_ROW + len(schedule.lines) + 1):
        draft.text(sheet, row, 0, meaning, bg_color=colour, font_color=text_colour(colour), font_size=9, shrink=True)
    sheet.freeze_panes(_FIRST_ROW, 1)
    sheet.repeat_rows(0, _FIRST_ROW - 1)
    sheet.repeat_columns(0)
    sheet.set_landscape()
    sheet.fit_to_pages(ceil(steps / _STEPS_A_PAGE), 0)


def _prevailing(schedule: Schedule) -> list[list[tuple[str, str]]]:
    """For each line and column, the label and colour that take most of its time. Any work goes before idling."""
    edges = schedule.edges.tolist()
    shares: dict[tuple[int, int], dict[tuple[str, str], float]] = {}
    for bar in schedule.bars:
        first, last = np.searchsorted(schedule.edges, (bar.start + INSTANT, bar.end - INSTANT)).tolist()
        for step in range(max(first - 1, 0), min(last, len(edges) - 1)) if bar.colour else ():
            share = shares.setdefault((bar.line, step), {})
            days = min(bar.end, edges[step + 1]) - max(bar.start, edges[step])
            share[bar.label, bar.colour] = share.get((bar.label, bar.colour), 0.0) + days
    cells = [[("", "")] * (len(edges) - 1) for _ in schedule.lines]
    for (line, step), share in shares.items():
        cells[line][step] = max(share, key=share.__getitem__)
    return cells


def _bars(draft: Draft, sheet: Worksheet, row: int, cells: list[tuple[str, str]], width: float) -> None:
    column, height = 1, 26.0
    for (label, colour), group in groupby(cells):
        count = len(list(group))
        if colour:
            upright = count * width < len(label) * 0.8 and len(label) > 3
            height = max(height, min(len(label) * 5.2 + 6, 90)) if upright else height
            look = {"bg_color": colour, "font_color": text_colour(colour), "border": 1, "border_color": "white"}
            _span(draft, sheet, row, column, count, label, rotation=90 * upright, shrink=True, **look)
        else:
            for index in range(column, column + count):
                sheet.write_blank(row, index, None, draft.format(border=1, border_color="#E9EDF1"))
        column += count
    sheet.set_row(row, height)


def _span(draft: Draft, sheet: Worksheet, row: int, column: int, count: int, text: str, **look: object) -> None:
    look = {"align": "center", "valign": "vcenter", "font_size": 9, **look}
    if count > 1:
        sheet.merge_range(row, column, row, column + count - 1, "", draft.format(**look))
    draft.text(sheet, row, column, text, **look)


def _time_axis(draft: Draft, sheet: Worksheet, edges: np.ndarray, calendar: Calendar, width: float) -> None:
    """Above the days stand their months, or their periods if those are longer or there are no dates."""
    starts, is_daily = edges[:-1].tolist(), bool(np.diff(edges).max() <= 1 + INSTANT)
    periods = [calendar.names[calendar.grid(1).slice_at(start)] for start in starts]
    dates = [calendar.date_of(start) for start in starts]
    by_month = is_daily and calendar.start_date is not None and len(calendar) * 2 > calendar.whole_days
    groups = [f"{day:%B %Y}" for day in dates] if by_month else periods
    look = {"bg_color": INK, "font_color": "white", "border": 1, "border_color": "white", "shrink": True}
    column = 1
    for label, group in groupby(groups):
        _span(draft, sheet, _FIRST_ROW - 2, column, count := len(list(group)), label, bold=True, **look)
        column += count
    below = {"align": "center", "font_size": 9, "font_color": MUTED, "shrink": True}
    shown = "d" if is_daily else "d mmm yy" if width > 8 else "mmm"
    for column, (start, day) in enumerate(zip(starts, dates, strict=True), 1):
        if day:
            shade = "#D9DFE7" if is_daily and day.weekday() > 4 else "#F3F5F8"
            sheet.write_datetime(_FIRST_ROW - 1, column, day, draft.format(num_format=shown, bg_color=shade, **below))
        else:
            sheet.write_number(
                _FIRST_ROW - 1, column, int(start + INSTANT) + 1, draft.format(bg_color="#F3F5F8", **below)
            )
    draft.text(sheet, _FIRST_ROW - 1, 0, "date" if calendar.start_date else "day", font_size=9, font_color=MUTED)
