"""Periods, their slices, and the days and dates that cells name. Days count from 0 at the start of the horizon."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from math import ceil

import numpy as np

from engine.data.case import Case, Cell
from engine.data.dates import moment_of
from engine.data.names import fold

INSTANT = 1e-9  # days; sums of slice lengths miss whole days by rounding


@dataclass(frozen=True, eq=False)
class Grid:
    """The slices of the whole horizon, at a location with `slices` to a period."""

    slices: int
    period: np.ndarray
    start: np.ndarray
    days: np.ndarray

    def __len__(self) -> int:
        return len(self.days)

    @cached_property
    def end(self) -> np.ndarray:
        return self.start + self.days

    def slice_at(self, day: float) -> int:
        """The slice in which that day begins."""
        return int(np.searchsorted(self.start, day + INSTANT)) - 1

    def overlap(self, start_day: float, end_day: float) -> np.ndarray:
        """For each slice, its days between these two."""
        return np.maximum(np.minimum(self.end, end_day) - np.maximum(self.start, start_day), 0.0)

    def held_until(self, days: float | np.ndarray) -> np.ndarray:
        """For each slice, the first later one that starts at least `days` after it."""
        return np.maximum(np.arange(len(self)) + 1, np.searchsorted(self.start, self.start + days - INSTANT))


class Calendar:
    def __init__(self, names: list[str], days: list[float], start_date: date | None) -> None:
        self.names = names
        self.days = np.array(days, dtype=float)
        self.start = np.cumsum(self.days) - self.days
        self.horizon_days = float(self.days.sum())
        self.whole_days = ceil(self.horizon_days - INSTANT)  # the days that begin within the horizon
        self.start_date = start_date
        self._index = {fold(name): period for period, name in enumerate(names)}
        self._grids: dict[int, Grid] = {}

    @classmethod
    def of(cls, case: Case) -> "Calendar":
        """The calendar of a case whose Periods and start are valid."""
        periods, start = case["Periods"], case.setting("start")
        days = [1.0 if length is None else length for length in periods.column("days")]
        return cls(list(periods.column("period")), days, date.fromisoformat(start) if start else None)

    def __len__(self) -> int:
        return len(self.names)

    def grid(self, slices: int) -> Grid:
        if slices not in self._grids:
            period = np.repeat(np.arange(len(self)), slices)
            days = self.days[period] / slices
            start = self.start[period] + days * np.tile(np.arange(slices), len(self))
            self._grids[slices] = Grid(slices, period, start, days)
        return self._grids[slices]

    def span(self, cell: Cell) -> tuple[float, float] | None:
        """From the start to the end of a named period, a date or a moment, which may lie outside the horizon."""
        if not isinstance(cell, str):
            return None
        period = self._index.get(fold(cell))
        if period is not None:
            return float(self.start[period]), float(self.start[period] + self.days[period])
        if self.start_date and (moment := moment_of(cell)):
            at = (moment - datetime.combine(self.start_date, time())) / timedelta(1)
            return at, at
        day = self.day_of(cell)
        return None if day is None else (float(day), day + 1.0)

    def between(self, first: Cell, last: Cell) -> tuple[float, float] | None:
        """From the start of one cell to the end of another. With no other, to the end of that period or day."""
        start, end = self.span(first), self.span(last or first)
        if start and not last and start[0] == start[1]:
            return start[0], float(ceil(start[0]))
        return (start[0], end[1]) if start and end else None

    def day_of(self, cell: str) -> int | None:
        """None unless the cell is a date and the calendar has a start."""
        try:
            return (date.fromisoformat(cell) - self.start_date).days if self.start_date and len(cell) == 10 else None
        except ValueError:
            return None

    def period(self, cell: Cell) -> int | None:
        """The period that a cell names or dates; None if there is none."""
        span = self.span(cell)
        if span is None or not 0 <= span[0] < self.horizon_days - INSTANT:
            return None
        return self.grid(1).slice_at(span[0])

    def covered(self, period: Cell, until: Cell) -> range:
        """The periods of a row, whose dates may lie beyond the horizon. All if it has no period; none if faulty."""
        if period is None:
            return range(len(self))
        first, last = self.span(period), self.span(until or period)
        if first is None or last is None or first[0] >= self.horizon_days - INSTANT:
            return range(0)
        return range(max(0, self.grid(1).slice_at(first[0])), self.grid(1).slice_at(last[0]) + 1)

    def date_of(self, day: float) -> date | None:
        return self.start_date + timedelta(days=int(day + INSTANT)) if self.start_date else None


def calendar_of(case: Case) -> Calendar | None:
    """None while Periods is empty, or it or the start has faults, which validation names."""
    try:
        return Calendar.of(case) or None
    except (TypeError, ValueError, OverflowError):
        return None
