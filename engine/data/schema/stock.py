"""Tanks, and what is fixed to arrive in them."""

from math import inf

from engine.data.columns import Column, Kind
from engine.data.schema.words import (
    DAYS,
    HOLDING,
    LOCATION,
    MAY_WAIT,
    MONEY,
    PERIOD,
    PRICE,
    PRODUCT,
    QUANTITY,
    REFERENCE,
    ROLLED,
    SHARE,
    amount,
    input_sheet,
    key,
    new,
    of,
    signed,
    text,
    whole,
    yes_no,
)

TANKS = input_sheet(
    "Tanks", "basics", "What each location can store. Without a row, it stores none of that product.",
    LOCATION, PRODUCT,
    *of(
        "basics",
        signed("opening", QUANTITY, "The level at the start.", base_only=True),
        amount("capacity", QUANTITY, "The highest level without renting.", inf),
    ),
    *of("tank minimums", amount("minimum", QUANTITY, "The lowest level.")),
    *of("basics", amount("holding cost", HOLDING, "Paid on the level at each slice's end.")),
    *of(
        "soft limits",
        amount("shortfall cost", HOLDING, "If given, the level may fall below the minimum at this penalty.", None),
        amount("overflow cost", HOLDING, "If given, the level may pass capacity and rent at this penalty.", None),
    ),
    *of("negative stock", yes_no("may go negative", "With a shortfall cost, the level may fall below 0.")),
    *of(
        "rent",
        amount("rent limit", QUANTITY, "Room that can be rented above the capacity."),
        amount("rent cost", HOLDING, "Paid on rented room in use."),
    ),
    *of(
        "end limits",
        signed("end minimum", QUANTITY, "The lowest level at the end.", -inf, base_only=True),
        signed("end maximum", QUANTITY, "The highest level at the end.", inf, base_only=True),
    ),
    *new("shelf life", amount("opening age", DAYS, "How old the opening stock is.", base_only=True)),
    *new("disposal", amount("disposal cost", PRICE, "If given, stock may be written off at this cost.", None)),
    *new(
        "cover",
        amount("cover days", DAYS, "The minimum is raised to the demand of this many days ahead."),
        amount("cover share", SHARE, "If given, that demand is this share of all locations'.", None, high=1.0),
    ),
    dated=True,
)  # fmt: skip

TANK_FARM = input_sheet(
    "Tank farm", "tank farm", "Single tanks, which may swing between products. They add to the pools of Tanks.",
    key("tank", "The tank's name."),
    *of(
        "tank farm",
        text("location", "Where it stands.", "Locations", required=True),
        text("product", "What it serves at the start.", "Products", required=True),
        Column("swings to", Kind.NAMES, "The other products that it may take, as A; B.", refers="Products"),
        amount("capacity", QUANTITY, "What it adds to the room for the product that it serves.", None, required=True),
        amount("heel", QUANTITY, "What it adds to that product's minimum."),
        amount("opening", QUANTITY, "Its level at the start."),
        amount("switch cost", MONEY, "Paid for each switch to another product."),
        amount("cleaning days", DAYS, "How long it serves nothing after a switch."),
        amount("days since switch", DAYS, "If given, counts towards the cleaning after its last switch.", None),
    ),
    defines="tank", since=2,
)  # fmt: skip

STOCK_AGES = input_sheet(
    "Stock ages", "shelf life", "What came in before the start. Opening stock beyond that has its opening age.",
    key("location", "Where it lies. Blank: when the product's goods were first made or bought, anywhere.",
        "Locations", required=False),
    PRODUCT,
    amount("age", DAYS, "How long before the start it began to come in.", None, key=True, required=True),
    *of(
        "shelf life",
        amount("quantity", QUANTITY, "What came in then.", required=True),
        amount("over", DAYS, "How long it took to come in. Blank: at once."),
    ),
    unique=False, since=2,
)  # fmt: skip

SUPPLY = input_sheet(
    "Supply", "supply", "Arrivals that are already fixed.",
    LOCATION, PRODUCT, PERIOD, REFERENCE,
    *of(
        "supply",
        amount("quantity", QUANTITY, "What arrives, spread evenly over the period's slices."),
        whole("slice", "If given, the row holds for this slice of the period alone.", None, key=True),
        amount("leaves", QUANTITY, "What is fixed to leave, such as cargo for a voyage under way."),
    ),
    *of(
        "rest days",
        amount("resting", QUANTITY, "Stock made before the start that is still resting at the slice's end."),
    ),
    MAY_WAIT, ROLLED,
    *new(
        "goods under way",
        amount("arrives after", DAYS, "If given, it is under way, and due this long into the period.", None,
                by_roll=True),
        amount("arrives over", DAYS, "How long it then takes to come in. Blank: a call.", None, positive=True,
                by_roll=True),
    ),
    unique=False,
)  # fmt: skip
