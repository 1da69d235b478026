"""Edits gathered into new tables, to become one step of undo."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from engine.data.case import Case, Cell, Table
from engine.data.schema import PLAN_SHEETS
from engine.data.written import converted_tables


class RefusedEdit(Exception):
    """An edit that can't be made. Its text tells the planner what to do instead."""


class Draft:
    """Copies a column only when it is first written to, so the case that it starts from stays as it was."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._tables: dict[str, Table] = {}
        self._dropped: dict[str, set[int]] = defaultdict(set)
        self._perhaps_bare: list[tuple[str, int, Collection[str]]] = []

    def __getitem__(self, sheet: str) -> Table:
        return self._tables[sheet] if sheet in self._tables else self.case[sheet]

    def set(self, sheet: str, row: int, column: str, value: Cell) -> None:
        old = self[sheet].get(row, column)
        if old != value or type(old) is not type(value):
            self._own(sheet, [column]).set(row, column, value)

    def insert(self, sheet: str, at: int, rows: Iterable[Mapping[str, Any]]) -> None:
        table = self._own(sheet, self[sheet].columns)
        if table.row_ids is self.case[sheet].row_ids:
            table.row_ids = table.row_ids.copy()
        table.insert(at, rows)

    def append(self, sheet: str, *rows: Mapping[str, Any]) -> int:
        """Returns the first new row."""
        first = len(self[sheet])
        self.insert(sheet, first, rows)
        return first

    def drop(self, sheet: str, rows: Iterable[int]) -> None:
        """The rows go only when the draft is finished, so that row numbers hold until then."""
        self._dropped[sheet].update(rows)

    def drop_if_bare(self, sheet: str, row: int, keys: Collection[str]) -> None:
        """Drop the row if, in the end, it holds nothing but these columns."""
        self._perhaps_bare.append((sheet, row, keys))

    def set_setting(self, name: str, value: Cell) -> None:
        self._tables["Settings"] = self["Settings"].copy()
        Case(self._tables).set_setting(name, value)

    def finish(self) -> dict[str, Table]:
        """The tables that changed."""
        for sheet, row, keys in self._perhaps_bare:
            if all(column in keys for column in self[sheet].row(row)):
                self.drop(sheet, [row])
        kept = {
            sheet: self[sheet].take(row for row in range(len(self[sheet])) if row not in rows)
            for sheet, rows in self._dropped.items()
            if rows
        }
        changed = self._tables | kept
        if changed.keys() & {"Settings", "Periods"}:  # a heading's kt stays kt, whatever the case now counts in
            changed |= converted_tables(Case(self.case.tables | changed))
        return changed

    def _own(self, sheet: str, columns: Iterable[str]) -> Table:
        original = self.case[sheet]
        if sheet not in self._tables:
            self._tables[sheet] = replace(original, columns=original.columns.copy())
        table = self._tables[sheet]
        for name in columns:
            if name in original.columns and table.columns[name] is original.columns[name]:
                table.columns[name] = original.columns[name].copy()
        return table


def plan_part(case: Case) -> dict[str, Table]:
    """The tables that change with the plan: its own, its generated routes and its fingerprint."""
    return {name: case[name] for name in (*PLAN_SHEETS, "Routes", "Settings")}
