"""One reactor's runs while they are edited, and their repair afterwards."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain

from engine.data.calendar import INSTANT
from engine.data.findings import CaseError
from engine.problem.plan import PipeFlow, Plan
from engine.problem.problem import NONE, Problem, Run

Recipes = dict[int, float]  # days by recipe
Amounts = dict[tuple[int, int, int], float]  # by reactor, product and slice


class Draft:
    def __init__(self, problem: Problem, plan: Plan, index: int) -> None:
        self._problem, self._plan, self._index = problem, plan, index
        self.reactor = problem.reactors[index]
        self._slices: list[dict[int, Recipes]] = [{} for _ in range(len(self.reactor.grid))]
        for run in plan.runs:
            if run.reactor == index:
                recipes = self._slices[run.slice].setdefault(run.mode, {})
                recipes[run.recipe] = recipes.get(run.recipe, 0.0) + run.days
        self._was_in = [self.reactor.initial_mode]  # the mode in which it entered each slice, and left the last
        for modes in self._slices:
            self._was_in.append(next((mode for mode in modes if mode != self._was_in[-1]), self._was_in[-1]))
        self._placed: dict[int, int] = {}  # by slice: the mode that has the right of way
        self._lifted: dict[int, int] = {}  # by slice: the mode that was taken out

    def lift(self, mode: int, slices: range) -> dict[int, Recipes]:
        """Takes the mode's runs out of these slices."""
        lifted = {at: self._slices[at].pop(mode) for at in slices if mode in self._slices[at]}
        self._lifted |= dict.fromkeys(lifted, mode)
        return lifted

    def mix(self, mode: int, days: float, like: Recipes | None = None) -> Recipes:
        """The days split among the mode's recipes as in `like`, or else as elsewhere in the plan."""
        if like and sum(like.values()) > INSTANT:
            return _scaled(like, days)
        used: dict[int, float] = defaultdict(float)
        if len(self.reactor.modes[mode].recipes) > 1:
            for run in self._plan.runs:
                if (run.reactor, run.mode) == (self._index, mode):
                    used[run.recipe] += run.days
        return _scaled(used, days)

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
        return replace(plan, pipes=_reroute(self._problem, plan, self.reactor.location, changed))

    def _fit_lots(self) -> set[int]:
        for at, mode in self._placed.items():
            self._cap(at, mode, self._room(at, NONE, mode))
        return {*self._lifted, *self._placed}

    def _fit_modes(self) -> set[int]:
        current, changed = self.reactor.initial_mode, set()
        for at, modes in enumerate(self._slices):
            if at in self._placed or at in self._lifted or (modes and current != self._was_in[at]):
                self._fit_slice(at, current)
                changed.add(at)
            current = next((mode for mode in self._slices[at] if mode != current), current)
        return changed

    def _fit_slice(self, at: int, entering: int) -> None:
        """Leaves at most one change in the slice, and fits the runs into the time that it leaves."""
        modes, is_run_mode = self._slices[at], self.reactor.operation == "run-mode"
        if not modes and is_run_mode and not self.reactor.may_idle:
            modes[self._filler(at, entering)] = {}
        if not modes:
            return
        last = self._was_in[at + 1] if self._was_in[at + 1] in modes else next(iter(modes))
        first = self._placed.get(at, last)
        kept = [first] if is_run_mode else [first, last if first == entering else entering]
        kept = [mode for mode in dict.fromkeys(kept) if mode in modes]
        room = self._room(at, entering, next((mode for mode in kept if mode != entering), entering))
        if len(kept) > 1 and room - sum(modes[first].values()) <= INSTANT:
            kept, room = [first], self._room(at, entering, first)
        modes = self._slices[at] = {mode: modes[mode] for mode in kept}
        if is_run_mode:
            modes[first] = _scaled(modes[first], room) if modes[first] else self.mix(first, room)
        for mode in kept:
            room -= self._cap(at, mode, room)

    def _filler(self, at: int, entering: int) -> int:
        """For a reactor that may not idle: the mode before, or else the next, but never the one that was taken out."""
        following = (mode for later in self._slices[at:] for mode in later)
        earlier = reversed(self._was_in[: at + 1])
        for mode in chain([entering], following, earlier):
            if mode not in (NONE, self._lifted.get(at)):
                return mode
        if at not in self._lifted:
            return self._was_in[at + 1]
        name = self.reactor.name
        raise CaseError(
            f"{name} may not idle, and has no other run to take this one's place. Add one, or change its mode."
        )

    def _room(self, at: int, old: int, new: int) -> float:
        reactor, period = self.reactor, self.reactor.grid.period[at]
        lost = 0.0 if old == new else reactor.modes[new].setup_days[period]
        if old not in (NONE, new):
            lost += reactor.change_days[period, old, new]
        return max(float(reactor.available_days[at] - lost), 0.0)

    def _cap(self, at: int, mode: int, most: float) -> float:
        days = min(sum(self._slices[at][mode].values()), most)
        self._slices[at][mode] = _scaled(self._slices[at][mode], days)
        return days


def _scaled(recipes: Recipes, days: float) -> Recipes:
    total = sum(recipes.values())
    return {recipe: part * (days / total) for recipe, part in recipes.items()} if total > 0 else {0: days}


def _reroute(problem: Problem, plan: Plan, location: int, slices: set[int]) -> list[PipeFlow]:
    """Pipe flows that suit the runs in these slices: the old ones where they still fit, then direct, then by stock."""
    pipes = {index: pipe for index, pipe in enumerate(problem.pipes) if pipe.location == location}
    if not pipes:
        return plan.pipes
    to_send, to_get = _made_and_used(problem, plan, location, slices)
    flows: dict[tuple[int, int], float] = defaultdict(float)

    def send(index: int, at: int, most: float) -> None:
        pipe = pipes[index]
        ends = [(left, (end, pipe.product, at)) for left, end in ((to_send, pipe.source), (to_get, pipe.target))]
        ends = [(left, key) for left, key in ends if key[0] != NONE]
        quantity = min(most, *(left[key] for left, key in ends))
        for left, key in ends:
            left[key] -= quantity
        flows[index, at] += quantity

    for flow in plan.pipes:
        if flow.pipe in pipes and flow.slice in slices:
            send(*flow)
    for index in sorted(pipes, key=lambda index: NONE in (pipes[index].source, pipes[index].target)):
        for at in slices:
            send(index, at, float("inf"))
    kept = [flow for flow in plan.pipes if flow.pipe not in pipes or flow.slice not in slices]
    return kept + [PipeFlow(index, at, quantity) for (index, at), quantity in flows.items() if quantity > INSTANT]


def _made_and_used(problem: Problem, plan: Plan, location: int, slices: set[int]) -> tuple[Amounts, Amounts]:
    made: Amounts = defaultdict(float)
    used: Amounts = defaultdict(float)
    for run in plan.runs:
        reactor = problem.reactors[run.reactor]
        if reactor.location == location and run.slice in slices:
            recipe, period = reactor.modes[run.mode].recipes[run.recipe], reactor.grid.period[run.slice]
            for row, product in enumerate(recipe.products.tolist()):
                made[run.reactor, product, run.slice] += recipe.makes[row, period] * run.days
                used[run.reactor, product, run.slice] += recipe.uses[row, period] * run.days
    return made, used
