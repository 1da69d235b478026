"""The tanks of a Problem. Arrays are marked as in problem.py."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Tanks:
    """One entry a tank. The rules of the objective are applied: where limits are hard, their penalties are NaN."""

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
