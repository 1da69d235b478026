"""Writes what the plan has done before the cut into the opening cells of the new case."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta
from math import ceil, isnan
from typing import Any

import numpy as np

from engine.analysis.roll.cut import Cut, Row, key_of, tidy
from engine.check.ownership import as_owned
from engine.data.calendar import INSTANT
from engine.data.case import Case
from engine.data.findings import Finding
from engine.data.names import fold
from engine.problem.problem import NONE, Reactor, Vessel

States = Mapping[Any, Row]  # by the names in a row's key


def carry_stock(cut: Cut, case: Case) -> None:
    problem, result, openings = cut.problem, cut.result, {}
    for (location, product), tank in problem.tanks.index.items():
        if cut.takes_part(location):
            at = cut.first_slice[location]
            level = result.levels[tank][at - 1] + result.recovered[tank][at]
            openings[problem.locations[location].name, problem.products[product]] = {"opening": tidy(level)}
    _set_state(cut, case, "Tanks", openings)


def carry_total_stock(cut: Cut, case: Case) -> None:
    """What is to be kept is what the old case opened with."""
    if not isnan(cut.problem.total_end_stock) and cut.problem.case.setting("total stock") is None:
        case.set_setting("total stock", as_owned(cut.problem, cut.result.plan).total_end_stock)
        _stop_scaling(case, "Settings", {"total stock"})


def carry_modes(cut: Cut, case: Case) -> None:
    planned = cut.problem.case["Reactors"]
    states = {
        (reactor.name,): _mode_state(cut, index, reactor, planned.row(index))
        for index, reactor in enumerate(cut.problem.reactors)
        if cut.takes_part(reactor.location)
    }
    _set_state(cut, case, "Reactors", states)


def carry_design(cut: Cut, case: Case) -> None:
    problem, planned = cut.problem, cut.problem.case["Reactors"]
    states = {
        (reactor.name,): _design_state(cut, index, reactor, planned.row(index))
        for index, reactor in enumerate(problem.reactors)
        if cut.takes_part(reactor.location)
    }
    _set_state(cut, case, "Reactors", states)
    paid = {(problem.locations[location].name,): {"purchase cost": None} for location in cut.bought}
    _set_state(cut, case, "Locations", paid)


def _mode_state(cut: Cut, index: int, reactor: Reactor, row: Row) -> Row:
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
    return {"initial mode": mode.name, "days in mode": tidy(days)}


def _design_state(cut: Cut, index: int, reactor: Reactor, row: Row) -> Row:
    is_open = cut.result.is_open[index][: cut.first_slice[reactor.location]]
    switches = np.flatnonzero(is_open != np.append(reactor.is_open, is_open[:-1]))
    state: Row = {"continuation cost": None}  # it is paid by now
    if len(switches):
        days = cut.day - reactor.grid.start[switches[-1]]
        state |= {"status": "open" if is_open[-1] else "closed", "days in status": tidy(days)}
        has_book_value = is_open[-1] and not isnan(cut.problem.depreciation_years)
        state["days since opening"] = tidy(days) if has_book_value else None
    else:
        state |= {name: tidy(row[name] + cut.day) for name in ("days in status", "days since opening") if name in row}
    return state


def carry_vessels(cut: Cut, case: Case) -> None:
    shift, states = round(cut.day), {}
    last = {sailing.voyage.vessel: sailing for sailing in cut.result.sailings if sailing.voyage.day < shift}
    for index, vessel in enumerate(cut.problem.vessels):
        if index in last:
            port = cut.problem.locations[last[index].voyage.route.ports[-1]]
            state = {"start": port.name, "last call": last[index].call_days[-1] + 1 - shift, "free from": None}
        else:
            state = _unsailed(cut, vessel, shift)
        states[(vessel.name,)] = state
    _set_state(cut, case, "Vessels", states)


def _unsailed(cut: Cut, vessel: Vessel, shift: int) -> Row:
    """A vessel with no voyage so far may be on its way to the first."""
    if vessel.last_call_day is not None or vessel.start == NONE or vessel.free_day >= shift:
        return {}
    free_day = ceil(vessel.free_day - INSTANT)
    if start := cut.calendar.start_date:
        return {"free from": (start + timedelta(days=free_day)).isoformat()}
    # Without dates no cell can name a day before the start, so a call that ends on that day stands for it.
    in_port = max(1, ceil(cut.problem.locations[vessel.start].port_hours / 24))
    return {"last call": free_day - in_port + 1 - shift}


def _set_state(cut: Cut, case: Case, sheet: str, states: States) -> None:
    """What has happened is the same in every scenario, so it goes into the base row wherever that can hold it."""
    table, rows_of = case[sheet], defaultdict(list)
    for index, row in enumerate(table.rows()):
        if "period" not in row:
            rows_of[key_of(row, table.sheet.keys)].append(index)
    for names, state in states.items():
        rows = rows_of[tuple(map(fold, names))]
        homes = [row for row in rows if table.get(row, "scenario") is None]
        if not homes or not _suits_base(cut, names, state):
            rows = homes = [row for row in rows if cut.is_plans(table.row(row))] or [len(table)]
            if homes == [len(table)]:
                table.insert(len(table), [dict(zip(table.sheet.keys, names, strict=True), scenario=cut.scenario)])
        for index in rows:
            for column, value in state.items():
                if (cell := value if index in homes else None) != table.get(index, column):
                    table.set(index, column, cell)
    _stop_scaling(case, sheet, {column for state in states.values() for column in state if state[column] is not None})


def _suits_base(cut: Cut, names: tuple[str, ...], state: Row) -> bool:
    if "initial mode" in state:
        return cut.base_has(*names, state["initial mode"], of="mode")
    return "start" not in state or cut.base_has(state["start"], of="location")


def _stop_scaling(case: Case, sheet: str, columns: set[str]) -> None:
    table = case["Scenarios"]
    for index, row in enumerate(list(table.rows())):
        if row.get("sheet") == sheet and fold(row["column"]) in columns and row.get("factor", 1) != 1:
            table.set(index, "factor", 1.0)
            message = (
                f'The factor of "{row["scenario"]}" on {row["column"]} was {row["factor"]:g}, and is now 1: '
                "that column holds what the plan has led to, which is the same in every scenario."
            )
            case.findings.append(Finding("note", message, "Scenarios", index, "factor"))
