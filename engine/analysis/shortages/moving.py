"""Getting more by lane or by sea."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from engine.analysis.shortages.steps import Cause, Node, Step, Steps, has_room
from engine.check.cells import CellFinder, lane_key
from engine.check.lanes import split_over
from engine.check.result import Result, Sailing
from engine.data.calendar import INSTANT
from engine.problem.problem import NONE, Route, Vessel
from engine.problem.voyages import call_offsets, first_call_day, leg_days, outage_days, route_cost

# By slice of arrival, then by load port and slice of loading: each vessel that could sail, and the voyage's cost.
Extra = dict[int, dict[tuple[int, int], dict[Vessel, float]]]


class Shipping(Steps):
    def __init__(self, result: Result, cells: CellFinder) -> None:
        super().__init__(result, cells)
        lanes = self.problem.lanes
        self._sources: dict[int, dict[int, None]] = defaultdict(dict)
        for source, target in zip(lanes.source.tolist(), lanes.target.tolist(), strict=True):
            self._sources[target][source] = None
        self._load: dict[tuple[int, int], float] = defaultdict(float)
        self._leaving = defaultdict(list)
        for row in result.plan.shipments:
            self._load[row.lane, row.slice] += row.quantity
            self._leaving[int(lanes.source[row.lane]), row.product, row.slice].append(row.lane)
        self._received: dict[tuple[int, int], float] = defaultdict(float)
        if (moved := result.movements.get("received")) is not None:
            for location, _, at, quantity in zip(*(column.tolist() for column in moved), strict=True):
                self._received[location, at] += quantity
        self._overlaps: dict[int, list[tuple[int, int, float]]] = {}
        self._receiving_left = cache(self.problem.receiving_left)

    def _links(self, lane: int) -> list[tuple[int, int, float]]:
        """Each slice of leaving, with each in which some of that shipment arrives, and what share."""
        if lane not in self._overlaps:
            lanes, locations = self.problem.lanes, self.problem.locations
            grid, target = locations[lanes.source[lane]].grid, locations[lanes.target[lane]].grid
            left, arrived, share = split_over(target, grid.start + lanes.days[lane, grid.period], grid.days)
            exists = lanes.exists[lane, grid.period[left]]
            self._overlaps[lane] = list(zip(*(part[exists].tolist() for part in (left, arrived, share)), strict=True))
        return self._overlaps[lane]

    def to(self, node: Node) -> Iterator[Step]:
        location, product, at = node
        for source in self._sources[location]:
            if (lane := self.problem.lanes.find(source, location, product)) != NONE:
                links = self._links(lane)
                yield from (self._ship(lane, node, left, share) for left, arrived, share in links if arrived == at)
                if links and at < links[0][1] and links[0][0] == 0:
                    yield self._too_far(lane, node)
        # What leaves here can stay, if its target gets it from elsewhere.
        for lane in self._leaving.get(node, ()):
            target = int(self.problem.lanes.target[lane])
            origins = tuple((target, product, arrived) for left, arrived, _ in self._links(lane) if left == at)
            if len(origins) == 1:
                takes = "less from {from} to {to}".format_map(lane_key(self.problem, lane))
                yield Step(origins, takes, cost=-self._freight(lane, self.when(location, at)[0]))

    def _freight(self, lane: int, period: int) -> float:
        return self.problem.lanes.cost[lane, period] * self.problem.discount[period]

    def _too_far(self, lane: int, node: Node) -> Step:
        key, when = lane_key(self.problem, lane), self.when(node[0], node[2])[1]
        cause = self.cause(
            "lane", f"nothing from {key['from']} can reach {key['to']} by {when}", "Lanes", "days", key, 0
        )
        return Step(((int(self.problem.lanes.source[lane]), node[1], 0),), "", cause)

    def _straddles(self, lane: int, left: int) -> bool:
        grid = self.problem.locations[self.problem.lanes.target[lane]].grid
        return len({arrived // grid.slices for leaves, arrived, _ in self._links(lane) if leaves == left}) > 1

    def _ship(self, lane: int, node: Node, left: int, share: float) -> Step:
        lanes, (location, product, at) = self.problem.lanes, node
        source, target, cause = int(lanes.source[lane]), self.problem.locations[location], None
        (period, when), key = self.when(source, left), lane_key(self.problem, lane)
        most = lanes.limit_per_day[lane, period] * self.problem.locations[source].grid.days[left]
        name = f"from {key['from']} to {key['to']}"
        if not has_room(max(self._load[lane, left], lanes.minimum[lane, period] - 0.01), most):
            cause = self.cause("lane", f"the lane {name} is full in {when}", "Lanes", "limit per day", key, period)
        elif not has_room(self._received[location, at], self._receiving_left(location)[at]):
            message = f"{target.name} receives all that it can in {self.when(location, at)[1]}"
            cause = self.cause("lane", message, "Locations", "receiving limit", {"location": target.name}, period)
        elif (location, product) not in self.problem.tanks.index and self._straddles(lane, left):
            message = f"a shipment {name} arrives over several periods, and there is no tank for the rest of it"
            cause = self.cause("tank", message, "Lanes", "days", key, period)
        least = 0.0 if self._load[lane, left] else lanes.minimum[lane, period]
        size = f" of at least {self.words.quantity(least)}" if least else ""
        part = f" ({share:.0%} of it there in time)" if share < 0.995 else ""
        return Step(
            ((source, product, left),), f"a shipment{size} {name}{part}", cause, cost=self._freight(lane, period)
        )


class Voyaging(Steps):
    def __init__(self, result: Result, cells: CellFinder) -> None:
        super().__init__(result, cells)
        self._discharges: dict[tuple[int, int], list[tuple[Sailing, int]]] = defaultdict(list)
        self._own: dict[int, list[Sailing]] = defaultdict(list)
        for sailing in result.sailings:
            self._own[sailing.voyage.vessel].append(sailing)
            route = sailing.voyage.route
            for port, day in list(zip(route.ports, sailing.call_days, strict=True))[len(route.load_at) :]:
                self._discharges[port, self._slice(port, day)].append((sailing, day))
        self._handled: dict[tuple[int, int], float] = defaultdict(float)
        for row in result.plan.cargo:
            self._handled[row.location, row.day] += row.loaded + row.discharged
        for call in self.problem.due_calls:
            self._handled[call.location, call.day] += call.handled
        self._extra: dict[int, Extra] = {}

    def _slice(self, port: int, day: int) -> int:
        return self.problem.locations[port].grid.slice_at(day)

    def to(self, node: Node) -> Iterator[Step]:
        location, product, at = node
        for sailing, day in self._discharges[location, at]:
            yield from self._load_more(sailing, day, node)
        if location not in self._extra:
            self._extra[location] = self._extra_voyages(location)
        if by_slice := self._extra[location]:
            for (port, loaded_at), offers in by_slice[at].items():
                cost, name = min((self.shared(lump, product, v.capacity), v.name) for v, lump in offers.items())
                cost = (cost + self._handling(port, location)) * self.problem.discount[self.when(location, at)[0]]
                yield Step(((port, product, loaded_at),), f"another voyage of {name}", cost=cost)
            if not by_slice[at]:
                name, when = self.problem.locations[location].name, self.when(location, at)[1]
                yield Step(blocked_by=Cause("vessel", f"no vessel is free to reach {name} in {when}", "Vessels"))

    def _load_more(self, sailing: Sailing, day: int, node: Node) -> Iterator[Step]:
        vessel, route = self.problem.vessels[sailing.voyage.vessel], sailing.voyage.route
        full = None
        if not has_room(sailing.loaded, vessel.capacity):
            message = f"{vessel.name} is full on its voyage from {self.words.day(sailing.voyage.day)}"
            full = self.cause("vessel", message, "Vessels", "capacity", {"vessel": vessel.name}, 0)
        for port, load_day in zip(route.load_at, sailing.call_days, strict=False):
            cause = full or self._lacks_handling(node[0], day) or self._lacks_handling(port, load_day)
            cost = self._handling(port, node[0]) * self.problem.discount[self.when(node[0], node[2])[0]]
            yield Step(
                ((port, node[1], self._slice(port, load_day)),), f"more cargo on {vessel.name}", cause, cost=cost
            )

    def _handling(self, *ports: int) -> float:
        return sum(self.problem.locations[port].handling_cost for port in ports)

    def _lacks_handling(self, location: int, day: int) -> Cause | None:
        port = self.problem.locations[location]
        if has_room(self._handled[location, day], port.handling_limit):
            return None
        message = f"{port.name} handles all that it can on {self.words.day(day)}"
        return self.cause("port", message, "Locations", "handling limit", {"location": port.name}, 0)

    def _extra_voyages(self, location: int) -> Extra:
        """The voyages to a location that fit between the planned ones."""
        problem, shortest = self.problem, dict[tuple[int, int], Route]()
        for route in sorted(problem.routes, key=lambda route: -len(route.ports)):
            if location in route.discharge_at:
                shortest |= {(port, route.vessel): route for port in route.load_at}
        if not shortest or not problem.vessels:
            return {}
        found: Extra = {at: {} for at in range(len(problem.locations[location].grid))}
        for (port, _), route in shortest.items():
            for index, vessel in enumerate(problem.vessels):
                if (offsets := call_offsets(problem, index, route)) is None:
                    continue
                loads = offsets[route.load_at.index(port)]
                arrives = offsets[len(route.load_at) + route.discharge_at.index(location)]
                cost = route_cost(problem, vessel, route)
                for day in self._free_days(index, route, offsets):
                    origin = (port, self._slice(port, day + loads))
                    offers = found[self._slice(location, day + arrives)].setdefault(origin, {})
                    offers[vessel] = min(cost, offers.get(vessel, cost))
        return found

    def _free_days(self, index: int, route: Route, offsets: tuple[int, ...]) -> Iterator[int]:
        problem, vessel, ports = self.problem, self.problem.vessels[index], route.ports
        off_hire = outage_days(problem, vessel.outages)
        closed = [outage_days(problem, problem.locations[port].outages) for port in ports]
        for before, after in pairwise([None, *self._own[index], None]):
            first = first_call_day(problem, vessel, ports[0])
            if before:
                leg = leg_days(problem, vessel, before.voyage.route.ports[-1], ports[0])
                first = None if leg is None else before.call_days[-1] + leg
            last: int | None = problem.calendar.whole_days - 1
            if after:
                leg = leg_days(problem, vessel, ports[-1], after.voyage.route.ports[0])
                last = None if leg is None else min(after.voyage.day - leg, problem.calendar.whole_days - 1)
            if first is None or last is None:
                continue
            for day in range(max(first, int(np.ceil(problem.pinned_until_day - INSTANT))), last - offsets[-1] + 1):
                is_shut = any(days[day + offset] for days, offset in zip(closed, offsets, strict=True))
                if not is_shut and not off_hire[day : day + offsets[-1] + 1].any():
                    yield day
