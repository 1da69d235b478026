"""Where the present moment, and the days of a plan, lie in the planner's calendar."""

from datetime import datetime, time, timedelta

from engine.data.calendar import Calendar


def now() -> datetime:
    return datetime.now().replace(second=0, microsecond=0)


def moment_at(calendar: Calendar, day: float) -> datetime:
    """To the minute."""
    assert calendar.start_date is not None
    return datetime.combine(calendar.start_date, time()) + timedelta(minutes=round(day * 1440))


def today_in(calendar: Calendar) -> float | None:
    """The present moment, unless the horizon has no dates or doesn't hold it."""
    if calendar.start_date is None:
        return None
    day = (now() - moment_at(calendar, 0)) / timedelta(1)
    return day if 0 <= day < calendar.horizon_days else None
