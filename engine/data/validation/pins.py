"""Pins that contradict each other or the case. What only a solve can tell, such as an empty tank, is left to it."""

from collections import defaultdict

from engine.data.names import choose_from
from engine.data.validation.layers import Layers
from engine.data.validation.outages import days_out, outages_of
from engine.data.validation.review import Review, show

_MODES_IN_A_SLICE = {"run-mode": 1, "campaign": 2}


def check_fixed_runs(review: Review) -> None:
    if not len(review.case["Fixed runs"]):
        return
    recipes: dict[tuple, dict[str, str]] = defaultdict(dict)
    for row, key in enumerate(review.keys("Recipes", "reactor", "mode", "recipe")):
        recipes[key[:2]][key[2] if isinstance(key[2], str) else ""] = review.cell("Recipes", row, "recipe") or ""
    for row, key in enumerate(review.keys("Blends")):
        recipes[key[:2]][key[2]] = review.cell("Blends", row, "component") or ""
    periods = review.periods("Fixed runs", "period").tolist()
    slices: dict[tuple[str, int], list[int]] = defaultdict(list)
    for row, mode in enumerate(review.keys("Fixed runs", "reactor", "mode")):
        if mode in review.rows["Modes"] and mode[0] in review.sites:
            _check_recipe(review, row, recipes.get(mode, {"": ""}))
            site = review.sites[mode[0]]
            if review.check_slice("Fixed runs", row, site) and periods[row] >= 0:
                number = periods[row] * review.slices[site] + int(review.number("Fixed runs", row, "slice")) - 1
                slices[mode[0], number].append(row)
    if review.calendar:
        outages = outages_of(review, "reactor")
        shares = Layers(review, "Reactors").by_period("availability")
        for (reactor, number), rows in slices.items():
            grid = review.calendar.grid(review.slices[review.sites[reactor]])
            up = grid.days[number] - days_out(outages[reactor], grid.start[number], grid.end[number])
            _check_slice_of_runs(review, reactor, rows, up * shares[(reactor,)][grid.period[number]])


def _check_recipe(review: Review, row: int, recipes: dict[str, str]) -> None:
    recipe, mode = review.names("Fixed runs", "recipe")[row], review.cell("Fixed runs", row, "mode")
    named = {key: name for key, name in recipes.items() if key}
    if isinstance(recipe, str) and recipe not in recipes:
        advice = choose_from(recipe, named.values()) if named else "Leave the cell blank."
        message = f'{mode} has no recipe "{review.cell("Fixed runs", row, "recipe")}". {advice}'
        review.error("Fixed runs", row, "recipe", message)
    elif recipe is None and "" not in recipes and len(recipes) > 1 and review.number("Fixed runs", row, "days") > 0:
        message = f"{mode} has several recipes, so fixed days need one. {choose_from('', named.values(), guess=False)}"
        review.error("Fixed runs", row, "recipe", message)


def _check_slice_of_runs(review: Review, reactor: str, rows: list[int], available: float) -> None:
    name = review.spelt("Reactors", reactor)
    days = sum(review.cell("Fixed runs", row, "days") or 0.0 for row in rows)
    operation, status, opening_cost = (
        review.of("Reactors", reactor, c) for c in ("operation", "status", "opening cost")
    )
    modes = {review.names("Fixed runs", "mode")[row] for row in rows}
    others = ", ".join(review.address("Fixed runs", row, "mode") for row in rows)
    if len(modes) > _MODES_IN_A_SLICE.get(operation, len(modes)):
        message = f"{len(modes)} modes are pinned in one slice ({others}), but {name} is a {operation} reactor"
        review.error("Fixed runs", rows[-1], "mode", f"{message} and takes {_MODES_IN_A_SLICE[operation]}. Remove one.")
    elif days > available + 1e-4 + 1e-5 * days:
        message = f"{show(days)} days are pinned in this slice ({others}), but {name} has {show(available)} available."
        review.error("Fixed runs", rows[-1], "days", f"{message} Shorten or remove a pin.")
    elif days and status == "closed" and opening_cost is None:
        message = f"{name} is closed and has no opening cost, so it can't run. Open it, or remove the pin."
        review.error("Fixed runs", rows[-1], "reactor", message)
