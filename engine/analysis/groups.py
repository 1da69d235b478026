"""Descriptions, families, regions, quarters and years: the labels that any table can show and be totalled by."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from engine.data.findings import CaseError
from engine.data.names import choose_from, fold
from engine.data.schema import ACCOUNTS
from engine.problem.problem import Problem

WAYS = {"product": ("description", "family"), "location": ("description", "region"), "period": ("quarter", "year")}
NOTHING_ADDS_UP = "This report has no figures that add up, so it can't be totalled."
_SHEETS = {"product": "Products", "location": "Locations"}
_SPAN_DAYS = {"quarter": 365 / 4, "year": 365.0}
_LONGER = 1.1  # a period that is this many quarters long is part of none

# What a column of names holds.
_SUBJECTS = {"product": "product", "location": "location", "from": "location", "to": "location"}
_TIMES = ("period", "due")
_DAYS = ("day", "first day")

# How figures are totalled. One that isn't listed, such as a day or a lowest level, is left out rather than added up.
_SUMS = {
    *ACCOUNTS, "total cost", "book value", "amount", "delivered", "in stock", "unallocated",
    "operating costs", "operating result", "invested", "cash flow",
    "quantity", "material", "conversion", "freight", "cost", "margin", "prepaid goods", "margin after prepaid",
    "ordered", "on time", "early", "late", "lost", "not taken up", "owed", "owed and on time", "orders",
    "in", "out", "recovery", "written off", "added by recovery", "removed by recovery", "made", "used",
    "received", "lifted",
    "loaded", "discharged", "days", "ballast days", "available", "working", "changing", "needed", "for lost demand",
}  # fmt: skip
_OPENINGS = {"opening"}
_CLOSINGS = {
    "level", "closing", "end", "minimum", "capacity", "rented", "shortfall", "overflow", "worth",
    "quantity in stock", "in tanks", "under way", "working capital", "of which prepaid",
}  # fmt: skip
_SHARES = {
    "share on time": ("owed and on time", "owed"),
    "margin share": ("margin", "revenue"),
    "cost per unit": ("cost", "quantity"),
    "margin per unit": ("margin", "quantity"),
    "load": ("needed", "available"),
}


class Groups:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def names(self, subject: str) -> list[str]:
        problem = self._problem
        places = [location.name for location in problem.locations]
        return {"product": problem.products, "location": places, "period": problem.calendar.names}[subject]

    def ways(self, subject: str) -> list[str]:
        """Those that the case has a use for."""
        if subject != "period":
            return [way for way in WAYS[subject] if self.cells(subject, way)]
        counts = {way: len(set(self.labels(subject, way).values())) for way in WAYS[subject]}
        return [way for way, count in counts.items() if 1 < count < len(self._problem.calendar)]

    def cells(self, subject: str, way: str) -> dict[str, str]:
        """By name, where it is filled. A group has the spelling of its first cell."""
        table, spellings = self._problem.case[_SHEETS[subject]], dict[str, str]()
        filled = [(name, text) for name, text in zip(table.column(subject), table.column(way), strict=True) if text]
        return {name: text if way == "description" else spellings.setdefault(fold(text), text) for name, text in filled}

    def labels(self, subject: str, way: str | None) -> dict[str, str]:
        """For each product, location or period, what it is shown and totalled under."""
        names = self.names(subject)
        if way is None:
            return {name: name for name in names}
        if subject == "period":
            return dict(zip(names, self._spans[way], strict=True))
        cells = self.cells(subject, way)
        if way == "description":
            return {name: f"{name} · {cells[name]}" if name in cells else name for name in names}
        return {name: cells.get(name, f"No {way}") for name in names}

    @cached_property
    def _spans(self) -> dict[str, list[str]]:
        """A period belongs where its middle lies, so that months of 30 days and years of 365 don't drift out."""
        calendar, spans = self._problem.calendar, {way: list[str]() for way in _SPAN_DAYS}
        for name, start, days in zip(calendar.names, calendar.start.tolist(), calendar.days.tolist(), strict=True):
            if day := calendar.date_of(start + days / 2):
                year, quarter = str(day.year), (day.month - 1) // 3
            else:
                years, quarter = divmod(int((start + days / 2) // _SPAN_DAYS["quarter"]), 4)
                year = f"Year {years + 1}"
            for way, label in (("quarter", f"{year} Q{quarter + 1}"), ("year", year)):
                spans[way].append(name if days > _LONGER * _SPAN_DAYS[way] else label)
        return spans


def with_labels(problem: Problem, table: pd.DataFrame) -> pd.DataFrame:
    """With the descriptions, families and regions that the case gives, each after its column of names."""
    groups, table = Groups(problem), table.copy(deep=False)
    for column, subject in _SUBJECTS.items():
        for way in reversed(groups.ways(subject)) if column in table else ():
            heading = way if column == subject and way != "description" else f"{column} {way}"
            if heading not in table:
                labels = table[column].map(groups.cells(subject, way))
                table.insert(list(table.columns).index(column) + 1, heading, labels)
    return table


def keys_of(problem: Problem, table: pd.DataFrame) -> dict[str, pd.Series]:
    """What the rows can be totalled by: their own names, and the groups that those lie in."""
    groups = Groups(problem)
    keys = {str(column): table[column] for column in table if _holds_names(table[column], str(column))}
    if "reactor" in keys and "location" not in keys:
        sites = {reactor.name: problem.locations[reactor.location].name for reactor in problem.reactors}
        keys["location"] = table["reactor"].map(sites)
    for column, subject in _SUBJECTS.items():
        if column in keys:
            way = WAYS[subject][-1]
            keys[way if column == subject else f"{column} {way}"] = (
                keys[column].map(groups.labels(subject, way)).fillna(f"No {way}")
            )
    if (period := _periods(problem, table)) is not None:
        keys["period"] = period
        keys |= {way: period.map(groups.labels("period", way)) for way in WAYS["period"]}
    return keys


def can_total(table: pd.DataFrame) -> bool:
    return not (_SUMS | _CLOSINGS).isdisjoint(table.columns) and "message" not in table


def total_by(problem: Problem, table: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Flows are added up, levels are those at the start or end of each group's time, and shares are worked out anew."""
    if not can_total(table):
        raise CaseError(NOTHING_ADDS_UP)
    keys = keys_of(problem, table)
    by = [fold(key) for key in by]
    for key in by:
        if key not in keys:
            raise CaseError(f'This report can\'t be totalled by "{key}". {choose_from(key, keys)}')
    # Figures in different units, or of different activities, never add up.
    by = list(dict.fromkeys([*by, *(key for key in ("unit", "activity", "account", "cause") if key in keys)]))
    order = np.arange(len(table))
    if "period" in keys:
        order = np.argsort(pd.Index(problem.calendar.names).get_indexer(pd.Index(keys["period"])), kind="stable")
    table, keys = table.iloc[order], {name: key.iloc[order].fillna("") for name, key in keys.items()}
    groups, figures = [keys[key].rename(key) for key in by], table.select_dtypes("number")
    totals = figures[[column for column in figures if column in _SUMS]].groupby(groups, sort=False).sum(min_count=1)
    series = [keys[name].rename(None) for name in ("location", "product") if name in table and name not in by]
    for columns, end in ((_OPENINGS, "first"), (_CLOSINGS, "last")):
        levels = figures[[column for column in figures if column in columns]].groupby([*groups, *series], sort=False)
        totals = totals.join(getattr(levels, end)(skipna=False).groupby(by, sort=False).sum(skipna=False))
    for share, (part, whole) in _SHARES.items():
        if share in table:
            totals[share] = totals[part] / totals[whole].where(totals[whole] > 0)
    totals = totals[[column for column in table if column in totals]].reset_index()
    return totals.iloc[np.lexsort([totals[key].factorize()[0] for key in reversed(by)])].reset_index(drop=True)


def _holds_names(cells: pd.Series, column: str) -> bool:
    # An empty table's columns have no type to tell by.
    return cells.dtype.kind == "O" and column not in _SUMS | _CLOSINGS | _OPENINGS | _SHARES.keys()


def _periods(problem: Problem, table: pd.DataFrame) -> pd.Series | None:
    calendar = problem.calendar
    for column in _TIMES:
        if column in table:
            return table[column]
    for column in _DAYS:
        if column in table:
            return table[column].map(lambda day: calendar.names[max(calendar.grid(1).slice_at(day - 1), 0)])
    return None
