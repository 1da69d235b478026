"""Edits and pins of runs."""

from collections.abc import Mapping
from functools import partial

from engine.analysis.subjects import find
from engine.analysis.timelines.reactors import drawn_runs, reactor_bars
from engine.data.findings import CaseError
from engine.data.names import fold
from engine.editor.base import Editing, When, amount, amounts
from engine.editor.delays import delay_runs
from engine.editor.outages import with_outage
from engine.problem.editing import edits, pins
from engine.problem.rates import shares_for
from engine.runner.cases import check


class RunEdits(Editing):
    def add_run(self, reactor: str, mode: str, first: When, last: When) -> None:
        index = self._reactor(reactor)
        self._set(edits.add_run(*self._now, index, self._mode(index, mode), *self._between(first, last)))

    def delete_run(self, reactor: str, mode: str, when: When) -> None:
        self._set(edits.delete_run(*self._now, self._run(reactor, mode, when)))

    def resize_run(self, reactor: str, mode: str, when: When, first: When, last: When) -> None:
        self._set(edits.resize_run(*self._now, self._run(reactor, mode, when), *self._between(first, last)))

    def move_run(self, reactor: str, mode: str, when: When, first: When, new_reactor: str | None = None) -> None:
        target = None if new_reactor is None else self._reactor(new_reactor)
        self._set(edits.move_run(*self._now, self._run(reactor, mode, when), self._span(first)[0], target))

    def change_mode(self, reactor: str, mode: str, when: When, new_mode: str) -> None:
        run = self._run(reactor, mode, when)
        self._set(edits.change_mode(*self._now, run, self._mode(run.reactor, new_mode)))

    def set_rate(self, reactor: str, mode: str, when: When, rate: float | str) -> None:
        """A quantity a day, as in the run list. The run's time is divided among the recipes on either side of it."""
        run, wanted = self._run(reactor, mode, when), amount(rate, "rate")
        own = self._problem.reactors[run.reactor].modes[run.mode]
        if own.blend is not None:
            raise CaseError(f"{own.name} is a blend, whose rate is that of its row in Modes. Resize the run instead.")
        self._set(edits.change_run(*self._now, run, run.mode, mix=lambda period: shares_for(own, period, wanted)))

    def set_recipe(self, reactor: str, mode: str, when: When, recipe: str | Mapping[str, float]) -> None:
        """One recipe throughout, or the shares of several, such as a blend's components: "N22=60; N110=40"."""
        run = self._run(reactor, mode, when)
        names = [each.name for each in self._problem.reactors[run.reactor].modes[run.mode].recipes]
        is_one = isinstance(recipe, str) and ("=" not in recipe or fold(recipe) in map(fold, names))
        index_of = partial(find, what=f"recipe of {mode}", names=names)
        shares = {index_of(str(recipe)): 1.0} if is_one else amounts(recipe, "share", index_of)
        if not any(shares.values()):
            raise CaseError("At least one recipe needs a share above 0.")
        self._set(edits.change_run(*self._now, run, run.mode, mix=lambda period: shares))

    def unit_down(self, reactor: str, first: When, last: When, note: str = "") -> None:
        """Adds an outage, in the plan's scenario. The runs stay, but make nothing in it: `delay` pushes them past."""
        if not self.case.has_plan:
            self._set(self.result.plan)
        calendar, case = self._problem.calendar, self.case.copy()
        until = calendar.span(last) if isinstance(last, str) else None
        outlasts = until is not None and until[1] >= calendar.horizon_days
        span = (self._span(first)[0], until[1]) if until and outlasts else self._between(first, last)
        scenario = case.setting("plan scenario")
        case.tables |= with_outage(case, scenario, self._problem, self._reactor(reactor), span, note)
        self.result, self.case = check(case), case

    def delay(self, reactor: str, when: When, days: float | str) -> None:
        """Delays all that the reactor does from the start of `when`. For every reactor, name it "all"."""
        names = [fold(each.name) for each in self._problem.reactors]
        reactors = range(len(names)) if fold(reactor) == "all" and "all" not in names else [self._reactor(reactor)]
        self._set(delay_runs(self.result, reactors, self._span(when)[0], amount(days, "delay")))

    def pin_run(self, reactor: str, mode: str, when: When) -> None:
        self._pin(pins.pin_run(self.case, *self._now, self._run(reactor, mode, when)))

    def unpin_run(self, reactor: str, mode: str, when: When) -> None:
        self._pin(pins.unpin_run(self.case, self._problem, self._run(reactor, mode, when)), frees=True)

    def _reactor(self, name: str) -> int:
        return find(name, "reactor", (reactor.name for reactor in self._problem.reactors))

    def _mode(self, reactor: int, name: str) -> int:
        owner = self._problem.reactors[reactor]
        return find(name, f"mode of {owner.name}", (mode.name for mode in owner.modes))

    def _run(self, reactor: str, mode: str, when: When) -> edits.Stretch:
        index = self._reactor(reactor)
        wanted = (index, self._mode(index, mode))
        found = dict.fromkeys(drawn_runs(reactor_bars(self.result)).values())
        runs = [run for run in found if run.stretch[:2] == wanted]
        return runs[self._pick([(run.start, run.end) for run in runs], when, f"run of {mode} on {reactor}")].stretch
