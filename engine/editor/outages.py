"""Taking a reactor out of service."""

from datetime import time

from engine.analysis.clock import moment_at
from engine.data.calendar import Calendar
from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.problem.editing.edits import Stretch
from engine.problem.editing.pins import unpin_run
from engine.problem.problem import Problem, Span

_MINUTE = 1 / 1440


def with_outage(
    case: Case, scenario: str | None, problem: Problem, reactor: int, span: Span, note: str
) -> dict[str, Table]:
    """The sheets that change: Outages gains a row, and the pins in its time go, since no plan could keep them."""
    own, tables = problem.reactors[reactor], {"Outages": case["Outages"].copy()}
    first, last = _cells(problem.calendar, span)
    row = {"reactor": own.name, "period": first, "until": last, "note": note, "scenario": scenario}
    tables["Outages"].insert(len(tables["Outages"]), [{column: cell for column, cell in row.items() if cell}])
    slices = range(own.grid.slice_at(span[0]), own.grid.slice_at(span[1] - _MINUTE) + 1)
    for mode in {pin.mode for pin in problem.fixed_runs if pin.reactor == reactor and pin.slice in slices}:
        tables |= unpin_run(Case(case.tables | tables), problem, Stretch(reactor, mode, slices))
    return tables


def _cells(calendar: Calendar, span: Span) -> tuple[str, str]:
    if calendar.start_date is None:
        periods = calendar.grid(1)
        options = [(calendar.names[periods.slice_at(span[0])], calendar.names[periods.slice_at(span[1] - _MINUTE)])]
    else:
        # A date alone ends with its day, unless it is the name of a longer period.
        start, end, last = (moment_at(calendar, day) for day in (*span, span[1] - _MINUTE))
        first = f"{start:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
        ends = [f"{last:%Y-%m-%d}", f"{last:%Y-%m-%d %H:%M}"] if end.time() == time() else [f"{end:%Y-%m-%d %H:%M}"]
        options = [(first, until) for until in ends]
    for cells in options:
        found = calendar.between(*cells)
        if found and max(abs(found[0] - span[0]), abs(found[1] - span[1])) < 2 * _MINUTE:
            return cells
    raise CaseError("An outage covers whole periods, unless the case has dates. Give its start in Settings.")
