"""What voyages load and discharge."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from engine.check.cells import stock_key
from engine.check.replay import ABSOLUTE, Limit, Replay, columns, differs, exceeds, falls_short, totals
from engine.check.result import Sailing
from engine.check.vessels import period_of, voyage_name
from engine.data.calendar import INSTANT
from engine.problem.fleet import Cargo


def replay_cargo(replay: Replay, sailings: list[Sailing]) -> list[Sailing]:
    """The same voyages with their loads, and with handling in their costs."""
    _check_fixed_cargo(replay)
    _check_aboard(replay, sailings)
    if not sailings and not replay.plan.cargo:
        return sailings
    _book(replay)
    loaded, discharged = np.zeros((2, len(sailings), len(replay.problem.products)))
    handling = [0.0] * len(sailings)
    calls: dict[tuple[int, int, int, bool], int] = {}
    for index, sailing in enumerate(sailings):
        for call in sailing.calls:
            for day in call.berth_days:
                calls[sailing.voyage.vessel, day, call.port, call.loads] = index
    for row in replay.plan.cargo:
        for loads, amount, book in ((True, row.loaded, loaded), (False, row.discharged, discharged)):
            found = calls.get((row.vessel, row.day, row.location, loads))
            if found is not None:
                book[found, row.product] += amount
                handling[found] += amount * replay.problem.locations[row.location].handling_cost
            if amount < -ABSOLUTE or (found is None and amount > ABSOLUTE):
                _report_row(replay, row, loads, amount)
    _check_balances(replay, sailings, loaded, discharged)
    _check_loads(replay, sailings, loaded.sum(axis=1))
    _check_rates(replay)
    return [
        replace(sailing, loaded=load, cost=sailing.cost + cost)
        for sailing, load, cost in zip(sailings, loaded.sum(axis=1).tolist(), handling, strict=True)
    ]


def _book(replay: Replay) -> None:
    problem = replay.problem
    within = [row for row in replay.plan.cargo if 0 <= row.day < problem.calendar.whole_days]
    _, day, location, product, loaded, discharged = columns(within, 4, 2)
    replay.measures["moved"] += float(loaded.sum())
    prices = np.array([port.handling_cost for port in problem.locations])
    for slices in np.unique(replay.slices[location]).tolist():
        rows = replay.slices[location] == slices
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


def _check_balances(replay: Replay, sailings: list[Sailing], loaded: np.ndarray, discharged: np.ndarray) -> None:
    problem, words, carried = replay.problem, replay.words, loaded.copy()
    for index, sailing in enumerate(sailings):
        for product, quantity in problem.vessels[sailing.voyage.vessel].aboard if sailing.aboard else ():
            carried[index, product] += quantity
    for index, product in np.argwhere(differs(carried, discharged)).tolist():
        voyage, taken, given = sailings[index].voyage, carried[index, product], discharged[index, product]
        if voyage.route.discharge_at:
            message = (
                f"{voyage_name(replay, voyage)} {'loads' if voyage.route.load_at else 'carries'} "
                f"{words.quantity(taken)} of {problem.products[product]}, but discharges {words.quantity(given)}"
            )
            replay.breach("cargo balance", message, abs(taken - given), period_of(problem, voyage.day))


def _check_loads(replay: Replay, sailings: list[Sailing], load: np.ndarray) -> None:
    problem, words = replay.problem, replay.words
    vessels = [problem.vessels[sailing.voyage.vessel] for sailing in sailings]
    most, least = np.array([vessel.capacity for vessel in vessels]), np.array([vessel.min_load for vessel in vessels])
    least = least * [bool(sailing.voyage.route.load_at) for sailing in sailings]
    for column, wrong, bound, side in (
        ("capacity", exceeds(load, most), most, "over"),
        ("min load", falls_short(load, least), least, "short of"),
    ):
        for index in np.flatnonzero(wrong).tolist():
            voyage, amount = sailings[index].voyage, abs(load[index] - bound[index])
            message = f"{voyage_name(replay, voyage)} loads {words.quantity(amount)} {side} the vessel's {column}"
            key = {"vessel": vessels[index].name}
            replay.breach(f"vessel {column}", message, amount, period_of(problem, voyage.day), key, load[index])


def _check_rates(replay: Replay) -> None:
    problem, words = replay.problem, replay.words
    handled: dict[tuple[int, int, int], float] = defaultdict(float)
    for row in replay.plan.cargo:
        if problem.locations[row.location].loading_rate < np.inf:
            handled[row.vessel, row.day, row.location] += row.loaded + row.discharged
    for (vessel, day, location), amount in handled.items():
        port = problem.locations[location]
        if exceeds(amount, port.loading_rate):
            over, name = amount - port.loading_rate, problem.vessels[vessel].name
            message = f"{name} handles {words.quantity(over)} over the loading rate of {port.name} on {words.day(day)}"
            replay.breach("loading rate", message, over, period_of(problem, day), {"location": port.name}, amount)


def _check_aboard(replay: Replay, sailings: list[Sailing]) -> None:
    problem, emptied = replay.problem, {sailing.voyage.vessel: sailing.aboard for sailing in reversed(sailings)}
    for index, vessel in enumerate(problem.vessels):
        if vessel.aboard and not emptied.get(index):
            message = (
                f"{vessel.name} has {replay.words.quantity(vessel.total_aboard)} aboard, "
                "but no first voyage that discharges it"
            )
            # Until the horizon ends it may still be discharged, unless another voyage has come first.
            days = [sailing.voyage.day for sailing in sailings if sailing.voyage.vessel == index]
            period = period_of(problem, min(days, default=problem.calendar.whole_days - 1))
            replay.breach("cargo aboard", message, vessel.total_aboard, period, {"vessel": vessel.name})


def _check_fixed_cargo(replay: Replay) -> None:
    problem, words = replay.problem, replay.words
    pins = [pin for vessel in problem.vessels for pin in vessel.fixed_cargo]
    planned: dict[tuple, np.ndarray] = defaultdict(lambda: np.zeros(2))
    for row in replay.plan.cargo if pins else ():
        planned[row[:4]] += row[4:]
    for pin in pins:
        for column, amount, wanted in zip(("loaded", "discharged"), planned[pin[:4]], pin[4:], strict=True):
            if differs(amount, wanted):
                name = problem.vessels[pin.vessel].name
                key = {"vessel": name} | stock_key(problem, pin.location, pin.product)
                message = (
                    f"{name} has {words.quantity(amount)} of {words.stock(pin.location, pin.product)} {column} on "
                    f"{words.day(pin.day)}, but that is pinned to {words.quantity(wanted)}"
                )
                limit = Limit("Fixed cargo", column, key, replay.cells.row_on_day("Fixed cargo", key, pin.day))
                replay.breach("fixed cargo", message, abs(amount - wanted), period_of(problem, pin.day), limit)
