"""The tanks at the ports, as reservoirs that fill by themselves: with goods to load, or with room to discharge into."""

from math import inf
from typing import NamedTuple

import numpy as np

from engine.problem.problem import Problem


class Reservoir(NamedTuple):
    """By day, as in Trips."""

    most: np.ndarray
    least: np.ndarray
    spill_cost: np.ndarray  # inf where nothing may be spilt
    unit_cost: np.ndarray  # of a unit that a call takes


def reservoir(problem: Problem, location: int, product: int, loads: bool) -> Reservoir:
    """Orders count as served on time or lost, and a soft limit as none. The model has the last word on such things."""
    grid, tanks, tank = problem.locations[location].grid, problem.tanks, problem.tanks.index.get((location, product))
    discount, weight = problem.discount[grid.period], problem.objective.cost_weight
    ordered, lost_cost = _orders(problem, location, product)
    bought, on_offer, price, waste_cost = _purchases(problem, location, product)
    flow = problem.supply.get((location, product), 0.0) + bought - ordered + on_offer * loads
    lower, upper, holding, opening = np.zeros(len(grid)), np.zeros(len(grid)), np.zeros(len(grid)), 0.0
    if tank is not None:
        opening, upper = tanks.opening[tank], (tanks.capacity + tanks.rent_limit)[tank, grid.period]
        lower = np.where(np.isnan(tanks.shortfall_cost[tank]), tanks.minimum[tank], 0.0)[grid.period]
        lower[-1], upper[-1] = max(lower[-1], tanks.end_minimum[tank]), min(upper[-1], tanks.end_maximum[tank])
        per_slice = weight("holding") * tanks.holding_cost[tank, grid.period] * grid.days * discount
        holding = np.cumsum(per_slice[::-1])[::-1]
        waste_cost = np.fmin(waste_cost, weight("penalty") * tanks.overflow_cost[tank, grid.period] * grid.days)
    level = opening + np.cumsum(flow)
    if loads:
        most, least, unit_cost = level - lower, level - upper, np.where(on_offer > 0, price * discount, 0.0) - holding
        spill_cost = np.where(on_offer > 0, 0.0, waste_cost) * discount - holding
    else:
        most, least, unit_cost = upper - level, lower - level, holding
        spill_cost = np.minimum(lost_cost, price) * discount + holding
    at = np.array([grid.slice_at(day) for day in range(problem.calendar.whole_days)])
    most = np.minimum.accumulate(most[::-1])[::-1].clip(0)
    least = np.maximum.accumulate(np.append(0.0, least))
    return Reservoir(most[at], least[np.append(at, len(grid))], spill_cost[at], unit_cost[at])


def _orders(problem: Problem, location: int, product: int) -> tuple[np.ndarray, np.ndarray]:
    """[S]: the quantity, and the least cost of a unit short. A slice with no order takes the last one's."""
    orders, grid, weight = problem.orders, problem.locations[location].grid, problem.objective.cost_weight
    own = np.flatnonzero((orders.location == location) & (orders.product == product) & (orders.quantity > 0))
    value = weight("shortage") * orders.shortage_cost - weight("revenue") * orders.price
    quantity, cost = np.zeros(len(grid)), np.full(len(grid), inf)
    due = (orders.period[own] + 1) * grid.slices - 1
    np.add.at(quantity, due, orders.quantity[own])
    np.minimum.at(cost, due, np.where(orders.minimum < orders.quantity, value, inf)[own])
    return quantity, cost[np.maximum.accumulate(np.arange(len(grid)) * (quantity > 0))]


def _purchases(problem: Problem, location: int, product: int) -> np.ndarray:
    """[S]: what must be bought, what may be and its lowest price, and the least that it costs to burn a unit."""
    grid, weight = problem.locations[location].grid, problem.objective.cost_weight("purchase")
    plenty = sum(vessel.capacity for vessel in problem.vessels)
    terms = np.array([0.0, 0.0, inf, inf])[:, None].repeat(len(grid), axis=1)
    for purchase in problem.purchases:
        if (purchase.location, purchase.product) == (location, product):
            limit = np.where(purchase.exists, np.minimum(purchase.limit_per_day, plenty), 0.0)[grid.period] * grid.days
            is_forced = purchase.take_all[grid.period]
            terms[:2] += limit * is_forced, limit * ~is_forced
            terms[2] = np.where(
                (limit > 0) & ~is_forced, np.fmin(terms[2], weight * purchase.price[grid.period]), terms[2]
            )
            terms[3] = np.fmin(terms[3], -weight * purchase.burn_value[grid.period])
    return terms
