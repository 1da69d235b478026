"""Picks and chains the methods by what a case contains.

One thread finds plans from the start. A second proves what it can and then helps to find, as all further ones do.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.methods import design, exact, rolling, tabu, voyages
from engine.methods.compiled import is_warm
from engine.methods.complete import complete_plan
from engine.methods.fix_and_optimise import Improver
from engine.methods.search import Budget
from engine.methods.side_by_side import Job, side_by_side
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.tags import Decision
from engine.problem.problem import Problem

_SMALL_CHOICES = 400  # of modes, lots and voyages: up to here branch and cut usually ends within the limit
_SMALL_ROWS = 12_000


def run(bench: Workbench, budget: Budget) -> None:
    search, problem = bench.search, bench.search.problem
    # The planner's schedule is the best start there is, even where new data have broken its quantities.
    if search.start is not None and search.best is None:
        completed = complete_plan(problem, search.start, budget.part(0.1, most_s=3.0).seconds_left)
        if completed is not None:
            search.offer(completed)
    if rolling.has_large_fleet(problem):
        _with_voyages(bench, budget)
    elif tabu.suits(problem) and (is_warm("tabu") or not _has_few_choices(problem)):
        with_tabu(bench, budget, is_asked_for=False)
    else:
        on_model(bench, budget)


def _has_few_choices(problem: Problem) -> bool:
    return sum(len(reactor.grid) * len(reactor.modes) for reactor in problem.reactors) <= _SMALL_CHOICES


def _share_out(budget: Budget, find: Job, prove: Job, join: Job, first_share: float = 0.15) -> None:
    """`prove` returns when it has no more to give, and its thread then runs `join`."""
    if budget.threads == 1:
        find(budget.part(first_share))
        prove(budget.part(0.4))
        join(budget)
        return

    def prove_and_join(own: Budget) -> None:
        prove(own)
        join(own)

    side_by_side(budget, [find, prove_and_join, *[join] * (budget.threads - 2)])


def with_tabu(bench: Workbench, budget: Budget, is_asked_for: bool = True) -> None:
    search, problem = bench.search, bench.search.problem

    def find(own: Budget) -> None:
        if not own.spent:
            tabu.run(search, own, bench)

    def prove(own: Budget) -> None:
        tabu.bound(search, own.part(0.3))
        if is_asked_for or own.spent:
            return
        if _has_few_choices(problem):
            exact.run(bench, own.part(0.8))
        elif search.cost - search.bound > 0.05 * abs(search.cost):
            exact.run(bench, own.part(0.1))

    if budget.iterations is not None or not tabu.suits(problem):
        tabu.run(search, budget, bench)
    elif budget.threads == 1:
        _share_out(budget, find, prove, find)
    else:
        # The search breeds plans across its threads, so it keeps them all and the bound squeezes in beside it.
        side_by_side(budget, [lambda own: find(replace(own, threads=budget.threads)), prove])


def _with_voyages(bench: Workbench, budget: Budget) -> None:
    search = bench.search

    def prove(own: Budget) -> None:
        own.over.wait(min(0.15 * own.seconds_left, 15.0))  # good plans come first
        if not voyages.bound(search, own.part(0.6)) and not search.problem.generates_routes:
            bench.root(own.part(0.5))

    if budget.iterations is not None:
        voyages.run(search, budget)
    elif budget.threads == 1:
        voyages.run(search, budget.part(0.75))
        voyages.bound(search, budget)
        voyages.run(search, budget)
    else:
        side_by_side(budget, [lambda own: voyages.run(search, replace(own, threads=budget.threads)), prove])


def on_model(bench: Workbench, budget: Budget) -> None:
    """The general methods, which take any mix of rules."""
    program = bench.program
    choices = np.count_nonzero(program.integer & bench.model.tags.of(Decision.MODE, Decision.LOT, Decision.DESIGN))
    is_small = choices <= _SMALL_CHOICES and len(program.row_lower) <= _SMALL_ROWS
    if not program.integer.any():
        exact.run(bench, budget)
        return
    improver = Improver(bench)

    def find(own: Budget) -> None:
        if is_small:
            own.over.wait(min(1.0, 0.05 * own.seconds_left))
        _first_plans(bench, own)
        improve(own)

    def improve(own: Budget) -> None:
        while bench.best(own) is None and not own.spent:
            if budget.threads == 1:
                exact.run(bench, own)
                return
            own.over.wait(0.05)
        improver.run(own)

    if is_small and budget.threads == 1:
        exact.run(bench, budget.part(0.6))
        if not budget.spent:
            find(budget)
    else:
        prove = _bound_job(bench, is_small)
        _share_out(budget, find, prove, improve, first_share=0.6)


def _bound_job(bench: Workbench, is_small: bool) -> Callable[[Budget], None]:
    def prove(own: Budget) -> None:
        if is_small:
            exact.run(bench, own)
            return
        bench.root(own)
        if design.has_timed_design(bench.model):
            # Nearly all of the LP's gap lies in the design, so the other decisions stay relaxed.
            tags = bench.model.tags
            relaxation = bench.program.without_rules_of(tags.of(Decision.LANE))
            exact.bound(bench.search, replace(relaxation, integer=relaxation.integer & ~tags.of(Decision.MODE)), own)

    return prove


def _first_plans(bench: Workbench, budget: Budget) -> None:
    search = bench.search
    if budget.spent or (search.start is not None and bench.best(budget) is not None):
        return
    if len(search.problem.calendar) == 1:
        _around_root(bench, budget.part(0.6))
    elif (start := design.settled_root(bench, budget, fine=False)) is not None:
        rolling.roll(bench, budget.part(0.7 if search.best is None else 0.4), *start, thorough=False)
    if design.has_timed_design(bench.model) and (start := design.settled_root(bench, budget, fine=True)) is not None:
        rolling.roll(bench, budget.part(0.5), *start, thorough=True)
    if search.best is None:
        exact.run(bench, budget.part(0.5))


def _around_root(bench: Workbench, budget: Budget) -> None:
    """With one period there is nothing to roll: solve over the decisions that the LP makes any use of."""
    if (root := bench.root(budget)) is not None:
        part = bench.program.part(~(bench.program.integer & (root < 1e-6) & ~bench.model.tags.of(Decision.LANE)), root)
        if (x := solver.solve(part.program, budget.seconds_left, bench.search.options.gap).x) is not None:
            bench.offer(part.whole(x), budget, polish=True)
