"""What every block is given, and what it gives back."""

from typing import Protocol

import numpy as np

from engine.model.ledgers import MoneyLedger, StockLedger
from engine.model.matrix import Matrix
from engine.model.reach import Reach, most_quantities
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
        self.switches = Switches(self.matrix)
        self.reach = Reach(problem)
        self.most = most_quantities(problem)
        self.openings: dict[int, np.ndarray] = {}  # by reactor, for each slice: it is opened at its start
        # Where limits are to be broken or priced, no other row may repeat one.
        self.slack = 2.0 if elastic else 1.0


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
