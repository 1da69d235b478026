"""How cells and columns read on screen. What is edited or copied keeps its full precision."""

from dataclasses import replace
from functools import cache
from math import isinf

from PySide6.QtCore import QLocale

from engine.api import Case
from engine.front.sheets import (
    SHEETS,
    Cell,
    Column,
    Convention,
    Label,
    UnitError,
    factor,
    format_cell,
    match_name,
    measures_of,
    number,
    slots,
    unit_of,
)


@cache
def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def typing_convention(case: Case) -> Convention:
    """The planner's own system settles numbers. Dates that read both ways are refused: a guess could go unseen."""
    return replace(Convention().with_case(case), decimal=decimal_mark())


def number_text(value: float) -> str:
    text = number(value, 4)
    return text if decimal_mark() == "." else text.replace(",", "\u202f").replace(".", ",")


def shown_text(value: Cell) -> str:
    return number_text(value) if type(value) is float else format_cell(value)


def unit_text(column: Column, case: Case) -> str:
    if "{" not in column.unit:
        return "" if column.name.endswith(column.unit) else column.unit
    return column.unit.format(unit=case.setting("unit") or "unit", currency=case.setting("currency") or "money")


def in_another_unit(headings: list[str], sheet: str, case: Case) -> str | None:
    """The first of these that names a column of the sheet with a unit that would have to be converted."""
    columns = SHEETS[sheet].by_name
    for heading in headings:
        name = match_name(heading, tuple(columns))
        if name and slots(columns[name]) and (unit := unit_of(heading, name)):
            try:
                if factor(columns[name], Label(unit), "", measures_of(case)) != 1:
                    return heading
            except UnitError:
                return heading
    return None


def column_help(column: Column) -> list[str]:
    lines = [column.help]
    if column.choices and len(column.choices) < 10:
        lines.append(f"One of: {', '.join(column.choices)}.")
    if column.required:
        lines.append("Must be filled in.")
    elif column.default is not None:
        is_open = isinstance(column.default, float) and isinf(column.default)
        lines.append(f"Blank: {'no limit' if is_open else shown_text(column.default)}.")
    return lines
