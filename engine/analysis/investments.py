"""What a plan's investments cost, and which of them only the book value pays for."""

import numpy as np

from engine.analysis.run_flows import made_and_used
from engine.check.result import Result
from engine.check.words import Words
from engine.problem.problem import Problem


def book_value(result: Result) -> float:
    """What the account design is credited in the last period, discounted."""
    problem = result.problem
    return float(result.book_values.sum() * problem.discount_at(problem.calendar.horizon_days))


def spending(result: Result) -> np.ndarray:
    """[P]: the account design as it is paid, not discounted and without the book value."""
    amounts = result.by_period["design"].copy()
    amounts[-1] += book_value(result)
    return np.asarray((amounts / result.problem.discount).round(6) + 0.0)


def refunded_reactors(result: Result) -> list[int]:
    """Those that the plan opens although all that they make is worth less than they cost, and could go unsold.

    This needs no solve, and so finds only the plain cases. A business case finds them all.
    """
    problem, orders = result.problem, result.problem.orders
    pinned = {pin.reactor for pin in problem.fixed_design}
    opened = {step.subject for step in result.plan.design if step.action == "open"} - pinned
    if not (opened := {index for index in opened if result.book_values[index] > 0}):
        return []
    worth, made = _most_worth(problem), np.zeros((len(problem.reactors), len(problem.products)))
    for (reactor, product, _), (quantity, _) in made_and_used(result).items():
        made[reactor, product] += quantity
    optional = np.maximum(result.on_time + result.late - orders.minimum, 0.0).sum()
    needed = {reactor.needs for reactor, is_open in zip(problem.reactors, result.is_open, strict=True) if is_open.any()}
    return [
        index
        for index in sorted(opened - needed)
        if made[index] @ worth < problem.reactors[index].opening_cost and 0 < made[index].sum() <= optional
    ]


def _most_worth(problem: Problem) -> np.ndarray:
    """For each product, the most that a unit can earn or save, as it is or in what is made from it."""
    orders, worth = problem.orders, np.zeros(len(problem.products))
    earned = orders.price * ("revenue" in problem.objective.weights) + orders.shortage_cost
    np.maximum.at(worth, orders.product, earned)
    recipes = [recipe for reactor in problem.reactors for mode in reactor.modes for recipe in mode.recipes]
    for _ in problem.reactors:
        for recipe in (recipe for recipe in recipes if recipe.uses.any()):
            gain = worth[recipe.products] @ recipe.makes
            each = np.divide(gain, recipe.uses, out=np.zeros(recipe.uses.shape), where=recipe.uses > 0)
            np.maximum.at(worth, recipe.products, np.minimum(each.max(axis=1), 1e15))
    return worth


def refund_warning(result: Result, index: int, is_pinned: bool = False) -> str:
    reactor = result.problem.reactors[index]
    cost, back = map(Words(result.problem).money, (reactor.opening_cost, result.book_values[index]))
    return (
        f"{reactor.name} {'pays' if is_pinned else 'is built'} only because the horizon refunds it: it costs {cost}, "
        f"and {back} of that comes back as book value at the end"
    )


def refund_warnings(result: Result) -> list[str]:
    return [refund_warning(result, index) for index in refunded_reactors(result)]
