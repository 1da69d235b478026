"""The purchases, orders and lanes of a Problem. Arrays are marked as in problem.py."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.data.names import fold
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
    settled_in: np.ndarray  # [P]: the last period of its contract's term, which alone has minimum, fees and breaks
    bought_before: float = 0.0  # in the first term, before the start

    @property
    def pays_by_itself(self) -> np.ndarray:
        """[P]: whether a unit can earn more than its price without being of any use."""
        steps = zip(self.price, self.breaks, strict=True)
        rebate = np.array([max([0.0, *(price - later for _, later in breaks)]) for price, breaks in steps])
        return np.fmax(self.burn_value, 0.0) > self.price - rebate[self.settled_in]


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
    first_period: np.ndarray  # the first in which it may be delivered
    early_cost: np.ndarray
    is_whole: np.ndarray
    reference: list[str]

    def __len__(self) -> int:
        return len(self.location)


@dataclass(frozen=True, eq=False)
class Lanes:
    """One entry a lane. Product NONE carries every product that has no lane of its own on that pair and means."""

    source: np.ndarray
    target: np.ndarray
    product: np.ndarray
    exists: np.ndarray  # [lane, P], as are those below
    cost: np.ndarray
    days: np.ndarray
    minimum: np.ndarray
    limit_per_day: np.ndarray
    means: tuple[str, ...] = ()  # empty if no lane has any

    def __len__(self) -> int:
        return len(self.source)

    def means_of(self, lane: int) -> str:
        return self.means[lane] if self.means else ""

    @cached_property
    def way(self) -> np.ndarray:
        """A number that the lanes with one source, target and means share."""
        numbers: dict[tuple[int, int, str], int] = {}
        ends = enumerate(zip(self.source.tolist(), self.target.tolist(), strict=True))
        return np.array([numbers.setdefault((*pair, self.means_of(at)), len(numbers)) for at, pair in ends], dtype=int)

    @cached_property
    def index(self) -> dict[tuple[int, int, int], dict[str, int]]:
        """By source, target and product, and then by folded means."""
        index: dict[tuple[int, int, int], dict[str, int]] = {}
        for lane, key in enumerate(zip(self.source.tolist(), self.target.tolist(), self.product.tolist(), strict=True)):
            index.setdefault(key, {})[fold(self.means_of(lane))] = lane
        return index

    def carrying(self, source: int, target: int, product: int) -> dict[str, int]:
        """The lanes that carry this product, by folded means."""
        return self.index.get((source, target, NONE), {}) | self.index.get((source, target, product), {})

    def find(self, source: int, target: int, product: int) -> int:
        """The cheapest of them, or NONE."""
        lanes = list(self.carrying(source, target, product).values()) or [NONE]
        return lanes[0] if len(lanes) == 1 else min(lanes, key=lambda lane: self.cost[lane].mean())
