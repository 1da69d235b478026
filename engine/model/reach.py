"""Where each product can be, and how much of it a plan can have use for."""

from math import inf, isnan

import numpy as np

from engine.data.calendar import INSTANT
from engine.problem.problem import NONE, Problem


class Reach:
    """[location, product]: whether the product can get there, and whether it can go anywhere from there."""

    def __init__(self, problem: Problem) -> None:
        shape = (len(problem.locations), len(problem.products))
        self.arrives, self.leaves = np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool)
        self._mark_ends(problem)
        lanes = problem.lanes
        lane, product = np.nonzero((lanes.product[:, None] == np.arange(shape[1])) | (lanes.product[:, None] == NONE))
        own = np.flatnonzero(lanes.product != NONE)
        pair = lanes.source * shape[0] + lanes.target
        has_own = np.isin(pair[lane] * shape[1] + product, pair[own] * shape[1] + lanes.product[own])
        carried = (lanes.product[lane] != NONE) | ~has_own
        lane, product = lane[carried], product[carried]
        self._spread(problem, lanes.source[lane], lanes.target[lane], product)
        useful = self.arrives[lanes.source[lane], product] & self.leaves[lanes.target[lane], product]
        self.lane, self.lane_product = lane[useful], product[useful]

    def _mark_ends(self, problem: Problem) -> None:
        tanks = problem.tanks
        refills = (problem.recovery > 0) & ~np.isnan(tanks.shortfall_cost).all(axis=1)
        self.arrives[tanks.location, tanks.product] = (tanks.opening > 0) | tanks.may_go_negative.any(axis=1) | refills
        self.leaves[tanks.location, tanks.product] = True
        self.leaves[problem.orders.location, problem.orders.product] = True
        for place, amounts in problem.supply.items():
            self.arrives[place] |= (amounts > 0).any()
            self.leaves[place] |= (amounts < 0).any()
        for purchase in problem.purchases:
            self.arrives[purchase.location, purchase.product] = True
        for reactor in problem.reactors:
            for recipe in (recipe for mode in reactor.modes for recipe in mode.recipes):
                self.arrives[reactor.location, recipe.products[recipe.makes.any(axis=1)]] = True
                self.leaves[reactor.location, recipe.products[recipe.uses.any(axis=1)]] = True

    def _spread(self, problem: Problem, source: np.ndarray, target: np.ndarray, product: np.ndarray) -> None:
        loads = sorted({port for route in problem.routes for port in route.load_at})
        discharges = sorted({port for route in problem.routes for port in route.discharge_at})
        marks = -1
        while marks < (marks := int(self.arrives.sum() + self.leaves.sum())):
            np.logical_or.at(self.arrives, (target, product), self.arrives[source, product])
            np.logical_or.at(self.leaves, (source, product), self.leaves[target, product])
            self.arrives[discharges] |= self.arrives[loads].any(axis=0)
            self.leaves[loads] |= self.leaves[discharges].any(axis=0)


def most_quantities(problem: Problem) -> np.ndarray:
    """For each product, a quantity that no level, purchase or shipment passes in some best plan.

    It is all that limited sources can give. With an unlimited source it also holds all that can be delivered or
    used, and all that a minimum can force: to take more pays only in a case that is unbounded.
    """
    count, days = len(problem.products), problem.calendar.days
    tanks, orders, lanes = problem.tanks, problem.orders, problem.lanes
    given = np.bincount(tanks.product, np.abs(tanks.opening), count).astype(float)
    needed = np.bincount(orders.product, orders.quantity, count).astype(float)
    is_unlimited = np.zeros(count, dtype=bool)
    for (_, product), amounts in (*problem.supply.items(), *problem.resting.items()):
        given[product] += np.abs(amounts).sum()
    for reactor in problem.reactors:
        makes, uses = np.zeros((2, count, len(days)))
        for recipe in (recipe for mode in reactor.modes for recipe in mode.recipes):
            makes[recipe.products] = np.maximum(makes[recipe.products], recipe.makes)
            uses[recipe.products] = np.maximum(uses[recipe.products], recipe.uses)
        given += makes @ days
        needed += uses @ days
    for purchase in problem.purchases:
        limit = np.where(purchase.exists, purchase.limit_per_day * days, 0.0)
        is_unlimited[purchase.product] |= (limit == inf).any()
        given[purchase.product] += limit[limit < inf].sum()
        needed[purchase.product] += purchase.minimum.sum() + sum(steps[-1][0] for steps in purchase.breaks if steps)
    slice_count = np.array([len(location.grid) for location in problem.locations], dtype=int)
    refills = 1 + problem.recovery * slice_count[tanks.location]
    kept = np.bincount(tanks.product, tanks.minimum.max(axis=1) * refills + np.maximum(tanks.end_minimum, 0), count)
    np.logical_or.at(is_unlimited, tanks.product, tanks.may_go_negative.any(axis=1))
    forced = np.bincount(lanes.product + 1, lanes.minimum.max(axis=1) * slice_count[lanes.source], count + 1)
    if problem.routes:
        forced[0] += sum(vessel.min_load for vessel in problem.vessels) * problem.calendar.whole_days / 2
    needed += 0.0 if isnan(problem.total_end_stock) else abs(problem.total_end_stock)
    return given + kept + forced[0] + forced[1:] + is_unlimited * needed * _spill(problem)


def _spill(problem: Problem) -> float:
    """How many times its need a shipment may have to be, since only a part of it may land in the right slice."""
    lanes, calendar = problem.lanes, problem.calendar
    slices = np.array([location.grid.slices for location in problem.locations])
    kinds = np.column_stack(
        [np.repeat(slices[end], len(calendar)) for end in (lanes.source, lanes.target)] + [lanes.days.ravel()]
    )
    least = 1.0
    for source, target, days in np.unique(kinds[(kinds[:, 2] > 0) | (kinds[:, 0] != kinds[:, 1])], axis=0).tolist():
        leaving = calendar.grid(int(source))
        arrivals = np.append(leaving.start, calendar.horizon_days) + days
        cuts = np.union1d(arrivals, calendar.grid(int(target)).end)
        cuts = cuts[(cuts >= days) & (cuts <= calendar.horizon_days + INSTANT)]
        shares = np.diff(cuts) / leaving.days[np.searchsorted(arrivals, cuts[:-1], "right").clip(1, len(leaving)) - 1]
        least = min(least, shares[shares > 1e-6].min(initial=1.0))
    # The square allows for two such lanes in a row. Beyond a thousand, the solver's tolerance would decide anyway.
    return min(least**-2, 1e3)
