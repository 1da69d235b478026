"""The purchases, orders and lanes of a Problem. Arrays are marked as in problem.py."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.problem.indices import NONE


@dataclass(frozen=True, eq=False)
class Purchase:
    supplier: str
    location: int
    product: int
    exists: np.ndarray  # [P], as are the seven below
    price: np.ndarray
    limit_per_day: np.ndarray
    take_all: np.ndarray
    burn_value: np.ndarray  # if given
    minimum: np.ndarray
    contract_fee: np.ndarray
    idle_fee: np.ndarray
    breaks: tuple[tuple[tuple[float, float], ...], ...]  # for each period: (above, price), ascending

    @property
    def pays_by_itself(self) -> np.ndarray:
        """[P]: whether a unit can earn more than its price without being of any use."""
        lowest = [
            min([price, *(later for _, later in steps)]) for price, steps in zip(self.price, self.breaks, strict=True)
        ]
        return np.fmax(self.burn_value, 0.0) > np.array(lowest)


@dataclass(frozen=True, eq=False)
class Orders:
    """One entry an order: Demand rows with one key and the same terms are added up."""

    location: np.ndarray
    product: np.ndarray
    period: np.ndarray
    category: list[str]
    number: np.ndarray  # the `order` column of Plan deliveries
    quantity: np.ndarray
    price: np.ndarray
    minimum: np.ndarray  # what must be delivered: `keep minimums` and demand to be met in full are applied
    shortage_cost: np.ndarray  # Settings' is applied; 0 if none
    late_cost: np.ndarray
    due_day: np.ndarray  # lateness counts from here: the period's start less `overdue days`
    last_period: np.ndarray  # the last in which it may be delivered
    rows: list[list[int]]  # in Demand

    def __len__(self) -> int:
        return len(self.location)


@dataclass(frozen=True, eq=False)
class Lanes:
    """One entry a lane. Product NONE carries every product that has no lane of its own on that pair."""

    source: np.ndarray
    target: np.ndarray
    product: np.ndarray
    exists: np.ndarray  # [lane, P], as are those below
    cost: np.ndarray
    days: np.ndarray
    minimum: np.ndarray
    limit_per_day: np.ndarray

    def __len__(self) -> int:
        return len(self.source)

    @cached_property
    def index(self) -> dict[tuple[int, int, int], int]:
        """By source, target and product."""
        keys = zip(self.source.tolist(), self.target.tolist(), self.product.tolist(), strict=True)
        return {key: lane for lane, key in enumerate(keys)}

    def find(self, source: int, target: int, product: int) -> int:
        """The lane that carries this product, or NONE."""
        return self.index.get((source, target, product), self.index.get((source, target, NONE), NONE))
