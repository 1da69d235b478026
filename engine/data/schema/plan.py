"""A plan's decisions, and the pins that hold some of them fixed."""

from dataclasses import replace

from engine.data.schema.words import (
    CATEGORY,
    DAYS,
    FROM,
    LOCATION,
    MEANS,
    MOVED,
    PERIOD,
    PIPE,
    PRODUCT,
    QUANTITY,
    REACTOR,
    REFERENCE,
    RUN,
    SLICE,
    SUPPLIER,
    TO,
    amount,
    choice,
    input_sheet,
    key,
    of,
    period,
    plan_sheet,
    signed,
    text,
    whole,
)

_SWITCH = (
    key("tank", "The tank of the farm.", "Tank farm"), PERIOD, SLICE,
    text("product", "What it switches to at the start of that slice.", "Products", required=True, feature="pins"),
)  # fmt: skip
_EITHER = (replace(REACTOR, required=False), replace(LOCATION, required=False))
ACTIONS = ("open", "close", "buy")

PLAN_RUNS = plan_sheet(
    "Plan runs", "How long each mode runs.", *RUN, signed("days", DAYS, "Running time; 0 if only set up.")
)

PLAN_PIPES = plan_sheet("Plan pipes", "What flows through each pipe.", *PIPE, PERIOD, SLICE, MOVED)

PLAN_PURCHASES = plan_sheet(
    "Plan purchases", "What is bought.", SUPPLIER, LOCATION, PRODUCT, PERIOD, SLICE, MOVED,
    signed("burned", QUANTITY, "The part of the quantity that is burned."),
)  # fmt: skip

PLAN_SHIPMENTS = plan_sheet(
    "Plan shipments", "What leaves on each lane.", FROM, TO, PRODUCT, MEANS, PERIOD, SLICE, MOVED
)

PLAN_DELIVERIES = plan_sheet(
    "Plan deliveries", "What is delivered against each order.", LOCATION, PRODUCT, CATEGORY,
    period("due", "The order's period.", key=True, required=True),
    whole("order", "Tells orders with one key and different terms apart, in Demand's order.", 1.0, key=True),
    REFERENCE,
    PERIOD, SLICE, MOVED,
)  # fmt: skip

PLAN_DESIGN = plan_sheet(
    "Plan design", "Reactors opened and closed, and locations bought.",
    *_EITHER, PERIOD, SLICE,
    choice("action", "What is done at the start of that slice.", ACTIONS, required=True),
)  # fmt: skip

PLAN_TANKS = plan_sheet("Plan tanks", "The switches of the tank farm.", *_SWITCH, since=2)

PLAN_DISPOSALS = plan_sheet("Plan disposals", "What is written off.", LOCATION, PRODUCT, PERIOD, SLICE, MOVED, since=2)

FIXED_RUNS = input_sheet(
    "Fixed runs", "pins", "Runs that every plan contains.",
    *RUN, amount("days", DAYS, "Running time. Blank fixes only that the mode is set up.", None, feature="pins"),
)  # fmt: skip

FIXED_TANKS = input_sheet("Fixed tanks", "pins", "Tank switches that every plan contains.", *_SWITCH, since=2)

FIXED_DESIGN = input_sheet(
    "Fixed design", "fixed design", "Openings, closings and purchases that every plan contains, or never does.",
    *_EITHER, period("period", "The period, or a date in it. Blank: at some time.", key=True), SLICE,
    choice("action", "What is done. None forbids any decision.", (*ACTIONS, "none"), key=True, required=True),
    since=2,
)  # fmt: skip

FIXED_SOURCES = input_sheet(
    "Fixed sources", "single source", "Where a location already gets all its lane shipments of a product from.",
    LOCATION, PRODUCT, *of("single source", text("from", "Its one source.", "Locations", required=True)),
    since=2,
)  # fmt: skip
