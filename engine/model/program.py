"""A mixed-integer program in arrays: minimise cost · x + offset."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

FEASIBLE = 1e-6  # the solvers' own tolerance on rows and whole numbers


@dataclass(frozen=True, eq=False)
class Program:
    cost: np.ndarray
    offset: float
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    matrix: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray

    def __len__(self) -> int:
        return len(self.cost)

    @cached_property
    def by_column(self) -> sparse.csc_array:
        return self.matrix.tocsc()

    def value(self, x: np.ndarray) -> float:
        return float(self.cost @ x + self.offset)

    def holds(self, x: np.ndarray) -> bool:
        """Whether x keeps every bound and row."""
        sums, slack = self.matrix @ x, 10 * FEASIBLE
        rows = (sums >= self.row_lower - slack * (1 + np.abs(sums))) & (
            sums <= self.row_upper + slack * (1 + np.abs(sums))
        )
        return bool(rows.all() and (x >= self.lower - slack).all() and (x <= self.upper + slack).all())

    def relaxed(self) -> "Program":
        return replace(self, integer=np.zeros(len(self), dtype=bool))

    def with_rows(self, coefficients: sparse.csr_array, lower: ArrayLike, upper: ArrayLike) -> "Program":
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, coefficients], format="csr"),
            row_lower=np.append(self.row_lower, lower),
            row_upper=np.append(self.row_upper, upper),
        )

    def with_row(self, coefficients: np.ndarray, upper: float) -> "Program":
        return self.with_rows(sparse.csr_array(coefficients[None, :]), -np.inf, upper)

    def rows_of(self, columns: np.ndarray) -> np.ndarray:
        """For each row, whether it touches one of these columns."""
        touched = np.zeros(len(self.row_lower), dtype=bool)
        touched[self.by_column[:, np.flatnonzero(columns)].indices] = True
        return touched

    def without_rules_of(self, columns: np.ndarray) -> "Program":
        """A relaxation: the rows that touch these columns are dropped."""
        return replace(self.only_rows(~self.rows_of(columns)), integer=self.integer & ~columns)

    def only_rows(self, kept: np.ndarray) -> "Program":
        return replace(self, matrix=self.matrix[kept], row_lower=self.row_lower[kept], row_upper=self.row_upper[kept])

    def part(self, free: np.ndarray, x: np.ndarray, whole: np.ndarray | bool = True) -> "Part":
        """The program over the free columns, with the others at their values in x. Only `whole` integers stay so.

        Rows without a free column are dropped unchecked. Columns that the fixing pins down go too, since doing that
        here is several times quicker than in the solver's presolve.
        """
        program, columns, x, integer = self, np.arange(len(self)), x.copy(), self.integer & whole
        for step in range(3):
            program, columns = program._fixed(free, x[columns], checks=step > 0), columns[free]
            program = replace(program, integer=integer[columns]).with_single_rows_as_bounds()._with_forced_zeros()
            free = program.upper - program.lower > 1e-9
            free |= program.upper < program.lower - FEASIBLE
            if free.all():
                break
            x[columns[~free]] = program.lower[~free]
        return Part(program, columns, x)

    def _with_forced_zeros(self) -> "Program":
        """Columns from 0 up whose sum is at most 0, such as the changes out of a mode that a reactor isn't in."""
        is_open = (self.matrix.data < 0) | (self.lower[self.matrix.indices] != 0)
        openings = np.diff(np.append(0, np.cumsum(is_open))[self.matrix.indptr])
        upper = self.upper.copy()
        forced = self.matrix.indices[np.repeat((openings == 0) & (self.row_upper == 0), np.diff(self.matrix.indptr))]
        upper[forced] = np.minimum(upper[forced], 0.0)
        return replace(self, upper=upper)

    def _fixed(self, free: np.ndarray, x: np.ndarray, checks: bool) -> "Program":
        """If it `checks`, a row that the fixing breaks stays, empty, and so makes the program infeasible."""
        held = np.where(free, 0.0, x)
        matrix = self.by_column[:, np.flatnonzero(free)].tocsr()
        rows, taken = np.diff(matrix.indptr) > 0, self.matrix @ held
        slack = 10 * FEASIBLE * (1 + np.abs(taken))
        rows |= checks & ((taken < self.row_lower - slack) | (taken > self.row_upper + slack))
        return Program(
            self.cost[free], self.value(held), self.lower[free], self.upper[free], self.integer[free],
            matrix[rows], (self.row_lower - taken)[rows], (self.row_upper - taken)[rows],
        )  # fmt: skip

    def with_slacks(self, rows: np.ndarray, price: float) -> "Program":
        """With further columns that add to these rows, and then as many that take from them."""
        count = 2 * len(rows)
        entries = (np.repeat([1.0, -1.0], len(rows)), (np.tile(rows, 2), np.arange(count)))
        return self.with_columns(sparse.csr_array(entries, (len(self.row_lower), count)), price)

    def with_columns(self, coefficients: sparse.csr_array, cost: ArrayLike) -> "Program":
        """Continuous ones from 0 up."""
        count = coefficients.shape[1]
        return replace(
            self,
            cost=np.append(self.cost, np.broadcast_to(cost, count)),
            lower=np.append(self.lower, np.zeros(count)),
            upper=np.append(self.upper, np.full(count, np.inf)),
            integer=np.append(self.integer, np.zeros(count, dtype=bool)),
            matrix=sparse.hstack([self.matrix, coefficients], format="csr"),
        )

    def held(self, columns: np.ndarray, x: np.ndarray) -> "Program":
        """With these columns at their values in x. A value outside its bounds makes the program infeasible."""
        lower, upper = np.maximum(x, self.lower), np.minimum(x, self.upper)
        return replace(self, lower=np.where(columns, lower, self.lower), upper=np.where(columns, upper, self.upper))

    def cut_to(self, rows: np.ndarray, width: int) -> "Program":
        """These rows, and the first columns."""
        return Program(
            self.cost[:width], self.offset, self.lower[:width], self.upper[:width], self.integer[:width],
            self.matrix[rows][:, :width], self.row_lower[rows], self.row_upper[rows],
        )  # fmt: skip

    def with_single_rows_as_bounds(self, kept: np.ndarray | bool = False) -> "Program":
        single = (np.diff(self.matrix.indptr) == 1) & ~np.asarray(kept)
        at = self.matrix.indptr[:-1][single]
        columns, coefficients = self.matrix.indices[at], self.matrix.data[at]
        ends = self.row_lower[single] / coefficients, self.row_upper[single] / coefficients
        lower, upper = self.lower.copy(), self.upper.copy()
        np.maximum.at(lower, columns, np.where(coefficients > 0, *ends))
        np.minimum.at(upper, columns, np.where(coefficients > 0, *reversed(ends)))
        lower = np.where(self.integer, np.ceil(lower - FEASIBLE), lower)
        upper = np.where(self.integer, np.floor(upper + FEASIBLE), upper)
        # Bounds that cross by rounding alone meet instead, within the column's own.
        meet = (lower > upper) & (lower - upper <= FEASIBLE * (1 + np.abs(lower) / 10))
        lower[meet] = upper[meet] = np.clip(upper[meet], self.lower[meet], self.upper[meet])
        return replace(self.only_rows(~single), lower=lower, upper=upper)


@dataclass(frozen=True, eq=False)
class Part:
    """A program cut out of a larger one."""

    program: Program
    columns: np.ndarray  # where its columns stand in the larger one
    around: np.ndarray  # the values of the others

    def whole(self, x: np.ndarray) -> np.ndarray:
        full = self.around.copy()
        full[self.columns] = x
        return full
