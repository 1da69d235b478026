"""Numbers as people and business systems write them."""

import re
import unicodedata
from math import isfinite

CURRENCY_CODES = (
    "eur|usd|gbp|sek|nok|dkk|chf|cad|aud|nzd|brl|cny|rmb|jpy|inr|pln|czk|huf|zar|mxn|sgd|hkd|krw|rub|aed|sar|"
    "kr\\.?|zł|kč|us\\$|r\\$|[$€£¥₹₩₽]"
)
_CURRENCY = re.compile(rf"(?<![a-z])(?:{CURRENCY_CODES})(?![a-z])")
_SIGNS = str.maketrans({"−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-", "’": "'", "٫": ",", "٬": "'", "\u200e": "",
                        "\u200f": "", "\u200b": "", "\ufeff": ""})  # fmt: skip
_THREE_DECIMALS = re.compile(r"(-?[1-9][0-9]{0,2})[.,]([0-9]{3})")
_NEGATIVE = re.compile(r"\((.*)\)|<(.*)>|-(.*)|(.*)-|(.*)cr", re.DOTALL)


def _pattern(decimal: str, marks: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?P<mark>[{marks}])\d{{3}}(?:(?P=mark)\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if "," in marks else ""
    return re.compile(rf"(?P<whole>{western}{indian}|\d*)(?:[{decimal}](?P<part>\d*))?(?P<power>e[-+]?\d{{1,3}})?")


_WITH_POINT, _WITH_COMMA = _pattern(".", ", '"), _pattern(",", ". '")


def number_readings(text: str) -> tuple[float | None, float | None]:
    """What the text means if the decimal mark is a point, and if it is a comma; None where it means nothing."""
    if doubtful := _THREE_DECIMALS.fullmatch(text):  # so common that it pays to skip the rest
        small, large = float(text.replace(",", ".")), float(doubtful[1] + doubtful[2])
        return (small, large) if "." in text else (large, small)
    if len(text) > 400 or any(unicodedata.category(letter) == "No" for letter in text):  # 10² is not 102
        return None, None
    text = " ".join(unicodedata.normalize("NFKC", text).translate(_SIGNS).casefold().split())
    text = _CURRENCY.sub(" ", text, count=1).strip()
    text = re.sub(r"(?<=\d)([.,])--?$", r"\1", text)  # 1.250,- is a round amount, not a negative one
    percent = text.count("%") == 1 and re.search(r"^%|% ?[-)]?$", text) is not None
    if percent:
        text = text.replace("%", "").strip()
    negative = _NEGATIVE.fullmatch(text)
    text = negative[negative.lastindex or 0] if negative else text.removeprefix("+")
    point, comma = (_value(pattern, text.strip(), bool(negative), percent) for pattern in (_WITH_POINT, _WITH_COMMA))
    return point, comma


def currency_in(text: str) -> str:
    match = _CURRENCY.search(text.casefold())
    return match[0].upper() if match else ""


def _value(pattern: re.Pattern[str], text: str, negative: bool, percent: bool) -> float | None:
    match = pattern.fullmatch(text)
    if not match or not (match["whole"] or match["part"]):
        return None
    # Moving the exponent keeps 7% exactly 0.07, which dividing by 100 would not always do.
    power = int((match["power"] or "e0")[1:]) - 2 * percent
    digits = re.sub(r"\D", "", match["whole"])
    value = float(f"{digits or 0}.{match['part'] or 0}e{power}")
    if not isfinite(value):
        return None
    return -value if negative and value else value


def number_text(value: float) -> str:
    """The shortest text that reads back as exactly this number."""
    return str(int(value)) if abs(value) < 1e16 and value == int(value) else repr(float(value))


def percent_text(percent: float) -> str:
    return f"{unmistakable(f'{percent:.12g}')}%"


def unmistakable(figure: str) -> str:
    """Among a planner's own spellings, 1.125 could be taken for a thousand; 1.1250 can't."""
    return figure + "0" if _THREE_DECIMALS.fullmatch(figure) else figure


def number(value: float, decimals: int = 2) -> str:
    """For the eye, such as 7,900 or 0.25: no more digits than a planner reads, and never 0 for something."""
    size = abs(value)
    if size and not 0.01 <= size < 1e15:
        return f"{value:.{decimals}g}"
    if size >= 10 ** (decimals + 1):
        return f"{value:,.0f}"
    return f"{value + 0.0:,.{decimals}f}".rstrip("0").rstrip(".")
