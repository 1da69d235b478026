"""What each budget counts, and whether that stays within its limits."""

from math import isnan

import numpy as np

from engine.check.replay import Limit, Replay, exceeds, falls_short
from engine.data.numbers import number
from engine.problem.budgets import Budget, BudgetUse
from engine.problem.problem import NONE


def replay_budgets(replay: Replay) -> list[np.ndarray]:
    """For each budget, [P]: what it counts."""
    counted = {use: _counted(replay, use) for budget in replay.problem.budgets for use in budget.uses}
    by_period = []
    for budget in replay.problem.budgets:
        parts = np.array([np.zeros(len(replay.problem.calendar)), *(counted[use] for use in budget.uses)])
        by_period.append(parts.sum(axis=0))
        _settle(replay, budget, parts[:, budget.periods].sum(axis=1))
    return by_period


def _counted(replay: Replay, use: BudgetUse) -> np.ndarray:
    total = np.zeros(len(replay.problem.calendar))
    for tally in replay.tallies[use.counts]:
        if use.reactor in (NONE, tally.reactor) and use.takes(tally.supplier):
            amount, location, at, product = np.broadcast_arrays(*tally[:4])
            counts = (location == use.location) | (use.location == NONE)
            counts &= (product == use.product) | (use.product == NONE)
            np.add.at(total, (at // replay.slices[location])[counts], use.factor * amount[counts])
    return total


def _settle(replay: Replay, budget: Budget, parts: np.ndarray) -> None:
    used, last = budget.used_before + float(parts.sum()), budget.periods[-1]
    involved = np.abs(parts).max()
    for column, side, limit, cost, amount, is_passed in (
        ("minimum", "short of", budget.minimum, budget.shortfall_cost, budget.minimum - used, falls_short),
        ("maximum", "over", budget.maximum, budget.excess_cost, used - budget.maximum, exceeds),
    ):
        if not isnan(cost):
            replay.pay("budget", last, cost * max(amount, 0.0))
        elif is_passed(used, limit, involved):
            message = f"{replay.words.budget(budget)} is {number(amount)} {side} its {column} of {number(limit)}"
            cell = Limit("Budgets", column, {"budget": budget.name}, budget.row)
            replay.breach(f"budget {column}", message, amount, last, cell, used)
