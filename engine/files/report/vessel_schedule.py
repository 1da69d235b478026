"""The vessels' voyages as bars."""

from engine.analysis.vessel_timeline import vessel_bars
from engine.check.result import Result
from engine.files.report.bar_sheet import STATES, Bar, Schedule, column_edges

_VOYAGE = {
    "load": "#009E73", "laden": "#56B4E9", "discharge": "#E69F00", "ballast": "#DCE9F5", "outage": STATES["outage"],
    "not free": STATES["closed"],
}  # fmt: skip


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
