"""The factor from the unit that a figure is written in to the unit that its column takes."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from engine.data.columns import Column, Kind
from engine.data.names import fold
from engine.data.numbers import number_readings
from engine.data.units import (
    AMOUNT,
    DISTANCE,
    MONEY,
    PERCENT,
    TIME,
    UNKNOWN,
    Atom,
    Unit,
    atoms_in,
    named,
    parse_unit,
    same_base,
)

_SIDE = r"\s*(\d[\d.,]*)\s*([^=]+?)(?:\s+of\s+([^=]+?))?\s*"
_CONVERSION = re.compile(f"{_SIDE}={_SIDE}")
_RESOURCE = "resource"  # each has its own unit, which Tankline needn't know
COUNTED = "counted"  # what a budget counts: the case's quantities or money, times factors of the planner's
_PER_PERIOD = ("quantity", "minimum", "above", "leaves", "contract fee", "idle fee")
_PERIOD_DAYS = {1: (28, 31), 3: (89, 92), 12: (365, 366)}  # by months


class UnitError(Exception):
    """The factor isn't certain. The text says what the planner can do."""


class NoFactor(UnitError):
    """Between two units that only the planner can relate."""

    def __init__(self, request: str) -> None:
        super().__init__(f"{request} under conversions in Settings.")
        self.request = request


class Label(NamedTuple):
    """All that a file says about a figure's unit."""

    heading: str = ""
    own: str = ""  # the row's cell in a column for this figure alone, such as `price unit`
    shared: tuple[str, ...] = ()  # its cells in columns such as `unit` and `currency`

    @property
    def atoms(self) -> list[Atom]:
        return atoms_in(self.heading, self.own, *self.shared)


@dataclass(frozen=True)
class Measures:
    """What a case counts in."""

    unit: str = ""
    currency: str = ""
    conversions: str = ""
    resource_unit: str = ""  # in the heading of the resources' limits
    period_days: tuple[float, float] = (0.0, 0.0)  # the shortest and the longest


class Conversion(NamedTuple):
    source: Atom
    target: Atom
    rate: Fraction  # of the target's base in one of the source's
    product: str


@lru_cache(maxsize=64)
def parse_conversions(text: str) -> tuple[tuple[Conversion, ...], str]:
    """The factors in a text such as "1 USD = 0.92 EUR; 1 m3 of Diesel = 0.84 t", and what is wrong with it."""
    found: dict[tuple[frozenset[str], str], Conversion] = {}
    for part in filter(None, map(str.strip, re.split("[;\n]", text))):
        match = _CONVERSION.fullmatch(part) if len(part) < 200 else None
        source, target = (_side(match[1], match[2]), _side(match[4], match[5])) if match else (None, None)
        if not (match and source and target):
            return (), f'"{part}" is not a conversion. Write them as 1 USD = 0.92 EUR; 1 m3 of Diesel = 0.84 t.'
        product = match[3] or match[6] or ""
        key = (frozenset((source.base, target.base)), fold(product))
        if source.base == target.base or key in found:
            return (), f'"{part}" gives a factor that is known already. Remove it.'
        found[key] = Conversion(source, target, target.size / source.size, product)
    return tuple(found.values()), ""


def joined_conversions(known: str, given: str) -> str:
    """The given factors, after those of the known ones that they don't replace."""

    def subjects(text: str) -> set[tuple[frozenset[str], str]]:
        return {
            (frozenset((one.source.base, one.target.base)), fold(one.product)) for one in parse_conversions(text)[0]
        }

    kept = [part for part in map(str.strip, re.split("[;\n]", known)) if part and not subjects(part) & subjects(given)]
    return "; ".join([*kept, given])


def _side(count: str, label: str) -> Atom | None:
    point, comma = number_readings(count)
    if "," in count and point and comma and point != comma:  # 1,085
        return None
    number, unit = point or comma, parse_unit(label, True)
    if not number or unit is None or unit.above is None or not unit.above.base or unit.below:
        return None
    is_one_conversion = not re.search(r"\d[\d.,]* |,", label)
    return unit.above._replace(size=unit.above.size * Fraction(repr(number))) if is_one_conversion else None


def slots(column: Column) -> list[str]:
    """The kinds of the column's unit: that above the line, then those below. Empty if it has nothing to convert."""
    if column.feature == "budgets" and column.kind is Kind.NUMBER and not column.unit:
        return [COUNTED]
    kinds = {"{unit}": AMOUNT, "{currency}": MONEY, "mile": DISTANCE, "miles": DISTANCE}
    kinds |= dict.fromkeys(("day", "days", "hours", "years"), TIME)
    parts = {"knots": [DISTANCE, TIME], "per day": [_RESOURCE, TIME], "share": [PERCENT]}.get(column.unit)
    return parts or [kinds[part] for part in column.unit.split("/") if part in kinds]


def fits_unit(column: Column, unit: str) -> bool:
    """Whether figures in that unit could be the column's at all."""
    kinds = slots(column)
    takes_any = not kinds or kinds[0] in (_RESOURCE, COUNTED)
    return takes_any or {atom.kind for atom in atoms_in(unit) if atom.kind} <= {*kinds, TIME}


@lru_cache(maxsize=4096)
def factor(column: Column, label: Label, product: str, measures: Measures) -> Fraction:
    """Raises UnitError."""
    kinds = slots(column)
    if kinds == [COUNTED]:
        _check_counted(label, measures)
        return Fraction(1)
    stated, row_amount = _stated(column, label, measures)
    if AMOUNT in kinds[1:] and row_amount and stated.get(AMOUNT, row_amount._replace(base="unit")).base == "unit":
        if AMOUNT not in stated and not _is_same(row_amount, named(measures.unit, AMOUNT)):
            unit = measures.unit or "t"
            raise UnitError(
                f"The row's unit is {row_amount.spelt}, so {column.name} could be per {row_amount.spelt} or per {unit}."
                f' Give its unit as "per {unit}", or as "per unit" to follow each row.'
            )
        stated[AMOUNT] = row_amount
    result = Fraction(1)
    for kind, atom in stated.items():
        rate = _rate(column, atom, _target(column, kind, measures) or _no_target(atom, kind), product, measures)
        result *= rate if kind == kinds[0] else 1 / rate
    return result


def _check_counted(label: Label, measures: Measures) -> None:
    """A budget in kt may have factors in kt too, or may not, so it is neither converted nor taken as it stands."""
    for atom in label.atoms:
        own = named({AMOUNT: measures.unit, MONEY: measures.currency}.get(atom.kind, ""), atom.kind)
        is_multiple = atom.size != own.size if own and same_base(atom, own) else atom.size >= 1000
        if is_multiple or atom.kind == TIME:
            raise UnitError(
                f"A budget counts in the case's own units over its whole span, so {atom.spelt} can't be converted. "
                "Convert the figures, and remove the unit."
            )


def _stated(column: Column, label: Label, measures: Measures) -> tuple[dict[str, Atom], Atom | None]:
    """What the label says for each part of the column's unit, and the row's unit if that is only a divisor here."""
    kinds, row_amount = slots(column), None
    if kinds == [TIME] and fold(label.heading) == "min":
        raise UnitError('"min" could be minutes or a minimum. Write "minutes", or remove it.')
    given = {atom.base for known in parse_conversions(measures.conversions)[0] for atom in (known.source, known.target)}
    is_given = any(atom.base in given for atom in (parse_unit(label.heading, True) or Unit(None, ())).atoms)
    units = [parse_unit(label.heading, is_given), parse_unit(label.own, True) if label.own else None]
    if units[1] and units[1].above and not units[1].above.base:
        raise UnitError(f'The unit of {column.name} is just "{label.own}". Write it in full, such as EUR/1000 kg.')
    for unit in filter(None, (parse_unit(text, True) for text in label.shared)):
        kind = unit.above and (unit.above.kind or AMOUNT)
        if kind == kinds[0] and all((atom.kind or AMOUNT) in kinds[1:] for atom in unit.below):
            units.append(unit)
        elif kind == AMOUNT and kinds[0] == MONEY:
            row_amount = unit.above
        elif kind == kinds[0] and unit.above:
            units.append(Unit(unit.above, ()))
    stated: dict[str, Atom] = {}
    for unit in filter(None, units):
        for atom in unit.atoms:
            if kind := _slot(column, atom, atom is unit.above, measures):
                other = stated.setdefault(kind, atom)
                if other.base == "unit":
                    stated[kind] = atom
                elif not _is_same(atom, other):
                    raise UnitError(f"The unit of {column.name} is both {other.spelt} and {atom.spelt}. Remove one.")
    return stated, row_amount


def _slot(column: Column, atom: Atom, is_above: bool, measures: Measures) -> str | None:
    """The part of the column's unit that the atom stands for; None if it changes nothing."""
    kinds = slots(column)
    if kinds == [PERCENT] and (atom.kind in (PERCENT, UNKNOWN) or (atom.base, atom.size) == ("month", 12)):
        return None  # the reader scales percentages, which depends on how each cell is shown
    if kinds[0] == _RESOURCE and is_above:
        return _RESOURCE if measures.resource_unit else None
    if not atom.base and (is_above or AMOUNT in kinds[1:]):
        return kinds[0] if is_above else AMOUNT
    if atom.kind == UNKNOWN and AMOUNT not in kinds[not is_above :]:
        return kinds[0] if is_above else None  # such as EUR/call
    kind = atom.kind or AMOUNT
    if kind in kinds[not is_above :]:
        return kind
    if (kind, is_above) == (TIME, False) and column.name in _PER_PERIOD and _is_each_period(atom, measures):
        return None
    if column.name == "excess cost" and kind == AMOUNT:
        return None
    takes = column.unit.format(unit=measures.unit or "quantity", currency=measures.currency or "money")
    raise UnitError(
        f"{column.name.capitalize()} takes {takes}, and can't be {'in' if is_above else 'per'} {atom.spelt}. "
        "Convert the figures, and mend the unit."
    )


def _is_each_period(atom: Atom, measures: Measures) -> bool:
    """Tonnes a week are just tonnes, where every period is a week."""
    shortest, longest = measures.period_days
    if atom.base == "month" and atom.size in _PERIOD_DAYS:
        least, most = _PERIOD_DAYS[int(atom.size)]
        return least <= shortest and longest <= most
    return atom.base == "period" or (atom.base == "day" and shortest == longest == float(atom.size))


def _target(column: Column, kind: str, measures: Measures) -> Atom | None:
    time = {"hours": "hours", "years": "years", "knots": "hours"}.get(column.unit, "days")
    labels = {AMOUNT: measures.unit, MONEY: measures.currency, TIME: time, DISTANCE: "miles"}
    return named(measures.resource_unit, AMOUNT) if kind == _RESOURCE else named(labels.get(kind, ""), kind)


def _no_target(atom: Atom, kind: str) -> Atom:
    if atom.base in ("", "unit"):
        return atom._replace(size=Fraction(1))
    setting = "currency" if kind == MONEY else "unit"
    raise UnitError(
        f"The figures are in {atom.spelt}, and Settings doesn't say what the case counts in. Give its {setting}."
    )


def _rate(column: Column, atom: Atom, target: Atom, product: str, measures: Measures) -> Fraction:
    if atom.base == "unit":
        return atom.size
    if not atom.base:  # thousands of what? Of the plain unit, if the case counts in kt
        return atom.size / target.size if target.size >= 1000 else atom.size
    if same_base(atom, target):
        return atom.size / target.size
    given = parse_conversions(measures.conversions)[0]
    for known in sorted(given, key=lambda known: not known.product):
        if fold(known.product) in ("", fold(product)):
            if same_base(known.source, atom) and same_base(known.target, target):
                return atom.size * known.rate / target.size
            if same_base(known.target, atom) and same_base(known.source, target):
                return atom.size / known.rate / target.size
    of = (
        f" of {product}" if product and atom.kind in (AMOUNT, UNKNOWN) and any(known.product for known in given) else ""
    )
    raise NoFactor(
        f"{column.name.capitalize()} is given in {atom.spelt}, and the case counts in {target.spelt}. Give the factor "
        f'as "1 {atom.spelt}{of} = … {target.spelt}"'
    )


def _is_same(first: Atom, second: Atom | None) -> bool:
    return second is not None and same_base(first, second) and first.size == second.size
