"""Where each vessel is at the cut, what it has aboard, and the voyages and pins that go on."""

from dataclasses import replace
from datetime import timedelta
from math import ceil

from engine.analysis.roll.at_sea import AtSea, add_diversions, by_product, cargo_of, rest_of_voyage, ships_at_sea
from engine.analysis.roll.cells import keep_rows, set_state, shift_days, stop_scaling
from engine.analysis.roll.cut import Cut
from engine.analysis.roll.under_way import fix_calls
from engine.analysis.rows import Row
from engine.check.result import Sailing
from engine.data.calendar import INSTANT
from engine.data.case import Case
from engine.data.names import fold
from engine.problem.fleet import Cargo, Vessel, Voyage
from engine.problem.plan_sheets.fleet import voyage_row
from engine.problem.problem import NONE


def carry_fleet(cut: Cut, case: Case) -> None:
    """A voyage under way stays fixed, as rows of Supply, unless it has finished loading."""
    shift, problem, at_sea = cut.whole_day, cut.problem, ships_at_sea(cut)
    last = {sailing.voyage.vessel: sailing for sailing in cut.result.sailings if sailing.voyage.day < shift}
    states, aboard = {}, {}
    for index, vessel in enumerate(problem.vessels):
        if index in at_sea:
            state, aboard[index] = _bound_for(cut, at_sea[index]), at_sea[index].aboard
            _keep_pins(cut, case, at_sea[index], rest_of_voyage(cut, case, at_sea[index]))
        elif index in last:
            state, aboard[index] = _after(cut, last[index]), _kept(cut, last[index])
            fix_calls(cut, case, last[index])
        else:
            state = _unsailed(cut, vessel)
        states[(vessel.name,)] = state
        if aboard.get(index):
            add_diversions(cut, case, index)
    set_state(cut, case, "Vessels", states)
    _set_aboard(cut, case, aboard)
    settled = {index: sailing.last_day + 1 for index, sailing in last.items() if index not in at_sea}
    _shift_fixed_cargo(case, shift, {fold(problem.vessels[index].name): day for index, day in settled.items()})


def rest_of_fleet(cut: Cut, rolled: Case) -> tuple[list[Voyage], list[Cargo]]:
    """The voyages and cargo of the new case's plan."""
    shift, at_sea = cut.whole_day, ships_at_sea(cut).values()
    later = [sailing for sailing in cut.result.sailings if sailing.voyage.day >= shift]
    voyages = [rest_of_voyage(cut, rolled, ship) for ship in at_sea]
    voyages += [replace(sailing.voyage, day=sailing.voyage.day - shift) for sailing in later]
    cargo = (row for sailing in (*(ship.sailing for ship in at_sea), *later) for row in cargo_of(cut, sailing))
    return voyages, [row._replace(day=row.day - shift) for row in dict.fromkeys(cargo) if row.day >= shift]


def _bound_for(cut: Cut, ship: AtSea) -> Row:
    call = ship.calls[0]
    state: Row = {"start": cut.problem.locations[call.port].name, "last call": None, "free from": None}
    arrival = call.day - call.waited
    return state | _free_at(cut, call.port, arrival) if arrival > cut.whole_day else state


def _after(cut: Cut, sailing: Sailing) -> Row:
    port = cut.problem.locations[sailing.voyage.route.ports[-1]]
    state: Row = {"start": port.name, "last call": sailing.last_day + 1 - cut.whole_day, "free from": None}
    return state if sailing.voyage.route.discharge_at else state | {"sails no more": True}


def _kept(cut: Cut, sailing: Sailing) -> dict[int, float]:
    """The cargo of a voyage that only loads."""
    cargo = [] if sailing.voyage.route.discharge_at else cargo_of(cut, sailing)
    return by_product((row.product, row.loaded) for row in cargo)


def _unsailed(cut: Cut, vessel: Vessel) -> Row:
    """A vessel with no voyage so far may be on its way to the first."""
    if vessel.last_call_day is not None or vessel.start == NONE or vessel.free_day >= cut.whole_day:
        return {}
    return _free_at(cut, vessel.start, ceil(vessel.free_day - INSTANT))


def _free_at(cut: Cut, port: int, day: int) -> Row:
    calendar = cut.calendar
    if calendar.start_date:
        return {"free from": (calendar.start_date + timedelta(days=day)).isoformat()}
    period = calendar.grid(1).slice_at(day)
    if period >= cut.period and abs(calendar.start[period] - day) < INSTANT:
        return {"free from": calendar.names[period]}
    # Without dates no cell can name any other day, so a call that ends on that day stands for it.
    in_port = max(1, ceil(cut.problem.locations[port].port_hours / 24))
    return {"last call": day - in_port + 1 - cut.whole_day}


def _set_aboard(cut: Cut, case: Case, aboard: dict[int, dict[int, float]]) -> None:
    problem = cut.problem
    sailed = {fold(problem.vessels[index].name) for index in aboard}
    table = keep_rows(case, "Aboard", lambda row: fold(row["vessel"]) not in sailed)
    rows = [
        {"vessel": problem.vessels[index].name, "product": problem.products[product], "quantity": quantity}
        | {"scenario": cut.scenario_for(products=[product], vessel=index)}
        for index, cargo in aboard.items()
        for product, quantity in cargo.items()
    ]
    table.insert(len(table), rows)
    stop_scaling(case, "Aboard", {"quantity"} if rows else set())


def _keep_pins(cut: Cut, case: Case, ship: AtSea, rest: Voyage) -> None:
    """A pinned voyage isn't diverted."""
    old, new = (voyage_row(cut.problem, voyage) for voyage in (ship.sailing.voyage, rest))
    for row in cut.typed["Fixed voyages"].rows():
        if all(fold(str(row.get(column))) == fold(str(cell)) for column, cell in old.items()):
            scenario = row.get("scenario") or cut.scenario_for(ship.ports, ship.aboard, ship.vessel)
            case["Fixed voyages"].insert(len(case["Fixed voyages"]), [new | {"scenario": scenario}])


def _shift_fixed_cargo(case: Case, shift: int, settled: dict[str, int]) -> None:
    """`settled` has, by vessel, the day up to which its calls are in Supply."""
    keep_rows(case, "Fixed cargo", lambda row: row["day"] > max(shift, settled.get(fold(row["vessel"]), 0)))
    shift_days(case["Fixed cargo"], "day", shift)
