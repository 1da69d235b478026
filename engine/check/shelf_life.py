"""Stock is never more than what came in within its shelf life: in each tank, and in all of them together."""

import numpy as np

from engine.check.replay import Replay, exceeds
from engine.check.result import Movements
from engine.data.calendar import INSTANT, Grid
from engine.problem.problem import Problem, Run
from engine.problem.tanks import Intake

_INFLOWS = ("made", "bought", "received", "discharged")


def check_shelf_life(replay: Replay, movements: dict[str, Movements], levels: list[np.ndarray]) -> None:
    problem, shelf = replay.problem, replay.problem.shelf_life
    if shelf is None:
        return
    unbought, ends = replay.unbought, problem.calendar.grid(1).end
    new_goods = new_goods_of(problem, replay.plan.runs, movements)
    for product, shelf_days in shelf.days.items():
        intakes = [one for one in shelf.intakes if one.product == product and one.location not in unbought]
        held, key = np.zeros(len(ends)), {"product": problem.products[product]}
        fresh = _still_counting([intake for intake in intakes if intake.is_new], ends - shelf_days)
        for location, place in enumerate(problem.locations):
            if location in unbought:
                continue
            grid = place.grid
            if (location, product) in new_goods:
                fresh += came_in(grid, new_goods[location, product], ends, shelf_days)
            if (tank := problem.tanks.index.get((location, product))) is None:
                continue
            held += np.maximum(levels[tank][grid.slices - 1 :: grid.slices], 0.0)
            own = came_in(grid, inflow_of(problem, movements, location, product), grid.end, shelf_days)
            own += _still_counting([one for one in intakes if one.location == location], grid.end - shelf_days)
            for at in np.flatnonzero(exceeds(levels[tank], own, np.maximum.accumulate(own))).tolist():
                old, when = levels[tank][at] - own[at], replay.words.slice(grid, at)
                message = f"{replay.words.stock(location, product)} in {when} has {_too_old(replay, old)}"
                replay.breach("shelf life", message, old, grid.period[at], key)
        named = {
            breach.period for breach in replay.breaches if (breach.rule, breach.key) == ("shelf life", (*key.items(),))
        }
        for period in np.flatnonzero(exceeds(held, fresh, np.maximum.accumulate(fresh))).tolist():
            if period not in named:
                old, when = held[period] - fresh[period], replay.words.period(period)
                message = f"{key['product']} in all tanks together ends {when} with {_too_old(replay, old)}"
                replay.breach("shelf life", message, old, period, key)


def _too_old(replay: Replay, quantity: float) -> str:
    return f"{replay.words.quantity(quantity)} that is past its shelf life"


def inflow_of(problem: Problem, movements: dict[str, Movements], location: int, product: int) -> np.ndarray:
    """[S]: what enters a location's stock of a product with a shelf life."""
    assert problem.shelf_life is not None
    inflow = np.zeros(len(problem.locations[location].grid)) + problem.shelf_life.supplied.get((location, product), 0.0)
    for moved in (movements[cause] for cause in _INFLOWS if cause in movements):
        own = (moved.location == location) & (moved.product == product)
        np.add.at(inflow, moved.slice[own], moved.quantity[own])
    return inflow


def new_goods_of(
    problem: Problem, runs: list[Run], movements: dict[str, Movements]
) -> dict[tuple[int, int], np.ndarray]:
    """For each place whose product perishes, [S]: what is made, piped or not, bought and not burned, or supplied."""
    assert problem.shelf_life is not None
    new = {place: amounts.copy() for place, amounts in problem.shelf_life.newly_supplied.items()}
    rows = list(zip(*(part.tolist() for part in movements.get("bought", ())), strict=True))
    for run in runs:
        reactor = problem.reactors[run.reactor]
        recipe = reactor.modes[run.mode].recipes[run.recipe]
        made = zip(recipe.products.tolist(), recipe.makes[:, reactor.grid.period[run.slice]].tolist(), strict=True)
        rows += [(reactor.location, product, run.slice, rate * run.days) for product, rate in made]
    for location, product, at, quantity in rows:
        if product in problem.shelf_life.days:
            new.setdefault((location, product), np.zeros(len(problem.locations[location].grid)))[at] += quantity
    return new


def came_in(grid: Grid, inflow: np.ndarray, ends: np.ndarray, within_days: float) -> np.ndarray:
    """Of what comes in evenly over each slice, the part within so many days before each of these times."""
    times, total = np.append(0.0, grid.end), np.append(0.0, np.cumsum(inflow))
    return np.interp(ends, times, total) - np.interp(ends - within_days, times, total)


def _still_counting(intakes: list[Intake], since: np.ndarray) -> np.ndarray:
    """What of them came in at each of these times, or later."""
    total = np.zeros(len(since))
    for _, _, (first, last), quantity, _ in intakes:
        if last - first > INSTANT:
            total += quantity * np.clip((last - since) / (last - first), 0.0, 1.0)
        else:
            total += quantity * (since <= last + INSTANT)
    return total
