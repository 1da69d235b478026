"""Any case with campaigns or run-modes, as one whose schedule fixes all flows.

A campaign fills whole slices or stands. Purchases and demand that may be lost give way at their prices when a tank
meets a limit. Lanes, cargo and lots go on as in the reference, and give way at about what the LP says a unit is worth.
What can't be known, such as how late an order is best delivered, is drawn at random, so that rounds differ.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np

from engine.methods.projected import Reference
from engine.methods.search import Budget
from engine.methods.tabu.control import MOVES_PER_ITERATION, Evolution
from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.surroundings import Flows, Surroundings, scheduled_reactors, supplied
from engine.model.tags import Decision
from engine.problem.plan import Plan
from engine.problem.problem import Problem, Purchase, Reactor

_TRANSPORT = ("shipped", "received", "loaded", "discharged")
_MOVES_PER_CELL, _MOST_EFFORT = 2000, 64.0  # the moves are those at an effort of 1
_FEWEST_MOVES = 50_000
_LONG = 9.0  # the effort from which a round is too dear to spend on a guess at late deliveries
_PROPOSED = 3  # schedules of a round


class ModeProjection:
    decisions: tuple[Decision, ...] = (Decision.MODE,)

    def __init__(self, problem: Problem, start: Plan | None) -> None:
        self._problem = problem
        self._earlier = [start] if start else []  # schedules that the next round starts from
        self._tried: set[tuple] = set()

    def iterations(self, effort: float) -> int:
        cells = sum(len(reactor.grid) for reactor in self._problem.reactors if reactor.operation != "lots")
        return int(max(_FEWEST_MOVES, min(effort, _MOST_EFFORT) * _MOVES_PER_CELL * cells) / MOVES_PER_ITERATION)

    def schedules(self, reference: Reference, effort: float, budget: Budget) -> Iterator[Plan]:
        random = np.random.default_rng(abs(budget.seed))
        may_idle = random.random() < 0.5
        problem = replace(self._problem, reactors=[_as_run_mode(r, may_idle) for r in self._problem.reactors])
        encoding = Encoding(_surroundings(problem, reference, random, effort < _LONG), whole=False)
        evolution = Evolution(encoding, replace(budget.part(0.9), iterations=self.iterations(effort)))
        for plan in [reference.result.plan] * reference.result.keeps_rules + self._earlier:
            evolution.adopt(encoding.cells(plan))
        for _ in evolution.run():
            budget.seat.give_way()
        self._earlier = [Plan(runs=encoding.runs(cells)) for cells in evolution.ranking()]
        for plan in [plan for plan in self._earlier if tuple(plan.runs) not in self._tried][:_PROPOSED]:
            self._tried.add(tuple(plan.runs))
            yield plan


def _as_run_mode(reactor: Reactor, may_idle: bool) -> Reactor:
    if reactor.operation != "campaign":
        return reactor
    # A mode that may use only part of a slice is seen as filling it at a lower rate.
    modes = tuple(
        replace(
            mode,
            recipes=tuple(replace(r, makes=r.makes * mode.max_use, uses=r.uses * mode.max_use) for r in mode.recipes),
            max_use=np.ones_like(mode.max_use),
        )
        for mode in reactor.modes
    )
    has_stop = any(not len(mode.recipes[0].products) for mode in modes)
    return replace(reactor, operation="run-mode", may_idle=may_idle or not has_stop, modes=modes)


def _surroundings(problem: Problem, reference: Reference, random: np.random.Generator, explores: bool) -> Surroundings:
    around = supplied(problem)
    around.is_open = reference.result.is_open
    _add_other_flows(around, reference, random)
    buys_ahead = random.random() < 0.7
    for purchase in problem.purchases:
        _add_purchase(around, purchase, buys_ahead)
    _add_demand(around, reference.result.plan, random, explores)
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


def _add_other_flows(around: Surroundings, reference: Reference, random: np.random.Generator) -> None:
    problem, scheduled, result = around.problem, set(scheduled_reactors(around.problem)), reference.result
    others = Surroundings(problem, around.is_open)
    for cause in filter(result.movements.__contains__, _TRANSPORT):
        for location, product, time, quantity in zip(*(part.tolist() for part in result.movements[cause]), strict=True):
            others.at(location, product).inflow[time] += quantity
    for run in (run for run in result.plan.runs if run.reactor not in scheduled):
        reactor = problem.reactors[run.reactor]
        mode, period = reactor.modes[run.mode], reactor.grid.period[run.slice]
        recipe = mode.recipes[run.recipe]
        for product, rate in zip(recipe.products.tolist(), (recipe.makes - recipe.uses)[:, period], strict=True):
            others.at(reactor.location, product).inflow[run.slice] += rate * run.days
        for resource, use in mode.resource_use.items():
            around.resource_use[resource] += use * run.days * (np.arange(len(reactor.grid)) == run.slice)
    give, spread = float(random.random() < 0.8), 10 ** random.uniform(-2, -0.5)
    for place, other in others.flows.items():
        flows, limit = around.at(*place), give * (np.abs(other.inflow) + np.abs(other.inflow).mean())
        flows.inflow += other.inflow
        price = reference.prices(*place)
        # A dual holds for a small step only, so a unit more costs above it and a unit less earns below it.
        margin = spread * np.abs(price).mean()
        _allow_fill(flows, limit, price + margin)
        flows.drain_limit += limit
        flows.drain_cost[:] = np.maximum(-price, 0.0) + margin


def _add_purchase(around: Surroundings, purchase: Purchase, buys_ahead: bool) -> None:
    problem, flows = around.problem, around.at(purchase.location, purchase.product)
    grid = problem.locations[purchase.location].grid
    limit = np.where(purchase.exists, purchase.limit_per_day, 0.0)[grid.period] * grid.days
    price = (np.nan_to_num(purchase.price) * problem.discount)[grid.period] * problem.objective.cost_weight("purchase")
    forced = np.where(purchase.take_all[grid.period], limit, 0.0)
    flows.inflow += forced
    flows.drain_limit += forced * ~np.isnan(purchase.burn_value[grid.period])
    limit = limit - forced
    is_limited = limit.any() and np.isfinite(limit).all()
    if buys_ahead and is_limited and not _is_made(problem, purchase):
        # All that can be bought comes in, what doesn't fit is spilt, and only what is used is paid for.
        flows.inflow += limit
        flows.drain_limit += limit
        flows.drain_cost[:] = 0.0
        flows.value[:], flows.is_bought = np.average(price, weights=limit), True
    else:
        _allow_fill(flows, limit, price - flows.value)


def _is_made(problem: Problem, purchase: Purchase) -> bool:
    return any(
        recipe.makes[recipe.products == purchase.product].any()
        for reactor in problem.reactors
        if reactor.location == purchase.location
        for mode in reactor.modes
        for recipe in mode.recipes
    )


def _add_demand(around: Surroundings, plan: Plan, random: np.random.Generator, explores: bool) -> None:
    problem, orders, weight = around.problem, around.problem.orders, around.problem.objective.cost_weight
    lost_cost = weight("shortage") * orders.shortage_cost - weight("revenue") * orders.price
    lost_cost = lost_cost * problem.discount[orders.period] - weight("delivered")
    may_be_lost = 1 - orders.minimum / np.maximum(orders.quantity, 1e-12)
    left, lateness = orders.quantity.copy(), explores * random.choice([0.0, 0.0, random.random(), 1.0])

    def take(order: int, time: int, quantity: float) -> None:
        flows, at = around.at(int(orders.location[order]), int(orders.product[order])), slice(time, time + 1)
        flows.inflow[time] -= quantity
        _allow_fill(flows, np.array([quantity * may_be_lost[order]]), lost_cost[order] - flows.value[at], at)

    for order, time, quantity in plan.deliveries if explores and random.random() < 0.5 else ():
        take(order, time, quantity)
        left[order] -= quantity
    for order in np.flatnonzero(left > 1e-6).tolist():
        slices = problem.locations[orders.location[order]].grid.slices
        period = round(orders.period[order] + lateness * (orders.last_period[order] - orders.period[order]))
        for time in range(period * slices, (period + 1) * slices):
            take(order, time, left[order] / slices)
