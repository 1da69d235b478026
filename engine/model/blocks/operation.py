"""How one reactor spends its time: modes, changeovers and lots. Arrays are [slice, mode] unless they say otherwise."""

from math import inf

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import NOTHING, Draft, Replay
from engine.model.matrix import ABSENT, ONE, assign, values_of
from engine.model.tags import Decision, Tag
from engine.problem.plan import Plan
from engine.problem.problem import NONE, Reactor, Recipe, Run


def _main_product(recipe: Recipe) -> int:
    return int(recipe.products[recipe.makes.sum(axis=1).argmax()]) if len(recipe.products) else NONE


class Operation:
    """What the three kinds of operation share: the running days of each recipe, and their limits."""

    def __init__(self, draft: Draft, index: int, is_open: np.ndarray) -> None:
        self.draft, self.matrix, self.index, self.is_open = draft, draft.matrix, index, is_open
        self.reactor: Reactor = draft.problem.reactors[index]
        self.grid, modes = self.reactor.grid, self.reactor.modes
        self.available = np.where(is_open == ABSENT, 0.0, self.reactor.available_days)
        self.recipes = [recipe for mode in modes for recipe in mode.recipes]
        self.mode_of = np.repeat(np.arange(len(modes)), [len(mode.recipes) for mode in modes])
        self.first_recipe = np.searchsorted(self.mode_of, np.arange(len(modes)))
        products = np.array([_main_product(recipe) for recipe in self.recipes])
        self.tag, self.run_tag = (
            Tag(self.grid.start[:, None], self.reactor.location, product, index)
            for product in (products[self.first_recipe], products)
        )
        self.longest = self.available[:, None] * self.by_slice("max_use")
        self.pinned = np.zeros(self.longest.shape, dtype=bool)
        self._pins = [pin for pin in draft.problem.fixed_runs if pin.reactor == index]
        is_pinned_run = np.zeros((len(self.grid), len(self.recipes)), dtype=bool)
        for pin in self._pins:
            self.pinned[pin.slice, pin.mode] = True
            is_pinned_run[pin.slice, self.first_recipe[pin.mode] + pin.recipe] = True
            if np.isnan(pin.days):
                is_pinned_run[pin.slice, self.mode_of == pin.mode] = True
        is_free = (self.grid.end > draft.problem.pinned_until_day + INSTANT)[:, None]
        self.may_set_up = (self.available > 0)[:, None] & (is_free | self.pinned)
        may_run = (self.longest > 0)[:, self.mode_of] & (is_free | is_pinned_run)
        self.run = self.matrix.columns(self.run_tag, where=may_run)  # [slice, recipe]
        self.in_use = np.full(self.run.shape, ABSENT)
        self.time = self.matrix.limit(
            "reactor time", index, self.grid.start, self.available > 0, upper=0.0, may_break=False
        )
        self.matrix.put(self.time[:, None], self.run)
        self.matrix.put(self.time, is_open, -self.available)
        # A mode can run only where its columns here add up to 1: [slice, mode, any number].
        self.gates = np.broadcast_to(is_open[:, None, None], (*self.longest.shape, 1))

    def by_slice(self, column: str) -> np.ndarray:
        return np.array([getattr(mode, column) for mode in self.reactor.modes]).T[self.grid.period]

    def mode_rows(self, where: np.ndarray, lower: float = -inf, upper: float | np.ndarray = inf) -> np.ndarray:
        """Rows that hold each mode's running days."""
        rows = self.matrix.rows(where, lower=lower, upper=upper)
        self.matrix.put(rows[:, self.mode_of], self.run)
        return rows

    def add_use_limits(self, set_up: np.ndarray | None = None) -> None:
        """`set_up` may give columns that already say whether a mode's only recipe runs."""
        matrix, available = self.matrix, self.available
        is_capped = self.longest < available[:, None]
        rows = matrix.limit("mode max use", self.index, self.grid.start[:, None], is_capped, upper=self.longest)
        matrix.put(rows[:, self.mode_of], self.run)
        rows = matrix.limit(
            "reactor min use", self.index, self.grid.start, available * self.reactor.min_use > 0, lower=0.0
        )
        matrix.put(rows[:, None], self.run)
        matrix.put(rows, self.is_open, -self.reactor.min_use * available)
        least = (available[:, None] * self.by_slice("min_use"))[:, self.mode_of]
        has_least = (least > 0) & (self.run != ABSENT)
        known = np.full(self.run.shape, ABSENT) if set_up is None else set_up[:, self.mode_of]
        known = np.where(np.bincount(self.mode_of)[self.mode_of] == 1, known, ABSENT)
        self.in_use = matrix.binaries(self.run_tag, Decision.MIN_USE, has_least & (known == ABSENT))
        matrix.relate(matrix.rows(has_least, lower=0.0), (self.run, 1.0), (np.maximum(known, self.in_use), -least))
        self.draft.switches.add(self.in_use, self.run, self.longest[:, self.mode_of])

    def add_pins(self, set_up: np.ndarray) -> None:
        """`set_up` adds up to 1 where the mode may have a row in the plan: [slice, mode, any number]."""
        for pin in self._pins:
            day = self.grid.start[pin.slice]
            rows = self.matrix.limit("pinned run", self.index, day, lower=1.0)
            self.matrix.put(rows, np.where(self.available[pin.slice] > 0, set_up[pin.slice, pin.mode], ABSENT))
            self.matrix.put(self.matrix.limit("pinned run", self.index, day, lower=1.0), self.is_open[pin.slice])
            if not np.isnan(pin.days):
                rows = self.matrix.limit("pinned run", self.index, day, lower=pin.days, upper=pin.days)
                self.matrix.put(rows, self.run[pin.slice, self.first_recipe[pin.mode] + pin.recipe])

    def is_set_up(self, x: np.ndarray) -> np.ndarray:
        """The modes that need a row in the plan even if they don't run."""
        return np.zeros(self.longest.shape, dtype=bool)

    def write(self, x: np.ndarray, plan: Plan) -> None:
        may_run = values_of(x, self.gates).sum(axis=2) > 0.5
        days = values_of(x, self.run) * may_run[:, self.mode_of]
        days[(days < NOTHING) | ((self.in_use != ABSENT) & (x[self.in_use] < 0.5))] = 0.0
        has_row = days > 0
        for pin in self._pins:
            has_row[pin.slice, self.first_recipe[pin.mode] + pin.recipe] |= pin.days == 0
        runs = np.logical_or.reduceat(has_row, self.first_recipe, axis=1)
        has_row[:, self.first_recipe] |= (self.is_set_up(x) | self.pinned) & ~runs
        for at, recipe in np.argwhere(has_row).tolist():
            mode = int(self.mode_of[recipe])
            plan.runs.append(Run(self.index, at, mode, recipe - int(self.first_recipe[mode]), float(days[at, recipe])))

    def read(self, replay: Replay, runs: list[Run], x: np.ndarray) -> None:
        days = np.zeros(self.run.shape)
        for run in runs:
            days[run.slice, self.first_recipe[run.mode] + run.recipe] += run.days
        assign(x, self.in_use, days > NOTHING)


class Lots(Operation):
    def __init__(self, draft: Draft, index: int, is_open: np.ndarray) -> None:
        super().__init__(draft, index, is_open)
        matrix, published = self.matrix, draft.problem.published
        cost, days = self.by_slice("start_cost"), self.by_slice("setup_days")
        matters = (cost != 0) | (days > 0) | (published is not None)
        self.set_up = matrix.binaries(self.tag, Decision.LOT, self.may_set_up & matters)
        longest = np.clip(self.available[:, None] - days, 0.0, self.longest)
        draft.switches.add(self.set_up[:, self.mode_of], self.run, longest[:, self.mode_of])
        matrix.put(self.time[:, None], self.set_up, days)
        draft.money.pay("changeover", self.grid.period[:, None], self.set_up, cost)
        rows = matrix.rows((self.set_up != ABSENT) & (is_open != ONE)[:, None], upper=0.0)
        matrix.relate(rows, (self.set_up, 1.0), (is_open[:, None], -1.0))
        self.gates = np.where(self.set_up != ABSENT, self.set_up, is_open[:, None])[:, :, None]
        self.add_use_limits(None if published else np.where(self.pinned, ABSENT, self.set_up))
        self.add_pins(self.gates)
        if published:
            draft.money.count("changes", self.set_up, np.where(published.modes[index], -1.0, 1.0))
            draft.money.count("changes", ONE, published.modes[index].sum())

    def is_set_up(self, x: np.ndarray) -> np.ndarray:
        # An empty lot only costs, unless dropping it counts as a change.
        published = self.draft.problem.published
        return (values_of(x, self.set_up) > 0.5) & (published.modes[self.index] if published else False)

    def read(self, replay: Replay, runs: list[Run], x: np.ndarray) -> None:
        super().read(replay, runs, x)
        assign(x, self.set_up, replay.modes[self.index])


class Sequenced(Operation):
    """A reactor that keeps its mode from slice to slice, modelled as one unit that flows through its states."""

    def __init__(self, draft: Draft, index: int, is_open: np.ndarray) -> None:
        super().__init__(draft, index, is_open)
        reactor, count = self.reactor, len(self.reactor.modes)
        self.initial = np.where(np.arange(count) == reactor.initial_mode, ONE, ABSENT)
        # [slice, old, new]; the last old state is "no mode yet".
        no_mode = ((0, 0), (0, 1), (0, 0))
        self.lost = np.pad(reactor.change_days[self.grid.period], no_mode) + self.by_slice("setup_days")[:, None, :]
        if count == 1 and reactor.initial_mode != NONE:
            self.state = self.stays = np.full(self.longest.shape, ONE)
            self.change = np.full(self.lost.shape, ABSENT)
        else:
            self._add_states(no_mode)
        self.entered = self.change.transpose(0, 2, 1)  # [slice, new, old]
        self.running = np.full(self.longest.shape, ABSENT)
        if reactor.operation == "run-mode":
            self._add_run_modes()
        else:
            self._add_campaigns()
        self.add_use_limits()
        if (published := draft.problem.published) is not None:
            had_mode = published.modes[index].any(axis=1)[:, None]
            draft.money.count("changes", self.state, np.where(had_mode, -1.0 * published.modes[index], 1.0))
            draft.money.count("changes", ONE, had_mode.sum())

    def _add_states(self, no_mode: tuple[tuple[int, int], ...]) -> None:
        matrix, reactor, grid, count = self.matrix, self.reactor, self.grid, len(self.reactor.modes)
        self.state = matrix.binaries(self.tag, Decision.MODE)
        self.stays = matrix.columns(self.tag, upper=1.0)
        possible = ~np.pad(reactor.forbidden[grid.period], no_mode) & ~np.eye(count + 1, count, dtype=bool)
        possible &= (self.lost <= self.available[:, None, None] + INSTANT) & self.may_set_up[:, None, :]
        possible &= (grid.start >= reactor.first_change_day - INSTANT)[:, None, None]
        possible[:, count] &= reactor.initial_mode == NONE
        tag = Tag(grid.start[:, None, None], reactor.location, reactor=self.index)
        self.change = matrix.columns(tag, upper=1.0, where=possible)
        every = self.state != ABSENT
        leaving, reaching = (matrix.rows(every, lower=0.0, upper=0.0) for _ in range(2))
        matrix.relate(leaving, (np.vstack([self.initial, self.state[:-1]]), -1.0), (self.stays, 1.0))
        matrix.put(leaving[:, :, None], self.change[:, :count])
        matrix.relate(reaching, (self.state, -1.0), (self.stays, 1.0))
        matrix.put(reaching[:, None, :], self.change)
        matrix.put(matrix.rows(every[:, 0] & (reactor.initial_mode == NONE), upper=1.0)[:, None], self.state)
        rows = matrix.rows(self.is_open > ONE, upper=0.0)
        matrix.put(rows[:, None, None], self.change)
        matrix.put(rows, self.is_open, -1.0)
        matrix.put(self.time[:, None, None], self.change, self.lost)
        cost = np.pad(reactor.change_cost[grid.period], no_mode) + self.by_slice("start_cost")[:, None, :]
        self.draft.money.pay("changeover", grid.period[:, None, None], self.change, cost)
        for mode, least_days in enumerate(self.by_slice("min_run_days").T):
            entry, held = grid.held_for(least_days)
            rows = matrix.rows(np.bincount(held) > 1, upper=0.0)
            matrix.put(rows[held, None], self.change[entry, :, mode])
            matrix.put(rows, self.state[:, mode], -1.0)

    def _add_campaigns(self) -> None:
        count, slack = len(self.reactor.modes), self.draft.slack
        if (self.state != ONE).any():
            left = np.maximum(self.available[:, None, None] - self.lost, 0.0)
            rows = self.mode_rows(self.longest > 0, upper=0.0)
            self.matrix.put(rows, self.stays, -slack * self.longest)
            self.matrix.put(rows[:, None, :], self.change, -slack * np.minimum(left, self.longest[:, None, :]))
            before = np.minimum(left[:, :count], self.longest[:, :, None])
            self.matrix.put(rows[:, :, None], self.change[:, :count], -slack * before)
            self.gates = np.concatenate([self.state[:, :, None], self.change[:, :count]], axis=2)
        self.add_pins(self.gates)

    def _add_run_modes(self) -> None:
        matrix, works = self.matrix, self.available > 0
        if self.reactor.may_idle or (self.is_open > ONE).any():
            self.running = running = matrix.binaries(self.tag, Decision.MODE, self.may_set_up)
            matrix.relate(matrix.rows(running != ABSENT, upper=0.0), (running, 1.0), (self.state, -1.0))
            rows = matrix.rows((self.entered != ABSENT).any(axis=2), upper=0.0)
            matrix.put(rows[:, :, None], self.entered)
            matrix.put(rows, running, -1.0)
        else:
            running = np.where(works[:, None], self.state, ABSENT)
        rows = matrix.rows(works, lower=-inf if self.reactor.may_idle else 0.0, upper=0.0)
        matrix.put(rows[:, None], running)
        matrix.put(rows, self.is_open, -1.0)
        rows = self.mode_rows(np.broadcast_to(works[:, None], running.shape), lower=0.0, upper=0.0)
        matrix.put(rows, running, -self.available[:, None])
        matrix.put(rows[:, None, :], self.change, self.lost)
        self.gates = running[:, :, None]
        self.add_pins(self.gates)

    def is_set_up(self, x: np.ndarray) -> np.ndarray:
        return values_of(x, self.entered).sum(axis=2) > 0.5

    def read(self, replay: Replay, runs: list[Run], x: np.ndarray) -> None:
        super().read(replay, runs, x)
        assign(x, self.state, replay.modes[self.index])
        has_row = np.zeros(self.state.shape, dtype=bool)
        has_row[[run.slice for run in runs], [run.mode for run in runs]] = True
        assign(x, self.running, has_row)
