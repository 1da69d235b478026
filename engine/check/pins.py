"""Pinned runs and voyages, and the distance from a published schedule."""

from math import isnan

import numpy as np

from engine.check.replay import ABSOLUTE, PINNED_UNTIL, Limit, Replay, differs
from engine.check.schedule import Schedule
from engine.check.vessels import period_of, voyage_name
from engine.check.words import days
from engine.data.calendar import INSTANT
from engine.problem.problem import Run


def check_pins(replay: Replay, schedules: list[Schedule]) -> None:
    problem = replay.problem
    for pin in problem.fixed_runs:
        _check_fixed_run(replay, schedules[pin.reactor], pin)
    if problem.pinned_until_day > 0:
        for schedule in schedules:
            _check_pinned_alone(replay, schedule)
    sailed, pinned = set(replay.plan.voyages), set(problem.fixed_voyages)
    for voyage in problem.fixed_voyages:
        if voyage not in sailed:
            key = {"vessel": problem.vessels[voyage.vessel].name, "route": voyage.route.name}
            limit = Limit("Fixed voyages", "day", key, replay.cells.row_on_day("Fixed voyages", key, voyage.day))
            message = f"{voyage_name(replay, voyage)} is pinned, but not in the plan"
            replay.breach("fixed voyage", message, 1, period_of(problem, voyage.day), limit)
    for voyage in replay.plan.voyages:
        if voyage.day < problem.pinned_until_day - INSTANT and voyage not in pinned:
            message = f"{voyage_name(replay, voyage)} starts while only pinned voyages may"
            replay.breach("pinned until", message, 1, period_of(problem, voyage.day), PINNED_UNTIL)


def _is_set_up(schedule: Schedule, at: int, mode: int) -> bool:
    """A campaign reactor is also set up for the mode in which it enters the slice."""
    if schedule.modes[at, mode]:
        return True
    reactor = schedule.reactor
    enters_in_it = schedule.modes[at - 1, mode] if at else reactor.initial_mode == mode
    return reactor.operation == "campaign" and bool(enters_in_it)


def _check_fixed_run(replay: Replay, schedule: Schedule, pin: Run) -> None:
    reactor, length = schedule.reactor, schedule.days[pin.slice, pin.mode, pin.recipe]
    if not isnan(pin.days) and differs(length, pin.days):
        what, amount = f"runs {days(length)}, but is pinned to {days(pin.days)}", abs(length - pin.days)
    elif not _is_set_up(schedule, pin.slice, pin.mode):
        what, amount = "is pinned, but not set up", 1.0
    else:
        return
    mode, period = reactor.modes[pin.mode].name, int(reactor.grid.period[pin.slice])
    key = {"reactor": reactor.name, "mode": mode}
    recipe = {"recipe": reactor.modes[pin.mode].recipes[pin.recipe].name}
    table = replay.problem.case["Fixed runs"]
    rows = replay.cells.rows("Fixed runs", key | recipe) + replay.cells.rows("Fixed runs", key)
    place = (period, pin.slice % reactor.grid.slices + 1)
    found = (
        row
        for row in rows
        if (replay.problem.calendar.period(str(table.get(row, "period"))), table.get(row, "slice") or 1) == place
    )
    message = f"{mode} on {reactor.name} in {replay.words.slice(reactor.grid, pin.slice)} {what}"
    replay.breach("fixed run", message, amount, period, Limit("Fixed runs", "days", key, next(found, None)))


def _check_pinned_alone(replay: Replay, schedule: Schedule) -> None:
    reactor = schedule.reactor
    may_run = np.zeros(schedule.days.shape, dtype=bool)
    for pin in replay.problem.fixed_runs:
        if pin.reactor == schedule.index:
            may_run[pin.slice, pin.mode, slice(None) if isnan(pin.days) else pin.recipe] = True
    unpinned = np.where(may_run, 0.0, schedule.days).max(axis=2) > ABSOLUTE
    for change in (change for change in schedule.changeovers if not change.is_carried_over):
        unpinned[change.slice, change.new_mode] |= not may_run[change.slice, change.new_mode].any()
    unpinned[reactor.grid.end > replay.problem.pinned_until_day + INSTANT] = False
    for at, mode in np.argwhere(unpinned).tolist():
        message = (
            f"{reactor.modes[mode].name} on {reactor.name} in {replay.words.slice(reactor.grid, at)} "
            "runs or is set up while only pinned runs may"
        )
        replay.breach("pinned until", message, schedule.days[at, mode].sum(), reactor.grid.period[at], PINNED_UNTIL)


def count_changes(replay: Replay, schedules: list[Schedule]) -> int:
    published = replay.problem.published
    if published is None:
        return 0
    changes = len(published.voyages.symmetric_difference(replay.plan.voyages))
    for schedule, modes in zip(schedules, published.modes, strict=True):
        other = schedule.modes != modes.astype(bool)
        changes += int((other if schedule.reactor.operation == "lots" else other.any(axis=1)).sum())
    return changes
