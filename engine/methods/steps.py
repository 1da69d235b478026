"""The steps in which windows and neighbourhoods cut the horizon: periods, or slices where there are few periods."""

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.build import Model
from engine.model.tags import Decision


class Steps:
    def __init__(self, model: Model) -> None:
        calendar, tags = model.problem.calendar, model.tags
        decided = np.unique(np.append(0.0, tags.day[model.program.integer].round(9)))
        self._starts = calendar.start if len(calendar) >= 4 else decided
        self._of_column = np.searchsorted(self._starts, tags.day + 10 * INSTANT) - 1
        self._has_no_day = np.isnan(tags.day)
        self.mean_days = calendar.horizon_days / len(self)
        # How far a decision's effect goes: a lot serves several steps, other flows settle mostly within the next.
        self.reach = 3 if tags.of(Decision.LOT, Decision.VOYAGE).any() else 1

    def __len__(self) -> int:
        return len(self._starts)

    def of(self, column: int) -> int:
        return int(self._of_column[column])

    def between(self, first: int, end: int) -> np.ndarray:
        """For each column, whether its step is from `first` up to but not including `end`, or it has no day."""
        return ((self._of_column >= first) & (self._of_column < end)) | self._has_no_day
