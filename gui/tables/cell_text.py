"""How cells and columns read on screen. What is edited or copied keeps its full precision."""

from dataclasses import replace
from functools import cache
from math import isinf

from PySide6.QtCore import QLocale

from engine.api import Case
from engine.front.sheets import Cell, Column, Convention, format_cell, number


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
