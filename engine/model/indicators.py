"""Indicator constraints: a quantity is 0 unless a binary is 1. Their big-M values are found last, from the rest."""

from dataclasses import replace
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from engine.model.extent import Extent
from engine.model.matrix import ABSENT, Matrix
from engine.model.program import Program

_PASSES = 5


class Indicators:
    def __init__(self, matrix: Matrix, extent: Extent) -> None:
        self._matrix, self._extent = matrix, extent
        none = np.zeros(0, dtype=np.int64)
        self._members = [[none, none, none, np.zeros(0), none, np.zeros(0), np.zeros(0)]]
        self._assumed = [none]
        self._count = 0

    def add(
        self,
        binaries: ArrayLike,
        columns: np.ndarray,
        most: ArrayLike = inf,
        part_of: np.ndarray | None = None,
        above: ArrayLike = 0.0,
        apart: bool = False,
        is_shared: bool = False,
    ) -> None:
        """The columns of one binary add up, unless each has a row `apart`. `most` bounds each in some best plan.

        If it `is_shared`, it also bounds their sum. A column may be known as the part of another that lies
        `above` a quantity.
        """
        arrays = np.broadcast_arrays(binaries, columns, most, columns if part_of is None else part_of, above)
        members = [array[(arrays[0] != ABSENT) & (arrays[1] != ABSENT)] for array in arrays]
        distinct, indicator = np.unique(np.arange(len(members[0])) if apart else members[0], return_inverse=True)
        self._members.append(
            [self._count + indicator, *members, members[2] if is_shared else np.full(len(indicator), inf)]
        )
        self._count += len(distinct)

    def assume(self, columns: np.ndarray) -> None:
        """Some best plan keeps these columns within ± their product's extent. That only sizes big-M values."""
        self._assumed.append(columns[columns != ABSENT])

    def close(self, tighten: bool, slack: float = 1.0) -> None:
        indicator, binaries, columns, most, wholes, above, shared = map(
            np.concatenate, zip(*self._members, strict=True)
        )
        if not self._count:
            return
        assumed, size = np.concatenate(self._assumed), np.full(self._matrix.width, inf)
        size[assumed] = self._extent.most()[self._matrix.tags().product[assumed]]
        most = np.maximum(np.minimum(most, size[wholes] - above), 0.0)
        if tighten:
            program = self._matrix.program()
            upper = np.minimum(program.upper, size)
            np.minimum.at(upper, columns, most)
            _, implied = implied_bounds(replace(program, lower=np.maximum(program.lower, -size), upper=upper))
            most = np.maximum(np.minimum(most, implied[columns]), 0.0)
            most = np.where(above > 0, np.clip(implied[wholes] - above, 0.0, most), most)
        rows = self._matrix.rows(np.ones(self._count, dtype=bool), upper=0.0)[indicator]
        total = np.bincount(indicator, most)[indicator]
        most = most * np.minimum(np.divide(shared, total, out=np.ones(len(total)), where=total > 0), 1.0)
        self._matrix.relate(rows, (columns, 1.0), (binaries, -slack * most))


def implied_bounds(program: Program) -> tuple[np.ndarray, np.ndarray]:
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
    return lower, upper
