"""The fleet as flows on legs, for bounds: like vessels are pooled, and a voyage is any path of calls over the legs.

It is a relaxation of every route, also of those that no list holds, and grows with the ports and not with the routes.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.model.matrix import ABSENT, Matrix, previous
from engine.problem.fleet import Stop, Vessel
from engine.problem.problem import Problem
from engine.problem.routes import port_roles
from engine.problem.voyages import ballast_cost, first_call_day, leg_days, most_call_days, outage_days, start_cost

_OWN = ("name", "hire_per_day", "start", "free_day", "last_call_day", "aboard", "fixed_cargo")  # within a kind
_LONGEST_PAUSE = 10  # days; a longer limit is left out, as it would fill the matrix and seldom bind

NewFlow = Callable[[np.ndarray, float], np.ndarray]  # makes columns on these days, from day 0, with that cost
Leg = tuple[Stop, Stop, int]  # from, to and days. A day's pause is a leg from a stop to itself
Flows = list[tuple[Vessel, np.ndarray]]  # a vessel that stands for its kind, and how many of them on each day


class _Node(NamedTuple):
    """One kind of vessel at one stop, for each day."""

    is_open: np.ndarray
    arriving: np.ndarray  # rows
    leaving: np.ndarray


class FleetFlows:
    """The vessels alone, with their costs and berths. Its user ties the cargo to the flows."""

    def __init__(self, problem: Problem, matrix: Matrix, new_flow: NewFlow) -> None:
        self._problem, self._matrix, self._flow = problem, matrix, new_flow
        self._days = np.arange(problem.calendar.whole_days)
        self.at_berth: dict[Stop, Flows] = defaultdict(list)
        self.legs: dict[Leg, Flows] = defaultdict(list)  # by day of leaving
        self.laden_starts: dict[Stop, Flows] = defaultdict(list)  # single vessels that come with their cargo aboard
        self.laden_ends: dict[Stop, Flows] = defaultdict(list)  # vessels that load, and sail no more
        self._list_legs()
        self._berths = {port: matrix.rows(upper=problem.berths_left(port)) for port in dict(self._stops)}
        kinds = defaultdict(list)
        for vessel in problem.vessels:
            kinds[tuple(value for name, value in vars(vessel).items() if name not in _OWN)].append(vessel)
        for vessels in kinds.values():
            nodes = {stop: self._add_calls(vessels[0], stop) for stop in self._stops}
            self._add_legs(vessels[0], nodes)
            self._add_ballast(vessels, nodes)

    def _list_legs(self) -> None:
        problem, (loads, discharges) = self._problem, port_roles(self._problem)
        stops = self._stops = [*((port, True) for port in loads), *((port, False) for port in discharges)]
        paths = [route.stops for route in problem.routes]
        self._pairs = {leg for path in paths for leg in pairwise(path)}
        self._firsts, self._lasts = ({path[end] for path in paths} for end in (0, -1))
        costs = [route.cost for route in problem.routes]
        if problem.generates_routes:
            # No route loads after it has discharged.
            self._pairs |= {(a, b) for a in stops for b in stops if a[0] != b[0] and a[1] >= b[1]}
            self._firsts |= set(stops)
            self._lasts |= {(port, False) for port in discharges}
            costs.append(0.0)
        self._route_cost = min(costs, default=0.0)

    def _add_calls(self, vessel: Vessel, stop: Stop) -> _Node:
        problem, matrix, place = self._problem, self._matrix, self._problem.locations[stop[0]]
        is_out = outage_days(problem, place.outages) | outage_days(problem, vessel.outages)
        is_open = ~is_out & (vessel.capacity <= place.largest_vessel)
        calls, (arriving, leaving) = self._flow(is_open, place.port_fee), matrix.equalities([self._days >= 0] * 2)
        matrix.put([arriving, leaving], calls, -1.0)
        at_berth = [calls]
        if vessel.wait_days and len(self._days) > 1:
            waits = self._add_pause(vessel, stop, arriving, self._days[1:] >= 0, 1.0)
            self._limit_pause(np.append(waits, ABSENT), calls, range(1, vessel.wait_days + 1))
        if (most_days := most_call_days(problem, vessel, stop[0])) > 1:
            stays = self._add_pause(vessel, stop, leaving, is_open[:-1] & is_open[1:], -1.0)
            at_berth.append(np.append(ABSENT, stays))
            self._limit_pause(at_berth[1], calls, range(1 - most_days, 0))
        matrix.put(self._berths[stop[0]], at_berth)
        self.at_berth[stop] += [(vessel, flow) for flow in at_berth]
        return _Node(is_open, arriving, leaving)

    def _add_pause(self, vessel: Vessel, stop: Stop, rows: np.ndarray, where: np.ndarray, sign: float) -> np.ndarray:
        """Vessels that are still at anchor, or at the berth, a day later. `sign` is that of a vessel that comes."""
        pauses = self._flow(where, vessel.demurrage)
        self._matrix.put(rows[:-1], pauses, -sign)
        self._matrix.put(rows[1:], pauses, sign)
        self.legs[stop, stop, 1].append((vessel, pauses))
        return pauses

    def _limit_pause(self, pauses: np.ndarray, calls: np.ndarray, days_later: range) -> None:
        """Each vessel that pauses starts its call on one of these days."""
        if len(days_later) <= _LONGEST_PAUSE:
            matrix, days = self._matrix, self._days[:, None] + np.array(days_later)
            rows = matrix.rows(pauses != ABSENT, upper=0.0)
            matrix.put(rows, pauses)
            within = (days >= 0) & (days < len(calls))
            matrix.put(rows[:, None], np.where(within, calls[days % len(calls)], ABSENT), -1.0)

    def _add_legs(self, vessel: Vessel, nodes: dict[Stop, _Node]) -> None:
        for source, target in sorted(self._pairs):
            length = leg_days(self._problem, vessel, source[0], target[0])
            if length is not None and length < len(self._days):
                cost = vessel.cost_per_mile * self._problem.miles[source[0], target[0]]
                may_arrive = nodes[target].is_open[length:] | (vessel.wait_days > 0)
                sails = self._flow(nodes[source].is_open[:-length] & may_arrive, cost)
                self._matrix.put([nodes[source].leaving[:-length], nodes[target].arriving[length:]], sails)
                self.legs[source, target, length].append((vessel, sails))

    def _add_ballast(self, vessels: list[Vessel], nodes: dict[Stop, _Node]) -> None:
        problem, matrix, vessel, days = self._problem, self._matrix, vessels[0], self._days
        lying = self._add_ends(vessel, nodes)
        only_once = matrix.rows(lower=[1.0 if one.aboard else -np.inf for one in vessels], upper=1.0)
        fixed = vessel.voyage_cost + self._route_cost
        for stop in sorted(self._firsts):
            (port, loads), (is_open, arriving, _) = stop, nodes[stop]
            for one, row in zip(vessels, only_once, strict=True):
                if loads != bool(one.aboard) and (first := first_call_day(problem, one, port)) is not None:
                    comes = self._flow(is_open & (days >= first), fixed + start_cost(problem, one, port))
                    matrix.put([arriving, np.full(len(days), row)], comes)
                    if one.aboard:
                        self.laden_starts[stop].append((one, comes))
            for source, rows in lying.items() if loads else ():
                if (length := leg_days(problem, vessel, source, port)) is not None:
                    cost = fixed + ballast_cost(problem, vessel, source, port)
                    returns = self._flow(is_open & (days >= length), cost)
                    matrix.put(arriving, returns)
                    matrix.put(rows[np.maximum(days - length, 0)], returns, -1.0)

    def _add_ends(self, vessel: Vessel, nodes: dict[Stop, _Node]) -> dict[int, np.ndarray]:
        """Gives, for each port, the rows of the empty vessels that lie there."""
        matrix, lying = self._matrix, {}
        for port, loads in sorted(self._lasts):
            ends = self._flow(nodes[port, loads].is_open, 0.0)
            matrix.put(nodes[port, loads].leaving, ends)
            if loads:
                self.laden_ends[port, loads].append((vessel, ends))
            else:
                lying[port], waits = matrix.equalities(self._days >= 0), self._flow(self._days >= 0, 0.0)
                matrix.relate(lying[port], (ends, 1.0), (waits, -1.0), (previous(waits), 1.0))
        return lying
