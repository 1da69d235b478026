"""What follows from a plan. Every figure that a planner sees comes from here."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.check.ownership import as_owned
from engine.problem.fleet import Call, Voyage
from engine.problem.plan import Plan
from engine.problem.problem import Problem, Run


@dataclass(frozen=True)
class Breach:
    """A broken rule, and the cell that holds its limit where there is one."""

    rule: str
    message: str  # in the planner's words, with place, period and amount
    amount: float = 0.0
    period: int | None = None
    sheet: str = ""
    row: int | None = None  # in Problem.case's table
    column: str = ""
    key: tuple[tuple[str, str], ...] = ()  # the row's key columns and their names
    relaxed: float | None = None  # the value of that cell under which the rule would hold


class Movements(NamedTuple):
    """What enters (positive) or leaves the stock of locations, one entry a movement."""

    location: np.ndarray
    product: np.ndarray
    slice: np.ndarray
    quantity: np.ndarray


@dataclass(frozen=True)
class Changeover:
    reactor: int
    slice: int
    old_mode: int  # NONE for a lot or a first set-up; the new mode for a change that began before the start
    new_mode: int
    days: float
    cost: float
    spread: tuple[float, ...] = ()  # of a long change: the days that it takes in each slice from its first

    @property
    def is_carried_over(self) -> bool:
        """Whether it began before the start."""
        return self.old_mode == self.new_mode

    @property
    def last_slice(self) -> int:
        return self.slice + max(len(self.spread) - 1, 0)

    def days_in(self, at: int) -> float:
        return (self.spread or (self.days,))[at - self.slice] if self.slice <= at <= self.last_slice else 0.0


@dataclass(frozen=True)
class Sailing:
    """A voyage as it is sailed."""

    voyage: Voyage
    calls: tuple[Call, ...]  # for each of the route's ports
    ballast_days: int  # to its first port; with cargo aboard, these are sailed laden
    loaded: float
    cost: float
    aboard: float = 0.0  # from the start

    @property
    def last_day(self) -> int:
        return self.calls[-1].last_day

    @property
    def berth_days(self) -> list[int]:
        return [day for call in self.calls for day in call.berth_days]

    @property
    def added_days(self) -> int:
        """By waits and longer calls. Demurrage is paid on these."""
        return sum(max(call.waited, 0) + call.days - 1 for call in self.calls)

    @property
    def carried(self) -> float:
        return self.loaded + self.aboard


@dataclass(eq=False)
class Result:
    problem: Problem = field(repr=False)
    plan: Plan = field(repr=False)
    runs: list[Run] = field(repr=False)  # the plan's, less what outages cut off
    objective: float
    second_objective: float | None
    accounts: dict[str, float]  # discounted
    by_period: dict[str, np.ndarray]  # each account, [P], discounted
    breaches: list[Breach]
    levels: list[np.ndarray]  # for each tank, [S], at the slice's end
    recovered: list[np.ndarray]  # for each tank, [S]: added (or removed) by recovery at the slice's start
    is_open: list[np.ndarray]  # for each reactor, [S]
    modes: list[np.ndarray]  # for each reactor, [S, mode], as in Published
    changeovers: list[Changeover]
    sailings: list[Sailing]
    on_time: np.ndarray  # for each order
    late: np.ndarray
    measures: dict[str, float]  # as in engine.problem.objective
    movements: dict[str, Movements]  # by cause: made, used, bought, supplied, shipped, received, loaded, ...
    resource_use: list[np.ndarray]  # for each resource, [S]
    minimums: list[np.ndarray]  # for each tank, [S]: with heels and days of cover
    capacities: list[np.ndarray]  # for each tank, [S]: with the farm's tanks that serve it
    serving: list[np.ndarray]  # for each tank of the farm, [S]: its product at the slice's end, or NONE
    budget_use: list[np.ndarray]  # for each of the problem's budgets, [P]: what it counts, in its span or not
    book_values: np.ndarray  # for each reactor, at the end and not discounted
    changes: int = 0  # from Problem.published

    def moved(self, cause: str, location: int, product: int) -> np.ndarray:
        """[S]: what enters (positive) or leaves one stock for that cause."""
        total = np.zeros(len(self.problem.locations[location].grid))
        if (movements := self.movements.get(cause)) is not None:
            own = (movements.location == location) & (movements.product == product)
            np.add.at(total, movements.slice[own], movements.quantity[own])
        return total

    @property
    def owned(self) -> Problem:
        """The problem without the locations that the plan doesn't buy."""
        return as_owned(self.problem, self.plan)

    @property
    def keeps_rules(self) -> bool:
        return not self.breaches

    @property
    def cost(self) -> float:
        """What methods minimise."""
        published = self.problem.published
        return self.problem.objective.sign * self.objective + (published.change_cost * self.changes if published else 0)
