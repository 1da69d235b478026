"""Taking a reactor or a tank out of service."""

from datetime import time

from engine.analysis.clock import moment_at
from engine.data.calendar import Calendar
from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.problem.problem import Span

_MINUTE = 1 / 1440


def with_outage(case: Case, scenario: str | None, calendar: Calendar, what: dict[str, str], span: Span) -> Table:
    """The Outages sheet with one more row, which has the cells of `what`."""
    table = case["Outages"].copy()
    first, last = _cells(calendar, span)
    table.insert(len(table), [{**what, "period": first, "until": last, "scenario": scenario or None}])
    return table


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
