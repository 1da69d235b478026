"""A solve as the parent sees it: prepare, watch the child, and keep the best that it sent."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import count
from math import inf
from typing import Any

from engine.analysis.comparing.published import published_plan
from engine.analysis.service import services
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import CaseError, Finding
from engine.data.fingerprint import is_out_of_date
from engine.methods.options import METHODS, Options
from engine.methods.outcome import Outcome, Status
from engine.problem.plan import Plan
from engine.problem.plan_sheets.reading import salvage_plan
from engine.problem.problem import Problem
from engine.runner.cases import check, check_planned, prepare, require_plan
from engine.runner.child import ChildDied, ChildFailed
from engine.runner.process import Child, Stop
from engine.runner.proof import proof_of
from engine.runner.solution import Solution

OVERRUN_S = 1.0  # how long a child may take to finish after the time limit
TICK_S = 0.25  # progress is reported this often even without news
_RESTARTS = 3


def solve(
    case: Case,
    options: Options | None = None,
    *,
    scenario: str | None = None,
    on_progress: Callable[[Solution], None] | None = None,
    stop: Stop | None = None,
) -> Solution:
    """Find the best plan, starting from the case's current one. The case itself is left as it is.

    `on_progress` is called in the caller's thread with all news, and a few times a second between them. Setting `stop`
    (a threading.Event), or Ctrl-C, ends the solve with the best plan so far. Raises CaseError for bad input.
    """
    return _in_child("solve_job", case, options or Options(), scenario, on_progress, stop)


def complete(case: Case, time_limit_s: float = Options.time_limit_s, *, stop: Stop | None = None) -> Solution:
    """Keep the plan's modes, voyages and design, and re-optimise the quantities and flows around them.

    The status is `no plan` if none were found that keep every rule.
    """
    check_planned(case)
    options = Options(time_limit_s=time_limit_s)
    return _with_saved_proof(case, _in_child("complete_job", case, options, case.setting("plan scenario"), None, stop))


def repair(
    case: Case,
    options: Options | None = None,
    *,
    scenario: str | None = None,
    on_progress: Callable[[Solution], None] | None = None,
    stop: Stop | None = None,
    before: Result | None = None,
    is_patient: bool = False,
) -> Solution:
    """A valid plan as close to the case's own as can be found in a moment. It takes longer only to find any.

    It is for the plan's scenario unless one is named ("" for the base case). An order that went short `before` the
    event, or else in the published plan, is no reason for a change. If it `is_patient`, it searches for longer while
    orders suffer.
    """
    require_plan(case)
    scenario = case.setting("plan scenario") if scenario is None else scenario or None
    if before is None and not is_out_of_date(case):
        with suppress(CaseError):
            before = check(case)
    known = services(before) if before else published.orders if (published := published_plan(case)) else []
    return _with_saved_proof(
        case, _in_child("repair_job", case, options or Options(), scenario, on_progress, stop, known, is_patient)
    )


def _with_saved_proof(case: Case, solution: Solution) -> Solution:
    """A bound holds for every plan of the same inputs."""
    if solution.result is None or (proof := proof_of(case, solution.result)) is None:
        return solution
    status: Status = "optimal" if proof.status == "optimal" else "feasible"
    return replace(solution, outcome=replace(solution.outcome, status=status, bound=proof.bound))


def analyst() -> Child:
    """A process for one analysis. Started ahead, it has loaded the solver by the time that it is needed."""
    return Child("engine.runner.job:analysis_job")


def analyse(function: str, result: Result, stop: Stop | None = None) -> list[Any]:
    """Call an analysis ("module:function") that needs a solver, away from this process and its output."""
    return ask(analyst(), function, result, stop=stop) or []


def ask(child: Child, function: str, result: Result, *more: Any, stop: Stop | None = None) -> Any:
    """What the function gives, or None if it is stopped. That ends the child."""
    answers: list[Any] = []
    with child:
        arguments = (function, replace(result, problem=_portable(result.problem)), *more)
        try:
            ending = child.run(arguments, lambda answer: answers.extend(answer or ()), stop, inf)
        except ChildFailed as failure:
            raise CaseError(f"The solver failed: {failure}.") from failure
    if ending == "stopped" and not (stop and stop.is_set()):
        raise KeyboardInterrupt
    return answers[0] if answers else None


def _portable(problem: Problem) -> Problem:
    """The planner's file stays with the parent."""
    return replace(problem, case=replace(problem.case, source=None))


def _in_child(
    job: str,
    case: Case,
    options: Options,
    scenario: str | None,
    on_progress: Callable[[Solution], None] | None,
    stop: Stop | None,
    *more: Any,
) -> Solution:
    started = time.monotonic()
    check_options(options)
    job, deadline = f"engine.runner.job:{job}", started + options.time_limit_s
    with ExitStack() as children:
        child = children.enter_context(Child(job))
        case = case.copy()
        problem, findings = prepare(case, scenario)
        start = _start_plan(problem, case, findings)
        watch = _Watch(Solution(case, problem, Outcome(), scenario, 0.0, findings), started, on_progress)
        stopped, failure = False, ""
        # After a crash a new process goes on from the best plan, with another seed.
        for attempt in count():
            seeded = replace(options, seed=options.seed + attempt)
            arguments = (_portable(problem), seeded, start, started, watch.solution.outcome, *more)
            try:
                stopped = child.run(arguments, watch.receive, stop, deadline + OVERRUN_S) == "stopped"
                break
            except ChildFailed as cause:
                if not isinstance(cause, ChildDied) or attempt == _RESTARTS:
                    failure = f"The solver failed: {cause}."
                    break
                watch.note(f"The solver crashed: {cause}. The solve went on from its best plan.")
            if time.monotonic() >= deadline:
                break
            child = children.enter_context(Child(job))
    outcome = watch.solution.outcome
    if outcome.status == "no plan":
        failure = failure or " ".join(outcome.notes)
        # A solve that ends before it reports anything still has the plan that it started from.
        if start is not None and (kept := check_plan(problem, start)).keeps_rules:
            outcome = Outcome("feasible", start, kept.objective, kept.second_objective, outcome.bound)
    seconds = time.monotonic() - started
    return replace(watch.solution, outcome=outcome, seconds=seconds, stopped=stopped, failure=failure)


def check_options(options: Options) -> None:
    faults = []
    if options.method not in METHODS:
        faults.append(f"The method is {options.method!r}; it must be one of {', '.join(METHODS)}.")
    least = {"time_limit_s": 0, "gap": 0, "seed": 0, "iterations": 1, "threads": 1, "change_cost": 0}
    least |= {"forecast_days": 0, "window_gap": 0, "window_days": 0, "frozen_days": 0}
    for name, low in least.items():
        value, label = getattr(options, name), name.removesuffix("_s").replace("_", " ")
        if value is not None and not low <= value < inf:
            faults.append(f"The {label} option is {value:g}; it must be a number of at least {low}.")
        elif value == 0 and name in ("window_days", "frozen_days"):
            faults.append(f"The {label} option is 0; it must be above 0.")
    if options.frozen_days and options.window_days and options.frozen_days > options.window_days:
        faults.append("The frozen days are part of the window, so they can't be more than the window days.")
    if faults:
        raise CaseError(Finding("error", fault) for fault in faults)


class _Watch:
    def __init__(self, solution: Solution, started: float, on_progress: Callable[[Solution], None] | None) -> None:
        self.solution = solution
        self._started = started
        self._on_progress = on_progress

    def receive(self, changes: dict[str, Any] | None) -> None:
        seconds = time.monotonic() - self._started
        if changes or seconds - self.solution.seconds >= TICK_S:
            outcome = replace(self.solution.outcome, **changes or {})
            self.solution = replace(self.solution, outcome=outcome, seconds=seconds)
            if self._on_progress is not None:
                self._on_progress(self.solution)

    def note(self, message: str) -> None:
        outcome = self.solution.outcome
        self.solution = replace(self.solution, outcome=replace(outcome, notes=(*outcome.notes, message)))


def _start_plan(problem: Problem, case: Case, findings: list[Finding]) -> Plan | None:
    if not case.has_plan:
        return None
    plan, misfits = salvage_plan(problem, case)
    if misfits:
        message = f"{misfits[0].message}. Rows of the current plan that don't fit ({len(misfits)}) are left out."
        findings.append(replace(misfits[0], severity="warning", message=message.replace("..", ".")))
    return plan
