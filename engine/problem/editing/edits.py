"""Edits of runs, as made in the Gantt chart. Each gives a new plan and leaves the old one as it was.

An edit mends what follows from it alone (changeover time, pipe flows). Whatever else it breaks is
for the checker to show, and for completing the plan to repair.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.data.calendar import INSTANT
from engine.data.findings import CaseError
from engine.data.names import fold
from engine.problem.editing.draft import Draft
from engine.problem.plan import Plan
from engine.problem.problem import Problem, Reactor, Span
from engine.problem.rates import Recipes


class Stretch(NamedTuple):
    """A run as a planner sees it: one mode of a reactor over consecutive slices."""

    reactor: int
    mode: int
    slices: range


Mix = Callable[[int], Recipes]  # for a period, the recipes' shares of the time


def add_run(
    problem: Problem, plan: Plan, reactor: int, mode: int, start_day: float, end_day: float, mix: Mix | None = None
) -> Plan:
    """Runs the mode between these days, in place of what ran then. A run-mode reactor takes whole slices."""
    draft = Draft(problem, plan, reactor)
    _put(draft, mode, _days_between(draft.reactor, mode, start_day, end_day), {}, mix)
    return draft.finish()


def delete_run(problem: Problem, plan: Plan, run: Stretch) -> Plan:
    """The reactor idles instead or, if it may not, stays in the mode before. Its first run gives way to the next."""
    draft = Draft(problem, plan, run.reactor)
    draft.lift(run.mode, run.slices)
    return draft.finish()


def resize_run(problem: Problem, plan: Plan, run: Stretch, start_day: float, end_day: float) -> Plan:
    return change_run(problem, plan, run, run.mode, (start_day, end_day))


def change_mode(problem: Problem, plan: Plan, run: Stretch, mode: int) -> Plan:
    return change_run(problem, plan, run, mode)


def change_run(
    problem: Problem, plan: Plan, run: Stretch, mode: int, span: Span | None = None, mix: Mix | None = None
) -> Plan:
    """Without a span it keeps its days, and without a mix the slices that it keeps also keep their recipes."""
    draft = Draft(problem, plan, run.reactor)
    lifted = draft.lift(run.mode, run.slices)
    days = {at: sum(recipes.values()) for at, recipes in lifted.items()}
    if span is not None:
        runs_from = next((at for at, length in days.items() if length > INSTANT), run.slices.start)
        # While its start stays, so does a changeover that leads up to it from earlier slices.
        leading = range(run.slices.start, runs_from + 1) if draft.reactor.grid.slice_at(span[0]) == runs_from else ()
        days = dict.fromkeys(leading, 0.0) | _days_between(draft.reactor, mode, *span)
    _put(draft, mode, days, lifted if mode == run.mode else {}, mix)
    return draft.finish()


def move_run(problem: Problem, plan: Plan, run: Stretch, start_day: float, reactor: int | None = None) -> Plan:
    """Starts the run in the slice of that day, on its own reactor or on another with a mode of that name."""
    source = Draft(problem, plan, run.reactor)
    lifted = source.lift(run.mode, run.slices)
    target, mode = source, run.mode
    if reactor is not None and reactor != run.reactor:
        target, mode = Draft(problem, source.finish(), reactor), _same_mode(problem, run, reactor)
    grid = target.reactor.grid
    first = max(min(grid.slice_at(start_day), len(grid) - len(run.slices)), 0)
    for old, recipes in lifted.items():
        at = min(first + old - run.slices.start, len(grid) - 1)
        target.put(at, mode, target.moved(at, mode, sum(recipes.values()), recipes if target is source else None))
    return target.finish()


def _same_mode(problem: Problem, run: Stretch, reactor: int) -> int:
    name = problem.reactors[run.reactor].modes[run.mode].name
    for index, mode in enumerate(problem.reactors[reactor].modes):
        if fold(mode.name) == fold(name):
            return index
    raise CaseError(f"{problem.reactors[reactor].name} has no mode {name}, so the run can't move there.")


def _days_between(reactor: Reactor, mode: int, start_day: float, end_day: float) -> dict[int, float]:
    """By slice."""
    grid = reactor.grid
    if reactor.operation == "run-mode":
        share = grid.overlap(start_day, end_day) / grid.days
        days = reactor.available_days * ((share >= min(0.5, share.max())) & (share > INSTANT))
    else:
        days = np.diff(available_by(reactor, np.clip(np.append(grid.start, grid.end[-1]), start_day, end_day)))
    days = np.minimum(days, reactor.modes[mode].max_use[grid.period] * reactor.available_days)
    return {at: float(days[at]) for at in np.flatnonzero(days > INSTANT).tolist()}


def available_by(reactor: Reactor, days: np.ndarray) -> np.ndarray:
    """The available time that has passed by each of these days."""

    def in_service(times: np.ndarray) -> np.ndarray:
        return times - sum(np.clip(times, start, end) - start for start, end in reactor.outages)

    edges = np.append(reactor.grid.start, reactor.grid.end[-1])
    return np.interp(in_service(days), in_service(edges), np.append(0.0, np.cumsum(reactor.available_days)))


def _put(draft: Draft, mode: int, days: dict[int, float], before: dict[int, Recipes], mix: Mix | None) -> None:
    for at, length in days.items():
        like = mix(int(draft.reactor.grid.period[at])) if mix else before.get(at)
        draft.put(at, mode, draft.mix(at, mode, length, like))
