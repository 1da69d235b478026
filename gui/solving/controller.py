"""A solve in a child process, watched from a thread, and what becomes of its plan."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QThread, Signal

from engine import api
from engine.front.sheets import find_scenario
from gui.document import Document

_Solve = Callable[..., api.Solution]


class Point(NamedTuple):
    seconds: float
    objective: float | None
    bound: float | None


@dataclass(frozen=True)
class _Answer:
    solution: api.Solution
    planned: api.Case | None  # with the best plan or, for an infeasible case, the one that breaks least
    within_limits: api.Case | None


def _repair(case: api.Case, options: api.Options, *, scenario: str | None, **watching: Any) -> api.Solution:
    return api.repair(case, options, scenario=scenario or "", **watching)


class _SolveThread(QThread):
    progressed = Signal(object)

    def __init__(
        self, solve: _Solve, case: api.Case, options: api.Options, scenario: str | None, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._solve = solve
        self.stop = threading.Event()
        self.answer: _Answer | Exception | None = None
        self._case, self._options, self._scenario = case, options, scenario

    def run(self) -> None:
        try:
            solution = self._solve(
                self._case, self._options, scenario=self._scenario, on_progress=self.progressed.emit, stop=self.stop
            )
            best = solution.result or solution.least_breaking
            self.answer = _Answer(solution, self._holding(best), self._holding(solution.within_limits))
        except Exception as error:
            self.answer = error

    def _holding(self, result: api.Result | None) -> api.Case | None:
        return None if result is None else api.with_plan(self._case, result, self._scenario)


class SolveController(QObject):
    started = Signal()
    progressed = Signal()
    ended = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.options = api.Options()
        self.from_current_plan = True
        self.sought_within_limits = self.is_repair = False  # in the last solve
        self.solution: api.Solution | None = None  # of the solve under way, or the last
        self.refusal: list[api.Finding] = []  # why the last solve couldn't start
        self.history: list[Point] = []
        self._thread: _SolveThread | None = None
        self._answer: _Answer | None = None
        self._proof: api.Proof | None = None
        document.opened.connect(self._forget)
        document.repair_requested.connect(lambda: self._start(_repair))

    @property
    def is_running(self) -> bool:
        return self._thread is not None

    @property
    def offers_plan_within_limits(self) -> bool:
        """Whether the plan in the document is the last solve's, and that solve also found one without penalties."""
        return (
            self._answer is not None and self._answer.within_limits is not None and self.document.proof is self._proof
        )

    @property
    def way_within_limits(self) -> tuple[str, Callable[[], None]] | None:
        """What to offer for a current plan that keeps the rules but passes soft limits."""
        result = self.document.result
        if (
            self.is_running
            or self.document.out_of_date
            or not (result and result.keeps_rules and api.passed_limits(result))
        ):
            return None
        if self.offers_plan_within_limits:
            return "Take the plan within limits", self.take_plan_within_limits
        return "Solve within limits", lambda: self._start(api.solve_within_limits)

    def start(self) -> None:
        self._start(api.solve)

    def _start(self, solve: _Solve) -> None:
        if self.is_running:
            return
        case = self.document.case
        # A scenario in which nothing has been changed yet is the base case.
        scenario = find_scenario(case, self.document.scenario)
        if scenario is None:
            self.document.select_scenario("")
        self._clear()
        self.sought_within_limits = solve is api.solve_within_limits
        self.is_repair = solve is _repair
        start = case if self.from_current_plan or self.is_repair else api.without_plan(case)
        self._thread = _SolveThread(solve, start, self.options, scenario, self)
        self._thread.progressed.connect(self._progress)
        self._thread.finished.connect(self._finish)
        self.started.emit()  # first, so that the Solve page is built without a thread competing
        self._thread.start()

    def stop(self) -> None:
        if self._thread is not None:
            self._thread.stop.set()

    def stop_and_wait(self, keep_plan: bool) -> None:
        if self._thread is not None:
            self.stop()
            self._thread.wait()
            if not keep_plan:
                self._thread.answer = None
            self._finish()

    def take_plan_within_limits(self) -> None:
        if self._answer is not None and self._answer.within_limits is not None and self._proof is not None:
            self.document.accept_plan_of(
                self._answer.within_limits, "Take the plan within limits", replace(self._proof, status="feasible")
            )

    def _clear(self) -> None:
        self.solution, self.refusal, self.history, self._answer = None, [], [], None
        self.sought_within_limits = False

    def _forget(self) -> None:
        self.stop_and_wait(keep_plan=False)
        self._clear()

    def _progress(self, solution: api.Solution) -> None:
        if self.is_running and self.sender() in (self._thread, None):
            self._record(solution)
            self.progressed.emit()

    def _record(self, solution: api.Solution) -> None:
        self.solution, point = solution, Point(solution.seconds, solution.objective, solution.bound)
        if not self.history or self.history[-1][1:] != point[1:]:
            self.history.append(point)

    def _finish(self) -> None:
        if self._thread is None or not (self.sender() is self._thread or self._thread.isFinished()):
            return
        thread, self._thread = self._thread, None
        thread.wait()
        thread.deleteLater()
        answer = thread.answer
        if isinstance(answer, _Answer):
            solution, self._answer = answer.solution, answer
            self._record(solution)
            self._proof = api.Proof(solution.status, solution.bound)
            if answer.planned is not None:
                self.document.accept_plan_of(answer.planned, "Repair" if self.is_repair else "Solve", self._proof)
        elif isinstance(answer, api.CaseError):
            self.refusal = answer.findings
        self.ended.emit()
        if self.is_repair and self.solution is not None and self.solution.objective is not None:
            self.document.message.emit("The plan is repaired, and keeps every rule.")
        if isinstance(answer, Exception) and not self.refusal:
            raise answer
