"""More room that needs no new schedule: a second reactor beside one that is full, and ships that are always at hand."""

from typing import Any

import numpy as np

from engine.analysis.remedies import Edit
from engine.analysis.timelines.reactors import reactor_days
from engine.check.replay import falls_short
from engine.check.result import Result
from engine.data.names import fold
from engine.problem.problem import Problem, Reactor
from engine.problem.routes import load_ports

_COPIED = {sheet: ["reactor"] for sheet in ("Modes", "Recipes", "Blends", "Resource use", "Budget use")}
_COPIED["Pipes"] = ["from", "to"]
_SCHEDULING = ("start cost", "setup days", "min run days", "min use", "batch size")


def full_periods(result: Result) -> list[np.ndarray]:
    """For each reactor, the periods with a slice in which it works or changes over all the time that it has."""
    periods = len(result.problem.calendar)
    return [
        ((available > 0) & ~falls_short(working + changing, available)).reshape(periods, -1).any(axis=1)
        for available, working, changing in reactor_days(result)
    ]


def twin_of(problem: Problem, reactor: Reactor, is_full: np.ndarray) -> tuple[Edit, ...]:
    """It may run any mode and may stand, and is there only in the periods in which the reactor is full."""
    name, location = f"{reactor.name} (one more like it)", problem.locations[reactor.location].name
    edits = [Edit("Reactors", None, {"reactor": name, "location": location, "operation": "lots"})]
    for sheet, columns in _COPIED.items():
        for cells in problem.case[sheet].rows():
            if own := [column for column in columns if fold(cells.get(column) or "") == fold(reactor.name)]:
                kept: dict[str, Any] = {column: cell for column, cell in cells.items() if column not in _SCHEDULING}
                edits.append(Edit(sheet, None, kept | dict.fromkeys(own, name)))
    spare = (problem.calendar.names[period] for period in np.flatnonzero(~is_full))
    return (*edits, *(Edit("Outages", None, {"reactor": name, "period": period}) for period in spare))


def ships_on_call(problem: Problem, port: int) -> tuple[Edit, ...]:
    """Lanes to a port from wherever cargo is loaded, as fast as the fastest vessel."""
    loads = {*load_ports(problem), *(source for route in problem.routes for source in route.load_at)}
    joined = set(problem.lanes.source[problem.lanes.target == port].tolist())
    miles_a_day, names = 24 * max(vessel.speed_knots for vessel in problem.vessels), problem.locations
    sources = [source for source in sorted(loads - joined - {port}) if (source, port) in problem.miles]
    days = np.ceil([problem.miles[source, port] / miles_a_day for source in sources]).tolist()
    return tuple(
        Edit("Lanes", None, {"from": names[source].name, "to": names[port].name, "days": length})
        for source, length in zip(sources, days, strict=True)
    )
