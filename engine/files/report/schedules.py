"""The reactors' runs as bars."""

from engine.analysis.timeline import reactor_bars
from engine.check.result import Result
from engine.files.report.bar_sheet import STATES, Bar, Schedule, column_edges
from engine.files.report.bar_sheet import write_schedule as write_schedule
from engine.files.report.looks import series_colour
from engine.files.report.vessel_schedule import vessel_schedule as vessel_schedule

_STOP = "#E4E8ED"


def reactor_schedule(result: Result) -> Schedule:
    reactors, bars = result.problem.reactors, []
    colours: dict[str, str] = {}
    states: dict[str, str] = {}
    for bar in reactor_bars(result):
        label, colour = "", STATES.get(bar.kind, "")
        if bar.kind == "run":
            mode = reactors[bar.reactor].modes[bar.mode]
            label, is_stop = mode.name, not any(len(recipe.products) for recipe in mode.recipes)
            colour = (
                states.setdefault(label, _STOP) if is_stop else colours.setdefault(label, series_colour(len(colours)))
            )
        elif colour:
            label, states[bar.kind] = "" if bar.kind == "changeover" else bar.kind, colour
        bars.append(Bar(bar.reactor, bar.start, bar.end, label, colour))
    edges = column_edges(result.problem.calendar, max(reactor.grid.slices for reactor in reactors))
    return Schedule("Reactor schedule", [r.name for r in reactors], bars, [*colours.items(), *states.items()], edges)
