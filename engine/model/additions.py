"""Columns and rows that a question adds to the model of a case."""

from dataclasses import replace
from math import inf

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from engine.model.program import Program


def with_columns(program: Program, cost: ArrayLike, count: int) -> tuple[Program, np.ndarray]:
    """Continuous ones from 0 up, and where they stand."""
    wider = replace(
        program,
        cost=np.append(program.cost, np.broadcast_to(cost, count)),
        lower=np.append(program.lower, np.zeros(count)),
        upper=np.append(program.upper, np.full(count, inf)),
        integer=np.append(program.integer, np.zeros(count, dtype=bool)),
        matrix=sparse.hstack([program.matrix, sparse.csr_array((len(program.row_lower), count))], format="csr"),
    )
    return wider, len(program) + np.arange(count)


def with_rows(
    program: Program, lower: ArrayLike, upper: ArrayLike, *terms: tuple[ArrayLike, ArrayLike, ArrayLike]
) -> Program:
    """Each term has rows, counted among the new ones, with their columns and coefficients."""
    lower, upper = np.broadcast_arrays(np.atleast_1d(lower), upper)
    rows, columns, values = map(np.concatenate, zip(*(np.broadcast_arrays(*term) for term in terms), strict=True))
    added = sparse.csr_array((values.astype(float), (rows, columns)), shape=(len(lower), len(program)))
    added.eliminate_zeros()
    return replace(
        program,
        matrix=sparse.vstack([program.matrix, added], format="csr"),
        row_lower=np.append(program.row_lower, lower),
        row_upper=np.append(program.row_upper, upper),
    )
