"""A plainer case to find voyages on, for one whose finer rules the lean network can't keep.

Its flows make no plan. The general model completes the voyages found, and goes on from them under the true rules.
"""

from dataclasses import replace
from math import nan

import numpy as np

from engine.data.calendar import Grid
from engine.methods.voyages.fleet import Charts
from engine.problem.problem import NONE, Lanes, Problem, Purchase, Reactor


def stand_in(problem: Problem, charts: Charts) -> Problem:
    """Periods are not sliced, lanes take whole periods, and whatever could be opened or bought is there."""
    grid = problem.calendar.grid(1)
    tanks = problem.tanks
    return replace(
        problem,
        design_is_free=False,
        recovery=0.0,
        total_end_stock=nan,
        rest_days=np.zeros_like(problem.rest_days),
        resting={},
        pipes=[],
        resources=[],
        fixed_runs=[],
        published=None,
        pinned_until_day=0.0,
        locations=[replace(location, grid=grid, purchase_cost=nan) for location in problem.locations],
        tanks=replace(tanks, capacity=tanks.capacity + tanks.rent_limit, rent_limit=np.zeros_like(tanks.rent_limit)),
        supply={key: _by_period(amounts, grid) for key, amounts in problem.supply.items()},
        reactors=[
            _reactor(r, grid, problem.design_is_free)
            for r in problem.reactors
            if r.modes and r.location not in charts.discharges
        ],
        purchases=[_purchase(p) for p in problem.purchases if p.location not in charts.discharges],
        lanes=_lanes(problem, charts, grid),
    )


def _by_period(amounts: np.ndarray, grid: Grid) -> np.ndarray:
    return amounts.reshape(len(grid), -1).sum(axis=1)


def _reactor(reactor: Reactor, grid: Grid, may_open: bool) -> Reactor:
    return replace(
        reactor,
        grid=grid,
        operation="run-mode" if reactor.operation == "run-mode" and not reactor.may_idle else "campaign",
        modes=tuple(replace(mode, recipes=mode.recipes[:1]) for mode in reactor.modes),
        available_days=_by_period(reactor.available_days, grid),
        is_open=reactor.is_open or (may_open and not np.isnan(reactor.opening_cost)),
        needs=NONE,
    )


def _purchase(purchase: Purchase) -> Purchase:
    nothing = np.zeros_like(purchase.price)
    return replace(
        purchase, burn_value=nothing + nan, minimum=nothing, contract_fee=nothing, idle_fee=nothing, breaks=()
    )


def _lanes(problem: Problem, charts: Charts, grid: Grid) -> Lanes:
    lanes, length = problem.lanes, grid.days[0]
    kept = ~np.isin(lanes.target, [*charts.loads, *(reactor.location for reactor in problem.reactors)])
    days = np.round(lanes.days / length) * length * np.allclose(grid.days, length)
    return Lanes(
        lanes.source[kept], lanes.target[kept], lanes.product[kept], lanes.exists[kept], lanes.cost[kept], days[kept],
        np.zeros_like(lanes.minimum[kept]), lanes.limit_per_day[kept],
    )  # fmt: skip
