"""The one shape of a method: `method(search, budget)` offers plans and proves bounds until its budget is spent.

Methods may run side by side in threads of one process: the solvers and the compiled searches release the GIL.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from math import inf

from engine.check.checker import check_plan
from engine.check.replay import ABSOLUTE, RELATIVE
from engine.check.result import Result
from engine.methods.options import Options
from engine.problem.plan import Plan
from engine.problem.problem import Problem

ROUNDING = 1e-9  # costs this close, relative to their size, are equal


class Seat:
    """A method's claim to a core. One that runs alone has its core throughout; see portfolio.py for the others."""

    @contextmanager
    def away(self) -> Iterator[None]:
        """Leaves the core to others meanwhile."""
        yield

    def give_way(self) -> None:
        """Returns when it is the method's turn again."""

    def hold_solver(self, budget: "Budget") -> None:
        """The same, from within a solver."""

    def wait_for(self, is_ready: Callable[[], bool], budget: "Budget") -> bool:
        """Returns once that has been so, or False once no method is left that could make it so."""
        return False


@dataclass(frozen=True)
class Budget:
    deadline: float  # on time.monotonic()
    threads: int = 1
    seed: int = 0
    iterations: int | None = None
    over: threading.Event = field(default_factory=threading.Event)  # set once the gap asked for is reached
    seat: Seat = field(default_factory=Seat)

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.over.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def seconds_to_finish(self) -> float:
        """For the last step to a plan, which is worth a moment's overrun."""
        return max(self.seconds_left, 0.5)

    @property
    def spent(self) -> bool:
        return self.seconds_left <= 0

    def part(self, share: float = 1.0, most_s: float = inf, threads: int | None = None) -> "Budget":
        """A share of the time that is left."""
        deadline = time.monotonic() + min(share * self.seconds_left, most_s)
        return replace(self, deadline=deadline, threads=threads or self.threads)

    def at_most(self, seconds: float) -> float:
        """For one step. Where a run must repeat, the clock has no say."""
        return self.seconds_left if self.iterations else min(self.seconds_left, seconds)

    def goes_on(self) -> bool:
        """For the head of a method's loop: other methods may take their turns here."""
        self.seat.give_way()
        return not self.spent

    def wait_for(self, is_ready: Callable[[], bool]) -> bool:
        """Whether another method brought that about in time."""
        return (is_ready() or self.seat.wait_for(is_ready, self)) and not self.spent

    def on_log(self, lines: list[str]) -> None:
        """For a long call of the solver, which is then held up while it is another method's turn."""
        self.seat.hold_solver(self)


class Search:
    """The best plan and bound so far, as costs to minimise. Only plans that pass the checker get in."""

    def __init__(
        self, problem: Problem, options: Options, on_change: Callable[["Search"], None] = lambda search: None
    ) -> None:
        self.problem = problem
        self.options = options
        self.started = time.monotonic()
        self.best: Result | None = None
        self.best_within_limits: Result | None = None  # the best that pays no penalty
        self.start: Plan | None = None  # the planner's current plan, which may break rules
        self.bound = -inf  # inf once the case is proven infeasible
        self.notes: tuple[str, ...] = ()  # what went wrong on the way
        self.on_gain: Callable[[float, float], None] = lambda plan, bound: None  # the shares of the gap just closed
        self._bounds: dict[str, float] = {}  # by what proved them
        self._discredited: set[str] = set()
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

    @property
    def gap(self) -> float:
        """As a cost, and at most the best plan's own."""
        return min(self.cost - self.bound, abs(self.cost))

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
                    self.on_gain(self._share_of_gap(self.cost - self.cost_of(result)), 0.0)
                    self.best = result
                    self._settle_bound()
                if is_cleanest:
                    self.best_within_limits = result
                if is_best or is_cleanest:
                    self._changed()
        return result

    def prove(self, bound: float, source: str) -> None:
        """Record that no plan of the whole case costs less."""
        with self._lock:
            if bound > self._bounds.get(source, -inf) and source not in self._discredited:
                before, self._bounds[source] = (self.bound, self.notes), bound
                self._settle_bound()
                if (self.bound, self.notes) != before:
                    self.on_gain(0.0, self._share_of_gap(self.bound - before[0]))
                    self._changed()

    def note(self, message: str) -> None:
        with self._lock:
            if message not in self.notes:
                self.notes += (message,)
                self._changed()

    def _settle_bound(self) -> None:
        """A bound that a checked plan beats is wrong, and so is not to be trusted with any other."""
        most = self.cost + ABSOLUTE + RELATIVE * abs(self.cost)  # a plan may use the checker's tolerance
        for source in [source for source, bound in self._bounds.items() if bound > most]:
            self._discredited.add(source)
            claim = self._bounds.pop(source)
            what = "that there is no plan" if claim == inf else f"a bound of {self.problem.objective.sign * claim:,.2f}"
            self.notes += (f"{source} claimed {what}, which a checked plan disproves. The claim is dropped.",)
        self.bound = max(self._bounds.values(), default=-inf)

    def _share_of_gap(self, step: float) -> float:
        """Nothing for a first plan or a first bound."""
        return min(1.0, step / self.gap) if 0 < step < inf and 0 < self.gap < inf else 0.0

    def _beats(self, result: Result, rival: Result | None) -> bool:
        cost = self.cost_of(result)
        return cost < inf and (rival is None or cost < self.cost_of(rival) - ROUNDING * abs(cost))

    def _changed(self) -> None:
        self._on_change(self)
        if self.is_proven:
            self.over.set()
