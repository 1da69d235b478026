"""Demand or Supply as a grid: a line for each location and product, and a column for each period."""

from collections.abc import Sequence
from typing import Any

from engine.front.sheets import SHEETS, Cell, Column, Draft, RefusedEdit, periods_by_cell
from gui.document import Document
from gui.tables.cell_text import unit_text
from gui.tables.grid_model import AMOUNTS, Entry, GridModel

_TERMS = ("price", "shortage cost", "late days", "late cost")  # a new order takes these from its line's last
Key = tuple[Cell, ...]


class PeriodGridModel(GridModel):
    grows = True

    def __init__(self, document: Document, sheet: str) -> None:
        super().__init__(document, sheet)
        self.measure = "quantity"
        self.keys: list[str] = []
        self._periods: list[Cell] = []
        self._order: dict[Key, int] = {}
        self._lines: list[dict[Cell, list[int]]] = []  # by period: the sheet's rows

    def options(self) -> list[str]:
        return [column.name for column in SHEETS[self.sheet].offered.values() if column.unit]

    def lay_out(self) -> tuple[int, list[tuple[str, str]]]:
        table, case = self.rows.table, self.document.case
        rare = [name for name in ("category", "slice") if any(table.columns.get(name, ()))]
        self.keys = ["location", "product", *rare]
        period_of = periods_by_cell(case, set(table.column("period")))
        listed = [name for name in case["Periods"].column("period") if name is not None]
        self._periods = list(dict.fromkeys([*listed, *sorted(period_of.values(), key=str)]))
        keys = list(zip(*map(table.column, self.keys), strict=True))
        periods = table.column("period")
        lines: dict[Key, dict[Cell, list[int]]] = {}
        for row in self.rows_in_force():
            lines.setdefault(keys[row], {}).setdefault(period_of[periods[row]], []).append(row)
        # A line keeps its place when its first order is deleted.
        ranks = {key: self._order.get(key, place) for place, key in enumerate(lines)}
        self._order = {key: place for place, key in enumerate(sorted(lines, key=ranks.__getitem__))}
        self._lines = [lines[key] for key in self._order]
        unit = unit_text(table.sheet.by_name[self.measure], case)
        headings = [(str(period or "no period"), unit) for period in self._periods]
        return len(self._lines), [(key, "") for key in self.keys] + headings

    def spec(self, row: int, column: int) -> Column:
        return SHEETS[self.sheet].by_name[self.keys[column] if column < len(self.keys) else self.measure]

    def places(self, row: int, column: int) -> tuple[Sequence[int], str]:
        line = self._lines[row] if row < len(self._lines) else {}
        if column < len(self.keys):
            return next(iter(line.values()), [])[:1], self.keys[column]
        return line.get(self._periods[column - len(self.keys)], []), self.measure

    def sheet_rows(self, row: int) -> list[int]:
        return [each for rows in self._lines[row].values() for each in rows]

    def write(self, draft: Draft, entries: list[Entry]) -> None:
        by_line: dict[int, dict[int, Cell]] = {}
        for row, column, value in entries:
            by_line.setdefault(row, {})[column] = value
        for row, values in by_line.items():
            keys = {name: values[column] for column, name in enumerate(self.keys) if column in values}
            amounts = {
                self._periods[at - len(self.keys)]: value for at, value in values.items() if at >= len(self.keys)
            }
            if row < len(self._lines):
                self._write_line(draft, row, keys, amounts)
            else:
                self._add_line(draft, keys, amounts)

    def _write_line(self, draft: Draft, line: int, keys: dict[str, Cell], amounts: dict[Cell, Cell]) -> None:
        rows = self.sheet_rows(line)
        for name, value in keys.items():
            for row in rows:
                self.rows.write(draft, row, name, value)
        last = self.rows.cells(max(rows))
        terms = {name: last[name] for name in (*self.keys, *_TERMS) if name in last} | keys
        for period, value in amounts.items():
            there = self._lines[line].get(period, [])
            if not there and value is not None:
                self._add(draft, terms, period, value)
            elif value is None and self.measure == "quantity" and not self.rows.scenario:
                draft.drop(self.sheet, there)
            elif len(there) > 1 and self.measure in AMOUNTS:
                raise RefusedEdit(f"{period} stands for {len(there)} rows of {self.sheet}. Change them in the list.")
            else:
                for row in there:
                    self.rows.write(draft, row, self.measure, value)

    def _add_line(self, draft: Draft, keys: dict[str, Cell], amounts: dict[Cell, Cell]) -> None:
        given = {period: value for period, value in amounts.items() if value is not None}
        if not given and any(keys.values()):
            if not self._periods:
                raise RefusedEdit("The grid needs periods. Add them under Calendar first.")
            # A line exists only through its rows, so it starts with one that asks for nothing.
            draft.append(self.sheet, self.rows.new_row(keys | {"period": self._periods[0], "quantity": 0.0}))
        for period, value in given.items():
            self._add(draft, keys, period, value)

    def _add(self, draft: Draft, terms: dict[str, Any], period: Cell, value: Cell) -> None:
        draft.append(self.sheet, self.rows.new_row({"quantity": 0.0, **terms, "period": period, self.measure: value}))
