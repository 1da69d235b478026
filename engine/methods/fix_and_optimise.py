"""Improves the best plan by solving one part of it after another exactly, while the rest stays fixed."""

import time
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from engine.check.result import Result
from engine.methods.dive import dive, dive_and_polish
from engine.methods.neighbourhoods import Neighbourhoods
from engine.methods.search import Budget, Search, Seat
from engine.methods.steps import Steps
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.build import Model
from engine.model.tags import MAJOR, Decision

_FIRST_AIM_S = 0.3
_PATIENCE = 15  # fruitless parts after which larger ones are tried
_REFLOW_SHARE = 0.15  # of one thread's time


def _has_left(search: Search, plan: Result | None) -> bool:
    return search.best is not plan


class Improver:
    """Several threads may call `run` at once, and learn from each other."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._neighbourhoods: dict[int, Neighbourhoods] = {}  # by the model's rows
        self._aim_s, self._fruitless = _FIRST_AIM_S, 0
        self._reflow_at, self._reflowed_value = 0.0, inf

    def run(self, budget: Budget) -> None:
        bench, random = self._bench, np.random.default_rng(budget.seed)
        tries = 0
        if not budget.wait_for(bench.has_start):
            return
        while budget.goes_on() and tries != budget.iterations:
            model, plan = bench.working, bench.search.best
            if (x := bench.best(budget, model)) is None:
                # Such as a plan on routes that the model doesn't have.
                if budget.wait_for(partial(_has_left, bench.search, plan)):
                    continue
                return
            tries += 1
            if (rows := len(model.program.row_lower)) not in self._neighbourhoods:
                self._neighbourhoods[rows] = Neighbourhoods(model.program, model.tags, Steps(model))
            neighbourhoods = self._neighbourhoods[rows]
            kind, began, cpu = neighbourhoods.pick(random, bench.search.gap), model.program.value(x), time.thread_time()
            free = neighbourhoods.draw(kind, random)
            if kind.keeps_to_kernel:
                free &= bench.kernel(model, x)
            later = model.program.integer & (~model.tags.of(*MAJOR) if kind.is_major else model.tags.of(Decision.BATCH))
            found, is_finished = (
                self._solve_in_two(model, x, free, later, kind.dives, budget)
                if kind.is_major or (later & free).any()
                else self._solve(model, x, free, budget)
            )
            gain = 0.0 if found is None else began - model.program.value(found)
            gain *= gain > 1e-8 * abs(began)
            spent = time.thread_time() - cpu
            if found is not None and gain:
                self._merge(np.flatnonzero(free), x, found, budget)
            neighbourhoods.record(kind, gain, spent, is_finished and spent < self._aim_s * (1 + 1.5 * kind.is_major))
            self._fruitless = 0 if gain else self._fruitless + 1
            if self._fruitless >= _PATIENCE:
                self._aim_s, self._fruitless = 1.5 * self._aim_s, 0
            self._reflow(budget)

    def _solve(self, model: Model, x: np.ndarray, free: np.ndarray, budget: Budget) -> tuple[np.ndarray | None, bool]:
        """The best vector found, and whether the part was solved to the end."""
        part = model.program.part(free, x)
        seconds = budget.at_most(3 * self._aim_s)
        solved = solver.solve(part.program, seconds, 1e-7, x[part.columns], solver.for_part(part.program))
        return None if solved.x is None else part.whole(solved.x), solved.is_finished

    def _solve_in_two(
        self, model: Model, x: np.ndarray, free: np.ndarray, is_minor: np.ndarray, dives: bool, budget: Budget
    ) -> tuple[np.ndarray | None, bool]:
        """First with the minor decisions relaxed, and then those of them that moved."""
        program = model.program
        part = program.part(free, x, whole=~is_minor)
        seconds = budget.at_most(4 * self._aim_s)
        if dives:
            own = replace(budget.part(most_s=seconds), seat=Seat())
            solved = solver.Solved(dive(part.program, model.tags.take(part.columns), own), is_finished=True)
        else:
            solved = solver.solve(part.program, seconds, 1e-5, x[part.columns], solver.for_part(part.program))
        if solved.x is None or part.program.value(solved.x) >= program.value(x):
            return None, solved.is_finished
        rough = part.whole(np.where(part.program.integer, solved.x.round(), solved.x))
        has_moved = program.integer & (np.abs(rough - x) > 1e-6)
        if not (has_moved & ~is_minor).any() and not model.tags.of(Decision.BATCH)[is_minor].all():
            return None, solved.is_finished
        part = program.part(free & (~program.integer | (has_moved & is_minor)), np.where(is_minor, x, rough))
        settings = solver.for_part(part.program)
        return dive_and_polish(part, model.tags, budget, 1.5 * self._aim_s, 1e-5, settings), solved.is_finished

    def _merge(self, columns: np.ndarray, old: np.ndarray, new: np.ndarray, budget: Budget) -> None:
        """Another thread may have improved the plan meanwhile, mostly elsewhere."""
        bench, model = self._bench, self._bench.model_of(old)
        program, current = model.program, bench.best(budget, model)
        if current is not None and not np.array_equal(current, old):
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
