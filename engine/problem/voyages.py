"""How long vessels take and what they cost, for the model and the searches."""

from itertools import accumulate, pairwise
from math import ceil

import numpy as np

from engine.data.calendar import INSTANT
from engine.problem.problem import NONE, Problem, Route, Span, Vessel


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


def call_offsets(problem: Problem, vessel_index: int, route: Route) -> tuple[int, ...] | None:
    """The days of a route's calls after its first; None if this vessel can't sail it."""
    vessel = problem.vessels[vessel_index]
    fits = all(vessel.capacity <= problem.locations[port].largest_vessel for port in route.ports)
    legs = [leg_days(problem, vessel, *leg) for leg in pairwise(route.ports)]
    if not fits or route.vessel not in (NONE, vessel_index) or None in legs:
        return None
    return tuple(accumulate((leg or 0 for leg in legs), initial=0))


def sailable_routes(problem: Problem, vessel_index: int) -> dict[Route, tuple[int, ...]]:
    """The call offsets of the routes that a vessel may sail and can get to, directly or by way of other routes."""
    start = problem.vessels[vessel_index].start
    allowed = {route: at for route in problem.routes if (at := call_offsets(problem, vessel_index, route)) is not None}
    firsts, reached, lying = {route.ports[0] for route in allowed}, set[int](), {start}
    while more := {
        port for port in firsts - reached if start == NONE or any((at, port) in problem.miles for at in lying)
    }:
        reached |= more
        lying = {route.ports[-1] for route in allowed if route.ports[0] in more}
    return {route: offsets for route, offsets in allowed.items() if route.ports[0] in reached}


def route_cost(problem: Problem, vessel: Vessel, route: Route) -> float:
    """A voyage's cost without ballast and handling, undiscounted."""
    miles = sum(problem.miles[leg] for leg in pairwise(route.ports))
    fees = sum(problem.locations[port].port_fee for port in route.ports)
    return vessel.voyage_cost + route.cost + fees + vessel.cost_per_mile * miles


def outage_days(problem: Problem, outages: tuple[Span, ...]) -> np.ndarray:
    """For each day of the horizon, whether an outage touches it."""
    days = np.arange(problem.calendar.whole_days)
    touched = np.zeros(len(days), dtype=bool)
    for start, end in outages:
        touched |= (days + 1 > start + INSTANT) & (days < end - INSTANT)
    return touched
