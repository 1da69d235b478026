"""The tanks of the farm, and their pinned switches."""

from collections import Counter

import numpy as np

from engine.data.names import fold
from engine.data.validation.review import ROUNDING, Review, show


def products_of(review: Review, row: int) -> list[str]:
    """Folded, and the first is the one that it starts with."""
    others = review.cell("Tank farm", row, "swings to")
    names = review.case["Tank farm"].sheet.by_name["swings to"].names_in(others) if others else []
    return list(dict.fromkeys([review.names("Tank farm", "product")[row], *map(fold, names)]))


def farm_totals(review: Review, column: str, swinging: bool = False) -> Counter[tuple]:
    """By location and product: of the tanks that serve it at the start or, if `swinging`, that ever may."""
    totals: Counter[tuple] = Counter()
    locations, values = review.names("Tank farm", "location"), review.numbers("Tank farm", column)
    for row, location in enumerate(locations):
        for product in products_of(review, row)[: None if swinging else 1]:
            totals[location, product] += values[row]
    return totals


def check_farm(review: Review) -> None:
    review.check_at_most("Tank farm", "heel", "capacity")
    capacity, opening = review.numbers("Tank farm", "capacity"), review.numbers("Tank farm", "opening")
    review.add_each(
        "warning", "Tank farm", np.flatnonzero(opening > capacity * ROUNDING), "opening",
        lambda row: f"The opening stock of {show(opening[row])} is above the capacity of {show(capacity[row])}.",
    )  # fmt: skip
    for row, (tank, product) in enumerate(review.keys("Fixed tanks", "tank", "product")):
        if (own := review.rows["Tank farm"].get(tank)) is not None:
            review.check_slice("Fixed tanks", row, review.names("Tank farm", "location")[own])
            products = products_of(review, own)
            if product in review.rows["Products"] and (product not in products or len(products) == 1):
                names = review.spelt("Tank farm", tank), review.spelt("Products", product)
                message = "{} doesn't swing to {}. Give it under swings to in Tank farm, or remove the pin."
                review.error("Fixed tanks", row, "product", message.format(*names))
