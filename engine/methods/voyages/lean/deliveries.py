"""The paths by which a need can be met: from a stock, over lanes, without resting on the way."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from engine.methods.voyages.lean.conditions import Unsuited
from engine.methods.voyages.lean.stocks import Need, Stock
from engine.methods.voyages.production import Key
from engine.problem.problem import NONE, Problem

MOST_PATHS = 200  # to meet one need in one slice; a denser web of lanes is a job for the general model


class Path(NamedTuple):
    need: int
    stock: int
    slice: int  # of leaving the stock
    arrival: int
    cost: float
    shipments: tuple[tuple[int, int], ...]  # lane and slice


class Limit(NamedTuple):
    """A lane's or a location's limit in one slice."""

    kind: str
    subject: int
    slice: int
    most: float


def list_paths(problem: Problem, stocks: list[Stock], needs: list[Need]) -> list[Path]:
    """In the order of the needs."""
    lanes, grid = problem.lanes, problem.locations[0].grid
    number = {(stock.key, stock.onward): index for index, stock in enumerate(stocks)}
    senders: dict[int, set[int]] = defaultdict(set)
    for source, target in zip(lanes.source.tolist(), lanes.target.tolist(), strict=True):
        senders[target].add(source)
    cost = (lanes.cost * problem.discount * problem.objective.cost_weight("transport"))[:, grid.period].tolist()
    departures = _departures(problem)

    def upstream(key: Key, at: int, seen: tuple[int, ...]) -> Iterator[tuple[int, int, float, tuple]]:
        if (key, NONE) in number:
            yield number[key, NONE], at, 0.0, ()
        for source in sorted(senders[key[0]].difference(seen)):
            lane = lanes.find(source, *key)
            for left in departures[lane].get(at, ()) if lane >= 0 else ():
                inland = number.get(((source, key[1]), lane))
                if inland is not None:  # shipped on this lane when it was discharged
                    yield inland, left, cost[lane][left], ()
                for stock, first, paid, shipments in upstream((source, key[1]), left, (*seen, source)):
                    if inland is not None and not shipments and not stocks[stock].supply[first]:
                        continue
                    yield stock, first, paid + cost[lane][left], (*shipments, (lane, left))

    paths = []
    for index, need in enumerate(needs):
        for arrival, terms in need.costs.items():
            for count, (stock, at, paid, shipments) in enumerate(upstream(need.key, arrival, need.key[:1])):
                if count > MOST_PATHS:
                    raise Unsuited("a dense web of lanes")
                paths.append(Path(index, stock, at, arrival, paid + terms, shipments))
    return paths


def _departures(problem: Problem) -> list[dict[int, list[int]]]:
    """For each lane and slice of arrival, the slices of leaving."""
    lanes, grid = problem.lanes, problem.locations[0].grid
    departures: list[dict[int, list[int]]] = [{} for _ in range(len(lanes))]
    days = np.nan_to_num(lanes.days[:, grid.period])
    arrivals = (np.arange(len(grid)) + np.rint(days / grid.days[0]).astype(int)).tolist()
    for lane, at in np.argwhere(lanes.exists[:, grid.period]).tolist():
        departures[lane].setdefault(arrivals[lane][at], []).append(at)
    return departures


def limits_on(problem: Problem, lane: int, at: int) -> Iterator[Limit]:
    """The limits that a shipment counts against."""
    lanes, grid = problem.lanes, problem.locations[0].grid
    if (most := lanes.limit_per_day[lane, grid.period[at]]) < inf:
        yield Limit("lane", lane, at, most * grid.days[at])
    if (most := problem.locations[lanes.target[lane]].receiving_limit) < inf:
        arrival = at + round(lanes.days[lane, grid.period[at]] / grid.days[0])
        yield Limit("location", int(lanes.target[lane]), arrival, most * grid.days[arrival])
