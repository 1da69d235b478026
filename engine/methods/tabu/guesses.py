"""Surroundings for a case whose schedule leaves flows to decide. They are a guess, which the LP then corrects.

Purchases and demand that may be lost give way at their prices when a tank meets a limit. Lanes, cargo and the other
reactors go on as in a reference plan. What can't be known, such as how late an order is best delivered, is drawn at
random, so that successive guesses lead to different schedules.
"""

from math import inf

import numpy as np

from engine.check.result import Result
from engine.methods.tabu.scope import scheduled_reactors
from engine.methods.tabu.surroundings import Flows, Surroundings, supplied
from engine.problem.problem import Purchase

_TRANSPORT = ("shipped", "received", "loaded", "discharged")


def guessed_surroundings(reference: Result, random: np.random.Generator) -> Surroundings:
    """The reference may be an LP's, with fractions where a plan has none."""
    problem = reference.problem
    around = supplied(problem)
    around.is_open = reference.is_open
    _follow(around, reference, random)
    buys_ahead = random.random() < 0.7
    for purchase in problem.purchases:
        _add_purchase(around, purchase, buys_ahead)
    _add_demand(around, reference, random)
    for (location, product), flows in around.flows.items():
        if problem.rest_days[product] > 0:
            # What leaves during the rest days must already be in stock.
            ends, left = problem.locations[location].grid.end, np.cumsum(np.maximum(0.0, -flows.inflow))
            flows.reserve = np.interp(ends + problem.rest_days[product], ends, left) - left
    return around


def _allow_fill(flows: Flows, limit: np.ndarray, cost: np.ndarray, at: slice = slice(None)) -> None:
    cheapest = np.minimum(np.where(flows.fill_limit[at] > 0, flows.fill_cost[at], inf), np.where(limit > 0, cost, inf))
    flows.fill_cost[at] = np.where(np.isfinite(cheapest), np.maximum(0.0, cheapest), 0.0)
    flows.fill_limit[at] += limit


def _follow(around: Surroundings, reference: Result, random: np.random.Generator) -> None:
    problem, scheduled = around.problem, set(scheduled_reactors(around.problem))
    others = Surroundings(problem, around.is_open)
    for cause in filter(reference.movements.__contains__, _TRANSPORT):
        for location, product, time, quantity in zip(
            *(part.tolist() for part in reference.movements[cause]), strict=True
        ):
            others.at(location, product).inflow[time] += quantity
    for run in (run for run in reference.plan.runs if run.reactor not in scheduled):
        reactor = problem.reactors[run.reactor]
        mode, period = reactor.modes[run.mode], reactor.grid.period[run.slice]
        recipe = mode.recipes[run.recipe]
        for product, rate in zip(recipe.products.tolist(), (recipe.makes - recipe.uses)[:, period], strict=True):
            others.at(reactor.location, product).inflow[run.slice] += rate * run.days
        for resource, use in mode.resource_use.items():
            around.resource_use[resource] += use * run.days * (np.arange(len(reactor.grid)) == run.slice)
    # These flows give way too, at about what the plan spends on a unit, unless this guess holds them fixed.
    moved = sum(np.abs(flows.inflow).sum() for flows in others.flows.values())
    cost = (abs(reference.cost) + 1.0) / max(moved, 1.0) * 10 ** random.uniform(-2, 0.5)
    give = float(random.random() < 0.7)
    for place, other in others.flows.items():
        flows, limit = around.at(*place), give * (np.abs(other.inflow) + np.abs(other.inflow).mean())
        flows.inflow += other.inflow
        _allow_fill(flows, limit, np.full(len(limit), cost))
        flows.drain_limit += limit
        flows.drain_cost[:] = cost


def _add_purchase(around: Surroundings, purchase: Purchase, buys_ahead: bool) -> None:
    problem, flows = around.problem, around.at(purchase.location, purchase.product)
    grid = problem.locations[purchase.location].grid
    limit = np.where(purchase.exists, purchase.limit_per_day, 0.0)[grid.period] * grid.days
    price = (np.nan_to_num(purchase.price) * problem.discount)[grid.period] * problem.objective.cost_weight("purchase")
    forced = np.where(purchase.take_all[grid.period], limit, 0.0)
    flows.inflow += forced
    flows.drain_limit += forced * ~np.isnan(purchase.burn_value[grid.period])
    limit = limit - forced
    if buys_ahead and limit.any() and np.isfinite(limit).all() and not _is_made(around, purchase):
        # All that can be bought comes in, what doesn't fit is spilt, and only what is used is paid for.
        flows.inflow += limit
        flows.drain_limit += limit
        flows.drain_cost[:] = 0.0
        flows.value[:], flows.is_bought = np.average(price, weights=limit), True
    else:
        _allow_fill(flows, limit, price - flows.value)


def _is_made(around: Surroundings, purchase: Purchase) -> bool:
    return any(
        recipe.makes[recipe.products == purchase.product].any()
        for reactor in around.problem.reactors
        if reactor.location == purchase.location
        for mode in reactor.modes
        for recipe in mode.recipes
    )


def _add_demand(around: Surroundings, reference: Result, random: np.random.Generator) -> None:
    problem, orders, weight = around.problem, around.problem.orders, around.problem.objective.cost_weight
    worth = weight("shortage") * orders.shortage_cost - weight("revenue") * orders.price
    worth = worth * problem.discount[orders.period] - weight("delivered")
    may_be_lost = 1 - orders.minimum / np.maximum(orders.quantity, 1e-12)
    left, lateness = orders.quantity.copy(), random.choice([0.0, 0.0, random.random(), 1.0])

    def take(order: int, time: int, quantity: float) -> None:
        flows, at = around.at(int(orders.location[order]), int(orders.product[order])), slice(time, time + 1)
        flows.inflow[time] -= quantity
        _allow_fill(flows, np.array([quantity * may_be_lost[order]]), worth[order] - flows.value[at], at)

    for order, time, quantity in reference.plan.deliveries if random.random() < 0.5 else ():
        take(order, time, quantity)
        left[order] -= quantity
    for order in np.flatnonzero(left > 1e-6).tolist():
        slices = problem.locations[orders.location[order]].grid.slices
        period = round(orders.period[order] + lateness * (orders.last_period[order] - orders.period[order]))
        for time in range(period * slices, (period + 1) * slices):
            take(order, time, left[order] / slices)
