"""For each product, a quantity that no level, purchase or shipment passes in some best plan. Big-M values follow.

Each block posts what it can bring in, use up or force. A source that may stay unused counts only as far as there is
use for it, so a placeholder such as 999,999,999 means the same as no limit.
"""

import numpy as np
from numpy.typing import ArrayLike

from engine.model.matrix import Matrix
from engine.problem.problem import NONE

PLACEHOLDER = 1e8  # a limit or an order beyond this stands for none, or for an open market
_MOST_SPILL = 1e3  # beyond it, the solver's tolerance would decide anyway


class Extent:
    def __init__(self, products: int) -> None:
        self._forced, self._offered, self._unlimited, self._used = np.zeros((4, products))
        self._spill = np.ones(products)
        self.may_take_every_offer = False  # set by a block that can need goods that nothing uses
        self.pays_without_use = False  # set by a block that earns on goods, and has no limit of its own on them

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

    def fill_limits(self, matrix: Matrix) -> None:
        """Goods that pay without use come until some row stops them, as a case in which none does is refused.

        That may be a tank, a lane, a vessel or a budget, so each row counts with the most that it leaves to a product.
        """
        if not self.pays_without_use:
            return
        program, product = matrix.program(), matrix.tags().product
        sides = np.abs(np.nan_to_num([program.row_lower, program.row_upper], posinf=0.0, neginf=0.0)).max(axis=0)
        room = sides + abs(program.matrix) @ np.nan_to_num(program.upper, posinf=0.0)
        entries = program.matrix.tocoo()
        counts = np.isinf(program.upper[entries.col]) & (room[entries.row] < PLACEHOLDER)
        row, column, weight = entries.row[counts], entries.col[counts], np.abs(entries.data[counts])
        pairs, pair = np.unique(np.column_stack([row, product[column]]), axis=0, return_inverse=True)
        most = np.zeros(len(pairs))
        np.maximum.at(most, pair, room[row] / weight)
        is_goods = pairs[:, 1] != NONE
        self.force(pairs[is_goods, 1], most[is_goods])

    def most(self) -> np.ndarray:
        useful, is_unlimited = self._used * self._spill, self._unlimited > 0
        if self.may_take_every_offer:
            return self._forced + self._offered + is_unlimited * useful
        return self._forced + np.where(is_unlimited, useful, np.minimum(self._offered, useful))

    @staticmethod
    def _add(totals: np.ndarray, product: ArrayLike, quantity: ArrayLike) -> None:
        products, quantities = (np.ravel(values) for values in np.broadcast_arrays(product, quantity))
        np.add.at(totals, products[products != NONE], quantities[products != NONE])
        totals += quantities[products == NONE].sum()
