"""Improves the best plan by solving one part of it after another exactly, while the rest stays fixed."""

import time
from math import inf

import numpy as np

from engine.methods.neighbourhoods import Neighbourhoods
from engine.methods.search import Budget
from engine.methods.steps import Steps
from engine.methods.workbench import Workbench
from engine.model import solver

_FIRST_AIM_S = 0.3
_PATIENCE = 15  # fruitless parts after which larger ones are tried
_REFLOW_SHARE = 0.15  # of one thread's time


class Improver:
    """Several threads may call `run` at once, and learn from each other."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self.neighbourhoods = Neighbourhoods(bench.program, bench.model.tags, Steps(bench.model))
        self._aim_s, self._fruitless = _FIRST_AIM_S, 0
        self._reflow_at, self._reflowed_value = 0.0, inf

    def run(self, budget: Budget) -> None:
        bench, random = self._bench, np.random.default_rng(budget.seed)
        tries = 0
        while not budget.spent and tries != budget.iterations and (x := bench.best(budget)) is not None:
            tries += 1
            kind, began, cpu = self.neighbourhoods.pick(random), bench.program.value(x), time.thread_time()
            free = self.neighbourhoods.draw(kind, random)
            part = bench.program.part(free, x)
            seconds = min(budget.seconds_left, 3 * self._aim_s)
            solved = solver.solve(part.program, seconds, 1e-7, x[part.columns], solver.QUICK)
            gain = began - solved.value if solved.value < began - 1e-8 * abs(began) else 0.0
            if solved.x is not None and gain:
                self._merge(part.columns, x, part.whole(solved.x), budget)
            if kind.share >= 1 and free.all() and solved.x is not None:
                bench.search.prove(solved.bound)
            spent = time.thread_time() - cpu
            self.neighbourhoods.record(kind, gain, spent, solved.is_finished and spent < self._aim_s)
            self._fruitless = 0 if gain else self._fruitless + 1
            if self._fruitless >= _PATIENCE:
                self._aim_s, self._fruitless = 1.5 * self._aim_s, 0
            self._reflow(budget)

    def _merge(self, columns: np.ndarray, old: np.ndarray, new: np.ndarray, budget: Budget) -> None:
        """Another thread may have improved the plan meanwhile, mostly elsewhere."""
        bench, program = self._bench, self._bench.program
        current = bench.x
        if current is not None and current is not old:
            both = current + (new - old)
            if not program.holds(both):
                free = ~program.integer & (np.abs(current - old) > 1e-9)
                free[columns] = ~program.integer[columns]
                flows = program.part(free, np.where(program.integer, both.round(), both))
                found = solver.solve(flows.program, min(budget.seconds_left, self._aim_s)).x
                both = new if found is None else flows.whole(found)
            if program.value(both) < program.value(new) and program.holds(both):
                new = both
        bench.offer(new, budget)

    def _reflow(self, budget: Budget) -> None:
        """Quantities far from a part stay fixed in it, so now and then all are solved again together."""
        bench, began = self._bench, time.monotonic()
        if began >= self._reflow_at and bench.value < self._reflowed_value and (old := bench.x) is not None:
            self._reflow_at = inf
            if (new := bench.with_best_flows(old, budget.seconds_left)) is not None:
                self._merge(np.zeros(0, dtype=int), old, new, budget)
            self._reflow_at = began + (time.monotonic() - began) / _REFLOW_SHARE
            self._reflowed_value = bench.value
