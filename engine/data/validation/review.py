"""One pass over a case: its cells in the forms that checks need, and the findings so far."""

from collections.abc import Callable, Iterable
from functools import cached_property
from math import nan
from typing import Any

import numpy as np

from engine.data.calendar import Calendar
from engine.data.case import Case, Cell, Unreadable
from engine.data.findings import Finding, Severity
from engine.data.names import folded
from engine.data.scenarios import Trace
from engine.data.schema import INPUT_SHEETS

BLANK, UNKNOWN = -1, -2  # in place of a period
ROUNDING = 1 + 1e-9  # a limit that was summed or scaled may be this much short
MAX_ALIKE = 500  # findings of one kind; a column that is wrong throughout would bury the rest

Message = str | Callable[[int], str]  # the same for all, or worded for each


def show(number: float) -> str:
    return f"{number:.10g}"


class Review:
    """`case` is judged; findings name the cells of `typed`, which `traces` lead back to."""

    def __init__(self, case: Case, typed: Case | None = None, traces: dict[str, Trace] | None = None) -> None:
        self.case = Case(dict(case.tables))
        self.typed = typed or case
        self.traces = traces or {}
        self.findings: list[Finding] = []
        self.calendar: Calendar | None = None  # None while Periods has faults
        self._names: dict[tuple[str, str], list[Any]] = {}

    def add(self, severity: Severity, sheet: str, row: int, column: str, message: str) -> None:
        self.findings.append(self.typed[sheet].finding(severity, self._source(sheet, row, column), column, message))

    def error(self, sheet: str, row: int, column: str, message: str) -> None:
        self.add("error", sheet, row, column, message)

    def warn(self, sheet: str, row: int, column: str, message: str) -> None:
        self.add("warning", sheet, row, column, message)

    def add_each(self, severity: Severity, sheet: str, rows: Iterable[int], column: str, message: Message) -> None:
        rows = list(rows)
        for row in rows[:MAX_ALIKE]:
            self.add(severity, sheet, int(row), column, message if isinstance(message, str) else message(row))
        if len(rows) > MAX_ALIKE:
            rest = f"{len(rows) - MAX_ALIKE:,} more rows, from here down, have a fault of the same kind in {column}."
            self.add(severity, sheet, int(rows[MAX_ALIKE]), column, rest)

    def address(self, sheet: str, row: int, column: str) -> str:
        return self.typed[sheet].address(self._source(sheet, row, column), column)

    def _source(self, sheet: str, row: int, column: str) -> int:
        return self.traces[sheet].source(row, column) if sheet in self.traces else row

    def discard(self, sheet: str, rows: Iterable[int], column: str) -> None:
        """Marks cells as faulty for the checks that follow. The planner's table isn't touched."""
        table = self.case.tables[sheet] = self.case[sheet].copy()
        for row in rows:
            table.set(row, column, Unreadable("", ""))
        self._names.pop((sheet, column), None)

    def cell(self, sheet: str, row: int, column: str) -> Any:
        """The value, its default if blank, or None if faulty."""
        cell = self.case[sheet].get(row, column)
        if cell is None:
            return INPUT_SHEETS[sheet].by_name[column].default
        return None if isinstance(cell, Unreadable) else cell

    def number(self, sheet: str, row: int, column: str) -> float:
        """NaN if it is faulty or not given, so that no comparison with it holds."""
        value = self.cell(sheet, row, column)
        return nan if value is None else value

    def numbers(self, sheet: str, column: str) -> np.ndarray:
        """`number` for every row."""
        default = INPUT_SHEETS[sheet].by_name[column].default
        blank, table = nan if default is None else default, self.case[sheet]
        if column not in table.columns:
            return np.full(len(table), blank, dtype=float)
        cells = table.column(column)
        return np.array([blank if c is None else nan if type(c) is Unreadable else c for c in cells], dtype=float)

    def given(self, sheet: str, column: str) -> np.ndarray:
        table = self.case[sheet]
        if column not in table.columns:
            return np.zeros(len(table), dtype=bool)
        return np.array([cell is not None for cell in table.column(column)], dtype=bool)

    def names(self, sheet: str, column: str) -> list[Any]:
        """The column with its names folded. Other cells stay as they are."""
        if (sheet, column) not in self._names:
            cells = self.case[sheet].column(column)
            names = {cell: folded(cell) for cell in set(cells)}
            self._names[sheet, column] = list(map(names.__getitem__, cells))
        return self._names[sheet, column]

    def keys(self, sheet: str, *columns: str) -> list[tuple]:
        return list(zip(*(self.names(sheet, column) for column in columns or INPUT_SHEETS[sheet].keys), strict=True))

    def periods(self, sheet: str, column: str) -> np.ndarray:
        """Each cell's period, BLANK or UNKNOWN."""
        cells = self.case[sheet].column(column)
        found = {cell: self._period(cell) for cell in set(cells)}
        return np.fromiter(map(found.__getitem__, cells), dtype=int, count=len(cells))

    def _period(self, cell: Cell) -> int:
        period = self.calendar.period(cell) if self.calendar else None
        return BLANK if cell is None else UNKNOWN if period is None else period

    def between(self, first: Cell, last: Cell) -> tuple[float, float] | None:
        return self.calendar.between(first, last) if self.calendar else None

    @cached_property
    def rows(self) -> dict[str, dict[Any, int]]:
        """For each sheet that defines names, each folded name's row, or base row. A mode's has its reactor's too."""
        found: dict[str, dict[Any, int]] = {}
        for name, sheet in INPUT_SHEETS.items():
            if sheet.defines:
                keys = self.keys(name) if name == "Modes" else self.names(name, sheet.defines)
                found[name] = {}
                is_dated = self.given(name, "period") & sheet.dated
                for row in np.argsort(is_dated, kind="stable").tolist():
                    key = keys[row]
                    if isinstance(key[-1] if name == "Modes" else key, str):
                        found[name].setdefault(key, row)
        return found

    @cached_property
    def slices(self) -> dict[str, int]:
        """To a period, by location."""
        return {name: int(self.cell("Locations", row, "slices") or 1) for name, row in self.rows["Locations"].items()}

    @cached_property
    def sites(self) -> dict[str, str]:
        """The location of each reactor that has a known one."""
        locations = self.names("Reactors", "location")
        return {name: locations[row] for name, row in self.rows["Reactors"].items() if locations[row] in self.slices}

    def spelt(self, sheet: str, name: str) -> str:
        return str(self.case[sheet].get(self.rows[sheet][name], INPUT_SHEETS[sheet].defines))

    def of(self, sheet: str, name: str, column: str) -> Any:
        """`cell`, in the row that defines this folded name."""
        return self.cell(sheet, self.rows[sheet][name], column)

    def check_at_most(self, sheet: str, column: str, limit: str) -> None:
        """An error for each row in which one column is above the other."""
        low, high = self.numbers(sheet, column), self.numbers(sheet, limit)
        self.add_each(
            "error", sheet, np.flatnonzero(low > np.maximum(high, high * ROUNDING)), column,
            lambda row: f"The {column} of {show(low[row])} is above the {limit} of {show(high[row])}. Lower it.",
        )  # fmt: skip

    def check_slice(self, sheet: str, row: int, location: str) -> bool:
        """Whether the row's slice exists at that location."""
        number, slices = self.number(sheet, row, "slice"), self.slices.get(location)
        if slices is not None and number > slices:
            place = self.spelt("Locations", location)
            self.error(sheet, row, "slice", f"There is no slice {show(number)}: {place} has {slices} to a period.")
        return slices is not None and number <= slices
