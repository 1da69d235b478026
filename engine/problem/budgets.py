"""Limits over several periods and sites."""

from dataclasses import dataclass

from engine.data.names import fold
from engine.problem.indices import NONE


@dataclass(frozen=True)
class BudgetUse:
    """One thing that a budget counts. NONE, and a supplier of None, don't narrow it."""

    counts: str
    factor: float
    reactor: int = NONE
    location: int = NONE
    product: int = NONE
    supplier: str | None = None

    def takes(self, supplier: str) -> bool:
        return self.supplier is None or fold(self.supplier) == fold(supplier)


@dataclass(frozen=True, eq=False)
class Budget:
    """One row of Budgets. The rules of the objective are applied: where limits are hard, their costs are NaN."""

    name: str
    periods: range
    minimum: float
    maximum: float
    shortfall_cost: float  # if given
    excess_cost: float  # if given
    used_before: float
    uses: tuple[BudgetUse, ...]
    row: int
