"""Vessels, ports and routes as tables for the kernels, and the way between voyages and rows of a schedule."""

import threading
from collections.abc import Iterable
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from engine.data.calendar import INSTANT
from engine.data.names import fold
from engine.methods.voyages.mills import Mills, first_modes
from engine.methods.voyages.schedule import CALLS, DAY, LOADS, NEW, PORTS, ROUTE, UNLISTED, VESSEL, Schedule
from engine.problem import routes as generation
from engine.problem import voyages as sailing
from engine.problem.problem import NONE, Problem, Route, Voyage

NEVER = 1 << 20  # days, for a leg that can't be sailed
MOST_GENERATED_CALLS = 3  # load ports, and discharge ports, on a route that the search makes up


class Fleet(NamedTuple):
    """Ports are numbered among themselves. Costs are as the objective weighs them."""

    capacity: np.ndarray  # [vessel]
    min_load: np.ndarray
    voyage_cost: np.ndarray
    leg_days: np.ndarray  # [vessel, from, to]
    leg_cost: np.ndarray
    ballast_cost: np.ndarray
    first_day: np.ndarray  # [vessel, port]: of its first voyage
    first_cost: np.ndarray  # the ballast leg to it
    fits: np.ndarray
    days_out: np.ndarray  # [vessel, day]: outage days before that day
    port_fee: np.ndarray  # [port]
    handling_cost: np.ndarray
    handling_limit: np.ndarray
    berths: np.ndarray  # [port, day]: none during an outage
    discount: np.ndarray  # [day]
    load_ports: np.ndarray
    discharge_ports: np.ndarray
    nearest: np.ndarray  # [loads or discharges, port, rank]: the ports of that kind by their distance
    routes: np.ndarray  # [route, column of a voyage], sorted by their ports
    route_vessel: np.ndarray
    route_cost: np.ndarray
    generates: bool
    published: np.ndarray  # [voyage, VESSEL, DAY and ROUTE]
    change_cost: float
    open_day: int  # voyages that aren't pinned start on this day or later,
    focus_day: int  # moves favour those before this one,
    close_day: int  # and none starts on or after this one


class Charts:
    """The Fleet of a problem, with what it takes to turn its rows into voyages and back."""

    def __init__(self, problem: Problem, more_routes: Iterable[Route] = (), generate: bool = True) -> None:
        self.problem = problem
        self.generates = generate and problem.generates_routes
        published = list(problem.published.voyages) if problem.published else []
        routes = [*problem.routes, *(voyage.route for voyage in problem.fixed_voyages)]
        if self.generates:
            routes += [*more_routes, *sorted((voyage.route for voyage in published), key=lambda route: route.name)]
        loads = {port for route in routes for port in route.load_at}
        discharges = {port for route in routes for port in route.discharge_at}
        if self.generates:
            loads.update(generation.load_ports(problem))
            discharges.update(generation.discharge_ports(problem))
        self.loads, self.discharges = sorted(loads), sorted(discharges)
        self.ports = sorted(loads | discharges)
        self._port_number = {location: port for port, location in enumerate(self.ports)}
        longest = max((len(route.ports) for route in routes), default=2)
        self.width = PORTS + max(longest, 2 * MOST_GENERATED_CALLS if self.generates else 0)
        self.routes = sorted(dict.fromkeys(routes), key=lambda route: (self._route_row(route)[LOADS:], route.cost))
        self._route_number = {route: number for number, route in enumerate(self.routes)}
        self._made_up: dict[tuple[tuple[int, ...], tuple[int, ...]], Route] = {}
        self._names = {fold(route.name) for route in self.routes}
        self._lock = threading.Lock()
        self.fleet = self._tables(published)

    def row(self, voyage: Voyage) -> list[int] | None:
        """None if its route isn't one of this problem."""
        route = voyage.route
        number = self._route_number.get(route, UNLISTED)
        if number == UNLISTED and route not in self._made_up.values():
            return None
        row = self._route_row(route)
        row[VESSEL], row[DAY], row[ROUTE] = voyage.vessel, voyage.day, number
        return row

    def voyage(self, row: np.ndarray) -> Voyage:
        route = self._make_up(row) if row[ROUTE] == UNLISTED else self.routes[row[ROUTE]]
        return Voyage(int(row[VESSEL]), route, int(row[DAY]))

    def calls(self, row: np.ndarray) -> list[tuple[int, int]]:
        """The port and day of each call."""
        ports = row[PORTS : PORTS + row[CALLS]]
        days = row[DAY] + np.cumsum([0, *self.fleet.leg_days[row[VESSEL], ports[:-1], ports[1:]]])
        return list(zip(ports.tolist(), days.tolist(), strict=True))

    def empty_schedule(self, mills: Mills) -> Schedule:
        """With room for every vessel to sail every other day, and two rows for moves to work in."""
        rows = len(self.problem.vessels) * (self.problem.calendar.whole_days // 2 + 1) + 2
        rows += len(self.problem.fixed_voyages)
        voyages = np.zeros((rows, self.width), dtype=np.int64)
        return Schedule(voyages, np.zeros(1, dtype=np.int64), first_modes(self.problem, mills))

    def typical_voyage_cost(self) -> float:
        """Out and back on a direct route: the scale of temperatures and prices."""
        fleet = self.fleet
        legs = np.ix_(np.arange(len(fleet.capacity)), fleet.load_ports, fleet.discharge_ports)
        fees = fleet.port_fee[fleet.load_ports, None] + fleet.port_fee[fleet.discharge_ports]
        costs = (fleet.leg_cost + fleet.ballast_cost)[legs] + fees + fleet.voyage_cost[:, None, None]
        costs = costs[fleet.leg_days[legs] < NEVER] + (np.abs(fleet.route_cost).mean() if self.routes else 0.0)
        typical = float(np.quantile(costs, 0.25)) * fleet.discount[0] if costs.size else 0.0
        # Where sailing is free, or the objective is a quantity, a share of a load stands in.
        return float(typical if typical > 0 else 0.1 * fleet.capacity.max(initial=0) + 1e-6)

    def _make_up(self, row: np.ndarray) -> Route:
        ports = tuple(self.ports[port] for port in row[PORTS : PORTS + row[CALLS]])
        key = ports[: row[LOADS]], ports[row[LOADS] :]
        with self._lock:
            if key not in self._made_up:
                self._made_up = self._made_up | {key: generation.generated_route(self.problem, *key, self._names)}
                self._names.add(fold(self._made_up[key].name))
        return self._made_up[key]

    def _route_row(self, route: Route) -> list[int]:
        ports = [self._port_number[port] for port in route.ports]
        head = [NONE, 0, UNLISTED, len(route.load_at), len(ports), 0, 0, NEW]
        return head + ports + [0] * (self.width - PORTS - len(ports))

    def _tables(self, published: list[Voyage]) -> Fleet:
        problem, vessels, ports = self.problem, self.problem.vessels, self.ports
        places = [problem.locations[port] for port in ports]
        days, shape = problem.calendar.whole_days, (len(vessels), len(ports))
        miles = _floats([[problem.miles.get((a, b), inf) for b in ports] for a in ports]).reshape(shape[1], shape[1])
        leg_cost = _floats([vessel.cost_per_mile for vessel in vessels])[:, None, None] * np.nan_to_num(miles, posinf=0)
        pays_ballast = _floats([not vessel.is_spot for vessel in vessels])
        legs = [sailing.leg_days(problem, vessel, a, b) for vessel in vessels for a in ports for b in ports]
        arrivals = [
            (vessel, port, sailing.first_call_day(problem, vessel, port)) for vessel in vessels for port in ports
        ]
        first_cost = [
            0 if day is None else sailing.ballast_cost(problem, v, v.start, port) for v, port, day in arrivals
        ]
        outages = [[0, *np.cumsum(sailing.outage_days(problem, vessel.outages))] for vessel in vessels]
        berths = [
            np.where(sailing.outage_days(problem, place.outages), 0, np.minimum(problem.berths_left(port), NEVER))
            for port, place in zip(ports, places, strict=True)
        ]
        periods = [problem.calendar.grid(1).slice_at(day) for day in range(days)]
        kept = [[v.vessel, v.day, self._route_number.get(v.route, NEVER)] for v in published]
        loads, discharges = (_whole([self._port_number[p] for p in kind]) for kind in (self.loads, self.discharges))
        nearest = np.zeros((2, len(ports), len(ports)), dtype=np.int64)
        for side, kind in enumerate((loads, discharges)):
            nearest[side, :, : len(kind)] = kind[np.argsort(miles[:, kind], axis=1, kind="stable")]
        return Fleet(
            capacity=_floats([vessel.capacity for vessel in vessels]),
            min_load=_floats([vessel.min_load for vessel in vessels]),
            voyage_cost=_floats([vessel.voyage_cost for vessel in vessels]),
            leg_days=_days(legs).reshape(leg_cost.shape),
            leg_cost=leg_cost,
            ballast_cost=leg_cost * pays_ballast[:, None, None],
            first_day=_days([day for _, _, day in arrivals]).reshape(shape),
            first_cost=_floats(first_cost).reshape(shape),
            fits=_whole(
                [v.capacity <= port.largest_vessel and v.min_load <= v.capacity for v in vessels for port in places]
            ).reshape(shape),
            days_out=_whole(outages).reshape(len(vessels), days + 1),
            port_fee=_floats([port.port_fee for port in places]),
            handling_cost=_floats([port.handling_cost for port in places]),
            handling_limit=_floats([port.handling_limit for port in places]),
            berths=_whole(berths).reshape(len(ports), days),
            discount=problem.objective.cost_weight("voyage") * problem.discount[periods],
            load_ports=loads,
            discharge_ports=discharges,
            nearest=nearest,
            routes=_whole([self._route_row(route) for route in self.routes]).reshape(-1, self.width),
            route_vessel=_whole([route.vessel for route in self.routes]),
            route_cost=_floats([route.cost for route in self.routes]),
            generates=self.generates,
            published=_whole(sorted(kept)).reshape(-1, 3),
            change_cost=float(problem.published.change_cost) if problem.published else 0.0,
            open_day=max(0, ceil(min(problem.pinned_until_day, days) - INSTANT)) if problem.pinned_until_day > 0 else 0,
            focus_day=days,
            close_day=days,
        )


def _floats(values: list) -> np.ndarray:
    return np.array(values, dtype=np.float64)


def _whole(values: list) -> np.ndarray:
    return np.array(values, dtype=np.int64)


def _days(values: list[int | None]) -> np.ndarray:
    return _whole([NEVER if days is None else min(days, NEVER) for days in values])
