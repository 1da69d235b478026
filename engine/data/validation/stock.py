"""Tanks and fixed arrivals."""

import numpy as np

from engine.data.validation.layers import Layers
from engine.data.validation.review import BLANK, ROUNDING, Review, show
from engine.data.validation.tank_farm import farm_totals


def check_tanks(review: Review) -> None:
    tanks = Layers(review, "Tanks")
    places = review.keys("Tanks")

    def of_farm(column: str, swinging: bool = False) -> np.ndarray:
        totals = farm_totals(review, column, swinging)
        return np.array([totals[place] for place in places], dtype=float)[tanks.row]

    pools = farm_totals(review, "capacity", swinging=True)
    is_pool = np.array([place in pools for place in places], dtype=bool)[tanks.row]
    capacity = np.where(is_pool & ~tanks.given("capacity"), 0.0, tanks["capacity"]) + of_farm("capacity", swinging=True)
    minimum, rent = tanks["minimum"], tanks["rent limit"]
    room = capacity + rent

    def top(state: int) -> str:
        return f"the capacity of {show(capacity[state])}" + (
            f" plus {show(rent[state])} to rent" if rent[state] else ""
        )

    tanks.report(
        "error", minimum > room * ROUNDING, ("minimum", "capacity", "rent limit"),
        lambda s: f"The minimum of {show(minimum[s])} is above {top(s)}. Lower the minimum or raise the capacity.",
    )  # fmt: skip
    unlimited = ~np.isin(tanks.key, tanks.key[tanks.given("capacity") | is_pool])
    for column in ("rent limit", "rent cost", "overflow cost"):
        message = f"{column.capitalize()} has no effect, since the tank has no capacity."
        tanks.report("warning", unlimited & (tanks[column] > 0), (column,), message)
    tanks.report(
        "warning", (tanks["may go negative"] > 0) & ~tanks.given("shortfall cost"), ("may go negative",),
        "May go negative has no effect without a shortfall cost.",
    )  # fmt: skip

    opening, first = tanks["opening"] + of_farm("opening"), _holds_in(tanks, 0)
    tanks.report(
        "warning", first & (opening > room), ("opening",),
        lambda s: f"The opening stock of {show(opening[s])} is above {top(s)}.",
    )  # fmt: skip
    tanks.report(
        "warning", first & (opening < minimum) & (minimum <= room), ("opening",),
        lambda s: f"The opening stock of {show(opening[s])} is below the minimum of {show(minimum[s])}.",
    )  # fmt: skip

    covers = np.isin(tanks.key, tanks.key[tanks["cover days"] > 0])
    tanks.report("warning", tanks.given("cover share") & ~covers, ("cover share",), "Cover share needs cover days.")

    low, high = tanks["end minimum"], tanks["end maximum"]
    last = _holds_in(tanks, len(review.case["Periods"]) - 1)
    tanks.report(
        "error", last & (low > high), ("end minimum",),
        lambda s: f"The end minimum of {show(low[s])} is above the end maximum of {show(high[s])}. Lower it.",
    )  # fmt: skip
    tanks.report(
        "error", last & (low > room * ROUNDING) & ~tanks.given("overflow cost"), ("end minimum",),
        lambda s: f"The end minimum of {show(low[s])} is above {top(s)}. Lower it or raise the capacity.",
    )  # fmt: skip
    tanks.report(
        "error", last & (high < minimum) & ~tanks.given("shortfall cost"), ("end maximum",),
        lambda s: f"The end maximum of {show(high[s])} is below the minimum of {show(minimum[s])}. Raise it.",
    )  # fmt: skip


def _holds_in(tanks: Layers, period: int) -> np.ndarray:
    dated = tanks.period == period
    return dated | ((tanks.period == BLANK) & ~np.isin(tanks.key, tanks.key[dated]))


def check_stock_ages(review: Review) -> None:
    age, over = review.numbers("Stock ages", "age"), review.numbers("Stock ages", "over")
    review.add_each(
        "error", "Stock ages", np.flatnonzero(over > age * ROUNDING + 1e-9), "over",
        lambda row: f"What began {show(age[row])} days before the start can't have taken {show(over[row])} to come in.",
    )  # fmt: skip


def check_supply(review: Review) -> None:
    locations, slices = review.names("Supply", "location"), review.numbers("Supply", "slice")
    for row in np.flatnonzero(slices > 1).tolist():
        review.check_slice("Supply", row, locations[row])
