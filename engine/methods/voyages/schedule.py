"""What the search moves: a table of voyages and the mode of each reactor in each slice."""

from typing import NamedTuple

import numpy as np

# The columns of a voyage. Three blocks of equal width follow, with an entry for each call, load ports first: the
# port's number in the Fleet, the days of waiting before the call, and the days that it stays beyond the first.
VESSEL, DAY, ROUTE, LOADS, CALLS, PINNED, MOVED, ORIGIN, PORTS = range(9)
BLOCKS = 3
UNSET = -1  # the stay of a call that a move has just added
UNLISTED = -1  # the ROUTE of a voyage on a route that the search has made up
NEW = -1  # the ORIGIN of a voyage that no row of the current schedule turned into


class Schedule(NamedTuple):
    voyages: np.ndarray  # [row, column], by vessel and day; rows from `size` on are spare
    size: np.ndarray  # one number, so that kernels can change it
    modes: np.ndarray  # [reactor, slice]

    @property
    def rows(self) -> np.ndarray:
        return self.voyages[: self.size[0]]

    def copy(self) -> "Schedule":
        return Schedule(self.voyages.copy(), self.size.copy(), self.modes.copy())

    def only(self, kept: np.ndarray) -> "Schedule":
        """A copy with these rows."""
        schedule = self.copy()
        schedule.size[0] = np.count_nonzero(kept)
        schedule.rows[:] = self.rows[kept]
        return schedule
