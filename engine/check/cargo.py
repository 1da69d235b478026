"""What voyages load and discharge."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from engine.check.replay import ABSOLUTE, Replay, columns, differs, exceeds, falls_short, totals
from engine.check.result import Sailing
from engine.check.vessels import period_of, voyage_name
from engine.data.calendar import INSTANT
from engine.problem.fleet import Cargo


def replay_cargo(replay: Replay, sailings: list[Sailing]) -> list[Sailing]:
    """The same voyages with their loads, and with handling in their costs."""
    if not sailings and not replay.plan.cargo:
        return sailings
    _book(replay)
    loaded, discharged = np.zeros((2, len(sailings), len(replay.problem.products)))
    handling = [0.0] * len(sailings)
    calls: dict[tuple[int, int, int, bool], int] = {}
    for index, sailing in enumerate(sailings):
        route = sailing.voyage.route
        for position, (port, day) in enumerate(zip(route.ports, sailing.call_days, strict=True)):
            calls[sailing.voyage.vessel, day, port, position < len(route.load_at)] = index
    for row in replay.plan.cargo:
        for loads, amount, book in ((True, row.loaded, loaded), (False, row.discharged, discharged)):
            found = calls.get((row.vessel, row.day, row.location, loads))
            if found is not None:
                book[found, row.product] += amount
                handling[found] += amount * replay.problem.locations[row.location].handling_cost
            if amount < -ABSOLUTE or (found is None and amount > ABSOLUTE):
                _report_row(replay, row, loads, amount)
    _check_loads(replay, sailings, loaded, discharged)
    return [
        replace(sailing, loaded=load, cost=sailing.cost + cost)
        for sailing, load, cost in zip(sailings, loaded.sum(axis=1).tolist(), handling, strict=True)
    ]


def _book(replay: Replay) -> None:
    problem = replay.problem
    within = [row for row in replay.plan.cargo if 0 <= row.day < problem.calendar.whole_days]
    _, day, location, product, loaded, discharged = columns(within, 4, 2)
    replay.measures["moved"] += float(loaded.sum())
    by_slices = defaultdict(list)
    for row, slices in enumerate(replay.slices[location].tolist()):
        by_slices[slices].append(row)
    prices = np.array([port.handling_cost for port in problem.locations])
    for slices, rows in by_slices.items():
        at = np.searchsorted(problem.calendar.grid(slices).start, day[rows] + INSTANT) - 1
        replay.move("loaded", location[rows], product[rows], at, -loaded[rows])
        replay.move("discharged", location[rows], product[rows], at, discharged[rows])
        replay.pay("voyage", at // slices, (loaded[rows] + discharged[rows]) * prices[location[rows]])
    _check_handling(replay, location, day, loaded + discharged)


def _check_handling(replay: Replay, location: np.ndarray, day: np.ndarray, quantity: np.ndarray) -> None:
    problem, words = replay.problem, replay.words
    keys, handled = totals(location * problem.calendar.whole_days + day, quantity)
    location, day = np.divmod(keys, problem.calendar.whole_days)
    under_way = np.zeros(len(keys))
    for call in problem.due_calls:
        under_way[(location == call.location) & (day == call.day)] += call.handled
    handled = handled + under_way
    most = np.array([port.handling_limit for port in problem.locations])[location]
    for row in np.flatnonzero(exceeds(handled, np.maximum(most, under_way))).tolist():
        name, over = problem.locations[location[row]].name, handled[row] - most[row]
        message = f"{name} on {words.day(day[row])} handles {words.quantity(over)} over its handling limit"
        replay.breach("handling limit", message, over, period_of(problem, day[row]), {"location": name}, handled[row])


def _report_row(replay: Replay, row: Cargo, loads: bool, amount: float) -> None:
    problem, words, verb = replay.problem, replay.words, "load" if loads else "discharge"
    name, period = problem.vessels[row.vessel].name, period_of(problem, row.day)
    where = f"{words.stock(row.location, row.product)} on {words.day(row.day)}"
    if amount < 0:
        replay.negative(f"What {name} {verb}s of {where}", amount, period)
    else:
        message = f"{name} {verb}s {words.quantity(amount)} of {where}, but no voyage calls there to {verb} that day"
        replay.breach("cargo without call", message, amount, period)


def _check_loads(replay: Replay, sailings: list[Sailing], loaded: np.ndarray, discharged: np.ndarray) -> None:
    problem, words = replay.problem, replay.words
    for index, product in np.argwhere(differs(loaded, discharged)).tolist():
        voyage, taken, given = sailings[index].voyage, loaded[index, product], discharged[index, product]
        message = (
            f"{voyage_name(replay, voyage)} loads {words.quantity(taken)} of {problem.products[product]}, "
            f"but discharges {words.quantity(given)}"
        )
        replay.breach("cargo balance", message, abs(taken - given), period_of(problem, voyage.day))
    vessels, load = [problem.vessels[sailing.voyage.vessel] for sailing in sailings], loaded.sum(axis=1)
    most, least = np.array([vessel.capacity for vessel in vessels]), np.array([vessel.min_load for vessel in vessels])
    for column, wrong, bound, side in (
        ("capacity", exceeds(load, most), most, "over"),
        ("min load", falls_short(load, least), least, "short of"),
    ):
        for index in np.flatnonzero(wrong).tolist():
            voyage, amount = sailings[index].voyage, abs(load[index] - bound[index])
            message = f"{voyage_name(replay, voyage)} loads {words.quantity(amount)} {side} the vessel's {column}"
            key = {"vessel": vessels[index].name}
            replay.breach(f"vessel {column}", message, amount, period_of(problem, voyage.day), key, load[index])
