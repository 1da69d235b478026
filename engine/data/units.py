"""Units as people write them in headings and cells, such as kt, EUR/kg, t per hour and '000 USD."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

AMOUNT, MONEY, TIME, DISTANCE, PERCENT = "amount", "money", "time", "distance", "percent"
UNKNOWN = ""


class Atom(NamedTuple):
    """So many of a base. Between two atoms with one base, the factor is certain."""

    kind: str
    base: str  # empty for a bare multiple, such as "thousands"
    size: Fraction
    spelt: str


class Unit(NamedTuple):
    above: Atom | None
    below: tuple[Atom, ...]

    @property
    def atoms(self) -> tuple[Atom, ...]:
        return (self.above, *self.below) if self.above else self.below


_SIZES = {
    (AMOUNT, "t"): {
        "t|to|te|mt|tons?|tonnes?|tonnen|toneladas?|tonnellate|т|metric ton(ne)?s?|adt|admt": "1",
        "kt|ktons?|kilotonn?e?s?|kadt": "1000",
        "kgs?|кг|kilos?|kilogramm?e?s?": "0.001", "g|grams?": "0.000001", "lbs?|pounds?": "0.00045359237",
        "klbs?": "0.45359237", "short tons?": "0.90718474", "long tons?": "1.0160469088",
    },
    (AMOUNT, "m3"): {
        "m3|cbm|kl|cubic met(re|er)s?": "1", "l|ltr|lit(re|er)s?": "0.001", "hl": "0.1",
        "bbls?|barrels?": "0.158987294928", "kb|kbbls?": "158.987294928", "us gal(lons?)?": "0.003785411784",
    },
    (AMOUNT, "mwh"): {"mwh": "1", "kwh": "0.001", "gwh": "1000", "gj": "5/18"},
    (AMOUNT, "unit"): {"units?|uom": "1"},
    (TIME, "day"): {
        "d|days?|tage?": "1", "h|hrs?|hours?|std|stunden?": "1/24", "mins|minutes?": "1/1440",
        "seconds?|secs?": "1/86400", "wks?|weeks?|wochen?": "7",
    },
    (TIME, "month"): {"mo|mth|months?|monate?": "1", "quarters?": "3", "a|y|yrs?|years?|annum|jahre?": "12"},
    (TIME, "period"): {"periods?": "1"},
    (TIME, "shift"): {"shifts?": "1"},
    (DISTANCE, "mile"): {"nmi?|mi|(nautical |sea )?miles?": "1", "km|kilomet(re|er)s?": "1000/1852"},
    (PERCENT, "%"): {"%|pct|percent|per cent": "1"},
    (MONEY, "eur"): {"€|euros?": "1"}, (MONEY, "usd"): {r"us\$": "1"}, (MONEY, "gbp"): {"£": "1"},
    (MONEY, "cny"): {"rmb": "1"}, (MONEY, "brl"): {r"r\$": "1"}, (MONEY, "inr"): {"₹": "1"},
    (MONEY, "pln"): {"zł": "1"}, (MONEY, "czk"): {"kč": "1"}, (MONEY, "krw"): {"₩": "1"}, (MONEY, "rub"): {"₽": "1"},
    (MONEY, "$"): {r"\$|dollars?": "1"}, (MONEY, "cent"): {"ct|cents?|¢": "1"},
}  # fmt: skip
# Each of these is a base of its own. Mbbl is a thousand barrels to some and a million to others.
_OTHER_AMOUNTS = re.compile(
    "(drum|pallet|bag|sack|ibc|tote|bale|roll|reel|can|pail|truck|truckload|wagon|railcar|container|teu|cargo|pc|piece|"
    "ea|stk|gal|gallon|m?mbbl|nm3|sm3|scf|mcf|mmscf|mmbtu|therm|bdt|bdmt|odt|dmt|cwt|oz|bushel|m2|ft3|cord|"
    "keg|box|boxe|carton|crate|jerrycan|tanker|barge|stück|fass|fässer|palette|paletten)s?"
)
_CURRENCIES = re.compile(
    "eur|usd|gbp|sek|nok|dkk|isk|chf|cad|aud|nzd|brl|cny|jpy|inr|pln|czk|huf|ron|bgn|zar|mxn|sgd|hkd|krw|rub|aed|sar|"
    "qar|kwd|try|thb|idr|myr|vnd|twd|clp|cop|ars|egp|ngn|uah|ils|kr|¥"
)
_SHARED_SIGNS = {"$": "usd cad aud nzd sgd hkd mxn twd clp cop ars", "kr": "sek nok dkk isk", "¥": "jpy cny"}
_MULTIPLES = {
    "k": 10**3, "thousand": 10**3, "thousands": 10**3, "tsd": 10**3, "m": 10**6, "mm": 10**6, "mn": 10**6,
    "mio": 10**6, "mln": 10**6, "million": 10**6, "millions": 10**6, "bn": 10**9, "billion": 10**9, "billions": 10**9,
}  # fmt: skip
_SHORTHAND = {
    "tpd": "t/d", "tph": "t/h", "tpa": "t/year", "tpy": "t/year", "ktpa": "kt/year", "bpd": "bbl/d", "kbd": "kbbl/d",
    "kbpd": "kbbl/d", "b/d": "bbl/d", "kn": "nm/h", "knot": "nm/h", "knots": "nm/h", "kph": "km/h", "p.a.": "/year",
}  # fmt: skip
_ALSO_WORDS = ("to", "te", "a", "y", "d", "g", "l", "h", "mo", "mi", "try", "can", "cop")  # units only on their own
_WORD = re.compile(
    r"(?:metric|short|long|cubic|nautical|sea) \w+|us gal\w*|per cent|\d+(?:[,.' ]000)*s?(?![\d.,])|[\d.,]+\d"
    r"|(?:us|r)\$|[^\W\d_]+[23]?(?!\d)|[^\W_]+|[$€£¥₹₩₽¢%]",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def parse_unit(text: str, is_certain: bool = False) -> Unit | None:
    """None for a remark such as "old" or "net". `is_certain` says that the text is a unit, even if an unknown one."""
    first, *others = _parts(text)
    above, below = _atom(first, False), [atom for part in others if (atom := _atom(part, True))]
    is_known = above is not None or any(atom.kind for atom in below)
    if (not is_known and not is_certain) or text.strip().casefold() == "n/a":
        return None
    if above is None and is_certain and first:
        above = _atom(first, True)
    return Unit(above, tuple(below))


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether the text is a known unit and nothing else."""
    words = [word for part in _parts(text) for word in part]
    is_plain = all(_known(word) or _multiple(word) for word in words)
    return is_plain and any(len(word) > 2 or _known(word) for word in words if not word[0].isdigit())


def atoms_in(*texts: str) -> list[Atom]:
    """Of those that are units."""
    return [atom for unit in filter(None, map(parse_unit, texts)) for atom in unit.atoms]


def is_currency(text: str) -> bool:
    unit = parse_unit(text)
    return bool(unit and unit.above and unit.above.kind == MONEY)


def named(label: str, kind: str) -> Atom | None:
    """A label such as the case's unit, which may be any word."""
    unit = parse_unit(label, True)
    if unit is None or unit.above is None:
        return None
    is_known = unit.above.base and unit.above.kind in (kind, UNKNOWN) and not unit.below
    atom = unit.above if is_known else Atom(kind, label.casefold(), Fraction(1), label)
    return atom._replace(kind=kind, spelt=label)


def same_base(first: Atom, second: Atom) -> bool:
    """The sign $ is the case's own dollar, if it has one."""
    pairs = ((first.base, second.base), (second.base, first.base))
    return first.base == second.base or any(code in _SHARED_SIGNS.get(sign, "").split() for sign, code in pairs)


def _parts(text: str) -> list[list[str]]:
    """The words above the line, and those of each divisor."""
    text = unicodedata.normalize("NFKC", text[:200]).replace("_", " ").replace("^", "").strip("()[] ")
    text = re.sub(r"(?i)\bx(?=\d)", "", text)
    text = " ".join(_SHORTHAND.get(word.casefold(), word) for word in text.split())
    parts = re.split(r"(?i)/|\b(?:per(?! cent)|pro|je)\b", text)
    parts[1:] = [piece for part in parts[1:] for piece in re.split(r"[·*-]| and ", part)]
    return [[word for word in _WORD.findall(part) if word.casefold() not in ("in", "of", "x")] for part in parts]


def _atom(words: list[str], must_be_unit: bool) -> Atom | None:
    among_remarks = any(not (_known(word) or _multiple(word)) for word in words)
    known = [
        atom for word in words if not (among_remarks and word.casefold() in _ALSO_WORDS) and (atom := _known(word))
    ]
    counts = [_multiple(word) for word in words if not _known(word)]
    if must_be_unit and len(words) > 1 and re.fullmatch(r"\d+([.,]\d\d?)?", words[0]):  # as in EUR/25 kg
        counts[0] = Fraction(words[0].replace(",", "."))
    count = next(filter(None, counts), Fraction(1))
    if known:
        return known[0]._replace(size=known[0].size * count, spelt=known[0].spelt if count == 1 else " ".join(words))
    if must_be_unit and (unknown := [word for word in words if not _multiple(word) and not word[0].isdigit()]):
        return Atom(UNKNOWN, " ".join(unknown).casefold().removesuffix("s"), count, " ".join(words))
    is_multiple = count != 1 and (not among_remarks or any(len(word) > 2 and _multiple(word) for word in words))
    return Atom(UNKNOWN, "", count, " ".join(words)) if is_multiple else None


def _multiple(word: str) -> Fraction | None:
    digits = re.sub("[,.' s]", "", word)
    if re.fullmatch("10{2,9}|(000){1,3}", digits):
        return Fraction(10 ** digits.count("0"))
    return Fraction(_MULTIPLES[word.casefold()]) if word.casefold() in _MULTIPLES else None


@lru_cache(maxsize=4096)
def _known(spelt: str) -> Atom | None:
    word = spelt.casefold().replace("mł", "m3")  # m³, where a lone ³ left the code page in doubt
    if spelt == "Mt":  # a megatonne, or a carelessly written metric ton
        return Atom(AMOUNT, spelt, Fraction(1), spelt)
    for (kind, base), sizes in _SIZES.items():
        for pattern, size in sizes.items():
            if re.fullmatch(pattern, word):
                return Atom(kind, base, Fraction(size), spelt)
    if other := _OTHER_AMOUNTS.fullmatch(word):
        return Atom(AMOUNT, other[1], Fraction(1), spelt)
    if _CURRENCIES.fullmatch(word):
        return Atom(MONEY, word, Fraction(1), spelt)
    if word[0] in "ktm" and _CURRENCIES.fullmatch(word[1:]):
        return Atom(MONEY, word[1:], Fraction(10**6 if word[0] == "m" else 10**3), spelt)
    return None
