"""Cells that a row must have, rows that share a key, and dated rows without their base row."""

import numpy as np

from engine.data.case import Unreadable
from engine.data.columns import Kind
from engine.data.findings import Finding
from engine.data.validation.cells import accepted
from engine.data.validation.review import BLANK, UNKNOWN, Review

_NEED_BASE_ROW = ("Tanks", "Reactors", "Modes", "Resources")


def check_required(review: Review, sheet: str) -> None:
    table = review.case[sheet]
    for column in table.sheet.columns:
        if not column.required or None not in table.column(column.name):
            continue
        missing = ~review.given(sheet, column.name)
        if table.sheet.dated and not column.key:
            missing &= ~review.given(sheet, "period")
        takes = f"a name from {column.refers}" if column.refers and column.kind is Kind.NAME else accepted(column)
        if column.name not in review.typed[sheet].columns and missing.sum() > 1:
            message = f'The column "{column.name}" is missing or blank. Each row needs {takes} there.'
            review.findings.append(Finding("error", message, sheet, None, column.name))
        else:
            message = f"{column.name.capitalize()} is blank. It needs {takes}."
            review.add_each("error", sheet, np.flatnonzero(missing), column.name, message)


def check_keys(review: Review, sheet: str) -> None:
    table = review.case[sheet]
    for row in review.traces[sheet].unclear:
        message = "This row's key matches several rows, so it is unclear which it replaces. Give each its own key"
        column = table.sheet.keys[0]
        advice = ", such as a category." if sheet == "Demand" else "."
        review.findings.append(review.typed[sheet].finding("error", row, column, message + advice))
    if not table.sheet.unique or not len(table):
        return
    keys = _keys(review, sheet)
    dated = review.given(sheet, "period") if table.sheet.dated else np.zeros(len(table), dtype=bool)
    base: dict[tuple, int] = {}
    repeats = [row for row in np.flatnonzero(~dated).tolist() if base.setdefault(keys[row], row) != row]
    repeats = [row for row in repeats if _is_sound(review, sheet, row)]
    _report_repeats(review, sheet, {row: base[keys[row]] for row in repeats})
    if dated.any():
        _check_dated(review, sheet, np.flatnonzero(dated).tolist(), keys, base)


def _keys(review: Review, sheet: str) -> list[tuple]:
    parts = []
    for column in review.case[sheet].sheet.columns:
        # A budget may have spans that start together, such as a year and its first quarter.
        if not column.key and (sheet, column.name) != ("Budgets", "until"):
            continue
        names = review.names(sheet, column.name)
        if column.kind is Kind.PERIOD:
            periods = review.periods(sheet, column.name).tolist()
            names = [
                name if period in (BLANK, UNKNOWN) else period for name, period in zip(names, periods, strict=True)
            ]
        elif column.default is not None:
            names = [column.default if name is None else name for name in names]
        parts.append(names)
    return list(zip(*parts, strict=True))


def _is_sound(review: Review, sheet: str, row: int) -> bool:
    table = review.case[sheet]
    cells = ((column, table.get(row, column.name)) for column in table.sheet.columns if column.key)
    return not any(isinstance(cell, Unreadable) or (cell is None and column.required) for column, cell in cells)


def _label(review: Review, sheet: str, row: int) -> str:
    cells = (review.case[sheet].get(row, column) for column in review.case[sheet].sheet.keys)
    return ", ".join(f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in cells if cell is not None)


def _report_repeats(review: Review, sheet: str, repeats: dict[int, int]) -> None:
    table = review.case[sheet]
    values = [name for name in table.columns if name not in table.sheet.keys]
    key = next(name for name in table.sheet.keys if table.sheet.by_name[name].required)
    advice = "Keep one row" + (", or give this one a period." if table.sheet.dated else ".")

    def differences(row: int) -> str:
        return ", ".join(name for name in values if table.get(row, name) != table.get(repeats[row], name))

    def message(row: int) -> str:
        other = f", which has another {differences(row)}" if differences(row) else ""
        first = review.address(sheet, repeats[row], key)
        return f'"{_label(review, sheet, row)}" already has a row at {first}{other}. {advice}'

    # A row that merely repeats another is harmless, unless it would make a second name, pipe or pin.
    strict = bool(table.sheet.defines) or sheet in ("Pipes", "Fixed runs", "Fixed voyages", "Fixed tanks", "Aboard")
    conflicts = {row for row in repeats if strict or differences(row)}
    review.add_each("error", sheet, sorted(conflicts), key, message)
    review.add_each("warning", sheet, sorted(repeats.keys() - conflicts), key, message)


def _check_dated(review: Review, sheet: str, rows: list[int], keys: list[tuple], base: dict[tuple, int]) -> None:
    table = review.case[sheet]
    if sheet in _NEED_BASE_ROW:
        orphans = [row for row in rows if keys[row] not in base and _is_sound(review, sheet, row)]
        advice = "has a dated row but no base row. Add a row without a period, for all other periods."
        review.add_each("error", sheet, orphans, "period", lambda row: f'"{_label(review, sheet, row)}" {advice}')
    for column in table.sheet.columns:
        if column.base_only and column.name in table.columns:
            cells = review.names(sheet, column.name)
            given = (row for row in rows if isinstance(cells[row], str | float | bool))
            changed = [
                row
                for row in given
                if (cells[row] != cells[base[keys[row]]] if keys[row] in base else sheet not in _NEED_BASE_ROW)
            ]
            message = f"{column.name.capitalize()} can't change over time. Give it in the base row, without a period."
            review.add_each("error", sheet, changed, column.name, message)
