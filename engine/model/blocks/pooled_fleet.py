"""In place of the vessels, for a bound: like vessels are pooled, and a voyage is any path of calls over the legs.

It is a relaxation of every route, also of those that no list holds, and grows with the ports and not with the routes.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import Draft
from engine.model.blocks.quays import QuaysBlock
from engine.model.matrix import ABSENT
from engine.model.tags import Tag
from engine.problem.problem import NONE, Problem, Vessel
from engine.problem.routes import discharge_ports, load_ports
from engine.problem.voyages import ballast_cost, first_call_day, leg_days, outage_days

Stop = tuple[int, bool]  # a port, and whether the call loads


def port_roles(problem: Problem) -> tuple[list[int], list[int]]:
    """The ports that can load, and those that can discharge."""
    loads = {port for route in problem.routes for port in route.load_at}
    discharges = {port for route in problem.routes for port in route.discharge_at}
    if problem.generates_routes:
        loads, discharges = loads.union(load_ports(problem)), discharges.union(discharge_ports(problem))
    return sorted(loads), sorted(discharges)


class PooledFleetBlock(QuaysBlock):
    """Arrays have an entry for each day. A cost counts in the period in which it counts least."""

    def __init__(self, draft: Draft, problem: Problem) -> None:
        self._problem, matrix = problem, draft.matrix
        super().__init__(draft, *port_roles(problem))
        self._draft, self._days = draft, np.arange(problem.calendar.whole_days)
        self._period = np.searchsorted(problem.calendar.start, self._days + INSTANT) - 1
        self._list_legs()
        self._berths = {port: matrix.rows(self._days >= 0, upper=problem.berths_left(port)) for port, _ in self.moved}
        self._by_calls = {stop: matrix.rows(self._days >= 0, upper=0.0) for stop in self.moved}
        self._tonnage = {stop: self._equations() for stop in self.moved}
        self._holds: dict[tuple[Stop, Stop, int], np.ndarray] = {}
        kinds = defaultdict(list)
        for vessel in problem.vessels:
            own = {"name": "", "hire_per_day": 0.0, "start": NONE, "free_day": 0.0, "last_call_day": None}
            kinds[tuple(vars(replace(vessel, **own)).values())].append(vessel)  # type: ignore[arg-type]
        for vessels in kinds.values():
            self._add_kind(vessels)
        self._add_products()

    def _equations(self) -> np.ndarray:
        return self._draft.matrix.rows(self._days >= 0, lower=0.0, upper=0.0)

    def _flow(self, where: np.ndarray, cost: float = 0.0) -> np.ndarray:
        columns = self._draft.matrix.columns(Tag(), where=where)
        self._draft.money.pay("voyage", self._period[: len(where)] * (cost > 0), columns, cost)
        return columns

    def _list_legs(self) -> None:
        problem = self._problem
        paths = [[(port, at < len(route.load_at)) for at, port in enumerate(route.ports)] for route in problem.routes]
        self._legs = {leg for path in paths for leg in pairwise(path)}
        self._firsts, self._lasts = ({path[end] for path in paths} for end in (0, -1))
        costs = [route.cost for route in problem.routes]
        if problem.generates_routes:
            self._legs |= {(a, b) for a in self.moved for b in self.moved if a[0] != b[0] and a[1] >= b[1]}
            self._firsts, self._lasts = ({stop for stop in self.moved if stop[1] == loads} for loads in (True, False))
            costs.append(0.0)
        self._route_cost = min(costs, default=0.0)

    def _add_kind(self, vessels: list[Vessel]) -> None:
        problem, matrix, vessel, days = self._problem, self._draft.matrix, vessels[0], len(self._days)
        is_open, arriving, leaving = {}, {}, {}
        for stop in self.moved:
            place = problem.locations[stop[0]]
            is_out = outage_days(problem, place.outages) | outage_days(problem, vessel.outages)
            is_open[stop] = ~is_out & (vessel.capacity <= place.largest_vessel)
            calls, arriving[stop], leaving[stop] = self._flow(is_open[stop], place.port_fee), *self._two_equations()
            matrix.put(np.stack([arriving[stop], leaving[stop]]), calls, -1.0)
            matrix.put(self._berths[stop[0]], calls)
            matrix.put(self._by_calls[stop], calls, -min(vessel.capacity, place.handling_limit))
        for source, target in sorted(self._legs):
            if (length := leg_days(problem, vessel, source[0], target[0])) is not None and length < days:
                cost = vessel.cost_per_mile * problem.miles[source[0], target[0]]
                sails = self._flow(is_open[source][:-length] & is_open[target][length:], cost)
                matrix.put(leaving[source][:-length], sails)
                matrix.put(arriving[target][length:], sails)
                matrix.put(self._hold(source, target, length), sails, -vessel.capacity)
        self._add_ballast(vessels, is_open, arriving, leaving)

    def _two_equations(self) -> tuple[np.ndarray, np.ndarray]:
        return self._equations(), self._equations()

    def _hold(self, source: Stop, target: Stop, length: int) -> np.ndarray:
        """The rows that keep a leg's tonnage within the capacity that sails it."""
        if (source, target, length) not in self._holds:
            matrix, carried = self._draft.matrix, self._flow(self._days[:-length] >= 0)
            rows = self._holds[source, target, length] = matrix.rows(carried != ABSENT, upper=0.0)
            matrix.put(np.stack([rows, self._tonnage[target][length:]]), carried)
            matrix.put(self._tonnage[source][:-length], carried, -1.0)
        return self._holds[source, target, length]

    def _add_ballast(
        self,
        vessels: list[Vessel],
        is_open: dict[Stop, np.ndarray],
        arriving: dict[Stop, np.ndarray],
        leaving: dict[Stop, np.ndarray],
    ) -> None:
        problem, matrix, vessel, days = self._problem, self._draft.matrix, vessels[0], self._days
        lying = {stop: self._equations() for stop in sorted(self._lasts)}
        for stop, rows in lying.items():
            waits = self._flow(days >= 0)
            matrix.put(np.stack([leaving[stop], rows]), self._flow(is_open[stop]))
            matrix.put(rows, waits, -1.0)
            matrix.put(rows[1:], waits[:-1])
        only_once = matrix.rows(np.ones(len(vessels), dtype=bool), upper=1.0)
        for stop in sorted(self._firsts):
            fixed = vessel.voyage_cost + self._route_cost
            for one, row in zip(vessels, only_once, strict=True):
                if (first := first_call_day(problem, one, stop[0])) is not None:
                    cost = fixed + ballast_cost(problem, one, one.start, stop[0])
                    comes = self._flow(is_open[stop] & (days >= first), cost)
                    matrix.put(np.stack([arriving[stop], np.full(len(days), row)]), comes)
            for source, rows in lying.items():
                if (length := leg_days(problem, vessel, source[0], stop[0])) is not None:
                    cost = fixed + ballast_cost(problem, vessel, source[0], stop[0])
                    returns = self._flow(is_open[stop] & (days >= length), cost)
                    matrix.put(arriving[stop], returns)
                    matrix.put(rows[np.maximum(days - length, 0)], returns, -1.0)

    def _add_products(self) -> None:
        """Tonnage follows the legs, while each product waits in one pool for the whole fleet."""
        matrix, products = self._draft.matrix, np.arange(len(self._problem.products))[:, None]
        carried = np.any([(moved != ABSENT).any(axis=1) for moved in self.moved.values()], axis=0)
        where = np.reshape(carried, (-1, 1)) & (self._days >= 0) & (products >= 0)
        pools, waiting = matrix.rows(where, lower=0.0, upper=0.0), matrix.columns(Tag(), where=where[:, :-1])
        matrix.put(pools[:, :-1], waiting, -1.0)
        matrix.put(pools[:, 1:], waiting)
        for stop, moved in self.moved.items():
            way = 1.0 if stop[1] else -1.0
            matrix.put(self._by_calls[stop], moved)
            matrix.put(self._tonnage[stop], moved, way)
            matrix.put(pools, moved, way)
