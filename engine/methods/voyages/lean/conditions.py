"""When the lean network can stand for a case, and when it loses nothing by doing so."""

from math import isnan

import numpy as np

from engine.data.calendar import Grid
from engine.methods import scope
from engine.methods.voyages.fleet import FleetEncoding
from engine.problem.problem import NONE, Problem, Tanks


class Unsuited(Exception):
    """The case has a rule that the lean network can't keep, so the general model prices its voyages."""


def require_lean(encoding: FleetEncoding) -> None:
    """Raises Unsuited, with the cause. Building the network finds some more."""
    problem, terminals = encoding.problem, set(encoding.discharges)
    grid, lanes = problem.locations[0].grid, problem.lanes
    decides_design = problem.design_is_free and (
        any(not isnan(reactor.opening_cost) or not isnan(reactor.closing_cost) for reactor in problem.reactors)
    )
    causes = {
        "rules that it doesn't know": not scope.VOYAGES.covers(problem.features),
        "an objective that isn't money": not problem.objective.counts_costs,
        "locations with different slices": any(place.grid.slices != grid.slices for place in problem.locations),
        "recovery": problem.recovery > 0,
        "total stock to keep": not isnan(problem.total_end_stock),
        "rest days": bool(problem.resting) or (bool(problem.reactors) and bool(np.any(problem.rest_days > 0))),
        "pipes or resources": bool(problem.pipes or problem.resources),
        "design": decides_design or any(not isnan(place.purchase_cost) for place in problem.locations),
        "reactors that need others": any(reactor.needs != NONE for reactor in problem.reactors),
        "lots": any(reactor.operation == "lots" for reactor in problem.reactors),
        "modes with several recipes, or none at all": any(
            not reactor.modes or any(len(mode.recipes) > 1 for mode in reactor.modes) for reactor in problem.reactors
        ),
        "two modes pinned in a slice": len({(run.reactor, run.slice) for run in problem.fixed_runs})
        < len(problem.fixed_runs),
        "contracts or price breaks": any(
            np.any(purchase.minimum + abs(purchase.contract_fee) + abs(purchase.idle_fee) > 0)
            or any(purchase.breaks)
            or not np.all(np.isnan(purchase.burn_value))
            for purchase in problem.purchases
        ),
        "lanes with a minimum": bool(np.any(lanes.minimum[lanes.exists] > 0)),
        "lanes into a load port": bool(np.isin(lanes.target, encoding.loads).any()),
        "a port that both loads and discharges": not terminals.isdisjoint(encoding.loads),
        "production or purchases at a discharge port": not terminals.isdisjoint(_feeding_locations(problem)),
        "lanes into a plant": bool(np.isin(lanes.target, [reactor.location for reactor in problem.reactors]).any()),
        "shipments that arrive in two slices": not all(
            _lands_whole(grid, days) for days in np.unique(lanes.days[lanes.exists])
        ),
    }
    for cause, applies in causes.items():
        if applies:
            raise Unsuited(cause)


def _feeding_locations(problem: Problem) -> set[int]:
    return {reactor.location for reactor in problem.reactors} | {purchase.location for purchase in problem.purchases}


def _lands_whole(grid: Grid, days: float) -> bool:
    slices = days / grid.days[0]
    return bool(days == 0 or (np.allclose(grid.days, grid.days[0]) and abs(slices - round(slices)) < 1e-9))


def is_unlimited(tanks: Tanks, tank: int) -> bool:
    return bool(np.all(np.isinf(tanks.capacity[tank])) and np.isinf(tanks.end_maximum[tank]))


def loses_nothing(encoding: FleetEncoding) -> bool:
    """Whether just-in-time delivery is as good as any, so that the general model can't improve the lean flows.

    That needs constant terms, no limit that early shipments could dodge, and stock that is no cheaper downstream.
    """
    problem = encoding.problem
    tanks, lanes, orders = problem.tanks, problem.lanes, problem.orders
    terms = (lanes.cost, lanes.days, lanes.exists, tanks.holding_cost)
    value = orders.price + orders.shortage_cost
    if (
        problem.discount_rate != 0
        or "goods under way" in problem.features
        or any(np.any(values != values[:, :1]) for values in terms)
        or np.any(np.isfinite(lanes.limit_per_day))
        or any(np.isfinite(location.receiving_limit) for location in problem.locations)
        or np.any(lanes.cost < lanes.days * tanks.holding_cost.max(initial=0))
        or np.any(np.isfinite(tanks.shortfall_cost) | (tanks.rent_limit > 0))
        or np.any(value != value[:1])
        or np.any(orders.last_period > orders.period)
        or len(np.unique(orders.minimum / np.maximum(orders.quantity, 1e-9))) > 1
        or any(reactor.operation != "run-mode" or reactor.may_idle for reactor in problem.reactors)
    ):
        return False
    receivers = {*encoding.discharges, *lanes.target.tolist(), *_feeding_locations(problem)}
    for (location, product), tank in tanks.index.items():
        for lane in np.flatnonzero((lanes.target == location) & np.isin(lanes.product, (NONE, product))):
            key = int(lanes.source[lane]), product
            if (source := tanks.index.get(key)) is None:
                if key[0] in receivers or key in problem.supply:
                    return False
            elif not is_unlimited(tanks, source) or tanks.holding_cost[tank, 0] < tanks.holding_cost[source, 0]:
                return False
    return True


def cover_days(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """For each order, how many days of its tank's demand a soft minimum holds, and the cost of a unit and day below."""
    tanks, orders = problem.tanks, problem.orders
    places = zip(orders.location.tolist(), orders.product.tolist(), strict=True)
    tank = np.array([tanks.index.get(place, len(tanks)) for place in places], dtype=int)
    cost = np.append(tanks.shortfall_cost.mean(axis=1) - tanks.holding_cost.mean(axis=1), np.nan)[tank]
    daily = np.bincount(tank, orders.quantity, len(tanks) + 1) / problem.calendar.horizon_days
    days = (np.append(tanks.minimum.mean(axis=1), 0.0) / np.maximum(daily, 1e-9))[tank]
    return np.where(np.isnan(cost), 0.0, days), np.nan_to_num(cost).clip(0)
