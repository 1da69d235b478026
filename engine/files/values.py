"""Cells as they are stored in a file."""

import re
from dataclasses import replace
from datetime import date
from typing import Any

from engine.data.case import Cell, Table, Unreadable
from engine.data.cells import DATED, NUMERIC, Convention, duration_in, format_cell, parse_cell, value_column
from engine.data.columns import Column, Kind
from engine.data.dates import moment_of
from engine.data.names import fold
from engine.data.numbers import currency_in, number_readings
from engine.data.written import figures_of, in_case_units
from engine.files.layout.places import Layout

Value = str | float | date | None
_ISO_DATE = re.compile(r"(?:19(?!00)|2[0-9])[0-9]{2}-[0-9]{2}-[0-9]{2}")


def column_at(table: Table, row: int, name: str) -> Column:
    """What that cell takes. In Settings that depends on the row."""
    column = table.sheet.by_name[name]
    return value_column(table.get(row, "setting")) if column.kind is Kind.SETTING else column


def stored(column: Column, cell: Cell, decimal: str | None) -> Value:
    """`decimal` is the mark that the file will be read with."""
    if isinstance(cell, Unreadable):
        # What was in doubt must not turn into a number just by standing in another file.
        settles = column.kind in NUMERIC and isinstance(parse_cell(column, cell.text, Convention(decimal)), float)
        is_foreign = currency_in(cell.text) and isinstance(parse_cell(column, cell.text), float)  # refused anywhere
        return cell.text + " ?" * (settles and not is_foreign)
    if isinstance(cell, str) and (column.kind in DATED or column.name == "period") and _ISO_DATE.fullmatch(cell):
        try:
            return date.fromisoformat(cell)
        except ValueError:
            return cell
    if column.name == "discount rate" and cell == 1:
        return "100%"  # a bare 1 is refused
    if column.timed and isinstance(cell, str):
        return moment_of(cell) or cell
    return format_cell(cell) if isinstance(cell, bool) else cell


def stored_column(table: Table, name: str, decimal: str | None) -> list[Any]:
    column, cells = table.sheet.by_name[name], table.column(name)
    if column.kind is Kind.SETTING:
        return [stored(column_at(table, row, name), cell, decimal) for row, cell in enumerate(cells)]
    values = {cell: stored(column, cell, decimal) for cell in set(cells) if type(cell) is not float}
    return list(map(values.get, cells, cells))


def as_read(table: Table, row: int, name: str, raw: Any) -> Cell:
    """What the reader would make of that value, if the file had it in this cell."""
    layout = table.origin if isinstance(table.origin, Layout) else Layout()
    column = column_at(table, row, name)
    cell = parse_cell(column, raw, layout.convention)
    if type(cell) is float and fold(format_cell(table.get(row, "quality"))) in layout.percent_qualities:
        return float(f"{cell * 100:.12g}")
    if type(cell) is not float or duration_in(raw) is not None:
        return cell
    if column.name in layout.in_percent and "%" not in str(raw):
        return number_readings(f"{cell:.12f}%")[0]
    return in_case_units(table, row, name, cell)


def as_written(table: Table, old: Table, old_rows: list[int]) -> Table:
    """The table in the units of the file that `old` was read from. `old_rows` has each row's place there."""
    if old.written is None:
        return table
    written = replace(old.written, measures=(table.written or old.written).measures)
    figures = {name: figures_of(table, name, written, old_rows) for name in written.labels if name in table.columns}
    return replace(table, columns=table.columns | figures, written=replace(written, measures=None))
