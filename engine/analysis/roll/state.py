"""Writes what the plan has done before the cut into the opening state of the new case."""

from collections import defaultdict
from math import ceil, isnan
from typing import Any

import numpy as np

from engine.analysis.roll.cut import Cut, set_state
from engine.check.lanes import shipments_of, split_over
from engine.check.stock import resting_stock
from engine.data.calendar import INSTANT
from engine.data.case import Case
from engine.problem.problem import NONE, Reactor, Vessel

_NOISE = 1e-7  # what a solver's rounding leaves
BySlice = dict[tuple[int, int, int], float]  # by location, product and slice


def _tidy(amount: float) -> float:
    return 0.0 if abs(amount) < _NOISE else round(float(amount), 9)


def _add_supply(cut: Cut, case: Case, column: str, amounts: BySlice) -> None:
    problem, rows = cut.problem, []
    for (location, product, at), amount in sorted(amounts.items()):
        place = problem.locations[location]
        if at >= cut.first_slice[location] and _tidy(amount) > 0:
            period, within = divmod(at, place.grid.slices)
            row = {"location": place.name, "product": problem.products[product], "period": cut.calendar.names[period]}
            rows.append(row | {column: _tidy(amount)} | ({"slice": within + 1} if place.grid.slices > 1 else {}))
    case["Supply"].insert(len(case["Supply"]), rows)


def carry_stock(cut: Cut, case: Case) -> None:
    problem, tanks, result = cut.problem, cut.problem.tanks, cut.result
    openings: dict[tuple[str, ...], dict[str, float]] = {}
    resting: BySlice = {}
    for tank, (location, product) in enumerate(tanks.index):
        place, at = problem.locations[location], cut.first_slice[location]
        level = result.levels[tank][at - 1] + result.recovered[tank][at]
        openings[place.name, problem.products[product]] = {"opening": _tidy(level)}
        if problem.rest_days[product] > 0:
            put_in = result.moved("made", location, product)
            put_in[at:] = 0.0
            amounts = resting_stock(place.grid, put_in, problem.rest_days[product])
            resting |= {(location, product, later): amount for later, amount in enumerate(amounts.tolist())}
    set_state(case["Tanks"], openings)
    _add_supply(cut, case, "resting", resting)
    if not isnan(problem.total_end_stock):
        case.set_setting("total stock", problem.total_end_stock)


def carry_transit(cut: Cut, case: Case) -> None:
    """Shipments under way, and the calls still to come of voyages that have begun, become fixed Supply."""
    problem, sent = cut.problem, shipments_of(cut.problem, cut.result.plan)
    arriving: BySlice = defaultdict(float)
    leaving: BySlice = defaultdict(float)
    under_way = (sent.period < cut.period) & (sent.first_arrival + sent.days > cut.day + INSTANT)
    for row in np.flatnonzero(under_way).tolist():
        target = int(problem.lanes.target[sent.lane[row]])
        _, slices, shares = split_over(problem.locations[target].grid, sent.first_arrival[[row]], sent.days[[row]])
        for at, share in zip(slices.tolist(), shares.tolist(), strict=True):
            arriving[target, int(sent.product[row]), at] += share * sent.quantity[row]
    begun = [sailing for sailing in cut.result.sailings if sailing.voyage.day < cut.day - INSTANT]
    calls = {(sailing.voyage.vessel, day) for sailing in begun for day in sailing.call_days}
    for cargo in cut.result.plan.cargo:
        if (cargo.vessel, cargo.day) in calls and cargo.day < cut.calendar.whole_days:
            key = (cargo.location, cargo.product, problem.locations[cargo.location].grid.slice_at(cargo.day))
            arriving[key] += cargo.discharged
            leaving[key] += cargo.loaded
    _add_supply(cut, case, "quantity", arriving)
    _add_supply(cut, case, "leaves", leaving)


def carry_reactors(cut: Cut, case: Case) -> None:
    problem, typed = cut.problem, cut.problem.case["Reactors"]
    bought = {step.subject for step in cut.result.plan.design if step.action == "buy"}
    states: dict[tuple[str, ...], dict[str, Any]] = {}
    for index, reactor in enumerate(problem.reactors):
        state = states[(reactor.name,)] = _mode_state(cut, index, reactor, typed.row(index))
        if isnan(problem.locations[reactor.location].purchase_cost) or reactor.location in bought:
            state |= _design_state(cut, index, reactor, typed.row(index))
    set_state(case["Reactors"], states)
    set_state(case["Locations"], {(problem.locations[location].name,): {"purchase cost": None} for location in bought})


def _mode_state(cut: Cut, index: int, reactor: Reactor, row: dict[str, Any]) -> dict[str, Any]:
    at = cut.first_slice[reactor.location]
    modes = np.flatnonzero(cut.result.modes[index][at - 1])
    if reactor.operation == "lots" or not len(modes):
        return {}
    mode, grid = reactor.modes[modes[0]], reactor.grid
    changes = [change.slice for change in cut.result.changeovers if change.reactor == index and change.slice < at]
    if not changes and "days in mode" not in row:
        return {"initial mode": mode.name}
    days = cut.day - grid.start[changes[-1]] if changes else cut.day + row["days in mode"]
    # The min run that counts is that of the change's period, but the new case reads its own first period's.
    days += mode.min_run_days[cut.period] - mode.min_run_days[grid.period[changes[-1]] if changes else 0]
    return {"initial mode": mode.name, "days in mode": _tidy(max(days, 0.0))}


def _design_state(cut: Cut, index: int, reactor: Reactor, row: dict[str, Any]) -> dict[str, Any]:
    is_open = cut.result.is_open[index][: cut.first_slice[reactor.location]]
    switches = np.flatnonzero(is_open != np.append(reactor.is_open, is_open[:-1]))
    state: dict[str, Any] = {"continuation cost": None}  # it is paid by now
    if len(switches):
        days = cut.day - reactor.grid.start[switches[-1]]
        state |= {"status": "open" if is_open[-1] else "closed", "days in status": _tidy(days)}
    elif "days in status" in row:
        state["days in status"] = _tidy(row["days in status"] + cut.day)
    return state


def carry_vessels(cut: Cut, case: Case) -> None:
    shift = round(cut.day)
    states: dict[tuple[str, ...], dict[str, Any]] = {}
    last = {sailing.voyage.vessel: sailing for sailing in cut.result.sailings if sailing.voyage.day < shift}
    for index, vessel in enumerate(cut.problem.vessels):
        if index in last:
            port = cut.problem.locations[last[index].voyage.route.ports[-1]]
            state = {"start": port.name, "last call": last[index].call_days[-1] + 1 - shift, "free from": None}
        else:
            state = _unsailed(cut, vessel, shift)
        states[(vessel.name,)] = state
    set_state(case["Vessels"], states)


def _unsailed(cut: Cut, vessel: Vessel, shift: int) -> dict[str, Any]:
    """A vessel with no voyage so far may be on its way to the first."""
    if vessel.last_call_day is not None:
        return {"last call": vessel.last_call_day + 1 - shift}
    if vessel.start == NONE or vessel.free_day >= shift:
        return {}
    free_day = ceil(vessel.free_day - INSTANT)
    if date := cut.calendar.date_of(free_day):
        return {"free from": date.isoformat()}
    # Without dates no cell can name a day before the start, so a call that ends on that day stands for it.
    in_port = max(1, ceil(cut.problem.locations[vessel.start].port_hours / 24))
    return {"last call": free_day - in_port + 1 - shift}


def carry_orders(cut: Cut, case: Case) -> list[int]:
    """Adds a Demand row for each overdue order that can still be delivered, and gives those orders."""
    orders, typed = cut.problem.orders, cut.problem.case["Demand"]
    delivered = np.zeros(len(orders))
    for order, at, quantity in cut.result.plan.deliveries:
        if at < cut.first_slice[orders.location[order]]:
            delivered[order] += quantity
    is_alive = (orders.period < cut.period) & (orders.last_period >= cut.period)
    carried, rows = np.flatnonzero(is_alive & (orders.quantity - delivered > _NOISE)).tolist(), []
    for order in carried:
        minimum = sum(typed.column("minimum")[row] or 0.0 for row in orders.rows[order])
        left = {
            "period": cut.name,
            "quantity": _tidy(orders.quantity[order] - delivered[order]),
            "minimum": _tidy(max(minimum - delivered[order], 0.0)) or None,
            "overdue days": _tidy(cut.day - orders.due_day[order]),
        }
        rows.append(typed.row(orders.rows[order][0]) | left)
    case["Demand"].insert(len(case["Demand"]), rows)
    return carried
