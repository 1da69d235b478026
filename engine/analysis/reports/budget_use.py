"""Budgets, as used against allowed."""

from collections.abc import Mapping
from math import isfinite, nan

import pandas as pd

from engine.analysis.budgets import limits_reached, used_of
from engine.check.replay import exceeds, falls_short
from engine.check.result import Result

WITHIN = "within"
_COLUMNS = [
    "budget", "first period", "last period", "used", "minimum", "maximum", "share used", "left", "status", "paid",
    "worth of one more",
]  # fmt: skip


def budgets(result: Result, worths: Mapping[int, float] | None = None) -> pd.DataFrame:
    """A row for each row of Budgets. `left` is the way to the nearest limit, and below 0 once that is passed.

    `worths` are by place in Problem.budgets: what the objective gains if that limit is eased by one unit.
    """
    problem, rows = result.problem, []
    for index, budget in enumerate(problem.budgets):
        used, status = used_of(result, index), _status(result, index)
        low, high = (limit if isfinite(limit) else nan for limit in (budget.minimum, budget.maximum))
        left = min(used - budget.minimum, budget.maximum - used)
        whole = high if isfinite(high) else low
        cost = {"over maximum": budget.excess_cost, "under minimum": budget.shortfall_cost}.get(status, nan)
        worth = 0.0 if status == WITHIN else (worths or {}).get(index, nan)
        span = (problem.calendar.names[period] for period in (budget.periods[0], budget.periods[-1]))
        figures = (used, low, high, used / whole if whole > 0 else nan, left if isfinite(left) else nan)
        rows.append((budget.name, *span, *figures, status, -left * cost, worth))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _status(result: Result, index: int) -> str:
    budget, used = result.problem.budgets[index], used_of(result, index)
    if exceeds(used, budget.maximum):
        return "over maximum"
    if falls_short(used, budget.minimum):
        return "under minimum"
    return next((f"at {side}" for side in limits_reached(result, index)), WITHIN)
