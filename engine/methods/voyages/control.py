"""The voyage search: coolings of growing length on each thread, most of them from the best schedule so far."""

import time
from itertools import count
from math import inf

from engine.methods.search import Budget, Search
from engine.methods.side_by_side import side_by_side
from engine.methods.voyages.chains import Chain, Found
from engine.methods.voyages.cooling import COLD, HOT, MILD, WARM, Allowance, cool
from engine.methods.voyages.planner import Planner

ITERATIONS_PER_VESSEL_DAY = 12  # of the first cooling
LONGEST = 8  # times the first
SMALL_CASE = 3000  # stock levels, up to which the general model is quick enough to search on


def search_voyages(search: Search, budget: Budget) -> None:
    planner = Planner(search)
    if planner.can_sail(planner.first_schedule()):
        threads = budget.threads if budget.iterations is None else 1
        side_by_side(budget, [lambda own: _Thread(planner, own).work()] * threads)


class _Thread:
    def __init__(self, planner: Planner, budget: Budget) -> None:
        self.planner, self.seed, self.left = planner, budget.seed, Allowance.of(budget)
        problem = planner.problem
        self.length = ITERATIONS_PER_VESSEL_DAY * len(problem.vessels) * problem.calendar.whole_days
        self.is_small = len(problem.tanks) * len(problem.calendar) <= SMALL_CASE
        self.finishing_s = 0.0  # the longest that the general model has taken over a schedule

    def work(self) -> None:
        planner = self.planner
        if planner.lean is not None:
            guided = planner.guided_chain(self.seed)
            if planner.is_exact or not self.is_small:
                self._repeat(guided, inf, needs_plan=True)
            else:
                self._repeat(guided, 2, needs_plan=True, share=0.3)
        if not self.left.spent:
            self._repeat(planner.plain_chain(self.seed), inf, needs_plan=False)

    def _repeat(self, chain: Chain, coolings: float, needs_plan: bool, share: float = 1.0) -> None:
        """With `needs_plan`, a chain that has led to no plan in two coolings gives way to the next."""
        planner, left, rate = self.planner, self.left, inf
        for number in count():
            if left.spent or number >= coolings or (needs_plan and number >= 2 and planner.search.best is None):
                return
            start = planner.first_schedule()
            length: float = self.length * min(2**number, LONGEST)
            heat = HOT if number % 2 == 0 or chain.random.random() < 0.2 else WARM
            if number == 0 and start.size[0] > len(planner.problem.fixed_voyages):
                length, heat = self.length / 4, MILD  # mend the plan that there is before looking for another
            seconds = left.budget.seconds_left
            own = share * (1 - min(0.15, 2 * self.finishing_s / max(seconds, 1e-9)))
            if number == 0 and not chain.makes_plans:
                own = min(own, 0.3)
            if left.budget.iterations is None and number > 0 and 2 * length / rate > seconds:
                length = inf  # the last takes all the time there is
            started, before = time.monotonic(), chain.iterations
            found = cool(chain, start, (heat, COLD), length, left, own)
            rate = max(chain.iterations - before, 1.0) / max(time.monotonic() - started, 1e-9)
            self._finish(chain, found)

    def _finish(self, chain: Chain, found: Found) -> None:
        started, search = time.monotonic(), self.planner.search
        if found.cost < search.cost + 0.2 * chain.voyage_cost or found.plan is None:
            budget = self.left.budget
            self.planner.finish(
                chain, found, budget if search.best is None else budget.part(most_s=max(2.0, budget.seconds_left / 4))
            )
        self.finishing_s = max(self.finishing_s, time.monotonic() - started)
