"""What one more unit of a budget is worth: as for any bottleneck, with the plan's discrete choices fixed."""

import time
from dataclasses import replace
from math import isfinite

from engine.analysis.bottlenecks import least_cost
from engine.analysis.reports.budget_use import held_by, status_of
from engine.check.result import Result


def find_worths(result: Result, time_limit_s: float = 10.0) -> dict[int, float]:
    """By place in Problem.budgets. Those that there is no time for are left out."""
    deadline, problem, worths = time.monotonic() + time_limit_s, replace(result.problem, published=None), {}
    if (cost := least_cost(problem, result, deadline)) is None:
        return {}
    for index in held_by(result):
        budgets, budget = list(problem.budgets), problem.budgets[index]
        is_upper = status_of(result, index).endswith("maximum")
        budgets[index] = replace(budget, maximum=budget.maximum + is_upper, minimum=budget.minimum - (not is_upper))
        eased = least_cost(replace(problem, budgets=tuple(budgets)), result, deadline)
        if eased is not None and isfinite(cost - eased):
            worths[index] = max(round(cost - eased, 6), 0.0)
    return worths
