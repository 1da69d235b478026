"""Bookings, edits and pins of voyages."""

from collections.abc import Mapping

from engine.analysis.subjects import find
from engine.data.calendar import INSTANT
from engine.data.findings import CaseError
from engine.data.names import fold, split_ports
from engine.editor.base import Editing, When, amount, amounts
from engine.problem.editing import pins, voyage_edits
from engine.problem.fleet import Route, Voyage
from engine.problem.routes import route_through
from engine.problem.voyages import calls_of


class VoyageEdits(Editing):
    def add_voyage(self, vessel: str, route: str, first: When, cargo: Mapping[str, float] | str = "") -> None:
        """`route` is a name, or ports in order as "Varberg > Hull". `cargo` goes from the first of them to the last.

        It has quantities by product, or is text such as "Pulp=4000; Fluff=500".
        """
        index = self._vessel(vessel)
        voyage = Voyage(index, self._route(index, route), self._day(first))
        parcel = amounts(cargo, "quantity", self._product)
        if parcel and not voyage.route.load_at:
            raise CaseError(f"{voyage.route.name} has no load port. Give no cargo: it takes what is in Aboard.")
        parcels = voyage_edits.end_to_end(self._problem, index, voyage.route, parcel)
        self._set(voyage_edits.add_voyage(*self._now, voyage, parcels))

    def set_cargo(self, vessel: str, when: When, port: str, product: str, quantity: float | str) -> None:
        """What a voyage loads or discharges at one port. Its other end follows, and so does the length of its calls."""
        voyage = self._voyage(vessel, when)
        change = self._call(voyage, port, when), self._product(product), amount(quantity, "quantity")
        parcels = voyage_edits.balanced(self._problem, voyage, voyage_edits.parcels_of(*self._now, voyage), *change)
        self._set(voyage_edits.set_cargo(*self._now, voyage, parcels))

    def delay_voyage(self, vessel: str, when: When, days: int | str, port: str | None = None) -> None:
        """The whole voyage, or its calls from that port on. The vessel's later voyages follow as far as they must."""
        voyage, most = self._voyage(vessel, when), self._problem.calendar.whole_days
        if not ((delay := amount(days, "delay")).is_integer() and 1 <= delay <= most):
            raise CaseError(f"A voyage can't be delayed by '{days}' days. Give a whole number from 1 to {most}.")
        call = 0 if port is None else self._call(voyage, port, when)
        self._set(voyage_edits.delay_voyage(*self._now, voyage, int(delay), call))

    def move_voyage(self, vessel: str, when: When, first: When, new_vessel: str | None = None) -> None:
        target = None if new_vessel is None else self._vessel(new_vessel)
        self._set(voyage_edits.move_voyage(*self._now, self._voyage(vessel, when), self._day(first), target))

    def delete_voyage(self, vessel: str, when: When) -> None:
        self._set(voyage_edits.delete_voyage(*self._now, self._voyage(vessel, when)))

    def pin_voyage(self, vessel: str, when: When) -> None:
        self._pin(pins.pin_voyage(self.case, self._problem, self._voyage(vessel, when)))

    def unpin_voyage(self, vessel: str, when: When) -> None:
        self._pin(pins.unpin_voyage(self.case, self._problem, self._voyage(vessel, when)), frees=True)

    def _vessel(self, name: str) -> int:
        return find(name, "vessel", (vessel.name for vessel in self._problem.vessels))

    def _product(self, name: str) -> int:
        return find(name, "product", self._problem.products)

    def _day(self, when: When) -> int:
        return int(self._span(when)[0] + INSTANT)

    def _route(self, vessel: int, name: str) -> Route:
        problem = self._problem
        routes, places = [*problem.routes, *(voyage.route for voyage in self.result.plan.voyages)], problem.locations
        if named := [route for route in routes if fold(route.name) == fold(name)]:
            return named[0]
        if ">" not in name and fold(name) not in (fold(place.name) for place in places):
            raise CaseError(f"'{name}' is not a route. Give a route's name, or its ports in order, as in A > B.")
        ports = tuple(find(port, "location", (place.name for place in places)) for port in split_ports(name))
        return route_through(problem, vessel, ports, routes)

    def _voyage(self, vessel: str, when: When) -> Voyage:
        index = self._vessel(vessel)
        own = [sailing for sailing in self.result.sailings if sailing.voyage.vessel == index]
        spans = [(float(sailing.voyage.day), sailing.last_day + 1.0) for sailing in own]
        return own[self._pick(spans, when, f"voyage of {vessel}")].voyage

    def _call(self, voyage: Voyage, port: str, when: When) -> int:
        """Of two calls at one port, the one at that time."""
        calls, ports = calls_of(self._problem, voyage), voyage.route.ports
        wanted = ports[find(port, "port of that voyage", (self._problem.locations[each].name for each in ports))]
        there = [position for position, each in enumerate(ports) if each == wanted]
        spans = [(float(calls[position].day), calls[position].last_day + 1.0) for position in there]
        return there[self._pick(spans, when, f"call at {port}") if there[1:] else 0]
