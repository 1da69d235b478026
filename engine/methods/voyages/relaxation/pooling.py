"""The fleet as flows on legs, for the bound: like vessels are pooled, and a voyage is any path of calls."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from engine.methods.voyages.fleet import NEVER, FleetEncoding
from engine.methods.voyages.schedule import CALLS, LOADS, PORTS
from engine.model.costed_matrix import CostedMatrix

Leg = tuple[int, int, int]  # from, to and days


class PooledFleet:
    """Ports either load or discharge, and nothing is discounted."""

    def __init__(self, matrix: CostedMatrix, encoding: FleetEncoding) -> None:
        self._matrix, self._fleet = matrix, encoding.fleet
        fleet = encoding.fleet
        self._days = np.arange(len(fleet.discount))
        self._list_legs()
        self.calls = matrix.add(fleet.berths > 0, fleet.port_fee[:, None], upper=fleet.berths)  # [port, day]
        self._all_calls = matrix.equations(*fleet.berths.shape)
        matrix.put(self._all_calls, self.calls, -1.0)
        self.vessel_calls: list[tuple[int, np.ndarray]] = []  # one vessel of a kind, and the calls of that kind
        self.legs: dict[Leg, list[tuple[int, np.ndarray]]] = defaultdict(list)  # likewise, by day of leaving
        kinds = defaultdict(list)
        tables = [fleet.capacity, fleet.min_load, fleet.voyage_cost, fleet.leg_days, fleet.leg_cost]
        tables += [fleet.ballast_cost, fleet.fits, fleet.days_out]
        for vessel in range(len(fleet.capacity)):
            kinds[tuple(table[vessel].tobytes() for table in tables)].append(vessel)
        for vessels in kinds.values():
            self._add_kind(vessels)

    def _list_legs(self) -> None:
        fleet = self._fleet
        routes = [(row[PORTS : PORTS + row[CALLS]], row[LOADS]) for row in fleet.routes.tolist()]
        self._pairs = {leg for ports, _ in routes for leg in pairwise(ports)}
        self._firsts, self._lasts = ({ports[end] for ports, _ in routes} for end in (0, -1))
        self._route_cost = float(fleet.route_cost.min(initial=0.0 if fleet.generates or not routes else np.inf))
        if fleet.generates:
            loads, discharges = fleet.load_ports.tolist(), fleet.discharge_ports.tolist()
            self._firsts, self._lasts = set(loads), set(discharges)
            self._pairs |= {(a, b) for a in loads for b in loads + discharges if a != b}
            self._pairs |= {(a, b) for a in discharges for b in discharges if a != b}

    def _add_kind(self, vessels: list[int]) -> None:
        matrix, fleet, days, vessel = self._matrix, self._fleet, self._days, vessels[0]
        is_open = (fleet.berths > 0) & (fleet.fits[vessel, :, None] > 0) & (np.diff(fleet.days_out[vessel]) == 0)
        calls = matrix.add(is_open, upper=len(vessels))
        self.vessel_calls.append((vessel, calls))
        arriving, leaving, starting, lying = (matrix.equations(*is_open.shape) for _ in range(4))
        matrix.put(np.stack([arriving, leaving]), calls, -1.0)
        matrix.put(self._all_calls, calls)
        for source, target in sorted(self._pairs):
            length = int(fleet.leg_days[vessel, source, target])
            if length < len(days):
                sails = matrix.add(
                    is_open[source, :-length] & is_open[target, length:], fleet.leg_cost[vessel, source, target]
                )
                matrix.put(leaving[source, :-length], sails)
                matrix.put(arriving[target, length:], sails)
                self.legs[source, target, length].append((vessel, sails))
        for port in sorted(self._lasts):
            ends, waits = matrix.add(is_open[port]), matrix.add(days >= 0)
            matrix.put(np.stack([leaving[port], lying[port]]), ends)
            matrix.put(lying[port], waits, -1.0)
            matrix.put(lying[port, 1:], waits[:-1])
        only_once = matrix.rows(np.ones(len(vessels), dtype=bool), upper=1.0)
        for port in sorted(self._firsts):
            starts = matrix.add(is_open[port], fleet.voyage_cost[vessel] + self._route_cost)
            matrix.put(np.stack([arriving[port], starting[port]]), starts)
            first = matrix.add(days >= fleet.first_day[vessels, port, None], fleet.first_cost[vessels, port, None])
            matrix.put(only_once[:, None], first)
            matrix.put(starting[port], first, -1.0)
            for source in sorted(self._lasts):
                if (length := int(fleet.leg_days[vessel, source, port])) < min(len(days), NEVER):
                    returns = matrix.add(is_open[port, length:], fleet.ballast_cost[vessel, source, port])
                    matrix.put(np.stack([lying[source, :-length], starting[port, length:]]), returns, -1.0)
