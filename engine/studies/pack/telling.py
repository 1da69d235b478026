"""Amounts and times as a director reads them."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from functools import cached_property
from math import ceil, isnan

import pandas as pd

from engine.analysis.groups import Groups
from engine.analysis.reports.money import profit_and_loss
from engine.analysis.wording import counted
from engine.check.result import Result
from engine.data.numbers import number
from engine.files.pack.document import Figure

ACCOUNT_NAMES = {
    "revenue": "Revenue", "production": "Production", "changeover": "Changeovers", "holding": "Holding stock",
    "purchase": "Purchases", "transport": "Transport", "voyage": "Voyages", "shortage": "Late and lost orders",
    "penalty": "Penalties (not real money)", "fixed": "Fixed costs", "design": "Investments",
    "budget": "Passing budgets",
}  # fmt: skip
_MONTH = 365 / 12


class Telling:
    def __init__(self, result: Result) -> None:
        self.result, self.problem, self.groups = result, result.problem, Groups(result.problem)
        self.unit, self.currency = (self.problem.case.setting(name) or "" for name in ("unit", "currency"))
        largest = max(map(abs, result.accounts.values()))
        self.scale: float
        self.scale, multiple = (1e6, "million") if largest >= 1e10 else (1e3, "thousand") if largest >= 1e6 else (1, "")
        self.money_unit = " ".join(filter(None, (multiple, self.currency)))
        self.has_revenue, self.counts_money = bool(result.accounts["revenue"]), self.problem.objective.counts_money
        self._decimals = 2 if largest < 1000 else 0
        self.paid = profit_and_loss(result).set_index("period").select_dtypes("number")

    @property
    def horizon(self) -> str:
        calendar = self.problem.calendar
        if not (first := calendar.start_date):
            return duration(calendar.horizon_days)
        last = first + timedelta(days=calendar.whole_days - 1)
        return f"{_day(first)} {first.year} to {_day(last)} {last.year} ({duration(calendar.horizon_days)})"

    def money(self, amount: float) -> str:
        return f"{rounded(amount)} {self.currency}".rstrip()

    def quantity(self, amount: float) -> str:
        return f"{rounded(amount)} {self.unit}".rstrip()

    def worth(self, amount: float) -> str:
        """In the objective's unit."""
        return self.money(amount) if self.counts_money else self.quantity(amount)

    def amount(self, amount: float | None) -> Figure | None:
        """For a table in `money_unit`."""
        return None if amount is None or isnan(amount) else Figure(float(amount) / self.scale, self._decimals)

    def titled(self, title: str, unit: str | None = None) -> str:
        unit = self.money_unit if unit is None else unit
        return f"{title} ({unit})" if unit else title

    def labels(self, subject: str, most: int) -> tuple[str, dict[str, str]]:
        """What products or locations are listed by, and each one's label: their groups, if they are too many."""
        ways = self.groups.ways(subject)
        if len(self.groups.names(subject)) > most and (group := next((w for w in ways if w != "description"), None)):
            return group, self.groups.labels(subject, group)
        return subject, self.groups.labels(subject, "description" if "description" in ways else None)

    def spans(self, most: int, of_years: bool = False) -> dict[str, str]:
        """Each period's column: the shortest span of time of which there are no more than so many."""
        names = self.problem.calendar.names
        choices = [self._years] if of_years else list(self._lengths())
        labels = next((labels for labels in choices if len(set(labels)) <= most), None)
        if labels is None:
            years = list(dict.fromkeys(plain := self.groups.labels("period", "year").values()))
            step = ceil(len(years) / most)
            runs = [years[at : at + step] for at in range(0, len(years), step)]
            spans = {year: f"{run[0]} to {run[-1]}" if run[1:] else year for run in runs for year in run}
            labels = [spans[year] for year in plain]
        return dict(zip(names, labels, strict=True))

    def _lengths(self) -> Iterator[list[str]]:
        calendar = self.problem.calendar
        yield calendar.names
        middles = (calendar.start + calendar.days / 2).tolist()
        days = [calendar.date_of(middle) for middle in middles]
        if calendar.days.max() <= 7:
            yield [self._week(middle // 7) for middle in middles]
        if calendar.days.max() <= 31:
            months = zip(days, middles, strict=True)
            yield [f"{day:%b %Y}" if day else f"Month {middle // _MONTH + 1:.0f}" for day, middle in months]
        yield list(self.groups.labels("period", "quarter").values())
        yield self._years

    def _week(self, week: float) -> str:
        calendar = self.problem.calendar
        first, last = calendar.date_of(7 * week), calendar.date_of(min(7 * week + 6, calendar.whole_days - 1))
        if not (first and last):
            return f"Week {week + 1:.0f}"
        if first == last:
            return _day(last)
        return f"{first.day if first.month == last.month else _day(first)}–{_day(last)}"

    @cached_property
    def _years(self) -> list[str]:
        """A part of a year says so, or it would pass for a bad one."""
        years = list(self.groups.labels("period", "year").values())
        days = pd.Series(self.problem.calendar.days).groupby(years).sum()
        return [year if days[year] > 350 else f"{year} ({duration(days[year])})" for year in years]


def duration(days: float) -> str:
    if days < 85:
        return counted(days, "day")
    return counted(round(days / _MONTH), "month") if days < 1000 else counted(round(days / 365, 1), "year")


def rounded(amount: float) -> str:
    """To three digits or so."""
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(amount) >= size:
            return f"{amount / size:,.{1 if abs(amount) >= 10 * size else 2}f} {word}".replace("-", "−")
    size = abs(amount)
    return number(round(amount, -2 if size >= 1e4 else 0 if size >= 100 else 1 if size >= 10 else 2)).replace("-", "−")


def percent(share: float) -> str:
    """Only all is 100%."""
    return "100%" if share >= 1 - 1e-9 else f"{min(share, 0.999):.1%}"


def share(part: float, whole: float) -> Figure | None:
    if not whole > 0:
        return None
    return Figure(0.999 if 0.999 < part / whole < 1 - 1e-9 else float(part / whole), 1, is_share=True)


def figures(values: Iterable[float]) -> list[Figure]:
    """With as many decimals as the largest needs."""
    values = [float(value) for value in values]
    largest = max(map(abs, values), default=0)
    decimals = 0 if largest >= 100 or all(map(float.is_integer, values)) else 1 if largest >= 10 else 2
    return [Figure(value, decimals) for value in values]


def with_rest(table: pd.DataFrame, most: int, noun: str) -> pd.DataFrame:
    """The first rows, and one for all the others, so that the table still adds up."""
    if len(table) <= most:
        return table
    rest = table.iloc[most - 1 :].sum().rename(f"{len(table) - most + 1:,} other {noun}")
    return pd.concat([table.iloc[: most - 1], rest.to_frame().T])


def plural(noun: str) -> str:
    return "families" if noun == "family" else f"{noun}s"


def _day(day: date) -> str:
    return f"{day.day} {day:%b}"
