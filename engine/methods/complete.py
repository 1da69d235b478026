"""The best quantities and flows around a given schedule."""

import time
from dataclasses import replace

import numpy as np

from engine.check.checker import check_plan
from engine.methods import exact
from engine.methods.options import Options
from engine.methods.search import Search
from engine.methods.workbench import Workbench
from engine.model.build import build_model
from engine.model.tags import SCHEDULE, Decision
from engine.problem.plan import Plan
from engine.problem.problem import Problem


def complete_plan(
    problem: Problem, plan: Plan, time_limit_s: float, keep: tuple[Decision, ...] = SCHEDULE
) -> Plan | None:
    """Keeps the plan's modes, lots, voyages and design. None if no flows were found that keep every rule."""
    deadline = time.monotonic() + time_limit_s
    routes = list(dict.fromkeys(voyage.route for voyage in plan.voyages))
    search = Search(replace(problem, routes=routes), Options(gap=1e-6))
    budget = search.budget(deadline, threads=1)
    model = build_model(search.problem, strong=False)
    x = model.integers_of(check_plan(problem, plan))
    kept, program = model.tags.of(*keep), model.program
    lower, upper = (
        np.where(kept, np.maximum(x, program.lower), program.lower),
        np.where(kept, np.minimum(x, program.upper), program.upper),
    )
    bench = Workbench(search, model, replace(program, lower=lower, upper=upper))
    flows = bench.with_best_flows(x, budget.seconds_left)
    if flows is not None and bench.program.holds(flows):
        bench.offer(flows, budget)
    if (program.integer & ~kept).any():
        exact.run(bench, budget)
    # The model has no column for a voyage that can't be sailed, and would drop it silently.
    return search.best.plan if search.best and len(search.best.plan.voyages) == len(plan.voyages) else None
