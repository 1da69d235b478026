"""The modes and the design that the plan has reached at the cut."""

from collections.abc import Callable
from datetime import timedelta
from math import isnan

import numpy as np

from engine.analysis.roll.cells import set_state
from engine.analysis.roll.cut import Cut
from engine.analysis.rows import Row, key_of, tidy
from engine.data.case import Case
from engine.data.limits import MAX_HORIZON_DAYS
from engine.data.names import fold
from engine.problem.problem import Reactor


def carry_modes(cut: Cut, case: Case) -> None:
    _set_reactors(cut, case, _mode_state)


def carry_design(cut: Cut, case: Case) -> None:
    _set_reactors(cut, case, _design_state)
    paid = {(cut.problem.locations[location].name,): {"purchase cost": None} for location in cut.bought}
    set_state(cut, case, "Locations", paid)


def carry_latest_openings(cut: Cut, case: Case) -> None:
    """One that is over must go on forbidding. Without dates no cell can name its day, so the reactor stays closed."""
    table, eve = case["Reactors"], cut.calendar.date_of(cut.day)
    for index, row in enumerate(list(table.rows())):
        if "latest opening" not in row or not cut.ends_by(row["latest opening"]):
            continue
        if eve is None:
            table.set(index, "latest opening", None)
            table.set(index, "min closed days", float(MAX_HORIZON_DAYS))
            if row.get("status") == "closed":
                table.set(index, "days in status", 0.0)
        elif fold(row["latest opening"]) in map(fold, cut.calendar.names) or not cut.is_midnight:
            table.set(index, "latest opening", (eve - timedelta(days=1)).isoformat())


def carry_fixed_design(cut: Cut, case: Case) -> None:
    """What has been done is no longer asked for."""
    problem, table = cut.problem, case["Fixed design"]
    done = {("", fold(problem.locations[at].name), action) for at in cut.bought for action in ("buy", "none")}
    for action, index, at in cut.result.plan.design:
        if action != "buy" and at < cut.first_slice[problem.reactors[index].location]:
            done.add((fold(problem.reactors[index].name), "", action))
    kept = []
    for index, row in enumerate(list(table.rows())):
        reactor, location, action = key_of(row, ("reactor", "location", "action"))
        is_past = "period" in row and cut.starts_before(row["period"])
        if is_past and action == "none":
            table.set(index, "period", None)
        is_done = (reactor, "" if reactor else location, action) in done
        if not (is_past if "period" in row and action != "none" else is_done):
            kept.append(index)
    case.tables["Fixed design"] = table.take(kept)


def _set_reactors(cut: Cut, case: Case, state_of: Callable[[Cut, int, Reactor, Row], Row]) -> None:
    base_rows = {fold(row["reactor"]): row for row in cut.problem.case["Reactors"].rows() if "period" not in row}
    states = {
        (reactor.name,): state_of(cut, index, reactor, base_rows[fold(reactor.name)])
        for index, reactor in enumerate(cut.problem.reactors)
        if cut.takes_part(reactor.location)
    }
    set_state(cut, case, "Reactors", states)


def _mode_state(cut: Cut, index: int, reactor: Reactor, row: Row) -> Row:
    at = cut.first_slice[reactor.location]
    modes = np.flatnonzero(cut.result.modes[index][at - 1])
    if reactor.operation == "lots" or not len(modes):
        return {}
    mode, grid = reactor.modes[modes[0]], reactor.grid
    begun = [change for change in cut.result.changeovers if change.reactor == index and change.slice < at]
    changes = [change.slice for change in begun if change.old_mode != change.new_mode]
    left = sum(days for change in begun for days in change.spread[at - change.slice :])
    state = {"initial mode": mode.name, "changeover days left": round(left, 12) or None}
    if not changes and "days in mode" not in row:
        return state
    days = cut.day - grid.start[changes[-1]] if changes else cut.day + row["days in mode"]
    # The min run that counts is that of the change's period, but the new case reads its own first period's.
    days += mode.min_run_days[cut.period] - mode.min_run_days[grid.period[changes[-1]] if changes else 0]
    return state | {"days in mode": tidy(days)}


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
