"""The columns that a table doesn't use: the planner's own, or a slip that would drop a limit if it were ignored."""

import re
from collections.abc import Iterator
from datetime import time, timedelta
from itertools import islice
from math import isclose
from typing import Any

from engine.data.case import Unreadable
from engine.data.cells import ERROR_VALUES, NUMERIC
from engine.data.columns import Sheet
from engine.data.findings import Finding, Severity
from engine.data.names import fold, likely_name
from engine.data.versions import later_columns, later_name_note
from engine.files.grid import Grid, cell_name, is_blank
from engine.files.layout.headings import any_unit, ends_in, is_aside, match_name, near_miss, shortened
from engine.files.layout.other_words import other_word_for
from engine.files.layout.places import SPREAD, Layout
from engine.files.layout.remarks import is_total_label

RENAME = "Rename it to {}, or to something unlike it if it is your own."
_FIGURE = re.compile(r"[$€£]? ?-?\d[\d.,' \xa0]*(?::\d\d)?(?: ?[$€£%])?")
_SUMMARY = re.compile(r"totals?|sum|summe|gesamt|average|avg|mean|max|min|fy\d*|[qh]\d|year|no|nr|number|id|code")


def own_columns(
    grid: Grid, sheet: Sheet, layout: Layout, headings: list[str], periods: frozenset[str]
) -> Iterator[Finding]:
    """Lists them in the layout, and gives a finding for each."""
    header, used = layout.header, set(layout.used)
    missing = [name for name in sheet.offered if name not in layout.columns and not (layout.periods and name in SPREAD)]
    last = max(index for index, heading in enumerate(headings) if heading)
    strays = stray_periods(grid, layout, headings, periods)
    for index, (heading, cells) in enumerate(zip(headings, grid.columns, strict=True)):
        if index in used or not (heading or holds_data(cells, header)):
            continue
        layout.own_columns[index] = heading
        row = header if heading else next(row for row in range(header + 1, len(cells)) if not is_blank(cells[row]))
        severity: Severity = "note"
        if name := match_name(heading, later_columns(sheet)):
            yield later_name_note("column", heading, sheet.name, name, cell_name(row, index))
            continue
        if index in layout.unit_columns:
            message = f"The column '{heading}' gives each row's unit."
        elif not heading:
            severity, message = _judge_headless(grid, sheet, layout, index, last)
        elif message := _fault(sheet, heading, cells, header, missing) or strays.get(index, ""):
            severity = "error"
        else:
            message = f"The column '{heading}' is kept but not used."
        yield Finding(severity, message, sheet.name, cell=cell_name(row, index))


def _judge_headless(grid: Grid, sheet: Sheet, layout: Layout, index: int, last: int) -> tuple[Severity, str]:
    """Figures within the table have lost their heading. Those beside it are mostly the planner's own sums."""
    used, unused = layout.used, "This column has no heading. It is kept but not used."
    is_total = _adds_up(grid, layout, index)
    if is_total or index < min(used, default=0) or not holds_numbers(grid.columns[index], layout.header):
        return "note", unused
    if index == last + 1 and grid.dialect and grid.dialect.separator == ",":  # 1,5 has become two fields
        return (
            "error",
            "The row has more fields than the header. Put quotation marks around a value with a comma in it.",
        )
    lacks_figures = not sheet.defines and not any(sheet.by_name[name].kind in NUMERIC for name in layout.columns)
    if index < max(used, default=0) or (index - 1 in used and (lacks_figures or grid.dialect)):
        return "error", "This column has figures but no heading. Give it one, even if it is your own."
    return "warning", unused


def stray_periods(grid: Grid, layout: Layout, headings: list[str], periods: frozenset[str]) -> dict[int, str]:
    """In a sheet with one column a period, the columns of figures that seem meant for a period but name none."""
    lacking = sorted(periods - {fold(headings[index]) for index in layout.periods})
    used, strays = set(layout.used), dict[int, str]()
    for index, heading in enumerate(headings) if layout.periods else ():
        words = re.findall(r"[^\W_]+", fold(heading))
        if index in used or not words or is_total_label(heading) or any(map(_SUMMARY.fullmatch, words)):
            continue
        is_beside = index - 1 in {*layout.periods, *strays} or index + 1 in layout.periods
        is_numbered = any(map(str.isdigit, heading)) and not is_aside(heading) and not any_unit(heading)
        is_like = likely_name(heading, lacking[:500]) or match_name(heading, tuple(lacking[:500]))
        if (is_like or (is_beside and is_numbered)) and holds_numbers(grid.columns[index], layout.header):
            strays[index] = (
                f"The column '{heading}' names no period, so its quantities would be lost. Give it a name from Periods "
                "or a date. If it is your own, give it a heading unlike theirs."
            )
    return strays


def _fault(sheet: Sheet, heading: str, cells: list[Any], header: int, missing: list[str]) -> str:
    if not holds_data(cells, header):
        return ""
    if heading in ERROR_VALUES or isinstance(cells[header], Unreadable):
        return f"The heading is {heading}, so what its column holds is unknown. Type its name."
    has_numbers = holds_numbers(cells, header)
    fitting = [name for name in missing if (sheet.by_name[name].kind in NUMERIC) == has_numbers]
    name = near_miss(heading, missing) or (has_numbers and shortened(heading, missing))
    if not name and not is_aside(heading):
        name = other_word_for(heading, sheet.name, fitting) or (has_numbers and ends_in(heading, fitting))
    if not name:
        return ""
    spelling = f"{name} ({unit})" if (unit := any_unit(heading)) and has_numbers and unit != name else name
    return f"The column '{heading}' looks like {name}, which the sheet lacks. {RENAME.format(spelling)}"


def _adds_up(grid: Grid, layout: Layout, index: int) -> bool:
    """Whether the column holds each row's total over the periods."""
    row = next((row for row in range(layout.header + 1, grid.height) if type(grid.columns[index][row]) is float), None)
    parts = [cell for i in layout.periods if row and type(cell := grid.columns[i][row]) is float]
    return len(parts) > 1 and row is not None and isclose(sum(parts), grid.columns[index][row])


def holds_data(cells: list[Any], header: int) -> bool:
    return not all(map(is_blank, islice(cells, header + 1, None)))


def holds_numbers(cells: list[Any], header: int) -> bool:
    below = set(islice(cells, header + 1, None))
    return any(type(raw) in (float, timedelta, time) or (type(raw) is str and _FIGURE.fullmatch(raw)) for raw in below)
