"""The calls to OR-Tools: HiGHS for whole programs, and GLOP for an LP that is solved again and again.

They go through the binding beneath `mathopt.solve`, whose own model objects take longer to fill than most of our
programs take to solve. HiGHS can't be interrupted, so every call has a time limit. It can be held up in its log.
"""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from ortools.math_opt import (
    callback_pb2,
    model_parameters_pb2,
    model_pb2,
    model_update_pb2,
    parameters_pb2,
    result_pb2,
    solution_pb2,
)
from ortools.math_opt.core.python import solver as binding
from pybind11_abseil.status import StatusNotOk
from scipy import sparse

from engine.model.program import FEASIBLE, Program

Settings = Mapping[str, bool | int | float | str]

# With a good start, HiGHS's own heuristics and strong branching cost more than they find.
TREE: Settings = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 1,
}
BOUNDING: Settings = {**TREE, "mip_heuristic_effort": 0.0}  # where other methods find the plans
QUICK: Settings = {**TREE, "mip_allow_restart": False, "mip_pscost_minreliable": 0}  # for small programs
BRIEF: Settings = {**QUICK, "mip_max_nodes": 2000}
# A binary within the tolerance of 0 lets that share of its big-M value through, which may be a whole small order.
STRICT: Settings = {"mip_feasibility_tolerance": 1e-9, "presolve": "off"}
_EQUATION_RULES = 1 << 9 | 1 << 14  # of HiGHS's presolve: doubleton equations, and sparsify
_LARGE_LP = 6_000  # rows from which the interior-point method beats the simplex
_INFEASIBLE = (result_pb2.TERMINATION_REASON_INFEASIBLE, result_pb2.TERMINATION_REASON_INFEASIBLE_OR_UNBOUNDED)
_ERRORS = (result_pb2.TERMINATION_REASON_NUMERICAL_ERROR, result_pb2.TERMINATION_REASON_OTHER_ERROR)


@dataclass(frozen=True, eq=False)
class Solved:
    """`bound` is inf for an infeasible program. Unbounded cases are refused before any solve."""

    x: np.ndarray | None = None
    value: float = inf
    bound: float = -inf
    is_finished: bool = False
    duals: np.ndarray | None = None  # of the rows, for an LP
    reduced_costs: np.ndarray | None = None
    error: str = ""  # the solver's own words, where it gave up


def simplex_if_small(program: Program) -> Settings:
    """With the integers fixed most rows fall away in presolve, and the simplex wins up to a larger size."""
    return {"solver": "simplex"} if len(program.row_lower) <= 3 * _LARGE_LP else {}


def for_part(program: Program) -> Settings:
    """For a small program, cut from a larger one by fixing quantities as well as integers.

    The balances of co-products then repeat each other. Where HiGHS 1.12 adds them up and terms cancel, it may call a
    feasible program infeasible, loop past its time limit, or crash. Elsewhere those rules are worth keeping.
    """
    yields = program.matrix[program.row_lower == program.row_upper]
    yields.data = (np.abs(yields.data) != 1).astype(np.int32)
    has_co_products = (sparse.triu(yields @ yields.T, 1).data > 1).any()
    return {**QUICK, "presolve_rule_off": _EQUATION_RULES} if has_co_products else QUICK


def solve(
    program: Program,
    seconds: float,
    gap: float = 0.0,
    hint: np.ndarray | None = None,
    settings: Settings | None = None,
    on_log: Callable[[list[str]], None] | None = None,
) -> Solved:
    """Solves with HiGHS on one thread. An exception in `on_log` would abort the process."""
    if (settled := _settled(program)) is not None:
        return settled
    if seconds <= 0:
        return Solved()
    parameters = _parameters(seconds)
    parameters.relative_gap_tolerance = gap
    is_lp = not program.integer.any()
    options: dict[str, Any] = {"threads": 1}
    if len(program.row_lower) > _LARGE_LP:
        options["solver" if is_lp else "mip_lp_solver"] = "ipm"
    for name, value in {**options, **(settings or {})}.items():
        kind = {bool: "bool", int: "int", float: "double", str: "string"}[type(value)]
        getattr(parameters.highs, f"{kind}_options")[name] = value
    start = model_parameters_pb2.ModelSolveParametersProto()
    if hint is not None and not is_lp:
        _fill(
            start.solution_hints.add().variable_values,
            np.arange(len(program)),
            np.clip(hint, program.lower, program.upper),
        )
    try:
        result = binding.solve(
            _proto(program), parameters_pb2.SOLVER_TYPE_HIGHS, parameters_pb2.SolverInitializerProto(), parameters,
            start, on_log, callback_pb2.CallbackRegistrationProto(), None, None,
        )  # fmt: skip
    except StatusNotOk as error:
        return Solved(error=str(error))
    return _read(result, is_lp)


def solve_for_proof(
    program: Program,
    seconds: float,
    gap: float = 0.0,
    hint: np.ndarray | None = None,
    settings: Settings | None = None,
    on_log: Callable[[list[str]], None] | None = None,
) -> Solved:
    """As `solve`. HiGHS's presolve can be wrong, so an error or a verdict of infeasible is tried again without it."""
    deadline = time.monotonic() + seconds
    solved = solve(program, seconds, gap, hint, settings, on_log)
    if solved.bound < inf and not solved.error:
        return solved
    again = solve(program, deadline - time.monotonic(), gap, hint, {**(settings or {}), "presolve": "off"}, on_log)
    return again if again.x is not None or again.is_finished else Solved(error=again.error or solved.error)


class WarmLp:
    """A program's LP relaxation on GLOP's dual simplex, which goes on from its last basis when bounds change."""

    def __init__(self, program: Program) -> None:
        self._program = program.relaxed()
        self.lower, self.upper = self._program.lower.copy(), self._program.upper.copy()
        self._solver: Any = None
        self._sent = (self.lower.copy(), self.upper.copy())

    def solve(self, seconds: float, cutoff: float = inf) -> Solved:
        """With the bounds now in `lower` and `upper`. It gives up once the value is above `cutoff`."""
        if (self.lower > self.upper).any():
            return Solved(bound=inf, is_finished=True)
        if (settled := _settled(self._program)) is not None:
            return settled
        parameters = _parameters(seconds)
        parameters.glop.use_dual_simplex, parameters.glop.use_preprocessing = True, False
        parameters.glop.objective_upper_limit = cutoff
        parameters.glop.change_status_to_imprecise = False
        wanted = model_parameters_pb2.ModelSolveParametersProto()
        wanted.dual_values_filter.filter_by_ids = wanted.reduced_costs_filter.filter_by_ids = True
        for _ in range(2):  # GLOP can fail on a basis that has drifted, and then starts afresh
            try:
                self._send_bounds()
                result = self._solver.solve(
                    parameters, wanted, None, callback_pb2.CallbackRegistrationProto(), None, None
                )
                return _read(result, is_lp=True)
            except StatusNotOk:
                self._solver = None
        return Solved()

    def _send_bounds(self) -> None:
        if self._solver is None:
            initializer = parameters_pb2.SolverInitializerProto()
            self._solver = binding.new(parameters_pb2.SOLVER_TYPE_GLOP, _proto(self._program), initializer)
            self._sent = (self._program.lower, self._program.upper)
        update = model_update_pb2.ModelUpdateProto()
        for target, bounds, sent in (
            (update.variable_updates.lower_bounds, self.lower, self._sent[0]),
            (update.variable_updates.upper_bounds, self.upper, self._sent[1]),
        ):
            changed = np.flatnonzero(bounds != sent)
            _fill(target, changed, bounds[changed])
        self._solver.update(update)
        self._sent = (self.lower.copy(), self.upper.copy())


def _settled(program: Program) -> Solved | None:
    """The answer, where it needs no solver. Crossed bounds would make one raise."""
    empty = np.diff(program.matrix.indptr) == 0
    if (
        (program.lower > program.upper).any()
        or (program.row_lower > program.row_upper).any()
        or (program.row_lower[empty] > FEASIBLE).any()
        or (program.row_upper[empty] < -FEASIBLE).any()
    ):
        return Solved(bound=inf, is_finished=True)
    if not len(program):
        return Solved(np.zeros(0), program.offset, program.offset, True, np.zeros(len(empty)), np.zeros(0))
    return None


def _parameters(seconds: float) -> Any:
    parameters = parameters_pb2.SolveParametersProto()
    parameters.time_limit.FromMilliseconds(max(1, int(1000 * min(seconds, 1e7))))
    return parameters


def _fill(vector: Any, ids: np.ndarray, values: np.ndarray) -> None:
    vector.ids.extend(ids.tolist())
    vector.values.extend(values.tolist())


def _proto(program: Program) -> Any:
    model = model_pb2.ModelProto()
    for part, lower, upper in (
        (model.variables, program.lower, program.upper),
        (model.linear_constraints, program.row_lower, program.row_upper),
    ):
        part.ids.extend(range(len(lower)))
        part.lower_bounds.extend(lower.tolist())
        part.upper_bounds.extend(upper.tolist())
    model.variables.integers.extend(program.integer.tolist())
    model.objective.offset = program.offset
    costed = np.flatnonzero(program.cost)
    _fill(model.objective.linear_coefficients, costed, program.cost[costed])
    entries = program.matrix.sorted_indices().tocoo()
    model.linear_constraint_matrix.row_ids.extend(entries.row.tolist())
    model.linear_constraint_matrix.column_ids.extend(entries.col.tolist())
    model.linear_constraint_matrix.coefficients.extend(entries.data.tolist())
    return model


def _read(result: Any, is_lp: bool) -> Solved:
    termination = result.termination
    if termination.reason in _INFEASIBLE:
        return Solved(bound=inf, is_finished=True)
    if termination.reason in _ERRORS:
        return Solved(error=termination.detail or "numerical trouble")
    is_optimal = termination.reason == result_pb2.TERMINATION_REASON_OPTIMAL
    if is_lp and not is_optimal:
        return Solved()  # a stopped LP's point and bound can't be trusted
    for found in result.solutions:
        if found.primal_solution.feasibility_status == solution_pb2.SOLUTION_STATUS_FEASIBLE:
            x, value = _array(found.primal_solution.variable_values), found.primal_solution.objective_value
            if not is_lp:
                return Solved(x, value, termination.objective_bounds.dual_bound, is_optimal)
            duals = found.dual_solution
            return Solved(x, value, value, True, _array(duals.dual_values), _array(duals.reduced_costs))
    return Solved(bound=termination.objective_bounds.dual_bound if termination.HasField("objective_bounds") else -inf)


def _array(vector: Any) -> np.ndarray:
    return np.fromiter(vector.values, dtype=float, count=len(vector.values))
