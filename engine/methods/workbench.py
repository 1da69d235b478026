"""The model of a search, its LP relaxations and its best vector, shared by the methods that work on the model."""

import threading
import time
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from engine.check.result import Result
from engine.methods.search import ROUNDING, Budget, Search
from engine.model import solver
from engine.model.build import Model, build_model
from engine.model.program import FEASIBLE, Program
from engine.model.tags import MAJOR, Decision
from engine.problem.objective import Objective
from engine.problem.routes import has_every_route

_ENTRIES_PER_S = 80_000  # no LP has been seen to be solved faster
_NEAR = 0.1
_NEGLIGIBLE = 1e-3  # of the bound: tightenings that raise it by less only slow the solver down


@dataclass(frozen=True, eq=False)
class Root:
    """The optimum of an LP relaxation."""

    x: np.ndarray | None  # None if it is infeasible, or wasn't solved in time
    value: float
    prices: np.ndarray  # for each of the model's balances
    seconds: float


class Workbench:
    """The model is built on first use. A vector may be of the whole model or of its plain form."""

    def __init__(self, search: Search, model: Model | None = None) -> None:
        self.search = search
        self.x: np.ndarray | None = None
        self.value = inf
        self.roots: dict[int, Root] = {}  # by the number of rows
        self.has_relaxations = False  # all that are worth their time have been solved
        self.has_first_plans = False  # the ways to one have been tried
        self.has_major_bound = False  # branch and cut on the major decisions has ended
        self._model = model
        self._adopted: Result | None = None
        self._root_locks: dict[int, threading.Lock] = {}
        self._model_lock, self._best_lock = threading.Lock(), threading.Lock()

    @property
    def model(self) -> Model:
        with self._model_lock:
            if self._model is None:
                self._model = build_model(self.search.problem)
            return self._model

    @property
    def plain(self) -> Model:
        return self.model.plain

    @property
    def working(self) -> Model:
        """The one to branch on. Beside major decisions, tightenings are used only once they have shown their worth."""
        plain, strong = (self.known_root(model) for model in (self.plain, self.model))
        if plain and strong and strong.x is not None:
            return self.model if strong.value - plain.value > _NEGLIGIBLE * abs(plain.value) else self.plain
        return self.plain if (self.plain.program.integer & self.plain.tags.of(*MAJOR)).any() else self.model

    @cached_property
    def is_whole(self) -> bool:
        """A model with a choice of the possible routes bounds only a method that sails no others, as `mip` does."""
        return self.model.problem is self.search.problem and has_every_route(self.search.problem)

    def has_start(self) -> bool:
        """Whether there is a plan worth improving: one near the bound, or else the best of the first plans."""
        search = self.search
        return search.best is not None and (
            self.has_first_plans or search.cost - search.bound <= _NEAR * abs(search.cost)
        )

    def known_root(self, model: Model) -> Root | None:
        return self.roots.get(len(model.program.row_lower))

    def is_solving_root(self, model: Model) -> bool:
        return len(model.program.row_lower) in self._root_locks and self.known_root(model) is None

    def root(self, budget: Budget, model: Model) -> Root:
        """It is solved once, and its value is proven as a bound."""
        key = len(model.program.row_lower)
        lock = self._root_locks.setdefault(key, threading.Lock())
        if not lock.acquire(blocking=False):
            with budget.seat.away():
                lock.acquire()
        try:
            if key not in self.roots:
                self.roots[key] = self._solve_root(budget, model)
            return self.roots[key]
        finally:
            lock.release()

    def _solve_root(self, budget: Budget, model: Model) -> Root:
        if model.program.matrix.nnz > _ENTRIES_PER_S * max(budget.seconds_left, 10.0):  # it would only take memory
            return Root(None, -inf, np.zeros(len(model.balances.row)), inf)
        began = time.thread_time()
        solved = solver.solve_for_proof(relaxation(model), budget.seconds_left, on_log=budget.on_log)
        self.prove(solved, "The LP")
        duals = np.zeros(len(model.program.row_lower))
        if solved.duals is not None:
            duals[~model.program.rows_of(model.tags.of(Decision.LANE))] = solved.duals
        return Root(solved.x, solved.bound, duals[model.balances.row], time.thread_time() - began)

    def prove(self, solved: solver.Solved, source: str) -> None:
        """Of the model or a relaxation of it."""
        if solved.error:
            self.search.note(f"The solver reported an error: {solved.error}")
        # That no plan sails the routes on offer doesn't prove that there is none.
        if self.is_whole or (self.search.options.method == "mip" and solved.bound < inf):
            self.search.prove(solved.bound, source)

    def kernel(self, model: Model, x: np.ndarray) -> np.ndarray:
        """The integers, and the quantities that x or an LP uses. In a network, that leaves out most flows."""
        used = [root.x[: len(x)] for root in list(self.roots.values()) if root.x is not None and len(root.x) >= len(x)]
        return model.program.integer | (np.max([x, *used], axis=0) > model.program.lower + FEASIBLE)

    def model_of(self, x: np.ndarray) -> Model:
        return self.plain if len(x) == len(self.plain.program) else self.model

    def with_best_flows(self, x: np.ndarray, seconds: float) -> np.ndarray | None:
        """The best vector with the integers of x."""
        program = self.model_of(x).program
        found = best_flows(program, x, seconds)
        return found if found is not None and program.holds(found) else None

    def offer(self, x: np.ndarray, budget: Budget, polish: bool = False) -> bool:
        """Whether x became the best vector. A solver's near-whole numbers can leak flow, which the LP then mends."""
        program = self.model_of(x).program
        x = np.where(program.integer, np.round(x), x)
        polished = self.with_best_flows(x[: len(self.plain.program)], budget.seconds_to_finish) if polish else None
        if polished is not None:
            x, program = polished, self.plain.program
        value = program.value(x)
        if value >= self.value - ROUNDING * abs(value):
            return False
        result = self.search.offer(self.model.plan(x))
        if not (result.keeps_rules and program.holds(x)):
            return not polish and self.offer(x, budget, polish=True)
        with self._best_lock:
            is_best = value < self.value
            if is_best:
                self.x, self.value, self._adopted = x, value, result
        return is_best

    def best(self, budget: Budget, model: Model) -> np.ndarray | None:
        """The best vector of that model, after taking over a better plan that another method has found."""
        found, plain = self.search.best, len(self.plain.program)
        if found is not None and found is not self._adopted and self.search.cost_of(found) < self.value:
            self._adopted = found
            if (x := self.with_best_flows(self.plain.integers_of(found), budget.seconds_left)) is not None:
                self.offer(x, budget)
        x, width = self.x, len(model.program)
        if x is None or len(x) >= width:
            return x if x is None or len(x) == width else x[:width]
        part = model.program.part(np.arange(width) >= plain, np.append(x, np.zeros(width - plain)))
        if (tightenings := solver.solve(part.program, budget.seconds_left, settings={"solver": "simplex"}).x) is None:
            return None
        with self._best_lock:
            wide = part.whole(tightenings)
            self.x = wide if self.x is x else self.x
        return wide

    def for_search(self, search: Search, objective: Objective, most: float) -> "Workbench":
        """A bench that minimises another objective's cost while this one's stays within `most`."""
        cost = self.model.cost_of(objective)

        def change(program: Program) -> Program:
            return replace(program.with_row(program.cost, most - program.offset), cost=cost[: len(program)], offset=0.0)

        return Workbench(search, self.model.changed(change))


def relaxation(model: Model, whole: np.ndarray | bool = False) -> Program:
    """Only the `whole` integers stay so. Lane minimums go: fractions get round them at no cost, in a larger LP."""
    program = model.program.without_rules_of(model.tags.of(Decision.LANE))
    return replace(program, integer=program.integer & whole)


def best_flows(program: Program, x: np.ndarray, seconds: float) -> np.ndarray | None:
    """The best quantities for the integers of x. Rows that hold integers alone go unchecked."""
    part = program.part(~program.integer, np.where(program.integer, np.round(x), x))
    flows = solver.solve(part.program, seconds, settings=solver.simplex_if_small(part.program)).x
    return None if flows is None else part.whole(flows)
