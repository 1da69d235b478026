"""How long vessels take and what they cost, for the model and the searches."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from math import ceil

import numpy as np

from engine.data.calendar import INSTANT
from engine.problem.fleet import Call, Route, Vessel, Voyage
from engine.problem.problem import NONE, Problem, Span

_HUGE_FLEET = 200_000  # voyages to choose from, each of which takes about 2 kB in the model and more in a solver


def has_huge_fleet(problem: Problem) -> bool:
    """Whether the model of all its voyages would take gigabytes to solve."""
    return len(problem.vessels) * len(problem.routes) * problem.calendar.whole_days > _HUGE_FLEET


def leg_days(problem: Problem, vessel: Vessel, source: int, target: int) -> int | None:
    """From one call to the next; None if the pair can't be sailed."""
    miles = problem.miles.get((source, target))
    if miles is None:
        return None
    return max(1, ceil((problem.locations[source].port_hours + miles / vessel.speed_knots) / 24 - INSTANT))


def first_call_day(problem: Problem, vessel: Vessel, port: int) -> int | None:
    """The earliest day of a first voyage from that port; None if the vessel can't get there."""
    free_day = ceil(vessel.free_day - INSTANT)
    if vessel.start == NONE:
        return max(0, free_day)
    leg = leg_days(problem, vessel, vessel.start, port)
    if leg is None:
        return None
    if vessel.last_call_day is not None:
        return max(0, free_day, vessel.last_call_day + leg)
    return max(0, free_day + ceil(problem.miles[vessel.start, port] / vessel.speed_knots / 24 - INSTANT))


def ballast_cost(problem: Problem, vessel: Vessel, source: int, target: int) -> float:
    return 0.0 if vessel.is_spot or source == NONE else vessel.ballast_cost_per_mile * problem.miles[source, target]


def start_cost(problem: Problem, vessel: Vessel, port: int) -> float:
    """Of the leg from its start to the first port of its first voyage, which is laden if it has cargo aboard."""
    if vessel.aboard and vessel.start != NONE:
        return vessel.cost_per_mile * problem.miles[vessel.start, port]
    return ballast_cost(problem, vessel, vessel.start, port)


def most_call_days(problem: Problem, vessel: Vessel, port: int) -> int:
    days = min(vessel.capacity / problem.locations[port].loading_rate, problem.calendar.whole_days)
    return max(1, ceil(days - INSTANT))


def arrival_day(problem: Problem, vessel: Vessel, after: Call, port: int) -> int:
    """A leg that can't be sailed counts as one day."""
    return after.last_day + (leg_days(problem, vessel, after.port, port) or 1)


def calls_of(problem: Problem, voyage: Voyage) -> list[Call]:
    vessel, calls = problem.vessels[voyage.vessel], list[Call]()
    for position, (port, loads) in enumerate(voyage.route.stops):
        arrival = arrival_day(problem, vessel, calls[-1], port) if calls else voyage.day
        after, days = voyage.timing[position] if voyage.timing else (arrival - voyage.day, 1)
        calls.append(Call(port, loads, voyage.day + after, days, voyage.day + after - arrival))
    return calls


def timed(problem: Problem, voyage: Voyage, waits: Sequence[int], stays: Sequence[int]) -> Voyage:
    """The voyage with so many days of waiting before each call but the first, and at each berth."""
    plain, timing, added = replace(voyage, timing=()), [], 0
    for position, (call, wait, days) in enumerate(zip(calls_of(problem, plain), waits, stays, strict=True)):
        added += wait if position else 0
        timing.append((call.day + added - voyage.day, days))
        added += days - 1
    return replace(voyage, timing=tuple(timing)) if any(waits[1:]) or max(stays) > 1 else plain


def call_offsets(problem: Problem, vessel_index: int, route: Route) -> tuple[int, ...] | None:
    """The days of a route's calls after its first, if it neither waits nor stays; None if this vessel can't sail it."""
    vessel = problem.vessels[vessel_index]
    fits = all(vessel.capacity <= problem.locations[port].largest_vessel for port in route.ports)
    legs = [leg_days(problem, vessel, *leg) for leg in pairwise(route.ports)]
    if not fits or route.vessel not in (NONE, vessel_index) or None in legs or not (route.load_at or vessel.aboard):
        return None
    return tuple(accumulate((leg or 0 for leg in legs), initial=0))


def sailable_routes(problem: Problem, vessel_index: int) -> dict[Route, tuple[int, ...]]:
    """The call offsets of the routes that a vessel may sail and can get to, directly or by way of other routes."""
    vessel = problem.vessels[vessel_index]
    allowed = {route: at for route in problem.routes if (at := call_offsets(problem, vessel_index, route)) is not None}

    def leaving_from(lying: set[int], routes: set[Route]) -> set[Route]:
        return {route for route in routes if any(at == NONE or (at, route.ports[0]) in problem.miles for at in lying)}

    loading = {route for route in allowed if route.load_at}
    reached, more = set[Route](), leaving_from({vessel.start}, allowed.keys() - loading if vessel.aboard else loading)
    while more:
        reached |= more
        more = leaving_from({route.ports[-1] for route in more if route.discharge_at}, loading - reached)
    return {route: offsets for route, offsets in allowed.items() if route in reached}


def route_cost(problem: Problem, vessel: Vessel, route: Route) -> float:
    """A voyage's cost without the leg before it, handling and demurrage, undiscounted."""
    miles = sum(problem.miles[leg] for leg in pairwise(route.ports))
    fees = sum(problem.locations[port].port_fee for port in route.ports)
    return vessel.voyage_cost + route.cost + fees + vessel.cost_per_mile * miles


def voyage_costs(problem: Problem, voyages: Sequence[Voyage]) -> list[float]:
    """Of one vessel's voyages in their order: all but handling, undiscounted. Every leg must have a distance."""
    costs = []
    for before, voyage in zip((None, *voyages), voyages, strict=False):
        vessel, first = problem.vessels[voyage.vessel], voyage.route.ports[0]
        if before is None:
            leg = start_cost(problem, vessel, first)
        else:
            leg = ballast_cost(problem, vessel, before.route.ports[-1], first)
        added_days = sum(call.waited + call.days - 1 for call in calls_of(problem, voyage))
        costs.append(leg + route_cost(problem, vessel, voyage.route) + vessel.demurrage * added_days)
    return costs


def outage_days(problem: Problem, outages: tuple[Span, ...]) -> np.ndarray:
    """For each day of the horizon, whether an outage touches it."""
    days = np.arange(problem.calendar.whole_days)
    touched = np.zeros(len(days), dtype=bool)
    for start, end in outages:
        touched |= (days + 1 > start + INSTANT) & (days < end - INSTANT)
    return touched
