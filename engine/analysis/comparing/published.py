"""The published plan, to and from its sheets. They stand on their own, so no edit or roll changes them."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

import numpy as np

from engine.analysis.comparing.outline import Outline, Running, Step, Trip, outline_of
from engine.analysis.service import Service, owed_by
from engine.analysis.timelines.reactors import reactor_bars
from engine.analysis.wording import and_more
from engine.check.replay import ABSOLUTE
from engine.check.result import Result
from engine.data.calendar import Calendar
from engine.data.case import Case, Table, Unreadable
from engine.data.columns import Kind
from engine.data.findings import CaseError
from engine.data.names import fold
from engine.data.schema.daily import PUBLISHED

PUBLISHED_SHEETS = tuple(sheet.name for sheet in PUBLISHED)
_DIGITS = 12


def published_tables(result: Result, issued: datetime) -> dict[str, Table]:
    """Raises CaseError for a plan that can't be carried out."""
    if not result.keeps_rules:
        fault = result.breaches[0].message + and_more(len(result.breaches) - 1)
        raise CaseError(f"A plan that breaks rules can't be published: {fault}. Repair it, or solve again.")
    outline, calendar = outline_of(result), result.problem.calendar
    dates = [day and day.isoformat() for day in map(calendar.date_of, calendar.start)]
    stamp, is_outlet = f"{issued:%Y-%m-%d %H:%M}", owed_by(result.problem) < result.problem.orders.quantity
    rows: dict[str, Any] = {
        "Published periods": ((*row, stamp) for row in zip(calendar.names, calendar.days, dates, strict=True)),
        "Published runs": (
            (run.reactor, calendar.names[run.period], run.slice + 1, *run[3:]) for run in _timed(outline.runs, result)
        ),
        "Published voyages": ((trip.vessel, trip.ports, trip.day + 1, trip.days) for trip in outline.trips),
        "Published steps": ((step.subject, step.action, step.day) for step in outline.steps),
        "Published stock": (
            (*names, *point) for names, line in outline.stock.items() for point in zip(*line, strict=True)
        ),
        "Published orders": (
            order
            for order, optional in zip(outline.orders, is_outlet, strict=True)
            if order.late + order.short + optional * order.delivered > ABSOLUTE
        ),
    }
    return {
        sheet.name: Table.from_rows(
            sheet.name, (dict(zip(sheet.by_name, map(_cell, row), strict=True)) for row in rows[sheet.name])
        )
        for sheet in PUBLISHED
    }


def published_plan(case: Case) -> Outline | None:
    """None if the case has published none."""
    periods = [row for row in _rows(case, "Published periods") if row[1] > 0]
    if not periods:
        return None
    names, days, dates, stamps = map(list, zip(*periods, strict=True))
    calendar = Calendar(names, days, date.fromisoformat(dates[0]) if dates[0] else None)
    place = {fold(name): period for period, name in enumerate(names)}
    runs = [
        Running(reactor, place[fold(period)], int(within or 1) - 1, *rest)
        for reactor, period, within, *rest in _rows(case, "Published runs")
        if fold(period) in place
    ]
    points = defaultdict(list)
    for location, product, *point in _rows(case, "Published stock"):
        points[location, product].append(point)
    lines = {names: np.array(sorted(line)).T for names, line in points.items()}
    return Outline(
        calendar,
        runs,
        [Trip(int(day) - 1, vessel, ports, int(long)) for vessel, ports, day, long in _rows(case, "Published voyages")],
        [Step(day, subject, action) for subject, action, day in _rows(case, "Published steps")],
        {names: (line[0], line[1]) for names, line in lines.items()},
        [Service(*row) for row in _rows(case, "Published orders")],
        stamps[0],
    )


def _timed(runs: list[Running], result: Result) -> Iterator[Running]:
    """With the times that the charts give each mode within its slice."""
    spans: dict[tuple[str, str, int, int], tuple[float, float]] = {}
    for bar in reactor_bars(result):
        reactor = result.problem.reactors[bar.reactor]
        for at in bar.slices if bar.kind == "run" else ():
            key = (reactor.name, reactor.modes[bar.mode].name, *divmod(at, reactor.grid.slices))
            start, end = max(bar.start, reactor.grid.start[at]), min(bar.end, reactor.grid.end[at])
            spans[key] = (spans.get(key, (start,))[0], end)
    for run in runs:
        start, end = spans.get((run.reactor, run.mode, run.period, run.slice), (run.start, run.start))
        yield run._replace(start=start, end=end)


def _cell(value: Any) -> str | float | None:
    return value or None if isinstance(value, str | None) else round(float(value), _DIGITS) + 0.0


def _rows(case: Case, sheet: str) -> Iterator[tuple[Any, ...]]:
    """Each with all the sheet's columns. A cell that can't be read counts as blank."""
    table, columns = case[sheet], []
    for column in table.sheet.columns:
        blank = 0.0 if column.kind in (Kind.NUMBER, Kind.WHOLE) else ""
        columns.append([blank if isinstance(cell, Unreadable | None) else cell for cell in table.column(column.name)])
    return zip(*columns, strict=True)
