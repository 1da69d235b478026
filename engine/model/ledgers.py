"""Where the blocks meet: what enters or leaves a stock, what is paid on which account, and what budgets count."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.model.matrix import ABSENT, Entries
from engine.problem.objective import Objective
from engine.problem.problem import NONE, Problem


class Slots:
    """Numbers the slices of all locations in one sequence."""

    def __init__(self, problem: Problem) -> None:
        grids = [location.grid for location in problem.locations]
        self.slices = np.array([grid.slices for grid in grids], dtype=int)
        self.count = self.slices * len(problem.calendar)
        self.first = np.cumsum(self.count) - self.count
        self.location = np.repeat(np.arange(len(grids)), self.count)
        self.slice = np.arange(len(self.location)) - self.first[self.location]
        self.period = self.slice // self.slices[self.location]
        self.days = problem.calendar.days[self.period] / self.slices[self.location]
        self.start = problem.calendar.start[self.period] + self.days * (self.slice % self.slices[self.location])

    def __len__(self) -> int:
        return len(self.location)

    def of(self, location: int) -> np.ndarray:
        return self.first[location] + np.arange(self.count[location])


@dataclass(frozen=True, eq=False)
class ReactorFlow:
    """What one recipe puts into a stock or takes from it. Each array has an entry for each slot."""

    product: int
    reactor: int
    slots: np.ndarray
    run: np.ndarray
    is_made: bool
    rate: np.ndarray
    gates: np.ndarray  # [slot, any number]: nothing flows unless these columns add up to 1
    is_open: np.ndarray


class Balances(NamedTuple):
    """The rows in which a stock's gains and losses in a slice add up to 0. A row's dual is what a unit costs there."""

    row: np.ndarray
    location: np.ndarray
    product: np.ndarray
    slice: np.ndarray
    day: np.ndarray


class StockLedger:
    """A node is one product in one slot."""

    def __init__(self, problem: Problem) -> None:
        self.slots = Slots(problem)
        self.product_count = len(problem.products)
        self.flows = Entries()
        self.fresh = Entries()  # the flows that reactors make, which may have to rest
        self.levels = Entries()
        self.moves = Entries()  # the flows that only bring a product from another location
        self.inflows = Entries()  # the flows that bring goods in, from which a tank's shelf life counts
        self.new_goods = Entries()  # what is made or bought, from which the shelf life of all tanks together counts
        self.room = Entries()  # what the farm adds to a pool's capacity at the start
        self.heels = Entries()  # and to its minimum
        self.reactor_flows: list[ReactorFlow] = []
        self.balances = Balances(*np.zeros((5, 0), dtype=int))

    def node(self, slot: ArrayLike, product: ArrayLike) -> np.ndarray:
        return np.asarray(slot) * self.product_count + np.asarray(product)

    def post(
        self, slot: ArrayLike, product: ArrayLike, columns: ArrayLike, gain: ArrayLike, made: bool = False
    ) -> None:
        self.flows.add(self.node(slot, product), columns, gain)
        if made:
            self.fresh.add(self.node(slot, product), columns, gain)
            self.inflows.add(self.node(slot, product), columns, gain)

    def bring(self, slot: ArrayLike, product: ArrayLike, columns: ArrayLike, gain: ArrayLike) -> None:
        """Posts goods that come in from outside the location, or that are taken off what does."""
        self.post(slot, product, columns, gain)
        self.inflows.add(self.node(slot, product), columns, gain)

    def move(self, slot: ArrayLike, product: ArrayLike, columns: ArrayLike, gain: ArrayLike) -> None:
        self.post(slot, product, columns, gain)
        self.inflows.add(self.node(slot, product), columns, np.maximum(gain, 0.0))
        self.moves.add(0, columns, 1.0)


class MoneyLedger:
    def __init__(self, problem: Problem) -> None:
        self._discount = problem.discount
        self._accounts: dict[str, Entries] = defaultdict(Entries)

    def pay(self, account: str, period: ArrayLike, columns: ArrayLike, amount: ArrayLike) -> None:
        self.count(account, columns, np.asarray(amount) * self._discount[np.asarray(period)])

    def count(self, account: str, columns: ArrayLike, amount: ArrayLike) -> None:
        """Without discounting: a measure, or money that is discounted already."""
        self._accounts[account].add(0, columns, amount)

    def total(self, account: str, width: int) -> np.ndarray:
        _, columns, amounts = self._accounts[account].arrays()
        return np.bincount(columns, amounts, width)

    def cost(self, objective: Objective, width: int) -> np.ndarray:
        return sum(
            (objective.cost_weight(name) * self.total(name, width) for name in objective.weights), np.zeros(width)
        )


class BudgetLedger:
    """For each thing that a budget counts, its columns under their periods."""

    def __init__(self, problem: Problem) -> None:
        self.counted = {use: Entries() for budget in problem.budgets for use in budget.uses}

    def post(
        self, counts: str, period: ArrayLike, columns: ArrayLike, amount: ArrayLike,
        location: ArrayLike, product: ArrayLike = NONE, reactor: int = NONE, supplier: str = "",
    ) -> None:  # fmt: skip
        for use, entries in self.counted.items():
            if use.counts == counts and use.reactor in (NONE, reactor) and use.takes(supplier):
                is_there = (use.location == NONE) | (np.asarray(location) == use.location)
                is_that = (use.product == NONE) | (np.asarray(product) == use.product)
                entries.add(np.where(is_there & is_that, period, ABSENT), columns, use.factor * np.asarray(amount))
