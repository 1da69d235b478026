"""Each cell on its own: the right kind of value, within its column's range."""

from collections.abc import Iterable
from datetime import date
from math import inf, isnan
from typing import Any

from engine.data.case import Unreadable
from engine.data.cells import NUMERIC
from engine.data.columns import Column, Kind
from engine.data.limits import MAX_NUMBER
from engine.data.names import fold
from engine.data.schema import FORMAT_VERSION, SETTINGS
from engine.data.validation.review import Review, show

_WORDS = {
    Kind.DATE: "a date, such as 2027-01-31",
    Kind.YES_NO: "yes or no",
    Kind.PORTS: "ports in order, as A > B",
    Kind.NAMES: "names, as A; B",
}


def accepted(column: Column) -> str:
    """What the column takes, in words."""
    if column.kind in NUMERIC:
        low, high = column.low, column.high
        if low is not None and high is not None:
            return f"a {column.kind.value} from {show(low)} to {show(high)}"
        limit = " above 0" if column.positive else "" if low is None else f" of {show(low)} or more"
        return f"a {column.kind.value}{limit}"
    if column.kind is Kind.CHOICE:
        return f"one of: {', '.join(column.choices)}"
    return _WORDS.get(column.kind, f"a {column.kind.value}")


def check_cells(review: Review, sheet: str, columns: Iterable[str]) -> None:
    table = review.case[sheet]
    for name in columns:
        column, cells = table.sheet.by_name[name], table.column(name)
        if column.kind is Kind.SETTING:
            settings = map(SETTINGS.get, table.column("setting"))
            found = [_setting_fault(setting, cell) for setting, cell in zip(settings, cells, strict=True)]
            faults = {row: fault for row, fault in enumerate(found) if fault}
        else:
            faults = _faults(column, cells)
        if faults:
            review.add_each("error", sheet, faults, name, faults.__getitem__)
            review.discard(sheet, faults, name)


def _faults(column: Column, cells: list[Any]) -> dict[int, str]:
    kinds = set(map(type, cells)) - {type(None)}
    if len(kinds) <= 1:  # or a set would take True for 1
        filled = [cell for cell in cells if cell is not None]
        if column.kind is Kind.NUMBER and kinds == {float} and not isnan(sum(filled)):
            filled = [min(filled), max(filled)]
        if not any(_fault(column, cell) for cell in set(filled)):
            return {}
    keys = list(zip(map(type, cells), cells, strict=True))
    known = {key: fault for key in set(keys) if (fault := _fault(column, key[1]))}
    return {row: known[key] for row, key in enumerate(keys) if key in known}


def _setting_fault(setting: Column | None, cell: Any) -> str:
    if setting is None:
        return ""
    fault = _fault(setting, cell)
    if not fault and setting.name == "format version" and isinstance(cell, float) and cell > FORMAT_VERSION:
        return f"This case has format version {show(cell)}. This Tankline reads up to {FORMAT_VERSION}: update it."
    return fault


def _fault(column: Column, cell: Any) -> str:
    if cell is None:
        return ""
    if isinstance(cell, Unreadable):
        return cell.cause and f"{cell.cause} {_takes(column)}"  # no cause: reported already
    if column.kind in NUMERIC and isinstance(cell, float):
        return _number_fault(column, cell)
    return "" if _fits(column, cell) else f'"{cell}" is not valid here. {_takes(column)}'


def _takes(column: Column) -> str:
    return f"{column.name.capitalize()} takes {accepted(column)}."


def _number_fault(column: Column, number: float) -> str:
    if not abs(number) <= MAX_NUMBER:
        advice = " For no limit, leave the cell blank." if column.default in (inf, -inf) else ""
        return f"{show(number)} is out of range. Numbers go up to {MAX_NUMBER:.0e}.{advice}"
    too_low = (column.low is not None and number < column.low) or (column.positive and number <= 0)
    too_high = column.high is not None and number > column.high
    if too_low or too_high or (column.kind is Kind.WHOLE and not number.is_integer()):
        percent = column.high == 1 and 1 < number <= 100
        advice = f" For {show(number)} percent, write {show(number)}% or {show(number / 100)}." if percent else ""
        return f"{show(number)} is not possible. {_takes(column)}{advice}"
    return ""


def _fits(column: Column, cell: Any) -> bool:
    if column.kind is Kind.YES_NO:
        return isinstance(cell, bool)
    if column.kind in NUMERIC or not isinstance(cell, str):
        return False
    if column.kind is Kind.CHOICE:
        return cell in column.choices
    if column.kind is Kind.DATE:
        return is_date(cell)
    return all(map(fold, column.names_in(cell)))


def is_date(cell: str) -> bool:
    try:
        return date.fromisoformat(cell).isoformat() == cell
    except ValueError:
        return False
