"""Numbers, days and tooltips as a planner reads them."""

from collections.abc import Sequence
from datetime import date, timedelta
from html import escape
from math import floor, isfinite

from engine.front import sheets
from engine.front.sheets import INSTANT


def number(value: float) -> str:
    """Short enough for a chart, and with a proper minus sign."""
    decimals = 1 if abs(value) >= 10 else 2 if abs(value) >= 1 else 3
    return sheets.number(round(value, 3), decimals).replace("-", "−") if isfinite(value) else ""


def short_number(value: float) -> str:
    for size, suffix in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= max(size, 1e4):
            return number(value / size) + suffix
    return number(value)


def amount(value: float, unit: str) -> str:
    return f"{number(value)} {unit}".rstrip()


def signed(value: float) -> str:
    text = number(value)
    return "+" + text if value > 0 and text != "0" else text


def percent(share: float) -> str:
    """Never rounds a shortfall up to 100%."""
    return f"{min(round(100 * share, 1), 99.9 if share < 1 - 1e-6 else 100 * share + 1):g}%".replace("-", "−")


def counted(things: float, noun: str) -> str:
    text = number(things)
    return f"{text} {noun}" if text == "1" else f"{text} {noun}s"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the names within as they are."""
    return text[:1].upper() + text[1:]


def date_name(when: date, weekday: bool = False) -> str:
    return f"{when:%a} " * weekday + f"{when.day} {when:%b %Y}"


def day_name(start: date | None, day: float) -> str:
    whole = floor(day + INSTANT)
    return f"day {whole + 1}" if start is None else date_name(start + timedelta(days=whole))


def moment(start: date | None, day: float) -> str:
    whole, minutes = divmod(round(day * 1440), 1440)
    return day_name(start, whole) + (f" {minutes // 60:02}:{minutes % 60:02}" if minutes else "")


def weekday_moment(start: date | None, day: float) -> str:
    return (f"{start + timedelta(round(day * 1440) // 1440):%a} " if start else "") + moment(start, day)


def span(start: date | None, first: float, last: float) -> str:
    """Whole days are named inclusively, as a calendar has them."""
    if max(abs(first - round(first)), abs(last - round(last))) > 1e-6 or last - first < 0.5:
        return " – ".join(dict.fromkeys((moment(start, first), moment(start, last))))
    return " – ".join(dict.fromkeys((day_name(start, round(first)), day_name(start, round(last) - 1))))


def headed_tooltip(lines: Sequence[str]) -> str:
    """The first line is the heading. Names come from the planner's cells, so nothing in them counts as markup."""
    heading, *rest = map(escape, lines)
    wrap = "normal" if max(map(len, lines)) > 90 else "pre"
    return f"<p style='white-space:{wrap}'>" + "<br>".join([f"<b>{heading}</b>", *rest]) + "</p>"
