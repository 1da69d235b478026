"""The model of a search and its best vector, shared by the methods that work on the model."""

import threading
from dataclasses import replace
from math import inf

import numpy as np

from engine.check.result import Result
from engine.methods.search import ROUNDING, Budget, Search
from engine.model import solver
from engine.model.build import Model, build_model
from engine.model.program import Program
from engine.model.tags import Decision


class Workbench:
    """The model is built on first use: the searches over run-modes and voyages often don't need it."""

    def __init__(self, search: Search, model: Model | None = None, program: Program | None = None) -> None:
        self.search = search
        self.x: np.ndarray | None = None
        self.value = inf
        self._model, self._program = model, program
        self._root: solver.Solved | None = None
        self._adopted: Result | None = None
        self._model_lock, self._root_lock, self._best_lock = threading.Lock(), threading.Lock(), threading.Lock()

    @property
    def model(self) -> Model:
        with self._model_lock:
            if self._model is None:
                self._model = build_model(self.search.problem)
            return self._model

    @property
    def program(self) -> Program:
        return self.model.program if self._program is None else self._program

    def root(self, budget: Budget) -> np.ndarray | None:
        """The optimum of the LP relaxation, whose value is proven as a bound. It is solved once."""
        with self._root_lock:
            if self._root is None or not self._root.is_finished:
                # Lane minimums only make the LP larger: its fractions get round them at no cost.
                relaxation = self.program.without_rules_of(self.model.tags.of(Decision.LANE)).relaxed()
                self._root = solver.solve(relaxation, budget.seconds_left)
                self.search.prove(self._root.bound)
            return self._root.x

    def with_best_flows(self, x: np.ndarray, seconds: float) -> np.ndarray | None:
        """The best vector with the integers of x."""
        integer = self.program.integer
        part = self.program.part(~integer, np.where(integer, np.round(x), x))
        flows = solver.solve(part.program, seconds, settings=solver.simplex_if_small(part.program)).x
        return None if flows is None else part.whole(flows)

    def offer(self, x: np.ndarray, budget: Budget, polish: bool = False) -> bool:
        """Whether x became the best vector. A solver's near-whole numbers can leak flow, which the LP then mends."""
        x = np.where(self.program.integer, np.round(x), x)
        # A plan in hand is worth a moment's overrun.
        seconds = max(budget.seconds_left, 0.5)
        if polish and (polished := self.with_best_flows(x, seconds)) is not None:
            x = polished
        value = self.program.value(x)
        if value >= self.value - ROUNDING * abs(value):
            return False
        result = self.search.offer(self.model.plan(x))
        if not result.keeps_rules:
            return not polish and self.offer(x, budget, polish=True)
        with self._best_lock:
            is_best = value < self.value
            if is_best:
                self.x, self.value, self._adopted = x, value, result
        return is_best

    def best(self, budget: Budget) -> np.ndarray | None:
        """The best vector, after taking over a better plan that another method has found."""
        found = self.search.best
        if found is not None and found is not self._adopted and self.search.cost_of(found) < self.value:
            self._adopted = found
            x = self.with_best_flows(self.model.integers_of(found), budget.seconds_left)
            if x is not None and self.program.holds(x):
                self.offer(x, budget)
        return self.x

    def for_search(self, search: Search, cost: np.ndarray, most: float) -> "Workbench":
        """A bench that minimises another cost while this one's stays within `most`."""
        program = self.program.with_row(self.program.cost, most - self.program.offset)
        return Workbench(search, self.model, replace(program, cost=cost, offset=0.0))
