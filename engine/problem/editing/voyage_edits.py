"""Edits of voyages. Each gives a new plan, in which the cargo has followed, and leaves the old one as it was."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil

from engine.data.calendar import INSTANT
from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.problem.fleet import Cargo, Route, Voyage
from engine.problem.plan import Plan
from engine.problem.plan_sheets.fleet import cargo_row
from engine.problem.problem import Problem
from engine.problem.voyages import arrival_day, call_offsets, calls_of, first_call_day, most_call_days, timed

Parcel = Mapping[int, float]  # what is loaded or discharged, by product


@dataclass(frozen=True)
class _Booking:
    """A voyage with its cargo, in a form that holds on any day and vessel."""

    voyage: Voyage
    waits: list[int]
    daily: list[list[Parcel]]  # for each call and each of its days

    @classmethod
    def of(cls, problem: Problem, plan: Plan, voyage: Voyage) -> "_Booking":
        calls, rows = calls_of(problem, voyage), _cargo_of(problem, plan, voyage)
        daily = [
            [
                _total([{row.product: row.loaded + row.discharged} for row in rows if row[1:3] == (day, call.port)])
                for day in call.berth_days
            ]
            for call in calls
        ]
        return cls(voyage, [max(call.waited, 0) for call in calls], daily)

    def timed(self, problem: Problem) -> Voyage:
        return timed(problem, self.voyage, self.waits, [len(days) for days in self.daily])

    def add_to(self, problem: Problem, plan: Plan) -> Plan:
        voyage = self.timed(problem)
        if any((other.vessel, other.day) == (voyage.vessel, voyage.day) for other in plan.voyages):
            raise CaseError(f"{problem.vessels[voyage.vessel].name} already begins a voyage on day {voyage.day + 1}.")
        cargo = [
            Cargo(voyage.vessel, day, call.port, product, quantity * call.loads, quantity * (not call.loads))
            for call, days in zip(calls_of(problem, voyage), self.daily, strict=True)
            for day, parcel in zip(call.berth_days, days, strict=True)
            for product, quantity in parcel.items()
            if quantity
        ]
        return replace(plan, voyages=[*plan.voyages, voyage], cargo=plan.cargo + cargo)


def parcels_of(problem: Problem, plan: Plan, voyage: Voyage) -> list[Parcel]:
    """For each call."""
    return [_total(days) for days in _Booking.of(problem, plan, voyage).daily]


def routes_for(problem: Problem, plan: Plan, vessel: int) -> list[Route]:
    """Those on which a vessel can be booked, the direct ones first. Any cargo still aboard comes before all else."""
    is_emptied = any(voyage.vessel == vessel and not voyage.route.load_at for voyage in plan.voyages)
    known = dict.fromkeys([*problem.routes, *(voyage.route for voyage in plan.voyages)])
    routes = [r for r in known if call_offsets(problem, vessel, r) is not None and (r.load_at or not is_emptied)]
    return sorted(routes, key=lambda route: (bool(route.load_at), not route.discharge_at, len(route.ports)))


def next_free_day(problem: Problem, plan: Plan, vessel: int, port: int) -> int:
    """The first on which a vessel can call at that port after all its voyages."""
    ship, own = problem.vessels[vessel], [voyage for voyage in plan.voyages if voyage.vessel == vessel]
    if not own:
        return first_call_day(problem, ship, port) or 0
    last = calls_of(problem, max(own, key=lambda voyage: voyage.day))[-1]
    return arrival_day(problem, ship, last, port)


def products_for(problem: Problem, voyage: Voyage, parcels: Sequence[Parcel]) -> list[int]:
    """Those to offer: what it carries, and what is stored, supplied or ordered at its ports, or else all."""
    own, orders = {product for parcel in parcels for product in parcel}, problem.orders
    if not voyage.route.load_at:
        return sorted(own.union(dict(problem.vessels[voyage.vessel].aboard)))
    ordered = zip(orders.location.tolist(), orders.product.tolist(), strict=True)
    there = {
        product for port, product in (*problem.tanks.index, *problem.supply, *ordered) if port in voyage.route.ports
    }
    return sorted(own.union(there or range(len(problem.products))))


def end_to_end(problem: Problem, vessel: int, route: Route, cargo: Parcel) -> list[Parcel]:
    """This cargo from the route's first port to its last. On a route for the cargo aboard, it is that cargo."""
    parcels: list[Parcel] = [{} for _ in route.ports]
    parcels[-1] = {} if not route.discharge_at else cargo if route.load_at else dict(problem.vessels[vessel].aboard)
    return [cargo, *parcels[1:]] if route.load_at else parcels


def balanced(
    problem: Problem, voyage: Voyage, parcels: Sequence[Parcel], call: int, product: int, quantity: float
) -> list[Parcel]:
    """With that quantity at one call. The other end follows in proportion, or the other calls of a cargo aboard."""
    route, changed = voyage.route, [dict(parcel) for parcel in parcels]
    changed[call][product] = quantity
    loading, discharging = range(len(route.load_at)), range(len(route.load_at), len(route.ports))
    if not route.load_at:
        others = [other for other in discharging if other != call]
        wanted = max(dict(problem.vessels[voyage.vessel].aboard).get(product, 0.0) - quantity, 0.0)
    else:
        own, others = (loading, [*discharging]) if call in loading else (discharging, [*reversed(loading)])
        wanted = sum(changed[each].get(product, 0.0) for each in own)
    before = sum(changed[other].get(product, 0.0) for other in others)
    for other in others:
        share = changed[other].get(product, 0.0) / before if before > 0 else other == others[-1]
        changed[other][product] = round(wanted * share, 9)
    return [*changed]


def add_voyage(problem: Problem, plan: Plan, voyage: Voyage, parcels: Sequence[Parcel]) -> Plan:
    """Each call lasts as long as its parcel takes."""
    daily = [_spread(problem, voyage.vessel, *call) for call in zip(voyage.route.ports, parcels, strict=True)]
    return _Booking(voyage, [0] * len(daily), daily).add_to(problem, plan)


def set_cargo(problem: Problem, plan: Plan, voyage: Voyage, parcels: Sequence[Parcel]) -> Plan:
    """A call whose parcel changes lasts as long as the new one takes, and the vessel's later voyages make way."""
    old = _Booking.of(problem, plan, voyage)
    daily = [
        days if _total(days) == _total([parcel]) else _spread(problem, voyage.vessel, port, parcel)
        for port, days, parcel in zip(voyage.route.ports, old.daily, parcels, strict=True)
    ]
    return _with_later_following(problem, plan, voyage, replace(old, daily=daily))


def delay_voyage(problem: Problem, plan: Plan, voyage: Voyage, days: int, call: int = 0) -> Plan:
    """From that call on: before any but the first, the vessel waits. Its later voyages make way."""
    booking = _Booking.of(problem, plan, voyage)
    if call:
        booking.waits[call] += days
    else:
        booking = replace(booking, voyage=replace(voyage, day=voyage.day + days))
    return _with_later_following(problem, plan, voyage, booking)


def move_voyage(problem: Problem, plan: Plan, voyage: Voyage, day: int, vessel: int | None = None) -> Plan:
    """The cargo goes along, cut down evenly if the other vessel is too small for it."""
    moved = Voyage(voyage.vessel if vessel is None else vessel, voyage.route, max(day, 0))
    booking = replace(_Booking.of(problem, plan, voyage), voyage=moved)
    if moved.vessel != voyage.vessel:
        if not voyage.route.load_at:
            raise CaseError(f"This cargo is aboard {problem.vessels[voyage.vessel].name}, so no other vessel has it.")
        parcels = parcels_of(problem, plan, voyage)
        load = sum(sum(parcel.values()) for parcel in parcels[: len(voyage.route.load_at)])
        share = min(1.0, problem.vessels[moved.vessel].capacity / load) if load > 0 else 1.0
        daily = [
            _spread(problem, moved.vessel, port, {product: share * quantity for product, quantity in parcel.items()})
            for port, parcel in zip(voyage.route.ports, parcels, strict=True)
        ]
        booking = replace(booking, daily=daily)
    return booking.add_to(problem, delete_voyage(problem, plan, voyage))


def delete_voyage(problem: Problem, plan: Plan, voyage: Voyage) -> Plan:
    voyages, cargo = list(plan.voyages), list(plan.cargo)
    voyages.remove(voyage)
    for row in _cargo_of(problem, plan, voyage):
        cargo.remove(row)
    return replace(plan, voyages=voyages, cargo=cargo)


def cargo_pins(case: Case, problem: Problem, plan: Plan, voyages: Iterable[Voyage]) -> dict[str, Table]:
    """Fixed cargo, with further rows that keep what these voyages handle on each of their days."""
    planned: dict[tuple, Cargo] = {row[:4]: row for row in plan.cargo}
    fixed = {pin[:4] for vessel in problem.vessels for pin in vessel.fixed_cargo}
    keys = dict.fromkeys(
        (voyage.vessel, day, call.port, product)
        for voyage in voyages
        for call in calls_of(problem, voyage)
        for day in call.berth_days
        for product in range(len(problem.products))
        if day < problem.calendar.whole_days
    )
    table = case["Fixed cargo"].copy()
    pins = (planned.get(key, Cargo(*key, 0.0, 0.0)) for key in keys if key not in fixed)
    table.insert(len(table), [cargo_row(problem, pin) for pin in pins])
    return {"Fixed cargo": table}


def _with_later_following(problem: Problem, plan: Plan, old: Voyage, booking: _Booking) -> Plan:
    """Each later voyage is put off as far as the one before it requires, until one has time to spare or is pinned."""
    bookings, plan = [booking], delete_voyage(problem, plan, old)
    later = (voyage for voyage in plan.voyages if voyage.vessel == old.vessel and voyage.day > old.day)
    for voyage in sorted(later, key=lambda voyage: voyage.day):
        last = calls_of(problem, bookings[-1].timed(problem))[-1]
        ready = arrival_day(problem, problem.vessels[old.vessel], last, voyage.route.ports[0])
        if voyage.day >= ready or voyage in problem.fixed_voyages:
            break
        bookings.append(replace(_Booking.of(problem, plan, voyage), voyage=replace(voyage, day=ready)))
        plan = delete_voyage(problem, plan, voyage)
    for each in bookings:
        plan = each.add_to(problem, plan)
    return plan


def _spread(problem: Problem, vessel: int, port: int, parcel: Parcel) -> list[Parcel]:
    """Evenly over the fewest days in which the port can handle it, or else over as many as the call may last."""
    place = problem.locations[port]
    needed = sum(parcel.values()) / max(min(place.loading_rate, place.handling_limit), INSTANT)
    days = max(1, min(ceil(needed - INSTANT), most_call_days(problem, problem.vessels[vessel], port)))
    return [{product: quantity / days for product, quantity in parcel.items()}] * days


def _total(parcels: Sequence[Parcel]) -> Parcel:
    total = Counter[int]()
    for parcel in parcels:
        total.update(parcel)
    return {product: quantity for product, quantity in total.items() if quantity}


def _cargo_of(problem: Problem, plan: Plan, voyage: Voyage) -> list[Cargo]:
    days = {(day, call.port, call.loads) for call in calls_of(problem, voyage) for day in call.berth_days}
    return [
        row for row in plan.cargo if row.vessel == voyage.vessel and (row.day, row.location, row.loaded != 0) in days
    ]
