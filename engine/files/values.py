"""Cells as they are stored in a file."""

import re
from datetime import date
from typing import Any

from engine.data.case import Cell, Table, Unreadable
from engine.data.cells import DATED, NUMERIC, Convention, format_cell, parse_cell, value_column
from engine.data.columns import Column, Kind

Value = str | float | date | None
_ISO_DATE = re.compile(r"(?:19(?!00)|2[0-9])[0-9]{2}-[0-9]{2}-[0-9]{2}")


def stored(column: Column, cell: Cell, decimal: str | None) -> Value:
    """`decimal` is the mark that the file will be read with."""
    if isinstance(cell, Unreadable):
        # What was in doubt must not turn into a number just by standing in another file.
        settles = column.kind in NUMERIC and isinstance(parse_cell(column, cell.text, Convention(decimal)), float)
        return cell.text + " ?" * settles
    if isinstance(cell, str) and (column.kind in DATED or column.name == "period") and _ISO_DATE.fullmatch(cell):
        try:
            return date.fromisoformat(cell)
        except ValueError:
            return cell
    return format_cell(cell) if isinstance(cell, bool) else cell


def stored_column(table: Table, name: str, decimal: str | None) -> list[Any]:
    column, cells = table.sheet.by_name[name], table.column(name)
    if column.kind is Kind.SETTING:
        pairs = zip(table.column("setting"), cells, strict=True)
        return [stored(value_column(setting), cell, decimal) for setting, cell in pairs]
    values = {cell: stored(column, cell, decimal) for cell in set(cells) if type(cell) is not float}
    return list(map(values.get, cells, cells))
