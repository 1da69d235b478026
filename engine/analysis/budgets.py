"""How far a plan uses each of its problem's budgets."""

from math import isfinite

from engine.check.replay import exceeds, falls_short
from engine.check.result import Result


def used_of(result: Result, index: int) -> float:
    budget = result.problem.budgets[index]
    return budget.used_before + float(result.budget_use[index][list(budget.periods)].sum())


def limits_reached(result: Result, index: int) -> list[str]:
    """Of maximum and minimum, those that the plan meets or passes."""
    budget, used = result.problem.budgets[index], used_of(result, index)
    is_reached = {
        "maximum": isfinite(budget.maximum) and not falls_short(used, budget.maximum),
        "minimum": isfinite(budget.minimum) and not exceeds(used, budget.minimum),
    }
    return [side for side in is_reached if is_reached[side]]


def held_by(result: Result) -> list[int]:
    """The budgets whose limits the plan reaches, and that can be priced while its investments stay as they are."""
    return [
        index
        for index, budget in enumerate(result.problem.budgets)
        if limits_reached(result, index) and any(use.counts not in ("opened", "invested") for use in budget.uses)
    ]
