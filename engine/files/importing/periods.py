"""The periods that a file names: their place in the case's calendar, or a calendar for a case that has none."""

import re
from calendar import monthrange
from datetime import date, timedelta
from itertools import pairwise

from engine.data.calendar import Calendar
from engine.data.case import Case, Cell
from engine.data.dates import date_readings, month_of
from engine.data.limits import MAX_PERIODS
from engine.data.names import fold
from engine.data.validation.cells import is_date
from engine.files.importing.outcome import Row

_ANY_YEAR = 2001  # not a leap year
_WEEK = re.compile(r"(?:(20\d\d)\W*)?(?:week|wk|w|cw|kw)\W*(\d\d?)(?:\W+(20\d\d))?")


def period_headings(headings: list[str], case: Case) -> set[str]:
    """Folded. A lone Wk 1 or Jan may mean anything, and W1 may be a warehouse."""
    periods = {fold(str(name)) for name in case["Periods"].column("period")}
    places = {fold(str(name)) for name in case["Locations"].column("location")}
    sure = {fold(text) for text in headings if fold(text) in periods or any(date_readings(text)) or month_of(text)}
    likely = {fold(text) for text in headings if _monday(text) or _week(text) or _month(text)} - places
    return sure | likely if len(likely) > 1 else sure


def placed(cell: str, calendar: Calendar, has_months: bool) -> str | None:
    """For a name that Periods lacks: the period that is the same week, or a date beyond the horizon."""
    same = [name for name in calendar.names if _week(cell) and _week(name) == _week(cell)]
    if len(same) == 1:
        return same[0]
    ahead = _weeks_from_first(cell, calendar)
    counted = None if ahead is None else calendar.date_of(7 * ahead)
    day = _monday(cell) or counted or (month_of(cell) if has_months else None)
    span = calendar.span(str(day)) if day else None
    if span is None:
        return None
    period = calendar.period(str(day))
    if period is None:
        return str(day)  # it finds its period once there is one
    is_that_week = _monday(cell) and (calendar.start[period], calendar.days[period]) == (span[0], 7)
    return calendar.names[period] if is_that_week else None


def is_rolled_past(cell: Cell, calendar: Calendar) -> bool:
    """Whether it is a week or month, with no year, from before the first period. A forecast keeps such columns."""
    numbers = [(number_of(str(cell)), number_of(calendar.names[0])) for number_of in (_week, _month)]
    return any(0 < own < first <= own + half_year for (own, first), half_year in zip(numbers, (26, 6), strict=True))


def periods_for(cells: list[Cell], are_headings: bool, start: Cell) -> tuple[Cell, list[Row]]:
    """The start and the periods that these cells call for. No periods if they don't tell."""
    names = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str)]
    firsts = [date.fromisoformat(name) if is_date(name) else month_of(name) or _monday(name) for name in names]
    if not names or not all(firsts):
        return start, _undated(names, are_headings)
    days = sorted(set(filter(None, firsts)))
    day = min(days[0], date.fromisoformat(str(start or days[0])))
    is_monthly = all(each.day == 1 for each in (day, *days)) and (len(days) > 1 or not is_date(names[0]))
    steps = {(later - earlier).days for earlier, later in pairwise(days)}
    step = steps.pop() if are_headings and len(steps) == 1 and day == days[0] else 1
    if all(map(_monday, names)):
        is_monthly, step = False, 7
    start, periods = day.isoformat(), list[Row]()
    while day <= days[-1] and len(periods) < MAX_PERIODS:
        end = (day + timedelta(31)).replace(day=1) if is_monthly else day + timedelta(step)
        periods.append({"period": f"{day:%b %Y}" if is_monthly else day.isoformat(), "days": float((end - day).days)})
        day = end
    return start, periods


def _weeks_from_first(cell: str, calendar: Calendar) -> int | None:
    """Where the periods are numbered as the year's weeks are. Half a year or more away, it may be another year's."""
    numbers = list(map(_week, calendar.names))
    if calendar.start_date is None or calendar.start_date.isocalendar().week != numbers[0]:
        return None
    are_weeks = all(numbers) and all(b == a + 1 for a, b in pairwise(numbers)) and set(calendar.days) == {7}
    is_near = numbers[0] - 26 < _week(cell) < numbers[-1] + 26
    return _week(cell) - numbers[0] if are_weeks and _week(cell) and is_near else None


def _undated(names: list[str], are_in_order: bool) -> list[Row]:
    """Weeks or months without a year, which must follow on one another."""
    for number_of, last_of_year in ((_week, (52, 53)), (_month, (12,))):
        names = names if are_in_order else sorted(names, key=number_of)
        numbers = list(map(number_of, names))
        follow_on = (b == a + 1 or (b == 1 and a in last_of_year) for a, b in pairwise(numbers))
        if all(numbers) and all(follow_on):
            return [{"period": name, "days": _days_of(name)} for name in names]
    return []


def _days_of(name: str) -> float:
    return float(7 if _week(name) else monthrange(_ANY_YEAR, _month(name))[1])


def _week(name: str) -> int:
    """The number of a week that has no year, or else 0. So for months."""
    week = _WEEK.fullmatch(fold(name))
    return int(week[2]) if week and not (week[1] or week[3]) else 0


def _month(name: str) -> int:
    first = month_of(f"{name} {_ANY_YEAR}") if name.isalpha() else None
    return first.month if first else 0


def _monday(name: str) -> date | None:
    """Of an ISO week with its year."""
    week = _WEEK.fullmatch(fold(name))
    if not (week and (year := week[1] or week[3]) and 1 <= int(week[2]) <= 53):
        return None
    return date.fromisocalendar(int(year), 1, 1) + timedelta(weeks=int(week[2]) - 1)
