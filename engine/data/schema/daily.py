"""The records of daily work: what was published, and what happened beside what was planned. No plan depends on them."""

from dataclasses import replace

from engine.data.columns import Column, Kind, Sheet
from engine.data.schema.words import DAYS, QUANTITY, amount, key, signed, text, whole

# A record outlives the names in it, so they refer to no sheet.
_LOCATION, _PRODUCT, _REACTOR = (key(name, f"The {name}.") for name in ("location", "product", "reactor"))
_PERIOD = key("period", "The period, as it was named then.")
_FIRST_DAY = Column("period", Kind.PERIOD, "The period's first day, or else its name.", key=True, required=True)
_PLANNED = signed("planned", QUANTITY, "What the plan had.", None)


def _record(name: str, help: str, *columns: Column) -> Sheet:
    return Sheet(name, help, columns, unique=False, since=2)


def _time(name: str, what: str) -> Column:
    return amount(name, DAYS, f"{what}, counted from the start of the published plan.", None)


ACTUALS = (
    _record(
        "Actual stock", "The stock at the start of each period, beside what the plan had.",
        _FIRST_DAY, _LOCATION, _PRODUCT, _PLANNED,
        signed("actual", QUANTITY, "What was measured. For the first period, that is the opening in Tanks.", None),
    ),
    _record(
        "Actual production", "What was made in each past period, beside what the plan had.",
        _FIRST_DAY, _REACTOR, _PRODUCT, _PLANNED, amount("actual", QUANTITY, "What was made.", None),
    ),
)  # fmt: skip

PUBLISHED = (
    _record(
        "Published periods", "The periods of the published plan.",
        _PERIOD, amount("days", DAYS, "Its length.", None, positive=True),
        Column("date", Kind.DATE, "Its first day."), text("issued", "When it was published."),
    ),
    _record(
        "Published runs", "What each reactor was to run.",
        _REACTOR, _PERIOD, whole("slice", "The slice of the period, from 1.", 1.0, key=True),
        key("mode", "The mode."), key("recipe", "The recipe.", required=False),
        signed("days", DAYS, "Running time."), signed("makes", QUANTITY, "All that it makes in that time."),
        _time("start", "When the mode starts in this slice"), _time("end", "When it ends"),
    ),
    _record(
        "Published voyages", "What each vessel was to sail.",
        key("vessel", "The vessel."), text("ports", "Its calls in order."),
        whole("day", "The day of the first call, from 1.", None, key=True),
        amount("days", DAYS, "From the first call to the end of the last."),
    ),
    _record(
        "Published steps", "What was to be opened, closed, bought or switched.",
        key("subject", "The reactor, location or tank."), key("action", "What was to be done."), _time("start", "When"),
    ),
    _record(
        "Published stock", "The stock that the published plan led to.",
        _LOCATION, _PRODUCT, replace(_time("end", "The end of a slice"), key=True),
        signed("level", QUANTITY, "The level then."),
    ),
    _record(
        "Published orders", "The orders that were to be late or short, and the outlets that were to be used.",
        _LOCATION, _PRODUCT, key("category", "The category.", required=False),
        key("reference", "The order's number.", required=False), replace(_PERIOD, name="due"),
        signed("delivered", QUANTITY, "In all."), amount("late", QUANTITY, "Of what was owed."),
        amount("short", QUANTITY, "Of what was owed."), amount("days late", DAYS, "Of the last delivery."),
    ),
)  # fmt: skip

RECORDS = (*ACTUALS, *PUBLISHED)
