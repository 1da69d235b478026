"""Each reactor's modes, changeovers and use of its time."""

from dataclasses import dataclass, field

import numpy as np

from engine.check.replay import ABSOLUTE, Limit, Replay, columns, exceeds, falls_short
from engine.check.result import Changeover
from engine.check.words import days
from engine.data.calendar import INSTANT
from engine.problem.problem import NONE, Reactor


@dataclass(eq=False)
class Schedule:
    """One reactor's part of a plan."""

    index: int
    reactor: Reactor
    available: np.ndarray  # [S], days
    days: np.ndarray  # [S, mode, recipe]
    listed: np.ndarray  # [S, mode]: has a row, be it of 0 days
    modes: np.ndarray  # [S, mode], as in Published
    changeovers: list[Changeover] = field(default_factory=list)

    def mode_limit(self, mode: int, column: str) -> Limit:
        return Limit("Modes", column, {"reactor": self.reactor.name, "mode": self.reactor.modes[mode].name})

    def limit(self, column: str) -> Limit:
        return Limit("Reactors", column, {"reactor": self.reactor.name})


def replay_schedules(replay: Replay, is_open: list[np.ndarray]) -> list[Schedule]:
    rows = [(run.reactor, run.slice, run.mode, run.recipe, run.days) for run in replay.plan.runs]
    owner, at, mode, recipe, length = columns(rows, 4, 1)
    schedules = []
    for index, reactor in enumerate(replay.problem.reactors):
        own = owner == index
        recipes = max((len(mode.recipes) for mode in reactor.modes), default=1)
        running = np.zeros((len(reactor.grid), len(reactor.modes), recipes))
        np.add.at(running, (at[own], mode[own], recipe[own]), length[own])
        listed = np.zeros(running.shape[:2], dtype=bool)
        listed[at[own], mode[own]] = True
        available = reactor.available_days * is_open[index]
        schedule = Schedule(index, reactor, available, running, listed, listed.copy())
        (_set_up_lots if reactor.operation == "lots" else _follow_modes)(replay, schedule)
        _check_time(replay, schedule, is_open[index])
        _check_use(replay, schedule)
        schedules.append(schedule)
    return schedules


def _breach(
    replay: Replay,
    schedule: Schedule,
    at: int,
    rule: str,
    what: str,
    amount: float = 0.0,
    limit: Limit | None = None,
    relaxed: float | None = None,
) -> None:
    reactor = schedule.reactor
    message = f"{reactor.name} in {replay.words.slice(reactor.grid, at)} {what}"
    replay.breach(rule, message, amount, reactor.grid.period[at], limit, relaxed)


def _set_up_lots(replay: Replay, schedule: Schedule) -> None:
    for at, mode in np.argwhere(schedule.listed).tolist():
        _change(replay, schedule, at, NONE, mode)


def _follow_modes(replay: Replay, schedule: Schedule) -> None:
    reactor = schedule.reactor
    listed: dict[int, list[int]] = {}
    for at, mode in np.argwhere(schedule.listed).tolist():
        listed.setdefault(at, []).append(mode)
    current = reactor.initial_mode
    at_end = np.full(len(reactor.grid), current)
    slices = list(listed)
    for position, at in enumerate(slices):
        new = [mode for mode in listed[at] if mode != current]
        if not new:
            continue
        if len(new) > 1:
            names = " and ".join(reactor.modes[mode].name for mode in new)
            _breach(replay, schedule, at, "one change", f"changes to {names}, but can change only once", len(new) - 1)
            # Ending in the mode that comes next keeps one slip from looking like several.
            following = listed[slices[position + 1]] if position + 1 < len(slices) else []
            new.sort(key=following.__contains__)
        for mode in new:
            _check_change(replay, schedule, at, current, mode)
            _change(replay, schedule, at, current, mode)
            current = mode
        at_end[at:] = current
    schedule.modes = at_end[:, None] == np.arange(len(reactor.modes))


def _check_change(replay: Replay, schedule: Schedule, at: int, old: int, new: int) -> None:
    if old == NONE:
        return
    reactor, grid = schedule.reactor, schedule.reactor.grid
    old_name, new_name = reactor.modes[old].name, reactor.modes[new].name
    if reactor.forbidden[grid.period[at], old, new]:
        limit = Limit("Changeovers", "forbidden", {"reactor": reactor.name, "from": old_name, "to": new_name})
        what = f"changes from {old_name} to {new_name}, which is forbidden"
        _breach(replay, schedule, at, "forbidden change", what, 1, limit)
    since = schedule.changeovers[-1].slice if schedule.changeovers else None
    least = reactor.modes[old].min_run_days[0 if since is None else grid.period[since]]
    early = (reactor.first_change_day if since is None else grid.start[since] + least) - grid.start[at]
    if early > INSTANT and since != at:
        what = f"leaves {old_name} {days(early)} before its min run of {days(least)} is over"
        _breach(replay, schedule, at, "min run days", what, early, schedule.mode_limit(old, "min run days"))


def _change(replay: Replay, schedule: Schedule, at: int, old: int, new: int) -> None:
    reactor = schedule.reactor
    period, mode = at // reactor.grid.slices, reactor.modes[new]
    time, cost = mode.setup_days[period], mode.start_cost[period]
    if old != NONE:
        time, cost = time + reactor.change_days[period, old, new], cost + reactor.change_cost[period, old, new]
    replay.money["changeover"][period] += cost
    schedule.changeovers.append(Changeover(schedule.index, at, old, new, float(time), float(cost)))


def _check_time(replay: Replay, schedule: Schedule, is_open: np.ndarray) -> None:
    reactor, available = schedule.reactor, schedule.available
    changed_at = np.array([change.slice for change in schedule.changeovers], dtype=np.intp)
    changing = np.bincount(changed_at, [change.days for change in schedule.changeovers], len(available))
    changes = np.bincount(changed_at, minlength=len(available)) > 0
    running = schedule.days.sum(axis=(1, 2))
    busy, stopped = running + changing, available <= INSTANT
    for at, mode, recipe in np.argwhere(schedule.days < -ABSOLUTE).tolist():
        length = schedule.days[at, mode, recipe]
        _breach(replay, schedule, at, "negative quantity", f"runs {reactor.modes[mode].name} {days(length)}", -length)
    for at in np.flatnonzero(stopped & (changes | (running > ABSOLUTE))).tolist():
        what = f"runs {days(running[at])}" if running[at] > ABSOLUTE else "changes its mode"
        why = "has no available time" if is_open[at] else "is closed"
        _breach(replay, schedule, at, "no available time", f"{what}, but {why}", busy[at])
    for at in np.flatnonzero(~stopped & exceeds(busy, available)).tolist():
        over = busy[at] - available[at]
        what = f"needs {days(busy[at])} for runs and changeovers, {days(over)} more than it has"
        _breach(replay, schedule, at, "available time", what, over, schedule.limit("availability"))
    for at in np.flatnonzero(falls_short(running, reactor.min_use * available)).tolist():
        short = reactor.min_use * available[at] - running[at]
        what = f"runs {days(running[at])}, {days(short)} short of its min use"
        share = max(running[at], 0.0) / max(available[at], INSTANT)
        _breach(replay, schedule, at, "reactor min use", what, short, schedule.limit("min use"), share)
    if reactor.operation == "run-mode":
        _check_filled(replay, schedule, busy, changes)


def _check_filled(replay: Replay, schedule: Schedule, busy: np.ndarray, changes: np.ndarray) -> None:
    reactor, available = schedule.reactor, schedule.available
    stands = reactor.may_idle & ~changes & (busy <= ABSOLUTE)
    for at in np.flatnonzero(falls_short(busy, available) & ~stands).tolist():
        idle = available[at] - busy[at]
        what = f"idles {days(idle)}, but a run-mode reactor fills its slice with one mode"
        _breach(replay, schedule, at, "run-mode fills slice", what, idle, schedule.limit("may idle"))
    left = np.where(schedule.modes, 0.0, schedule.days.sum(axis=2))
    for at, mode in np.argwhere(left > ABSOLUTE).tolist():
        what = f"runs {reactor.modes[mode].name} {days(left[at, mode])} beside another mode, but is a run-mode reactor"
        _breach(replay, schedule, at, "one mode", what, left[at, mode], schedule.limit("operation"))


def _check_use(replay: Replay, schedule: Schedule) -> None:
    period, available = schedule.reactor.grid.period, schedule.available
    for index in np.flatnonzero(schedule.listed.any(axis=0)).tolist():
        mode, running = schedule.reactor.modes[index], schedule.days[:, index]
        if mode.min_use.any():
            least = mode.min_use[period] * available
            for at, recipe in np.argwhere((running > ABSOLUTE) & falls_short(running, least[:, None])).tolist():
                length, name = running[at, recipe], f"{mode.name} {mode.recipes[recipe].name}".strip()
                what = f"runs {name} {days(length)}, {days(least[at] - length)} short of its min use"
                limit = schedule.mode_limit(index, "min use")
                _breach(replay, schedule, at, "mode min use", what, least[at] - length, limit, length / available[at])
        if mode.max_use.min() < 1:
            total, most = running.sum(axis=1), mode.max_use[period] * available
            for at in np.flatnonzero(exceeds(total, most) & (most < available)).tolist():
                what = f"runs {mode.name} {days(total[at])}, {days(total[at] - most[at])} over its max use"
                limit, share = schedule.mode_limit(index, "max use"), min(total[at] / available[at], 1.0)
                _breach(replay, schedule, at, "mode max use", what, total[at] - most[at], limit, share)
