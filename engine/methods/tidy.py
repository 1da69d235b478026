"""Where a changeover costs nothing, a solver makes many for no reason. The plant would have to carry them out."""

from dataclasses import replace

import numpy as np

from engine.check.checker import check_plan
from engine.methods.search import ROUNDING, Budget
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.matrix import ABSENT

_MOST_S = 1.0


def spare_changeovers(bench: Workbench, budget: Budget) -> None:
    """Puts in the best plan's place one with the same runs, at no more cost, and with the fewest free changeovers."""
    search, model, budget = bench.search, bench.plain, budget.part(most_s=_MOST_S)
    program, count = model.program, model.account("free changeovers")
    if not count.any() or (x := bench.best(budget, model)) is None or count @ x < 0.5:
        return
    is_run = np.zeros(len(program), dtype=bool)
    for columns in model.runs.values():
        is_run[columns[columns != ABSENT]] = True
    as_good = program.with_row(program.cost, search.cost - program.offset).held(is_run, x)
    fewest = solver.solve(replace(as_good, cost=count, offset=0.0), budget.seconds_left, hint=x)
    if fewest.x is not None and fewest.value < count @ x - 0.5:
        result = check_plan(search.problem, model.plan(fewest.x))
        if result.keeps_rules and result.cost <= search.cost + ROUNDING * abs(search.cost):
            search.best = result
