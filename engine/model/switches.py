"""Quantities that are 0 unless a binary is 1. Their big-M values are found last, from the rest of the model."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from engine.model.matrix import ABSENT, Matrix
from engine.model.program import Program

_PASSES = 5


class Switches:
    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        self._members: list[list[np.ndarray]] = []
        self._assumed: list[list[np.ndarray]] = []
        self._count = 0

    def add(
        self,
        binaries: np.ndarray,
        columns: np.ndarray,
        most: ArrayLike,
        part_of: np.ndarray | None = None,
        above: ArrayLike = 0.0,
    ) -> None:
        """The columns of one binary add up. `most` is a finite bound on each in some best plan.

        A column may be known as the part of another that lies `above` a quantity.
        """
        arrays = np.broadcast_arrays(binaries, columns, most, columns if part_of is None else part_of, above)
        members = [array[(arrays[0] != ABSENT) & (arrays[1] != ABSENT)] for array in arrays]
        distinct, switch = np.unique(members[0], return_inverse=True)
        self._members.append([self._count + switch, *members])
        self._count += len(distinct)

    def assume(self, columns: np.ndarray, most: ArrayLike) -> None:
        """Some best plan keeps these columns within ± most. That narrows the switches, and adds no rule."""
        self._assumed.append([array[columns != ABSENT] for array in np.broadcast_arrays(columns, most)])

    def close(self, tighten: bool, slack: float = 1.0) -> None:
        if not self._count:
            return
        switch, binaries, columns, most, wholes, above = map(np.concatenate, zip(*self._members, strict=True))
        if tighten:
            most = np.minimum(most, self._implied(columns, most)[wholes] - above)
        rows = self._matrix.rows(np.ones(self._count, dtype=bool), upper=0.0)[switch]
        self._matrix.relate(rows, (columns, 1.0), (binaries, -slack * np.maximum(most, 0.0)))

    def _implied(self, columns: np.ndarray, most: np.ndarray) -> np.ndarray:
        program = self._matrix.program()
        lower, upper = program.lower.copy(), program.upper.copy()
        for assumed, size in self._assumed:
            upper[assumed], lower[assumed] = np.minimum(upper[assumed], size), np.maximum(lower[assumed], -size)
        np.minimum.at(upper, columns, np.maximum(most, 0.0))
        return _implied_upper_bounds(replace(program, lower=lower, upper=upper))


def _implied_upper_bounds(program: Program) -> np.ndarray:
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
