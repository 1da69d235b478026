"""The one shape of a method: `method(search, budget)` offers plans and proves bounds until its budget is spent.

Methods may run side by side in threads of one process: the solvers and the compiled searches release the GIL.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import inf

from engine.check.checker import check_plan
from engine.check.result import Result
from engine.methods.options import Options
from engine.problem.plan import Plan
from engine.problem.problem import Problem

ROUNDING = 1e-9  # costs this close, relative to their size, are equal


@dataclass(frozen=True)
class Budget:
    deadline: float  # on time.monotonic()
    threads: int = 1
    seed: int = 0
    iterations: int | None = None
    over: threading.Event = field(default_factory=threading.Event)  # set once the gap asked for is reached

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.over.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        return self.seconds_left <= 0

    def part(self, share: float = 1.0, most_s: float = inf, threads: int | None = None) -> "Budget":
        """A share of the time that is left."""
        deadline = time.monotonic() + min(share * self.seconds_left, most_s)
        return replace(self, deadline=deadline, threads=threads or self.threads)


class Search:
    """The best plan and bound so far, as costs to minimise. Only plans that pass the checker get in."""

    def __init__(
        self, problem: Problem, options: Options, on_change: Callable[["Search"], None] = lambda search: None
    ) -> None:
        self.problem = problem
        self.options = options
        self.best: Result | None = None
        self.best_within_limits: Result | None = None  # the best that pays no penalty
        self.start: Plan | None = None  # the planner's current plan, which may break rules
        self.bound = -inf  # inf once the case is proven infeasible
        self.over = threading.Event()
        self._on_change = on_change
        self._lock = threading.RLock()

    @property
    def cost(self) -> float:
        return inf if self.best is None else self.cost_of(self.best)

    @property
    def is_proven(self) -> bool:
        if self.best is None:
            return self.bound == inf
        return self.cost - self.bound <= (self.options.gap + ROUNDING) * abs(self.cost) + 1e-6

    def cost_of(self, result: Result) -> float:
        return result.cost

    def budget(self, deadline: float, threads: int) -> Budget:
        return Budget(deadline, threads, self.options.seed, self.options.iterations, self.over)

    def offer(self, plan: Plan) -> Result:
        """Check a plan, and keep it if it keeps every rule and beats the best."""
        result = check_plan(self.problem, plan)
        if result.keeps_rules:
            with self._lock:
                is_best = self._beats(result, self.best)
                is_cleanest = result.accounts["penalty"] <= 1e-6 and self._beats(result, self.best_within_limits)
                if is_best:
                    self.best = result
                if is_cleanest:
                    self.best_within_limits = result
                if is_best or is_cleanest:
                    self._changed()
        return result

    def prove(self, bound: float) -> None:
        """Record that no plan of the whole case costs less."""
        with self._lock:
            if bound > self.bound and not (bound == inf and self.best is not None):
                self.bound = bound
                self._changed()

    def _beats(self, result: Result, rival: Result | None) -> bool:
        cost = self.cost_of(result)
        return cost < inf and (rival is None or cost < self.cost_of(rival) - ROUNDING * abs(cost))

    def _changed(self) -> None:
        self._on_change(self)
        if self.is_proven:
            self.over.set()
