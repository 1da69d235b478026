"""How one reactor spends its time. Arrays are [slice, mode] unless they say otherwise."""

from dataclasses import replace
from math import inf

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import NOTHING, Checked, Draft
from engine.model.matrix import ABSENT, assign, is_off, values_of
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
        draft.runs[index] = self.run
        # Min use and batches hold for a part: each recipe, but for a blend, which is one part as a whole.
        starts_part = np.array([mode.blend is None or at == 0 for mode in modes for at in range(len(mode.recipes))])
        self._part_of, self._leading = np.cumsum(starts_part) - 1, np.flatnonzero(starts_part)
        self._part_tag = replace(self.run_tag, product=products[self._leading])
        self._part_runs = np.logical_or.reduceat(may_run, self._leading, axis=1)
        self._in_use = np.full(self._part_runs.shape, ABSENT)
        self._add_batches()
        self.time = self.matrix.limit("available time", index, self.grid.start, self.available > 0, upper=0.0)
        self.matrix.put(self.time[:, None], self.run)
        self.matrix.put(self.time, is_open, -self.available)
        # A mode can run only where its columns here add up to 1: [slice, mode, any number].
        self.gates = self._holds = np.broadcast_to(is_open[:, None, None], (*self.longest.shape, 1))

    def _add_batches(self) -> None:
        size = self.by_slice("batch_size")[:, self.mode_of[self._leading]]
        rates = [self.recipes[recipe].makes.max(axis=0, initial=0.0) for recipe in self._leading]
        self._batches_a_day = np.nan_to_num(np.array(rates).T[self.grid.period] / size)
        most = np.ceil(self._batches_a_day * self.available[:, None] * self.draft.slack) + 1  # time is the true limit
        tag, has_batches = replace(self._part_tag, decision=Decision.BATCH), self._part_runs & (self._batches_a_day > 0)
        self._batches = self.matrix.columns(tag, upper=most, where=has_batches, integer=True)
        # In quantities, as the checker's tolerance is.
        rows = self.matrix.equalities(has_batches)
        self.matrix.put(rows[:, self._part_of], self.run, (self._batches_a_day * size)[:, self._part_of])
        self.matrix.put(rows, self._batches, -size)

    def by_slice(self, column: str) -> np.ndarray:
        return np.array([getattr(mode, column) for mode in self.reactor.modes]).T[self.grid.period]

    def mode_rows(self, where: np.ndarray, lower: float = -inf, upper: float | np.ndarray = inf) -> np.ndarray:
        """Rows that hold each mode's running days."""
        rows = self.matrix.rows(where, lower=lower, upper=upper)
        self.matrix.put(rows[:, self.mode_of], self.run)
        return rows

    def add_use_limits(self, set_up: np.ndarray | None = None) -> np.ndarray:
        """Gives the rows of the reactor's min use. `set_up` may say already whether a mode's only part runs."""
        matrix, available = self.matrix, self.available
        is_capped = self.longest < available[:, None]
        rows = matrix.limit("mode max use", self.index, self.grid.start[:, None], is_capped, upper=self.longest)
        matrix.put(rows[:, self.mode_of], self.run)
        rows = matrix.limit(
            "reactor min use", self.index, self.grid.start, available * self.reactor.min_use > 0, lower=0.0
        )
        matrix.put(rows[:, None], self.run)
        matrix.put(rows, self.is_open, -self.reactor.min_use * available)
        mode_of = self.mode_of[self._leading]
        least = (available[:, None] * self.by_slice("min_use"))[:, mode_of]
        has_least = (least > 0) & self._part_runs
        known = np.full(least.shape, ABSENT) if set_up is None else set_up[:, mode_of]
        known = np.where(np.bincount(mode_of)[mode_of] == 1, known, ABSENT)
        self._in_use = matrix.binaries(self._part_tag, Decision.MIN_USE, has_least & (known == ABSENT))
        part_rows = matrix.rows(has_least, lower=0.0)
        matrix.put(part_rows[:, self._part_of], self.run)
        matrix.put(part_rows, np.maximum(known, self._in_use), -least)
        self.draft.indicators.add(
            self._in_use[:, self._part_of], self.run, self.longest[:, self.mode_of], is_shared=True
        )
        return rows

    def add_pins(self, holds: np.ndarray) -> None:
        """`holds` adds up to 1 where the reactor is set up for the mode: [slice, mode, any number]."""
        self._holds = holds
        for pin in self._pins:
            day = self.grid.start[pin.slice]
            self.matrix.put(self.matrix.limit("fixed run", self.index, day, lower=1.0), holds[pin.slice, pin.mode])
            if not np.isnan(pin.days):
                rows = self.matrix.limit("fixed run", self.index, day, lower=pin.days, upper=pin.days)
                self.matrix.put(rows, self.run[pin.slice, self.first_recipe[pin.mode] + pin.recipe])

    def is_set_up(self, x: np.ndarray) -> np.ndarray:
        """The modes that need a row in the plan even if they don't run."""
        raise NotImplementedError

    def write(self, x: np.ndarray, plan: Plan) -> None:
        may_run = values_of(x, self.gates).sum(axis=2) > 0.5
        days = values_of(x, self.run) * may_run[:, self.mode_of]
        is_idle = is_off(x, self._in_use) | is_off(x, self._batches)
        days[(days < NOTHING) | is_idle[:, self._part_of]] = 0.0
        has_row = days > 0
        pinned = self.pinned & (values_of(x, self._holds).sum(axis=2) > 0.5)  # an elastic model can give a pin up
        for pin in self._pins:
            has_row[pin.slice, self.first_recipe[pin.mode] + pin.recipe] |= (
                pin.days == 0 and pinned[pin.slice, pin.mode]
            )
        runs = np.logical_or.reduceat(has_row, self.first_recipe, axis=1)
        has_row[:, self.first_recipe] |= (self.is_set_up(x) | pinned) & ~runs
        for at, recipe in np.argwhere(has_row).tolist():
            mode = int(self.mode_of[recipe])
            plan.runs.append(Run(self.index, at, mode, recipe - int(self.first_recipe[mode]), float(days[at, recipe])))

    def read(self, checked: Checked, runs: list[Run], x: np.ndarray) -> None:
        days = np.zeros(self.run.shape)
        for run in runs:
            days[run.slice, self.first_recipe[run.mode] + run.recipe] += run.days
        days = np.add.reduceat(days, self._leading, axis=1)
        assign(x, self._in_use, days > NOTHING)
        assign(x, self._batches, np.round(days * self._batches_a_day))
