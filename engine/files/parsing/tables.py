"""Makes a table of the cells that a layout points to, and says what had to be interpreted."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import Any

from engine.data.case import Cell, Table, Unreadable
from engine.data.cells import (
    DATED,
    NUMERIC,
    Convention,
    Evidence,
    format_cell,
    parse_cell,
    parse_distinct,
    takes_percent,
    value_column,
)
from engine.data.columns import Column, Kind
from engine.data.conversion import slots
from engine.data.dates import date_readings
from engine.data.findings import Finding
from engine.data.numbers import number_readings, percent_text
from engine.data.schema import SHARE, SHEETS
from engine.data.units import MONEY, PERCENT, atoms_in
from engine.files.formats.delimited import csv_text
from engine.files.layout.finder import Finder, heading_text
from engine.files.layout.headings import unit_of
from engine.files.number_formats import shown_unit, shows_percent
from engine.files.parsing.quality_units import QUALITIES, settle_quality_units
from engine.files.parsing.shown_units import find_shown_units
from engine.files.parsing.table_units import written_units

_PLAIN = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")


class RawTable:
    """A table's cells as the file has them, waiting for the whole file's evidence on how to read them."""

    def __init__(self, finder: Finder) -> None:
        self.sheet, self.layout, self.units = finder.sheet, finder.layout, finder.units
        self.dialect, self.findings, self.finder = finder.grid.dialect, finder.findings, finder
        layout, cells = finder.layout, finder.grid.columns
        layout.unit_cells = {index: [*_texts(cells[index], layout.rows), ""] for index in layout.unit_columns}
        self.raws = {name: list(map(cells[index].__getitem__, layout.rows)) for name, index in layout.columns.items()}
        if layout.periods:
            self.raws["period"] = [layout.periods[index] for index in layout.period_columns]
            self.raws["quantity"] = [cells[i][row] for row, i in zip(layout.rows, layout.period_columns, strict=True)]
        self._spell_percentages()
        self.distinct = {name: set(raws) for name, raws in self.raws.items()}
        if self.dialect:
            self._unguard()
        find_shown_units(finder, self.raws)
        self.evidence = self._gather_evidence()

    def parse(self, convention: Convention) -> Table:
        layout = self.layout
        table = Table(SHEETS.get(self.sheet.name, self.sheet), row_ids=list(range(len(layout.rows))), origin=layout)
        for name, column in self.sheet.by_name.items():
            if name in self.raws and column.kind is Kind.SETTING:
                table.columns[name] = [None] * len(table)
                self._parse_settings(table, convention)
            elif name in self.raws:
                self._parse_column(table, column, convention)
        period = self.sheet.by_name.get("period")
        layout.periods = {i: parse_cell(period, raw, convention) for i, raw in layout.periods.items() if period}
        layout.convention = convention
        if self.sheet.name == QUALITIES:
            settle_quality_units(table, self.finder, self.raws)
        table.written = written_units(table, self.finder, self.raws)
        return table

    def _spell_percentages(self) -> None:
        """Outside a column of shares, a figure that is shown as 70% is read as if that had been typed."""
        layout = self.layout
        for name, index in layout.columns.items():
            column, raws = self.sheet.by_name[name], self.raws[name]
            if column.kind in NUMERIC and (not takes_percent(column) or self.sheet.name == QUALITIES):
                layout.without_shares.add(name)
                shown = self._shown_as_percent(index)
                for row in (row for row, line in enumerate(layout.rows if shown else ()) if line in shown):
                    if type(raws[row]) is float and raws[row]:
                        raws[row] = percent_text(raws[row] * 100)

    def _shown_as_percent(self, index: int) -> set[int]:
        return {line for line, code in self.finder.grid.formats(index).items() if shows_percent(code)}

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
        if MONEY in slots(column) and (named := self._currencies(column.name)):
            convention = replace(convention, currency=named.pop() if len(named) == 1 else "")
        parsed = parse_distinct(column, self.distinct[column.name], convention)
        table.columns[column.name] = list(map(parsed.get, raws, raws))
        if changed := {raw for raw, value in parsed.items() if self._is_interpreted(column, raw, value)}:
            rows = [row for row, raw in enumerate(raws) if raw in changed]
            self._note(table, rows[0], column.name, len(rows) - 1)
        said = self.units.get(column.name, ""), shown_unit(self.layout.unit_formats.get(column.name, ""))
        if (column.unit == SHARE or column.name == "factor") and _says_percent(*said):
            self._read_as_percent(table, column.name, range(len(table)), column.name)

    def _currencies(self, name: str) -> set[str]:
        """Those that the heading or the unit columns name."""
        texts = {self.units.get(name, "")}.union(*self.layout.unit_cells.values())
        return {atom.spelt for atom in atoms_in(*texts) if atom.kind == MONEY}

    def _parse_settings(self, table: Table, convention: Convention) -> None:
        for row, (setting, raw) in enumerate(zip(table.column("setting"), self.raws["value"], strict=True)):
            column = value_column(setting)
            table.set(row, "value", value := parse_cell(column, raw, convention))
            if self._is_interpreted(column, raw, value):
                self._note(table, row, "value", 0)
            units = [unit_of(heading_text(self.raws["setting"][row]), column.name)] if setting else []
            units.append(self.layout.shown_units.get("value", {}).get(row, ""))
            if column.unit == SHARE and _says_percent(*units, *(c[row] for c in self.layout.unit_cells.values())):
                self._read_as_percent(table, "value", range(row, row + 1), column.name)

    def _is_interpreted(self, column: Column, raw: Any, value: Cell) -> bool:
        if isinstance(value, Unreadable):
            return False
        if type(raw) is not str:
            if isinstance(raw, datetime) and column.kind in DATED:
                return raw.time() != time() and not column.timed
            is_serial = type(raw) is float and column.kind in DATED and value != format_cell(raw)
            return is_serial or (column.kind in NUMERIC and isinstance(raw, time | timedelta))
        if column.kind in NUMERIC and value is not None:
            # In a CSV file every number is text, and only its spelling is worth a word.
            return not (self.dialect and _PLAIN.fullmatch(raw) and float(raw) == value)
        return raw.strip() != format_cell(value)

    def _note(self, table: Table, row: int, name: str, others: int) -> None:
        self.findings.append(reading_note(table, row, name, heading_text(self.raws[name][row]), others))

    def _read_as_percent(self, table: Table, name: str, rows: range, subject: str) -> None:
        """Under a heading with %, 95 is 95%. But Excel stores a cell that shows 95% as 0.95."""
        cells, layout = table.columns[name], self.layout
        shown = self._shown_as_percent(layout.columns[name])
        bare = {
            row: cell
            for row in rows
            if type(cell := cells[row]) is float
            and cell
            and "%" not in str(self.raws[name][row])
            and layout.rows[row] not in shown
        }
        if bare or shown.isdisjoint(layout.rows[row] for row in rows):
            layout.in_percent.add(subject)
        is_clear = max(bare.values(), default=0) > 1
        for row, number in bare.items():
            text = format_cell(number)
            cause = f"The unit is %, so {text} could be {text}% or {number * 100:g}%. Write it with its % sign."
            cells[row] = number_readings(f"{number:.12f}%")[0] if is_clear else Unreadable(f"{text} ?", cause)
        if is_clear:
            self._note(table, next(iter(bare)), name, len(bare) - 1)


def reading_note(table: Table, row: int, name: str, text: str, others: int) -> Finding:
    """How the import report says that a cell was interpreted."""
    value = format_cell(table.get(row, name)) or "a blank"
    more = f", and {others:,} more in the column {name} likewise" if others else ""
    return table.finding("note", row, name, f"'{text}' is read as {value}{more}.")


def _says_percent(*texts: str) -> bool:
    return any(atom.kind == PERCENT for atom in atoms_in(*texts))


def _texts(cells: list[Any], rows: list[int]) -> list[str]:
    texts = {raw: heading_text(raw) for raw in set(cells)}
    return [texts[cells[row]] for row in rows]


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
    by_separator: dict[str, Evidence] = defaultdict(Evidence)
    for table in tables:
        whole |= table.evidence
        if table.dialect:
            by_separator[table.dialect.separator] |= table.evidence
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
