"""The limits that hold a plan back, and what one more unit of each is worth while its discrete choices stay fixed.

Duals of the LP pick the candidates. A dual only bounds the gain, often loosely, as a plan is usually held by several
limits at once. So each candidate's cell is then raised by one unit and the LP solved again.
"""

import time
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from engine.analysis.budgets import held_by, limits_reached
from engine.analysis.subjects import name_and_key, rows_of
from engine.check.cells import CellFinder
from engine.check.result import Result
from engine.check.words import Words
from engine.data.calendar import INSTANT
from engine.model.blocks.given_voyages import GivenVoyages
from engine.model.build import build_model
from engine.model.solver import solve
from engine.problem.build import build_problem
from engine.problem.limits import LIMITS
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


@dataclass(frozen=True)
class _Candidate:
    kind: str
    subject: int
    most: float  # inf where the duals don't tell
    periods: tuple[int, ...]


def find_bottlenecks(result: Result, most: int = 12, time_limit_s: float = 20.0) -> list[Bottleneck]:
    """The `most` valuable limits, the best first, and as many budgets.

    Budgets are chosen apart: each counts in a unit of its own, of which one is often worth little beside an hour a day.
    Empty if no limit binds, the plan breaks rules, or the time is too short for an LP.
    """
    if not result.keeps_rules:
        return []
    pricing = _Pricing(result, time_limit_s)
    found = [*pricing.best(_reached_budgets(result), most), *pricing.best(_binding_limits(pricing), most)]
    return sorted(found, key=_rank)


def find_worths(result: Result, time_limit_s: float = 10.0) -> dict[int, float]:
    """Of one more unit, by place in Problem.budgets. Those that there is no time for are left out."""
    pricing, worths = _Pricing(result, time_limit_s), dict[int, float]()
    for candidate in _reached_budgets(result):
        if (worth := pricing.worth(candidate)) is not None:
            worths[candidate.subject] = max(round(worth, 6), worths.get(candidate.subject, 0.0))
    return worths


def _rank(bottleneck: Bottleneck) -> tuple[bool, float]:
    return not bottleneck.is_exact, -bottleneck.worth


class _Pricing:
    def __init__(self, result: Result, time_limit_s: float) -> None:
        self.result, self.problem = result, replace(result.problem, published=None)
        self.deadline = time.process_time() + time_limit_s  # so that a busy computer gives the same answer
        self.vessels = partial(GivenVoyages, voyages=result.plan.voyages)
        self._cells = CellFinder(self.problem)

    def best(self, candidates: list[_Candidate], most: int) -> list[Bottleneck]:
        noise, found = 1e-6 + 1e-10 * abs(self.result.objective), list[Bottleneck]()
        for candidate in sorted(candidates, key=lambda candidate: -candidate.most):
            worths = sorted((bottleneck.worth for bottleneck in found), reverse=True)
            if candidate.most <= (worths[most - 1] if len(worths) >= most else noise):
                break
            exact = self.worth(candidate)
            if noise < (worth := candidate.most if exact is None else exact) < np.inf:
                found.append(_describe(self.problem, self._cells, candidate, worth, exact is not None))
        return sorted(found, key=_rank)[:most]

    def worth(self, candidate: _Candidate) -> float | None:
        """None if the time runs out."""
        if self._cost is None or time.process_time() >= self.deadline:
            return None
        eased = self._least_cost(_eased(self.problem, self._cells, candidate))
        return None if eased is None else self._cost - eased

    @cached_property
    def _cost(self) -> float | None:
        cost = self._least_cost(self.problem)
        return None if cost == np.inf else cost

    def _least_cost(self, problem: Problem) -> float | None:
        """With the plan's discrete choices: inf if they no longer work, and None if the time runs out."""
        model = build_model(problem, strong=False, vessels=self.vessels)
        part = model.program.part(~model.choices, model.integers_of(self.result), whole=False)
        solved = solve(part.program, self.deadline - time.process_time())
        return solved.value if solved.is_finished else None


def _reached_budgets(result: Result) -> list[_Candidate]:
    return [
        _Candidate(f"budget {side}", index, np.inf, tuple(result.problem.budgets[index].periods))
        for index in held_by(result)
        for side in limits_reached(result, index)
    ]


def _binding_limits(pricing: _Pricing) -> list[_Candidate]:
    problem, result = pricing.problem, pricing.result
    model = build_model(problem, elastic=True, vessels=pricing.vessels)
    fixed = model.program.held(model.choices | (model.breaches > 0), model.integers_of(result)).relaxed()
    duals = solve(fixed, pricing.deadline - time.process_time()).duals
    if duals is None:
        return []
    candidates: dict[tuple[str, int], _Candidate] = {}
    periods = problem.calendar.grid(1)
    is_open = np.array([own.reshape(len(periods), -1).any(axis=1) for own in result.is_open])
    for limit in model.limits:
        kind = LIMITS[limit.kind]
        if not kind.gift or kind.subject == "budget":
            continue
        period = np.searchsorted(periods.start, limit.day + INSTANT) - 1
        gain = np.abs(duals[limit.rows] * kind.step)
        if kind.subject == "reactor":  # the dual of a closed reactor's time is of no use to it
            gain *= is_open[limit.subject, period]
        for subject in np.unique(limit.subject[gain > 1e-9]).tolist():
            own = (limit.subject == subject) & (gain > 1e-9)
            days = periods.days[period[own]] / _slices(problem, kind.subject, subject) if kind.per_day else 1.0
            most = float((gain[own] * days).sum()) if kind.is_priced else np.inf
            binds = set(period[own].tolist())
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


def _eased(problem: Problem, cells: CellFinder, candidate: _Candidate) -> Problem:
    kind = LIMITS[candidate.kind]
    if kind.subject == "tank" and kind.column in ("capacity", "minimum") and (problem.farm or problem.cover):
        # Such a limit is a sum of several cells, of which the row in Tanks may have none.
        values = getattr(problem.tanks, kind.column).copy()
        values[candidate.subject] += 1 if kind.is_upper else -1
        return replace(problem, tanks=replace(problem.tanks, **{kind.column: values}))
    table = problem.case[kind.sheet].copy()
    for row in rows_of(problem, cells, candidate.kind, candidate.subject):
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
    name, key = name_and_key(problem, kind.subject, candidate.subject)
    gift = kind.gift.format(unit=problem.case.setting("unit") or "unit", name=name)
    when = " and ".join(map(words.period, periods)) if len(periods) <= 2 else f"{len(periods)} periods"
    message = f"{gift} is worth {'' if is_exact else 'at most '}{words.worth(worth)}"
    if kind.subject == "budget":
        row: int | None = problem.budgets[candidate.subject].row
    else:
        message += f" in all. The limit binds in {when}"
        row = cells.row(kind.sheet, key, kind.column, periods[0] if periods else None)
    return Bottleneck(
        kind.bottleneck or candidate.kind, name, message, worth, is_exact, periods, kind.sheet, row, kind.column
    )
