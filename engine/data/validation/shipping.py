"""Vessels, routes and distances."""

from itertools import pairwise, product

import numpy as np

from engine.data.names import fold, split_ports
from engine.data.validation.review import Review, show

NO_DISTANCES = "No vessel can sail, as Distances has no miles"


def check_fleet(review: Review) -> None:
    least, capacity = review.numbers("Vessels", "min load"), review.numbers("Vessels", "capacity")
    review.add_each(
        "error", "Vessels", np.flatnonzero(least > capacity), "min load",
        lambda row: f"The min load of {show(least[row])} is above the capacity of {show(capacity[row])}. Lower it.",
    )  # fmt: skip
    review.add_each(
        "error", "Vessels", np.flatnonzero(review.given("Vessels", "last call") & ~review.given("Vessels", "start")),
        "last call", "A last call needs the port where it was made. Give that as the vessel's start.",
    )  # fmt: skip
    for location, row in review.rows["Locations"].items():
        if ">" in location and review.cell("Locations", row, "port"):
            message = "A port's name can't hold \">\", which stands between the ports of a route. Rename it."
            review.error("Locations", row, "location", message)
    _check_routes(review)


def _check_routes(review: Review) -> None:
    miles = distances(review)
    gaps = {
        row: gap for row in review.rows["Routes"].values() if (gap := missing_leg(review, ports(review, row), miles))
    }
    review.add_each("warning", "Routes", gaps, "route", lambda row: f"{gaps[row]}, so this route can't be sailed.")
    if not len(review.case["Vessels"]):
        return
    listed = [row for row in review.rows["Routes"].values() if review.cell("Routes", row, "generated") is not True]
    kinds = dict(zip(review.names("Locations", "location"), review.names("Locations", "port"), strict=True))
    loads, discharges = (
        [port for port, kind in kinds.items() if kind in (way, "both")] for way in ("load", "discharge")
    )
    legs = [leg for leg in product(loads[:300], discharges[:300]) if leg[0] != leg[1]]
    is_cut_off = bool(legs) and miles.keys().isdisjoint(legs)
    if listed:
        is_cut_off = gaps.keys() >= set(listed) and not len(review.case["Distances"])
    if not listed and not (loads and discharges):
        message = "No vessel can sail. List routes in Routes, or mark load and discharge ports in Locations."
        review.warn("Vessels", 0, "vessel", message)
    elif is_cut_off:
        advice = "Type them in, or have Tankline fill them from the ports' coordinates (`tankline distances`)."
        review.error("Vessels", 0, "vessel", f"{NO_DISTANCES} from a load port to a discharge port. {advice}")


def distances(review: Review) -> dict[tuple, float]:
    """By pair of folded names, both ways."""
    given = dict(zip(review.keys("Distances"), review.numbers("Distances", "miles").tolist(), strict=True))
    staying = {(port, port): 0.0 for port in review.slices}
    return staying | {(to, start): miles for (start, to), miles in given.items()} | given


def ports(review: Review, route: int) -> list[str]:
    """The route's calls in order; none if one is unknown."""
    cells = [review.cell("Routes", route, column) for column in ("load at", "discharge at")]
    calls = [fold(port) for cell in cells for port in split_ports(cell or "")]
    return calls if all(port in review.slices for port in calls) else []


def missing_leg(review: Review, calls: list[str], miles: dict[tuple, float]) -> str:
    for leg in pairwise(calls):
        if leg not in miles:
            return "Distances has no miles from {} to {}".format(*(review.spelt("Locations", port) for port in leg))
    return ""
