"""For each product, a quantity that no level, purchase or shipment passes in some best plan. Big-M values follow.

Each block posts what it can bring in, use up or force. A source that may stay unused counts only as far as there is
use for it, so a placeholder such as 999,999,999 means the same as no limit.
"""

import numpy as np
from numpy.typing import ArrayLike

from engine.problem.problem import NONE

_MOST_SPILL = 1e3  # beyond it, the solver's tolerance would decide anyway


class Extent:
    def __init__(self, products: int) -> None:
        self._forced, self._offered, self._unlimited, self._used = np.zeros((4, products))
        self._spill = np.ones(products)
        self.surplus_may_pay = False  # set by a block that can gain from goods that nothing uses

    def force(self, product: ArrayLike, quantity: ArrayLike) -> None:
        """So much may have to, or may pay to, be there whether it is used or not. NONE stands for each product."""
        self._add(self._forced, product, quantity)

    def offer(self, product: ArrayLike, quantity: ArrayLike) -> None:
        """Up to so much can come in, which may be inf, and doesn't pay unless it is used."""
        self._add(self._offered, product, np.where(np.isinf(quantity), 0.0, quantity))
        self._add(self._unlimited, product, np.isinf(quantity))

    def use(self, product: ArrayLike, quantity: ArrayLike) -> None:
        self._add(self._used, product, quantity)

    def spill(self, product: int, share: float) -> None:
        """As little as this share of what comes in may be of use, so that much more may have to come."""
        self._spill[slice(None) if product == NONE else product] *= min(1 / share, _MOST_SPILL)

    def most(self) -> np.ndarray:
        useful, is_unlimited = self._used * self._spill, self._unlimited > 0
        if self.surplus_may_pay:  # but not without end, as such a case is refused
            return self._forced + self._offered + is_unlimited * useful
        return self._forced + np.where(is_unlimited, useful, np.minimum(self._offered, useful))

    @staticmethod
    def _add(totals: np.ndarray, product: ArrayLike, quantity: ArrayLike) -> None:
        products, quantities = (np.ravel(values) for values in np.broadcast_arrays(product, quantity))
        np.add.at(totals, products[products != NONE], quantities[products != NONE])
        totals += quantities[products == NONE].sum()
