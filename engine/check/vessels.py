"""Voyages: when they call, whether they can, and what they cost."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from math import ceil

from engine.check.replay import Limit, Replay
from engine.check.result import Sailing
from engine.check.words import days
from engine.data.calendar import INSTANT
from engine.problem.fleet import Call, Vessel, Voyage
from engine.problem.problem import NONE, Problem, Span


def period_of(problem: Problem, day: int) -> int:
    """The period in which a day begins; the nearest one outside the horizon."""
    return max(problem.calendar.grid(1).slice_at(day), 0)


def sea_days(problem: Problem, vessel: Vessel, source: int, target: int, port_hours: float = 0.0) -> int:
    hours = port_hours + problem.miles.get((source, target), 0.0) / vessel.speed_knots
    return ceil(hours / 24 - INSTANT)


def days_between_calls(problem: Problem, vessel: Vessel, source: int, target: int) -> int:
    return max(1, sea_days(problem, vessel, source, target, problem.locations[source].port_hours))


def _calls(problem: Problem, voyage: Voyage) -> tuple[Call, ...]:
    calls: list[Call] = []
    for position, (port, loads) in enumerate(voyage.route.stops):
        arrival = voyage.day
        if calls:
            left = calls[-1]
            arrival = left.last_day + days_between_calls(problem, problem.vessels[voyage.vessel], left.port, port)
        day, length = arrival, 1
        if voyage.timing:
            day, length = voyage.day + voyage.timing[position][0], voyage.timing[position][1]
        calls.append(Call(port, loads, day, length, day - arrival))
    return tuple(calls)


def voyage_name(replay: Replay, voyage: Voyage) -> str:
    vessel = replay.problem.vessels[voyage.vessel]
    return f"{vessel.name}'s voyage on {voyage.route.name} from {replay.words.day(voyage.day)}"


def replay_voyages(replay: Replay) -> list[Sailing]:
    """The voyages by vessel and day, as yet without their cargo."""
    problem = replay.problem
    replay.money["fixed"] += sum(vessel.hire_per_day for vessel in problem.vessels) * problem.calendar.days
    sailings: list[Sailing] = []
    for voyage in sorted(replay.plan.voyages, key=lambda voyage: (voyage.vessel, voyage.day)):
        before = sailings[-1] if sailings and sailings[-1].voyage.vessel == voyage.vessel else None
        sailings.append(_sail(replay, voyage, before))
        _check_order(replay, voyage, before)
        _check_voyage(replay, sailings[-1])
        for call in sailings[-1].calls:
            _check_call(replay, voyage, call)
    _check_berths(replay, sailings)
    return sailings


def _breach(replay: Replay, voyage: Voyage, rule: str, what: str, amount: float, limit: Limit | None = None) -> None:
    replay.breach(rule, f"{voyage_name(replay, voyage)} {what}", amount, period_of(replay.problem, voyage.day), limit)


def _sail(replay: Replay, voyage: Voyage, before: Sailing | None) -> Sailing:
    problem, ports = replay.problem, voyage.route.ports
    vessel = problem.vessels[voyage.vessel]
    origin = before.voyage.route.ports[-1] if before else vessel.start
    ballast_days = _check_ballast(replay, voyage, origin, before)
    miles = _miles(replay, voyage, pairwise(ports))
    ballast_miles = 0.0 if origin == NONE else _miles(replay, voyage, [(origin, ports[0])])
    cost = vessel.voyage_cost + voyage.route.cost + sum(problem.locations[port].port_fee for port in ports)
    aboard = 0.0 if before or voyage.route.load_at else vessel.total_aboard
    per_empty_mile = 0.0 if vessel.is_spot else vessel.ballast_cost_per_mile
    per_ballast_mile = vessel.cost_per_mile if aboard else per_empty_mile
    sailing = Sailing(voyage, _calls(problem, voyage), ballast_days, 0.0, 0.0, aboard)
    cost += vessel.cost_per_mile * miles + per_ballast_mile * ballast_miles + vessel.demurrage * sailing.added_days
    replay.money["voyage"][period_of(problem, voyage.day)] += cost
    return replace(sailing, cost=cost)


def _miles(replay: Replay, voyage: Voyage, legs: Iterable[tuple[int, int]]) -> float:
    problem, miles = replay.problem, 0.0
    for source, target in legs:
        if source != target and (source, target) not in problem.miles:
            leg = f"from {problem.locations[source].name} to {problem.locations[target].name}"
            _breach(replay, voyage, "no distance", f"needs the leg {leg}, which has no distance", 0)
        miles += problem.miles.get((source, target), 0.0)
    return miles


def _check_ballast(replay: Replay, voyage: Voyage, origin: int, before: Sailing | None) -> int:
    """Checks that the vessel can be at the first port in time, and gives the days at sea that this takes."""
    problem, first = replay.problem, voyage.route.ports[0]
    vessel = problem.vessels[voyage.vessel]
    at_sea = 0 if origin == NONE else sea_days(problem, vessel, origin, first)
    last_call = before.last_day if before else vessel.last_call_day
    # After a call, the ballast leg counts from that call and not from the day that the vessel is free.
    ready = 0 if before else ceil(max(vessel.free_day + (at_sea if last_call is None else 0), 0.0) - INSTANT)
    if last_call is not None:
        ready = max(ready, last_call + (1 if origin == NONE else days_between_calls(problem, vessel, origin, first)))
    if voyage.day < ready:
        what = (
            f"starts {days(ready - voyage.day)} too early: the vessel can't be at "
            f"{problem.locations[first].name} before {replay.words.day(ready)}"
        )
        limit = None if before else Limit("Vessels", "free from", {"vessel": vessel.name})
        _breach(replay, voyage, "sailing time", what, ready - voyage.day, limit)
    return at_sea


def _touches(outages: tuple[Span, ...], first_day: int, last_day: int) -> bool:
    return any(start < last_day + 1 - INSTANT and end > first_day + INSTANT for start, end in outages)


def _check_order(replay: Replay, voyage: Voyage, before: Sailing | None) -> None:
    """Cargo that is aboard at first and stays there is a matter for the check of cargo."""
    if not voyage.route.load_at and (before or not replay.problem.vessels[voyage.vessel].aboard):
        what = "has no load port, which is only for the first voyage of a vessel with cargo aboard"
        _breach(replay, voyage, "no cargo aboard", what, 0)
    if before and not before.voyage.route.discharge_at:
        what = "follows a voyage that only loads, and so must be the vessel's last"
        _breach(replay, voyage, "after last voyage", what, 0)


def _check_voyage(replay: Replay, sailing: Sailing) -> None:
    problem, voyage = replay.problem, sailing.voyage
    vessel, route = problem.vessels[voyage.vessel], voyage.route
    if route.vessel not in (NONE, voyage.vessel):
        what = f"takes a route that is reserved for {problem.vessels[route.vessel].name}"
        _breach(replay, voyage, "reserved route", what, 0, Limit("Routes", "vessel", {"route": route.name}))
    if (over := sailing.last_day + 1 - problem.calendar.whole_days) > 0:
        _breach(replay, voyage, "voyage past horizon", f"ends its last call {days(over)} after the horizon", over)
    if _touches(vessel.outages, voyage.day, sailing.last_day):
        limit = Limit("Outages", "period", {"vessel": vessel.name})
        _breach(replay, voyage, "vessel outage", "touches an outage of the vessel", 0, limit)


def _check_call(replay: Replay, voyage: Voyage, call: Call) -> None:
    problem, words = replay.problem, replay.words
    vessel, port = problem.vessels[voyage.vessel], problem.locations[call.port]
    if closed := [day for day in call.berth_days if _touches(port.outages, day, day)]:
        what = f"calls at {port.name} on {words.day(closed[0])}, when the port is closed"
        _breach(replay, voyage, "port outage", what, 0, Limit("Outages", "period", {"port": port.name}))
    if (excess := vessel.capacity - port.largest_vessel) > 0:
        what = f"calls at {port.name}, for which the vessel is {words.quantity(excess)} too large"
        limit = Limit("Locations", "largest vessel", {"location": port.name})
        _breach(replay, voyage, "largest vessel", what, excess, limit)
    if call.waited < 0:
        what = f"can't be at {port.name} before {words.day(call.day - call.waited)}, {days(-call.waited)} later"
        _breach(replay, voyage, "sailing time", what, -call.waited)
    if call.waited > vessel.wait_days:
        what = f"waits {days(call.waited)} off {port.name}, but the vessel may wait {days(vessel.wait_days)}"
        limit = Limit("Vessels", "wait days", {"vessel": vessel.name})
        _breach(replay, voyage, "wait days", what, call.waited - vessel.wait_days, limit)
    if call.days > (most := max(1, ceil(vessel.capacity / port.loading_rate - INSTANT))):
        what = f"lies {days(call.days)} at {port.name}, where a call of this vessel lasts at most {days(most)}"
        limit = Limit("Locations", "loading rate", {"location": port.name})
        _breach(replay, voyage, "call too long", what, call.days - most, limit)


def _check_berths(replay: Replay, sailings: list[Sailing]) -> None:
    calls = Counter((call.port, day) for sailing in sailings for call in sailing.calls for day in call.berth_days)
    under_way = Counter((call.location, call.day) for call in replay.problem.due_calls)
    for (location, day), planned in calls.items():
        port, count = replay.problem.locations[location], planned + under_way[location, day]
        if count > port.berths:
            message = f"{port.name} on {replay.words.day(day)} has {count} calls, but berths for {port.berths:.0f}"
            key = {"location": port.name}
            replay.breach("berths", message, count - port.berths, period_of(replay.problem, day), key, count)
