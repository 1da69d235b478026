"""Founds a population, breeds it on several threads, and starts afresh when it stalls."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from engine.methods.tabu.breeding import CLEAN, Population, admit, breed, new_population
from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.evaluation import load
from engine.methods.tabu.layout import TOP_WEIGHT, State, new_state, new_tables
from engine.methods.tabu.surroundings import fixed_surroundings
from engine.methods.tabu.tuning import FIXED_COUNTS, FREE_COUNTS, Tuning
from engine.methods.tabu.walk import Memory, new_memory, walk

if TYPE_CHECKING:
    from engine.methods.search import Budget, Search

MOVES_PER_ITERATION = 1000
_MOVES_PER_TASK = 150_000  # long enough that waiting for the GIL between tasks costs little
_REPEATABLE_TASKS = 4  # in flight when a run must repeat, so that the number of threads doesn't change the plan
_LONGEST_FOUNDING = 256  # ticks; a longer horizon is founded window by window
_FOUNDING_WINDOW = 64
_FOUNDING_SHARE = 0.3  # of what is left of the budget
_CHECKING_SHARE = 0.05  # of the time, at most, goes to the checker


class Evolution:
    """Tasks work on copies of the population and are merged in the order they were given, so that runs repeat."""

    def __init__(
        self, encoding: Encoding, budget: "Budget", tuning: Tuning | None = None, weights: Sequence[int] = ()
    ) -> None:
        self.encoding, self.tables, self.budget, self.tuning = encoding, encoding.tables, budget, tuning or Tuning()
        weights = weights or (FIXED_COUNTS if encoding.fixes_counts else FREE_COUNTS)
        self._kinds = np.repeat(np.arange(len(weights)), weights)
        self._seeds = np.random.default_rng(abs(budget.seed))
        self._cells = max(1, int(self.tables.reactors["positions"].sum()))
        self._started = time.monotonic()
        self.population = new_population(self.tables, self.tuning.members)
        self.elite = new_population(self.tables, 1)  # the best within limits, and the best, of all populations
        self.moves = self.evaluations = 0
        self._restart()

    def adopt(self, cells: np.ndarray) -> None:
        state, _ = self._workspace()
        state.cells[:] = cells
        load(self.tables, state, 1.0)
        self._admit(state.cells, state.score[0])

    def run(self) -> Iterator[None]:
        """Yields after each task, until the budget is spent."""
        budget = self.budget
        in_flight = _REPEATABLE_TASKS if budget.iterations is not None else budget.threads + (budget.threads > 1)
        tasks: deque[Future[tuple[Population, Memory]]] = deque()
        with ThreadPoolExecutor(budget.threads) as pool:
            while True:
                while len(tasks) < in_flight and (self._progress() < 1 or not self.moves):
                    tasks.append(self._submit(pool))
                if not tasks:
                    return
                self._merge(*tasks.popleft().result())
                yield

    def _progress(self) -> float:
        if self.budget.spent:
            return 1.0
        if self.budget.iterations is not None:
            return self.moves / max(1, self.budget.iterations * MOVES_PER_ITERATION)
        return (time.monotonic() - self._started) / (self.budget.deadline - self._started)

    def _restart(self) -> None:
        self.population.scores["cost"] = inf
        self._founders, self._record, self._improved_at = 0, inf, self.moves
        self._founding_until = _FOUNDING_SHARE + (1 - _FOUNDING_SHARE) * (self._progress() if self.moves else 0.0)

    def _workspace(self) -> tuple[State, Memory]:
        state = new_state(self.tables, int(self._seeds.integers(2**63)))
        return state, new_memory(self.tables, self.tuning.as_record(), self._kinds)

    def _submit(self, pool: ThreadPoolExecutor) -> Future[tuple[Population, Memory]]:
        if self.moves - self._improved_at > self.tuning.patience * self._cells and self._progress() < 0.8:
            self._restart()
        is_founding = self._founders < self.tuning.members and self._progress() < self._founding_until
        if is_founding or np.isinf(self.population.scores["cost"][1:]).all():
            # The very first is brief, so that there is a plan at once.
            effort = self.tuning.founding_effort * (1.0 if self.moves else 0.1)
            self._founders += 1
            self.moves += int(effort * self._cells)
            return pool.submit(self._found, *self._workspace(), effort)
        self.moves += _MOVES_PER_TASK
        return pool.submit(self._breed, *self._workspace(), self.population.copy())

    def _found(self, state: State, memory: Memory, effort: float) -> tuple[Population, Memory]:
        tables, tuning = self.tables, self.tuning
        ticks = tables.positions.shape[1]
        windows = [(0, ticks)]
        if ticks > _LONGEST_FOUNDING:
            step, effort = _FOUNDING_WINDOW // 2, effort / 2
            windows = [(first, min(ticks, first + 2 * step)) for first in range(0, ticks - step, step)]
        state.cells[:] = self.encoding.first_cells()
        for window in windows:
            memory.window[:] = tables.position_at[:, window]
            walk(tables, state, memory, window, effort, tuning.first_sample, tuning.founding_pace, False)
            if self.budget.spent:
                break
        founder = new_population(tables, 1)
        admit(tables, founder, state.cells, state.score[0], 0.0)
        return founder, memory

    def _breed(self, state: State, memory: Memory, population: Population) -> tuple[Population, Memory]:
        before = population.scores["cost"].copy()
        if not self.budget.spent:
            breed(self.tables, state, memory, population, _MOVES_PER_TASK)
        population.scores["cost"][population.scores["cost"] == before] = inf
        return population, memory

    def _merge(self, children: Population, memory: Memory) -> None:
        self.evaluations += int(memory.counts[1])
        for row in np.flatnonzero(np.isfinite(children.scores["cost"])):
            self._admit(children.cells[row], children.scores[row])

    def _admit(self, cells: np.ndarray, score: np.void) -> None:
        admit(self.tables, self.population, cells, score, self.tuning.kinship)
        admit(self.tables, self.elite, cells, score, 0.0)
        rank = score["cost"] + score["broken"] * TOP_WEIGHT * self.tables.scale["changeover"][0]
        if rank < self._record - 1e-6:
            self._record, self._improved_at = rank, self.moves


def compile_search() -> None:
    """Call each entry on an empty case, whose types are those of every case."""
    tables = new_tables(1, 1, 1, 1, 1, (1, 1))
    state, population = new_state(tables, 0), new_population(tables, 1)
    memory = new_memory(tables, Tuning().as_record(), np.zeros(1, np.int64))
    load(tables, state, 1.0)
    admit(tables, population, state.cells, state.score[0], 0.0)
    walk(tables, state, memory, (0, 0), 0.0, 1.0, 1, False)
    breed(tables, state, memory, population, 0)


def search_alone(search: "Search", budget: "Budget") -> None:
    """For a case whose schedule fixes all flows."""
    encoding = Encoding(fixed_surroundings(search.problem))
    evolution = Evolution(encoding, budget)
    for plan in (search.start, search.best and search.best.plan):
        if plan:
            evolution.adopt(encoding.cells(plan))
    offered = np.full(2, inf)

    def offer() -> None:
        for row in (CLEAN, 1):
            score = evolution.elite.scores[row]
            if score["broken"] == 0 and score["cost"] < offered[row]:
                if score["cost"] != offered[CLEAN]:
                    search.offer(encoding.plan(evolution.elite.cells[row]))
                offered[row] = score["cost"]

    next_offer = 0.0
    for _ in evolution.run():
        if (now := time.monotonic()) >= next_offer or budget.iterations is not None:
            offer()
            next_offer = now + min(1.0, (time.monotonic() - now) / _CHECKING_SHARE)
    offer()
