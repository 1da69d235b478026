"""Remedies for the limits on stock."""

from collections.abc import Callable
from dataclasses import replace
from math import floor

import numpy as np

from engine.analysis.remedies.edits import Edit, Remedy, apply_edits, dated_edit, key_cells, move_limit, outward
from engine.analysis.rows import NOISE
from engine.check.cells import CellFinder
from engine.check.checker import check_plan
from engine.check.replay import ABSOLUTE
from engine.check.result import Breach, Result
from engine.check.words import Words, days
from engine.data.numbers import number
from engine.problem.build import build_problem

_DAYS_APART = 0.004  # less than the advice shows


def _supply(result: Result, breach: Breach, gains: np.ndarray) -> list[Edit]:
    names, slices, edits = result.problem.calendar.names, len(gains) // len(result.problem.calendar), []
    for at in np.flatnonzero(np.abs(gains) > NOISE).tolist():
        cells = {"period": names[at // slices], "quantity" if gains[at] > 0 else "leaves": float(abs(gains[at]))}
        within = {"slice": at % slices + 1} if slices > 1 else {}
        edits.append(Edit("Supply", None, key_cells(breach) | cells | within))
    return edits


def _place(result: Result, breach: Breach) -> tuple[int, int]:
    key, problem = dict(breach.key), result.problem
    return [place.name for place in problem.locations].index(key["location"]), problem.products.index(key["product"])


def _of_farm(result: Result, place: tuple[int, int], column: str) -> np.ndarray:
    """[S]: the heels or the capacity of the tanks that serve a pool."""
    total = np.zeros(len(result.problem.locations[place[0]].grid))
    for tank, served in zip(result.problem.farm, result.serving, strict=True):
        total += getattr(tank, column) * (served == place[1]) * (tank.location == place[0])
    return total


def _in_periods(result: Result, breaches: list[Breach], values: np.ndarray, pick: Callable) -> list[Breach]:
    """With the value that each one's cell needs, from one for each slice."""
    by_period = pick(values.reshape(len(result.problem.calendar), -1), axis=1)
    return [replace(breach, relaxed=float(by_period[breach.period or 0])) for breach in breaches]


def tank_capacity(result: Result, breaches: list[Breach]) -> Remedy:
    tanks, place = result.problem.tanks, _place(result, breaches[0])
    tank, period = tanks.index[place], result.problem.locations[place[0]].grid.period
    needed = result.levels[tank] - tanks.rent_limit[tank, period] - _of_farm(result, place, "capacity")
    advice, edits = move_limit(result, _in_periods(result, breaches, needed, np.max))
    # A pool of the farm needn't have a row, and a dated row needs one.
    return advice, [Edit("Tanks", None, key_cells(breaches[0]))] * (breaches[0].row is None) + edits


def tank_minimum(result: Result, breaches: list[Breach]) -> Remedy:
    """No minimum can be lowered below the heels, or 0: what is missing there has to come from somewhere."""
    problem, tanks, place = result.problem, result.problem.tanks, _place(result, breaches[0])
    tank, period = tanks.index[place], problem.locations[place[0]].grid.period
    least = np.where(np.isnan(tanks.shortfall_cost[tank, period]), result.minimums[tank], 0.0)
    least[tanks.may_go_negative[tank, period]] = -np.inf
    level, heels = result.levels[tank], _of_farm(result, place, "heel")
    if (level < np.minimum(least, heels) - ABSOLUTE).any():
        missing = np.maximum.accumulate(np.maximum(least - level, 0.0))
        advice = f"Add {Words(problem).quantity(outward(missing[-1], up=True))} to its opening stock or in Supply."
        return advice, _supply(result, breaches[0], np.diff(missing, prepend=0.0))
    cover = problem.cover.get(place, np.zeros(len(level)))
    if (level < least - cover - ABSOLUTE).any() or not cover.any():
        is_short = np.isin(np.arange(len(problem.calendar)), period[level < least - cover - ABSOLUTE])
        own = [breach for breach in breaches if is_short[breach.period or 0]] or breaches
        return move_limit(result, _in_periods(result, own, np.maximum(level - heels, 0.0), np.min))
    by_period = list({breach.period: breach for breach in breaches}.values())

    def edits(cover_days: float) -> list[Edit]:
        return [dated_edit(result, breach, {"cover days": cover_days}) for breach in by_period]

    now = max(cell for cell in problem.case["Tanks"].column("cover days") if cell is not None)
    works = outward(_nearest(result, breaches[0], edits, 0.0, now), up=False)
    return (
        f"Lower cover days in Tanks to {number(works)} in {'that period' if len(by_period) == 1 else 'those periods'}.",
        edits(works),
    )


def _nearest(result: Result, breach: Breach, edits: Callable[[float], list[Edit]], works: float, fails: float) -> float:
    """By bisection, the value nearest to one that `fails` whose edits let the limit hold."""
    while abs(works - fails) > _DAYS_APART:
        trial = (works + fails) / 2
        after = check_plan(build_problem(apply_edits(result.problem.case, edits(trial))), result.plan).breaches
        is_broken = any((other.rule, other.key) == (breach.rule, breach.key) for other in after)
        works, fails = (works, trial) if is_broken else (trial, fails)
    return works


def no_tank(result: Result, breaches: list[Breach]) -> Remedy:
    location, product = _place(result, breaches[0])
    net = np.sum([result.moved(cause, location, product) for cause in result.movements], axis=0)
    words, over, short = Words(result.problem), net[net > 0].sum(), -net[net < 0].sum()
    parts = [f"let {words.quantity(over)} leave"] * bool(over > ABSOLUTE)
    parts += [f"add {words.quantity(short)}"] * bool(short > ABSOLUTE)
    return f"In Supply, {' and '.join(parts)}; a tank may also help.", _supply(result, breaches[0], -net)


def total_stock(result: Result, breaches: list[Breach]) -> Remedy:
    total = breaches[0].relaxed or 0.0
    advice = f"Set total stock in Settings to {number(total)}, or keep total stock to no."
    return advice, [Edit("Settings", None, {"setting": "total stock", "value": total})]


def shelf_life(result: Result, breaches: list[Breach]) -> Remedy:
    problem, breach = result.problem, breaches[0]
    assert problem.shelf_life is not None
    now = problem.shelf_life.days[problem.products.index(dict(breach.key)["product"])]
    oldest = problem.calendar.horizon_days - min((intake.span[0] for intake in problem.shelf_life.intakes), default=0.0)

    def edits(shelf_days: float) -> list[Edit]:
        return [Edit("Products", breach.row, {"shelf days": shelf_days})]

    works = outward(_nearest(result, breach, edits, max(oldest, now), now), up=True)
    return f"Raise its shelf days in Products to {days(works)}, or give its tanks a disposal cost.", edits(works)


def rest_days(result: Result, breaches: list[Breach]) -> Remedy:
    problem, breach = result.problem, breaches[0]
    name = dict(breach.key)["product"]
    now = float(problem.rest_days[problem.products.index(name)])
    nearest = _nearest(result, breach, lambda value: [Edit("Products", breach.row, {"rest days": value})], 0.0, now)
    works = floor(nearest * 100) / 100
    edits = [Edit("Products", breach.row, {"rest days": works})]
    if not works:
        rows = CellFinder(problem).rows("Supply", {"product": name})
        edits += [Edit("Supply", row, {"resting": None}) for row in rows if problem.case["Supply"].get(row, "resting")]
    return f"Lower its rest days in Products to {days(works)}.", edits
