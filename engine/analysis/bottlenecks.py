"""The limits that hold a plan back, and what one more unit of each is worth while its discrete choices stay fixed.

Duals of the LP pick the candidates. A dual only bounds the gain, often loosely, as a plan is usually held by several
limits at once. So each candidate's cell is then raised by one unit and the LP solved again.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.check.cells import CellFinder, lane_key, purchase_key, stock_key
from engine.check.result import Result
from engine.check.words import Words
from engine.data.calendar import INSTANT
from engine.model.blocks.given_voyages import GivenVoyages
from engine.model.build import build_model
from engine.model.solver import solve
from engine.problem.build import build_problem
from engine.problem.limits import LIMITS
from engine.problem.objective import MEASURES
from engine.problem.problem import Problem


@dataclass(frozen=True)
class Bottleneck:
    kind: str
    subject: str
    message: str
    worth: float  # in the objective's unit, over the whole horizon
    is_exact: bool  # if not, time ran out, and `worth` is the dual's upper bound
    periods: tuple[int, ...]  # in which the limit binds
    sheet: str
    row: int | None  # in Problem.case's table
    column: str


Key = dict[str, str]


def _reactor(problem: Problem, index: int) -> tuple[str, Key]:
    return problem.reactors[index].name, {"reactor": problem.reactors[index].name}


def _resource(problem: Problem, index: int) -> tuple[str, Key]:
    return problem.resources[index].name, {"resource": problem.resources[index].name}


def _location(problem: Problem, index: int) -> tuple[str, Key]:
    return problem.locations[index].name, {"location": problem.locations[index].name}


def _vessel(problem: Problem, index: int) -> tuple[str, Key]:
    return problem.vessels[index].name, {"vessel": problem.vessels[index].name}


def _tank(problem: Problem, index: int) -> tuple[str, Key]:
    place = problem.tanks.location[index], problem.tanks.product[index]
    return Words(problem).stock(*place), stock_key(problem, *place)


def _purchase(problem: Problem, index: int) -> tuple[str, Key]:
    return Words(problem).purchase(problem.purchases[index]), purchase_key(problem, problem.purchases[index])


def _lane(problem: Problem, index: int) -> tuple[str, Key]:
    key = lane_key(problem, index)
    return f"{key['from']} to {key['to']}" + (f" for {key['product']}" if key["product"] else "") + (
        f" by {key['means']}" if key.get("means") else ""
    ), key


def _product(problem: Problem, index: int) -> tuple[str, Key]:
    return problem.products[index], {"product": problem.products[index]}


def _quality(problem: Problem, index: int) -> tuple[str, Key]:
    product, quality = problem.limited_qualities[index]
    return f"{quality} in {problem.products[product]}", {"product": problem.products[product], "quality": quality}


def _budget(problem: Problem, index: int) -> tuple[str, Key]:
    return Words(problem).budget(problem.budgets[index]), {"budget": problem.budgets[index].name}


NAMED: dict[str, Callable[[Problem, int], tuple[str, Key]]] = {
    "reactor": _reactor, "resource": _resource, "location": _location, "vessel": _vessel, "tank": _tank,
    "purchase": _purchase, "lane": _lane, "product": _product, "quality": _quality, "budget": _budget,
}  # fmt: skip


@dataclass(frozen=True)
class _Candidate:
    kind: str
    subject: int
    most: float  # inf where the duals don't tell
    periods: tuple[int, ...]


def find_bottlenecks(result: Result, most: int = 12, time_limit_s: float = 20.0) -> list[Bottleneck]:
    """The most valuable first. Empty if no limit binds, the plan breaks rules, or the time is too short for an LP."""
    if not result.keeps_rules:
        return []
    deadline = time.monotonic() + time_limit_s
    problem = replace(result.problem, published=None)
    candidates = _candidates(problem, result, deadline)
    cost = least_cost(problem, result, deadline) if candidates else None
    noise = 1e-6 + 1e-10 * abs(result.objective)
    cells = CellFinder(problem)
    found: list[Bottleneck] = []
    for candidate in sorted(candidates, key=lambda candidate: -candidate.most):
        worths = sorted((bottleneck.worth for bottleneck in found), reverse=True)
        if candidate.most <= (worths[most - 1] if len(worths) >= most else noise):
            break
        eased = None
        if cost is not None and time.monotonic() < deadline:
            eased = least_cost(_eased(problem, cells, candidate), result, deadline)
        worth = candidate.most if cost is None or eased is None else cost - eased
        if noise < worth < np.inf:
            found.append(_describe(problem, cells, candidate, worth, eased is not None))
    return sorted(found, key=lambda bottleneck: (not bottleneck.is_exact, -bottleneck.worth))[:most]


def _candidates(problem: Problem, result: Result, deadline: float) -> list[_Candidate]:
    model = build_model(problem, elastic=True, vessels=partial(GivenVoyages, voyages=result.plan.voyages))
    program, held = model.program, model.choices | (model.breaches > 0)
    x = model.integers_of(result)
    fixed = replace(program.relaxed(), lower=np.where(held, x, program.lower), upper=np.where(held, x, program.upper))
    duals = solve(fixed, deadline - time.monotonic()).duals
    if duals is None:
        return []
    candidates: dict[tuple[str, int], _Candidate] = {}
    periods = problem.calendar.grid(1)
    for limit in model.limits:
        if not LIMITS[limit.kind].gift:
            continue
        kind, period = LIMITS[limit.kind], np.searchsorted(periods.start, limit.day + INSTANT) - 1
        gain = np.abs(duals[limit.rows] * kind.step)
        for subject in np.unique(limit.subject[gain > 1e-9]).tolist():
            own = (limit.subject == subject) & (gain > 1e-9)
            days = periods.days[period[own]] / _slices(problem, kind.subject, subject) if kind.per_day else 1.0
            most = float((gain[own] * days).sum()) if kind.is_priced else np.inf
            binds = set(problem.budgets[subject].periods if kind.subject == "budget" else period[own].tolist())
            if earlier := candidates.get((limit.kind, subject)):
                most, binds = most + earlier.most, binds.union(earlier.periods)
            candidates[limit.kind, subject] = _Candidate(limit.kind, subject, most, tuple(sorted(binds)))
    # A run-mode reactor's time is an equation with its mode, so no row of its own prices it.
    for index, reactor in enumerate(problem.reactors):
        if reactor.operation == "run-mode":
            busy = {run.slice // reactor.grid.slices for run in result.plan.runs if run.reactor == index}
            candidates["available time", index] = _Candidate("available time", index, np.inf, tuple(sorted(busy)))
    return list(candidates.values())


def _slices(problem: Problem, kind: str, subject: int) -> int:
    if kind == "location":
        return problem.locations[subject].grid.slices
    if kind == "lane":
        return problem.locations[problem.lanes.source[subject]].grid.slices
    owners: dict[str, list] = {"reactor": problem.reactors, "resource": problem.resources}
    return problem.locations[owners.get(kind, problem.purchases)[subject].location].grid.slices


def least_cost(problem: Problem, result: Result, deadline: float) -> float | None:
    """With the plan's discrete choices: inf if they no longer work, and None if the time runs out."""
    model = build_model(problem, strong=False, vessels=partial(GivenVoyages, voyages=result.plan.voyages))
    part = model.program.part(~model.choices, model.integers_of(result), whole=False)
    solved = solve(part.program, deadline - time.monotonic())
    return solved.value if solved.is_finished else None


def _rows(problem: Problem, cells: CellFinder, candidate: _Candidate) -> list[int]:
    kind = LIMITS[candidate.kind]
    if kind.subject == "budget":
        return [problem.budgets[candidate.subject].row]
    return cells.rows(kind.sheet, NAMED[kind.subject](problem, candidate.subject)[1])


def _eased(problem: Problem, cells: CellFinder, candidate: _Candidate) -> Problem:
    kind = LIMITS[candidate.kind]
    if kind.subject == "tank" and kind.column in ("capacity", "minimum") and (problem.farm or problem.cover):
        # Such a limit is a sum of several cells, of which the row in Tanks may have none.
        values = getattr(problem.tanks, kind.column).copy()
        values[candidate.subject] += 1 if kind.is_upper else -1
        return replace(problem, tanks=replace(problem.tanks, **{kind.column: values}))
    table = problem.case[kind.sheet].copy()
    for row in _rows(problem, cells, candidate):
        value = table.column(kind.column)[row]
        if kind.column == "availability" and value is None:
            value = 1.0
        if value is not None:
            value += kind.step * (abs(value) if kind.is_relative else 1.0) * (1 if kind.is_upper else -1)
            low = table.sheet.by_name[kind.column].low
            table.set(row, kind.column, value if low is None else max(value, low))
    eased = build_problem(replace(problem.case, tables=problem.case.tables | {kind.sheet: table}))
    return replace(eased, routes=problem.routes)


def _describe(problem: Problem, cells: CellFinder, candidate: _Candidate, worth: float, is_exact: bool) -> Bottleneck:
    kind, words, periods = LIMITS[candidate.kind], Words(problem), candidate.periods
    name, key = NAMED[kind.subject](problem, candidate.subject)
    gift = kind.gift.format(unit=problem.case.setting("unit") or "unit", name=name)
    value = words.quantity(worth) if problem.objective.weights.keys() & MEASURES else words.money(worth)
    when = " and ".join(map(words.period, periods)) if len(periods) <= 2 else f"{len(periods)} periods"
    message = f"{gift} is worth {'' if is_exact else 'at most '}{value} in all. The limit binds in {when}"
    row = cells.row(kind.sheet, key, kind.column, periods[0] if periods else None)
    if kind.subject == "budget":
        message, row = (
            f"{gift} is worth {'' if is_exact else 'at most '}{value}",
            problem.budgets[candidate.subject].row,
        )
    return Bottleneck(
        kind.bottleneck or candidate.kind, name, message, worth, is_exact, periods, kind.sheet, row, kind.column
    )
