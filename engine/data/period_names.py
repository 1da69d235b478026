"""Periods that go on from the last of a calendar, as long as it is and named in the same way."""

import re
from calendar import monthrange
from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from itertools import count, islice, pairwise, takewhile

from engine.data.calendar import INSTANT, Calendar
from engine.data.dates import month_of
from engine.data.names import fold

_MONTHS = "January February March April May June July August September October November December"
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_IN_FIGURES = ("{y}-{m:02}-{d:02}", "{d:02}.{m:02}.{y}", "{d:02}/{m:02}/{y}", "{m:02}/{d:02}/{y}", "{m}/{d}/{y}")
_IN_WORDS = tuple(
    weekday + day + year
    for weekday in ("", "{a} ")
    for day in ("{d:02} {b}", "{d} {b}", "{d} {B}", "{b} {d}", "{b} {d:02}", "{d:02}-{b}", "{d:02}.{m:02}.", "{d}/{m}")
    for year in ("", " {y}")
)
_LONGER_NAMES = (
    "{b} {y}", "{B} {y}", "{y} {b}", "{y} {B}", "{b}-{yy:02}", "{b} {yy:02}", "{b}-{y}", "{y}-{m:02}", "{m:02}/{y}",
    "{m:02}.{y}", "{y} M{m:02}", "{y}M{m:02}", "{b}", "{B}", "{y} Q{q}", "{y}-Q{q}", "{y}Q{q}", "Q{q} {y}",
    "{wy} W{w:02}", "{wy} W{w:02}+", "{wy}-W{w:02}", "{wy} W{w}", "W{w:02} {wy}", "W{w} {wy}", "{a}", "{A}",
)  # fmt: skip
_LAST_NUMBER = re.compile(r"(.*?)(\d{1,9})(\D*)", re.DOTALL)
_ANY_MONDAY = date(2024, 1, 1)  # it stands in where names tell weekdays, and the case has no start

Period = tuple[str, float]


def next_periods(calendar: Calendar, number: int, taken: Iterable[str] = ()) -> list[Period]:
    """Names and days. No name is one of the calendar's, or of `taken`."""
    used = {fold(name) for name in (*calendar.names, *taken)}
    lengths = list(islice(_lengths(calendar), number))
    namings = [*_by_date(calendar, lengths), list(islice(_counted(calendar.names[-1], used), number))]
    names = next(names for names in namings if len(set(map(fold, names)) - used) == number)
    return list(zip(names, lengths, strict=True))


def _lengths(calendar: Calendar) -> Iterator[float]:
    """Calendar months, quarters and years go on as such."""
    days = float(calendar.days[-1])
    first, months = calendar.date_of(calendar.start[-1]) or month_of(calendar.names[-1]), round(days / 30.44)
    # Four weeks may happen to be a February.
    is_weeks = days == 28 and len(calendar) > 1 and calendar.days[-2] == 28
    is_months = first is not None and months > 0 and (_later(first, months) - first).days == days and not is_weeks
    if first and is_months and (first.day == 1 or len(set(calendar.days[-3:].tolist())) > 1):
        starts = (_later(first, months * step) for step in count(1))
        yield from (float((end - start).days) for start, end in pairwise(starts))
    while True:
        yield days


def _later(day: date, months: int) -> date:
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def _by_date(calendar: Calendar, lengths: list[float]) -> Iterator[list[str]]:
    """For each way of writing dates that gives the last names. Those that give more of them come first."""
    known = len(calendar)
    whole = Calendar([""] * (known + len(lengths)), [*calendar.days, *lengths], None)
    fits, cased = [], _case_of(calendar.names[-1])
    for start in _starts(calendar):
        # A period may be named after its first day or its last.
        for days in (whole.start + INSTANT, whole.start + whole.days - 2 * INSTANT):
            dates = [start + timedelta(int(day)) for day in days]
            for pattern in (*_IN_FIGURES, *_IN_WORDS, *_LONGER_NAMES):
                backwards = zip(reversed(dates[:known]), reversed(calendar.names), strict=True)
                if fit := sum(takewhile(bool, (cased(spelt_date(pattern, day)) == name for day, name in backwards))):
                    fits.append((fit, [cased(spelt_date(pattern, day)) for day in dates[known:]]))
    yield from (names for _, names in sorted(fits, key=lambda fit: -fit[0]))


def _starts(calendar: Calendar) -> list[date]:
    """The first day or, for a case without one, those that its last name allows."""
    if calendar.start_date:
        return [calendar.start_date]
    name = calendar.names[-1]
    is_weekday = calendar.days[-1] == 1 and name.isalpha()
    lasts = [_ANY_MONDAY + timedelta(day) for day in range(7)] if is_weekday else filter(None, [month_of(name)])
    return [last - timedelta(int(calendar.start[-1] + INSTANT)) for last in lasts]


def spelt_date(pattern: str, day: date) -> str:
    month, weekday = _MONTHS.split()[day.month - 1], _WEEKDAYS.split()[day.weekday()]
    week_year, week, _ = day.isocalendar()
    return pattern.format(
        y=day.year, yy=day.year % 100, m=day.month, d=day.day, q=(day.month + 2) // 3, w=week, wy=week_year,
        b=month[:3], B=month, a=weekday[:3], A=weekday,
    )  # fmt: skip


def _case_of(name: str) -> Callable[[str], str]:
    return str.upper if name.isupper() else str.lower if name.islower() else str


def _counted(last: str, used: set[str]) -> Iterator[str]:
    """The last number in the name goes up. A name without one gets one."""
    found = _LAST_NUMBER.fullmatch(last)
    before, digits, after = found.groups() if found else (f"{last} +", "0", "")
    names = (f"{before}{number:0{len(digits)}}{after}" for number in count(int(digits) + 1))
    return (name for name in names if fold(name) not in used)
