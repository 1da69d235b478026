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
from engine.problem.problem import Problem, Run, Voyage
from engine.problem.tanks import Switch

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
        return (
            _names(row, "reactor", reactor.name)
            and _names(row, "mode", reactor.modes[run.mode].name)
            and _slice_of(problem, row) in run.slices
        )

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
    return _without(case["Fixed tanks"], lambda row: _switch_of(problem, row) == switch[:2])


def _switch_of(problem: Problem, row: Row) -> tuple[int, int] | None:
    """The row's tank and slice."""
    period = problem.calendar.period(str(row.get("period")))
    for index, tank in enumerate(problem.farm):
        if period is not None and _names(row, "tank", tank.name):
            return index, period * problem.locations[tank.location].grid.slices + int(row.get("slice", 1)) - 1
    return None


def _switches_until(case: Case, problem: Problem, plan: Plan, end: float) -> Tables:
    def is_early(place: tuple[int, int] | None) -> bool:
        return place is not None and problem.locations[problem.farm[place[0]].location].grid.end[place[1]] <= end

    table = _without(case["Fixed tanks"], lambda row: is_early(_switch_of(problem, row)))
    table.insert(len(table), [switch_row(problem, one) for one in sorted(plan.switches) if is_early(one[:2])])
    return {"Fixed tanks": table} if problem.farm else {}


def pin_until(case: Case, problem: Problem, plan: Plan, until: str) -> Tables:
    """Pins the schedule as it is, idle time included, to the end of a period or an ISO date."""
    span, names = problem.calendar.span(until), problem.calendar.names
    if span is None or span[1] <= 0:
        raise CaseError(f"'{until}' is not a period or a date in one: the periods run from {names[0]} to {names[-1]}.")
    end = span[1] + INSTANT
    grids = {fold(reactor.name): reactor.grid for reactor in problem.reactors}

    def is_early(row: Row) -> bool:
        at = _slice_of(problem, row)
        return at is not None and bool(grids[fold(row["reactor"])].end[at] <= end)

    tables = {
        "Fixed runs": _without(case["Fixed runs"], is_early),
        "Fixed voyages": _without(case["Fixed voyages"], lambda row: row["day"] - 1 < span[1] - INSTANT),
        "Settings": _with_pinned_until(case, until),
        **_switches_until(case, problem, plan, end),
    }
    _add_runs(tables, problem, (run for run in plan.runs if problem.reactors[run.reactor].grid.end[run.slice] <= end))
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


def _slice_of(problem: Problem, row: Row) -> int | None:
    period = problem.calendar.period(str(row.get("period")))
    reactor = next((reactor for reactor in problem.reactors if _names(row, "reactor", reactor.name)), None)
    if period is None or reactor is None:
        return None
    return period * reactor.grid.slices + int(row.get("slice", 1)) - 1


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
