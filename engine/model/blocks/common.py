"""What every block is given, and what it gives back."""

from math import inf
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from engine.model.extent import Extent
from engine.model.ledgers import MoneyLedger, StockLedger
from engine.model.matrix import ABSENT, ONE, Matrix
from engine.model.reach import Reach
from engine.model.switches import Switches
from engine.problem.plan import Plan
from engine.problem.problem import Problem

NOTHING = 1e-9  # a solver's value below this is rounding, not a decision


class Draft:
    """A model while its blocks are added."""

    def __init__(self, problem: Problem, elastic: bool) -> None:
        self.problem = problem
        self.elastic = elastic
        self.matrix = Matrix()
        self.stock = StockLedger(problem)
        self.slots = self.stock.slots
        self.money = MoneyLedger(problem)
        self.extent = Extent(len(problem.products))
        self.switches = Switches(self.matrix, self.extent)
        self.reach = Reach(problem)
        self.owned = np.full(len(problem.locations), ONE)  # for each location, the column that says it takes part
        self.openings: dict[int, np.ndarray] = {}  # by reactor, for each slice: it is opened at its start
        # Where limits are to be broken or priced, no other row may repeat one.
        self.slack = 2.0 if elastic else 1.0

    def only_if_owned(self, location: ArrayLike, columns: np.ndarray, most: ArrayLike = inf) -> None:
        """These quantities are 0 at a location for sale that isn't bought."""
        owned = self.owned[location]
        self.matrix.put(self.matrix.rows((owned == ABSENT) & (columns != ABSENT), upper=0.0), columns)
        self.switches.add(np.where(owned == ONE, ABSENT, owned), columns, most, apart=True)

    def waive_unless_owned(self, location: ArrayLike, rows: np.ndarray, side: ArrayLike) -> None:
        """These rows have 0 in place of their `side` at a location for sale that isn't bought."""
        rows = np.where(self.owned[location] == ONE, ABSENT, rows)
        self.matrix.relate(rows, (ONE, side), (self.owned[location], -np.asarray(side)))


class Replay(Protocol):
    """A plan with the states that follow from it, as the checker gives them."""

    plan: Plan
    levels: list[np.ndarray]
    is_open: list[np.ndarray]
    modes: list[np.ndarray]


class Block(Protocol):
    def write(self, x: np.ndarray, plan: Plan) -> None:
        """Add this block's decisions to the plan."""

    def read(self, replay: Replay, x: np.ndarray) -> None:
        """Set this block's integer columns to those of a plan. The other columns are left to the LP."""
