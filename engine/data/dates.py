"""Dates as people and business systems write them."""

import re
import unicodedata
from datetime import date, datetime, timedelta
from functools import lru_cache

# English, German, French, Spanish, Portuguese, Italian, Dutch, the Nordic languages and Finnish, without accents.
_MONTHS = (
    "january januar janner janvier enero janeiro gennaio januari tammikuuta",
    "february februar fevrier febrero fevereiro febbraio februari helmikuuta",
    "march marz maerz mrz mars marzo marco maart mrt marts maaliskuuta",
    "april avril abril aprile huhtikuuta",
    "may mai mayo maio maggio mei maj toukokuuta",
    "june juni juin junio junho giugno kesakuuta",
    "july juli juillet julio julho luglio heinakuuta",
    "august aout agosto augustus augusti elokuuta",
    "september septembre septiembre setembro settembre syyskuuta",
    "october oktober octobre octubre outubro ottobre lokakuuta",
    "november novembre noviembre novembro marraskuuta",
    "december dezember decembre diciembre dezembro dicembre desember joulukuuta",
)
_TIME = re.compile(r"(?:t|,? (?:at )?)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:z|utc|[-+]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|[a-z]+(?:tag|dag|woch|di)|dimanche|[a-z]{2})\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[.日]?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_DAY, _WORD, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?", r"(?P<month>[a-z]{3,})", r"(?P<year>\d{4}|\d\d)"
_GAP = r"[-/., ]*(?:(?:de|of) )?"
_NAMED = [
    re.compile(_DAY + _GAP + _WORD + _GAP + _YEAR),
    re.compile(_WORD + _GAP + _DAY + r"[-/., ]+" + _YEAR),
    re.compile(r"(?P<year>\d{4})" + _GAP + _WORD + _GAP + _DAY),
]
_CLOCK = re.compile(r"(?:t|\s)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s?([ap](?=\.?m))?")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d(:\d\d)?")
_DURATION = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_MONTH_AND_YEAR = [
    re.compile(_WORD + r"[-/.,' ]*" + _YEAR),
    re.compile(r"(?P<year>\d{4})[-/. ]*" + _WORD),
    re.compile(r"(?P<year>\d{4})(?:[-/.]| ?m)(?P<month>\d\d?)"),
    re.compile(r"(?P<month>\d\d?)[-/.](?P<year>\d{4})"),
]
_WEEK_DATE = re.compile(r"\d{4}-w\d\d-[1-7]")


def date_readings(text: str) -> tuple[date | None, date | None]:
    """What the text means if the day comes first, and if the month does; None where it means nothing."""
    if len(text) > 80:
        return None, None
    plain = _WEEKDAY.sub("", _TIME.sub("", _plain(text)))
    if match := _YEAR_LAST.fullmatch(plain):
        first, mark, second, year = match.groups()
        day_first = _date(year, second, first)
        # Nobody writes the month first between full stops.
        return day_first, day_first if mark == "." else _date(year, first, second)
    day = _unmistakable(plain)
    return day, day


@lru_cache(maxsize=1 << 14)
def month_of(text: str) -> date | None:
    """The first day of a month written as Jan 2027, Jan-27, 2027-01 or the like."""
    for pattern in _MONTH_AND_YEAR:
        if match := pattern.fullmatch(_plain(text[:80])):
            month = int(match["month"]) if match["month"].isdigit() else _month(match["month"])
            return _date(match["year"], str(month), "1") if month else None
    return None


def time_of_day(text: str) -> timedelta | None:
    """The time that follows a date: nought if there is none, and None if no clock shows it."""
    match = _CLOCK.search(text.casefold())
    if not match:
        return timedelta()
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    hours = hours % 12 + 12 * (match[4] == "p") if match[4] and hours <= 12 else hours
    time = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return time if max(minutes, seconds) < 60 and time <= timedelta(1) else None


def moment_text(day: date, time: timedelta) -> str:
    """As a cell holds it. Midnight, at either end of the day, leaves just the date."""
    seconds = round(time.total_seconds()) % 86_400
    return f"{day} {duration_text(timedelta(seconds=seconds), 2)}" if seconds else day.isoformat()


def moment_of(cell: str) -> datetime | None:
    """None unless the cell holds a date with a time of day."""
    try:
        return datetime.fromisoformat(cell) if _MOMENT.fullmatch(cell) else None
    except ValueError:
        return None


def duration_of(text: str) -> timedelta | None:
    """Hours and minutes, as in 36:00."""
    match = _DURATION.fullmatch(text)
    return match and timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=int(match[3] or 0))


def duration_text(duration: timedelta, digits: int = 1) -> str:
    minutes, seconds = divmod(round(abs(duration.total_seconds())), 60)
    return f"{'-' * (duration.days < 0)}{minutes // 60:0{digits}}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)


def _plain(text: str) -> str:
    letters = (letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return " ".join("".join(letters).casefold().split())


def _unmistakable(plain: str) -> date | None:
    if match := _YEAR_FIRST.fullmatch(plain):
        return _date(*filter(None, match.groups()))
    for pattern in _NAMED:
        if (match := pattern.fullmatch(plain)) and (month := _month(match["month"])):
            return _date(match["year"], str(month), match["day"])
    try:
        return date.fromisoformat(plain.upper()) if _WEEK_DATE.fullmatch(plain) else None
    except ValueError:
        return None


def _month(word: str) -> int | None:
    months = [month for month, names in enumerate(_MONTHS, 1) if any(name.startswith(word) for name in names.split())]
    english = [month for month in months if _MONTHS[month - 1].startswith(word)]  # Mar is not marraskuuta
    return (english or months)[0] if english or len(months) == 1 else None


def _date(year: str, month: str, day: str) -> date | None:
    number = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 70 else 1900)
    try:
        return date(number, int(month), int(day)) if 1900 <= number <= 2999 else None
    except ValueError:
        return None


def epoch(from_1904: bool) -> date:
    """Day 0 of a spreadsheet's date system."""
    return date(1904, 1, 1) if from_1904 else date(1899, 12, 30)


def serial_date(number: float, from_1904: bool) -> date | None:
    """The date of a spreadsheet's day number, if it falls between about 1980 and 2120."""
    return epoch(from_1904) + timedelta(days=int(number)) if 29_000 <= number <= 80_000 else None
