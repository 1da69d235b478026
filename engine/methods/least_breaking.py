"""The plan that shows why a case is infeasible."""

from dataclasses import replace

import numpy as np

from engine.check.checker import check_plan
from engine.methods import auto, scope
from engine.methods.dive import dive
from engine.methods.options import Options
from engine.methods.search import Budget, Search
from engine.methods.workbench import Workbench, best_flows
from engine.model import solver
from engine.model.build import Model, build_model
from engine.model.program import Program
from engine.problem.objective import OBJECTIVE_BY_NAME
from engine.problem.plan import Plan
from engine.problem.problem import Problem

_DIAGNOSIS_S = 3.0  # proving the very least can take minutes, and changes the diagnosis little
_SEARCH_S = 10.0
_DIVED_CHOICES = 400  # of modes: up to here the elastic model finds a good schedule by itself
_DEAR = 1e4  # for a unit of a broken limit, where that is a penalty: far above the price of any bulk product


def least_breaking_plan(problem: Problem, budget: Budget) -> Plan | None:
    """The plan that passes its limits by least, and the cheapest such plan if there is time."""
    schedule = _searched_schedule(problem, budget.part(0.4, most_s=_SEARCH_S))
    if schedule is not None:
        problem = replace(problem, routes=list(dict.fromkeys(voyage.route for voyage in schedule.voyages)))
    model = build_model(problem, strong=False, elastic=True)
    breaking = replace(model.program, cost=model.breaches, offset=0.0)
    if schedule is None:
        hint = dive(breaking, model.tags, budget.part(0.3, most_s=_DIAGNOSIS_S))
    else:
        hint = _with_best_flows(breaking, model.integers_of(check_plan(problem, schedule)), budget)
        hint = hint if breaking.holds(hint) else None
    least = solver.solve(breaking, min(0.5 * budget.seconds_left, _DIAGNOSIS_S), 0.01, hint)
    if least.x is None and hint is not None:
        least = solver.Solved(hint, breaking.value(hint))
    if least.x is None:
        least = solver.solve(breaking, 0.8 * budget.seconds_left, gap=0.5)
    if least.x is None:
        return None
    # Broken limits can pay without end, so the total stays capped while the cost is lowered.
    within = model.program.with_row(model.breaches, least.value + 1e-7 * (1 + least.value))
    cheapest = solver.solve(within, min(budget.seconds_left, 2.0), gap=0.01, hint=least.x)
    x = least.x if cheapest.x is None else cheapest.x
    x = np.where(within.integer, np.round(x), x)
    # Many plans break about as little, and most of them pass a few limits by a hair.
    x = _with_best_flows(replace(within, cost=_favouring_few(model, x)), x, budget)
    unbroken = (model.breaches > 0) & (x < 1e-9)
    return model.plan(_with_best_flows(replace(within, upper=np.where(unbroken, 0.0, within.upper)), x, budget))


def _searched_schedule(problem: Problem, budget: Budget) -> Plan | None:
    """Where branch and cut finds no schedule worth the name, the searches do, with hard limits as dear penalties."""
    tanks, orders = problem.tanks, problem.orders
    if auto.has_large_fleet(problem):
        dear = np.where(orders.minimum > 0, np.maximum(orders.shortage_cost, _DEAR), orders.shortage_cost)
        orders = replace(orders, minimum=0 * orders.minimum, shortage_cost=dear)
    elif scope.tabu_settles(problem) and auto.choices(problem) > _DIVED_CHOICES:
        shortfall, overflow = (np.nan_to_num(cost, nan=_DEAR) for cost in (tanks.shortfall_cost, tanks.overflow_cost))
        tanks = replace(tanks, shortfall_cost=shortfall, overflow_cost=overflow, may_go_negative=shortfall >= 0)
    else:
        return None
    soft = replace(problem, tanks=tanks, orders=orders, objective=OBJECTIVE_BY_NAME["cost"], second_objective=None)
    search = Search(soft, Options(gap=0.01))
    auto.run(Workbench(search), search.budget(budget.deadline, budget.threads))
    return search.best.plan if search.best else None


def _with_best_flows(program: Program, x: np.ndarray, budget: Budget) -> np.ndarray:
    flows = best_flows(program, x, budget.seconds_to_finish)
    return x if flows is None else flows


def _favouring_few(model: Model, x: np.ndarray) -> np.ndarray:
    """Costs under which a breach is the dearer, the less its limit is broken in x over all periods."""
    limit_of_row, first = np.zeros(len(model.program.row_lower), dtype=int), 0
    for limit in model.limits:
        limit_of_row[limit.rows] = first + limit.subject
        first += int(limit.subject.max(initial=0)) + 1
    slacks, matrix = np.flatnonzero(model.breaches), model.program.by_column
    limits = limit_of_row[matrix.indices[matrix.indptr[slacks]]]
    broken, cost = np.bincount(limits, x[slacks])[limits], np.zeros(len(x))
    cost[slacks] = model.breaches[slacks] / (broken / max(broken.max(initial=0), 1e-9) + 1e-4)
    return cost
