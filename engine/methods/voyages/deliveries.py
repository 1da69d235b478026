"""The ways in which a need can be met: from a stock, over lanes, without resting on the way."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from engine.methods.voyages.conditions import Unsuited
from engine.methods.voyages.mills import Key
from engine.methods.voyages.stocks import Need, Stock
from engine.problem.problem import Problem

MOST_WAYS = 200  # to meet one need in one slice; a denser web of lanes is a job for the general model


class Way(NamedTuple):
    need: int
    stock: int
    slice: int  # of leaving the stock
    arrival: int
    cost: float
    shipments: tuple[tuple[int, int], ...]  # lane and slice


class Limit(NamedTuple):
    """A lane's or a location's limit in one slice, and the ways that count against it."""

    most: float
    ways: list[int]


def list_ways(problem: Problem, stocks: list[Stock], needs: list[Need]) -> list[Way]:
    """In the order of the needs."""
    lanes, grid = problem.lanes, problem.locations[0].grid
    number = {stock.key: index for index, stock in enumerate(stocks)}
    senders: dict[int, set[int]] = defaultdict(set)
    for source, target in zip(lanes.source.tolist(), lanes.target.tolist(), strict=True):
        senders[target].add(source)
    cost = (lanes.cost * problem.discount * problem.objective.cost_weight("transport"))[:, grid.period].tolist()
    departures = _departures(problem)

    def upstream(key: Key, at: int, seen: tuple[int, ...]) -> Iterator[tuple[int, int, float, tuple]]:
        if key in number:
            yield number[key], at, 0.0, ()
        for source in sorted(senders[key[0]].difference(seen)):
            lane = lanes.find(source, *key)
            for left in departures[lane].get(at, ()) if lane >= 0 else ():
                for stock, first, paid, shipments in upstream((source, key[1]), left, (*seen, source)):
                    yield stock, first, paid + cost[lane][left], (*shipments, (lane, left))

    ways = []
    for index, need in enumerate(needs):
        for arrival, terms in need.costs.items():
            for count, (stock, at, paid, shipments) in enumerate(upstream(need.key, arrival, need.key[:1])):
                if count > MOST_WAYS:
                    raise Unsuited("a dense web of lanes")
                ways.append(Way(index, stock, at, arrival, paid + terms, shipments))
    return ways


def _departures(problem: Problem) -> list[dict[int, list[int]]]:
    """For each lane and slice of arrival, the slices of leaving."""
    lanes, grid = problem.lanes, problem.locations[0].grid
    departures: list[dict[int, list[int]]] = [{} for _ in range(len(lanes))]
    arrivals = _arrivals(problem).tolist()
    for lane, at in np.argwhere(lanes.exists[:, grid.period]).tolist():
        departures[lane].setdefault(arrivals[lane][at], []).append(at)
    return departures


def _arrivals(problem: Problem) -> np.ndarray:
    """[lane, slice of leaving]"""
    grid = problem.locations[0].grid
    days = np.nan_to_num(problem.lanes.days[:, grid.period])
    return np.arange(len(grid)) + np.rint(days / grid.days[0]).astype(int)


def list_limits(problem: Problem, needs: list[Need], ways: list[Way]) -> list[Limit]:
    """The limits of lanes and of receiving that the needs are large enough to reach."""
    lanes, grid, arrivals = problem.lanes, problem.locations[0].grid, _arrivals(problem)
    users: dict[tuple[str, int, int, float], list[int]] = defaultdict(list)
    for index, way in enumerate(ways):
        for lane, at in way.shipments:
            target, arrival = lanes.target[lane], arrivals[lane, at]
            if (most := lanes.limit_per_day[lane, grid.period[at]]) < inf:
                users["lane", lane, at, most * grid.days[at]].append(index)
            if (most := problem.locations[target].receiving_limit) < inf:
                users["location", target, arrival, most * grid.days[arrival]].append(index)
    limits = [Limit(float(key[-1]), indices) for key, indices in users.items()]
    return [
        limit
        for limit in limits
        if sum(needs[need].quantity for need in {ways[way].need for way in limit.ways}) > limit.most
    ]
