"""In place of the vessels, for a bound: like vessels are pooled, and a voyage is any path of calls over the legs.

It is a relaxation of every route, also of those that no list holds, and grows with the ports and not with the routes.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import Draft
from engine.model.blocks.quays import QuaysBlock
from engine.model.matrix import ABSENT, ONE
from engine.model.tags import Tag
from engine.problem.fleet import Stop, Vessel
from engine.problem.problem import Problem
from engine.problem.routes import discharge_ports, load_ports
from engine.problem.voyages import ballast_cost, first_call_day, leg_days, most_call_days, outage_days, start_cost

_OWN = ("name", "hire_per_day", "start", "free_day", "last_call_day", "aboard", "fixed_cargo")  # within a kind
_LONGEST_PAUSE = 10  # days; a longer limit is left out, as it would fill the matrix and seldom bind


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
            kinds[tuple(value for name, value in vars(vessel).items() if name not in _OWN)].append(vessel)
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
        paths = [route.stops for route in problem.routes]
        self._legs = {leg for path in paths for leg in pairwise(path)}
        self._firsts, self._lasts = ({path[end] for path in paths} for end in (0, -1))
        costs = [route.cost for route in problem.routes]
        if problem.generates_routes:
            self._legs |= {(a, b) for a in self.moved for b in self.moved if a[0] != b[0] and a[1] >= b[1]}
            self._firsts |= set(self.moved)
            self._lasts |= {stop for stop in self.moved if not stop[1]}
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
            at_berth = [calls]
            if vessel.wait_days and days > 1:
                waits = self._add_pause(vessel, stop, arriving[stop], self._days[1:] >= 0, 1.0)
                self._limit(np.append(waits, ABSENT), calls, range(1, vessel.wait_days + 1))
            if (most_days := most_call_days(problem, vessel, stop[0])) > 1:
                stays = self._add_pause(vessel, stop, leaving[stop], is_open[stop][:-1] & is_open[stop][1:], -1.0)
                at_berth.append(np.append(ABSENT, stays))
                self._limit(at_berth[1], calls, range(1 - most_days, 0))
            matrix.put(self._berths[stop[0]], at_berth)
            matrix.put(self._by_calls[stop], at_berth, -min(vessel.capacity, place.handling_limit, place.loading_rate))
        for source, target in sorted(self._legs):
            if (length := leg_days(problem, vessel, source[0], target[0])) is not None and length < days:
                cost = vessel.cost_per_mile * problem.miles[source[0], target[0]]
                may_arrive = is_open[target][length:] | (vessel.wait_days > 0)
                sails = self._flow(is_open[source][:-length] & may_arrive, cost)
                matrix.put(leaving[source][:-length], sails)
                matrix.put(arriving[target][length:], sails)
                self._carry(source, target, length, sails, vessel)
        self._add_ballast(vessels, is_open, arriving, leaving)

    def _two_equations(self) -> tuple[np.ndarray, np.ndarray]:
        return self._equations(), self._equations()

    def _add_pause(self, vessel: Vessel, stop: Stop, rows: np.ndarray, where: np.ndarray, sign: float) -> np.ndarray:
        """Vessels that are still at anchor, or at the berth, a day later. `sign` is that of a vessel that comes."""
        pauses = self._flow(where, vessel.demurrage)
        self._draft.matrix.put(rows[:-1], pauses, -sign)
        self._draft.matrix.put(rows[1:], pauses, sign)
        self._carry(stop, stop, 1, pauses, vessel)
        return pauses

    def _limit(self, pauses: np.ndarray, calls: np.ndarray, days_later: range) -> None:
        """Each vessel that pauses starts its call on one of these days."""
        if len(days_later) <= _LONGEST_PAUSE:
            matrix, days = self._draft.matrix, self._days[:, None] + np.array(days_later)
            rows = matrix.rows(pauses != ABSENT, upper=0.0)
            matrix.put(rows, pauses)
            within = (days >= 0) & (days < len(calls))
            matrix.put(rows[:, None], np.where(within, calls[days % len(calls)], ABSENT), -1.0)

    def _carry(self, source: Stop, target: Stop, length: int, sails: np.ndarray, vessel: Vessel) -> None:
        """A leg's tonnage lies within the capacity that sails it, and from the last load port above its min load."""
        matrix = self._draft.matrix
        if (source, target, length) not in self._holds:
            carried = self._flow(where := self._days[:-length] >= 0)
            has_least = source[1] and not target[1] and any(each.min_load > 0 for each in self._problem.vessels)
            rows = np.stack([matrix.rows(where, upper=0.0), matrix.rows(where & has_least, lower=0.0)])
            self._holds[source, target, length] = rows
            matrix.put(np.stack([*rows, self._tonnage[target][length:]]), carried)
            matrix.put(self._tonnage[source][:-length], carried, -1.0)
        matrix.put(self._holds[source, target, length], sails, [[-vessel.capacity], [-vessel.min_load]])

    def _add_ballast(
        self,
        vessels: list[Vessel],
        is_open: dict[Stop, np.ndarray],
        arriving: dict[Stop, np.ndarray],
        leaving: dict[Stop, np.ndarray],
    ) -> None:
        problem, matrix, vessel, days = self._problem, self._draft.matrix, vessels[0], self._days
        lying = {stop: self._equations() for stop in sorted(self._lasts) if not stop[1]}
        for stop in sorted(self._lasts - lying.keys()):
            self._add_open_end(vessel, stop, is_open[stop], leaving[stop])
        for stop, rows in lying.items():
            waits = self._flow(days >= 0)
            matrix.put(np.stack([leaving[stop], rows]), self._flow(is_open[stop]))
            matrix.put(rows, waits, -1.0)
            matrix.put(rows[1:], waits[:-1])
        only_once = matrix.rows(lower=[1.0 if one.aboard else -np.inf for one in vessels], upper=1.0)
        for stop in sorted(self._firsts):
            fixed = vessel.voyage_cost + self._route_cost
            for one, row in zip(vessels, only_once, strict=True):
                if stop[1] != bool(one.aboard) and (first := first_call_day(problem, one, stop[0])) is not None:
                    comes = self._flow(is_open[stop] & (days >= first), fixed + start_cost(problem, one, stop[0]))
                    matrix.put(np.stack([arriving[stop], np.full(len(days), row)]), comes)
                    matrix.put(self._tonnage[stop], comes, one.total_aboard)
            for source, rows in lying.items() if stop[1] else ():
                if (length := leg_days(problem, vessel, source[0], stop[0])) is not None:
                    cost = fixed + ballast_cost(problem, vessel, source[0], stop[0])
                    returns = self._flow(is_open[stop] & (days >= length), cost)
                    matrix.put(arriving[stop], returns)
                    matrix.put(rows[np.maximum(days - length, 0)], returns, -1.0)

    def _add_open_end(self, vessel: Vessel, stop: Stop, is_open: np.ndarray, leaving: np.ndarray) -> None:
        """Vessels that sail no more, and the tonnage that they keep."""
        matrix, ends, kept = self._draft.matrix, self._flow(is_open), self._flow(is_open)
        matrix.put(leaving, ends)
        matrix.put(self._tonnage[stop], kept, -1.0)
        matrix.relate(matrix.rows(is_open, upper=0.0), (kept, 1.0), (ends, -vessel.capacity))
        matrix.relate(matrix.rows(is_open, lower=0.0), (kept, 1.0), (ends, -vessel.min_load))

    def _add_products(self) -> None:
        """Tonnage follows the legs, while each product waits in one pool for the whole fleet."""
        matrix, products = self._draft.matrix, np.arange(len(self._problem.products))[:, None]
        carried = np.any([(moved != ABSENT).any(axis=1) for moved in self.moved.values()], axis=0)
        where = np.reshape(carried, (-1, 1)) & (self._days >= 0) & (products >= 0)
        pools, waiting = matrix.rows(where, lower=0.0, upper=0.0), matrix.columns(Tag(), where=where)
        matrix.put(pools, waiting, -1.0)
        matrix.put(pools[:, 1:], waiting[:, :-1])
        for product, quantity in (cargo for vessel in self._problem.vessels for cargo in vessel.aboard):
            matrix.put(pools[product, 0], ONE, quantity)
        for stop, moved in self.moved.items():
            way = 1.0 if stop[1] else -1.0
            matrix.put(self._by_calls[stop], moved)
            matrix.put(self._tonnage[stop], moved, way)
            matrix.put(pools, moved, way)
