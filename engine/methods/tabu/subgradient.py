"""Deflected subgradient steps on Lagrange multipliers, for the bound and for merging."""

from math import inf

import numpy as np

_DEFLECTION = 0.7  # the share of the last direction in the next


class Subgradient:
    """Each multiplier stays between 0 and its `most`. Breaches are weighed in days' flow: a store's `day_rate`.

    After every `patience` rounds without a better bound, the step is multiplied by `decay`.
    """

    def __init__(self, most: np.ndarray, day_rate: np.ndarray, patience: int, decay: float) -> None:
        self._most, self._day_rate, self._patience, self._decay = most, day_rate, patience, decay
        self.multipliers = self.best_multipliers = self._direction = np.zeros(most.shape)
        self.best_bound, self._step_share, self._stalled = -inf, 1.0, 0

    def record(self, bound: float) -> None:
        """The bound at the present multipliers."""
        if bound > self.best_bound:
            self.best_bound, self.best_multipliers, self._stalled = bound, self.multipliers, 0
        else:
            self._stalled += 1
            if self._stalled % self._patience == 0:
                self._step_share *= self._decay

    def step(self, breach_days: np.ndarray, gap: float) -> bool:
        """Polyak's step, for a bound that is `gap` higher. False if no multiplier can move."""
        self._direction = direction = _DEFLECTION * self._direction + (1 - _DEFLECTION) * breach_days
        can_move = np.where(direction > 0, self.multipliers < self._most, self.multipliers > 0)
        if (length := (direction[can_move] ** 2).sum()) == 0:
            return False
        size = self._step_share * (1 - _DEFLECTION) * gap / length
        self.multipliers = np.clip(self.multipliers + size * direction / self._day_rate, 0.0, self._most)
        return True
