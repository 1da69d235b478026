"""Auto's way for any mix of rules: first plans, bounds and improvements, all on one model.

One thread finds plans from the start. A second proves what it can and then helps to improve, as all further ones do.
"""

from dataclasses import replace

import numpy as np

from engine.methods import design, exact, lots, rolling
from engine.methods.compiled import is_warm
from engine.methods.fix_and_optimise import Improver
from engine.methods.search import Budget
from engine.methods.side_by_side import side_by_side
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.tags import Decision

SMALL_CHOICES = 400  # of modes, lots and design: up to here branch and cut usually ends within the limit
_SMALL_ROWS = 12_000


def run(bench: Workbench, budget: Budget) -> None:
    if not bench.program.integer.any():
        exact.run(bench, budget)
        return
    crew = _Crew(bench, budget)
    if budget.threads > 1:
        side_by_side(budget, [crew.find, crew.prove_and_join, *[crew.join] * (budget.threads - 2)])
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
        self.is_small = choices <= SMALL_CHOICES and len(program.row_lower) <= _SMALL_ROWS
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

    def prove_and_join(self, budget: Budget) -> None:
        self.prove(budget)
        is_fresh = self._search.start is None and not self._anneals and len(self._search.problem.calendar) > 1
        if is_fresh and not budget.spent and (root := self._bench.root(budget)) is not None:
            # Slower than the first dive, but its campaigns see more of what follows them.
            rolling.roll(self._bench, budget.part(0.65), self._bench.program, root, forecast=3)
        self.join(budget)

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
            rolling.roll(bench, budget.part(0.7 if search.best is None else 0.4), *start, forecast=1)
        if (
            design.has_timed_design(bench.model)
            and (start := design.settled_root(bench, budget, fine=True)) is not None
        ):
            rolling.roll(bench, budget.part(0.5), *start, forecast=3)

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
