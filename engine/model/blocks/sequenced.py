"""Campaign and run-mode reactors. Arrays are [slice, mode] unless they say otherwise."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import NOTHING, Checked, Draft, put_held
from engine.model.blocks.operation import Operation
from engine.model.matrix import ABSENT, ONE, assign, spread, values_of
from engine.model.tags import Decision, Tag
from engine.problem.problem import NONE, Reactor, Run

_NO_MODE = ((0, 0), (0, 1), (0, 0))  # pads [slice, old, new] with a last old state, "no mode yet"


class _LongChanges(NamedTuple):
    """One entry for each long change and each slice that it has a part in."""

    change: np.ndarray  # its number among those asked about
    slice: np.ndarray
    days: np.ndarray  # that it takes there


class Sequenced(Operation):
    """A reactor that keeps its mode from slice to slice, modelled as one unit that flows through its states."""

    def __init__(self, draft: Draft, index: int, is_open: np.ndarray) -> None:
        super().__init__(draft, index, is_open)
        reactor, count = self.reactor, len(self.reactor.modes)
        self.initial = np.where(np.arange(count) == reactor.initial_mode, ONE, ABSENT)
        self.lost = np.pad(reactor.change_days[self.grid.period], _NO_MODE) + self.by_slice("setup_days")[:, None, :]
        usual_days = reactor.availability[self.grid.period] * self.grid.days
        self._is_long = (
            self.lost > usual_days[:, None, None] + INSTANT
        )  # it takes more than the slice in which it starts
        if count == 1 and reactor.initial_mode != NONE:
            self.state = self.stays = np.full(self.longest.shape, ONE)
            self.change = np.full(self.lost.shape, ABSENT)
        else:
            self._add_states()
        self._add_long_changes()
        self.entered: np.ndarray = self.change.transpose(0, 2, 1)  # [slice, new, old]
        self.running = np.full(self.longest.shape, ABSENT)
        if reactor.operation == "run-mode":
            self._add_run_modes()
        else:
            self._add_campaigns()
        at = self._long.slice
        self.matrix.put(self.add_use_limits()[at], self._long_columns, reactor.min_use * self.available[at])
        if (published := draft.problem.published) is not None:
            had_mode = np.any(published.modes[index], axis=1, keepdims=True)
            draft.money.count("changes", self.state, np.where(had_mode, -1.0 * published.modes[index], 1.0))
            draft.money.count("changes", ONE, had_mode.sum())

    def _add_states(self) -> None:
        matrix, reactor, grid, count = self.matrix, self.reactor, self.grid, len(self.reactor.modes)
        self.state = matrix.binaries(self.tag, Decision.MODE)
        self.stays = matrix.columns(self.tag, upper=1.0)
        possible = ~np.pad(reactor.forbidden[grid.period], _NO_MODE) & ~np.eye(count + 1, count, dtype=bool)
        days_ahead = np.cumsum(reactor.available_days[::-1])[::-1]
        room = np.where(self._is_long, days_ahead[:, None, None], self.available[:, None, None])
        possible &= (self.lost <= room + INSTANT) & self.may_set_up[:, None, :]
        possible &= (grid.start >= reactor.first_change_day - INSTANT)[:, None, None]
        possible[:, count] &= reactor.initial_mode == NONE
        tag = Tag(grid.start[:, None, None], reactor.location, reactor=self.index)
        self.change = matrix.columns(tag, upper=1.0, where=possible)
        every = self.state != ABSENT
        leaving, reaching = matrix.equalities([every, every])
        matrix.relate(leaving, (np.vstack([self.initial, self.state[:-1]]), -1.0), (self.stays, 1.0))
        matrix.put(leaving[:, :, None], self.change[:, :count])
        matrix.relate(reaching, (self.state, -1.0), (self.stays, 1.0))
        matrix.put(reaching[:, None, :], self.change)
        matrix.put(matrix.rows(every[:, 0] & (reactor.initial_mode == NONE), upper=1.0)[:, None], self.state)
        rows = matrix.rows(self.is_open > ONE, upper=0.0)
        matrix.put(rows[:, None, None], self.change)
        matrix.put(rows, self.is_open, -1.0)
        matrix.put(self.time[:, None, None], self.change, self.lost * ~self._is_long)
        cost = np.pad(reactor.change_cost[grid.period], _NO_MODE) + self.by_slice("start_cost")[:, None, :]
        self.draft.money.pay("changeover", grid.period[:, None, None], self.change, cost)
        self.draft.money.count("free changeovers", self.change, 1.0 * (cost == 0))
        for mode, least_days in enumerate(self.by_slice("min_run_days").T):
            held_until = np.maximum.accumulate(grid.held_until(least_days))
            rows = matrix.rows(np.append(0, held_until[:-1]) > np.arange(len(grid)), upper=0.0)
            put_held(matrix, rows, replace(tag, day=grid.start), self.change[:, :, mode], grid, least_days)
            matrix.put(rows, self.state[:, mode], -1.0)

    def _add_long_changes(self) -> None:
        matrix, reactor = self.matrix, self.reactor
        first, old, new = np.nonzero(self._is_long & (self.change != ABSENT))
        columns, days = self.change[first, old, new], self.lost[first, old, new]
        if reactor.change_days_left:
            mode, owned = reactor.initial_mode, self.draft.owned[reactor.location]
            under_way = 0, mode, mode, owned, reactor.change_days_left
            first, old, new, columns, days = map(np.append, (first, old, new, columns, days), under_way)
        self._long = _spanned(reactor, first, days)
        change, at, taken = self._long
        self._long_start, self._long_old = first[change], old[change]
        self._long_columns, self._long_mode = columns[change], new[change]
        matrix.put(self.time[at], self._long_columns, taken)
        # After its first slice the reactor stays in the new mode, and stays open.
        self._goes_on = (at > first[change]) | (old == new)[change]
        later, is_held = (at[self._goes_on], self._long_mode[self._goes_on]), np.zeros(self.state.shape, dtype=bool)
        is_held[later] = True
        rows = matrix.rows(is_held, upper=0.0)
        matrix.put(rows[later], self._long_columns[self._goes_on])
        matrix.put(rows, self.stays, -1.0)
        rows = matrix.rows(is_held.any(axis=1) & (self.is_open != ONE), upper=0.0)
        matrix.put(rows[later[0]], self._long_columns[self._goes_on])
        matrix.put(rows, self.is_open, -1.0)

    def _add_campaigns(self) -> None:
        count, slack = len(self.reactor.modes), self.draft.slack
        holds = np.concatenate([self.state[:, :, None], self.change[:, :count]], axis=2)  # at the end, or until left
        if (self.state != ONE).any():
            left = np.maximum(self.available[:, None, None] - self.lost, 0.0)
            rows = self.mode_rows(self.longest > 0, upper=0.0)
            self.matrix.put(rows, self.stays, -slack * self.longest)
            self.matrix.put(rows[:, None, :], self.change, -slack * np.minimum(left, self.longest[:, None, :]))
            before = np.minimum(left[:, :count], self.longest[:, :, None])
            self.matrix.put(rows[:, :, None], self.change[:, :count], -slack * before)
            (_, at, taken), mode = self._long, self._long_mode
            lost = np.maximum(self.longest[at, mode] - (self.available[at] - taken), 0.0)
            self.matrix.put(rows[at, mode], self._long_columns, slack * lost * self._goes_on)
            self.gates = holds
        self.add_pins(holds)

    def _add_run_modes(self) -> None:
        matrix, works, (_, at, taken), mode = self.matrix, self.available > 0, self._long, self._long_mode
        if self.reactor.may_idle or (self.is_open > ONE).any():
            changes = np.zeros(self.state.shape, dtype=bool)
            changes[at, mode] = works[at]
            self.running = running = matrix.binaries(self.tag, Decision.MODE, self.may_set_up | changes)
            matrix.relate(matrix.rows(running != ABSENT, upper=0.0), (running, 1.0), (self.state, -1.0))
            rows = matrix.rows((self.entered != ABSENT).any(axis=2) | changes, upper=0.0)
            matrix.put(rows[at, mode], self._long_columns, 1.0 * self._goes_on)
            matrix.put(rows[:, :, None], self.entered)
            matrix.put(rows, running, -1.0)
        else:
            running = np.where(works[:, None], self.state, ABSENT)
        rows = matrix.rows(works, lower=-inf if self.reactor.may_idle else 0.0, upper=0.0)
        matrix.put(rows[:, None], running)
        matrix.put(rows, self.is_open, -1.0)
        rows = self.mode_rows(np.broadcast_to(works[:, None], running.shape), lower=0.0, upper=0.0)
        matrix.put(rows, running, -self.available[:, None])
        matrix.put(rows[:, None, :], self.change, self.lost * ~self._is_long)
        matrix.put(rows[at, mode], self._long_columns, taken)
        self.gates = running[:, :, None]
        self.add_pins(self.state[:, :, None])

    def is_set_up(self, x: np.ndarray) -> np.ndarray:
        return values_of(x, self.entered).sum(axis=2) > 0.5

    def read(self, checked: Checked, runs: list[Run], x: np.ndarray) -> None:
        super().read(checked, runs, x)
        assign(x, self.state, checked.modes[self.index])
        modes = checked.modes[self.index]
        after = np.where(modes.any(axis=1), modes.argmax(axis=1), modes.shape[1])
        before = np.append(self.reactor.initial_mode % (modes.shape[1] + 1), after[:-1])
        is_busy = modes & (before != after)[:, None]
        for run in runs:
            is_busy[run.slice, run.mode] |= run.days > NOTHING
        is_made = (before[self._long_start] == self._long_old) & (after[self._long_start] == self._long_mode)
        is_made &= checked.is_open[self.index][self._long.slice]
        is_busy[self._long.slice[is_made], self._long_mode[is_made]] = True
        assign(x, self.running, is_busy)


def _spanned(reactor: Reactor, first: np.ndarray, days: np.ndarray) -> _LongChanges:
    """Of changes that start with these slices. They take all the available time until they are done."""
    available = reactor.available_days
    by_end = np.cumsum(available)
    done = (by_end - available)[first] + days
    last = np.clip(np.searchsorted(by_end, done - INSTANT), first, len(available) - 1)
    change, step = spread(last - first + 1)
    at = first[change] + step
    return _LongChanges(change, at, np.clip(done[change] - (by_end - available)[at], 0.0, available[at]))
