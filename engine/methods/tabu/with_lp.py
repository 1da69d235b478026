"""The search in turns with the model, where the schedule alone doesn't fix all flows.

Each round guesses the surroundings from the best plan, searches schedules within them, and has the model complete
the most promising. Between rounds, fix and optimise works on what the search doesn't decide.
"""

import time
from dataclasses import replace
from itertools import count

import numpy as np

from engine.check.checker import check_plan
from engine.check.result import Result
from engine.methods import exact, rolling, voyages
from engine.methods.dive import dive
from engine.methods.fix_and_optimise import Improver
from engine.methods.search import Budget
from engine.methods.side_by_side import side_by_side
from engine.methods.tabu.control import MOVES_PER_ITERATION, Evolution
from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.guesses import guessed_surroundings
from engine.methods.tabu.scope import scheduled_reactors, suits
from engine.methods.workbench import Workbench
from engine.model.tags import Decision
from engine.problem.plan import Plan

_FIRST_EFFORT = 2000  # moves for each cell in the first round,
_GROWTH = 1.6  # and this many times as many in each round after it,
_MOST_EFFORT = 100_000  # up to this
_FEWEST_MOVES = 50_000
_COMPLETED = 3  # schedules of a round
_ROUNDS_WITHOUT_PLAN = 3  # after which the whole model is asked for a first one


class _Rounds:
    def __init__(self, bench: Workbench, budget: Budget) -> None:
        self._bench, self._problem, self._random = bench, bench.search.problem, np.random.default_rng(abs(budget.seed))
        reactors, tags = scheduled_reactors(self._problem), bench.model.tags
        self._scheduled = bench.program.integer & tags.of(Decision.MODE) & np.isin(tags.reactor, reactors)
        self._cells = sum(len(self._problem.reactors[index].grid) for index in reactors)
        self._tried: set[tuple] = set()
        self._earlier: list[Plan] = [bench.search.start] if bench.search.start else []

    def iterations(self, number: int) -> int:
        effort = min(_MOST_EFFORT, _FIRST_EFFORT * _GROWTH ** min(number, 50))
        return int(max(_FEWEST_MOVES, effort * self._cells) / MOVES_PER_ITERATION)

    def search(self, reference: Result, iterations: int, budget: Budget) -> None:
        encoding = Encoding(guessed_surroundings(reference, self._random), whole=False)
        share = _share(budget, 0.5)
        seed = int(self._random.integers(2**31))
        evolution = Evolution(encoding, replace(share, seed=seed, iterations=iterations))
        for plan in [reference.plan] * reference.keeps_rules + self._earlier:
            evolution.adopt(encoding.cells(plan))
        for _ in evolution.run():
            pass
        self._earlier = [Plan(runs=encoding.runs(cells)) for cells in evolution.ranking()]
        fresh = [plan for plan in self._earlier if tuple(plan.runs) not in self._tried]
        for place, plan in enumerate(fresh[:_COMPLETED]):
            if not budget.spent or self._bench.search.best is None:
                self._tried.add(tuple(plan.runs))
                self._complete(plan, budget, afresh=place == 0)

    def _complete(self, schedule: Plan, budget: Budget, afresh: bool) -> None:
        """With the best plan's other whole decisions and, if those don't fit or if asked to, with new ones."""
        bench, program = self._bench, self._bench.program
        x = bench.model.integers_of(check_plan(self._problem, schedule))
        if bench.best(budget) is not None or not (program.integer & ~self._scheduled).any():
            kept = x if bench.x is None else np.where(self._scheduled, x, bench.x)
            found = bench.with_best_flows(kept, max(budget.seconds_left, 0.5))
            if found is not None and program.holds(found):
                bench.offer(found, budget)
                if not afresh:
                    return
        part = program.part(~self._scheduled, x)
        if part.program.integer.any():
            found = dive(part.program, bench.model.tags.decision[part.columns], _share(budget, 0.25))
            if found is not None and program.holds(part.whole(found)):
                bench.offer(part.whole(found), budget)


def search_with_lp(bench: Workbench, budget: Budget) -> None:
    """With `budget.iterations`, the steps that go by the clock are left out."""
    search = bench.search
    if rolling.has_large_fleet(search.problem):
        # The voyages come first, and take the model too long.
        voyages.run(search, _share(budget, 0.7))
    rounds, improver = _Rounds(bench, budget), Improver(bench)
    reference, left = _first_reference(bench, budget), budget.iterations
    for number in count():
        began, before, iterations = time.monotonic(), search.cost, rounds.iterations(number)
        if left is not None:
            iterations, left = min(iterations, left), max(0, left - iterations)
        rounds.search(search.best or reference, iterations, budget)
        if search.best is None and (number + 1 >= _ROUNDS_WITHOUT_PLAN or left == 0):
            _first_plan(bench, budget)
        if left is None and search.best is not None:
            # The others' turn is longer after a round that found nothing.
            seconds = (time.monotonic() - began) * (0.3 if search.cost < before else 1.5)
            turn = replace(budget.part(most_s=seconds), seed=budget.seed + number)
            side_by_side(turn, [improver.run] * budget.threads)
        if budget.spent or left == 0:
            return


def _share(budget: Budget, share: float) -> Budget:
    """A run that must repeat can't cut its steps short by the clock."""
    return budget if budget.iterations is not None else budget.part(share)


def _first_reference(bench: Workbench, budget: Budget) -> Result:
    """What the rest of the case does: from a dive where it has whole decisions of its own, or else from the LP."""
    problem = bench.search.problem
    has_design = (bench.program.integer & bench.model.tags.of(Decision.DESIGN)).any()
    if bench.search.best is None and (has_design or not suits(problem)):
        _dive(bench, budget)
    if bench.search.best is not None:
        return bench.search.best
    has_others = len(problem.lanes) or problem.vessels or len(scheduled_reactors(problem)) < len(problem.reactors)
    relaxed = bench.root(budget) if has_others or has_design else None
    return check_plan(problem, Plan() if relaxed is None else bench.model.plan(relaxed))


def _dive(bench: Workbench, budget: Budget) -> None:
    if (x := dive(bench.program, bench.model.tags.decision, _share(budget, 0.3))) is not None:
        bench.offer(x, budget)


def _first_plan(bench: Workbench, budget: Budget) -> None:
    _dive(bench, budget)
    if bench.search.best is None and not budget.spent:
        exact.run(bench, budget, {"mip_max_improving_sols": 1})
