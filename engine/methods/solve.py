"""One solve from start to end: the method asked for, the second objective, and an honest status."""

import time
from collections.abc import Callable
from dataclasses import replace
from math import inf, isfinite

from engine.check.checker import check_plan
from engine.check.result import Result
from engine.methods import auto, exact, portfolio
from engine.methods.completion import model_around
from engine.methods.least_breaking import least_breaking_plan
from engine.methods.named import METHODS
from engine.methods.options import Options, core_count
from engine.methods.outcome import Outcome, Status
from engine.methods.search import Budget, Search
from engine.methods.tidy import spare_changeovers
from engine.methods.unbounded import refuse_unbounded
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.tags import SCHEDULE
from engine.problem.plan import Plan
from engine.problem.problem import Problem, Published

_FIRST_SHARE = 0.6  # of the time, where a second objective follows


class _SecondSearch(Search):
    """Minimises the second objective's cost among the plans whose first stays within `most`."""

    most = inf

    def cost_of(self, result: Result) -> float:
        objective = self.problem.second_objective
        assert objective is not None and result.second_objective is not None
        is_within = result.cost <= self.most + 1e-8 * abs(self.most) + 1e-6
        return objective.sign * result.second_objective if is_within else inf


def solve(
    problem: Problem,
    options: Options,
    start: Plan | None = None,
    on_progress: Callable[[Outcome], None] | None = None,
    started: float | None = None,
    earlier: Outcome | None = None,
) -> Outcome:
    """Solves in this process. The time limit counts from `started`, on time.monotonic().

    `start` is the planner's current plan, and `earlier` where an attempt stood that was cut short.

    Raises CaseError for an unbounded case, and for a method that doesn't suit the case.
    """
    deadline = (time.monotonic() if started is None else started) + options.time_limit_s
    if start is not None and options.change_cost > 0:
        modes = tuple(check_plan(problem, start).modes)
        published = Published(options.change_cost, modes, frozenset(start.voyages))
        problem = replace(problem, published=published, features=problem.features | {"change cost"})
    second: _SecondSearch | None = None
    is_open = True

    def report(_: Search) -> None:
        if on_progress is not None and is_open:
            on_progress(_outcome(search, second))

    search = Search(problem, options, report)
    bench, budget = Workbench(search), search.budget(deadline, options.threads or core_count())
    refuse_unbounded(problem, budget)
    earlier = earlier or Outcome()
    search.start, search.notes = start, earlier.notes
    for plan in filter(None, (earlier.plan, start)):
        search.offer(plan)
    if earlier.bound is not None:
        search.prove(problem.objective.sign * earlier.bound, "An earlier attempt")
    if not budget.spent:
        METHODS[options.method](bench, budget.part(_FIRST_SHARE) if problem.second_objective else budget)
    budget = replace(budget, over=Budget(deadline).over)
    if problem.second_objective is not None and search.best is not None:
        second = _SecondSearch(problem, options, report)
        _solve_second(bench, second, budget)
    elif options.method == "auto" and search.best is not None and search.is_proven and not budget.spent:
        _look_within_limits(bench, budget)
        if problem.reactors and search.best.plan is not start:
            spare_changeovers(bench, budget)
    outcome = _outcome(search, second)
    if outcome.status == "infeasible":
        outcome = replace(outcome, least_breaking_plan=least_breaking_plan(problem, budget))
    is_open = False  # a solver that couldn't be interrupted may still be running
    return outcome


def complete_plan(problem: Problem, plan: Plan, time_limit_s: float) -> Plan | None:
    """The best flows for the plan's modes, lots, voyages and design. None if none were found that keep every rule."""
    deadline, schedule = time.monotonic() + time_limit_s, check_plan(problem, plan)
    model = model_around(schedule)
    problem = model.problem
    kept, x = model.tags.of(*SCHEDULE), model.integers_of(schedule)
    search = Search(problem, Options(method="mip", gap=1e-6))
    bench, budget = Workbench(search, model.changed(lambda p: p.held(kept, x))), search.budget(deadline, threads=1)
    if (flows := bench.with_best_flows(x, budget.seconds_left)) is not None:
        bench.offer(flows, budget)
    exact.run(bench, budget.part(_FIRST_SHARE) if problem.second_objective else budget)
    if problem.second_objective is not None and search.best is not None:
        _solve_second(bench, search := _SecondSearch(problem, search.options), budget)
    # The model has no column for a voyage that can't be sailed, and would drop it silently.
    return search.best.plan if search.best and len(search.best.plan.voyages) == len(plan.voyages) else None


def _look_within_limits(bench: Workbench, budget: Budget) -> None:
    """A solve that ends early on a plan with a penalty has time to look for the best without one."""
    best = bench.search.best
    if best is not None and best.accounts["penalty"] > 1e-6:
        program = bench.model.program.with_row(bench.model.account("penalty"), 0.0)
        x = solver.solve(program, budget.part(most_s=3.0).seconds_left, max(bench.search.options.gap, 1e-4)).x
        if x is not None:
            bench.search.offer(bench.model.plan(x))


def _solve_second(first: Workbench, search: _SecondSearch, budget: Budget) -> None:
    problem, best = search.problem, first.search.best
    assert best is not None and problem.second_objective is not None
    search.most = best.cost + problem.tolerance * abs(best.objective)
    for plan in filter(None, (best.plan, first.search.start)):
        search.offer(plan)
    bench = first.for_search(search, problem.second_objective, search.most)
    bench.has_first_plans, budget = True, search.budget(budget.deadline, budget.threads)
    if search.options.method == "mip":
        exact.run(bench, budget)
    else:
        portfolio.run(search, budget, auto.on_the_model(bench), bench.has_start)


def _outcome(search: Search, second: Search | None) -> Outcome:
    problem = search.problem
    best = second.best if second and second.best else search.best
    notes = search.notes + (second.notes if second else ())
    # With a cost per change the bound is on a sum that the planner isn't shown.
    # A bound can pass a plan's cost only by the checker's tolerance: the search drops any other.
    bound = min(search.bound, search.cost) if problem.published is None else -inf
    shown = problem.objective.sign * bound + 0.0 if isfinite(bound) else None
    if best is None:
        return Outcome("infeasible" if search.is_proven else "no plan", bound=shown, notes=notes)
    is_proven = search.is_proven and (problem.second_objective is None or (second is not None and second.is_proven))
    status: Status = "optimal" if is_proven else "feasible"
    within_limits = search.best_within_limits
    clean = within_limits.plan if within_limits and best.accounts["penalty"] > 1e-6 else None
    return Outcome(status, best.plan, best.objective, best.second_objective, shown, clean, notes=notes)
