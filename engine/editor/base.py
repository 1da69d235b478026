"""What all edits by name share."""

import re
from collections.abc import Callable, Mapping

from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.calendar import INSTANT
from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.data.fingerprint import is_out_of_date
from engine.data.limits import MAX_NUMBER
from engine.data.names import fold
from engine.data.numbers import number_readings
from engine.editor.blank import blank_plan
from engine.problem.plan import Plan
from engine.problem.problem import Problem, Span
from engine.runner.cases import check, check_planned, with_plan
from engine.runner.pedigree import with_pins
from engine.runner.proof import saved_proof, with_proof

_MOMENT = 1e-6  # days
When = str | int  # a period's name, an ISO date with or without a time, or a day from 1: 12 or "day 12"


class Editing:
    """The case and its check, and how names and times are read."""

    def __init__(self, case: Case) -> None:
        self.result: Result = check(case)
        if not case.has_plan:
            self.result = check_plan(self._problem, blank_plan(self._problem))
        self.case = case.copy()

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
            case = with_proof(*with_pins(self.case.copy(), tables, saved_proof(self.case), frees), self.result)
        self.case = case

    def _pick(self, spans: list[Span], when: When, what: str) -> int:
        start, end = self._span(when)
        end = max(end, start + _MOMENT)
        found = [index for index, span in enumerate(spans) if min(span[1], end) - max(span[0], start) > INSTANT]
        if len(found) == 1:
            return found[0]
        starts = ", ".join(f"day {int(spans[index][0] + INSTANT) + 1}" for index in found or range(len(spans)))
        hint = f" Name one by the day it starts: {starts}." if starts else ""
        raise CaseError(f"The plan has {'more than one' if found else 'no'} {what} at {when}.{hint}")

    def _between(self, first: When, last: When) -> Span:
        start, end = self._span(first)[0], self._span(last)[1]
        if end <= start:
            raise CaseError(f"It can't start at {first} and end at {last}, which is earlier.")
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


def amount(value: float | str, what: str) -> float:
    """A text has a decimal point, as everywhere on the command line."""
    number = number_readings(value)[0] if isinstance(value, str) else value
    if number is None or not 0 <= number <= MAX_NUMBER:
        raise CaseError(f"'{str(value).strip()}' is not a {what}. Give a number that is 0 or more, such as 1.5.")
    return float(number)


def amounts(given: Mapping[str, float] | str, what: str, index_of: Callable[[str], int]) -> dict[int, float]:
    """By name, or as a text such as "A=60; B=40"."""
    if not isinstance(given, str):
        pairs: list[tuple[str, float | str]] = list(given.items())
    else:
        pairs = [part.rpartition("=")[::2] for part in given.split(";") if part.strip()]
    if not all(name for name, _ in pairs):
        raise CaseError(f"'{given}' needs a name with each {what}, as in A=60; B=40.")
    found: dict[int, float] = {}
    for name, figure in pairs:
        if (index := index_of(name.strip())) in found:
            raise CaseError(f"'{name.strip()}' is named twice. Give it one {what}.")
        found[index] = amount(figure, what)
    return found
