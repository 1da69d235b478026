"""Limits on sums over several periods and sites, of what the other blocks have posted."""

from collections.abc import Iterator
from math import isfinite, isnan
from typing import NamedTuple

import numpy as np

from engine.model.blocks.common import Draft
from engine.model.matrix import ABSENT, ONE
from engine.model.tags import Tag
from engine.problem.budgets import Budget, BudgetUse
from engine.problem.problem import NONE

_LONGEST_CHAIN = 4  # of budgets that each force goods in because of the one before


class _Side(NamedTuple):
    """A budget's minimum or maximum, as: sign × what it counts ≤ sign × limit."""

    kind: str
    sign: float
    limit: float
    cost: float  # of passing it, if given


def _sides(budget: Budget) -> list[_Side]:
    minimum = _Side("budget minimum", -1.0, budget.minimum, budget.shortfall_cost)
    maximum = _Side("budget maximum", 1.0, budget.maximum, budget.excess_cost)
    return [side for side in (minimum, maximum) if isfinite(side.limit)]


def add_budgets(draft: Draft) -> None:
    """After all other blocks."""
    for index, budget in enumerate(draft.problem.budgets):
        matrix, last = draft.matrix, budget.periods[-1]
        for kind, sign, limit, cost in _sides(budget):
            row = matrix.limit(kind, index, draft.problem.calendar.start[last], upper=sign * limit)
            matrix.put(row, ONE, sign * budget.used_before)
            for use in budget.uses:
                periods, columns, amounts = draft.budgets.counted[use].arrays()
                matrix.put(np.where(np.isin(periods, budget.periods), row, ABSENT), columns, sign * amounts)
            if not isnan(cost):
                passed = matrix.columns(Tag(np.nan))
                matrix.put(row, passed, -1.0)
                draft.money.pay("budget", last, passed, cost)
    _post_extent(draft)


def _post_extent(draft: Draft) -> None:
    """What one budget forces in, the next may count against itself, as where a contract meets a ratio."""
    most, products = draft.extent.most(), np.arange(len(draft.problem.products))
    forced = np.zeros(len(products))
    for _ in range(min(len({budget.name for budget in draft.problem.budgets}), _LONGEST_CHAIN)):
        needs = list(_needs(draft, most + forced))
        forced = sum((amount * ((products == product) | (product == NONE)) for product, amount in needs), 0 * most)
    draft.extent.force(products, forced)


def _needs(draft: Draft, most: np.ndarray) -> Iterator[tuple[int, float]]:
    """Products and quantities that may be bought or shipped only to make up for what else a budget counts."""
    for budget in draft.problem.budgets:
        for _, sign, limit, _ in _sides(budget):
            helping = [use for use in budget.uses if sign * use.factor < 0 and use.counts in ("bought", "shipped")]
            against = [use for use in budget.uses if sign * use.factor > 0] if helping else []
            counted = sum(abs(use.factor) * _most_counted(draft, use, most) for use in against)
            missing = max(sign * (budget.used_before - limit) + counted, 0.0)
            yield from ((use.product, missing / abs(use.factor)) for use in helping)


def _most_counted(draft: Draft, use: BudgetUse, most: np.ndarray) -> float:
    if use.counts in ("opened", "invested"):
        return float(np.abs(draft.budgets.counted[use].arrays()[2]).sum() / abs(use.factor))
    legs = len(draft.problem.locations) if use.counts == "shipped" else 1
    return legs * float(most.sum() if use.product == NONE else most[use.product])
