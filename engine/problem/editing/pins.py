"""Makes and removes pins. Each function gives the sheets that change as new tables, and leaves `case` as it was."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import nan

from engine.data.calendar import INSTANT
from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.data.names import fold
from engine.problem.editing.edits import Stretch
from engine.problem.plan import Plan
from engine.problem.plan_sheets import Row, run_row, switch_row
from engine.problem.plan_sheets.fleet import route_row, voyage_row
from engine.problem.problem import Problem, Reactor, Run, Voyage
from engine.problem.tanks import FarmTank, Switch

Tables = dict[str, Table]


def pin_run(case: Case, problem: Problem, plan: Plan, run: Stretch) -> Tables:
    tables = _without_run(case, problem, run)
    _add_runs(tables, problem, (row for row in plan.runs if _is_part(row, run)))
    return tables


def unpin_run(case: Case, problem: Problem, run: Stretch) -> Tables:
    start_day = problem.reactors[run.reactor].grid.start[run.slices.start]
    return _without_run(case, problem, run) | _free_from(case, problem, start_day)


def _without_run(case: Case, problem: Problem, run: Stretch) -> Tables:
    reactor = problem.reactors[run.reactor]

    def is_part(row: Row) -> bool:
        is_mode = _names(row, "reactor", reactor.name) and _names(row, "mode", reactor.modes[run.mode].name)
        return is_mode and _slice_of(problem, row, reactor) in run.slices

    return {"Fixed runs": _without(case["Fixed runs"], is_part)}


def is_pinned(problem: Problem, run: Stretch) -> bool:
    return any(_is_part(pin, run) for pin in problem.fixed_runs)


def pin_voyage(case: Case, problem: Problem, voyage: Voyage) -> Tables:
    tables = _without_voyage(case, problem, voyage)
    _add_voyages(tables, case, problem, [voyage])
    return tables


def unpin_voyage(case: Case, problem: Problem, voyage: Voyage) -> Tables:
    return _without_voyage(case, problem, voyage) | _free_from(case, problem, voyage.day)


def _without_voyage(case: Case, problem: Problem, voyage: Voyage) -> Tables:
    def is_it(row: Row) -> bool:
        return _names(row, "vessel", problem.vessels[voyage.vessel].name) and row.get("day") == voyage.day + 1

    return {"Fixed voyages": _without(case["Fixed voyages"], is_it)}


def pin_switch(case: Case, problem: Problem, switch: Switch) -> Tables:
    table = _without_switch(case, problem, switch)
    table.insert(len(table), [switch_row(problem, switch)])
    return {"Fixed tanks": table}


def unpin_switch(case: Case, problem: Problem, switch: Switch) -> Tables:
    day = problem.locations[problem.farm[switch.tank].location].grid.start[switch.slice]
    return {"Fixed tanks": _without_switch(case, problem, switch)} | _free_from(case, problem, day)


def _without_switch(case: Case, problem: Problem, switch: Switch) -> Table:
    tank = problem.farm[switch.tank]

    def is_it(row: Row) -> bool:
        return _names(row, "tank", tank.name) and _slice_of(problem, row, tank) == switch.slice

    return _without(case["Fixed tanks"], is_it)


def pin_until(case: Case, problem: Problem, plan: Plan, until: str) -> Tables:
    """Pins the schedule as it is, idle time included, to the end of a period or an ISO date."""
    span, names = problem.calendar.span(until), problem.calendar.names
    if span is None or span[1] <= 0:
        raise CaseError(f"'{until}' is not a period or a date in one: the periods run from {names[0]} to {names[-1]}.")

    def is_early(owner: Reactor | FarmTank, at: int | None) -> bool:
        return at is not None and bool(problem.locations[owner.location].grid.end[at] <= span[1] + INSTANT)

    def without_early(sheet: str, column: str, owners: Iterable[Reactor | FarmTank]) -> Table:
        named = {fold(owner.name): owner for owner in owners}

        def goes(row: Row) -> bool:
            owner = named.get(fold(str(row.get(column))))
            return owner is not None and is_early(owner, _slice_of(problem, row, owner))

        return _without(case[sheet], goes)

    tables = {
        "Fixed runs": without_early("Fixed runs", "reactor", problem.reactors),
        "Fixed voyages": _without(case["Fixed voyages"], lambda row: row["day"] - 1 < span[1] - INSTANT),
        "Settings": _with_pinned_until(case, until),
    }
    if problem.farm:
        table = tables["Fixed tanks"] = without_early("Fixed tanks", "tank", problem.farm)
        switches = (switch for switch in sorted(plan.switches) if is_early(problem.farm[switch.tank], switch.slice))
        table.insert(len(table), [switch_row(problem, switch) for switch in switches])
    _add_runs(tables, problem, (run for run in plan.runs if is_early(problem.reactors[run.reactor], run.slice)))
    _add_voyages(tables, case, problem, [voyage for voyage in plan.voyages if voyage.day < span[1] - INSTANT])
    return tables


def unpin_all(case: Case) -> Tables:
    tables = {
        sheet: _without(case[sheet], lambda row: True) for sheet in ("Fixed runs", "Fixed voyages", "Fixed tanks")
    }
    return tables | {"Settings": _with_pinned_until(case, None)}


def _is_part(row: Run, run: Stretch) -> bool:
    return (row.reactor, row.mode) == (run.reactor, run.mode) and row.slice in run.slices


def _names(row: Row, column: str, name: str) -> bool:
    return fold(str(row.get(column))) == fold(name)


def _slice_of(problem: Problem, row: Row, owner: Reactor | FarmTank) -> int | None:
    period, slices = problem.calendar.period(row.get("period")), problem.locations[owner.location].grid.slices
    return None if period is None else period * slices + int(row.get("slice", 1)) - 1


def _without(table: Table, goes: Callable[[Row], bool]) -> Table:
    """A scenario's own pins stay."""
    return table.take(index for index, row in enumerate(table.rows()) if not row or "scenario" in row or not goes(row))


def _free_from(case: Case, problem: Problem, day: float) -> Tables:
    """Up to `pinned until` only pins may run, so what is unpinned there would be forbidden rather than free."""
    if day >= problem.pinned_until_day - INSTANT:
        return {}
    calendar = problem.calendar
    period = calendar.grid(1).slice_at(day)
    return {"Settings": _with_pinned_until(case, calendar.names[period - 1] if period else None)}


def _with_pinned_until(case: Case, until: str | None) -> Table:
    settings = Case({"Settings": case["Settings"].copy()})
    settings.set_setting("pinned until", until)
    return settings["Settings"]


def _add_runs(tables: Tables, problem: Problem, runs: Iterable[Run]) -> None:
    def pin(run: Run) -> Run:
        # Where the days follow from the mode, a pin without them survives a new outage.
        reactor = problem.reactors[run.reactor]
        fills = reactor.operation == "run-mode" and not reactor.may_idle and len(reactor.modes[run.mode].recipes) == 1
        return replace(run, days=nan) if fills else run

    table = tables["Fixed runs"]
    table.insert(len(table), [run_row(problem, pin(run)) for run in sorted(runs)])


def _add_voyages(tables: Tables, case: Case, problem: Problem, voyages: list[Voyage]) -> None:
    table = tables["Fixed voyages"]
    table.insert(len(table), [voyage_row(problem, voyage) for voyage in voyages])
    listed = {fold(str(name)) for name in case["Routes"].column("route")}
    new = dict.fromkeys(v.route for v in voyages if v.route.generated and fold(v.route.name) not in listed)
    if new:
        routes = tables["Routes"] = case["Routes"].copy()
        routes.insert(len(routes), [route_row(problem, route) for route in new])
