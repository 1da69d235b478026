"""Periods from a start date and a pattern such as "4 weeks, then 11 months", and how they go into a case."""

import re
from calendar import monthrange
from datetime import date, timedelta
from typing import NamedTuple

from engine.data.calendar import INSTANT, Calendar, calendar_of
from engine.data.case import Case, Cell, Table
from engine.data.names import fold, folded
from engine.data.period_names import spelt_date
from engine.data.scenarios import apply_scenario
from engine.sheets.draft import Draft

MOST_PERIODS = 5000
_DAYS = {"day": 1, "week": 7, "fortnight": 14}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_NAMES = {
    "day": "{y:04}-{m:02}-{d:02}", "week": "{wy} W{w:02}", "fortnight": "{wy} W{w:02}+",
    "month": "{y} {b}", "quarter": "{y} Q{q}", "year": "Year {y}",
}  # fmt: skip
_PART = re.compile(rf"(\d{{1,6}})\s*({'|'.join(_DAYS | _MONTHS)})s?")


class NewPeriod(NamedTuple):
    name: str
    first_day: date
    days: int


def generate_periods(start: date, pattern: str) -> list[NewPeriod]:
    """Months, quarters and years end where the calendar's do, so the first may be a part of one.

    Raises ValueError, in the planner's words, for a pattern that can't be read.
    """
    periods: list[NewPeriod] = []
    day = start
    for unit in _units(pattern):
        try:
            end = day + timedelta(_DAYS[unit]) if unit in _DAYS else _after(day, _MONTHS[unit])
        except (OverflowError, ValueError):
            raise ValueError("The periods would run past the year 9999.") from None
        periods.append(NewPeriod(spelt_date(_NAMES[unit], day), day, (end - day).days))
        day = end
    return periods


def dated_calendar(case: Case) -> Calendar | None:
    """None unless the case has periods that end with a known day."""
    try:
        calendar = Calendar.of(apply_scenario(case, None))
        is_whole = len(calendar) and abs(calendar.horizon_days - calendar.whole_days) < INSTANT
        return calendar if is_whole and calendar.date_of(calendar.horizon_days) else None
    except (TypeError, ValueError, OverflowError):  # the faults are listed elsewhere
        return None


def named_for(case: Case, periods: list[NewPeriod], extends: bool) -> list[NewPeriod]:
    """A period that the case has already keeps its name, so that the rows that name it still find it."""
    if extends:  # the rest of a month that the horizon ends in would have that month's name
        taken = _names_in(case)
        return [
            each._replace(name=each.first_day.isoformat()) if fold(each.name) in taken else each for each in periods
        ]
    if (calendar := dated_calendar(case)) is None:
        return periods
    spans = zip(calendar.start.tolist(), calendar.days.tolist(), calendar.names, strict=True)
    names = {(calendar.date_of(start), days): name for start, days, name in spans if start.is_integer()}
    return [period._replace(name=names.get((period.first_day, period.days), period.name)) for period in periods]


def replaced_names(case: Case, periods: list[NewPeriod]) -> set[str]:
    return _names_in(case) - {fold(period.name) for period in periods}


def with_periods(case: Case, periods: list[NewPeriod], extends: bool) -> dict[str, Table]:
    draft = Draft(case)
    if not extends:
        draft.drop("Periods", (row for row, owner in enumerate(case["Periods"].column("scenario")) if not owner))
        draft.set_setting("start", periods[0].first_day.isoformat())
    draft.append("Periods", *({"period": period.name, "days": period.days} for period in periods))
    return draft.finish()


def periods_by_cell(case: Case, cells: set[Cell]) -> dict[Cell, Cell]:
    """The period that each cell names or dates. One that is no period stands for itself, so its fault can be seen."""
    names = case["Periods"].column("period")
    by_name = {folded(name): name for name in names}
    calendar = calendar_of(case)

    def period_of(cell: Cell) -> Cell:
        period = calendar.period(cell) if calendar else None
        return by_name.get(folded(cell), cell) if period is None else names[period]

    return {cell: period_of(cell) for cell in cells}


def _names_in(case: Case) -> set[str]:
    return {fold(str(name)) for name in case["Periods"].column("period")}


def _units(pattern: str) -> list[str]:
    units: list[str] = []
    for part in filter(None, map(str.strip, re.split(r"[,;+]|\bthen\b|\band\b", pattern.lower()))):
        match = _PART.fullmatch(part)
        if match is None:
            raise ValueError(f"“{part}” isn't a number of days, weeks, fortnights, months, quarters or years.")
        units += [match[2]] * int(match[1])
    if not 1 <= len(units) <= MOST_PERIODS:
        raise ValueError(f"Give from 1 to {MOST_PERIODS:,} periods, such as “4 weeks, then 11 months”.")
    return units


def _after(day: date, months: int) -> date:
    last_month = -(-day.month // months) * months
    return date(day.year, last_month, monthrange(day.year, last_month)[1]) + timedelta(1)
