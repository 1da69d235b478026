"""From a schedule, which may break limits, to a plan of the true model."""

from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from engine.check.checker import check_plan
from engine.check.result import Result
from engine.methods.dive import dive_and_polish, hasty_dive
from engine.methods.repair import repair, softened
from engine.methods.search import Budget
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.blocks.given_voyages import GivenVoyages
from engine.model.blocks.vessels import VesselsBlock
from engine.model.build import Model, build_model
from engine.model.tags import Decision
from engine.problem.plan import Plan
from engine.problem.problem import Problem, Published
from engine.problem.voyages import has_huge_fleet

_POLISH_S = 1.0
_FEW = 0.1  # of the decisions that are kept


def model_around(schedule: Result) -> Model:
    """The textbook model on the routes that a plan sails, which counts the changes from that plan."""
    problem, voyages = schedule.problem, schedule.plan.voyages
    routes = list(dict.fromkeys(voyage.route for voyage in (*voyages, *problem.fixed_voyages)))
    # Measured against a published schedule, even a lot that costs nothing to set up is a decision, and can be kept.
    published = Published(0.0, tuple(schedule.modes), frozenset(voyages))
    return _on_few_routes(replace(problem, routes=routes, published=published, generates_routes=False), schedule.plan)


def _on_few_routes(problem: Problem, schedule: Plan) -> Model:
    vessels = partial(GivenVoyages, voyages=schedule.voyages) if has_huge_fleet(problem) else VesselsBlock
    return build_model(problem, strong=False, vessels=vessels)


def complete(bench: Workbench, schedule: Plan, kept: tuple[Decision, ...], budget: Budget, patience: int = 0) -> float:
    """Keeps the schedule's decisions of these kinds, and offers the plans found around them.

    Where none keeps all limits, the schedule is repaired for as long as `patience` lasts. Gives the least
    cost without repair.
    """
    search, problem = bench.search, bench.search.problem
    if Decision.VOYAGE in kept and problem.vessels:
        # The model of a few routes is far smaller, and has those that a search has made up.
        routes = list(dict.fromkeys(voyage.route for voyage in (*schedule.voyages, *problem.fixed_voyages)))
        bench = Workbench(search, _on_few_routes(replace(problem, routes=routes), schedule))
    return complete_vector(bench, bench.plain.integers_of(check_plan(problem, schedule)), kept, budget, patience)


def complete_vector(
    bench: Workbench, x: np.ndarray, kept: tuple[Decision, ...], budget: Budget, patience: int = 0
) -> float:
    """The same, for a vector of the plain model."""
    search, model, program = bench.search, bench.plain, bench.plain.program
    is_kept = program.integer & model.tags.of(*kept)
    is_open = program.integer & ~is_kept
    x = np.where(is_kept, x.round(), model.integers_of(search.best) if search.best else x)
    found = [bench.with_best_flows(x, budget.seconds_to_finish)]
    is_behind = found[0] is not None and program.value(found[0]) > search.cost
    # A few further decisions seldom make up for a worse schedule.
    if is_open.sum() > _FEW * is_kept.sum() * is_behind:
        found.append(_decide_others(bench, x, is_kept, budget))
    costs = [program.value(vector) for vector in found if vector is not None]
    for vector in found:
        if vector is not None:
            bench.offer(vector, budget)
    if not costs and patience and budget.goes_on():
        soft = softened(model)
        more = np.zeros(len(soft.program) - len(x))
        part = soft.program.part(~np.append(is_kept, more > 0), np.append(x, more))
        if (rough := hasty_dive(part.program, soft.tags.take(part.columns), budget)) is not None:
            repair(bench, soft, part.whole(rough), budget, patience)
    return min(costs, default=inf)


def _decide_others(bench: Workbench, x: np.ndarray, is_kept: np.ndarray, budget: Budget) -> np.ndarray | None:
    if budget.spent:
        return None
    model = bench.plain
    found = dive_and_polish(model.program.part(~is_kept, x), model.tags, budget, _POLISH_S, 1e-6, solver.BRIEF)
    return found if found is not None and model.program.holds(found) else None
