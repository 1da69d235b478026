"""What a cell's number format says about its figure."""

import re
from functools import lru_cache

from engine.data.units import is_unit, parse_unit

_TEXT = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([$€£¥])')


def shows_percent(number_format: str) -> bool:
    """A % sign in quotation marks is just a label."""
    return "%" in _TEXT.sub("", number_format)


@lru_cache(maxsize=1024)
def shown_unit(number_format: str) -> str:
    """The unit of the stored figure, as in 0 "kg". Empty if the format names none."""
    positive = number_format[: len(_TEXT.sub(lambda text: "x" * len(text[0]), number_format).partition(";")[0])]
    label = _TEXT.sub(
        lambda text: "".join(filter(None, text.groups())), re.sub(r"(?i)general", "", _unnumbered(positive))
    )
    label = " ".join(label.split()).strip("()[] ")
    unit = parse_unit(label) if is_unit(label) else None
    if unit is None or not (scaling := re.search(r"[0#?](,+)(?![0#?,])", _TEXT.sub("", positive))):
        return label if unit else ""
    # Each comma after the digits shows thousands, so the figure itself is in a smaller unit.
    if not (unit.above and unit.above.base):
        return ""
    size, per = unit.above.size / 1000 ** len(scaling[1]), "".join(f"/{atom.spelt}" for atom in unit.below)
    smaller = unit.above.base if size == 1 else "kg" if (unit.above.base, size * 1000) == ("t", 1) else ""
    return smaller and smaller + per


def _unnumbered(number_format: str) -> str:
    """Without the places for digits."""
    return re.sub(f"({_TEXT.pattern})|[0#?,.%]|E[-+]", lambda part: part[1] or "", number_format)
