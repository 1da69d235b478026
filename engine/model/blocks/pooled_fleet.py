"""In place of the vessels, for a bound: the cargo that the pooled fleet's flows can carry."""

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import Draft
from engine.model.blocks.fleet_flows import FleetFlows, Flows, Leg
from engine.model.blocks.quays import QuaysBlock
from engine.model.matrix import ABSENT, ONE
from engine.model.tags import Tag
from engine.problem.fleet import Stop
from engine.problem.problem import Problem
from engine.problem.routes import port_roles


class PooledFleetBlock(QuaysBlock):
    """Tonnage follows the legs, while each product waits in one pool. Arrays have an entry for each day."""

    def __init__(self, draft: Draft, problem: Problem) -> None:
        super().__init__(draft, *port_roles(problem))
        self._draft, self._matrix, self._problem = draft, draft.matrix, problem
        self._days = np.arange(problem.calendar.whole_days)
        self._period = np.searchsorted(problem.calendar.start, self._days + INSTANT) - 1
        fleet = FleetFlows(problem, draft.matrix, self._new_flow)
        self._tonnage = {stop: self._add_stop(stop, fleet) for stop in self.moved}
        for leg, flows in fleet.legs.items():
            self._add_leg(leg, flows)
        self._add_products()

    def _new_flow(self, where: np.ndarray, cost: float = 0.0) -> np.ndarray:
        """A cost counts in the period in which it counts least."""
        columns = self._matrix.columns(Tag(), where=where)
        self._draft.money.pay("voyage", self._period[: len(where)] * (cost > 0), columns, cost)
        return columns

    def _add_stop(self, stop: Stop, fleet: FleetFlows) -> np.ndarray:
        """Gives the rows that balance the tonnage there."""
        matrix, place, moved = self._matrix, self._problem.locations[stop[0]], self.moved[stop]
        by_calls, tonnage = matrix.rows(self._days >= 0, upper=0.0), matrix.equalities(self._days >= 0)
        matrix.put(by_calls, moved)
        matrix.put(tonnage, moved, 1.0 if stop[1] else -1.0)
        for vessel, calls in fleet.at_berth[stop]:
            matrix.put(by_calls, calls, -min(vessel.capacity, place.handling_limit, place.loading_rate))
        for vessel, comes in fleet.laden_starts[stop]:
            matrix.put(tonnage, comes, vessel.total_aboard)
        if ends := fleet.laden_ends[stop]:
            matrix.put(tonnage, self._add_hold(ends, is_fully_loaded=True), -1.0)
        return tonnage

    def _add_leg(self, leg: Leg, flows: Flows) -> None:
        source, target, length = leg
        carried = self._add_hold(flows, is_fully_loaded=source[1] and not target[1])
        self._matrix.put(self._tonnage[source][:-length], carried, -1.0)
        self._matrix.put(self._tonnage[target][length:], carried)

    def _add_hold(self, flows: Flows, is_fully_loaded: bool) -> np.ndarray:
        """The tonnage of these vessels: within their capacity, and after the last load port above their min load."""
        matrix, every_day = self._matrix, np.full(len(flows[0][1]), True)
        has_least = is_fully_loaded and any(vessel.min_load > 0 for vessel, _ in flows)
        carried = self._new_flow(every_day)
        rows = [matrix.rows(every_day, upper=0.0), matrix.rows(every_day & has_least, lower=0.0)]
        matrix.put(rows, carried)
        for vessel, sails in flows:
            matrix.put(rows, sails, [[-vessel.capacity], [-vessel.min_load]])
        return carried

    def _add_products(self) -> None:
        matrix = self._matrix
        carried = np.any([(moved != ABSENT).any(axis=1) for moved in self.moved.values()], axis=0)
        where = np.broadcast_to(np.reshape(carried, (-1, 1)), (len(self._problem.products), len(self._days)))
        pools, waiting = matrix.equalities(where), matrix.columns(Tag(), where=where)
        matrix.put(pools, waiting, -1.0)
        matrix.put(pools[:, 1:], waiting[:, :-1])
        for product, quantity in (cargo for vessel in self._problem.vessels for cargo in vessel.aboard):
            matrix.put(pools[product, 0], ONE, quantity)
        for (_, loads), moved in self.moved.items():
            matrix.put(pools, moved, 1.0 if loads else -1.0)
