"""Purchases, demand and lanes."""

import numpy as np

from engine.data.validation.layers import Layers
from engine.data.validation.review import ROUNDING, Review, show


def check_purchases(review: Review) -> None:
    purchases = Layers(review, "Purchases")
    limit, minimum = purchases["limit per day"], purchases["minimum"]
    purchases.report(
        "error", (purchases["take all"] > 0) & np.isinf(limit), ("take all",),
        "Take all buys exactly the limit, but there is none. Give a limit per day.",
    )  # fmt: skip
    purchases.report(
        "error", (purchases["idle fee"] > 0) & (minimum == 0), ("idle fee", "minimum"),
        "An idle fee needs a minimum above 0, or the smallest purchase would avoid it. Give a minimum.",
    )  # fmt: skip
    length, gone = purchases["contract periods"], purchases["periods gone"]
    purchases.report(
        "error", gone >= length, ("periods gone",),
        lambda s: f"A term has {show(length[s])} contract periods, so at most {show(length[s] - 1)} can be gone.",
    )  # fmt: skip
    purchases.report(
        "error", (purchases["bought so far"] > 0) & (gone == 0), ("bought so far",),
        "This counts towards a term that began before the start. Give its contract periods, and the periods gone.",
    )  # fmt: skip
    most = np.where(length > 1, np.inf, limit * purchases.period_days(np.max))
    purchases.report(
        "warning", (minimum > most * ROUNDING) & (most > 0), ("minimum", "limit per day"),
        lambda s: f"The minimum of {show(minimum[s])} is above the {show(most[s])} that the limit allows in a period, "
        "so nothing can be bought.",
    )  # fmt: skip
    _check_price_breaks(review)


def _check_price_breaks(review: Review) -> None:
    bought = set(review.keys("Purchases"))
    keys = review.keys("Price breaks", "supplier", "location", "product")
    known = (row for row, key in enumerate(keys) if key[1] in review.slices and key[2] in review.rows["Products"])
    message = "Purchases has no row with this supplier, location and product. Add one there, or correct this row."
    review.add_each("error", "Price breaks", (r for r in known if keys[r] not in bought), "supplier", message)
    breaks = Layers(review, "Price breaks")
    unpriced = ~breaks.given("price") & (breaks.base < 0)
    breaks.report("error", unpriced, ("price",), "This break has no price and no base row. Give a price.")


def check_demand(review: Review) -> None:
    if review.case.setting("keep minimums"):
        review.check_at_most("Demand", "minimum", "quantity")


def check_lanes(review: Review) -> None:
    ends = review.keys("Lanes", "from", "to")
    loops = (row for row, (source, target) in enumerate(ends) if source == target and source in review.slices)
    review.add_each("error", "Lanes", loops, "to", "The lane ends where it starts. Name another location.")
    for row, location in enumerate(review.names("Fixed sources", "location")):
        if location in review.slices and not review.of("Locations", location, "single source"):
            message = "This has no effect unless single source in Locations is yes."
            review.warn("Fixed sources", row, "location", message)
    if not review.given("Lanes", "minimum").any():
        return
    lanes = Layers(review, "Lanes")
    slices = np.array([review.slices.get(source, 1) for source, _ in ends])[lanes.row]
    minimum, most = lanes["minimum"], lanes["limit per day"] * lanes.period_days(np.max) / slices
    lanes.report(
        "warning", (minimum > most * ROUNDING) & (most > 0), ("minimum", "limit per day"),
        lambda s: f"The minimum of {show(minimum[s])} is above the {show(most[s])} that the limit allows in a slice, "
        "so nothing moves.",
    )  # fmt: skip
