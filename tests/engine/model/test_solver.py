import numpy as np
import pytest
from scipy import sparse

from engine.model import solver
from engine.model.program import Program


def test_the_presolve_does_not_call_a_part_of_a_refinery_infeasible():
    """Six shares of a slice, three modes and five changes. Its rule for doubleton equations finds no solution."""
    rows = [
        ({0: 1, 1: 1, 2: 1, 3: 1, 4: 1, 5: 1, 9: 0.25, 10: 0.3333, 11: 0.75, 12: 0.25, 13: 0.25}, -np.inf, 1),
        ({6: -1, 11: 1, 12: 1}, 0, 0),
        ({6: 1}, 0, 0),
        ({0: 1, 7: -1, 11: 0.75}, 0, 0),
        ({3: 1, 4: 1, 8: -1, 10: 0.3333, 12: 0.25, 13: 0.25}, 0, 0),
        ({5: 1}, 0, 0),
        ({0: 25, 1: 18, 2: 26, 3: 10, 4: 14}, 19.5, 19.5),
        ({1: 450, 2: 650}, 487.5, 487.5),
    ]
    entries, row_lower, row_upper = zip(*rows, strict=True)
    matrix, column = sparse.csr_array([[row.get(j, 0.0) for j in range(14)] for row in entries]), np.arange(14)
    upper, integer = np.where(column < 6, np.inf, 1.0), np.isin(column, (6, 7, 8))
    program = Program(np.ones(14), 0.0, np.zeros(14), upper, integer, matrix, np.array(row_lower), np.array(row_upper))
    assert solver.solve(program, 10, settings=solver.for_part(program)).value == pytest.approx(0.75)  # column 2 alone
