"""One reactor's runs while they are edited, and their repair afterwards."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain

from engine.data.calendar import INSTANT
from engine.data.findings import CaseError
from engine.problem.editing.blending import on_specification
from engine.problem.editing.rerouting import reroute
from engine.problem.plan import Plan
from engine.problem.problem import NONE, Problem, Run
from engine.problem.rates import Recipes, in_whole_batches


class Draft:
    def __init__(self, problem: Problem, plan: Plan, index: int) -> None:
        self._problem, self._plan, self._index = problem, plan, index
        self.reactor = problem.reactors[index]
        self._slices: list[dict[int, Recipes]] = [{} for _ in range(len(self.reactor.grid))]
        for run in plan.runs:
            if run.reactor == index:
                recipes = self._slices[run.slice].setdefault(run.mode, {})
                recipes[run.recipe] = recipes.get(run.recipe, 0.0) + run.days
        self._as_planned = [{mode: recipes.copy() for mode, recipes in modes.items()} for modes in self._slices]
        self.was_in = [self.reactor.initial_mode]  # the mode in which it entered each slice, and left the last
        self._was_owed = [self.reactor.change_days_left]  # what was then left of a long changeover
        for at, modes in enumerate(self._slices):
            self.was_in.append(next((mode for mode in modes if mode != self.was_in[-1]), self.was_in[-1]))
            self._was_owed.append(self._owed_after(at, self._was_owed[-1], *self.was_in[-2:]))
        self._placed: dict[int, int] = {}  # by slice: the mode that has the right of way
        self._lifted: dict[int, int] = {}  # by slice: the mode that was taken out

    def planned(self, at: int) -> dict[int, Recipes]:
        """Before any edit."""
        return self._as_planned[at]

    def clear(self, first: int) -> None:
        """Takes out all that runs from that slice on."""
        for at in range(first, len(self._slices)):
            self._slices[at], self._lifted[at] = {}, NONE

    def lift(self, mode: int, slices: range) -> dict[int, Recipes]:
        """Takes the mode's runs out of these slices."""
        lifted = {at: self._slices[at].pop(mode) for at in slices if mode in self._slices[at]}
        self._lifted |= dict.fromkeys(lifted, mode)
        return lifted

    def mix(self, at: int, mode: int, days: float, like: Recipes | None = None) -> Recipes:
        """The days split among the mode's recipes as in `like`, or else as elsewhere in the plan."""
        if like and sum(like.values()) > INSTANT:
            return scaled(like, days)
        used: dict[int, float] = defaultdict(float)
        if len(self.reactor.modes[mode].recipes) > 1:
            for modes in self._as_planned:
                for recipe, part in modes.get(mode, {}).items():
                    used[recipe] += part
        if (blend := self.reactor.modes[mode].blend) is not None:
            used = on_specification(blend, int(self.reactor.grid.period[at]), used)
        return scaled(used, days)

    def moved(self, at: int, mode: int, days: float, recipes: Recipes | None) -> Recipes:
        """Recipes from another slice, in which a blend may have had other limits and components."""
        blend = self.reactor.modes[mode].blend
        if blend is not None and recipes:
            recipes = on_specification(blend, int(self.reactor.grid.period[at]), recipes)
        return self.mix(at, mode, days, recipes)

    def put(self, at: int, mode: int, recipes: Recipes) -> None:
        if self.reactor.available_days[at] > INSTANT:
            there = self._slices[at].setdefault(mode, {})
            for recipe, days in recipes.items():
                there[recipe] = there.get(recipe, 0.0) + days
            self._placed[at] = mode

    def finish(self) -> Plan:
        changed = self._fit_lots() if self.reactor.operation == "lots" else self._fit_modes()
        runs = [run for run in self._plan.runs if run.reactor != self._index]
        runs += [
            Run(self._index, at, mode, recipe, days)
            for at, modes in enumerate(self._slices)
            for mode, recipes in modes.items()
            for recipe, days in recipes.items()
        ]
        plan = replace(self._plan, runs=runs)
        return replace(plan, pipes=reroute(self._problem, plan, self.reactor.location, changed))

    def _fit_lots(self) -> set[int]:
        for at, mode in self._placed.items():
            self._cap(at, mode, self._room(at, NONE, mode))
        return {*self._lifted, *self._placed}

    def _fit_modes(self) -> set[int]:
        current, owed, began, changed = self.reactor.initial_mode, self.reactor.change_days_left, 0, set()
        for at, modes in enumerate(self._slices):
            is_edited = at in self._placed or at in self._lifted
            if owed > INSTANT:
                if self._placed.get(at, current) != current and self._gives_way(current, began, at):
                    return self._fit_modes()
                if is_edited or (current, owed) != (self.was_in[at], self._was_owed[at]):
                    self._fit_runs(at, [current], max(self.reactor.available_days[at] - owed, 0.0))
                    changed.add(at)
            else:
                began = at
                if is_edited or self._was_owed[at] > INSTANT or (modes and current != self.was_in[at]):
                    self._fit_slice(at, current)
                    changed.add(at)
            after = next((mode for mode in self._slices[at] if mode != current), current)
            current, owed = after, self._owed_after(at, owed, current, after)
        return changed

    def _gives_way(self, mode: int, began: int, at: int) -> bool:
        """A long changeover is given up for a run that is put into its time, unless that edit has made it."""
        return self._placed.get(began) != mode and bool(self.lift(mode, range(began, at + 1)))

    def _owed_after(self, at: int, owed: float, old: int, new: int) -> float:
        if owed <= INSTANT and self.reactor.operation != "lots" and self.is_long(at, old, new):
            owed = self.change_days(at, old, new)
        return max(owed - float(self.reactor.available_days[at]), 0.0)

    def _fit_slice(self, at: int, entering: int) -> None:
        """Leaves at most one change in the slice, and fits the runs into the time that it leaves."""
        modes, is_run_mode = self._slices[at], self.reactor.operation == "run-mode"
        if self.reactor.available_days[at] <= INSTANT:
            modes.clear()
        elif not modes and is_run_mode and not self.reactor.may_idle:
            modes[self._filler(at, entering)] = {}
        if not modes:
            return
        last = self.was_in[at + 1] if self.was_in[at + 1] in modes else next(iter(modes))
        first = self._placed.get(at, last)
        kept = [first] if is_run_mode else [first, last if first == entering else entering]
        kept = [mode for mode in dict.fromkeys(kept) if mode in modes]
        room = self._room(at, entering, next((mode for mode in kept if mode != entering), entering))
        if len(kept) > 1 and room - sum(modes[first].values()) <= INSTANT:
            kept, room = [first], self._room(at, entering, first)
        self._fit_runs(at, kept, room)

    def _fit_runs(self, at: int, kept: list[int], room: float) -> None:
        modes = self._slices[at] = {mode: self._slices[at].get(mode, {}) for mode in kept}
        if self.reactor.operation == "run-mode":
            modes[kept[0]] = self.mix(at, kept[0], room, modes[kept[0]])
        for mode in kept:
            room -= self._cap(at, mode, room)

    def _filler(self, at: int, entering: int) -> int:
        """For a reactor that may not idle: the mode before, or else the next, but never the one that was taken out."""
        following = (mode for later in self._slices[at:] for mode in later)
        earlier = reversed(self.was_in[: at + 1])
        for mode in chain([entering], following, earlier):
            if mode not in (NONE, self._lifted.get(at)):
                return mode
        if at not in self._lifted:
            return self.was_in[at + 1]
        name = self.reactor.name
        raise CaseError(
            f"{name} may not idle, and has no other run to take this one's place. Add one, or change its mode."
        )

    def change_days(self, at: int, old: int, new: int) -> float:
        reactor, period = self.reactor, self.reactor.grid.period[at]
        lost = 0.0 if old == new else reactor.modes[new].setup_days[period]
        return float(lost + (reactor.change_days[period, old, new] if old not in (NONE, new) else 0.0))

    def is_long(self, at: int, old: int, new: int) -> bool:
        grid = self.reactor.grid
        return self.change_days(at, old, new) > self.reactor.availability[grid.period[at]] * grid.days[at] + INSTANT

    def _room(self, at: int, old: int, new: int) -> float:
        return max(float(self.reactor.available_days[at]) - self.change_days(at, old, new), 0.0)

    def _cap(self, at: int, mode: int, most: float) -> float:
        recipes = scaled(self._slices[at][mode], min(sum(self._slices[at][mode].values()), most))
        self._slices[at][mode] = in_whole_batches(self.reactor.modes[mode], self.reactor.grid.period[at], recipes)
        return sum(self._slices[at][mode].values())


def scaled(recipes: Recipes, days: float) -> Recipes:
    total = sum(recipes.values())
    return {recipe: part * (days / total) for recipe, part in recipes.items()} if total > 0 else {0: days}
