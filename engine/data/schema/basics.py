"""What every other sheet refers to: periods, products and locations."""

from math import inf

from engine.data.schema.shipping import PORT_COLUMNS
from engine.data.schema.words import (
    DAILY,
    DAYS,
    MONEY,
    RATE,
    amount,
    choice,
    input_sheet,
    key,
    new,
    of,
    text,
    whole,
    yes_no,
)

_DESCRIPTION = text("description", "A longer name, for charts and reports.")

PERIODS = input_sheet(
    "Periods", "basics", "The planning periods, in order and of any lengths.",
    key("period", "The period's name."),
    *of("basics", amount("days", DAYS, "Its length.", 1.0, positive=True)),
    defines="period",
)  # fmt: skip

PRODUCTS = input_sheet(
    "Products", "basics", "Everything that is bought, made, stored or sold.",
    key("product", "The product's name."),
    *of("rest days", amount("rest days", DAYS, "How long it must rest in its tank after it is made.")),
    *new("shelf life", amount("shelf days", DAYS, "How long it may be kept. The oldest goods leave first.", inf)),
    *new("basics", _DESCRIPTION, text("family", "Its group in reports and scenarios.")),
    defines="product",
)  # fmt: skip

LOCATIONS = input_sheet(
    "Locations", "basics", "Plants, terminals, ports and customers.",
    key("location", "The location's name."),
    *of("basics", choice("kind", "For display.", ("plant", "terminal", "customer"))),
    *of("slices", whole("slices", "Cuts each period into this many equal slices here.", 1.0)),
    *of(
        "basics",
        amount("latitude", "°", "North is positive.", None, low=-90.0, high=90.0),
        amount("longitude", "°", "East is positive.", None, low=-180.0, high=180.0),
    ),
    *of(
        "locations for sale",
        amount("purchase cost", MONEY, "If given, the location is for sale: it takes part only if bought.", None),
    ),
    *of("receiving limits", amount("receiving limit", RATE, "The most that lanes may bring in.", inf)),
    *PORT_COLUMNS,
    *new("location costs", amount("fixed cost per day", DAILY, "Paid throughout; if it is for sale, only if bought.")),
    *new("single source", yes_no("single source", "All lane shipments of a product come from one location.")),
    *new("basics", _DESCRIPTION, text("region", "Its group in reports and scenarios.")),
    defines="location",
)  # fmt: skip
