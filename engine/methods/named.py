"""What each name of the option `method` runs."""

from collections.abc import Callable
from dataclasses import replace

from engine.data.findings import CaseError
from engine.methods import (
    auto,
    bounds,
    exact,
    first_plans,
    portfolio,
    projected,
    rolling,
    scope,
    shuttles,
    tabu,
    voyages,
)
from engine.methods.compiled import warm_up
from engine.methods.search import Budget, Search
from engine.methods.workbench import Workbench
from engine.model.tags import Decision

_ROLLS_WITHOUT_GAIN = 3  # in a row. Rolls of a fleet differ by half a per cent from seed to seed
_SEEDS_OF_A_ROLL = 100_000


def with_auto(bench: Workbench, budget: Budget) -> None:
    """The portfolio goes by the clock. So with `iterations`, a search that takes the whole case runs alone."""
    problem = bench.search.problem
    if budget.iterations is not None and scope.tabu_settles(problem):
        with_tabu(bench, budget)
    elif budget.iterations is not None and problem.vessels:
        with_voyages(bench, budget)
    else:
        auto.run(bench, budget)


def with_tabu(bench: Workbench, budget: Budget) -> None:
    """Tabu search and its bound. With `iterations`, whatever goes by the clock is left out."""
    search, problem = bench.search, bench.search.problem
    if Decision.MODE not in projected.kinds_of_schedule(problem):
        raise CaseError(
            "Tabu search schedules reactors whose operation is run-mode or campaign, and this case has none. "
            "Use the method auto, or mip for a small case and rolling for a long horizon."
        )
    warm_up("tabu")
    if budget.iterations is None and scope.tabu_settles(problem):
        portfolio.run(search, budget, auto.own_searches(bench, budget), bench.has_start)
    elif budget.iterations is None:
        auto.run(bench, budget, leader=Decision.MODE)
    elif scope.tabu_settles(problem):
        tabu.prepared(search, budget).run(budget)
    else:
        projected.run(bench, tabu.projection_of(search), budget)
        if search.best is None:
            first_plans.at_once(bench, budget)


def with_voyages(bench: Workbench, budget: Budget) -> None:
    """The voyage search alone, for so many iterations."""
    if _shuttle(bench.search, budget):
        return
    planner = voyages.planner_of(bench.search)
    if planner.needs_projection:
        projected.run(bench, voyages.projection_of(bench.search), budget)
    voyages.guided(planner, budget)
    voyages.plain(planner, budget)


def with_rolling(bench: Workbench, budget: Budget) -> None:
    search, problem = bench.search, bench.search.problem
    if not auto.has_large_fleet(problem):
        rolling.run(bench, budget)
        return
    if _shuttle(search, budget.part(0.8)):  # its beam rolls forward in time by itself
        bounds.by_pooled_fleet(bench, budget)
        return
    is_lean = voyages.planner_of(search).lean is not None
    _roll_fleet(bench, budget, is_lean)
    bounds.by_pooled_fleet(bench, budget)
    fruitless = 0
    while fruitless < _ROLLS_WITHOUT_GAIN and budget.iterations is None and not budget.spent:
        best, budget = search.best, replace(budget, seed=budget.seed + _SEEDS_OF_A_ROLL)
        _roll_fleet(bench, budget, is_lean)
        fruitless = fruitless + 1 if search.best is best else 0


def _roll_fleet(bench: Workbench, budget: Budget, is_lean: bool) -> None:
    if not is_lean:
        projected.run(bench, voyages.projection_of(bench.search, is_rolling=True), budget, rounds=1)
    if is_lean or bench.search.best is None:
        voyages.roll(bench.search, budget)


def _shuttle(search: Search, budget: Budget) -> bool:
    """Whether the case is one for the search over shiploads alone, and that has found a plan."""
    if scope.shuttles_settle(search.problem) and (found := shuttles.prepared(search)) is not None:
        found.run(budget, leads=True)
        return search.best is not None
    return False


METHODS: dict[str, Callable[[Workbench, Budget], None]] = {
    "auto": with_auto,
    "mip": exact.run,
    "rolling": with_rolling,
    "tabu": with_tabu,
}
