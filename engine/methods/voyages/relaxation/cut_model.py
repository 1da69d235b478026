"""The LP of the bound: stocks, needs and cargo around the pooled fleet, and the cuts that tie orders to calls."""

from dataclasses import replace

import numpy as np

from engine.methods.voyages.lean.conditions import Unsuited
from engine.methods.voyages.lean.network import Lean
from engine.model.blocks.fleet_flows import FleetFlows
from engine.model.costed_matrix import CostedMatrix
from engine.model.matrix import ABSENT, values_of
from engine.model.program import Program

CUTS_PER_STOCK = 12  # in one round
MOST_TONNAGE_COLUMNS = 25_000  # beyond this, cargo no longer remembers the port that it came from


class CutModel:
    """Only for a relaxed case: its tanks are unlimited or absent, ports load or discharge, and no vessel pauses."""

    def __init__(self, lean: Lean) -> None:
        self._lean, self._network, self._fleet = lean, lean.network, lean.encoding.fleet
        self._matrix = CostedMatrix()
        self._constant = lean.network.constant
        self._flows = FleetFlows(lean.problem, self._matrix, self._matrix.add)
        self._port = lean.encoding.port_number
        self._add_stocks()
        self._add_needs()
        self._add_feeds()
        self._add_cargo()
        # The calls at each port up to each slice.
        self._so_far = self._matrix.add(np.ones(lean.network.has_supply.shape, dtype=bool))
        rows = self._matrix.equations(*self._so_far.shape)
        self._matrix.put(rows, self._so_far, -1.0)
        self._matrix.put(rows[:, 1:], self._so_far[:, :-1])
        for (location, _), kinds in self._flows.at_berth.items():
            self._matrix.put(rows[self._port[location], lean.network.slice_of_day], [calls for _, calls in kinds])

    def program(self) -> Program:
        return replace(self._matrix.program(), offset=float(self._constant))

    def add_cuts(self, x: np.ndarray) -> bool:
        """What a terminal serves from a slice on was in stock before it, or came with a call in between, and no call
        gives a need more than its quantity. Returns whether x broke any such cut."""
        matrix, network, height = self._matrix, self._network, self._matrix.height
        for port in self._fleet.discharge_ports:
            so_far = np.append(ABSENT, self._so_far[port])  # before each slice
            calls = values_of(x, so_far)
            for stock in range(*network.port_stocks[port]):
                paths = np.flatnonzero((self._path_stock == stock) & (x[self._paths] > 1e-6))
                at, most = self._path_slice[paths], self._path_most[paths]
                before = np.append(ABSENT, self._levels[:-1, stock])
                excess = x[self._paths[paths]] - most * (calls[at + 1] - calls[:-1, None])
                is_in = (excess > 1e-6) & (at >= np.arange(len(before))[:, None])
                supply = np.cumsum(network.supply[::-1, stock])[::-1]
                breach = (excess * is_in).sum(axis=1) - values_of(x, before) - supply
                for first in np.argsort(-breach)[: min(CUTS_PER_STOCK, np.count_nonzero(breach > 1e-4 * most.sum()))]:
                    row, inside = matrix.rows(upper=supply[first]), is_in[first]
                    matrix.relate(row, (self._paths[paths[inside]], 1.0), (before[first], -1.0))
                    matrix.relate(row, (so_far[at[inside] + 1], -most[inside]), (so_far[first], most[inside].sum()))
        return matrix.height > height

    def _add_stocks(self) -> None:
        """A row for each slice and stock: what leaves, less what comes in, is the fixed supply."""
        matrix, network = self._matrix, self._network
        lower = self._lean.by_slice("lower")
        self._levels = matrix.add(network.upper > 0, lower=lower, upper=network.upper)
        self._balance = matrix.rows(lower >= 0, lower=network.supply, upper=network.supply)
        matrix.put(self._balance, self._levels)
        matrix.put(self._balance[1:], self._levels[:-1], -1.0)

    def _add_needs(self) -> None:
        matrix, network = self._matrix, self._network
        need, self._path_stock, self._path_slice = (
            np.array([path[:3] for path in self._lean.paths], dtype=int).reshape(-1, 3).T
        )
        self._path_most = network.quantity[need]
        self._paths = matrix.add(need >= 0, network.path_cost - network.shortage_cost[need], upper=self._path_most)
        self._constant += network.quantity @ network.shortage_cost
        matrix.put(matrix.rows(np.diff(network.first_path) > 1, upper=network.quantity)[need], self._paths)
        matrix.put(self._balance[self._path_slice, self._path_stock], self._paths)

    def _add_feeds(self) -> None:
        """A reactor shares its time freely among its modes, and changes are free."""
        matrix, network, lean, production = self._matrix, self._network, self._lean, self._lean.production
        if np.any(production.change_cost < 0):
            raise Unsuited("changeovers that earn money")
        most = np.array([feed.limit for feed in lean.feeds])
        feeds = matrix.add(np.ones(len(most), dtype=bool), network.feed_cost, network.feed_least, most)
        for column, feed in zip(feeds, lean.feeds, strict=True):
            for key, rate in feed.rates.items():
                matrix.put(self._balance[feed.slice, lean.number[key]], column, -rate)
        for number, reactor in enumerate(lean.problem.reactors):
            available = production.available_days[number]
            is_busy = reactor.operation == "run-mode" and not reactor.may_idle
            least = (available - production.change_days[number].max(axis=(1, 2))) * is_busy
            rows = matrix.rows(available >= 0, lower=least, upper=available)
            at = np.repeat(np.arange(len(available)), len(reactor.modes))
            matrix.put(rows[at], feeds[production.first_feed[number] + np.arange(len(at))])

    def _add_cargo(self) -> None:
        matrix, fleet, flows = self._matrix, self._fleet, self._flows
        days, loads = len(fleet.discount), fleet.load_ports.tolist()
        self._handled = matrix.add(fleet.berths > 0, fleet.handling_cost[:, None], upper=fleet.handling_limit[:, None])
        self._handling, by_calls = matrix.equations(*fleet.berths.shape), matrix.rows(fleet.berths > 0, upper=0.0)
        matrix.put(self._handling, self._handled, -1.0)
        matrix.put(by_calls, self._handled)
        for (location, _), kinds in flows.at_berth.items():
            port = self._port[location]
            for vessel, calls in kinds:
                matrix.put(by_calls[port], calls, -min(vessel.capacity, fleet.handling_limit[port]))
        self._leg_rows = {}
        for ((source, has_loaded), (target, will_load), length), kinds in flows.legs.items():
            has_minimum = has_loaded and not will_load and any(vessel.min_load > 0 for vessel, _ in kinds)
            everyday = np.ones(days - length, dtype=bool)
            rows = np.stack([matrix.rows(everyday, upper=0.0), matrix.rows(everyday & has_minimum, lower=0.0)])
            for vessel, sails in kinds:
                matrix.put(rows, sails, [[-vessel.capacity], [-vessel.min_load]])
            self._leg_rows[self._port[source], self._port[target], length] = rows
        is_small = len(flows.legs) * days * len(loads) <= MOST_TONNAGE_COLUMNS
        for origins in [[port] for port in loads] if is_small else [loads]:
            self._add_tonnage(origins)

    def _add_tonnage(self, origins: list[int]) -> None:
        """What is loaded at these ports travels as one tonnage on the legs, while each product waits in a pool."""
        matrix, fleet, network = self._matrix, self._fleet, self._network
        days, at = np.arange(len(fleet.discount)), network.slice_of_day
        tonnage, lag = matrix.equations(*fleet.berths.shape), self._lags(origins)
        for (source, target, length), rows in self._leg_rows.items():
            carried = matrix.add(days[:-length] >= lag[source])
            matrix.put(rows, carried)
            matrix.put(tonnage[source, :-length], carried, -1.0)
            matrix.put(tonnage[target, length:], carried)
        pools: dict[int, np.ndarray] = {}
        for port, sign in [*((port, 1.0) for port in origins), *((port, -1.0) for port in fleet.discharge_ports)]:
            for stock in range(*network.port_stocks[port]):
                product = network.product[stock]
                if sign > 0 and product not in pools:
                    pools[product], waiting = matrix.equations(len(days)), matrix.add(days[:-1] >= 0)
                    matrix.put(pools[product][:-1], waiting, -1.0)
                    matrix.put(pools[product][1:], waiting)
                if product in pools:
                    is_possible = (fleet.berths[port] > 0) & (days >= lag[port])
                    moved = matrix.add(is_possible, -sign * network.holding_to_end[at, stock])
                    taken = pools[product][np.maximum(days - lag[port], 0)]
                    matrix.put(np.stack([self._balance[at, stock], tonnage[port], taken]), moved, sign)
                    matrix.put(self._handling[port], moved)

    def _lags(self, origins: list[int]) -> np.ndarray:
        """The fewest days from one of these ports to each port."""
        lag = np.full(len(self._fleet.berths), len(self._fleet.discount))
        lag[origins] = 0
        for _ in lag:
            for source, target, length in self._leg_rows:
                lag[target] = min(lag[target], lag[source] + length)
        return lag
