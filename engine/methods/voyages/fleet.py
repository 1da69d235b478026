"""Vessels, ports and routes as tables for the kernels, and the way between voyages and rows of a schedule."""

import threading
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from math import ceil, inf, nan
from typing import Any, NamedTuple

import numpy as np

from engine.data.calendar import INSTANT
from engine.data.names import fold
from engine.methods.voyages.production import Production, first_modes
from engine.methods.voyages.schedule import (
    BLOCKS,
    CALLS,
    DAY,
    LOADS,
    NEW,
    PORTS,
    ROUTE,
    UNLISTED,
    UNSET,
    VESSEL,
    Schedule,
)
from engine.problem import voyages as sailing
from engine.problem.problem import NONE, Problem, Route, Voyage
from engine.problem.routes import generated_route, port_roles

NEVER = 1 << 20  # days, for a leg that can't be sailed
MOST_GENERATED_CALLS = 3  # load ports, and discharge ports, on a route that the search makes up


class Fleet(NamedTuple):
    """Ports are numbered among themselves. Costs are as the objective weighs them."""

    capacity: np.ndarray  # [vessel]
    min_load: np.ndarray
    voyage_cost: np.ndarray
    demurrage: np.ndarray
    most_wait: np.ndarray
    aboard: np.ndarray
    leg_days: np.ndarray  # [vessel, from, to]
    leg_cost: np.ndarray
    ballast_cost: np.ndarray
    first_day: np.ndarray  # [vessel, port]: of its first voyage
    first_cost: np.ndarray  # the leg to it
    fits: np.ndarray
    most_stay: np.ndarray  # days of a call beyond the first
    days_out: np.ndarray  # [vessel, day]: outage days before that day
    port_fee: np.ndarray  # [port]
    handling_cost: np.ndarray
    handling_limit: np.ndarray
    loading_rate: np.ndarray
    berths: np.ndarray  # [port, day]: none during an outage
    discount: np.ndarray  # [day]
    load_ports: np.ndarray
    discharge_ports: np.ndarray
    nearest: np.ndarray  # [loads or discharges, port, rank]: the ports of that kind by their distance
    routes: np.ndarray  # [route, column of a voyage], sorted by their ports
    route_vessel: np.ndarray
    route_cost: np.ndarray
    generates: bool
    has_timing: bool  # whether any vessel can wait or stay
    all_aboard: np.ndarray  # [product]
    fixed_call: np.ndarray  # [vessel, day and then the cargo aboard]: a number in the two below, or -1
    fixed_port: np.ndarray  # -1 at sea
    fixed_cargo: np.ndarray  # [number, loaded or discharged, product], if given
    fixed_total: float
    published: np.ndarray  # [voyage, VESSEL, DAY and ROUTE]
    change_cost: float
    open_day: int  # voyages that aren't pinned start on this day or later,
    focus_day: int  # moves favour those before this one,
    close_day: int  # and none starts on or after this one


class FleetEncoding:
    """The Fleet of a problem, with what it takes to turn its rows into voyages and back."""

    def __init__(self, problem: Problem, more_routes: Iterable[Route] = ()) -> None:
        self.problem = problem
        published = list(problem.published.voyages) if problem.published else []
        routes = [*problem.routes, *(voyage.route for voyage in problem.fixed_voyages)]
        if problem.generates_routes:
            routes += [*more_routes, *sorted((voyage.route for voyage in published), key=lambda route: route.name)]
        self.loads, self.discharges = port_roles(replace(problem, routes=routes))
        self.ports = sorted({*self.loads, *self.discharges})
        self.port_number = {location: port for port, location in enumerate(self.ports)}
        longest = max((len(route.ports) for route in routes), default=2)
        self._most_calls = max(longest, 2 * MOST_GENERATED_CALLS if problem.generates_routes else 0)
        self.width = PORTS + BLOCKS * self._most_calls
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
        for column, call in enumerate(sailing.calls_of(self.problem, voyage), PORTS):
            most_stay = self.fleet.most_stay[voyage.vessel, row[column]]
            row[column + self._most_calls] = min(max(call.waited, 0), self.fleet.most_wait[voyage.vessel])
            row[column + 2 * self._most_calls] = min(max(call.days - 1, 0), most_stay)
        return row

    def voyages(self, rows: np.ndarray) -> list[Voyage]:
        return [self.voyage(row) for row in rows]

    def voyage(self, row: np.ndarray) -> Voyage:
        route = self._make_up(row) if row[ROUTE] == UNLISTED else self.routes[row[ROUTE]]
        voyage, (_, waits, stays) = Voyage(int(row[VESSEL]), route, int(row[DAY])), self.blocks(row)
        return sailing.timed(self.problem, voyage, waits.tolist(), (stays + 1).tolist())

    def blocks(self, row: np.ndarray) -> np.ndarray:
        """A view of the ports, waits and stays of its calls."""
        return row[PORTS:].reshape(BLOCKS, -1)[:, : row[CALLS]]

    def calls(self, row: np.ndarray) -> list[list[tuple[int, int]]]:
        """For each call, its port with each of its days."""
        ports, waits, stays = self.blocks(row)
        legs = np.append(0, self.fleet.leg_days[row[VESSEL], ports[:-1], ports[1:]])
        calls = zip(ports.tolist(), (row[DAY] + np.cumsum(legs + waits + stays)).tolist(), stays.tolist(), strict=True)
        return [[(port, day) for day in range(last - stay, last + 1)] for port, last, stay in calls]

    def empty_schedule(self, production: Production) -> Schedule:
        """With room for every vessel to sail every other day, and two rows for moves to work in."""
        rows = len(self.problem.vessels) * (self.problem.calendar.whole_days // 2 + 1) + 2
        rows += len(self.problem.fixed_voyages)
        voyages = np.zeros((rows, self.width), dtype=np.int64)
        return Schedule(voyages, np.zeros(1, dtype=np.int64), first_modes(self.problem, production))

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
                self._made_up = self._made_up | {key: generated_route(self.problem, *key, self._names)}
                self._names.add(fold(self._made_up[key].name))
        return self._made_up[key]

    def _route_row(self, route: Route) -> list[int]:
        ports = [self.port_number[port] for port in route.ports]
        head = [NONE, 0, UNLISTED, len(route.load_at), len(ports), 0, 0, NEW]
        return head + ports + [0] * (2 * self._most_calls - len(ports)) + [UNSET] * self._most_calls

    def _tables(self, published: list[Voyage]) -> Fleet:
        problem, vessels, ports = self.problem, self.problem.vessels, self.ports
        places = [problem.locations[port] for port in ports]
        days, shape = problem.calendar.whole_days, (len(vessels), len(ports))
        miles = _floats([[problem.miles.get((a, b), inf) for b in ports] for a in ports]).reshape(shape[1], shape[1])
        sailed = np.nan_to_num(miles, posinf=0)
        leg_cost = _floats([vessel.cost_per_mile for vessel in vessels])[:, None, None] * sailed
        ballast_rate = _floats([0.0 if vessel.is_spot else vessel.ballast_cost_per_mile for vessel in vessels])
        most_stay = _whole([sailing.most_call_days(problem, v, port) - 1 for v in vessels for port in ports])
        legs = [sailing.leg_days(problem, vessel, a, b) for vessel in vessels for a in ports for b in ports]
        arrivals = [
            (vessel, port, sailing.first_call_day(problem, vessel, port)) for vessel in vessels for port in ports
        ]
        first_cost = [0 if day is None else sailing.start_cost(problem, v, port) for v, port, day in arrivals]
        outages = [[0, *np.cumsum(sailing.outage_days(problem, vessel.outages))] for vessel in vessels]
        berths = [
            np.where(sailing.outage_days(problem, place.outages), 0, np.minimum(problem.berths_left(port), NEVER))
            for port, place in zip(ports, places, strict=True)
        ]
        periods = [problem.calendar.grid(1).slice_at(day) for day in range(days)]
        kept = [[v.vessel, v.day, self._route_number.get(v.route, NEVER)] for v in published]
        loads, discharges = (_whole([self.port_number[p] for p in kind]) for kind in (self.loads, self.discharges))
        nearest = np.zeros((2, len(ports), len(ports)), dtype=np.int64)
        for side, kind in enumerate((loads, discharges)):
            nearest[side, :, : len(kind)] = kind[np.argsort(miles[:, kind], axis=1, kind="stable")]
        return Fleet(
            capacity=_floats([vessel.capacity for vessel in vessels]),
            min_load=_floats([vessel.min_load for vessel in vessels]),
            voyage_cost=_floats([vessel.voyage_cost for vessel in vessels]),
            demurrage=_floats([vessel.demurrage for vessel in vessels]),
            most_wait=_whole([vessel.wait_days for vessel in vessels]),
            aboard=_floats([vessel.total_aboard for vessel in vessels]),
            leg_days=_days(legs).reshape(leg_cost.shape),
            leg_cost=leg_cost,
            ballast_cost=ballast_rate[:, None, None] * sailed,
            first_day=_days([day for _, _, day in arrivals]).reshape(shape),
            first_cost=_floats(first_cost).reshape(shape),
            fits=_whole(
                [v.capacity <= port.largest_vessel and v.min_load <= v.capacity for v in vessels for port in places]
            ).reshape(shape),
            most_stay=most_stay.reshape(shape),
            days_out=_whole(outages).reshape(len(vessels), days + 1),
            port_fee=_floats([port.port_fee for port in places]),
            handling_cost=_floats([port.handling_cost for port in places]),
            handling_limit=_floats([port.handling_limit for port in places]),
            loading_rate=_floats([port.loading_rate for port in places]),
            berths=_whole(berths).reshape(len(ports), days),
            discount=problem.objective.cost_weight("voyage") * problem.discount[periods],
            load_ports=loads,
            discharge_ports=discharges,
            nearest=nearest,
            routes=_whole([self._route_row(route) for route in self.routes]).reshape(-1, self.width),
            route_vessel=_whole([route.vessel for route in self.routes]),
            route_cost=_floats([route.cost for route in self.routes]),
            generates=problem.generates_routes,
            has_timing=bool(most_stay.any()) or any(vessel.wait_days for vessel in vessels),
            **self._fixed_tables(),
            published=_whole(sorted(kept)).reshape(-1, 3),
            change_cost=float(problem.published.change_cost) if problem.published else 0.0,
            open_day=ceil(np.clip(problem.pinned_until_day, 0, days) - INSTANT),
            focus_day=days,
            close_day=days,
        )

    def _fixed_tables(self) -> dict[str, Any]:
        """Of two ports on one day, the one with more cargo counts."""
        problem, days = self.problem, self.problem.calendar.whole_days
        calls: dict[tuple[int, int, int], np.ndarray] = defaultdict(lambda: np.full((2, len(problem.products)), nan))
        all_aboard, total = np.zeros(len(problem.products)), 0.0
        for number, vessel in enumerate(problem.vessels):
            for product, quantity in vessel.aboard:
                at_sea = calls.setdefault((number, days, NONE), np.zeros((2, len(problem.products))))
                at_sea[0, product] = quantity
                all_aboard[product] += quantity
            for pin in vessel.fixed_cargo:
                total += pin.loaded + pin.discharged
                if pin.location in self.port_number and 0 <= pin.day < days:
                    calls[number, pin.day, self.port_number[pin.location]][:, pin.product] = pin.loaded, pin.discharged
        keys = sorted(calls, key=lambda key: np.nansum(calls[key]))
        fixed_call = np.full((len(problem.vessels), days + 1), -1)
        for number, key in enumerate(keys):
            fixed_call[key[:2]] = number
        return {
            "all_aboard": all_aboard,
            "fixed_call": fixed_call.astype(np.int64),
            "fixed_port": _whole([port for _, _, port in keys]),
            "fixed_cargo": _floats([calls[key] for key in keys]).reshape(len(keys), 2, len(problem.products)),
            "fixed_total": float(total + all_aboard.sum()),
        }


def _floats(values: list) -> np.ndarray:
    return np.array(values, dtype=np.float64)


def _whole(values: list) -> np.ndarray:
    return np.array(values, dtype=np.int64)


def _days(values: list[int | None]) -> np.ndarray:
    return _whole([NEVER if days is None else min(days, NEVER) for days in values])
