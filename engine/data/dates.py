"""Dates as people and business systems write them."""

import re
import unicodedata
from datetime import date, timedelta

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
_WEEK_DATE = re.compile(r"\d{4}-w\d\d-[1-7]")


def date_readings(text: str) -> tuple[date | None, date | None]:
    """What the text means if the day comes first, and if the month does; None where it means nothing."""
    if len(text) > 80:
        return None, None
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    plain = _WEEKDAY.sub("", _TIME.sub("", " ".join(plain.casefold().split())))
    if match := _YEAR_LAST.fullmatch(plain):
        first, mark, second, year = match.groups()
        day_first = _date(year, second, first)
        # Nobody writes the month first between full stops.
        return day_first, day_first if mark == "." else _date(year, first, second)
    day = _unmistakable(plain)
    return day, day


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
