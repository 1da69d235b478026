"""The vessels' voyages, and the ports' berths, as bars."""

from engine.analysis.timelines.berths import lanes, visits
from engine.analysis.timelines.vessels import vessel_bars
from engine.check.result import Result
from engine.files.report.bar_sheet import STATES, Bar, Schedule, column_edges

_VOYAGE = {
    "load": "#009E73", "laden": "#56B4E9", "discharge": "#E69F00", "ballast": "#DCE9F5", "outage": STATES["outage"],
    "not free": STATES["closed"], "waiting": "#CC79A7",
}  # fmt: skip
_BERTH = _VOYAGE | {"closed": STATES["outage"], "cargo": "#F5D999", "lifting": "#99D8C7"}


def vessel_schedule(result: Result) -> Schedule:
    problem, found = result.problem, vessel_bars(result)
    bars = [
        Bar(bar.vessel, bar.start, bar.end, port, _VOYAGE[bar.kind])
        for bar in found
        for port in [problem.locations[bar.location].name if bar.kind in ("load", "discharge") else ""]
    ]
    legend = [(kind, colour) for kind, colour in _VOYAGE.items() if any(bar.kind == kind for bar in found)]
    return Schedule(
        "Vessel schedule", [v.name for v in problem.vessels], bars, legend, column_edges(problem.calendar, 0)
    )


def berth_schedule(result: Result) -> Schedule:
    problem = result.problem
    rows = lanes(problem, visits(result))
    bars = [
        Bar(line, visit.start, visit.end, visit.name, _BERTH[visit.kind])
        for line, lane in enumerate(rows)
        for visit in reversed(lane.visits)  # so that a call shows on a day when the port is closed
    ]
    kinds: set[str] = {visit.kind for lane in rows for visit in lane.visits}
    lines = [f"{problem.locations[lane.port].name}: {lane.name.lower()}" for lane in rows]
    legend = [(kind, colour) for kind, colour in _BERTH.items() if kind in kinds]
    return Schedule("Berth schedule", lines, bars, legend, column_edges(problem.calendar, 0))
