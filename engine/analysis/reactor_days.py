"""How each reactor spends its time, slice by slice."""

import numpy as np

from engine.check.result import Result


def reactor_days(result: Result) -> list[np.ndarray]:
    """For each reactor, the days available, working and changing over: [3, S]."""
    problem = result.problem
    days = [np.zeros((3, len(reactor.grid))) for reactor in problem.reactors]
    for index, reactor in enumerate(problem.reactors):
        days[index][0] = reactor.available_days * result.is_open[index]
    for run in result.runs:
        if len(problem.reactors[run.reactor].modes[run.mode].recipes[run.recipe].products):  # a stop is not work
            days[run.reactor][1, run.slice] += run.days
    for change in result.changeovers:
        for at in range(change.slice, change.last_slice + 1):
            days[change.reactor][2, at] += change.days_in(at)
    return days
