"""A solve in a child process, watched from a thread, and what becomes of its plan."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from threading import Event
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from engine import api
from engine.front.sheets import find_scenario
from gui.common.tasks import Task
from gui.document import Document

_Solve = Callable[..., api.Solution]


class Point(NamedTuple):
    seconds: float
    objective: float | None
    bound: float | None


class _Answer(NamedTuple):
    solution: api.Solution
    planned: api.Case | None  # with the best plan or, for an infeasible case, the one that breaks least
    within_limits: api.Case | None


def _repair(case: api.Case, options: api.Options, *, scenario: str | None, **watching: Any) -> api.Solution:
    return api.repair(case, options, scenario=scenario or "", **watching)


class SolveController(QObject):
    started = Signal()
    progressed = Signal()
    ended = Signal()
    _reported = Signal(object, object)  # from the thread: the solve's event to stop at, and its solution so far

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.options = api.Options()
        self.from_current_plan = True
        self.sought_within_limits = self.is_repair = False  # in the last solve
        self.solution: api.Solution | None = None  # of the solve under way, or the last
        self.refusal: list[api.Finding] = []  # why the last solve couldn't start
        self.history: list[Point] = []
        self._task = Task(self)
        self._stop: Event | None = None  # of the solve under way
        self._within_limits: api.Case | None = None
        self._proof: api.Proof | None = None
        self._reported.connect(self._progress)
        document.opened.connect(self._forget)
        document.repair_requested.connect(lambda: self._start(_repair))

    @property
    def is_running(self) -> bool:
        return self._stop is not None

    @property
    def offers_plan_within_limits(self) -> bool:
        """Whether the plan in the document is the last solve's, and that solve also found one without penalties."""
        return self._within_limits is not None and self.document.proof is self._proof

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
            return "Take the plan within limits", self._take_plan_within_limits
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
        options = self.options
        self._stop = stop = Event()

        def work() -> _Answer:
            report = partial(self._reported.emit, stop)
            solution = solve(start, options, scenario=scenario, on_progress=report, stop=stop)
            best = solution.result or solution.least_breaking
            return _Answer(solution, holding(best), holding(solution.within_limits))

        def holding(result: api.Result | None) -> api.Case | None:
            return None if result is None else api.with_plan(start, result, scenario)

        self.started.emit()  # first, so that the Solve page is built without a thread competing
        self._task.start(work, self._accept, self._fail)

    def stop(self) -> None:
        if self._stop is not None:
            self._stop.set()

    def stop_and_wait(self, keep_plan: bool) -> None:
        self.stop()
        if not keep_plan:
            self._task.cancel()
        self._task.wait()
        if self.is_running:  # its answer was dropped
            self._stop = None
            self.ended.emit()

    def _take_plan_within_limits(self) -> None:
        if self._within_limits is not None and self._proof is not None:
            proof = replace(self._proof, status="feasible")
            self.document.accept_plan_of(self._within_limits, "Take the plan within limits", proof)

    def _clear(self) -> None:
        self.solution, self.refusal, self.history, self._within_limits = None, [], [], None
        self.sought_within_limits = False

    def _forget(self) -> None:
        self.stop_and_wait(keep_plan=False)
        self._clear()

    def _progress(self, stop: Event, solution: api.Solution) -> None:
        if stop is self._stop:  # a report can arrive after its solve has ended
            self._record(solution)
            self.progressed.emit()

    def _record(self, solution: api.Solution) -> None:
        self.solution, point = solution, Point(solution.seconds, solution.objective, solution.bound)
        if not self.history or self.history[-1][1:] != point[1:]:
            self.history.append(point)

    def _accept(self, answer: _Answer) -> None:
        solution, planned, self._within_limits = answer
        self._stop, self._proof = None, api.Proof(solution.status, solution.bound)
        self._record(solution)
        if planned is not None:
            self.document.accept_plan_of(planned, "Repair" if self.is_repair else "Solve", self._proof)
        self.ended.emit()
        if self.is_repair and solution.objective is not None:
            self.document.message.emit("The plan is repaired, and keeps every rule.")

    def _fail(self, error: Exception) -> None:
        self._stop, self.refusal = None, error.findings if isinstance(error, api.CaseError) else []
        self.ended.emit()
        if not self.refusal:
            raise error
