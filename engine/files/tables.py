"""Makes a table of the cells that a layout points to, and says what had to be interpreted."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import Any

from engine.data.case import Cell, Table, Unreadable
from engine.data.cells import (
    NUMERIC,
    Convention,
    Evidence,
    format_cell,
    parse_cell,
    parse_distinct,
    value_column,
)  # fmt: skip
from engine.data.clipboard import unguard
from engine.data.columns import Column, Kind
from engine.data.dates import date_readings
from engine.data.findings import Finding
from engine.data.numbers import number_readings
from engine.data.schema import SHARE
from engine.files.layout.finder import Finder, heading_text
from engine.files.layout.headings import unit_conflict, unit_of

_PLAIN = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")
_PERCENT = ("%", "pct", "percent", "in %")


class RawTable:
    """A table's cells as the file has them, waiting for the whole file's evidence on how to read them."""

    def __init__(self, finder: Finder) -> None:
        self.sheet, self.layout, self.units = finder.sheet, finder.layout, finder.units
        self.dialect, self.findings = finder.grid.dialect, finder.findings
        layout, cells = finder.layout, finder.grid.columns
        self.raws = {name: list(map(cells[index].__getitem__, layout.rows)) for name, index in layout.columns.items()}
        if layout.periods:
            self.raws["period"] = [layout.periods[index] for index in layout.period_columns]
            self.raws["quantity"] = [cells[i][row] for row, i in zip(layout.rows, layout.period_columns, strict=True)]
        self.distinct = {name: set(raws) for name, raws in self.raws.items()}
        if self.dialect:
            self._unguard()
        self.evidence = self._gather_evidence()

    def parse(self, convention: Convention) -> Table:
        layout = self.layout
        table = Table(self.sheet, row_ids=list(range(len(layout.rows))), origin=layout)
        for name, column in self.sheet.by_name.items():
            if name in self.raws and column.kind is Kind.SETTING:
                table.columns[name] = [None] * len(table)
                self._parse_settings(table, convention)
            elif name in self.raws:
                self._parse_column(table, column, convention)
        period = self.sheet.by_name.get("period")
        layout.periods = {i: parse_cell(period, raw, convention) for i, raw in layout.periods.items() if period}
        layout.decimal = convention.decimal
        return table

    def check_units(self, unit: str, currency: str) -> None:
        for name, written in self.units.items():
            conflict = written and unit_conflict(self.sheet.by_name[name], written, unit, currency)
            if conflict and self.distinct[name] - {""}:
                certain, wanted = conflict
                message = f"The heading says {written}, but {name} is read in {wanted}. Convert the values if need be"
                cell = replace(self.layout, rows=[self.layout.header]).address(0, name)
                ending = ", and mend the heading." if certain else "."
                self.findings.append(
                    Finding("error" if certain else "warning", message + ending, self.sheet.name, cell=cell)
                )

    def _unguard(self) -> None:
        for name, texts in self.distinct.items():
            if originals := {text: csv_text(text) for text in texts if type(text) is str and text[:1] in ("'", "=")}:
                self.raws[name] = list(map(originals.get, self.raws[name], self.raws[name]))
                self.distinct[name] = set(self.raws[name])

    def _gather_evidence(self) -> Evidence:
        evidence = Evidence()
        for name, raws in self.distinct.items():
            evidence.add(self.sheet.by_name[name], raws)
        if self.sheet.name == "Settings":
            for setting, raw in zip(self.raws.get("setting", ()), self.raws.get("value", ()), strict=False):
                evidence.add(value_column(parse_cell(self.sheet.by_name["setting"], setting)), [raw])
        if self.sheet.name == "Periods" and not evidence.day_orders:
            evidence.day_orders = _order_of_periods(self.raws.get("period", []), self.raws.get("days"))
        return evidence

    def _parse_column(self, table: Table, column: Column, convention: Convention) -> None:
        raws = self.raws[column.name]
        parsed = parse_distinct(column, self.distinct[column.name], convention)
        table.columns[column.name] = list(map(parsed.get, raws, raws))
        if changed := {raw for raw, value in parsed.items() if self._is_interpreted(column, raw, value)}:
            rows = [row for row, raw in enumerate(raws) if raw in changed]
            self._note(table, rows[0], column.name, len(rows) - 1)
        says_percent = column.unit == SHARE and self.units.get(column.name) in _PERCENT
        if says_percent and self._read_as_percent(table, column.name, range(len(table))):
            self.layout.in_percent.add(column.name)

    def _parse_settings(self, table: Table, convention: Convention) -> None:
        for row, (setting, raw) in enumerate(zip(table.column("setting"), self.raws["value"], strict=True)):
            column = value_column(setting)
            table.set(row, "value", value := parse_cell(column, raw, convention))
            if self._is_interpreted(column, raw, value):
                self._note(table, row, "value", 0)
            if column.unit == SHARE and unit_of(heading_text(self.raws["setting"][row]), column.name) in _PERCENT:
                self._read_as_percent(table, "value", range(row, row + 1))

    def _is_interpreted(self, column: Column, raw: Any, value: Cell) -> bool:
        if isinstance(value, Unreadable):
            return False
        if type(raw) is not str:
            return type(raw) is float and column.kind in (Kind.DATE, Kind.PERIOD) and value != format_cell(raw)
        if column.kind in NUMERIC and value is not None:
            # In a CSV file every number is text, and only its spelling is worth a word.
            return not (self.dialect and _PLAIN.fullmatch(raw) and float(raw) == value)
        return raw.strip() != format_cell(value)

    def _note(self, table: Table, row: int, name: str, others: int) -> None:
        raw, value = self.raws[name][row], table.get(row, name)
        message = f"'{heading_text(raw)}' is read as {format_cell(value) or 'a blank'}"
        more = f", and {others:,} more in the column {name} likewise." if others else "."
        self.findings.append(table.finding("note", row, name, message + more))

    def _read_as_percent(self, table: Table, name: str, rows: range) -> bool:
        """Under a heading with %, 95 is 95%. But Excel stores a cell that shows 95% as 0.95."""
        cells = table.columns[name]
        bare = {
            row: cell
            for row in rows
            if type(cell := cells[row]) is float and cell and "%" not in str(self.raws[name][row])
        }
        if not bare:
            return False
        first, scaled = next(iter(bare)), max(bare.values()) > 1
        if scaled:
            for row, number in bare.items():
                cells[row] = number_readings(f"{number:.12f}%")[0]
            self._note(table, first, name, len(bare) - 1)
        else:
            message = f"The heading says %, and {bare[first]:g} is read as {bare[first] * 100:g}%."
            self.findings.append(table.finding("warning", first, name, message))
        return scaled


def csv_text(field: str) -> str:
    """The text that a field stands for. Some systems write ="007" to keep Excel from making it 7."""
    return field[2:-1] if re.fullmatch(r'="[^"]*"', field) else unguard(field)


def _order_of_periods(names: list[Any], lengths: list[Any] | None) -> frozenset[bool]:
    """Periods named 01/02/2027 and 01/03/2027 show their date order by how long they are."""
    if len(names) < 2 or lengths is None or not all(type(name) is str for name in names):
        return frozenset()
    days = [heading_text(length) or "1" for length in lengths[:-1]]
    orders = set()
    for day_first, dates in zip((True, False), zip(*map(date_readings, names), strict=True), strict=True):
        if all(dates) and [str((later - earlier).days) for earlier, later in pairwise(dates)] == days:
            orders.add(day_first)
    return frozenset(orders if len(orders) == 1 else ())


def conventions(tables: list[RawTable], base: Convention) -> list[Convention]:
    """How to read each table. A workbook speaks with one voice; each CSV file speaks first for itself."""
    whole = Evidence()
    by_separator: dict[str, Evidence] = {}
    for table in tables:
        whole |= table.evidence
        if table.dialect:
            by_separator[table.dialect.separator] = (
                by_separator.get(table.dialect.separator, Evidence()) | table.evidence
            )
    settled = []
    for table in tables:
        convention = whole.settle(base)
        if table.dialect:
            separator = table.dialect.separator
            decimal = _csv_decimal(separator, table.evidence, by_separator[separator]) or base.decimal
            convention = table.evidence.settle(replace(convention, decimal=decimal))
        settled.append(convention)
    return settled


def _csv_decimal(separator: str, own: Evidence, alike: Evidence) -> str | None:
    """Commas part the fields where the decimal mark is a point, and semicolons mostly where it is a comma."""
    if separator == "," and "." in own.doubtful_marks and alike.decimals != {","}:
        return "."
    usual = {",": ".", ";": ","}.get(separator)
    return alike.settle(Convention(usual if usual in alike.doubtful_marks else None)).decimal
