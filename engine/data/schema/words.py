"""The units, kinds of column and keys in which the sheets are declared."""

from dataclasses import replace
from typing import Any

from engine.data.columns import Column, Kind, Sheet

QUANTITY, MONEY, DAYS, SHARE = "{unit}", "{currency}", "days", "share"
RATE, PRICE, DAILY, HOLDING = "{unit}/day", "{currency}/{unit}", "{currency}/day", "{currency}/{unit}/day"


def text(name: str, help: str, refers: str = "", **more: Any) -> Column:
    return Column(name, Kind.NAME, help, refers=refers, **more)


def key(name: str, help: str, refers: str = "", required: bool = True) -> Column:
    return text(name, help, refers, key=True, required=required)


def amount(name: str, unit: str, help: str, default: float | None = 0.0, **more: Any) -> Column:
    return Column(name, Kind.NUMBER, help, unit, default=default, **{"low": 0.0, **more})


def signed(name: str, unit: str, help: str, default: float | None = 0.0, **more: Any) -> Column:
    return amount(name, unit, help, default, low=None, **more)


def share(name: str, help: str, default: float) -> Column:
    return amount(name, SHARE, help, default, high=1.0)


def whole(name: str, help: str, default: float | None, low: float | None = 1.0, **more: Any) -> Column:
    return Column(name, Kind.WHOLE, help, default=default, low=low, **more)


def yes_no(name: str, help: str, default: bool = False) -> Column:
    return Column(name, Kind.YES_NO, help, default=default)


def choice(name: str, help: str, choices: tuple[str, ...], default: str | None = None, **more: Any) -> Column:
    return Column(name, Kind.CHOICE, help, choices=choices, default=default, **more)


def period(name: str, help: str, **more: Any) -> Column:
    return Column(name, Kind.PERIOD, help, refers="Periods", **more)


def of(feature: str, *columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, feature=feature) for column in columns)


def new(feature: str, *columns: Column) -> tuple[Column, ...]:
    """Columns of one feature that came with format version 2."""
    return tuple(replace(column, feature=feature, since=2) for column in columns)


DATES = (
    period("period", "From this period, the row's cells replace the base row's. Blank: the base row."),
    period("until", "The last period in which this row holds. Blank: that one period."),
)


def input_sheet(name: str, feature: str, help: str, *columns: Column, dated: bool = False, **more: Any) -> Sheet:
    if dated and not any(column.name == "period" for column in columns):
        columns += of(feature, *DATES)
    scenario = text("scenario", "The scenario that this row belongs to. Blank: the base case.", feature="basics")
    return Sheet(name, help, (*columns, scenario), dated=dated, feature=feature, **more)


def changing_only(sheet: Sheet, *names: str) -> Sheet:
    """The dated sheet with all other values the same in every period."""
    free = (*names, *sheet.keys, "period", "until", "scenario")
    return replace(sheet, columns=tuple(replace(c, base_only=c.name not in free) for c in sheet.columns))


def plan_sheet(name: str, help: str, *columns: Column, since: int = 1) -> Sheet:
    return Sheet(name, help, columns, unique=False, since=since)


LOCATION = key("location", "The plant, terminal or customer.", "Locations")
PRODUCT = key("product", "The product.", "Products")
REACTOR = key("reactor", "The reactor.", "Reactors")
MODE = key("mode", "One of the reactor's modes.", "Modes")
RECIPE = key("recipe", "Tells a mode's recipes apart. Blank if it has only one.", required=False)
SUPPLIER = key("supplier", "Who sells. May be blank.", required=False)
CATEGORY = key("category", "Tells kinds of order apart, such as contract and spot. May be blank.", required=False)
FROM = key("from", "The location left.", "Locations")
TO = key("to", "The location reached.", "Locations")
VESSEL = key("vessel", "The vessel.", "Vessels")
PERIOD = period("period", "The period, or a date in it.", key=True, required=True)
ROLLED = text(
    "rolled from",
    "Written by rolling forward: where the row comes from. No factor scales its amounts.",
    key=True,
    by_roll=True,
    since=2,
)
[MAY_WAIT] = new(
    "basics", yes_no("may wait", "While its date lies beyond the horizon, the row is left out of the plan.")
)
SLICE = whole("slice", "The slice of the period, from 1.", 1.0, key=True)
PIPE = (
    PRODUCT,
    key("from", "The reactor that makes it. Blank: the location's stock.", "Reactors", required=False),
    key("to", "The reactor that uses it. Blank: the location's stock.", "Reactors", required=False),
)
RUN = (REACTOR, PERIOD, SLICE, MODE, RECIPE)
MOVED = signed("quantity", QUANTITY, "The quantity in that slice.")
REFERENCE = text("reference", "An order number or a ship's name. May be blank.", key=True, since=2)
MEANS = text("means", "Tells lanes apart, such as truck and barge. May be blank.", key=True, since=2)
