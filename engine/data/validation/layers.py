"""A dated sheet with its rows laid over each other, so that rules judge the values that really hold."""

from collections.abc import Callable
from math import nan

import numpy as np

from engine.data.factors import row_periods
from engine.data.findings import Severity
from engine.data.validation.review import BLANK, MAX_ALIKE, Message, Review


def dated_spans(review: Review, sheet: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The dated rows: each one's row, first period and number of periods."""
    rows = np.flatnonzero(review.given(sheet, "period"))
    table, calendar = review.case[sheet], review.calendar
    spans = list(row_periods(table, rows.tolist(), calendar).values()) if calendar else [range(0)] * len(rows)
    return rows, np.array([span.start for span in spans], dtype=int), np.array(list(map(len, spans)), dtype=int)


class Layers:
    """The states of a sheet: one for each key in each period that a dated row covers, and one for its other periods."""

    def __init__(self, review: Review, sheet: str) -> None:
        self._review, self._sheet = review, sheet
        periods = len(review.calendar) if review.calendar else 1
        numbers: dict[tuple, int] = {}
        key = np.array([numbers.setdefault(key, len(numbers)) for key in review.keys(sheet)], dtype=int)
        base_rows = np.flatnonzero(~review.given(sheet, "period"))[::-1]
        self._keys, base = list(numbers), np.full(len(numbers), -1)
        base[key[base_rows]] = base_rows

        rows, first, counts = dated_spans(review, sheet)
        self._laid_rows = np.repeat(rows, counts)
        period = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
        states, self._laid_states = np.unique(key[self._laid_rows] * periods + period, return_inverse=True)
        undated = np.flatnonzero((base >= 0) & (np.bincount(states // periods, minlength=len(numbers)) < periods))

        self.key = np.concatenate([states // periods, undated])
        self.period = np.concatenate([states % periods, np.full(len(undated), BLANK)])
        self.base = base[self.key]
        self.row = self._sources(np.ones(len(key), dtype=bool))  # the last that is laid on each state

    def _sources(self, given: np.ndarray) -> np.ndarray:
        sources = np.full(len(self.key), -1)
        laid = given[self._laid_rows]
        np.maximum.at(sources, self._laid_states[laid], self._laid_rows[laid])
        return np.where((sources < 0) & (self.base >= 0) & given[self.base], self.base, sources)

    def sources(self, column: str) -> np.ndarray:
        """For each state, the row whose cell holds; -1 if all are blank."""
        return self._sources(self._review.given(self._sheet, column))

    def given(self, column: str) -> np.ndarray:
        return self.sources(column) >= 0

    def __getitem__(self, column: str) -> np.ndarray:
        """For each state, the value or its default; NaN if faulty or not given."""
        default = self._review.case[self._sheet].sheet.by_name[column].default
        values = np.append(self._review.numbers(self._sheet, column), nan if default is None else default)
        return values.astype(float)[self.sources(column)]

    def by_period(self, column: str) -> dict[tuple, np.ndarray]:
        """For each key, its value in every period; NaN where it has no row."""
        return self.spread(self[column])

    def spread(self, values: np.ndarray) -> dict[tuple, np.ndarray]:
        """The same, of any value for each state."""
        calendar, is_dated = self._review.calendar, self.period != BLANK
        table = np.full((len(self._keys), len(calendar) if calendar else 1), nan)
        table[self.key[~is_dated]] = values[~is_dated, None]
        table[self.key[is_dated], self.period[is_dated]] = values[is_dated]
        return dict(zip(self._keys, table, strict=True))

    def period_days(self, pick: Callable[[np.ndarray], float]) -> np.ndarray:
        """For each state, its period's length. `pick` chooses one for the state that stands for several."""
        calendar = self._review.calendar
        if calendar is None:
            return np.full(len(self.key), nan)
        return np.append(calendar.days, pick(calendar.days))[self.period]

    def report(self, severity: Severity, faulty: np.ndarray, columns: tuple[str, ...], message: Message) -> None:
        """One finding for each cell to blame: that of the first column, unless a dated row changed another."""
        if not faulty.any():
            return
        states = np.flatnonzero(faulty)
        sources = np.array([self.sources(column)[states] for column in columns])
        rank = np.where(sources < 0, -2, np.where(sources == self.base[states], -1, sources))
        blamed = rank.argmax(axis=0)
        rows = sources[blamed, np.arange(len(states))]
        rows = np.where(rows < 0, self.row[states], rows)
        for place in np.unique(rows, return_index=True)[1][:MAX_ALIKE]:
            state, row, calendar = int(states[place]), int(rows[place]), self._review.calendar
            when = f"In period {calendar.names[self.period[state]]}: " if calendar and row != self.base[state] else ""
            words = message if isinstance(message, str) else message(state)
            self._review.add(severity, self._sheet, row, columns[blamed[place]], when + words)
