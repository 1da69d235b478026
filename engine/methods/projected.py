"""Lets a fast search serve any case that contains its decisions.

Each round projects the case into the search's scope, searches there, and completes the schedules on the true model.
The next round is projected around the best plan, with the duals of its stock balances as prices, and searches longer.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Protocol

import numpy as np

from engine.check.checker import check_plan
from engine.check.result import Result
from engine.methods.completion import complete
from engine.methods.given_voyages import complete_voyages
from engine.methods.search import Budget
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.tags import Decision
from engine.problem.plan import Plan
from engine.problem.problem import Problem
from engine.problem.standard_costs import standard_costs

_GROWTH, _MOST_EFFORT = 3.0, 243.0  # of the effort from round to round, from 1
_TRIAL_ROUNDS, _FAR_BEHIND = 2, 0.02
_PATIENCE = 2  # of a schedule's repair


class Reference:
    """What the rest of the case does, and what goods are worth there. Prices are worked out only if asked for."""

    def __init__(self, bench: Workbench, decisions: tuple[Decision, ...], budget: Budget, is_first: bool) -> None:
        self._bench, self._budget, self._is_first = bench, budget, is_first
        self._prices: dict[tuple[int, int], np.ndarray] | None = None
        self.result = self._followed(decisions)
        self.has_plan = False  # whether a schedule of this round has been completed

    def prices(self, location: int, product: int) -> np.ndarray:
        """[S]: what one more unit in that stock saves, discounted."""
        if self._prices is None:
            self._prices = self._priced()
        return self._prices.get((location, product), np.zeros(len(self.result.problem.locations[location].grid)))

    def _followed(self, decisions: tuple[Decision, ...]) -> Result:
        """The best plan or, while there is no good one and more to decide than the search does, the LP's."""
        bench, problem = self._bench, self._bench.search.problem
        has_others = len(kinds_of_schedule(problem)) > 1 or (Decision.MODE in decisions and len(problem.lanes) > 0)
        if has_others and not bench.has_start() and (x := bench.root(self._budget, bench.plain).x) is not None:
            return check_plan(problem, bench.plain.plan(np.where(bench.plain.program.integer, np.ceil(x - 0.01), x)))
        return bench.search.best or check_plan(problem, Plan())

    def _priced(self) -> dict[tuple[int, int], np.ndarray]:
        problem, balances = self.result.problem, self._bench.plain.balances
        if self._bench.is_solving_root(self._bench.plain):  # which takes long for a large case
            costs = standard_costs(problem)[balances.location, balances.product]
            duals = costs * problem.discount_at(balances.day)
        else:
            duals = self._duals()
        prices: dict[tuple[int, int], np.ndarray] = {}
        for location, product, at, dual in zip(*(part.tolist() for part in (*balances[1:4], duals)), strict=True):
            if (location, product) not in prices:
                prices[location, product] = np.zeros(len(problem.locations[location].grid))
            prices[location, product][at] = dual
        return prices

    def _duals(self) -> np.ndarray:
        """Lots stay relaxed: where none is set up, a unit would seem to cost a shortage."""
        bench, plain, budget = self._bench, self._bench.plain, self._budget
        held = plain.program.integer & ~plain.tags.of(Decision.LOT)
        if held.any() and not self._is_first and (x := bench.best(budget, plain)) is not None:
            duals = solver.solve(plain.program.held(held, x).relaxed(), budget.seconds_left).duals
            if duals is not None:
                return duals[plain.balances.row]
        return bench.root(budget, plain).prices


def kinds_of_schedule(problem: Problem) -> set[Decision]:
    kinds = {Decision.LOT if r.operation == "lots" else Decision.MODE for r in problem.reactors if r.modes}
    if problem.design_is_free and problem.features & {"design", "locations for sale"}:
        kinds.add(Decision.DESIGN)
    return kinds | ({Decision.VOYAGE} if problem.vessels else set())


class Projection(Protocol):
    decisions: tuple[Decision, ...]  # those that its schedules settle

    def iterations(self, effort: float) -> int:
        """What a round of this effort counts against the option of that name."""

    def schedules(self, reference: Reference, effort: float, budget: Budget) -> Iterator[Plan]:
        """The most promising first."""


def run(
    bench: Workbench, projection: Projection, budget: Budget, rounds: int | None = None, leads: bool = False
) -> None:
    """The plans of one that `leads` are a good start for other methods, as soon as it has had a second round."""
    left, least, effort = budget.iterations, np.inf, 1.0
    for number in count() if rounds is None else range(rounds):
        if not budget.goes_on() or (left is not None and left <= 0):
            return
        own, began = replace(budget, seed=budget.seed + number), time.monotonic()
        least = min(least, _round(bench, projection, effort, own, is_first=number == 0))
        bench.has_first_plans |= leads and number > 0 and least < np.inf
        if left is not None:
            left, effort = left - projection.iterations(effort), min(_GROWTH * effort, _MOST_EFFORT)
        elif number >= _TRIAL_ROUNDS and (_is_hopeless(bench, least) or (least == np.inf and effort == _MOST_EFFORT)):
            return
        else:
            # A search gains most from its longest round, so the last two are run as one.
            fits = budget.seconds_left / max(time.monotonic() - began, 1e-3)
            effort = min(effort * (_GROWTH if fits > _GROWTH * (1 + _GROWTH / 2) else max(fits, 1.0)), _MOST_EFFORT)


def _round(bench: Workbench, projection: Projection, effort: float, budget: Budget, is_first: bool) -> float:
    """The least cost of its plans."""
    reference, least, patience = Reference(bench, projection.decisions, budget, is_first), np.inf, _PATIENCE
    for schedule in projection.schedules(reference, effort, budget):
        least, patience = min(least, _completed(bench, schedule, projection.decisions, budget, patience)), 0
        reference.has_plan = least < np.inf
        if not budget.goes_on():
            break
    return least


def _completed(bench: Workbench, schedule: Plan, kept: tuple[Decision, ...], budget: Budget, patience: int) -> float:
    """A model that can change voyages is needed only to repair them, or to drop those that start on pinned days."""
    if Decision.VOYAGE in kept and bench.search.problem.pinned_until_day <= 0:
        cost = complete_voyages(bench.search, schedule, kept, budget)
        if cost < np.inf or not patience:
            return cost
    return complete(bench, schedule, kept, budget, patience)


def _is_hopeless(bench: Workbench, least: float) -> bool:
    """Its best plan is further behind than the best of all can be from the optimum: the projection misses too much."""
    search = bench.search
    return bench.has_start() and least - search.cost > max(search.cost - search.bound, _FAR_BEHIND * abs(search.cost))
