"""Quantities that are 0 unless a binary is 1. Their big-M values are found last, from the rest of the model."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from engine.model.matrix import ABSENT, Entries, Matrix
from engine.model.program import Program

_PASSES = 5
_GROUP = 1 << 40  # above any column's number


class Switches:
    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        self._most = Entries()
        self._assumed = Entries()

    def add(self, binaries: np.ndarray, columns: np.ndarray, most: ArrayLike, group: int = 0) -> None:
        """The columns of one binary and group add up. `most` is a finite bound on each in some best plan."""
        self._most.add(np.where(binaries == ABSENT, ABSENT, binaries + group * _GROUP), columns, np.asarray(most) + 1.0)

    def assume(self, columns: np.ndarray, most: ArrayLike) -> None:
        """Some best plan keeps these columns within ± most. That narrows the switches, and adds no rule."""
        self._assumed.add(0, columns, np.asarray(most) + 1.0)

    def close(self, tighten: bool, slack: float = 1.0) -> None:
        binaries, columns, most = self._most.arrays()
        most = most - 1.0  # the 1 kept entries of 0 from being dropped
        if tighten and len(columns):
            most = np.minimum(most, self._implied(columns, most))
        switches, switch = np.unique(binaries, return_inverse=True)
        rows = self._matrix.rows(switches != ABSENT, upper=0.0)
        self._matrix.put(rows[switch], columns)
        self._matrix.put(rows, switches % _GROUP, -slack * np.bincount(switch, np.maximum(most, 0.0), len(rows)))

    def _implied(self, columns: np.ndarray, most: np.ndarray) -> np.ndarray:
        program = self._matrix.program()
        lower, upper = program.lower.copy(), program.upper.copy()
        _, assumed, size = self._assumed.arrays()
        np.minimum.at(upper, assumed, size)
        np.maximum.at(lower, assumed, -size)
        np.minimum.at(upper, columns, most)
        return implied_upper_bounds(replace(program, lower=lower, upper=upper))[columns]


def implied_upper_bounds(program: Program) -> np.ndarray:
    """What the rows leave to each column when the others take their least."""
    entries = program.matrix.tocoo()
    below, above = np.isfinite(program.row_upper[entries.row]), np.isfinite(program.row_lower[entries.row])
    height = len(program.row_upper)
    row = np.concatenate([entries.row[below], entries.row[above] + height])
    column = np.concatenate([entries.col[below], entries.col[above]])
    weight = np.concatenate([entries.data[below], -entries.data[above]])
    side = np.concatenate([program.row_upper, -program.row_lower])[row]
    lower, upper, rises = program.lower.copy(), program.upper.copy(), weight > 0
    for _ in range(_PASSES):
        least = weight * np.where(rises, lower[column], upper[column])
        endless = np.isinf(least)
        least[endless] = 0.0
        known = np.bincount(row, endless, 2 * height)[row] == endless
        room = (side - np.bincount(row, least, 2 * height)[row] + least) / weight
        np.minimum.at(upper, column[known & rises], room[known & rises])
        np.maximum.at(lower, column[known & ~rises], room[known & ~rises])
        # In an infeasible case the bounds cross, and would then drift apart without end.
        upper = np.maximum(upper, program.lower)
        lower = np.minimum(lower, upper)
    return upper
