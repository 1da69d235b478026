"""The cells that a row of Scenarios multiplies, and by how much in each period."""

from collections.abc import Collection, Hashable, Iterator, Mapping
from itertools import groupby
from typing import Any

import numpy as np

from engine.data.calendar import Calendar
from engine.data.case import Case, Table
from engine.data.cells import NUMERIC
from engine.data.columns import Kind
from engine.data.names import folded
from engine.data.schema import INPUT_SHEETS, SETTINGS

Factor = Mapping[str, Any]  # a row of Scenarios

GROUPS = {"family": "product", "region": "location"}
NARROWERS = ("location", "product", "reactor", *GROUPS, "category", "other name")
TIMING = ("period", "until", "growth")
# In a row that rolling forward wrote, these follow from the past, which is the same in every scenario.
_HAS_HAPPENED = ("quantity", "minimum", "leaves", "resting", "arrives after", "arrives over", "overdue days")
_NAMED_OTHERWISE = ("Products", "Locations", "Reactors")


def is_timed(factor: Factor) -> bool:
    return any(name in factor for name in TIMING)


def scalable_columns(sheet: str) -> list[str]:
    """What a factor can multiply. In Settings, a setting stands for a column."""
    if sheet == "Settings":
        return [name for name, setting in SETTINGS.items() if setting.kind is Kind.NUMBER]
    return [column.name for column in INPUT_SHEETS[sheet].columns if column.kind in NUMERIC]


def changes_over_time(sheet: str, column: str) -> bool:
    columns = INPUT_SHEETS[sheet].by_name
    return "period" in columns and sheet != "Periods" and not (columns[column].base_only or columns[column].key)


def narrowing_columns(sheet: str, narrower: str) -> list[str]:
    """The columns that tell whether a row is about that kind of name. A reactor tells its location."""
    columns, narrower = INPUT_SHEETS[sheet].by_name, GROUPS.get(narrower, narrower)
    names = [name for name, column in columns.items() if column.kind is Kind.NAME]
    if narrower == "other name":
        others = (name for name in names if columns[name].refers not in _NAMED_OTHERWISE)
        return [name for name in others if columns[name].key and name not in (*NARROWERS, "period", "rolled from")]
    if narrower in columns:
        return [narrower]
    own = [name for name in names if columns[name].refers == f"{narrower.capitalize()}s"]
    return own + (["reactor"] if narrower == "location" and "reactor" in columns else [])


def members(case: Case, group: str, name: Hashable) -> set[Hashable]:
    """The folded names of a family's products or a region's locations."""
    table = case[f"{GROUPS[group].capitalize()}s"]
    pairs = zip(table.column(GROUPS[group]), table.column(group), strict=True)
    return {folded(member) for member, own in pairs if folded(own) == folded(name)}


def scaled_cells(case: Case, factor: Factor) -> tuple[list[int], str]:
    """The filled rows and the column that a factor is narrowed to, whatever their periods."""
    sheet, column = factor.get("sheet"), str(folded(factor.get("column")))
    if sheet not in INPUT_SHEETS or column not in scalable_columns(sheet):
        return [], column
    table = case[sheet]
    rows = list(range(len(table)))
    if sheet == "Settings":
        rows, column = [row for row in rows if table.get(row, "setting") == column], "value"
    for narrower in NARROWERS:
        if narrower in factor:
            names = members(case, narrower, factor[narrower]) if narrower in GROUPS else {folded(factor[narrower])}
            about = _rows_about(case, table, GROUPS.get(narrower, narrower), names)
            rows = [row for row in rows if row in about]
    # An overdue order no longer stands in its own period, so rolling forward writes out its terms.
    if column in _HAS_HAPPENED or is_timed(factor):
        rows = [row for row in rows if table.get(row, "rolled from") is None]
    cells = table.column(column)
    return [row for row in rows if isinstance(cells[row], float)], column


def _rows_about(case: Case, table: Table, narrower: str, names: set[Hashable]) -> set[int]:
    rows: set[int] = set()
    for column in narrowing_columns(table.sheet.name, narrower):
        wanted = names
        if narrower == "location" and column == "reactor":
            reactors = case["Reactors"]
            wanted = {folded(reactors.get(row, "reactor")) for row in _rows_about(case, reactors, narrower, names)}
        rows.update(row for row, cell in enumerate(table.column(column)) if folded(cell) in wanted)
    if table.sheet.dated:  # a dated row needn't repeat where its reactor or resource stands
        keys = _keys(table)
        meant = {keys[row] for row in rows}
        return {row for row, key in enumerate(keys) if key in meant}
    return rows


def _keys(table: Table) -> list[Hashable]:
    return list(zip(*(map(folded, table.column(name)) for name in table.sheet.keys), strict=True))


def periods_of(factor: Factor, calendar: Calendar) -> range:
    first, last = factor.get("period", calendar.names[0]), factor.get("until")
    if last is None and ("growth" in factor or "period" not in factor):
        last = calendar.names[-1]
    return calendar.covered(first, last)


def days_grown(factor: Factor, calendar: Calendar) -> np.ndarray:
    """For each period, from the start of the growth to its own. Growth may begin on a date before the horizon."""
    span = calendar.span(factor.get("period"))
    begins = span[0] if span and span[0] < 0 else calendar.start[periods_of(factor, calendar).start]
    return np.asarray(calendar.start - begins + _number(factor, "days grown", 0.0))


def multipliers(factor: Factor, calendar: Calendar) -> np.ndarray:
    """For each period; NaN outside the factor's span. A period belongs to the year that its middle lies in."""
    by, span = np.full(len(calendar), np.nan), periods_of(factor, calendar)
    if span:
        years = (days_grown(factor, calendar) + calendar.days / 2)[span] // 365
        by[span] = steady_multiplier(factor) * (1 + _number(factor, "growth", 0.0)) ** years
    return by


def steady_multiplier(factor: Factor) -> float:
    return _number(factor, "factor", 1.0)


def _number(factor: Factor, column: str, blank: float) -> float:
    return cell if isinstance(cell := factor.get(column), float) else blank


def row_periods(table: Table, rows: Collection[int], calendar: Calendar) -> dict[int, range]:
    """The periods that each of these rows covers."""
    periods, untils = table.column("period"), table.column("until")
    spans = {pair: calendar.covered(*pair) for pair in {(periods[row], untils[row]) for row in rows}}
    return {row: spans[periods[row], untils[row]] for row in rows}


def rows_in_force(table: Table, rows: list[int], calendar: Calendar) -> Iterator[tuple[int, list[int]]]:
    """Of these rows of a dated sheet: each with a run of periods in which its cell is the one that holds."""
    periods, spans, keys = table.column("period"), row_periods(table, rows, calendar), _keys(table)
    in_force: dict[Hashable, list[int | None]] = {}
    for row in sorted(rows, key=lambda row: periods[row] is not None):
        span = spans[row]
        in_force.setdefault(keys[row], [None] * len(calendar))[span.start : span.stop] = [row] * len(span)
    for sources in in_force.values():
        for source, run in groupby(range(len(calendar)), sources.__getitem__):
            if source is not None:
                yield source, list(run)
