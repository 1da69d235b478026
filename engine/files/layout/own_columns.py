"""The columns that a table doesn't use: the planner's own, or a slip that would drop a limit if it were ignored."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from engine.data.case import Unreadable
from engine.data.cells import ERROR_VALUES
from engine.data.columns import Sheet
from engine.data.findings import Finding, Severity
from engine.files.formats.grid import Grid, cell_name, is_blank
from engine.files.layout.headings import mentioned, near_miss, shortened
from engine.files.layout.places import SPREAD, Layout
from engine.files.layout.remarks import is_total_label

RENAME = "Rename it to {}, or to something unlike it if it is your own."


def own_columns(grid: Grid, sheet: Sheet, layout: Layout, headings: list[str]) -> Iterator[Finding]:
    """Lists them in the layout, and gives a finding for each."""
    header, used = layout.header, {*layout.columns.values(), *layout.periods}
    missing = [name for name in sheet.by_name if name not in layout.columns and not (layout.periods and name in SPREAD)]
    last = max(index for index, heading in enumerate(headings) if heading)
    for index, (heading, cells) in enumerate(zip(headings, grid.columns, strict=True)):
        if index in used or not (heading or holds_data(cells, header)):
            continue
        layout.own_columns[index] = heading
        if heading:
            row, (severity, message) = header, _judge(heading, cells, layout, missing)
        else:
            row = next(row for row in range(header + 1, len(cells)) if not is_blank(cells[row]))
            spills = index == last + 1 and grid.dialect is not None and grid.dialect.separator == ","
            severity, message = _judge_headless(holds_numbers(cells, header) and index > min(used, default=0), spills)
        yield Finding(severity, message, sheet.name, cell=cell_name(row, index))


def _judge(heading: str, cells: list[Any], layout: Layout, missing: list[str]) -> tuple[Severity, str]:
    unused = f"The column '{heading}' is kept but not used"
    has_numbers = holds_numbers(cells, layout.header)
    if holds_data(cells, layout.header):
        if heading in ERROR_VALUES or isinstance(cells[layout.header], Unreadable):
            return "error", f"The heading is {heading}, so what its column holds is unknown. Type its name."
        if name := near_miss(heading, missing) or (has_numbers and shortened(heading, missing)):
            return "error", f"The column '{heading}' looks like {name}, which the sheet lacks. {RENAME.format(name)}"
    if has_numbers:
        if name := mentioned(heading, missing):
            return "warning", f"{unused}. Rename it if it means {name}."
        if layout.periods and not is_total_label(heading):
            return "warning", f"{unused}, as it names no period."
    return "note", f"{unused}."


def _judge_headless(has_numbers: bool, spills: bool) -> tuple[Severity, str]:
    if has_numbers and spills:  # 1,5 without quotation marks has become two fields
        return (
            "error",
            "The row has more fields than the header. Put quotation marks around a value with a comma in it.",
        )
    return "warning" if has_numbers else "note", "This column has no heading. It is kept but not used."


def holds_data(cells: list[Any], header: int) -> bool:
    return not all(map(is_blank, islice(cells, header + 1, None)))


def holds_numbers(cells: list[Any], header: int) -> bool:
    below = set(islice(cells, header + 1, None))
    return any(type(raw) is float or (type(raw) is str and re.fullmatch(r"[-\d.,' ]*\d", raw)) for raw in below)
