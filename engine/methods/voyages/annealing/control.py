"""The voyage search: coolings of growing length on each thread, from the best schedule so far."""

import time
from itertools import count
from math import inf

from engine.methods.cooling import Allowance
from engine.methods.search import Budget
from engine.methods.voyages.annealing.chains import COLD, HOT, MILD, WARM, Chain, GuidedChain, Solution
from engine.methods.voyages.annealing.planner import Planner
from engine.methods.voyages.schedule import Schedule

ITERATIONS_PER_VESSEL_DAY = 12  # of the first cooling
LONGEST = 8  # times the first
_POLISHING = 0.02  # of that length


def search_guided(planner: Planner, budget: Budget) -> None:
    """On the lean network, if the case has one. Several threads may share a planner."""
    if planner.lean is not None and planner.can_sail(planner.first_schedule()):
        _Thread(planner, budget).repeat(planner.guided_chain(budget.seed), 1.0, may_reheat=True)


def search_plain(planner: Planner, budget: Budget) -> None:
    """With the general model as the flow LP, which is far slower. So it mostly just polishes what others have found."""
    if not planner.is_exact and planner.can_sail(planner.first_schedule()):
        is_alone = planner.search.best is None or budget.iterations is not None
        _Thread(planner, budget).repeat(planner.plain_chain(budget.seed), 1.0 if is_alone else _POLISHING, is_alone)


class _Thread:
    def __init__(self, planner: Planner, budget: Budget) -> None:
        self.planner, self.left = planner, Allowance(budget)
        self.finishing_s = 0.0  # the longest that the general model has taken over a schedule
        self.latest: Schedule | None = None  # to go on from, for as long as there is no plan

    def repeat(self, chain: Chain, effort: float, may_reheat: bool) -> None:
        planner, left, rate, problem = self.planner, self.left, inf, self.planner.problem
        first_length = effort * ITERATIONS_PER_VESSEL_DAY * len(problem.vessels) * problem.calendar.whole_days
        for number in count():
            finds_no_plan = isinstance(chain, GuidedChain) and number >= 2 and planner.search.best is None
            if left.spent or finds_no_plan:
                return
            start = self.latest if self.latest and planner.search.best is None else planner.first_schedule()
            length = first_length * min(2**number, LONGEST)
            temperature = (WARM if number % 2 else HOT) if may_reheat else MILD / 2
            is_warm_start = number == 0 and start.size[0] > len(problem.fixed_voyages)
            if is_warm_start:
                length, temperature = first_length / 4, min(temperature, MILD)
            seconds = max(left.budget.seconds_left, 1e-9)
            share = 0.4 if number == 0 else 1 - min(0.3, 1.3 * self.finishing_s / seconds)
            is_last = left.budget.iterations is None and 2 * length / rate > seconds
            if is_last:
                length, temperature = inf, min(temperature, WARM) if number > 2 else temperature
            started, before = time.monotonic(), chain.iterations
            found = chain.cool(start, (temperature, min(COLD, temperature / 2)), length, left, share)
            rate = max(chain.iterations - before, 1.0) / max(time.monotonic() - started, 1e-9)
            self.latest = found.schedule
            self._finish(chain, found, is_last)

    def _finish(self, chain: Chain, found: Solution, is_last: bool) -> None:
        """Only for a schedule that may then be the best. Where that has gained nothing, not again until the end."""
        planner, budget, started = self.planner, self.left.budget, time.monotonic()
        search, crumb = planner.search, 1e-4 * chain.voyage_cost
        if not isinstance(chain, GuidedChain):
            is_promising = found.cost < search.cost
        elif found.plan is not None and chain.makes_plans:
            may_be_best = found.cost - 1.5 * planner.gain < search.cost + crumb
            is_promising = may_be_best and (planner.gain > crumb or is_last)
        else:
            is_promising = True
        has_time = budget.seconds_left > 0.7 * self.finishing_s
        if is_promising and (has_time or search.best is None):
            patience_s = max(3.0, budget.seconds_left / (2 if search.best is None else 4))
            planner.finish(chain, found, budget.part(most_s=patience_s))
        self.finishing_s = max(self.finishing_s, time.monotonic() - started)
