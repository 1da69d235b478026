"""The periods, and the cells that name or date one."""

from calendar import monthrange
from datetime import date, timedelta
from functools import partial
from typing import Any

import numpy as np

from engine.data import limits
from engine.data.calendar import INSTANT, Calendar
from engine.data.columns import Kind
from engine.data.dates import moment_of, month_of
from engine.data.findings import Finding, Severity
from engine.data.schema import REQUIRED_SHEETS
from engine.data.validation.cells import is_date
from engine.data.validation.references import Known
from engine.data.validation.review import Review, show

# Here a date means that very day, which may lie outside the horizon.
_DAY_COLUMNS = ("free from", "earliest opening", "latest opening")


def check_horizon(review: Review) -> None:
    """Gives the review its calendar, if the periods allow one."""
    for sheet in REQUIRED_SHEETS:
        if not len(review.case[sheet]):
            column = review.case[sheet].sheet.defines
            message = f"The sheet {sheet} is missing or empty. A case needs at least one {column}."
            review.findings.append(Finding("error", message, sheet))
    names, days = review.case["Periods"].column("period"), review.numbers("Periods", "days")
    if len(names) > limits.MAX_PERIODS:
        message = f"There are {len(names):,} periods. A case takes at most {limits.MAX_PERIODS:,}: use longer ones."
        review.error("Periods", limits.MAX_PERIODS, "period", message)
    elif names and _lengths_fit(review, days) and all(isinstance(name, str) for name in names):
        review.calendar = Calendar(names, days.tolist(), _start(review, float(days.sum())))
        _check_dated_names(review, review.calendar)
    for row, setting in enumerate(review.case["Settings"].column("setting")):
        cell = review.cell("Settings", row, "value")
        if setting == "pinned until" and cell and (fault := _fault(review, Known(review, "Periods"), True, cell)):
            review.error("Settings", row, "value", fault)


def _lengths_fit(review: Review, days: np.ndarray) -> bool:
    short = np.flatnonzero(days < limits.MIN_PERIOD_DAYS)
    least = f"A period takes at least {show(limits.MIN_PERIOD_DAYS)} days."
    review.add_each("error", "Periods", short, "days", lambda row: f"{show(days[row])} days is too short. {least}")
    beyond = np.flatnonzero(np.nancumsum(days) > limits.MAX_HORIZON_DAYS)
    if len(beyond):
        message = f"The periods add up to {show(np.nansum(days))} days. The most is {limits.MAX_HORIZON_DAYS:,}."
        review.error("Periods", int(beyond[0]), "days", message)
    return not (len(short) or len(beyond) or np.isnan(days).any())


def _check_dated_names(review: Review, calendar: Calendar) -> None:
    """A period that doesn't lie where its name says takes other periods' orders. The rest follow from the first."""
    for row in range(len(calendar)):
        if fault := _misplaced_date(calendar, row) or _misplaced_month(calendar, row):
            advice = "Dates in the sheets and reports go by the start in Settings and the days here: check both."
            review.warn("Periods", row, "period", f"The period {calendar.names[row]} {fault}. {advice}")
            return


def _misplaced_date(calendar: Calendar, row: int) -> str:
    """A period may be named after its first day or its last."""
    day, start = calendar.day_of(calendar.names[row]), calendar.start[row]
    if day is None or day in (int(start + INSTANT), int(start + calendar.days[row] - INSTANT)):
        return ""
    return f"begins on {_spelt(calendar.date_of(start))}"


def _misplaced_month(calendar: Calendar, row: int) -> str:
    month, days = month_of(calendar.names[row]), calendar.days[row]
    if month is None or not 27 <= days <= 32:  # Mar 27 may be a day, and a part of a month is no slip
        return ""
    length, first = monthrange(month.year, month.month)[1], calendar.date_of(calendar.start[row])
    if first and first + timedelta(days) == month + timedelta(length) and first >= month:
        return ""
    if first and first != month:
        return f"begins on {_spelt(first)}"
    return f"has {show(days)} days, and that month has {length}" if days != length else ""


def _spelt(day: date | None) -> str:
    return f"{day.day} {day:%B %Y}" if day else ""


def _start(review: Review, horizon_days: float) -> date | None:
    if not (cell := review.case.setting("start")):
        return None
    start = date.fromisoformat(cell)
    if start.year >= 1900 and horizon_days + 366 < (date.max - start).days:
        return start
    row = review.case["Settings"].column("setting").index("start")
    review.error("Settings", row, "value", f"{cell} is out of range. The horizon must lie in the years 1900 to 9998.")
    return None


def check_period_cells(review: Review, sheet: str) -> None:
    table, periods = review.case[sheet], Known(review, "Periods")
    for column in table.sheet.columns:
        if column.kind is Kind.PERIOD and column.name in table.columns:
            any_day = "until" in table.sheet.by_name or column.name in _DAY_COLUMNS
            periods.report(sheet, column.name, partial(_fault, review, periods, any_day, timed=column.timed))
    if "until" in table.sheet.by_name and table.columns.keys() & {"period", "until"}:
        _check_spans(review, sheet)
    if sheet == "Outages":
        _check_outages(review)


def _fault(review: Review, periods: Known, any_day: bool, cell: str, timed: bool = False) -> str:
    calendar = review.calendar
    if cell in periods:
        return ""
    if not is_date(cell) and not (timed and moment_of(cell)):
        return periods.fault(cell)
    settings = review.case["Settings"]
    if not any(row.get("setting") == "start" and "value" in row for row in settings.rows()):
        return f"{cell} is a date, but Settings has no start. Give the date of day 1 there, or name a period here."
    if any_day or calendar is None or calendar.start_date is None or calendar.period(cell) is not None:
        return ""
    return _outside(calendar, cell)


def _outside(calendar: Calendar, cell: str) -> str:
    last = calendar.date_of(calendar.whole_days - 1)
    return f"{cell} is outside the horizon. Dates go from {calendar.start_date} to {last}."


def _check_spans(review: Review, sheet: str) -> None:
    table = review.case[sheet]
    pairs = list(zip(table.column("period"), table.column("until"), strict=True))
    faults = {pair: fault for pair in set(pairs) if (fault := _span_fault(review, sheet, *pair))}
    for column in ("period", "until"):
        rows = (row for row, pair in enumerate(pairs) if pair in faults and faults[pair][0] == column)
        # A calendar of outages is kept from plan to plan, so those that are over are no fault.
        severity: Severity = "warning" if sheet == "Outages" and column == "period" else "error"
        review.add_each(severity, sheet, rows, column, lambda row: faults[pairs[row]][1])


def _span_fault(review: Review, sheet: str, period: Any, until: Any) -> tuple[str, str] | None:
    if period is None and until is not None and sheet != "Outages":
        return "until", "Until needs a period to start from. Give one, or leave both blank for the base row."
    span = review.between(period, until)
    if not (review.calendar and span):
        return None
    if span[1] <= span[0] + INSTANT:
        return "until", f'"{until}" is before the row\'s period, "{period}". Until takes that one or a later one.'
    if span[1] <= 0 or span[0] >= review.calendar.horizon_days - INSTANT:
        return "period", _outside(review.calendar, period)
    return None


def _check_outages(review: Review) -> None:
    for row, outage in enumerate(review.case["Outages"].rows()):
        named = [column for column in ("reactor", "vessel", "port", "tank") if column in outage]
        if len(named) != 1:
            found = " and ".join(f"a {column}" for column in named) or "nothing"
            message = f"This outage names {found}. Name one reactor, vessel, port or tank in each row."
            review.error("Outages", row, named[-1] if named else "reactor", message)
