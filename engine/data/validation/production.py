"""Reactors, their modes, pipes and resources."""

import numpy as np

from engine.data.calendar import INSTANT
from engine.data.validation.blends import blended_by
from engine.data.validation.layers import Layers
from engine.data.validation.review import Review, show


def check_reactors(review: Review) -> None:
    with_modes = {reactor for reactor, _ in review.rows["Modes"]}
    for reactor, row in review.rows["Reactors"].items():
        name, needs = review.spelt("Reactors", reactor), review.names("Reactors", "needs")[row]
        if reactor not in with_modes:
            review.warn("Reactors", row, "reactor", f"{name} has no row in Modes, so it makes nothing.")
        _check_running_state(review, reactor, row)
        if needs == reactor:
            review.error("Reactors", row, "needs", f"{name} needs itself. Name another reactor, or leave it blank.")
        elif _apart(review, reactor, needs):
            review.error("Reactors", row, "needs", f"{_where(review, reactor, needs)} Name one at the same location.")
        elif needs in review.sites:
            statuses = [review.of("Reactors", one, "status") for one in (reactor, needs)]
            if statuses == ["open", "closed"]:
                message = f"{name} is open, but needs {review.spelt('Reactors', needs)}, which is closed."
                review.warn("Reactors", row, "needs", message)


def _check_running_state(review: Review, reactor: str, row: int) -> None:
    name = review.spelt("Reactors", reactor)
    if review.cell("Reactors", row, "follows") and review.names("Reactors", "needs")[row] is None:
        review.error(
            "Reactors", row, "follows", f"{name} follows the reactor that it needs. Name that one under needs."
        )
    operation, status = (review.cell("Reactors", row, column) for column in ("operation", "status"))
    can_change = operation != "lots" and status != "closed" and review.given("Reactors", "initial mode")[row]
    if review.number("Reactors", row, "changeover days left") > 0 and not can_change:
        message = (
            "Only an open campaign or run-mode reactor can be changing. Its initial mode is the one that it changes to."
        )
        review.error("Reactors", row, "changeover days left", message)


def _apart(review: Review, one: str, other: str) -> bool:
    return one in review.sites and other in review.sites and review.sites[one] != review.sites[other]


def _where(review: Review, *reactors: str) -> str:
    places = (f"{review.spelt('Reactors', r)} is at {review.spelt('Locations', review.sites[r])}" for r in reactors)
    return " and ".join(places) + "."


def check_modes(review: Review) -> None:
    modes = Layers(review, "Modes")
    least, most, setup = modes["min use"], modes["max use"], modes["setup days"]
    modes.report(
        "warning", (least > most) & (most > 0), ("min use", "max use"),
        lambda s: f"Min use of {show(least[s])} is above max use of {show(most[s])}, so the mode can't run.",
    )  # fmt: skip
    operations = [_operation(review, reactor) for reactor in review.names("Modes", "reactor")]
    operation = np.array(operations, dtype=object)[modes.row]
    modes.report(
        "error", modes.given("batch size") & (operation == "run-mode"), ("batch size",),
        "A run-mode reactor fills whole slices, so it takes no batch size. Make it a campaign or lots reactor.",
    )  # fmt: skip
    room = _longest_slices(review)[modes.row]
    modes.report(
        "warning", (setup > room + INSTANT) & (operation == "lots"), ("setup days",),
        lambda s: f"The setup of {show(setup[s])} days fits in no slice (the longest has {show(room[s])} days "
        "available), so the mode is never started.",
    )  # fmt: skip
    _check_changeovers(review)


def _check_changeovers(review: Review) -> None:
    keys = review.keys("Changeovers")
    first_rows = {key[0]: row for row, key in reversed(list(enumerate(keys)))}
    for reactor, row in first_rows.items():
        if _operation(review, reactor) == "lots":
            message = f"{review.spelt('Reactors', reactor)} runs in lots, so its changeovers have no effect."
            review.warn("Changeovers", row, "reactor", message)


def _operation(review: Review, reactor: str) -> str | None:
    return review.of("Reactors", reactor, "operation") if reactor in review.sites else None


def _longest_slices(review: Review) -> np.ndarray:
    """For each row of Modes, the most time that its reactor has in one slice."""
    if review.calendar is None:
        return np.full(len(review.case["Modes"]), np.nan)
    shares = Layers(review, "Reactors").by_period("availability")
    days = {
        reactor: (review.calendar.days * shares[(reactor,)]).max() / review.slices[site]
        for reactor, site in review.sites.items()
    }
    return np.array([days.get(reactor) or np.nan for reactor in review.names("Modes", "reactor")], dtype=float)


def check_pipes(review: Review) -> None:
    if not len(review.case["Pipes"]):
        return
    recipes, blended = review.keys("Recipes", "reactor", "product"), blended_by(review)
    handled = {
        column: {recipes[row] for row in np.flatnonzero(review.numbers("Recipes", column) != 0)}
        for column in ("makes", "uses")
    }
    handled["makes"] |= {(reactor, product) for (reactor, _), product in blended.items()}
    handled["uses"] |= set(review.keys("Blends", "reactor", "component"))
    for row, (product, source, target) in enumerate(review.keys("Pipes")):
        if source is None and target is None:
            review.error("Pipes", row, "from", "Both ends are blank. Name a reactor at one end at least.")
        elif _apart(review, source, target):
            message = f"{_where(review, source, target)} A pipe stays within one location: use Lanes between two."
            review.error("Pipes", row, "to", message)
        for end, reactor, column in (("from", source, "makes"), ("to", target, "uses")):
            known = reactor in review.sites and product in review.rows["Products"]
            if known and (reactor, product) not in handled[column]:
                names = review.spelt("Reactors", reactor), review.spelt("Products", product)
                review.warn("Pipes", row, end, f"No recipe of {names[0]} {column} {names[1]}, so nothing flows here.")


def check_resources(review: Review) -> None:
    locations = review.names("Resources", "location")
    sites = {name: site for name, site in zip(review.names("Resources", "resource"), locations, strict=True) if site}
    for row, (reactor, resource) in enumerate(review.keys("Resource use", "reactor", "resource")):
        site = sites.get(resource)
        if site in review.slices and review.sites.get(reactor, site) != site:
            there = f"{review.spelt('Resources', resource)} is at {review.spelt('Locations', site)}"
            message = f"{_where(review, reactor)} {there}. A reactor uses only the resources of its own location."
            review.error("Resource use", row, "resource", message)
