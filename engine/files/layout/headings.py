"""Which sheet or column a heading means, and which it nearly means."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from engine.data.cells import squeeze
from engine.data.columns import Column
from engine.data.names import fold
from engine.data.numbers import CURRENCY_CODES

_AMOUNTS = "t|mt|kt|kg|tons?|tonnes?|adt|m3|cbm|l|litres?|liters?|k?bbl|barrels?|gal|lbs?|pcs|units?"
_TIMES = {
    "minutes": "mins?|minutes?", "hours": "h|hrs?|hours?", "days": "d|days?", "weeks": "wk|weeks?",
    "months": "mo|months?", "years": "a|y|yr|years?",
}  # fmt: skip
_ATOM = (
    rf"(?:[km]?(?:{CURRENCY_CODES})|{_AMOUNTS}|{'|'.join(_TIMES.values())}|%|pct|percent|share|kn|knots?|nm|miles?|km)"
)
_UNIT = re.compile(rf"{_ATOM}(?: ?(?:/|per ) ?{_ATOM})*")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_FILLERS = {
    "max", "maximum", "min", "minimum", "tank", "unit", "per", "day", "daily", "initial", "stock", "level", "of", "in",
    "the", "list", "data", "table", "sheet", "csv", "storage", "order", "sales", "selling",
}  # fmt: skip
_OTHER_WORDS = {"quantity": ("qty",), "capacity": ("max", "maximum"), "opening": ("initial", "starting")}


@lru_cache(maxsize=4096)
def _splits(heading: str) -> list[tuple[str, str]]:
    """The ways to read a heading as a name and a unit, the plainest first."""
    text = fold(heading)[:200]
    splits = [(text, "%" if "%" in text else ""), (text.replace("/", " per "), "")]
    if brackets := _BRACKETS.findall(text):
        splits.append((_BRACKETS.sub("", text), " ".join(brackets).strip()))
    for gap in reversed(list(re.finditer(r"[ ,_/:-]+(?:in[ _])?", text))):
        if _UNIT.fullmatch(unit := text[gap.end() :].replace("_", " ")):
            splits.append((text[: gap.start()], unit))
    return [(squeeze(name), unit) for name, unit in splits]


@lru_cache(maxsize=256)
def _squeezed(names: tuple[str, ...]) -> dict[str, str]:
    return {squeeze(name): name for name in names}


def match_name(heading: str, names: tuple[str, ...]) -> str | None:
    """The name that the heading spells, whatever its letter case, spaces and unit."""
    known = _squeezed(names)
    return next((known[name] for name, _ in _splits(heading) if name in known), None)


def unit_of(heading: str, name: str) -> str:
    return next((unit for spelt, unit in _splits(heading) if spelt == squeeze(name)), "")


def best_matches(headings: Sequence[str], names: tuple[str, ...]) -> dict[str, list[int]]:
    """For each name, the headings that spell it. `capacity` goes before `capacity (old)`."""
    found: dict[str, list[int]] = {}
    for index, heading in enumerate(headings):
        if name := match_name(heading, names):
            found.setdefault(name, []).append(index)
    for name, indexes in found.items():
        units = {index: unit_of(headings[index], name) for index in indexes}
        bracketed = [index for index in indexes if is_unit(units[index]) and _BRACKETS.search(headings[index])]
        plain = [index for index in indexes if not units[index] or index in bracketed]
        found[name] = plain or [index for index in indexes if is_unit(units[index])] or indexes
    return found


def is_unit(text: str) -> bool:
    return _UNIT.fullmatch(fold(text).strip("()[] ")) is not None


def unit_conflict(column: Column, unit: str, case_unit: str, currency: str) -> tuple[bool, str] | None:
    """What the column is counted in, if the heading says otherwise, and whether that is certain to matter."""
    parts = [part.strip() for part in re.split(r"/|\bper\b", unit)]
    time = next((name for name, pattern in _TIMES.items() if re.fullmatch(pattern, parts[-1])), None)
    if column.unit in _TIMES and time and time != column.unit and len(parts) == 1 and parts != ["min"]:
        return True, column.unit
    if column.unit.endswith("day") and time and time != "days" and len(parts) > 1:
        return True, "amounts per day"
    if ("mile" in column.unit + column.name and "km" in parts) or (column.unit == "knots" and "km" in parts):
        return True, "knots" if column.unit == "knots" else "nautical miles"
    if "{" in column.unit and time and not column.unit.endswith("day"):
        return False, "amounts that don't depend on time"
    if "{" not in column.unit or parts[0] in (fold(case_unit), fold(currency)):
        return None
    if re.search(rf"000|thousand|million|\b[km](?:{CURRENCY_CODES})", unit) or (parts[0] == "kt" and not case_unit):
        return False, "the case's one unit and currency"
    if case_unit and any(re.fullmatch(_AMOUNTS, part) and _amount(part) != _amount(fold(case_unit)) for part in parts):
        return False, case_unit
    if re.fullmatch("[a-z]{3}", fold(currency)) and re.fullmatch("(?=[a-z]{3}$)(?:" + CURRENCY_CODES + ")", parts[0]):
        return False, currency
    return None


def _amount(unit: str) -> str:
    return "t" if re.fullmatch("mt|tons?|tonnes?", unit) else unit.removesuffix("s")


def near_miss(heading: str, names: Iterable[str]) -> str | None:
    """The name that the heading misspells, shortens or rewords."""
    words = _words(heading)
    near = [name for name in names if words and (_misspelt(words, name) or _reworded(words, _words(name)))]
    return min(near, key=lambda name: _distance("".join(words), squeeze(name)), default=None)


def shortened(heading: str, names: Iterable[str]) -> str | None:
    """A name of which the heading is only the first words, as `holding` is of `holding cost`."""
    words = _words(heading)
    return next((name for name in names if words and _words(name)[: len(words)] == words), None)


def mentioned(heading: str, names: Iterable[str]) -> str | None:
    """A name that stands among the heading's words."""
    words = set(_words(heading))
    return next((name for name in names if words.issuperset(_words(name))), None)


def _words(heading: str) -> list[str]:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", heading[:100])
    return re.findall(r"[^\W_]+", _BRACKETS.sub("", fold(spaced)))


def _misspelt(words: list[str], name: str) -> bool:
    spelt, wanted = re.sub("ies$", "y", "".join(words)), squeeze(name)
    if len(words) > 1 and is_unit(words[-1]) and _misspelt(words[:-1], name):
        return True
    if len(wanted) <= 4:  # `code` is not a slip for `mode`
        return len(spelt) > 2 and spelt[0] == wanted[0] and _distance(spelt, wanted) <= 1
    return _distance(spelt, wanted) <= (1 if len(wanted) < 8 else 2)


def _reworded(words: list[str], wanted: list[str]) -> bool:
    """Such as `cap`, `max capacity`, `cost of holding`, `limit` and `setup hours`."""
    words = ["days" if word in ("hours", "time", "weeks") and "days" in wanted[1:] else word for word in words]
    words = [wanted[0] if word in _OTHER_WORDS.get(" ".join(wanted), ()) else word for word in words]

    def spells(word: str, full: str) -> bool:
        return word == full or (len(word) >= 3 and full.startswith(word) and word not in ("per", "day", "pro"))

    covered = all(any(spells(word, full) for word in words) for full in wanted if full not in ("per", "day"))
    spare = [word for word in words if not any(spells(word, full) for full in wanted)]
    return covered and len(spare) < len(words) and _FILLERS.issuperset(spare)


def _distance(first: str, second: str) -> int:
    """Letters added, dropped, changed or swapped with their neighbour."""
    rows = [list(range(len(second) + 1))]
    for i, letter in enumerate(first, 1):
        row = [i]
        for j, other in enumerate(second, 1):
            row.append(min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (letter != other)))
            if i > 1 and j > 1 and letter == second[j - 2] and first[i - 2] == other:
                row[-1] = min(row[-1], rows[-2][j - 2] + 1)
        rows.append(row)
    return rows[-1][-1]
