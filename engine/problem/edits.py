"""Edits of runs, as made in the Gantt chart. Each gives a new plan and leaves the old one as it was.

An edit mends what follows from it alone (changeover time, pipe flows). Whatever else it breaks is
for the checker to show, and for completing the plan to repair.
"""

from typing import NamedTuple

import numpy as np

from engine.data.calendar import INSTANT
from engine.data.findings import CaseError
from engine.data.names import fold
from engine.problem.draft import Draft, Recipes
from engine.problem.plan import Plan
from engine.problem.problem import Problem
from engine.problem.voyage_edits import move_voyage as move_voyage


class Stretch(NamedTuple):
    """A run as a planner sees it: one mode of a reactor over consecutive slices."""

    reactor: int
    mode: int
    slices: range


def add_run(problem: Problem, plan: Plan, reactor: int, mode: int, start_day: float, end_day: float) -> Plan:
    """Runs the mode between these days, in place of what ran then. A run-mode reactor takes whole slices."""
    draft = Draft(problem, plan, reactor)
    _cover(draft, mode, start_day, end_day, {})
    return draft.finish()


def delete_run(problem: Problem, plan: Plan, run: Stretch) -> Plan:
    """The reactor idles instead or, if it may not, stays in the mode before. Its first run gives way to the next."""
    draft = Draft(problem, plan, run.reactor)
    draft.lift(run.mode, run.slices)
    return draft.finish()


def resize_run(problem: Problem, plan: Plan, run: Stretch, start_day: float, end_day: float) -> Plan:
    """The slices that it keeps also keep their recipes."""
    draft = Draft(problem, plan, run.reactor)
    _cover(draft, run.mode, start_day, end_day, draft.lift(run.mode, run.slices))
    return draft.finish()


def change_mode(problem: Problem, plan: Plan, run: Stretch, mode: int) -> Plan:
    draft = Draft(problem, plan, run.reactor)
    for at, recipes in draft.lift(run.mode, run.slices).items():
        draft.put(at, mode, recipes if mode == run.mode else draft.mix(mode, sum(recipes.values())))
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
        target.put(at, mode, recipes if target is source else target.mix(mode, sum(recipes.values())))
    return target.finish()


def _same_mode(problem: Problem, run: Stretch, reactor: int) -> int:
    name = problem.reactors[run.reactor].modes[run.mode].name
    for index, mode in enumerate(problem.reactors[reactor].modes):
        if fold(mode.name) == fold(name):
            return index
    raise CaseError(f"{problem.reactors[reactor].name} has no mode {name}, so the run can't move there.")


def _cover(draft: Draft, mode: int, start_day: float, end_day: float, before: dict[int, Recipes]) -> None:
    reactor, grid = draft.reactor, draft.reactor.grid
    share = np.maximum(np.minimum(grid.end, end_day) - np.maximum(grid.start, start_day), 0.0) / grid.days
    if reactor.operation == "run-mode":
        share = ((share >= min(0.5, share.max())) & (share > INSTANT)).astype(float)
    share = np.minimum(share, reactor.modes[mode].max_use[grid.period])
    for at in np.flatnonzero(share > INSTANT).tolist():
        draft.put(at, mode, draft.mix(mode, float(share[at] * reactor.available_days[at]), before.get(at)))
