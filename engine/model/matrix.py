"""Collects columns, rows and coefficients as whole arrays.

Arguments broadcast against each other. ABSENT stands for a column that is 0 or a row that isn't needed, and the
column ONE for the constant 1, so that blocks treat decided and undecided things alike.
"""

from dataclasses import dataclass, fields, replace
from math import inf

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from engine.model.program import Program
from engine.model.tags import Decision, Tag, Tags
from engine.problem.limits import LIMITS

ABSENT = -1
ONE = 0


@dataclass(frozen=True, eq=False)
class Limit:
    """Rows that state one kind of the planner's limits. Only an elastic model keeps them all as rows."""

    kind: str  # in problem/limits.py
    rows: np.ndarray
    subject: np.ndarray  # an index into the Problem: a tank, reactor, order, lane, ...
    day: np.ndarray


class Entries:
    """Coefficients of columns, each under an integer key."""

    def __init__(self) -> None:
        self._parts = [(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0))]

    def add(self, keys: ArrayLike, columns: ArrayLike, coefficients: ArrayLike) -> None:
        key, column, coefficient = np.broadcast_arrays(keys, columns, coefficients)
        kept = (key != ABSENT) & (column != ABSENT) & (coefficient != 0)
        self._parts.append((key[kept], column[kept], coefficient[kept]))

    def arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        keys, columns, coefficients = (np.concatenate(part) for part in zip(*self._parts, strict=True))
        self._parts = [(keys.astype(np.int64), columns.astype(np.int64), coefficients)]
        return self._parts[0]


class Matrix:
    def __init__(self) -> None:
        self.width = self.height = 0
        self.limits: list[Limit] = []
        self._columns: list[list[np.ndarray]] = []
        self._rows = [[np.zeros(0), np.zeros(0)]]
        self._entries = Entries()
        self.columns(Tag(), lower=1.0, upper=1.0)

    def columns(
        self,
        tag: Tag,
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = inf,
        where: ArrayLike = True,
        integer: bool = False,
    ) -> np.ndarray:
        values = (lower, upper, integer, *(getattr(tag, field.name) for field in fields(Tag)))
        ids, part = _numbered(self.width, where, values)
        self.width += len(part[0])
        self._columns.append(part)
        return ids

    def binaries(self, tag: Tag, decision: Decision, where: ArrayLike = True) -> np.ndarray:
        return self.columns(replace(tag, decision=decision), upper=1.0, where=where, integer=True)

    def rows(self, where: ArrayLike = True, *, lower: ArrayLike = -inf, upper: ArrayLike = inf) -> np.ndarray:
        """Rows with no finite bound are ABSENT."""
        ids, part = _numbered(
            self.height, np.asarray(where) & (np.isfinite(lower) | np.isfinite(upper)), (lower, upper)
        )
        self.height += len(part[0])
        self._rows.append(part)
        return ids

    def equalities(self, where: ArrayLike) -> np.ndarray:
        """Rows whose terms add up to 0."""
        return self.rows(where, lower=0.0, upper=0.0)

    def limit(
        self, kind: str, subject: ArrayLike, day: ArrayLike, where: ArrayLike = True,
        *, lower: ArrayLike = -inf, upper: ArrayLike = inf,
    ) -> np.ndarray:  # fmt: skip
        """Rows that a planner can be told about: as a bottleneck, or as the limit to relax."""
        assert kind in LIMITS, f"problem/limits.py has no {kind}"
        subject, day, where = np.broadcast_arrays(subject, day, where)
        rows = self.rows(where, lower=lower, upper=upper)
        _, (kept, subjects, days) = _numbered(0, rows != ABSENT, (rows, subject, day))
        self.limits.append(Limit(kind, kept, subjects, days))
        return rows

    def put(self, rows: ArrayLike, columns: ArrayLike, coefficients: ArrayLike = 1.0) -> None:
        self._entries.add(rows, columns, coefficients)

    def relate(self, rows: np.ndarray, *terms: tuple[ArrayLike, ArrayLike]) -> None:
        for columns, coefficients in terms:
            self.put(rows, columns, coefficients)

    def tags(self) -> Tags:
        return Tags(*(np.concatenate(part) for part in list(zip(*self._columns, strict=True))[3:]))

    def program(self) -> Program:
        """Without costs. ONE stays as an empty column, with its coefficients moved into the rows' bounds."""
        lower, upper, integer = (np.concatenate(part) for part in list(zip(*self._columns, strict=True))[:3])
        row_lower, row_upper = (np.concatenate(part) for part in zip(*self._rows, strict=True))
        rows, columns, coefficients = self._entries.arrays()
        constant = columns == ONE
        taken = np.bincount(rows[constant], coefficients[constant], self.height)
        matrix = sparse.csr_array(
            (coefficients[~constant], (rows[~constant], columns[~constant])), shape=(self.height, self.width)
        )
        matrix.data[np.abs(matrix.data) < 1e-11] = 0.0  # what is left where terms cancel
        matrix.eliminate_zeros()
        return Program(np.zeros(self.width), 0.0, lower, upper, integer, matrix, row_lower - taken, row_upper - taken)


def _numbered(first: int, where: ArrayLike, values: tuple[ArrayLike, ...]) -> tuple[np.ndarray, list[np.ndarray]]:
    mask, *arrays = np.broadcast_arrays(where, *values)
    ids = np.full(mask.shape, ABSENT, dtype=np.int64)
    ids[mask] = np.arange(first, first + np.count_nonzero(mask))
    return ids, [array[mask] for array in arrays]


def previous(columns: np.ndarray, at_start: int = ABSENT) -> np.ndarray:
    """For each slice or day, the column of the one before."""
    return np.append(at_start, columns[:-1])


def values_of(x: np.ndarray, columns: np.ndarray) -> np.ndarray:
    return np.where(columns == ABSENT, 0.0, x[columns])


def is_off(x: np.ndarray, integers: np.ndarray) -> np.ndarray:
    """Whether each is 0. One that is ABSENT switches nothing off."""
    return np.asarray((integers != ABSENT) & (x[integers] < 0.5))


def assign(x: np.ndarray, columns: np.ndarray, values: ArrayLike) -> None:
    decided = columns > ONE
    x[columns[decided]] = np.broadcast_to(values, columns.shape)[decided]


def spread(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For items with these counts of parts: each part's item, and its number within the item."""
    items = np.repeat(np.arange(len(counts)), counts)
    return items, np.arange(len(items)) - (np.cumsum(counts) - counts)[items]
