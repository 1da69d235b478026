"""Columns and rows that a question adds to the model of a case."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from engine.model.program import Program


def with_columns(program: Program, cost: ArrayLike, count: int) -> tuple[Program, np.ndarray]:
    """Continuous ones from 0 up, and where they stand."""
    wider = program.with_columns(sparse.csr_array((len(program.row_lower), count)), cost)
    return wider, len(program) + np.arange(count)


def with_rows(
    program: Program, lower: ArrayLike, upper: ArrayLike, *terms: tuple[ArrayLike, ArrayLike, ArrayLike]
) -> Program:
    """Each term has rows, counted among the new ones, with their columns and coefficients."""
    lower, upper = np.broadcast_arrays(np.atleast_1d(lower), upper)
    rows, columns, values = map(np.concatenate, zip(*(np.broadcast_arrays(*term) for term in terms), strict=True))
    added = sparse.csr_array((values.astype(float), (rows, columns)), shape=(len(lower), len(program)))
    added.eliminate_zeros()
    return program.with_rows(added, lower, upper)
