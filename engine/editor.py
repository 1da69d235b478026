"""Edits and pins by the planner's names, as the Gantt charts make them with the mouse."""

import re
from collections.abc import Iterable

from engine.analysis.timeline import reactor_bars
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.calendar import INSTANT
from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.data.fingerprint import fingerprint, is_out_of_date
from engine.data.names import fold
from engine.problem import edits, pins
from engine.problem.plan import Plan
from engine.problem.problem import Problem, Span, Voyage
from engine.runner.cases import check_planned, with_plan
from engine.runner.proof import saved_proof, survives_pins, with_proof

When = str | int  # a period's name, an ISO date, or a day from 1: 12 or "day 12"


class Editor:
    """Changes a copy of a case's plan. After each call, `case` holds the plan and `result` its check.

    A run is named by its reactor, its mode and any time at which it runs; a voyage by its vessel and any time between
    its first call and its last. An edit may break rules: `complete` then re-optimises the quantities around it.
    """

    def __init__(self, case: Case) -> None:
        self.result: Result = check_planned(case)
        self.case = case.copy()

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

    def move_voyage(self, vessel: str, when: When, first: When, new_vessel: str | None = None) -> None:
        target = None if new_vessel is None else self._vessel(new_vessel)
        day = int(self._span(first)[0] + INSTANT)
        self._set(edits.move_voyage(*self._now, self._voyage(vessel, when), day, target))

    def delete_voyage(self, vessel: str, when: When) -> None:
        self._set(edits.delete_voyage(*self._now, self._voyage(vessel, when)))

    def pin_run(self, reactor: str, mode: str, when: When) -> None:
        self._pin(pins.pin_run(self.case, *self._now, self._run(reactor, mode, when)))

    def unpin_run(self, reactor: str, mode: str, when: When) -> None:
        self._pin(pins.unpin_run(self.case, self._problem, self._run(reactor, mode, when)), frees=True)

    def pin_voyage(self, vessel: str, when: When) -> None:
        self._pin(pins.pin_voyage(self.case, self._problem, self._voyage(vessel, when)))

    def unpin_voyage(self, vessel: str, when: When) -> None:
        self._pin(pins.unpin_voyage(self.case, self._problem, self._voyage(vessel, when)), frees=True)

    def pin_until(self, last: str) -> None:
        """Pins the whole schedule to the end of a period or an ISO date."""
        self._pin(pins.pin_until(self.case, *self._now, last))

    def unpin_all(self) -> None:
        self._pin(pins.unpin_all(self.case), frees=True)

    @property
    def _problem(self) -> Problem:
        return self.result.problem

    @property
    def _now(self) -> tuple[Problem, Plan]:
        return self.result.problem, self.result.plan

    def _set(self, plan: Plan) -> None:
        recorded, proof = self.case.setting("plan fingerprint"), saved_proof(self.case)
        self.result = check_plan(self._problem, plan)
        self.case = with_plan(self.case, self.result, self.case.setting("plan scenario"))
        if recorded:  # an edit doesn't bring a stale plan up to date
            self.case.set_setting("plan fingerprint", recorded)
            self.case = with_proof(self.case, proof and proof.after_edit(), self.result)

    def _pin(self, tables: dict[str, Table], frees: bool = False) -> None:
        case = self.case.copy()
        case.tables |= tables
        self.result = check_planned(case)
        if not is_out_of_date(self.case):
            case.set_setting("plan fingerprint", fingerprint(case))
            if not frees and survives_pins(self.case, case):
                case = with_proof(case, saved_proof(self.case), self.result)
        self.case = case

    def _reactor(self, name: str) -> int:
        return _find(name, "reactor", (reactor.name for reactor in self._problem.reactors))

    def _vessel(self, name: str) -> int:
        return _find(name, "vessel", (vessel.name for vessel in self._problem.vessels))

    def _mode(self, reactor: int, name: str) -> int:
        owner = self._problem.reactors[reactor]
        return _find(name, f"mode of {owner.name}", (mode.name for mode in owner.modes))

    def _run(self, reactor: str, mode: str, when: When) -> edits.Stretch:
        index = self._reactor(reactor)
        wanted = ("run", index, self._mode(index, mode))
        bars = [bar for bar in reactor_bars(self.result) if (bar.kind, bar.reactor, bar.mode) == wanted]
        return bars[self._pick([(bar.start, bar.end) for bar in bars], when, f"run of {mode} on {reactor}")].stretch

    def _voyage(self, vessel: str, when: When) -> Voyage:
        index = self._vessel(vessel)
        own = [sailing for sailing in self.result.sailings if sailing.voyage.vessel == index]
        spans = [(float(sailing.call_days[0]), sailing.call_days[-1] + 1.0) for sailing in own]
        return own[self._pick(spans, when, f"voyage of {vessel}")].voyage

    def _pick(self, spans: list[Span], when: When, what: str) -> int:
        start, end = self._span(when)
        found = [index for index, span in enumerate(spans) if min(span[1], end) - max(span[0], start) > INSTANT]
        if len(found) == 1:
            return found[0]
        starts = ", ".join(f"day {int(spans[index][0] + INSTANT) + 1}" for index in found or range(len(spans)))
        hint = f" Name one by the day it starts: {starts}." if starts else ""
        raise CaseError(f"The plan has {'more than one' if found else 'no'} {what} at {when}.{hint}")

    def _between(self, first: When, last: When) -> Span:
        start, end = self._span(first)[0], self._span(last)[1]
        if end <= start:
            raise CaseError(f"A run can't start at {first} and end at {last}, which is earlier.")
        return start, end

    def _span(self, when: When) -> Span:
        calendar = self._problem.calendar
        span = calendar.span(when) if isinstance(when, str) else (when - 1.0, float(when))
        if span is None and (day := re.fullmatch(r"(?:day )?([0-9]+)", fold(str(when)))):
            span = (float(day[1]) - 1, float(day[1]))
        if span is None or not 0 <= span[0] < calendar.horizon_days:
            periods = f"a period ({calendar.names[0]} to {calendar.names[-1]})"
            days = f"day 1 to day {calendar.whole_days}" + ", or their dates as YYYY-MM-DD" * bool(calendar.start_date)
            raise CaseError(f"'{when}' is not a time in the plan. Give {periods}, or {days}.")
        return span


def _find(name: str, what: str, names: Iterable[str]) -> int:
    known = list(names)
    for index, other in enumerate(known):
        if fold(other) == fold(name):
            return index
    raise CaseError(f"'{name}' is not a {what}. Accepted: {', '.join(known) or 'none'}.")
