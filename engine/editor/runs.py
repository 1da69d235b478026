"""Edits and pins of runs."""

from engine.analysis.timeline import reactor_bars
from engine.editor.base import Editing, When, find
from engine.problem import edits, pins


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
        wanted = ("run", index, self._mode(index, mode))
        bars = [bar for bar in reactor_bars(self.result) if (bar.kind, bar.reactor, bar.mode) == wanted]
        return bars[self._pick([(bar.start, bar.end) for bar in bars], when, f"run of {mode} on {reactor}")].stretch
