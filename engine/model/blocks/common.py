"""What every block is given, and what it gives back."""

from math import inf
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from engine.data.calendar import Grid
from engine.model.extent import Extent
from engine.model.indicators import Indicators
from engine.model.ledgers import BudgetLedger, MoneyLedger, StockLedger
from engine.model.matrix import ABSENT, ONE, Matrix, previous, spread
from engine.model.reach import Reach
from engine.model.tags import Tag
from engine.problem.plan import Plan
from engine.problem.problem import Problem

NOTHING = 1e-9  # a solver's value below this is rounding, not a decision
_WRITTEN_OUT = 12  # slices; over more, a running count keeps the model's size linear in the slices


class Deliveries(NamedTuple):
    """The columns that deliver, in the order of their orders."""

    order: np.ndarray
    period: np.ndarray
    column: np.ndarray


class Draft:
    """A model while its blocks are added."""

    def __init__(self, problem: Problem, elastic: bool) -> None:
        self.problem = problem
        self.elastic = elastic
        self.matrix = Matrix()
        self.stock = StockLedger(problem)
        self.slots = self.stock.slots
        self.money = MoneyLedger(problem)
        self.budgets = BudgetLedger(problem)
        self.extent = Extent(len(problem.products))
        self.indicators = Indicators(self.matrix, self.extent)
        self.reach = Reach(problem)
        self.owned = np.full(len(problem.locations), ONE)  # for each location, the column that says it takes part
        self.openings: dict[int, np.ndarray] = {}  # by reactor, for each slice: it is opened at its start
        self.runs: dict[int, np.ndarray] = {}  # by reactor, [slice, recipe of any mode]: the running days
        self.deliveries = Deliveries(*np.zeros((3, 0), dtype=int))
        # Where limits are to be broken or priced, no other row may repeat one.
        self.slack = 2.0 if elastic else 1.0

    def only_if_owned(self, location: np.ndarray | int, columns: np.ndarray, most: ArrayLike = inf) -> None:
        """These quantities are 0 at a location for sale that isn't bought."""
        owned = self.owned[location]
        self.matrix.put(self.matrix.rows((owned == ABSENT) & (columns != ABSENT), upper=0.0), columns)
        self.indicators.add(np.where(owned == ONE, ABSENT, owned), columns, most, apart=True)

    def waive_unless_owned(self, location: np.ndarray | int, rows: np.ndarray, side: ArrayLike) -> None:
        """These rows have 0 in place of their `side` at a location for sale that isn't bought."""
        rows = np.where(self.owned[location] == ONE, ABSENT, rows)
        self.matrix.relate(rows, (ONE, side), (self.owned[location], -np.asarray(side)))


class Checked(Protocol):
    """A plan with the states that follow from it, as the checker gives them."""

    plan: Plan
    levels: list[np.ndarray]
    minimums: list[np.ndarray]
    capacities: list[np.ndarray]
    is_open: list[np.ndarray]
    modes: list[np.ndarray]


class Block:
    """One that has no decisions of a plan, or no integer columns, leaves that method as it is."""

    def write(self, x: np.ndarray, plan: Plan) -> None:
        """Add this block's decisions to the plan."""

    def read(self, checked: Checked, x: np.ndarray) -> None:
        """Set this block's integer columns to those of a plan. The other columns are left to the LP."""


def put_held(
    matrix: Matrix, rows: np.ndarray, tag: Tag, events: np.ndarray, grid: Grid, days: float | np.ndarray
) -> None:
    """Enters a slice's events, [slice, any number], in its own row and in those that start less than `days` later."""
    own, ends = np.arange(len(grid)), grid.held_until(days)
    if (ends - own).max() <= _WRITTEN_OUT:
        event, step = spread(ends - own)
        matrix.put(rows[event + step, None], events[event])
        return
    holding, count = matrix.columns(tag, where=own >= 0), matrix.equalities(own >= 0)
    matrix.relate(count, (holding, -1.0), (previous(holding), 1.0))
    matrix.put(count[:, None], events)
    matrix.put(np.append(count, ABSENT)[ends, None], events, -1.0)
    matrix.put(rows, holding)
