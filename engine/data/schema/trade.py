"""What is bought, ordered and sent by lane."""

from dataclasses import replace
from math import inf

from engine.data.schema.words import (
    CATEGORY,
    DAYS,
    FROM,
    HOLDING,
    LOCATION,
    MAY_WAIT,
    MEANS,
    MONEY,
    PERIOD,
    PRICE,
    PRODUCT,
    QUANTITY,
    RATE,
    REFERENCE,
    ROLLED,
    SUPPLIER,
    TO,
    amount,
    input_sheet,
    key,
    new,
    of,
    signed,
    whole,
    yes_no,
)

PURCHASES = input_sheet(
    "Purchases", "purchases", "What can be bought, where and on which terms.",
    SUPPLIER, LOCATION, PRODUCT,
    *of(
        "purchases",
        signed("price", PRICE, "The price below the first price break."),
        amount("limit per day", RATE, "The most that can be bought.", inf),
        yes_no("take all", "Exactly the limit is bought."),
    ),
    *of("burning", signed("burn value", PRICE, "If given, any part may be burned for this credit.", None)),
    *of(
        "contracts",
        amount("minimum", QUANTITY, "The least total in a period with any purchase."),
        amount("contract fee", MONEY, "Paid in a period with any purchase."),
        amount("idle fee", MONEY, "Paid in a period with none. Needs a minimum above 0."),
    ),
    *new(
        "long contracts",
        whole("contract periods", "Minimum, fees and price breaks hold for terms of this many periods.", 1.0,
              base_only=True),
        whole("periods gone", "The periods of the first term that lie before the start.", 0.0, 0.0, base_only=True),
        amount("bought so far", QUANTITY, "What was bought in those periods.", base_only=True),
    ),
    dated=True,
)  # fmt: skip

PRICE_BREAKS = input_sheet(
    "Price breaks", "price breaks", "Other prices for the part of a period's purchase above a quantity.",
    SUPPLIER, LOCATION, PRODUCT,
    amount("above", QUANTITY, "The period's total from which this price holds.", None, key=True, required=True),
    *of("price breaks", signed("price", PRICE, "The price up to the next break.", required=True)),
    dated=True,
)  # fmt: skip

DEMAND = input_sheet(
    "Demand", "basics", "Orders and forecasts.",
    LOCATION, PRODUCT, PERIOD, CATEGORY, REFERENCE,
    *of(
        "basics",
        amount("quantity", QUANTITY, "The most that is delivered.", required=True),
        signed("price", PRICE, "Earned on each unit delivered."),
        amount("minimum", QUANTITY, "The least that is delivered."),
        amount("shortage cost", PRICE, "Paid on what is never delivered. Under cost, none means in full.", None),
    ),
    *of(
        "late orders",
        amount("late days", DAYS, "It may be delivered in a period that starts this much later."),
        amount("late cost", HOLDING, "Paid for each unit and day late."),
        amount("overdue days", DAYS, "How late the order already is when its period starts."),
    ),
    *new(
        "early orders",
        amount("early days", DAYS, "It may be delivered in a period that starts this much earlier."),
        amount("early cost", HOLDING, "Paid for each unit and day early."),
        amount("delivered early", QUANTITY, "The part of the quantity that was delivered before the start.",
               by_roll=True),
    ),
    *new("whole orders", yes_no("whole", "It is delivered in full within one slice, or not at all.")),
    MAY_WAIT, ROLLED,
    unique=False,
)  # fmt: skip

LANES = input_sheet(
    "Lanes", "lanes", "Trucks, trains, barges and pipelines between locations.",
    FROM, TO, key("product", "Blank: every product with no row of its own.", "Products", required=False),
    replace(MEANS, feature="means"),
    *of(
        "lanes",
        signed("cost", PRICE, "Paid on each unit shipped."),
        amount("days", DAYS, "The time under way."),
    ),
    *of("lane minimums", amount("minimum", QUANTITY, "A slice's shipment is 0 or at least this.")),
    *of("lane limits", amount("limit per day", RATE, "The most that can leave.", inf)),
    dated=True,
)  # fmt: skip
