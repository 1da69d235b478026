"""The portfolio of a case: every method that has anything to say about it, with its first claim to time."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import cache, partial
from threading import Lock
from typing import TypeVar

import numpy as np

from engine.methods import bounds, first_plans, lots, portfolio, projected, scope, shuttles, tabu, voyages
from engine.methods.compiled import is_warm, warm_up
from engine.methods.fix_and_optimise import Improver
from engine.methods.portfolio import Method
from engine.methods.search import Budget, Search
from engine.methods.workbench import Workbench
from engine.model.tags import Decision
from engine.problem.problem import Problem
from engine.problem.voyages import has_huge_fleet

# Weights. Where a search takes the case as it is, the model's methods are a reserve.
_EASIEST, _LEADING, _USUAL, _RESERVE = 16.0, 4.0, 1.0, 0.1
_PROVABLE, _VOYAGES_TO_A_MODE = 500, 4  # choices; most voyages exclude each other
_COMPILE_AFTER_S = 3.0  # a search that isn't compiled yet would hold up a case that is solved by then
_WINDOW_VOYAGES = 1500  # to choose from; with more, a window's MILP doesn't finish
_PROVABLE_VOYAGES = 5000  # with more, branch and cut proves little
_LOADING = Lock()  # numba can't be imported by two threads at once

Shared = TypeVar("Shared")


def run(bench: Workbench, budget: Budget, leader: Decision | None = None) -> None:
    own, leader = own_searches(bench, budget), leader or _leader(bench)
    methods = [*own, *_projections(bench, leader)]
    methods += on_the_model(bench, is_reserve=bool(own)) if _is_model_of_use(bench.search.problem) else []
    methods += [] if own or leader else [Method(partial(first_plans.with_care, bench), _LEADING)]
    portfolio.run(bench.search, budget, methods, bench.has_start)


def on_the_model(bench: Workbench, is_reserve: bool = False) -> list[Method]:
    """The methods that work from the model alone, and so for any rules and any objective.

    The fewer choices a case has, the likelier it is that branch and cut ends it.
    """
    ease = float(np.clip((_PROVABLE / max(1, choices(bench.search.problem))) ** 2, _RESERVE, _EASIEST))
    weight = min(ease, _USUAL) if is_reserve else _USUAL
    return [
        Method(partial(first_plans.at_once, bench), max(ease, weight / 2), is_first=weight == _USUAL),
        Method(partial(bounds.by_relaxations, bench), max(ease, weight), is_first=weight == _USUAL),
        Method(Improver(bench).run, weight, is_parallel=True),
        Method(partial(bounds.by_major_decisions, bench, is_worthwhile=ease < _EASIEST), max(ease, 6 * weight)),
        Method(partial(bounds.by_branch_and_cut, bench), max(ease, weight / 2)),
    ]


def choices(problem: Problem) -> int:
    """Of modes, lots and voyages."""
    modes = sum(len(reactor.grid) * len(reactor.modes) for reactor in problem.reactors)
    return modes + _voyages(problem) // _VOYAGES_TO_A_MODE


def _voyages(problem: Problem) -> int:
    return len(problem.vessels) * len(problem.routes) * problem.calendar.whole_days


def has_large_fleet(problem: Problem) -> bool:
    return _voyages(problem) > _WINDOW_VOYAGES


def _is_model_of_use(problem: Problem) -> bool:
    """Beside a search that leaves nothing to decide, it is there only for a proof."""
    return not (has_huge_fleet(problem) or (scope.shuttles_settle(problem) and _voyages(problem) > _PROVABLE_VOYAGES))


def own_searches(bench: Workbench, budget: Budget) -> list[Method]:
    """Those that take the case as it is, and their bounds."""
    search = bench.search
    if scope.tabu_settles(search.problem):
        shared = _once(lambda: tabu.prepared(search, budget))
        return [
            Method(_compiled("tabu", lambda own: shared().run(own)), _LEADING, is_parallel=True, is_first=True),
            Method(_compiled("tabu", partial(tabu.bound, search)), _LEADING / 2),
        ]
    return _fleet_searches(bench) if search.problem.vessels else []


def _fleet_searches(bench: Workbench) -> list[Method]:
    search, problem = bench.search, bench.search.problem
    planner, prepared = _once(lambda: voyages.planner_of(search)), _once(lambda: shuttles.prepared(search))

    def sail(own: Budget) -> None:
        if planner().needs_projection:
            projected.run(bench, voyages.projection_of(search), own)
        else:
            voyages.guided(planner(), own)

    def shuttle(own: Budget) -> None:
        if (found := prepared()) is not None:
            found.run(own, leads)
        if leads and not own.spent:  # it doesn't suit the case after all
            _compiled("voyages", sail)(own)

    leads = scope.only_shuttles(problem)
    shuttling = Method(
        _compiled("shuttles", shuttle), _LEADING if leads else _USUAL / 2, is_parallel=leads, is_first=leads
    )
    if scope.shuttles_settle(problem):
        return [shuttling, Method(partial(bounds.by_pooled_fleet, bench), _USUAL / 2)]
    lean_bound = _compiled("voyages", partial(voyages.bound, search))
    return [
        Method(_compiled("voyages", sail), _USUAL if leads else _LEADING, is_parallel=not leads, is_first=not leads),
        *[shuttling] * scope.can_shuttle(problem),
        Method(_compiled("voyages", lambda own: voyages.plain(planner(), own)), _USUAL / 2),
        Method(partial(bounds.by_pooled_fleet, bench, sooner=lean_bound), _LEADING / 2),
    ]


def _leader(bench: Workbench) -> Decision | None:
    """A search that settles the whole schedule, and with it most of the model's decisions, is expected to do well."""
    problem = bench.search.problem
    kinds = projected.kinds_of_schedule(problem)
    if kinds not in ({Decision.MODE}, {Decision.LOT}) or scope.tabu_settles(problem):
        return None
    is_settled = bench.plain.tags.of(*kinds)[bench.plain.program.integer]
    return kinds.pop() if 2 * is_settled.sum() > len(is_settled) else None


def _projections(bench: Workbench, leader: Decision | None) -> list[Method]:
    search, problem, kinds = bench.search, bench.search.problem, projected.kinds_of_schedule(bench.search.problem)

    def method(name: str, project: Callable[[Search], projected.Projection], leads: bool) -> Method:
        work = _compiled(name, lambda own: projected.run(bench, project(search), own, leads=leads))
        return Method(work, _LEADING if leads else _RESERVE, is_parallel=leads, is_first=leads)

    methods = []
    if Decision.MODE in kinds and not scope.tabu_settles(problem):
        methods.append(method("tabu", tabu.projection_of, leader is Decision.MODE))
        methods += [Method(_compiled("tabu", partial(tabu.bound, search)), _USUAL)] * scope.tabu_can_bound(problem)
    if Decision.LOT in kinds and problem.objective.counts_costs:
        methods.append(method("lots", lots.projection_of, leader is Decision.LOT))
    return methods


def _compiled(name: str, run: Callable[[Budget], object]) -> Callable[[Budget], None]:
    def when_ready(budget: Budget) -> None:
        # Loading keeps its core: it holds the interpreter, so another method would only slow it down.
        must_compile = not is_warm(name)
        with budget.seat.away() if must_compile else nullcontext():
            budget.over.wait(min(_COMPILE_AFTER_S, budget.seconds_left) if must_compile else 0.0)
            with _LOADING:
                if not budget.spent:
                    warm_up(name)
        if not budget.spent:
            run(budget)

    return when_ready


def _once(make: Callable[[], Shared]) -> Callable[[], Shared]:
    lock, made = Lock(), cache(make)

    def shared() -> Shared:
        with lock:
            return made()

    return shared
