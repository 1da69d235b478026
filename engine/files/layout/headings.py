"""Which sheet or column a heading means, and which it nearly means."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from engine.data.cells import squeeze
from engine.data.names import fold
from engine.data.units import is_unit, parse_unit

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_FILLERS = {
    "max", "maximum", "min", "minimum", "tank", "unit", "per", "day", "daily", "initial", "stock", "level", "of", "in",
    "the", "list", "data", "table", "sheet", "csv", "storage", "order", "sales", "selling",
}  # fmt: skip
_OTHER_WORDS = {"quantity": ("qty",), "capacity": ("max", "maximum"), "opening": ("initial", "starting")}
_ASIDE = re.compile(
    r"old|last|previous|prev|prior|was|original|orig|former|budget(ed)?|actuals?|ref|reference|notes?|comments?|check|"
    r"invoice|target|proposed|alt|alternative|ly|py|ytd|historic(al)?|copy|backup|(19|20)\d\d"
)
# Names that hold their unit, and how they are spelt with another: `setup hours` is `setup days (hours)`.
_UNIT_IN_NAME = (
    (re.compile(r"(.*\bper )(hour|week|month|year)", re.IGNORECASE), r"\1day", r"per \2"),
    (re.compile(r"(.*\bper )(km)", re.IGNORECASE), r"\1mile", r"per \2"),
    (re.compile(r"(.+ )(hours|hrs|weeks|minutes)", re.IGNORECASE), r"\1days", r"\2"),
    (re.compile(r"(port )(days|minutes)", re.IGNORECASE), r"\1hours", r"\2"),
)


@lru_cache(maxsize=4096)
def _splits(heading: str) -> list[tuple[str, str]]:
    """The ways to read a heading as a name and a unit, the plainest first."""
    text = " ".join(unicodedata.normalize("NFKC", heading[:200]).split())
    splits = [(text, "%" if "%" in text else "".join(re.findall("[$€£¥]", text))), (text.replace("/", " per "), "")]
    if brackets := _BRACKETS.findall(text):
        splits.append((_BRACKETS.sub("", text), " ".join(brackets).strip()))
    for gap in reversed(list(re.finditer(r"(?i)[ ,_:-]+(?:in[ _])?|(?=/)", text))):
        unit = text[gap.end() :].replace("_", " ").strip(" *")
        if is_unit(unit) and not _is_placeholder(unit):
            unit = re.sub(r"(?i)^((?:per |/).*?) *[(\[](.*)[)\]]$", r"\2 \1", unit)  # as in `cost per hour (€)`
            splits.append((text[: gap.start()], unit.strip("()[]")))
    # Before the rest, or `port days` would be the column `port`.
    splits[2:2] = [
        (match.expand(usual), f"{unit} {match.expand(other)}".strip())
        for name, unit in splits
        for pattern, usual, other in _UNIT_IN_NAME
        if (match := pattern.fullmatch(name.replace("_", " ").strip()))
    ]
    # A sign such as € or / is lost in squeezing, so several splits may spell one name. The fullest unit counts.
    units: dict[str, str] = {}
    for name, unit in splits:
        units[squeeze(name)] = max(units.get(squeeze(name), ""), unit, key=len)
    return list(units.items())


@lru_cache(maxsize=256)
def _squeezed(names: tuple[str, ...]) -> dict[str, str]:
    return {squeeze(name): name for name in names}


def match_name(heading: str, names: tuple[str, ...]) -> str | None:
    """The name that the heading spells, whatever its letter case, spaces and unit."""
    known = _squeezed(names)
    return next((known[name] for name, _ in _splits(heading) if name in known), None)


def unit_of(heading: str, name: str) -> str:
    return next((unit for spelt, unit in _splits(heading) if spelt == squeeze(name)), "")


def any_unit(heading: str) -> str:
    """The unit in a heading that may spell no name of ours, such as "Changeover h"."""
    units = [unit for _, unit in _splits(heading) if parse_unit(unit)]
    return heading if is_unit(heading) and not _is_placeholder(heading) else max(units, key=len, default="")


def _is_placeholder(unit: str) -> bool:
    return fold(unit) in ("unit", "units", "uom", "period", "to")


def is_aside(heading: str) -> bool:
    """Whether the heading marks its column as one to compare with, such as `price last year`."""
    return any(map(_ASIDE.fullmatch, re.findall(r"[^\W_]+", fold(heading))))


def best_matches(headings: Sequence[str], names: tuple[str, ...]) -> dict[str, list[int]]:
    """For each name, the headings that spell it. `capacity` goes before `capacity (old)`."""
    found: dict[str, list[int]] = {}
    for index, heading in enumerate(headings):
        if name := match_name(heading, names):
            found.setdefault(name, []).append(index)
    for name, indexes in found.items():
        units = {index: unit_of(headings[index], name) for index in indexes}
        bracketed = [index for index in indexes if parse_unit(units[index]) and _BRACKETS.search(headings[index])]
        plain = [index for index in indexes if not units[index] or index in bracketed]
        found[name] = plain or [index for index in indexes if parse_unit(units[index])] or indexes
    return found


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


def ends_in(heading: str, names: Iterable[str]) -> str | None:
    """The name that the heading is a kind of, as `purchase price` is of `price`, and `cost centre` is not of `cost`."""
    spellings = [_words(heading), _words(heading.removesuffix(any_unit(heading)))]
    fitting = (name for name in names if any(words[-len(_words(name)) :] == _words(name) for words in spellings))
    return max(fitting, key=len, default=None)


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
