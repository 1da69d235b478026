"""What a unit of each product costs at each location, by the cheapest way to buy, make or bring it."""

import numpy as np

from engine.problem.problem import NONE, Mode, Problem, Recipe

_STAGES = 6


def standard_costs(problem: Problem) -> np.ndarray:
    """[location, product], at mean prices and without limits or set-ups; 0 where there is no way."""
    costs, lanes = np.full((len(problem.locations), len(problem.products)), np.inf), problem.lanes
    for purchase in (purchase for purchase in problem.purchases if purchase.exists.any()):
        place = purchase.location, purchase.product
        costs[place] = min(costs[place], purchase.price[purchase.exists].mean())
    recipes = [
        (reactor.location, recipe.products, recipe.makes.mean(axis=1), recipe.uses.mean(axis=1), _daily(mode, recipe))
        for reactor in problem.reactors
        for mode in reactor.modes
        for recipe in mode.recipes
        if recipe.makes.any()
    ]
    for _ in range(_STAGES):
        for location, products, makes, uses, daily in recipes:
            # Co-products share the cost by quantity.
            unit = (daily + uses[uses > 0] @ costs[location, products[uses > 0]]) / makes.sum()
            costs[location, products[makes > 0]] = np.minimum(costs[location, products[makes > 0]], unit)
        for source, target, product, cost in zip(lanes.source, lanes.target, lanes.product, lanes.cost, strict=True):
            carried = slice(None) if product == NONE else product
            costs[target, carried] = np.minimum(costs[target, carried], costs[source, carried] + cost.mean())
    return np.nan_to_num(costs, posinf=0.0)


def _daily(mode: Mode, recipe: Recipe) -> float:
    return float(np.mean(mode.cost_per_day + ((recipe.makes + recipe.uses) * recipe.cost).sum(axis=0)))
