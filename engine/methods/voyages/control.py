"""The voyage search: coolings of growing length on each thread, from the best schedule so far."""

import time
from itertools import count
from math import inf

from engine.methods.search import Budget, Search
from engine.methods.side_by_side import side_by_side
from engine.methods.voyages.chains import Chain, Found, GuidedChain
from engine.methods.voyages.cooling import COLD, HOT, MILD, WARM, Allowance, cool
from engine.methods.voyages.planner import Planner
from engine.methods.voyages.schedule import Schedule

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
        self.planner, self.seed, self.left = planner, budget.seed, Allowance(budget)
        problem = planner.problem
        self.length = ITERATIONS_PER_VESSEL_DAY * len(problem.vessels) * problem.calendar.whole_days
        self.is_small = len(problem.tanks) * len(problem.calendar) <= SMALL_CASE
        self.finishing_s = 0.0  # the longest that the general model has taken over a schedule
        self.latest: Schedule | None = None  # to go on from, for as long as there is no plan

    def work(self) -> None:
        """The guided chain has all the time, unless it may miss something that the plain one can find."""
        planner, left = self.planner, self.left
        if planner.lean is not None:
            is_enough = planner.is_exact or not (self.is_small or planner.is_stand_in)
            self._repeat(planner.guided_chain(self.seed), left if is_enough else left.part(0.4), may_shake=True)
        if not left.spent:
            self._repeat(planner.plain_chain(self.seed), left, may_shake=self.is_small or planner.lean is None)

    def _repeat(self, chain: Chain, left: Allowance, may_shake: bool) -> None:
        """A guided chain that has led to no plan in two coolings gives way."""
        planner, rate = self.planner, inf
        for number in count():
            if left.spent or (isinstance(chain, GuidedChain) and number >= 2 and planner.search.best is None):
                return
            start = self.latest if self.latest and planner.search.best is None else planner.first_schedule()
            length: float = self.length * min(2**number, LONGEST)
            heat = (WARM if number % 2 else HOT) if may_shake else MILD / 2
            if number == 0 and start.size[0] > len(planner.problem.fixed_voyages):
                length, heat = self.length / 4, min(heat, MILD)  # mend the plan there is before looking for another
            seconds = max(left.budget.seconds_left, 1e-9)
            share = 0.4 if number == 0 else 1 - min(0.3, 1.3 * self.finishing_s / seconds)
            is_last = left.budget.iterations is None and 2 * length / rate > seconds
            if is_last:
                length, heat = inf, min(heat, WARM) if number > 2 else heat
            started, before = time.monotonic(), chain.iterations
            found = cool(chain, start, (heat, min(COLD, heat / 2)), length, left, share)
            rate = max(chain.iterations - before, 1.0) / max(time.monotonic() - started, 1e-9)
            self.latest = found.schedule
            self._finish(chain, found, is_last)

    def _finish(self, chain: Chain, found: Found, is_last: bool) -> None:
        """Only for a schedule that may then be the best. Where that has gained nothing, not again until the end."""
        planner, budget, started = self.planner, self.left.budget, time.monotonic()
        search, crumb = planner.search, 1e-4 * chain.voyage_cost
        if not isinstance(chain, GuidedChain):
            is_promising = found.cost < search.cost
        elif found.plan is not None and chain.makes_plans:
            is_promising = found.cost - 1.5 * planner.gain < search.cost + crumb and (planner.gain > crumb or is_last)
        else:
            is_promising = True
        if is_promising and (search.best is None or budget.seconds_left > 0.7 * self.finishing_s):
            patience_s = max(3.0, budget.seconds_left / (2 if search.best is None else 4))
            planner.finish(chain, found, budget.part(most_s=patience_s))
        self.finishing_s = max(self.finishing_s, time.monotonic() - started)
