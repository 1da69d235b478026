"""The tanks of a Problem. Arrays are marked as in problem.py."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.problem.indices import Place, Span


@dataclass(frozen=True, eq=False)
class Tanks:
    """One entry a tank or pool. The rules of the objective are applied: where limits are hard, their penalties are NaN.

    A pool's opening, capacity and minimum include those of the farm's tanks that serve it at the start.
    """

    location: np.ndarray
    product: np.ndarray
    opening: np.ndarray
    end_minimum: np.ndarray  # -inf if blank
    end_maximum: np.ndarray
    capacity: np.ndarray  # [tank, P], as are those below
    minimum: np.ndarray
    holding_cost: np.ndarray
    shortfall_cost: np.ndarray  # if given
    overflow_cost: np.ndarray  # if given
    may_go_negative: np.ndarray
    rent_limit: np.ndarray
    rent_cost: np.ndarray

    def __len__(self) -> int:
        return len(self.location)

    @cached_property
    def index(self) -> dict[tuple[int, int], int]:
        """By location and product."""
        return {key: tank for tank, key in enumerate(zip(self.location.tolist(), self.product.tolist(), strict=True))}


@dataclass(frozen=True, eq=False)
class FarmTank:
    name: str
    location: int
    products: tuple[int, ...]  # that it may serve; it starts with the first
    capacity: float
    heel: float
    opening: float
    switch_cost: float
    cleaning_days: float
    clean_day: float  # when the cleaning after a switch before the start is over
    outages: tuple[Span, ...]


class Switch(NamedTuple):
    tank: int  # of the farm
    slice: int
    product: int


class Intake(NamedTuple):
    """Goods with a shelf life that came in before the start, evenly over a span or at one moment."""

    location: int  # NONE for goods that are in no tank, or in any
    product: int
    span: Span
    quantity: float
    is_new: bool  # that is also when they were made or bought, so they count for all tanks together


@dataclass(frozen=True, eq=False)
class ShelfLife:
    """Of the products that have one."""

    days: dict[int, float]  # by product
    intakes: tuple[Intake, ...]
    supplied: dict[Place, np.ndarray]  # [S]: Supply's arrivals
    newly_supplied: dict[Place, np.ndarray]  # those of them that no intake has counted as new
