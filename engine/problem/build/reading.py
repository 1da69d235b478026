"""Turns the columns of a valid case into arrays."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import fields
from math import isnan, nan
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from engine.data.calendar import Calendar
from engine.data.case import Case, Table
from engine.data.factors import row_periods
from engine.data.names import fold
from engine.problem.problem import NONE, Span

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Record = TypeVar("Record", bound="DataclassInstance")


class Names:
    """Names in the order of their first mention."""

    def __init__(self, names: Iterable[str | None]) -> None:
        spelling: dict[str, str] = {}
        for name in names:
            spelling.setdefault(fold(name or ""), name or "")
        self.names = list(spelling.values())
        self._index = {folded: index for index, folded in enumerate(spelling)}

    def __len__(self) -> int:
        return len(self.names)

    def __contains__(self, name: str) -> bool:
        return fold(name) in self._index

    def __getitem__(self, name: str | None) -> int:
        return self._index.get("", NONE) if name is None else self._index[fold(name)]

    def of(self, names: Sequence[str | None]) -> list[int]:
        index = {name: self[name] for name in set(names)}
        return [index[name] for name in names]


def default_of(table: Table, column: str) -> float:
    default = table.sheet.by_name[column].default
    return nan if default is None else float(default)


def numbers(table: Table, column: str) -> np.ndarray:
    values = np.array(table.column(column), dtype=float)
    return np.where(np.isnan(values), default_of(table, column), values)


def filled_rows(table: Table) -> list[dict]:
    """Rows with every blank replaced by what it means; a number that isn't given is NaN."""
    blanks = {
        column.name: nan if column.default is None and "number" in column.kind.value else column.default
        for column in table.sheet.columns
    }
    return [blanks | row for row in table.rows()]


def from_row(kind: type[Record], row: dict, /, **given: Any) -> Record:
    """Each field that isn't given takes the cell of its own name: `port_fee` that of the column port fee."""
    names = (field.name for field in fields(kind) if field.name not in given)
    return kind(**{name: row[name.replace("_", " ")] for name in names}, **given)


class Dated:
    """A sheet whose values change over time: one entry for each distinct key, with a value for each period."""

    def __init__(self, table: Table, calendar: Calendar, keys: Iterable[Hashable]) -> None:
        self.table = table
        self.index: dict = {}
        self._entry = np.array([self.index.setdefault(key, len(self.index)) for key in keys], dtype=int)
        self._shape = (len(self.index), len(calendar))
        self._is_base = np.array([cell is None for cell in table.column("period")], dtype=bool)
        self._dated = row_periods(table, np.flatnonzero(~self._is_base).tolist(), calendar)

    def key_part(self, position: int) -> np.ndarray:
        return np.array([key[position] for key in self.index], dtype=int)

    def exists(self) -> np.ndarray:
        return self._lay(np.ones(len(self.table)), 0.0) > 0

    def values(self, column: str) -> np.ndarray:
        return self._lay(np.array(self.table.column(column), dtype=float), default_of(self.table, column))

    def _lay(self, cells: np.ndarray, default: float) -> np.ndarray:
        values = np.full(self._shape, default)
        given = ~np.isnan(cells)
        base = given & self._is_base
        values[self._entry[base]] = cells[base, None]
        if (given & ~base).any():
            for row, periods in self._dated.items():
                if given[row]:
                    values[self._entry[row], periods.start : periods.stop] = cells[row]
        return values


def days_of(calendar: Calendar, first: str, last: str | None = None) -> Span:
    span = calendar.between(first, last)
    assert span is not None, "validation refuses unknown periods"
    return span


def days_left(least_days: float, days_passed: float) -> float:
    """Of a wait that began before the start. Where the days passed aren't given, it is over."""
    return 0.0 if isnan(days_passed) else max(0.0, float(least_days - days_passed))


class Reading:
    """A case with the names and the calendar that all its sheets refer to."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.calendar = Calendar.of(case)
        self.products = Names(case["Products"].column("product"))
        self.locations = Names(case["Locations"].column("location"))
        self.reactors = Names(case["Reactors"].column("reactor"))
        self.resources = Names(case["Resources"].column("resource"))
        self.vessels = Names(case["Vessels"].column("vessel"))
        self.grids = [self.calendar.grid(int(slices)) for slices in numbers(case["Locations"], "slices")]

    def periods(self, cells: Sequence[str]) -> list[int]:
        """NONE for a date outside the horizon."""
        index = {cell: self.calendar.period(cell) for cell in set(cells)}
        return [NONE if (period := index[cell]) is None else period for cell in cells]

    def slice_of(self, row: dict, location: int) -> int:
        """That which a pin's period and slice name; NONE outside the horizon."""
        period = self.calendar.period(row["period"])
        return NONE if period is None else period * self.grids[location].slices + int(row["slice"]) - 1

    def first_day(self, cell: str | None) -> float:
        return 0.0 if cell is None else days_of(self.calendar, cell)[0]

    def places(self, table: Table) -> list[tuple[int, int]]:
        locations, products = self.locations.of(table.column("location")), self.products.of(table.column("product"))
        return list(zip(locations, products, strict=True))

    def outages(self, column: str, names: Names) -> list[tuple[Span, ...]]:
        """For each name, its outages in order, with overlaps merged."""
        merged: list[list[Span]] = [[] for _ in names.names]
        rows = (row for row in self.case["Outages"].rows() if column in row)
        for (start, end), index in sorted(
            (days_of(self.calendar, row["period"], row.get("until")), names[row[column]]) for row in rows
        ):
            spans = merged[index]
            if spans and start <= spans[-1][1]:
                spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
            elif end > start:
                spans.append((start, end))
        return [tuple(spans) for spans in merged]
