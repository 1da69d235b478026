"""Vessels, their cargo, routes and distances."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from engine.data.names import fold, split_ports
from engine.data.validation.review import ROUNDING, Review, show

NO_DISTANCES = "no distances"  # a kind of finding
_ENDS = ("load at", "discharge at")


def check_fleet(review: Review) -> None:
    review.check_at_most("Vessels", "min load", "capacity")
    review.add_each(
        "error", "Vessels", np.flatnonzero(review.given("Vessels", "last call") & ~review.given("Vessels", "start")),
        "last call", "A last call needs the port where it was made. Give that as the vessel's start.",
    )  # fmt: skip
    for location, row in review.rows["Locations"].items():
        if ">" in location and review.cell("Locations", row, "port"):
            message = "A port's name can't hold \">\", which stands between the ports of a route. Rename it."
            review.error("Locations", row, "location", message)
    _check_routes(review)
    _check_aboard(review)
    _check_fixed_cargo(review)


def _listed_routes(review: Review) -> list[int]:
    """Those that turn generation off."""
    has_ends = review.given("Routes", "load at") & review.given("Routes", "discharge at")
    rows = review.rows["Routes"].values()
    return [row for row in rows if has_ends[row] and review.cell("Routes", row, "generated") is not True]


def laden_vessels(review: Review) -> dict[str, list[int]]:
    """The rows of Aboard that hold cargo, by folded name of a known vessel."""
    rows, names = defaultdict(list), review.names("Aboard", "vessel")
    for row in np.flatnonzero(review.numbers("Aboard", "quantity") > 0).tolist():
        if names[row] in review.rows["Vessels"]:
            rows[names[row]].append(row)
    return rows


def _check_aboard(review: Review) -> None:
    quantities, reserved = review.numbers("Aboard", "quantity"), review.names("Routes", "vessel")
    served = {reserved[row] for row in np.flatnonzero(~review.given("Routes", "load at")).tolist()}
    for vessel, rows in laden_vessels(review).items():
        own, name, total = review.rows["Vessels"][vessel], review.spelt("Vessels", vessel), quantities[rows].sum()
        if total > (capacity := review.number("Vessels", own, "capacity")) * ROUNDING:
            message = f"{name} has {show(total)} aboard in all, above its capacity of {show(capacity)}. Lower it."
            review.error("Aboard", rows[-1], "quantity", message)
        if review.cell("Vessels", own, "sails no more"):
            message = f"{name} keeps its {show(total)} aboard. Clear this cell to have it discharge them and sail on."
            review.add("note", "Vessels", own, "sails no more", message)
        elif _listed_routes(review) and served.isdisjoint({None, vessel}):
            message = (
                f"{name} can't discharge this cargo, so there is no plan. "
                "Add a route for it to Routes, with a blank load at."
            )
            review.warn("Aboard", rows[0], "vessel", message)


def _check_fixed_cargo(review: Review) -> None:
    sheet = "Fixed cargo"
    days, loaded, discharged = (review.numbers(sheet, column) for column in ("day", "loaded", "discharged"))
    message = "A call either loads or discharges. Clear one of the two quantities."
    review.add_each("error", sheet, np.flatnonzero((loaded > 0) & (discharged > 0)), "discharged", message)
    if review.calendar:
        late = np.flatnonzero((days > review.calendar.whole_days) & (loaded + discharged > 0))
        message = f"The horizon ends with day {review.calendar.whole_days}. Change or remove the pin."
        review.add_each("error", sheet, late, "day", message)
    handled: dict[tuple, float] = defaultdict(float)
    for row, (vessel, day, port) in enumerate(review.keys(sheet, "vessel", "day", "location")):
        if vessel in review.rows["Vessels"] and port in review.rows["Locations"] and loaded[row] + discharged[row] > 0:
            handled[vessel, day, port] += loaded[row] + discharged[row]
            limits = (
                ("Vessels", vessel, "capacity"), ("Locations", port, "loading rate"),
                ("Locations", port, "handling limit"),
            )  # fmt: skip
            for home, name, column in limits:
                most = review.number(home, review.rows[home][name], column)
                if handled[vessel, day, port] > most * ROUNDING:
                    what = f"the {column} of {review.spelt(home, name)}, {show(most)}"
                    message = f"More is pinned for this call's day than {what}, so there is no plan."
                    review.warn(sheet, row, "loaded" if loaded[row] > 0 else "discharged", message)


def _check_routes(review: Review) -> None:
    loading, discharging = (review.given("Routes", end) for end in _ENDS)
    message = "A route needs ports. Fill in load at, discharge at or both."
    nowhere = (row for row in review.rows["Routes"].values() if not (loading[row] or discharging[row]))
    review.add_each("error", "Routes", nowhere, "load at", message)
    miles = distances(review)
    gaps = {
        row: gap for row in review.rows["Routes"].values() if (gap := missing_leg(review, ports(review, row), miles))
    }
    review.add_each("warning", "Routes", gaps, "route", lambda row: f"{gaps[row]}, so this route can't be sailed.")
    if not len(review.case["Vessels"]):
        return
    listed = _listed_routes(review)
    kinds = dict(zip(review.names("Locations", "location"), review.names("Locations", "port"), strict=True))
    loads, discharges = (
        [port for port, kind in kinds.items() if kind in (way, "both")] for way in ("load", "discharge")
    )
    legs = [leg for leg in product(loads[:300], discharges[:300]) if leg[0] != leg[1]]
    is_cut_off = bool(legs) and miles.keys().isdisjoint(legs)
    if listed:
        is_cut_off = gaps.keys() >= set(listed) and not len(review.case["Distances"])
    if not listed and not (loads and discharges) and (loading == discharging).all():
        message = "No vessel can sail. List routes in Routes, or mark load and discharge ports in Locations."
        review.warn("Vessels", 0, "vessel", message)
    elif is_cut_off:
        advice = "Type them in, or have Tankline fill them from the ports' coordinates (`tankline distances`)."
        cause = "No vessel can sail, as Distances has no miles from a load port to a discharge port."
        review.error("Vessels", 0, "vessel", f"{cause} {advice}")
        review.findings[-1] = replace(review.findings[-1], kind=NO_DISTANCES)


def distances(review: Review) -> dict[tuple, float]:
    """By pair of folded names, both ways."""
    given = dict(zip(review.keys("Distances"), review.numbers("Distances", "miles").tolist(), strict=True))
    staying = {(port, port): 0.0 for port in review.slices}
    return staying | {(to, start): miles for (start, to), miles in given.items()} | given


def ports(review: Review, route: int) -> list[str]:
    """The route's calls in order; none if one is unknown."""
    cells = [review.cell("Routes", route, end) for end in _ENDS if review.case["Routes"].get(route, end) is not None]
    calls = [fold(port) for cell in cells for port in split_ports(cell or "")]
    return calls if all(port in review.slices for port in calls) else []


def missing_leg(review: Review, calls: list[str], miles: dict[tuple, float]) -> str:
    for leg in pairwise(calls):
        if leg not in miles:
            return "Distances has no miles from {} to {}".format(*(review.spelt("Locations", port) for port in leg))
    return ""
