"""A mode's rate as a control room speaks of it, and the mix of recipes that gives a rate."""

from typing import NamedTuple

import numpy as np

from engine.data.findings import CaseError
from engine.data.numbers import number
from engine.problem.problem import Mode

Recipes = dict[int, float]  # days, or shares of the time, by recipe
_MAIN_SHARE = 0.8  # of all that a mode makes: with less, it splits a feed rather than makes a product
_NEAR = 1e-3  # of a rate that was rounded to be shown


class Rate(NamedTuple):
    product: int
    is_made: bool  # or else it is the feed
    per_day: np.ndarray  # [recipe, P]


def rate_of(mode: Mode) -> Rate | None:
    """That of its main product or, if it makes several, of its main feed. A stop has none."""
    products = np.unique(np.concatenate([recipe.products for recipe in mode.recipes]))
    flows = np.zeros((2, len(products), len(mode.recipes), len(mode.cost_per_day)))
    for index, recipe in enumerate(mode.recipes):
        for row, place in enumerate(np.searchsorted(products, recipe.products).tolist()):
            flows[:, place, index] += recipe.makes[row], recipe.uses[row]
    made, used = flows.sum(axis=(2, 3))
    if not flows.any():
        return None
    is_made = bool(made.any() and (made.max() >= _MAIN_SHARE * made.sum() or not used.any()))
    place = int((made if is_made else used).argmax())
    return Rate(int(products[place]), is_made, flows[0 if is_made else 1, place])


def shares_for(mode: Mode, period: int, wanted: float) -> Recipes:
    """The recipe with that rate, or the two on either side of it."""
    if (rate := rate_of(mode)) is None:
        raise CaseError(f"{mode.name} makes and uses nothing, so it has no rate.")
    rates = rate.per_day[:, period]
    if abs(rates - wanted).min() <= _NEAR * wanted:
        return {int(abs(rates - wanted).argmin()): 1.0}
    if not rates.min() < wanted < rates.max():
        offered = " to ".join(dict.fromkeys(map(number, (rates.min(), rates.max()))))
        raise CaseError(f"{mode.name} can't run at {number(wanted)} a day. Its recipes give {offered}.")
    low = int(np.where(rates < wanted, rates, -np.inf).argmax())
    high = int(np.where(rates > wanted, rates, np.inf).argmin())
    share = float((wanted - rates[low]) / (rates[high] - rates[low]))
    return {low: 1 - share, high: share}


def flows_of(mode: Mode, period: int, recipes: Recipes) -> dict[int, np.ndarray]:
    """Made and used, by product."""
    flows: dict[int, np.ndarray] = {}
    for index, days in recipes.items():
        recipe = mode.recipes[index]
        for row, product in enumerate(recipe.products.tolist()):
            both = days * np.array([recipe.makes[row, period], recipe.uses[row, period]])
            flows[product] = flows.get(product, 0.0) + both
    return flows


def in_whole_batches(mode: Mode, period: int, recipes: Recipes) -> Recipes:
    """Cut down to whole batches: a blend as a whole, and otherwise each recipe."""
    size, total = mode.batch_size[period], sum(recipes.values())
    if not size > 0 or total <= 0:
        return recipes

    def kept(days: float, per_day: float) -> float:
        return float(np.floor(days * per_day / size + 1e-6) * size / per_day) if per_day > 0 else days

    if mode.blend is not None:
        return {index: days * kept(total, mode.blend.rate[period]) / total for index, days in recipes.items()}
    return {index: kept(days, mode.recipes[index].makes[:, period].max(initial=0)) for index, days in recipes.items()}
