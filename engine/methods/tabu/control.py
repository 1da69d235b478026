"""Constructs a population, breeds and merges it on several threads, and starts afresh when it stalls."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from math import inf

import numpy as np

from engine.methods.search import Budget, Search
from engine.methods.tabu.construction import can_keep_half, construct, open_half, reconstruct
from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.evaluation import load
from engine.methods.tabu.layout import State, new_state, new_tables
from engine.methods.tabu.local_search import EVALUATIONS, VISITS, Memory, new_memory, tabu_search
from engine.methods.tabu.merging import Merging, compile_merging
from engine.methods.tabu.population import BEST, WITHIN_LIMITS, Population, admit, breed, new_population, rank_of
from engine.methods.tabu.surroundings import fixed_surroundings
from engine.methods.tabu.tuning import Tuning

MOVES_PER_ITERATION = 1000
_MOVES_PER_SECOND = 1_500_000  # a cautious guess, by which constructions are fitted into a time limit
_MOVES_PER_TASK = 150_000  # long enough that waiting for the GIL between tasks costs little
_REPEATABLE_TASKS = 4  # in flight when a run must repeat, so that the number of threads doesn't change the plan
_FEWEST_MEMBERS = 3
_STRICT_CONSTRUCTIONS, _STRICT_EFFORT = 6, 0.15
_FROM_START, _REPLAN_EFFORT = 0.8, 0.5  # where a plan was given: shares of the constructions, and of their effort
_IMPROVING_START = 0.15  # of the tasks, while the first population is constructed
_CONSTRUCTION_SHARE = 0.3  # of what is left of the budget
_LAST_RESTART = 0.75  # of the budget: a later population couldn't catch up
_LAST_REINSERTION = 0.9  # of the budget: the best of earlier populations join the present one by then
_CHECKING_SHARE = 0.05  # of the time, at most, goes to the checker

Task = Callable[[], tuple[Population, Memory]]


class Evolution:
    """Tasks work on copies of the population. Where a run must repeat, they are taken in the order they were given."""

    def __init__(self, encoding: Encoding, budget: Budget, tuning: Tuning | None = None) -> None:
        self.encoding, self.tables, self.budget, self.tuning = encoding, encoding.tables, budget, tuning or Tuning()
        self._cells = max(1, int(self.tables.reactors["positions"].sum()))
        moves = budget.seconds_left * budget.threads * _MOVES_PER_SECOND
        self._effort = (moves if budget.iterations is None else budget.iterations * MOVES_PER_ITERATION) / self._cells
        # A large population needs a large budget to converge.
        affordable = _CONSTRUCTION_SHARE * self._effort / self.tuning.construction_effort
        self._members = int(min(self.tuning.members, max(_FEWEST_MEMBERS, affordable)))
        self.elite = new_population(self.tables, 1)  # the best of all populations, and the best within limits
        self.moves = self.evaluations = 0
        self._kinds = self.tuning.kinds(encoding.fixes_counts)
        self._seeds = np.random.default_rng(abs(budget.seed))
        self._started, self._stop = time.monotonic(), np.zeros(1, bool)
        self._merging = Merging(self.tables, self.tuning)
        self._merge: Task | None = None
        self._lock = threading.Lock()
        self._is_elite_due = False
        self._start: np.ndarray | None = None  # the plan that was given, for the first population alone
        self._restart()

    @property
    def has_plan_within_limits(self) -> bool:
        return bool(self.elite.scores["cost"][WITHIN_LIMITS] < inf)

    def adopt(self, cells: np.ndarray) -> None:
        state = new_state(self.tables, 0)
        state.cells[:] = cells
        load(self.tables, state, 1.0)
        self._start = state.cells
        self._merging.pool.add(state.cells[None])
        self._admit(state.cells, state.score[0])

    def ranking(self) -> list[np.ndarray]:
        """The best schedule, then the members from best to worst."""
        ranks = rank_of(self.tables, self.population.scores)
        rows = [row for row in np.argsort(ranks, kind="stable") if row != WITHIN_LIMITS and ranks[row] < inf]
        best = self.elite.cells[BEST]
        return [best, *(cells for cells in self.population.cells[rows] if (cells != best).any())]

    def run(self) -> Iterator[None]:
        """Yields after each task, until the budget is spent. Several threads may each run it, unless it must repeat."""
        alarm = threading.Timer(min(self.budget.seconds_left, threading.TIMEOUT_MAX), self._stop.fill, [True])
        alarm.daemon = True
        alarm.start()
        try:
            yield from self._in_turns() if self.budget.iterations is None else self._in_order()
        finally:
            alarm.cancel()

    def _in_turns(self) -> Iterator[None]:
        while self._progress() < 1 or not self.moves:
            with self._lock:
                task = self._next_task()
            found = task()
            with self._lock:
                self._take(task, *found)
            yield

    def _in_order(self) -> Iterator[None]:
        tasks: list[tuple[Task, Future]] = []
        with ThreadPoolExecutor(self.budget.threads) as pool:
            while True:
                while len(tasks) < _REPEATABLE_TASKS and (self._progress() < 1 or not self.moves):
                    tasks.append((task := self._next_task(), pool.submit(task)))
                if not tasks:
                    return
                task, future = tasks.pop(0)
                self._take(task, *future.result())
                yield

    def best_schedules(self) -> list[tuple[np.ndarray, float]]:
        """The best of all and the best without a penalty, each with its cost, if they keep every hard limit."""
        with self._lock:
            rows = zip(self.elite.cells.copy(), self.elite.scores.copy(), strict=True)
        return [(cells, score["cost"]) for cells, score in rows if score["broken"] == 0 and score["cost"] < inf]

    def _take(self, task: Task, offspring: Population, memory: Memory) -> None:
        self.evaluations += int(memory.counts[EVALUATIONS])
        self._merging.pool.add(memory.visited[: memory.counts[VISITS]])
        for row in np.flatnonzero(np.isfinite(offspring.scores["cost"])):
            self._admit(offspring.cells[row], offspring.scores[row])
        if task is self._merge:
            self.moves += self._merging.finish(self.moves, np.array(self.ranking()))

    def workspace(self) -> tuple[State, Memory]:
        state = new_state(self.tables, int(self._seeds.integers(2**63)))
        return state, new_memory(self.tables, self.tuning.as_record(), self._kinds, self._stop)

    def _progress(self) -> float:
        if self.budget.spent:
            return 1.0
        if self.budget.iterations is not None:
            return self.moves / max(1, self.budget.iterations * MOVES_PER_ITERATION)
        return (time.monotonic() - self._started) / (self.budget.deadline - self._started)

    def _restart(self) -> None:
        self.population = new_population(self.tables, self._members)
        self._start = None
        self._constructed, self._record, self._improved_at = 0, inf, self.moves
        progress = self._progress() if self.moves else 0.0
        self._constructing_until = progress + _CONSTRUCTION_SHARE * (1 - progress)

    def _check_stagnation(self) -> None:
        """A stalled population first has the elite of those before it reinserted, and then is restarted."""
        has_stalled = self.moves - self._improved_at > self.tuning.patience * self._cells
        if self._is_elite_due and (has_stalled or self._progress() > _LAST_REINSERTION):
            for row in np.flatnonzero(np.isfinite(self.elite.scores["cost"])):
                self._admit(self.elite.cells[row], self.elite.scores[row])
            self._is_elite_due, self._improved_at = False, (self.moves + self._improved_at) // 2
        elif has_stalled and self._progress() < _LAST_RESTART:
            self._restart()
            self._is_elite_due = True

    def _next_task(self) -> Task:
        self._check_stagnation()
        state, memory = self.workspace()
        if self._merging.is_due(self.moves) and self.elite.scores["cost"][BEST] < inf:
            state.cells[:] = self.elite.cells[BEST]
            self._merge = self._merging.prepare(state, memory, self.moves, self._seeds)
            return self._merge
        lacks_members = self._constructed < self._members and self._progress() < self._constructing_until
        # A plan that was given is improved at once, but sparingly: its offspring would crowd out the new members.
        improves_start = lacks_members and self._start is not None and self._seeds.random() < _IMPROVING_START
        is_empty = np.isinf(self.population.scores["cost"][BEST:]).all()
        if is_empty or (lacks_members and not improves_start):
            return self._next_construction(state, memory)
        self.moves += _MOVES_PER_TASK
        return partial(self._breed, state, memory, self.population.copy())

    def _next_construction(self, state: State, memory: Memory) -> Task:
        is_strict = self._is_strict_turn()
        effort = _STRICT_EFFORT * self.tuning.construction_effort if is_strict else self._construction_effort()
        self._constructed += 1
        may_keep_half = not is_strict and can_keep_half(self.tables)
        if self._start is not None and may_keep_half and self._seeds.random() < _FROM_START:
            state.cells[:] = self._start
            self.moves += int(effort * open_half(self.tables, memory, self._seeds)) + 1
            return partial(reconstruct, self.tables, state, memory, effort)
        self.moves += int(effort * self._cells) + 1
        return partial(construct, self.encoding, state, memory, effort, is_strict)

    def _is_strict_turn(self) -> bool:
        """After the first, a few constructions are brief and keep soft limits at any cost, until one has kept them all.

        Where that can't be done their schedules are of no use, so they get only a small part of the budget.
        """
        stock = self.tables.stock
        has_soft_limits = bool((stock["shortfall_cost"] > 0).any() or (stock["overflow_cost"] > 0).any())
        most = min(_STRICT_CONSTRUCTIONS, 0.1 * self._effort / (_STRICT_EFFORT * self.tuning.construction_effort))
        return has_soft_limits and 0 < self._constructed <= most and not self.has_plan_within_limits

    def _construction_effort(self) -> float:
        """The very first is brief, so that there is a plan at once, and none takes much of the budget."""
        effort = self.tuning.construction_effort * (1.0 if self._start is None else _REPLAN_EFFORT)
        return max(0.1 * effort, min(effort, 0.15 * self._effort) if self.moves else 0.0)

    def _breed(self, state: State, memory: Memory, population: Population) -> tuple[Population, Memory]:
        before = population.scores["cost"].copy()
        breed(self.tables, state, memory, population, _MOVES_PER_TASK)
        population.scores["cost"][population.scores["cost"] == before] = inf
        return population, memory

    def _admit(self, cells: np.ndarray, score: np.void) -> None:
        admit(self.tables, self.population, cells, score, self.tuning.least_distance)
        admit(self.tables, self.elite, cells, score, 0.0)
        if (rank := float(rank_of(self.tables, score))) < self._record - 1e-6:
            self._record, self._improved_at = rank, self.moves


class SearchAlone:
    """For a case whose schedule fixes all flows. Every thread that runs it works on the one population."""

    def __init__(self, search: Search, budget: Budget) -> None:
        self._search, self._encoding = search, Encoding(fixed_surroundings(search.problem))
        self._evolution = Evolution(self._encoding, budget)
        for plan in filter(None, (search.start, search.best.plan if search.best else None)):
            self._evolution.adopt(self._encoding.cells(plan))
        self._offered: set[float] = set()
        self._next_offer, self._has_within_limits = 0.0, False

    def run(self, budget: Budget) -> None:
        for _ in self._evolution.run():
            # The first plan within all limits is news that can't wait for the checker's turn.
            is_first_within = self._evolution.has_plan_within_limits and not self._has_within_limits
            self._has_within_limits |= is_first_within
            if (now := time.monotonic()) >= self._next_offer or is_first_within or budget.iterations is not None:
                self._offer()
                self._next_offer = now + min(1.0, (time.monotonic() - now) / _CHECKING_SHARE)
            budget.seat.give_way()
        self._offer()

    def _offer(self) -> None:
        for cells, cost in self._evolution.best_schedules():
            if cost not in self._offered:
                self._offered.add(cost)
                self._search.offer(self._encoding.plan(cells))


def compile_search() -> None:
    """Call each kernel on an empty case, whose types are those of every case."""
    tables = new_tables(1, 1, 1, 1, 1, (1, 1))
    state, population = new_state(tables, 0), new_population(tables, 1)
    memory = new_memory(tables, Tuning().as_record(), Tuning().kinds(False), np.zeros(1, bool))
    load(tables, state, 1.0)
    admit(tables, population, state.cells, state.score[0], 0.0)
    tabu_search(tables, state, memory, (0, 0), 0.0, 1.0, 1, False)
    breed(tables, state, memory, population, 0)
    compile_merging(tables, state, memory)
