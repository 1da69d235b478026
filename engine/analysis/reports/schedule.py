"""What reactors do when, and how busy they and the vessels are."""

from collections import defaultdict

import numpy as np
import pandas as pd

from engine.analysis.reports.labels import ratio, with_moments
from engine.analysis.timelines.reactors import reactor_bars
from engine.analysis.timelines.vessels import vessel_bars
from engine.check.result import Result
from engine.problem.problem import NONE


def runs(result: Result) -> pd.DataFrame:
    """Each reactor's runs, changeovers, idle time, outages and closures. Day 1.5 is noon of the first day."""
    rows = []
    for bar in reactor_bars(result):
        reactor = result.problem.reactors[bar.reactor]
        mode = None if bar.mode == NONE else reactor.modes[bar.mode].name
        rows.append((reactor.name, bar.kind, mode, bar.start + 1, bar.end + 1, bar.days))
    table = pd.DataFrame(rows, columns=["reactor", "activity", "mode", "start day", "end day", "days"])
    return with_moments(result.problem, table, {"start day": "start", "end day": "end"})


def utilisation(result: Result) -> pd.DataFrame:
    """Reactors and vessels in days, and resources in their own unit. A stop is not work.

    Columns: kind, name, available, working, changing (changeovers, or ballast), utilisation (the share of both).
    """
    problem, rows = result.problem, []
    spent: dict[tuple[str, int], float] = defaultdict(float)
    for run in result.runs:
        if len(problem.reactors[run.reactor].modes[run.mode].recipes[run.recipe].products):
            spent["run", run.reactor] += run.days
    for change in result.changeovers:
        spent["change", change.reactor] += change.days
    for index, reactor in enumerate(problem.reactors):
        available = float(reactor.available_days @ result.is_open[index])
        rows.append(("reactor", reactor.name, available, spent["run", index], spent["change", index]))
    away = np.zeros((len(problem.vessels), problem.calendar.whole_days), dtype=bool)
    for bar in vessel_bars(result):
        if bar.sailing:
            spent["ballast" if bar.kind == "ballast" else "voyage", bar.vessel] += bar.end - bar.start
        away[bar.vessel, int(bar.start) : int(np.ceil(bar.end))] |= bar.sailing is None
    for index, vessel in enumerate(problem.vessels):
        working, ballast = spent["voyage", index], spent["ballast", index]
        rows.append(("vessel", vessel.name, max(float((~away[index]).sum()), working + ballast), working, ballast))
    for resource, use in zip(problem.resources, result.resource_use, strict=True):
        most = float(resource.limit_per_day @ problem.calendar.days)
        rows.append(("resource", resource.name, most if np.isfinite(most) else np.nan, float(use.sum()), 0.0))
    table = pd.DataFrame(rows, columns=["kind", "name", "available", "working", "changing"])
    return table.assign(utilisation=ratio(table["working"] + table["changing"], table["available"]))
