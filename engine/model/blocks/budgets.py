"""Limits on sums over several periods and sites, of what the other blocks have posted."""

from math import isfinite, isnan

import numpy as np

from engine.model.blocks.common import Draft
from engine.model.matrix import ABSENT, ONE
from engine.model.tags import Tag
from engine.problem.budgets import Budget, BudgetUse
from engine.problem.problem import NONE


def add_budgets(draft: Draft) -> None:
    """After all other blocks."""
    most = draft.extent.most()
    for index, budget in enumerate(draft.problem.budgets):
        matrix, last = draft.matrix, budget.periods[-1]
        day = draft.problem.calendar.start[last]
        for kind, sign, limit, cost in (
            ("budget minimum", -1.0, budget.minimum, budget.shortfall_cost),
            ("budget maximum", 1.0, budget.maximum, budget.excess_cost),
        ):
            if not isfinite(limit):
                continue
            row = matrix.limit(kind, index, day, upper=sign * limit)
            matrix.put(row, ONE, sign * budget.used_before)
            for use in budget.uses:
                periods, columns, amounts = draft.budgets.counted[use].arrays()
                matrix.put(np.where(np.isin(periods, budget.periods), row, ABSENT), columns, sign * amounts)
            if not isnan(cost):
                passed = matrix.columns(Tag(np.nan))
                matrix.put(row, passed, -1.0)
                draft.money.pay("budget", last, passed, cost)
            _post_extent(draft, budget, sign, limit, most)


def _post_extent(draft: Draft, budget: Budget, sign: float, limit: float, most: np.ndarray) -> None:
    """Goods may be bought or shipped only to make up for what else the budget counts."""
    against = sum(abs(use.factor) * _most_counted(draft, use, most) for use in budget.uses if sign * use.factor > 0)
    missing = max(sign * (budget.used_before - limit) + against, 0.0)
    for use in budget.uses:
        if sign * use.factor < 0 and use.counts in ("bought", "shipped"):
            draft.extent.force(use.product, missing / abs(use.factor))


def _most_counted(draft: Draft, use: BudgetUse, most: np.ndarray) -> float:
    problem = draft.problem
    if use.counts in ("opened", "invested"):
        return float(np.abs(draft.budgets.counted[use].arrays()[2]).sum() / abs(use.factor))
    legs = len(problem.locations) if use.counts == "shipped" else 1
    return legs * float(most.sum() if use.product == NONE else most[use.product])
