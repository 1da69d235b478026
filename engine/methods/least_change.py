"""Mends a plan after an event, and changes as little of it as that takes."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf

import numpy as np

from engine.check.checker import check_plan
from engine.check.replay import falls_short
from engine.check.result import Result
from engine.data.calendar import INSTANT
from engine.methods.closeness import CHANGE, Closeness, size_of
from engine.methods.completion import model_around
from engine.methods.dive import hasty_dive
from engine.methods.options import Options
from engine.methods.outcome import Outcome
from engine.methods.search import Budget
from engine.methods.solve import solve
from engine.methods.workbench import best_flows
from engine.model import solver
from engine.model.program import Part
from engine.model.tags import SCHEDULE, Decision

_WAIT_S, _LONGEST_WAIT_S, _USUAL_SIZE = 2.3, 20.0, 50_000  # from the call; a model with more entries gets more
_LEAST_S = 0.5  # for getting closer, however long the first valid plan took
_PATIENT_S = 10.0
_CLOSE_ENOUGH = 0.05  # changes
_BEFORE, _AFTER = 3, 10  # periods around the first broken rule, in which most events can be mended
_WINDOW_SHARE = 0.6  # of the time left
_SHIFTS = range(-2, 7)  # days, of a voyage
_CHANGE_SHARE = 0.005  # of the objective's size: the general search's cost per change

Report = Callable[[Outcome], None]


def least_change(
    old: Result, wanted: np.ndarray, options: Options, started: float, report: Report, is_patient: bool = False
) -> Outcome:
    """`wanted` is what each order should get. The time limit counts from `started`, on time.monotonic().

    If it `is_patient`, it goes on for longer while orders suffer. Ships take that long to move in any case.
    """
    problem, served = old.problem, old.on_time + old.late
    is_whole = planned_days(old) >= problem.calendar.horizon_days - INSTANT
    if old.keeps_rules and is_whole and not falls_short(served, wanted).any():
        return _outcome(old)
    budget = Budget(started + options.time_limit_s)
    mending = _Mending(old, wanted, budget, report)
    mending.dive(mending.is_open, budget.part(0.25))
    if not problem.vessels or mending.does_harm:
        mending.search(started, is_patient or bool(problem.vessels))
    return mending.outcome if mending.best is not None else _by_search(old, options, budget, report)


class _Mending:
    def __init__(self, old: Result, wanted: np.ndarray, budget: Budget, report: Report) -> None:
        self._old, self._budget, self._report = old, budget, report
        self._model = model = model_around(old)
        is_planned = model.tags.day < planned_days(old) - INSTANT
        self.closeness = Closeness(model, old, wanted, is_planned)
        self._program = program = self.closeness.program
        self._x = np.append(model.integers_of(old), np.zeros(len(program) - len(is_planned)))
        own = np.arange(len(program)) * (np.arange(len(program)) < len(is_planned))
        self._tags = model.tags.take(own)
        self.is_open = ~(program.integer & self._tags.of(*SCHEDULE) & is_planned[own])  # without any change
        self.best: np.ndarray | None = None
        self.outcome = Outcome()

    def dive(self, free: np.ndarray, budget: Budget) -> None:
        part = self._program.part(free, self._x)
        self._take(part, hasty_dive(part.program, self._tags.take(part.columns), budget))

    @property
    def does_harm(self) -> bool:
        return self.best is None or self.closeness.harm(self.best).sum() >= 1

    def search(self, started: float, is_patient: bool) -> None:
        """For a valid plan, for as long as it takes. Then for a closer one: near the event, near harm, and anywhere."""
        everything, needs_changes = self._within_reach(), self.best is None
        if needs_changes:
            self.dive(everything, self._budget.part(0.25))
        if self.best is None:
            self._branch(everything, self._budget.part(0.5), {"mip_max_improving_sols": 1})
        if self.best is None:
            return
        wait_s = min(_WAIT_S * max(1.0, self._program.matrix.nnz / _USUAL_SIZE), _LONGEST_WAIT_S)
        least = time.monotonic() + _LEAST_S

        def budget() -> Budget:
            end = max(started + max(wait_s, _PATIENT_S * (is_patient and self.does_harm)), least)
            return self._budget.part(most_s=end - time.monotonic())

        if not needs_changes:
            self.dive(everything, budget())
        for start, end in self._windows():
            near = (self._tags.day >= start - INSTANT) & (self._tags.day < end - INSTANT)
            self._branch(self.is_open | (everything & near), budget().part(_WINDOW_SHARE), solver.QUICK)
        self._branch(everything, budget(), solver.QUICK)

    def _windows(self) -> Iterator[tuple[float, float]]:
        """Harm shows where it is too late to mend, so its windows lie mostly before it."""
        yield self._event()
        is_tried = np.zeros(len(self._old.problem.calendar), dtype=bool)
        while self.best is not None and (harm := self.closeness.harm(self.best) * ~is_tried).max() >= 1:
            worst = int(harm.argmax())
            is_tried[max(worst - _BEFORE, 0) : worst + _BEFORE + 1] = True
            yield self._days(worst - _AFTER, worst + _BEFORE)

    def _within_reach(self) -> np.ndarray:
        """Of voyages, only the planned ones on other days, and those near the event on other vessels too.

        With all of them, the LP says too little about where ships should go.
        """
        old, problem, (start, end) = self._old, self._old.problem, self._event()
        others = [
            replace(voyage, vessel=vessel, day=voyage.day + shift)
            for voyage in old.plan.voyages
            for vessel in (range(len(problem.vessels)) if start <= voyage.day < end else [voyage.vessel])
            for shift in (_SHIFTS if voyage.day >= start else [0])
        ]
        is_other = self._model.integers_of(replace(old, plan=replace(old.plan, voyages=others))) > 0
        is_other = np.append(is_other, np.zeros(len(self._program) - len(is_other), dtype=bool))
        return self.is_open | is_other | ~self._tags.of(Decision.VOYAGE)

    def _event(self) -> tuple[float, float]:
        first = min((breach.period or 0 for breach in self._old.breaches), default=0)
        return self._days(first - _BEFORE, first + _AFTER)

    def _days(self, first: int, end: int) -> tuple[float, float]:
        periods = self._old.problem.calendar.grid(1)
        return periods.start[max(first, 0)], periods.end[min(end, len(periods)) - 1]

    def _branch(self, free: np.ndarray, budget: Budget, settings: solver.Settings) -> None:
        if not budget.spent:
            part = self._program.part(free, self._x if self.best is None else self.best)
            hint = None if self.best is None else self.best[part.columns]
            settings = {**settings, "mip_abs_gap": _CLOSE_ENOUGH * CHANGE}
            self._take(part, solver.solve(part.program, budget.seconds_left, 0.0, hint, settings).x)

    def _take(self, part: Part, found: np.ndarray | None) -> None:
        program, model = self._program, self._model
        if found is None or (self.best is not None and part.program.value(found) > program.value(self.best) - 1e-6):
            return
        if (x := best_flows(program, part.whole(found), self._budget.seconds_to_finish)) is None:
            return
        if (result := check_plan(self._old.problem, model.plan(x[: len(model.program)]))).keeps_rules:
            self.best, self.outcome = x, _outcome(result)
            self._report(self.outcome)


def _by_search(old: Result, options: Options, budget: Budget, report: Report) -> Outcome:
    """The general methods, with a cost per change. They also tell what to relax where there is no plan."""
    cost = _CHANGE_SHARE * size_of(old, old.problem.objective)

    def plain(outcome: Outcome) -> Outcome:
        """Being best with that cost is not being optimal."""
        return replace(outcome, status="feasible") if outcome.plan else outcome

    for seconds in (_PATIENT_S, inf):
        own = replace(options, time_limit_s=min(budget.seconds_left, seconds), change_cost=cost)
        outcome = solve(old.problem, own, old.plan, lambda news: report(plain(news)))
        if outcome.status != "no plan":
            break
    return plain(outcome)


def _outcome(result: Result) -> Outcome:
    return Outcome("feasible", result.plan, result.objective, result.second_objective)


def planned_days(result: Result) -> float:
    """To the end of the last period in which the plan does anything. In those added after it, nothing is a change."""
    problem, last = result.problem, max((sailing.last_day for sailing in result.sailings), default=-1.0)
    for run in result.plan.runs:
        last = max(last, problem.reactors[run.reactor].grid.start[run.slice])
    for order, at, _ in result.plan.deliveries:
        last = max(last, problem.locations[problem.orders.location[order]].grid.start[at])
    periods = problem.calendar.grid(1)
    return float(periods.end[periods.slice_at(last)]) if last >= 0 else 0.0
