"""The general ways to a bound, the cheapest first."""

import time
from dataclasses import replace

import numpy as np

from engine.methods import design, exact, scope
from engine.methods.search import Budget, Search
from engine.methods.side_by_side import Job
from engine.methods.workbench import Workbench, relaxation
from engine.model import solver
from engine.model.blocks.pooled_fleet import PooledFleetBlock
from engine.model.build import build_model
from engine.model.indicators import implied_bounds
from engine.model.program import Program
from engine.model.tags import MAJOR
from engine.problem.problem import Route
from engine.problem.routes import port_roles

_LPS_TO_WAIT, _LATEST_S = 20, 12.0  # for a good plan to start from
_LPS_FOR_CUTS, _LPS_FOR_A_TREE = 30, 50  # branch and cut needs the time of about so many root LPs


def _by_limits(search: Search, relaxed: Program) -> None:
    """Each column at its best on its own. That is weak, but comes at once where an LP takes minutes."""
    lower, upper = implied_bounds(relaxed)
    costed = relaxed.cost != 0
    least = relaxed.offset + relaxed.cost[costed] @ np.where(relaxed.cost > 0, lower, upper)[costed]
    search.prove(float(least), "The limits of each quantity")


def by_relaxations(bench: Workbench, budget: Budget) -> None:
    """The plain model's LP, then that with the tightenings."""
    if not bench.is_whole:
        bench.has_relaxations = True
        return
    program = bench.plain.program
    _by_limits(bench.search, program)
    plain = bench.root(budget, bench.plain)
    # An LP's time grows with nearly the square of its rows.
    growth = (len(bench.model.program.row_lower) / max(1, len(program.row_lower))) ** 1.8
    if plain.x is not None and budget.goes_on() and growth * plain.seconds < budget.seconds_left / 2:
        bench.root(budget, bench.model)
    bench.has_relaxations = True


def by_pooled_fleet(bench: Workbench, budget: Budget, sooner: Job | None = None) -> None:
    """A `sooner` bound goes before its LP, and not beside it, as half of a large LP proves nothing."""
    problem = bench.search.problem
    if not scope.POOLED_FLEET.can_bound(problem.features):
        return
    # The model follows products from port to port along its routes, and this one leads everywhere.
    loads, discharges = port_roles(problem)
    anywhere = Route("", tuple(loads), tuple(discharges))
    reach = replace(problem, routes=[anywhere, *(route for route in problem.routes if route.is_open)], published=None)
    model = build_model(reach, strong=False, vessels=lambda draft: PooledFleetBlock(draft, problem))
    _by_limits(bench.search, model.program)
    if sooner is not None:
        sooner(budget)
    solved = solver.solve_for_proof(relaxation(model), budget.seconds_left, on_log=budget.on_log)
    bench.search.prove(solved.bound, "The LP of the pooled fleet")


def by_major_decisions(bench: Workbench, budget: Budget, is_worthwhile: bool = True) -> None:
    """Most of the LP's gap lies in them, and their tree is far smaller. With little time, only cuts help."""
    try:
        if not (is_worthwhile and budget.wait_for(lambda: bench.has_relaxations) and _has_two_levels(bench)):
            return
        if _time_in_lps(bench, budget) < _LPS_FOR_A_TREE and design.has_timed_design(bench.model):
            exact.for_cuts(bench, budget)
        elif budget.wait_for(lambda: _has_settled(bench)) and _time_in_lps(bench, budget) >= _LPS_FOR_A_TREE:
            exact.on_major_decisions(bench, budget)
    finally:
        bench.has_major_bound = True


def by_branch_and_cut(bench: Workbench, budget: Budget) -> None:
    search = bench.search
    if not bench.is_whole:  # it proves nothing then, but may be the only way to a plan
        if budget.wait_for(lambda: bench.known_root(bench.plain) is not None) and search.best is None:
            exact.run(bench, budget)
        return
    if not budget.wait_for(lambda: _has_settled(bench) and (bench.has_major_bound or search.best is None)):
        return
    if search.best is None or _time_in_lps(bench, budget) >= _LPS_FOR_CUTS:
        exact.run(bench, budget)


def _has_settled(bench: Workbench) -> bool:
    """A tree is several times smaller from a good plan, and HiGHS can't be told of one later. It is worth a few LPs."""
    root, is_poor = bench.known_root(bench.plain), bench.search.best is not None and not bench.has_start()
    if root is None or is_poor or not bench.has_relaxations:
        return False
    is_due = time.monotonic() - bench.search.started > min(_LPS_TO_WAIT * root.seconds, _LATEST_S)
    return is_due or (bench.has_first_plans and bench.search.best is None)


def _has_two_levels(bench: Workbench) -> bool:
    program, tags = bench.plain.program, bench.plain.tags
    is_major = tags.of(*MAJOR)[program.integer]
    return bench.is_whole and bool(is_major.any()) and (design.has_timed_design(bench.model) or not is_major.all())


def _time_in_lps(bench: Workbench, budget: Budget) -> float:
    root = bench.known_root(bench.working)
    return 0.0 if root is None else budget.seconds_left / max(root.seconds, 1e-3)
