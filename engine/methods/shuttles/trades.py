"""A case as Trips: classes of like vessels, the trades that they can ply, and the way from shiploads to voyages.

A trade takes one product from one load port to one discharge port, or leaves it aboard. Pinned voyages are taken off
the tanks and berths beforehand, and their vessels are free after them.
"""

from collections import defaultdict
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from engine.data.calendar import INSTANT
from engine.methods.shuttles import dispatch as table
from engine.methods.shuttles.dispatch import CLASS, DAY_BIT, LEG, LEG_BIT, NO_CALL, TRADE, TRADE_BIT, Trips
from engine.methods.shuttles.quay_tables import GRAINS, CallKind, quay_tables
from engine.methods.shuttles.reservoirs import Reservoir, reservoir
from engine.methods.voyages.fleet import NEVER, FleetEncoding
from engine.methods.voyages.schedule import LOADS, VESSEL
from engine.problem.problem import NONE, Route, Voyage
from engine.problem.voyages import call_offsets, route_cost, timed

SHARES = (1.0, 0.75, 0.5)  # of its capacity that a vessel may carry, where its minimum allows


class Trade(NamedTuple):
    source: int  # a port of the Fleet
    target: int  # NONE if it only loads
    product: int
    share: float


class Trades:
    """`pins` are rows of a schedule. Classes are followed by one for each cargo aboard, which is of one product."""

    def __init__(self, encoding: FleetEncoding, pins: np.ndarray) -> None:
        self.encoding, self._fleet, self._problem, self._pins = encoding, encoding.fleet, encoding.problem, pins
        self._days = encoding.problem.calendar.whole_days
        self._port = encoding.port_number
        self._direct = [route for route in encoding.routes if max(len(route.load_at), len(route.discharge_at)) <= 1]
        self._direct.sort(key=lambda route: route.cost)
        self.members = self._classes()
        self.vessels = [vessel for members in self.members for vessel in members]  # in the order of a state
        self.laden = [vessel for vessel in self.vessels if self._fleet.aboard[vessel] and vessel not in pins[:, VESSEL]]
        self._tanks = self._reservoirs()
        self.trades = self._trades()
        self._routes: dict[int, Route] = {}  # by shipload
        self._calls: dict[CallKind, int] = {}
        self.trips = self._tables()

    def voyages(self, shiploads: np.ndarray, heads: np.ndarray) -> list[Voyage]:
        """With the heads that their dispatch left."""
        voyages = self.encoding.voyages(self._pins)
        for shipload, (_, vessel, day, landing) in zip(shiploads.tolist(), heads.tolist(), strict=False):
            if vessel >= 0:
                trip = self.trips.trips[shipload & CLASS, (shipload & TRADE) >> TRADE_BIT]
                calls = [call for call in trip[[table.LOADING, table.DISCHARGE]] if call != NO_CALL]
                stays = self.trips.calls[calls, table.STAY].tolist()
                waits = [0, landing - day - stays[0] + 1 - int(trip[table.SEA_DAYS])][: len(calls)]
                voyage = Voyage(self.vessels[vessel], self._routes[shipload & (CLASS | TRADE)], day)
                voyages.append(timed(self._problem, voyage, waits, stays))
        return voyages

    def shiploads(self, voyages: list[Voyage]) -> list[int]:
        """The first that fits each of those that aren't pinned. Those on other routes are left out."""
        groups = [*self.members, *([vessel] for vessel in self.laden)]
        known: dict[tuple[int, Route], int] = {}
        for shipload, route in self._routes.items():
            for vessel in groups[shipload & CLASS]:
                known.setdefault((vessel, route), shipload)
        loose = sorted(set(voyages) - set(self._problem.fixed_voyages), key=lambda voyage: (voyage.day, voyage.vessel))
        return [known[key] for voyage in loose if (key := (voyage.vessel, voyage.route)) in known]

    def _classes(self) -> list[list[int]]:
        fleet, classes = self._fleet, defaultdict(list)
        tables = [fleet.capacity, fleet.min_load, fleet.voyage_cost, fleet.demurrage, fleet.most_wait, fleet.leg_days]
        tables += [fleet.leg_cost, fleet.ballast_cost, fleet.fits, fleet.days_out]
        for vessel in range(len(fleet.capacity)):
            has_own = any(route.vessel == vessel and route.load_at for route in self._direct)
            classes[(*(part[vessel].tobytes() for part in tables), vessel if has_own else NONE)].append(vessel)
        return list(classes.values())

    def _reservoirs(self) -> dict[tuple[int, int], Reservoir]:
        """By port and product. Those of no use to a vessel are left out."""
        problem, encoding, tanks = self._problem, self.encoding, {}
        stored = {*problem.tanks.index, *problem.supply, *((one.location, one.product) for one in problem.purchases)}
        stored |= set(zip(problem.orders.location.tolist(), problem.orders.product.tolist(), strict=True))
        for place, product in sorted(key for key in stored if key[0] in self._port):
            tanks[self._port[place], product] = reservoir(problem, place, product, place in encoding.loads)
        for row in self._pins:
            for port, day, product, quantity in self._pinned_cargo(row, list(tanks)):
                most = tanks[port, product].most
                most[day:] -= quantity
                most[:] = np.minimum.accumulate(most[::-1])[::-1].clip(0)
                tanks[port, product].least[day + 1 :] -= quantity
        for tank in tanks.values():
            np.maximum.accumulate(tank.least, out=tank.least)
        return tanks

    def _pinned_cargo(self, row: np.ndarray, tanks: list[tuple[int, int]]) -> list[tuple[int, int, int, float]]:
        """Port, day, product and quantity. Where that isn't fixed, a full load is spread evenly."""
        fleet, vessel, calls, cargo = self._fleet, row[VESSEL], self.encoding.calls(row), []
        load = fleet.capacity[vessel] if row[LOADS] else fleet.aboard[vessel]
        for side, own in enumerate((calls[: row[LOADS]], calls[row[LOADS] :])):
            places = [(port, day, product) for call in own for port, day in call for at, product in tanks if at == port]
            for port, day, product in places:
                fixed = fleet.fixed_call[vessel, day]
                quantity = np.nan if fixed < 0 else fleet.fixed_cargo[fixed, side, product]
                cargo.append((port, day, product, load / len(places) if np.isnan(quantity) else quantity))
        return cargo

    def _trades(self) -> list[Trade]:
        """Cargo aboard takes any trade with its product and port."""
        fleet, products = self._fleet, range(len(self._problem.products))
        shares = SHARES if np.any(fleet.min_load < fleet.capacity) else SHARES[:1]
        trades = [
            Trade(*ends, product, share)
            for ends in dict.fromkeys(self._ends(route) for route in self._direct if route.load_at)
            for product in products
            for share in shares
            if all(port == NONE or (port, product) in self._tanks for port in ends)
        ]
        landings = {self._ends(route)[1] for route in self._direct if not route.load_at}
        served = {(trade.target, trade.product) for trade in trades}
        unserved = [(port, product) for port, product in self._tanks if (port, product) not in served]
        return trades + [Trade(NONE, port, product, 1.0) for port, product in unserved if port in landings]

    def _ends(self, route: Route) -> tuple[int, int]:
        source, target = (self._port[ports[0]] if ports else NONE for ports in (route.load_at, route.discharge_at))
        return source, target

    def _trip(self, group: int, number: int) -> tuple[list[int], float] | None:
        """Its columns, and its cost without ballast."""
        problem, fleet, (source, target, product, share) = self._problem, self._fleet, self.trades[number]
        is_laden = group >= len(self.members)
        vessel = self.laden[group - len(self.members)] if is_laden else self.members[group][0]
        own = next(at for at, members in enumerate(self.members) if vessel in members)
        first = self.vessels.index(vessel)
        end = self.vessels.index(self.members[own][-1]) + 1
        quantity = max(share * fleet.capacity[vessel], fleet.min_load[vessel])
        if is_laden:
            source, quantity = NONE, fleet.aboard[vessel]
            is_of_use = target != NONE and problem.vessels[vessel].aboard[0][0] == product
            is_of_use = is_of_use and fleet.first_day[vessel, target] < self._days
        else:
            larger = SHARES[SHARES.index(share) - 1] if share < 1 else inf
            is_new_size = quantity < larger * fleet.capacity[vessel]
            is_of_use = source != NONE and is_new_size and quantity <= fleet.capacity[vessel]
        routes = (route for route in self._direct if is_of_use and self._ends(route) == (source, target))
        route = next((route for route in routes if call_offsets(problem, vessel, route) is not None), None)
        stays = {port: self._stay(port, quantity) for port in (source, target) if port != NONE}
        stays_too_long = any(days > fleet.most_stay[vessel, port] + 1 for port, days in stays.items())
        if route is None or quantity <= 0 or stays_too_long:
            return None
        self._routes[group | number << TRADE_BIT] = route
        calls = [
            self._calls.setdefault(CallKind(port, product, round(quantity * GRAINS), stays[port]), len(self._calls))
            if port != NONE else NO_CALL
            for port in (source, target)
        ]  # fmt: skip
        cost = route_cost(problem, problem.vessels[vessel], route)
        cost += fleet.demurrage[vessel] * (sum(stays.values()) - len(stays))
        sea_days = 0 if target == NONE else fleet.leg_days[vessel, source, target]
        if is_laden:
            cost += fleet.first_cost[vessel, target]
            sea_days = max(fleet.first_day[vessel, target], fleet.open_day)
        returns = len(self.members) * len(self._port) if target == NONE else own * len(self._port) + target
        return [*calls, sea_days, fleet.most_wait[vessel], first, end, returns], cost

    def _stay(self, port: int, quantity: float) -> int:
        rate = min(self._fleet.loading_rate[port], self._fleet.handling_limit[port])
        return max(1, ceil(quantity / max(rate, INSTANT) - INSTANT))

    def _ballast_legs(self) -> tuple[np.ndarray, np.ndarray]:
        """Arrivals [origin, load port], and the costs of their legs.

        The origins are each port for each class, then the end of a voyage that only loads, then each vessel's start.
        """
        fleet, loads, firsts = self._fleet, self._fleet.load_ports, [members[0] for members in self.members]
        first_day, first_cost = fleet.first_day[:, loads], fleet.first_cost[:, loads]
        first_day[self.laden] = NEVER
        for row in self._pins:
            vessel, (port, day) = row[VESSEL], self.encoding.calls(row)[-1][-1]
            first_day[vessel] = day + (fleet.leg_days[vessel, port, loads] if port not in loads else NEVER)
            first_cost[vessel] = fleet.ballast_cost[vessel, port, loads]
        days = [
            *fleet.leg_days[firsts][:, :, loads],
            np.full(len(loads), NEVER),
            first_day[self.vessels].clip(fleet.open_day),
        ]
        costs = [*fleet.ballast_cost[firsts][:, :, loads], np.zeros(len(loads)), first_cost[self.vessels]]
        sailed, cost = np.vstack(days), np.vstack(costs)
        ahead = np.where(sailed < NEVER, cost, inf).min(axis=1, keepdims=True)
        ahead = np.broadcast_to(np.nan_to_num(ahead, posinf=0.0), cost.shape)
        legs, leg = np.unique(np.column_stack([cost.ravel(), ahead.ravel()]), axis=0, return_inverse=True)
        legs[:, 0] -= legs[:, 1]
        return sailed << DAY_BIT | leg.reshape(cost.shape) << LEG_BIT, legs

    def _tables(self) -> Trips:
        fleet, weight = self._fleet, float(self._fleet.discount.mean())
        groups = [members[0] for members in self.members] + self.laden
        arrivals, legs = self._ballast_legs()
        trips, cost = np.full((len(groups), len(self.trades), 7), NO_CALL), np.zeros((len(groups), len(self.trades)))
        for place in np.ndindex(cost.shape):
            if trip := self._trip(*place):
                leg = (arrivals[trip[0][table.RETURN], 0] & LEG) >> LEG_BIT
                trips[place], cost[place] = trip[0], trip[1] + legs[leg, 1]
        quays = quay_tables(self.encoding, self._pins, self._tanks, list(self._calls))
        return Trips(
            trips=trips.astype(np.int64),
            trip_cost=weight * cost,
            demurrage=weight * fleet.demurrage[groups] * (np.arange(len(groups)) < len(self.members)),
            days_out=fleet.days_out[groups],
            returns=arrivals[: -len(self.vessels)],
            leg_cost=weight * legs,
            start=np.append(np.zeros(quays["arrivals"], dtype=np.int64), arrivals[-len(self.vessels) :].T),
            vessels=len(self.vessels),
            idle_cost=0.0,
            **quays,
        )
