"""The problem as a plan owns it: a location for sale that isn't bought takes no part."""

from dataclasses import replace
from math import inf, isnan
from weakref import WeakKeyDictionary

import numpy as np

from engine.problem.plan import Plan
from engine.problem.problem import Problem

# The checker and every view of a result ask for the same few.
_without: WeakKeyDictionary[Problem, dict[tuple[int, ...], Problem]] = WeakKeyDictionary()


def unbought_locations(problem: Problem, plan: Plan) -> list[int]:
    bought = {step.subject for step in plan.design if step.action == "buy"}
    return [at for at, place in enumerate(problem.locations) if not isnan(place.purchase_cost) and at not in bought]


def as_owned(problem: Problem, plan: Plan) -> Problem:
    """The problem without the stock, supply, tank limits and contracts of the locations that the plan doesn't buy."""
    if not (unbought := unbought_locations(problem, plan)):
        return problem
    known = _without.setdefault(problem, {})
    if (key := tuple(unbought)) not in known:
        known[key] = _without_locations(problem, unbought)
    return known[key]


def _without_locations(problem: Problem, unbought: list[int]) -> Problem:
    tanks, is_out = problem.tanks, np.isin(problem.tanks.location, unbought)
    return replace(
        problem,
        tanks=replace(
            tanks,
            opening=np.where(is_out, 0.0, tanks.opening),
            minimum=np.where(is_out[:, None], 0.0, tanks.minimum),
            end_minimum=np.where(is_out, -inf, tanks.end_minimum),
            end_maximum=np.where(is_out, inf, tanks.end_maximum),
        ),
        total_end_stock=problem.total_end_stock - problem.ends_as_it_opens * float(tanks.opening[is_out].sum()),
        supply={place: amounts for place, amounts in problem.supply.items() if place[0] not in unbought},
        resting={place: amounts for place, amounts in problem.resting.items() if place[0] not in unbought},
        purchases=[
            replace(
                purchase, idle_fee=0 * purchase.idle_fee, take_all=np.zeros_like(purchase.take_all), bought_before=0.0
            )
            if purchase.location in unbought
            else purchase
            for purchase in problem.purchases
        ],
    )
