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

    replay: Replay
    index: int
    reactor: Reactor
    available: np.ndarray  # [S], days
    days: np.ndarray  # [S, mode, recipe]
    listed: np.ndarray  # [S, mode]: has a row, be it of 0 days
    modes: np.ndarray  # [S, mode], as in Published
    changeovers: list[Changeover] = field(default_factory=list)

    def changing(self) -> np.ndarray:
        """[S]: the days that changeovers take."""
        taken = np.zeros(len(self.available))
        for change in self.changeovers:
            taken[change.slice : change.last_slice + 1] += change.spread or change.days
        return taken

    def breach(
        self, at: int, rule: str, what: str, amount: float, limit: Limit | None = None, relaxed: float | None = None
    ) -> None:
        grid = self.reactor.grid
        message = f"{self.reactor.name} in {self.replay.words.slice(grid, at)} {what}"
        self.replay.breach(rule, message, amount, grid.period[at], limit, relaxed)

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
        schedule = Schedule(replay, index, reactor, available, running, listed, listed.copy())
        (_set_up_lots if reactor.operation == "lots" else _follow_modes)(schedule)
        in_long_change = _check_long_changes(schedule, is_open[index])
        _check_time(schedule, is_open[index], in_long_change)
        _check_use(schedule)
        schedules.append(schedule)
    return schedules


def _set_up_lots(schedule: Schedule) -> None:
    for at, mode in np.argwhere(schedule.listed).tolist():
        _change(schedule, at, NONE, mode)


def _follow_modes(schedule: Schedule) -> None:
    reactor = schedule.reactor
    listed: dict[int, list[int]] = {}
    for at, mode in np.argwhere(schedule.listed).tolist():
        listed.setdefault(at, []).append(mode)
    current = reactor.initial_mode
    if reactor.change_days_left and reactor.location not in schedule.replay.unbought:
        spread = _spread(reactor, 0, reactor.change_days_left)
        schedule.changeovers.append(Changeover(schedule.index, 0, current, current, sum(spread), 0.0, spread))
    at_end = np.full(len(reactor.grid), current)
    slices = list(listed)
    for position, at in enumerate(slices):
        new = [mode for mode in listed[at] if mode != current]
        if not new:
            continue
        if len(new) > 1:
            names = " and ".join(reactor.modes[mode].name for mode in new)
            schedule.breach(at, "one change", f"changes to {names}, but can change only once", len(new) - 1)
            # Ending in the mode that comes next keeps one slip from looking like several.
            following = listed[slices[position + 1]] if position + 1 < len(slices) else []
            new.sort(key=following.__contains__)
        for mode in new:
            _check_change(schedule, at, current, mode)
            _change(schedule, at, current, mode)
            current = mode
        at_end[at:] = current
    schedule.modes = at_end[:, None] == np.arange(len(reactor.modes))


def _check_change(schedule: Schedule, at: int, old: int, new: int) -> None:
    if old == NONE:
        return
    reactor, grid = schedule.reactor, schedule.reactor.grid
    old_name, new_name = reactor.modes[old].name, reactor.modes[new].name
    if reactor.forbidden[grid.period[at], old, new]:
        limit = Limit("Changeovers", "forbidden", {"reactor": reactor.name, "from": old_name, "to": new_name})
        what = f"changes from {old_name} to {new_name}, which is forbidden"
        schedule.breach(at, "forbidden change", what, 1, limit)
    since = next((one.slice for one in reversed(schedule.changeovers) if not one.is_carried_over), None)
    least = reactor.modes[old].min_run_days[0 if since is None else grid.period[since]]
    early = (reactor.first_change_day if since is None else grid.start[since] + least) - grid.start[at]
    if early > INSTANT and since != at:
        what = f"leaves {old_name} {days(early)} before its min run of {days(least)} is over"
        schedule.breach(at, "min run days", what, early, schedule.mode_limit(old, "min run days"))


def _change(schedule: Schedule, at: int, old: int, new: int) -> None:
    reactor = schedule.reactor
    period, mode = at // reactor.grid.slices, reactor.modes[new]
    time, cost = mode.setup_days[period], mode.start_cost[period]
    if old != NONE:
        time, cost = time + reactor.change_days[period, old, new], cost + reactor.change_cost[period, old, new]
    schedule.replay.money["changeover"][period] += cost
    is_long = reactor.operation != "lots" and time > reactor.availability[period] * reactor.grid.days[at] + INSTANT
    spread = _spread(reactor, at, time) if is_long else ()
    schedule.changeovers.append(Changeover(schedule.index, at, old, new, float(time), float(cost), spread))


def _spread(reactor: Reactor, first: int, length: float) -> tuple[float, ...]:
    """A long change takes all the time there is, until it is done or the horizon ends."""
    taken = []
    for available in reactor.available_days[first:]:
        taken.append(float(min(available, length)))
        if (length := length - available) <= INSTANT:
            break
    return tuple(taken)


def _check_long_changes(schedule: Schedule, is_open: np.ndarray) -> np.ndarray:
    """[S]: whether a slice has a part in one."""
    reactor, taken = schedule.reactor, np.zeros(len(is_open), dtype=bool)
    for position, change in enumerate(schedule.changeovers):
        if not change.spread:
            continue
        span, name = slice(change.slice, change.last_slice + 1), reactor.modes[change.new_mode].name
        taken[span] = True
        if (missing := change.days - sum(change.spread)) > ABSOLUTE:
            what = f"starts a change to {name} that needs {days(missing)} beyond the horizon"
            schedule.breach(change.slice, "long changeover", what, missing)
        for later in schedule.changeovers[position + 1 :]:
            if later.slice <= change.last_slice:
                what = f"changes to {reactor.modes[later.new_mode].name} before its change to {name} is over"
                schedule.breach(later.slice, "long changeover", what, 1)
        # Starting one while closed is a fault of its own.
        has_begun = is_open[change.slice] or change.is_carried_over
        if has_begun and not is_open[span].all():
            what = f"is closed before its change to {name} is over"
            schedule.breach(change.slice + int(is_open[span].argmin()), "long changeover", what, 1)
    return taken


def _check_time(schedule: Schedule, is_open: np.ndarray, in_long_change: np.ndarray) -> None:
    reactor, available = schedule.reactor, schedule.available
    changed_at = np.array([change.slice for change in schedule.changeovers if not change.is_carried_over], np.intp)
    changes = np.bincount(changed_at, minlength=len(available)) > 0
    running = schedule.days.sum(axis=(1, 2))
    busy, stopped = running + schedule.changing(), available <= INSTANT
    for at, mode, recipe in np.argwhere(schedule.days < -ABSOLUTE).tolist():
        length = schedule.days[at, mode, recipe]
        schedule.breach(at, "negative quantity", f"runs {reactor.modes[mode].name} {days(length)}", -length)
    for at in np.flatnonzero(stopped & (changes | (running > ABSOLUTE))).tolist():
        what = f"runs {days(running[at])}" if running[at] > ABSOLUTE else "changes its mode"
        why = "has no available time" if is_open[at] else "is closed"
        schedule.breach(at, "no available time", f"{what}, but {why}", busy[at])
    for at in np.flatnonzero(~stopped & exceeds(busy, available)).tolist():
        over = busy[at] - available[at]
        what = f"needs {days(busy[at])} for runs and changeovers, {days(over)} more than it has"
        schedule.breach(at, "available time", what, over, schedule.limit("availability"))
    for at in np.flatnonzero(falls_short(running, reactor.min_use * available) & ~in_long_change).tolist():
        short = reactor.min_use * available[at] - running[at]
        what = f"runs {days(running[at])}, {days(short)} short of its min use"
        share = max(running[at], 0.0) / max(available[at], INSTANT)
        schedule.breach(at, "reactor min use", what, short, schedule.limit("min use"), share)
    if reactor.operation == "run-mode":
        _check_filled(schedule, busy, changes | in_long_change)


def _check_filled(schedule: Schedule, busy: np.ndarray, changes: np.ndarray) -> None:
    reactor, available = schedule.reactor, schedule.available
    stands = reactor.may_idle & ~changes & (busy <= ABSOLUTE)
    for at in np.flatnonzero(falls_short(busy, available) & ~stands).tolist():
        idle = available[at] - busy[at]
        what = f"idles {days(idle)}, but a run-mode reactor fills its slice with one mode"
        schedule.breach(at, "run-mode fills slice", what, idle, schedule.limit("may idle"))
    left = np.where(schedule.modes, 0.0, schedule.days.sum(axis=2))
    for at, mode in np.argwhere(left > ABSOLUTE).tolist():
        what = f"runs {reactor.modes[mode].name} {days(left[at, mode])} beside another mode, but is a run-mode reactor"
        schedule.breach(at, "one mode", what, left[at, mode], schedule.limit("operation"))


def _check_use(schedule: Schedule) -> None:
    period, available = schedule.reactor.grid.period, schedule.available
    for index in np.flatnonzero(schedule.listed.any(axis=0)).tolist():
        mode, running = schedule.reactor.modes[index], schedule.days[:, index]
        if mode.min_use.any():
            least = mode.min_use[period] * available
            runs = running if mode.blend is None else running.sum(axis=1, keepdims=True)
            for at, recipe in np.argwhere((runs > ABSOLUTE) & falls_short(runs, least[:, None])).tolist():
                length = runs[at, recipe]
                name = mode.name if mode.blend else f"{mode.name} {mode.recipes[recipe].name}".strip()
                what = f"runs {name} {days(length)}, {days(least[at] - length)} short of its min use"
                limit = schedule.mode_limit(index, "min use")
                schedule.breach(at, "mode min use", what, least[at] - length, limit, length / available[at])
        if mode.max_use.min() < 1:
            total, most = running.sum(axis=1), mode.max_use[period] * available
            for at in np.flatnonzero(exceeds(total, most) & (most < available)).tolist():
                what = f"runs {mode.name} {days(total[at])}, {days(total[at] - most[at])} over its max use"
                limit, share = schedule.mode_limit(index, "max use"), min(total[at] / available[at], 1.0)
                schedule.breach(at, "mode max use", what, total[at] - most[at], limit, share)
