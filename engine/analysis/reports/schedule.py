"""What reactors do when."""

import pandas as pd

from engine.analysis.reports.labels import with_moments
from engine.analysis.timelines.reactors import reactor_bars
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
