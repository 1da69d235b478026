"""Where each product can be."""

import numpy as np

from engine.problem.fleet import Stop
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
        pair = lanes.way
        has_own = np.isin(pair[lane] * shape[1] + product, pair[own] * shape[1] + lanes.product[own])
        carried = (lanes.product[lane] != NONE) | ~has_own
        lane, product = lane[carried], product[carried]
        self._spread(problem, lanes.source[lane], lanes.target[lane], product)
        useful = self.arrives[lanes.source[lane], product] & self.leaves[lanes.target[lane], product]
        self.lane, self.lane_product = lane[useful], product[useful]

    def at(self, stop: Stop) -> np.ndarray:
        """For each product, whether there can be any to load there, or any use in discharging it."""
        port, loads = stop
        return np.asarray((self.arrives if loads else self.leaves)[port])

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
        self.arrives[np.ix_(discharges, [item for vessel in problem.vessels for item, _ in vessel.aboard])] = True
        self.leaves[[port for route in problem.routes if not route.discharge_at for port in route.load_at]] = True
        marks = -1
        while marks < (marks := int(self.arrives.sum() + self.leaves.sum())):
            np.logical_or.at(self.arrives, (target, product), self.arrives[source, product])
            np.logical_or.at(self.leaves, (source, product), self.leaves[target, product])
            self.arrives[discharges] |= self.arrives[loads].any(axis=0)
            self.leaves[loads] |= self.leaves[discharges].any(axis=0)
