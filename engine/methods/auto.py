"""Picks and chains the methods by what a case contains.

One thread finds plans from the start. A second proves what it can and then helps to find, as all further ones do.
"""

from dataclasses import replace

import numpy as np

from engine.methods import design, exact, lots, rolling, tabu, voyages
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
    """The methods that work on the model, which takes any mix of rules."""
    if not bench.program.integer.any():
        exact.run(bench, budget)
        return
    crew = _Crew(bench, budget)
    if budget.threads > 1:
        _share_out(budget, crew.find, crew.prove, crew.join)
        return
    if crew.is_small:
        exact.run(bench, budget.part(0.6))
    crew.first_plans(budget.part(0.7))
    if not crew.is_small:
        crew.prove(budget.part(0.4))
    if bench.best(budget) is None:
        exact.run(bench, budget)
    crew.improver.run(budget)


class _Crew:
    """The jobs of the threads that share one model."""

    def __init__(self, bench: Workbench, budget: Budget) -> None:
        self._bench, self._search, program = bench, bench.search, bench.program
        choices = np.count_nonzero(program.integer & bench.model.tags.of(Decision.MODE, Decision.LOT, Decision.DESIGN))
        self.is_small = choices <= _SMALL_CHOICES and len(program.row_lower) <= _SMALL_ROWS
        # The annealing knows the first objective alone, and a small case is solved before it could be compiled.
        is_first = program is bench.model.program
        self._anneals = is_first and lots.suits(self._search.problem) and (is_warm("lots") or not self.is_small)
        self._annealing = budget.part(0.15 if self.is_small else 0.6)
        self.improver = Improver(bench)

    def find(self, budget: Budget) -> None:
        if self.is_small:
            budget.over.wait(min(1.0, 0.05 * budget.seconds_left))
        self.first_plans(budget)
        if self._search.best is None and not self.is_small:
            exact.run(self._bench, budget)
        self.join(budget)

    def join(self, budget: Budget) -> None:
        self._anneal(budget)
        while self._bench.best(budget) is None and not budget.spent:
            budget.over.wait(0.05)
        self.improver.run(budget)

    def prove(self, budget: Budget) -> None:
        bench = self._bench
        if self.is_small:
            exact.run(bench, budget)
            return
        bench.root(budget)
        if design.has_timed_design(bench.model):
            # Nearly all of the LP's gap lies in the design, so modes stay relaxed and lanes have no minimum.
            relaxation = bench.program.without_rules_of(bench.model.tags.of(Decision.LANE))
            integer = relaxation.integer & ~bench.model.tags.of(Decision.MODE)
            exact.bound(self._search, replace(relaxation, integer=integer), budget)

    def first_plans(self, budget: Budget) -> None:
        bench, search = self._bench, self._search
        if budget.spent or (search.start is not None and bench.best(budget) is not None):
            return
        if self._anneals:
            lots.run(bench, budget.part(0.3, most_s=3.0))
            self._anneals = search.best is not None
            self._anneal(budget)
        if self._anneals:
            return
        if len(search.problem.calendar) == 1:
            _around_root(bench, budget.part(0.6))
        elif (start := design.settled_root(bench, budget, fine=False)) is not None:
            rolling.roll(bench, budget.part(0.7 if search.best is None else 0.4), *start, thorough=False)
        if (
            design.has_timed_design(bench.model)
            and (start := design.settled_root(bench, budget, fine=True)) is not None
        ):
            rolling.roll(bench, budget.part(0.5), *start, thorough=True)

    def _anneal(self, budget: Budget) -> None:
        """Several coolings, since they end well apart."""
        seconds = min(0.25 * budget.seconds_left, 30.0)
        while self._anneals and min(self._annealing.seconds_left, budget.seconds_left) > 1.0:
            budget = replace(budget, seed=budget.seed + 1)
            lots.run(self._bench, budget.part(most_s=min(seconds, self._annealing.seconds_left)))


def _around_root(bench: Workbench, budget: Budget) -> None:
    """With one period there is nothing to roll: solve over the decisions that the LP makes any use of."""
    if (root := bench.root(budget)) is not None:
        unused = bench.program.integer & (root < 1e-6) & ~bench.model.tags.of(Decision.LANE)
        part = bench.program.part(~unused, root)
        if (x := solver.solve(part.program, budget.seconds_left, bench.search.options.gap).x) is not None:
            bench.offer(part.whole(x), budget, polish=True)
