"""An LP that is solved again and again while columns come and go, each time from the last basis."""

from collections.abc import Iterable
from itertools import pairwise
from math import inf, isfinite

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from engine.model.program import Program

# The dual simplex keeps its basis when bounds change, but only without presolve and scaling.
_PARAMETERS = "use_dual_simplex:true use_preprocessing:false use_scaling:false change_status_to_imprecise:false"


class ChangingLP:
    """Minimises. Columns should be bounded, so that any basis is a start for the dual simplex."""

    def __init__(self) -> None:
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._objective = self._solver.Objective()
        self._rows: list[pywraplp.Constraint] = []
        self._columns: list[pywraplp.Variable] = []
        self._column_rows: list[list[int]] = []
        self._spare: list[int] = []

    @classmethod
    def of(cls, program: Program) -> "ChangingLP":
        """The program's LP relaxation, without its offset."""
        lp, matrix = cls(), program.by_column
        for lower, upper in zip(program.row_lower.tolist(), program.row_upper.tolist(), strict=True):
            lp.add_row(lower, upper)
        entries = list(zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True))
        for column, (first, end) in enumerate(pairwise(matrix.indptr.tolist())):
            lp.add_column(program.cost[column], program.lower[column], program.upper[column], entries[first:end])
        return lp

    def add_row(self, lower: float, upper: float, entries: Iterable[tuple[int, float]] = ()) -> int:
        self._rows.append(self._solver.Constraint(float(lower), float(upper)))
        for column, value in entries:
            self._rows[-1].SetCoefficient(self._columns[column], float(value))
        return len(self._rows) - 1

    def set_row(self, row: int, lower: float, upper: float) -> None:
        self._rows[row].SetBounds(float(lower), float(upper))

    def add_column(self, cost: float, lower: float, upper: float, entries: Iterable[tuple[int, float]]) -> int:
        """Takes the place of a dropped column if there is one."""
        if self._spare:
            number = self._spare.pop()
            column = self._columns[number]
            for row in self._column_rows[number]:
                self._rows[row].SetCoefficient(column, 0.0)
            column.SetBounds(float(lower), float(upper))
        else:
            number, column = len(self._columns), self._solver.NumVar(float(lower), float(upper), "")
            self._columns.append(column)
            self._column_rows.append([])
        self._objective.SetCoefficient(column, float(cost))
        self._column_rows[number] = rows = []
        for row, value in entries:
            self._rows[row].SetCoefficient(column, float(value))
            rows.append(row)
        return number

    def set_column(self, column: int, lower: float, upper: float) -> None:
        self._columns[column].SetBounds(float(lower), float(upper))

    def drop_columns(self, columns: list[int]) -> None:
        """Columns that are fixed at 0, and may be used for something else."""
        self._spare += columns

    def solve(self, seconds: float, cutoff: float = inf) -> float:
        """The optimum; inf if there is none, if it is above the cutoff, or if time runs out."""
        limit = f" objective_upper_limit:{float(cutoff)!r}" if isfinite(cutoff) else ""
        self._solver.SetSolverSpecificParametersAsString(_PARAMETERS + limit)
        self._solver.SetTimeLimit(max(1, int(1000 * min(seconds, 1e6))))
        return self._objective.Value() if self._solver.Solve() == pywraplp.Solver.OPTIMAL else inf

    def values(self) -> np.ndarray:
        """Of the columns, after a solve that found the optimum."""
        response = linear_solver_pb2.MPSolutionResponse()
        self._solver.FillSolutionResponseProto(response)
        return np.array(response.variable_value)
