"""Voyages that have loaded but not yet discharged, as ships with cargo aboard that the next solve may divert."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from engine.analysis.roll.cut import Cut
from engine.analysis.rows import tidy
from engine.check.result import Sailing
from engine.data.case import Case
from engine.data.names import fold
from engine.problem.fleet import Call, Cargo, Route, Voyage
from engine.problem.plan_sheets.fleet import route_row
from engine.problem.problem import NONE
from engine.problem.routes import generated_route
from engine.problem.voyages import call_offsets


@dataclass(frozen=True)
class AtSea:
    sailing: Sailing
    calls: tuple[Call, ...]  # those still to make, the first cut off at the new start
    aboard: dict[int, float]  # by product

    @property
    def vessel(self) -> int:
        return self.sailing.voyage.vessel

    @property
    def ports(self) -> tuple[int, ...]:
        return tuple(call.port for call in self.calls)


def cargo_of(cut: Cut, sailing: Sailing) -> list[Cargo]:
    days = set(sailing.berth_days)
    return [row for row in cut.result.plan.cargo if row.vessel == sailing.voyage.vessel and row.day in days]


def by_product(parcels: Iterable[tuple[int, float]]) -> dict[int, float]:
    totals: dict[int, float] = defaultdict(float)
    for product, amount in parcels:
        totals[product] += amount
    return {product: tidy(amount) for product, amount in sorted(totals.items()) if tidy(amount) > 0}


def ships_at_sea(cut: Cut) -> dict[int, AtSea]:
    """By vessel."""
    shift, ships = cut.whole_day, {}
    for sailing in cut.result.sailings:
        calls = [call for call in sailing.calls if call.last_day >= shift]
        if sailing.voyage.day < shift and calls and not calls[0].loads:
            aboard = by_product((row.product, row.discharged) for row in cargo_of(cut, sailing) if row.day >= shift)
            if calls[0].day < shift:
                calls[0] = calls[0]._replace(day=shift, days=calls[0].last_day + 1 - shift, waited=0)
            if aboard:
                ships[sailing.voyage.vessel] = AtSea(sailing, tuple(calls), aboard)
    return ships


def rest_of_voyage(cut: Cut, case: Case, ship: AtSea) -> Voyage:
    """In the days of the new case, to which its route is added unless it is there."""
    first = ship.calls[0].day
    timing = tuple((call.day - first, call.days) for call in ship.calls)
    return Voyage(ship.vessel, _route(cut, case, ship.vessel, ship.ports, NONE), first - cut.whole_day, timing)


def add_diversions(cut: Cut, case: Case, vessel: int) -> None:
    """Where the planner lists the routes, the cargo may go wherever one of them could have taken it."""
    for route in () if cut.problem.generates_routes else cut.problem.routes:
        if not route.is_open and call_offsets(cut.problem, vessel, route) is not None:
            _route(cut, case, vessel, route.discharge_at, route.vessel)


def _route(cut: Cut, case: Case, vessel: int, ports: tuple[int, ...], reserved: int) -> Route:
    """One on which that vessel can discharge its cargo at these ports."""
    problem, table = cut.problem, case["Routes"]
    wanted = generated_route(problem, (), ports, {fold(name) for name in table.column("route")})
    wanted = replace(wanted, vessel=reserved, generated=problem.generates_routes)
    new = route_row(problem, wanted)
    for row in table.rows():
        is_seen = "scenario" not in row or cut.is_plans(row)
        is_free = fold(row.get("vessel", "")) in ("", fold(problem.vessels[vessel].name))
        has_ports = "load at" not in row and fold(row.get("discharge at", "")) == fold(new["discharge at"])
        if is_seen and is_free and has_ports:
            return replace(wanted, name=row["route"], generated=row.get("generated", False))
    table.insert(len(table), [new | {"scenario": cut.scenario_for(ports, vessel=reserved)}])
    return wanted
