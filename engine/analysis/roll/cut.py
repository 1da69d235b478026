"""The moment at which a plan is cut in two."""

from collections.abc import Mapping
from typing import Any

from engine.check.result import Result
from engine.data.calendar import INSTANT
from engine.data.case import Table
from engine.data.names import fold


class Cut:
    def __init__(self, result: Result, period: int) -> None:
        self.result, self.problem, self.period = result, result.problem, period
        self.calendar = result.problem.calendar
        self.name = self.calendar.names[period]
        self.day = float(self.calendar.start[period])
        self.is_midnight = abs(self.day - round(self.day)) <= INSTANT
        self.first_slice = [period * location.grid.slices for location in self.problem.locations]  # of the rest

    def days_of(self, cell: Any) -> tuple[float, float]:
        """A cell that names no period of this calendar, as a scenario's may, counts as lying ahead."""
        return self.calendar.span(str(cell)) or (float("inf"), float("inf"))

    def starts_before(self, cell: Any) -> bool:
        return self.days_of(cell)[0] < self.day - INSTANT

    def ends_by(self, cell: Any) -> bool:
        return self.days_of(cell)[1] <= self.day + INSTANT


def key_of(row: Mapping[str, Any], columns: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(fold(str(row.get(column, ""))) for column in columns)


def set_state(table: Table, states: Mapping[tuple[str, ...], Mapping[str, Any]]) -> None:
    """Writes cells into the base rows with these names. What has happened is the same in every scenario."""
    by_key = {tuple(map(fold, names)): cells for names, cells in states.items()}
    for index, row in enumerate(list(table.rows())):
        if "period" not in row:
            for column, value in by_key.get(key_of(row, table.sheet.keys), {}).items():
                cell = None if "scenario" in row else value
                if cell is not None or column in row:
                    table.set(index, column, cell)
