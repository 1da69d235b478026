"""The one parser for what is typed, pasted or imported, and its inverse."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from math import isfinite
from typing import Any

from engine.data.calendar import Calendar
from engine.data.case import Case, Cell, Unreadable
from engine.data.columns import Column, Kind
from engine.data.dates import date_readings, duration_of, duration_text, moment_text, month_of, serial_date, time_of_day
from engine.data.names import fold
from engine.data.numbers import currency_in, number_readings, number_text
from engine.data.schema import SETTINGS, SHARE, SHEETS
from engine.data.units import MONEY, named, same_base

NUMERIC = (Kind.NUMBER, Kind.WHOLE)
DATED = (Kind.DATE, Kind.PERIOD)
ERROR_VALUES = frozenset((
    "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", "#GETTING_DATA",
    "#NV", "#WERT!", "#BEZUG!", "#ZAHL!", "#SAKNAS!", "#VALEUR!", "#N/B", "#N/D", "#¡VALOR!", "#¡REF!", "#¡DIV/0!",
))  # fmt: skip
_YES = (
    "yes y true t 1 1.0 x on ja j wahr oui vrai si sí sì sim verdadero verdadeiro vero waar sant sann kyllä tosi ✓ ✔ ☑"
)
_NO = "no n false f 0 0.0 off nein falsch non faux não nao falso nee onwaar nej nei falskt falsk usann ei epätosi ☐"
_YES_NO = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_NO_LIMIT = ("inf", "+inf", "infinity", "∞", "unlimited", "no limit")
_LENGTHS = {"days": 86_400, "hours": 3_600}  # in seconds
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
# Most numbers in a big file need no thought: no sign of any convention but a decimal mark that can't be grouping.
PLAIN_NUMBER = re.compile(r"-?(?![1-9][0-9]{0,2}[.,][0-9]{3}$)[0-9]{1,20}(?:[.,][0-9]{1,30})?")
_PERIOD_NAME = SHEETS["Periods"].by_name["period"]
_UNKNOWN_SETTING = Column("value", Kind.NAME, "")


@dataclass(frozen=True)
class Convention:
    """What settles text that can be read in two ways. Where it is silent, such text is refused."""

    decimal: str | None = None  # "." or ","
    day_first: bool | None = None
    periods: frozenset[str] = frozenset()  # folded; a period's name stays a name even if it looks like a date
    from_1904: bool = False
    currency: str = ""  # a number with the sign of another is refused
    months: dict[date, str] = field(default_factory=dict, compare=False)  # the periods that are a calendar month

    def with_case(self, case: Case) -> "Convention":
        """With the case's periods and currency."""
        names = case["Periods"].column("period")
        periods = frozenset(fold(name) for name in names if isinstance(name, str))
        return replace(self, periods=periods, months=_months(case), currency=str(case.setting("currency") or ""))


def _months(case: Case) -> dict[date, str]:
    """By their dates, and otherwise by their names."""
    lengths = enumerate(case["Periods"].column("days"))
    names = case["Periods"].column("period")
    whole = {row: names[row] for row, days in lengths if days in (28, 29, 30, 31) and isinstance(names[row], str)}
    named = {month: name for name in whole.values() if (month := month_of(name))}
    try:
        calendar = Calendar.of(case) if whole else None
        starts = {calendar.date_of(calendar.start[row]): name for row, name in whole.items()} if calendar else {}
    except (TypeError, ValueError, OverflowError):  # validation names the faulty cells
        return named
    return {day: name for day, name in starts.items() if day and day.day == 1} | named


@dataclass
class Evidence:
    """The spellings, in a file or a pasted block, that can be read in one way only."""

    decimals: frozenset[str] = frozenset()
    day_orders: frozenset[bool] = frozenset()
    doubtful_marks: frozenset[str] = frozenset()  # of numbers such as 1,250, which prove nothing

    def add(self, column: Column, raws: Iterable[Any]) -> None:
        texts = {raw for raw in raws if type(raw) is str}
        if column.kind in NUMERIC:
            self._add_numbers(texts)
        elif column.kind in DATED or column == _PERIOD_NAME:
            for day_first, month_first in map(date_readings, texts):
                if (day_first is None) != (month_first is None):
                    self.day_orders |= {month_first is None}

    def _add_numbers(self, texts: set[str]) -> None:
        plain = set(filter(PLAIN_NUMBER.fullmatch, texts))
        digits = "".join(plain)
        self.decimals |= {mark for mark in ".," if mark in digits}
        for text in texts - plain:
            point, comma = number_readings(text)
            if (point is None) != (comma is None):
                self.decimals |= {"," if point is None else "."}
            elif point != comma:
                self.doubtful_marks |= {"," if "," in text else "."}

    def __or__(self, other: "Evidence") -> "Evidence":
        marks = self.doubtful_marks | other.doubtful_marks
        return Evidence(self.decimals | other.decimals, self.day_orders | other.day_orders, marks)

    def settle(self, fallback: Convention) -> Convention:
        """The fallback holds where there is no evidence. Evidence that contradicts itself settles nothing."""
        decimal = _only(self.decimals) if self.decimals else fallback.decimal
        day_first = _only(self.day_orders) if self.day_orders else fallback.day_first
        return replace(fallback, decimal=decimal, day_first=day_first)


def _only(values: frozenset[Any]) -> Any:
    return next(iter(values)) if len(values) == 1 else None


def value_column(setting: Cell) -> Column:
    """The column that says what a row of Settings takes as its value."""
    return SETTINGS.get(setting, _UNKNOWN_SETTING) if isinstance(setting, str) else _UNKNOWN_SETTING


def parse_cell(column: Column, raw: Any, convention: Convention = Convention()) -> Cell:
    """Text, or a spreadsheet's number, date or truth value, as the column's kind; Unreadable if it is not one."""
    if isinstance(raw, str):
        raw = _INVISIBLE.sub("", raw).strip()
        if raw in ERROR_VALUES:
            return error_value(raw)
    if raw is None or isinstance(raw, Unreadable):
        return raw
    if raw == "":
        return None
    if column.kind in NUMERIC:
        return _number(column, raw, convention)
    if column.kind in DATED:
        return _date_or_period(column, raw, convention)
    text = _text(raw)
    if column == _PERIOD_NAME:
        return _period_name(text, convention)
    if column.kind is Kind.YES_NO:
        return _YES_NO.get(fold(text), Unreadable(text, f"'{text}' is not yes or no."))
    if column.kind is Kind.CHOICE:
        return _choice(column, text)
    if column.kind is Kind.PORTS:
        return " > ".join(port.strip() for port in re.split("-?>|→", text))
    if column.kind is Kind.NAMES:
        return column.cell_of(name for name in column.names_in(text.replace("\n", ";")) if name.strip("-–—")) or None
    return text


def parse_distinct(column: Column, raws: set[Any], convention: Convention) -> dict[Any, Cell]:
    """The cell for each of a column's raw values, but for numbers that stand for themselves."""
    if column.kind not in NUMERIC:
        return {raw: parse_cell(column, raw, convention) for raw in raws}
    return {
        raw: float(raw.replace(",", "."))
        if type(raw) is str and PLAIN_NUMBER.fullmatch(raw)
        else parse_cell(column, raw, convention)
        for raw in raws
        if type(raw) is not float or not isfinite(raw)
    }


def error_value(text: str) -> Unreadable:
    return Unreadable(text, f"The cell holds the error value {text}. Mend its formula or type a value.")


def format_cell(value: Cell, decimal: str = ".") -> str:
    """Text that `parse_cell` reads back as the same value, given the same decimal mark."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Unreadable):
        return value.text
    return value if isinstance(value, str) else number_text(value).replace(".", decimal)


def squeeze(text: str) -> str:
    """The form in which headings and choices are compared: only letters and digits count."""
    return re.sub(r"[\W_]+", "", fold(text))


def _text(raw: Any) -> str:
    if isinstance(raw, bool):
        return "TRUE" if raw else "FALSE"
    if isinstance(raw, int | float):
        return number_text(raw)
    if isinstance(raw, datetime):
        return raw.isoformat(" ").removesuffix(" 00:00:00")
    return duration_text(duration) if not isinstance(raw, str) and (duration := duration_in(raw)) else str(raw)


def duration_in(raw: Any) -> timedelta | None:
    """What a cell that shows hours and minutes holds."""
    if isinstance(raw, time):
        return timedelta(hours=raw.hour, minutes=raw.minute, seconds=raw.second)
    return duration_of(raw.strip()) if isinstance(raw, str) else raw if isinstance(raw, timedelta) else None


def takes_percent(column: Column) -> bool:
    """A tank that opens with 70% doesn't hold 0.7 t."""
    return column.unit in ("", SHARE)


def _number(column: Column, raw: Any, convention: Convention) -> Cell:
    text = _text(raw)
    if column.name == "discount rate" and text == "1":
        return Unreadable(text, "1 could be 1% or 100%. For 1 percent, write 1% or 0.01.")
    if isinstance(raw, int | float) and not isinstance(raw, bool) and isfinite(raw):
        return float(raw)
    if column.unit in _LENGTHS and (duration := duration_in(raw)) is not None:
        return round(duration.total_seconds()) / _LENGTHS[column.unit]
    if isinstance(raw, date):
        return Unreadable(text, f"The cell holds the date {text}, and {column.name} takes a number.")
    if column.default == float("inf") and fold(text) in _NO_LIMIT:
        return None
    if text in ("-", "–", "—") and (column.default == 0 or column.name == "quantity"):
        return 0.0  # the accountant's nought; for a limit it could as well mean none
    point, comma = number_readings(text) if isinstance(raw, str) else (None, None)
    if point is None and comma is None:
        return Unreadable(text, f"'{text}' is not a number. Type one such as 1250.5, or leave the cell blank.")
    if "%" in text and not takes_percent(column):
        return Unreadable(text, f"'{text}' is a share, and it is unclear of what. Give the figure itself.")
    sign, currency = named(currency_in(text), MONEY), named(convention.currency, MONEY)
    if sign and currency and not same_base(sign, currency):
        advice = "Convert it, or name its currency in the heading or in a column called currency."
        return Unreadable(text, f"'{text}' is in {sign.spelt}, and {column.name} in {currency.spelt}. {advice}")
    if point is None or comma is None or point == comma:
        return comma if point is None else point
    if convention.decimal:
        return point if convention.decimal == "." else comma
    low, high = (number_text(value) for value in sorted((point, comma), key=abs))
    return Unreadable(text, f"'{text}' could be {low} or {high}. Enter it as a number, with no thousands mark.")


def _date_or_period(column: Column, raw: Any, convention: Convention) -> Cell:
    text, takes_names = _text(raw), column.kind is Kind.PERIOD
    if takes_names and fold(text) in convention.periods:
        return text
    if takes_names and convention.months and (month := month_of(text)) in convention.months:
        return convention.months[month]
    clock = time_of_day(text) if column.timed else timedelta()
    day_first, month_first = date_readings(text)
    day = day_first or month_first
    if isinstance(raw, date):
        day = date(raw.year, raw.month, raw.day)
        if column.timed and isinstance(raw, datetime):  # a spreadsheet's 14:00 may be a hair short of it
            clock = raw - datetime.combine(day, time(), raw.tzinfo)
    elif day_first and month_first and day_first != month_first:
        if convention.day_first is None:
            return Unreadable(text, f"'{text}' could be {day_first} or {month_first}. Write it in one of these ways.")
        day = day_first if convention.day_first else month_first
    elif not day and re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text) and (convention.periods or not takes_names):
        day = serial_date(int(text[:5]), convention.from_1904)
        clock = timedelta(float(text.replace(",", ".")) % 1 * column.timed)
    if not day:
        return text if takes_names else Unreadable(text, f"'{text}' is not a date. Write it as 2027-01-31.")
    if clock is None or (clock == timedelta(1) and column.name != "until"):
        return Unreadable(text, f"'{text}' has no valid time of day. Write it as 2027-01-31 14:00.")
    return moment_text(day, clock)


def _period_name(text: str, convention: Convention) -> str:
    """A name that is a whole date is spelt as dates are, so that every spelling of that date finds it."""
    if text.isdigit() or not re.search(r"\d{4}", text) or re.search(r"[1-9]\d?:|:\d?[1-9]", text):
        return text
    day = _date_or_period(SETTINGS["start"], text, convention)
    return day if isinstance(day, str) else text


def _choice(column: Column, text: str) -> Cell:
    # Validation names the likely choice, so text that matches none is passed on as it is.
    wanted = squeeze(text)
    bare = squeeze(re.sub(r"\(.*\)|\[.*\]", "", text))
    return next((choice for choice in column.choices if squeeze(choice) in (wanted, bare)), text)
