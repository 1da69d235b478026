"""Rolling horizon with the search inside the windows.

Moves favour the voyages and campaigns in the window. Those of the forecast are provisional, and orders beyond it
are out of sight. The first days of the window are then frozen, and the next window starts from what is left.
"""

from dataclasses import dataclass, replace
from functools import partial
from math import ceil, inf

import numpy as np

from engine.methods.cooling import Allowance
from engine.methods.search import Budget, Search
from engine.methods.side_by_side import side_by_side
from engine.methods.voyages.annealing.chains import COLD, HOT, WARM, Chain, Solution
from engine.methods.voyages.annealing.planner import Planner
from engine.methods.voyages.schedule import DAY, LOADS, PINNED, Schedule

WINDOW_DAYS = 20  # about two round trips
ITERATIONS_PER_VESSEL_DAY = 150  # in sight; more gains less than another roll does


@dataclass(frozen=True)
class Window:
    """Days. Voyages before `start` are frozen, and none is planned from `sight` on."""

    start: int
    end: int
    sight: int


def list_windows(search: Search, first_day: int) -> list[Window]:
    options, days = search.options, search.problem.calendar.whole_days
    length = max(1, round(min(WINDOW_DAYS, days / 2) if options.window_days is None else options.window_days))
    frozen = min(length, max(1, round(length / 2 if options.frozen_days is None else options.frozen_days)))
    forecast = 2 * length if options.forecast_days is None else ceil(options.forecast_days)
    starts = range(first_day, max(first_day + 1, days - length + frozen), frozen)
    return [Window(start, min(start + length, days), min(start + length + forecast, days)) for start in starts]


def roll_windows(search: Search, budget: Budget) -> None:
    planner = Planner(search)
    if not planner.can_sail(planner.first_schedule()):
        return
    rolling = _Rolling(planner, budget)
    if planner.lean is not None:
        rolling.roll(is_guided=True, share=1.0 if planner.is_exact else 0.8)
    if planner.lean is None or search.best is None:
        rolling.roll(is_guided=False, share=0.8)


class _Rolling:
    def __init__(self, planner: Planner, budget: Budget) -> None:
        self.planner, self.budget = planner, budget
        self.windows = list_windows(planner.search, planner.encoding.fleet.open_day)

    def roll(self, is_guided: bool, share: float) -> None:
        """Each thread searches each window, and the best result goes on."""
        budget, schedule = self.budget.part(share), self.planner.first_schedule()
        weights = np.array([window.sight - window.start + 1.0 for window in self.windows]) ** 2
        for number, window in enumerate(self.windows):
            if budget.spent:
                break
            own = replace(budget.part(weights[number] / weights[number:].sum()), seed=budget.seed + number)
            if budget.iterations is not None:
                own = replace(budget, threads=1, iterations=ceil(budget.iterations * weights[number] / weights.sum()))
            results: list[tuple[Chain, Solution]] = []
            schedule.rows[schedule.rows[:, DAY] < window.start, PINNED] = 1
            side_by_side(own, [partial(self._search, window, schedule, is_guided, results)] * own.threads)
            if results:
                chain, found = min(results, key=lambda result: (result[1].plan is None, result[1].cost))
                schedule = found.schedule.copy()
                if window is self.windows[-1]:
                    self.planner.finish(chain, found, self.budget)

    def _search(self, window: Window, schedule: Schedule, is_guided: bool, results: list, budget: Budget) -> None:
        planner, problem = self.planner, self.planner.problem
        is_first = window is self.windows[0]
        landings = schedule.rows[schedule.rows[:, LOADS] == 0, DAY]  # of cargo aboard, which can't be left for later
        window = replace(window, sight=max(window.sight, int(landings.max(initial=0)) + 1))
        grid = problem.locations[0].grid
        if is_guided and planner.lean is not None:
            is_whole = window.sight >= problem.calendar.whole_days
            network = None if is_whole else planner.lean.until(int(np.searchsorted(grid.start, window.sight)))
            chain: Chain = planner.guided_chain(budget.seed, network)
        else:
            chain = planner.plain_chain(budget.seed)
        chain.fleet = chain.fleet._replace(open_day=window.start, focus_day=window.end, close_day=window.sight)
        first, last = (int(np.searchsorted(grid.start, day)) for day in (window.start, window.end))
        chain.production = chain.production._replace(open_slice=0 if is_first else first, focus_slice=last)
        iterations = ITERATIONS_PER_VESSEL_DAY * len(problem.vessels) * (window.sight - window.start + 1)
        temperature = HOT if is_first else WARM
        schedule = schedule.only((schedule.rows[:, DAY] < window.sight) | (schedule.rows[:, PINNED] > 0))
        found = chain.cool(schedule, (temperature, COLD), iterations * self._effort(), Allowance(budget))
        if found.cost < inf:
            results.append((chain, found))

    def _effort(self) -> float:
        """A search proves no gap. Allowing one shortens it instead: to a half at 0.1%, and a tenth at 1%."""
        return 1 / (1 + 1000 * (self.planner.search.options.window_gap or 0.0))
