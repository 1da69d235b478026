"""One solve of a study, and what is kept of it. A Run is plain data, so that it can be stored and sent."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import Any, Literal

from engine.analysis.attention import owed_by_order
from engine.analysis.soft_limits import passed_limits
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.calendar import Calendar
from engine.data.case import Case
from engine.data.findings import CaseError
from engine.data.scenarios import apply_scenario
from engine.data.schema import PLAN_SHEETS
from engine.methods.options import Options
from engine.problem.build import build_problem
from engine.problem.plan_sheets import read_plan
from engine.runner.cases import PLAN_SETTINGS, with_plan
from engine.runner.process import Stop
from engine.runner.proof import relative_gap
from engine.runner.solution import Solution
from engine.runner.solving import solve

State = Literal["waiting", "running", "finished", "stopped", "failed"]


@dataclass(frozen=True)
class Job:
    name: str
    case: Case
    scenario: str | None
    options: Options


@dataclass(frozen=True)
class Run:
    name: str
    state: State = "waiting"
    status: str = "no plan"
    objective_name: str = ""
    objective: float | None = None
    second_objective: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    accounts: dict[str, float] = field(default_factory=dict)
    service: dict[str, float] = field(default_factory=dict)  # quantities ordered, on time, late, short and owed
    problems: list[str] = field(default_factory=list)
    sheets: dict[str, list[dict[str, Any]]] = field(default_factory=dict, repr=False)  # the rows of `plan`
    bound_note: str = ""
    periods: str = ""  # a digest: runs are compared only if theirs agree
    soft_limits: list[str] = field(default_factory=list)  # those that the plan passes

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    @property
    def has_plan(self) -> bool:
        return bool(self.sheets)

    @property
    def is_result(self) -> bool:
        """What a failed solver had reached is a valid plan, but may be far from what these inputs allow."""
        return self.has_plan and self.state != "failed"

    @property
    def plan(self) -> Case:
        """The plan sheets alone, as `check(case, run.plan)` takes them."""
        return Case.from_rows(self.sheets)


def do_job(job: Job, on_progress: Callable[[Run], None], stop: Stop) -> Run:
    def report(solution: Solution) -> None:
        on_progress(_figures(job, solution))

    try:
        solution = solve(job.case, job.options, scenario=job.scenario, on_progress=report, stop=stop)
    except CaseError as error:
        return Run(job.name, "failed", problems=[str(finding) for finding in error.findings])
    state: State = "failed" if solution.failure else "stopped" if solution.stopped else "finished"
    run = replace(_figures(job, solution), state=state, problems=solution.problems)
    return run if solution.result is None else _with_result(run, job, solution.result)


def with_best_plan(job: Job, run: Run, others: list[Run]) -> Run:
    """The run with another's plan, where that keeps the rules of this job and beats its own."""
    problem = build_problem(apply_scenario(job.case, job.scenario))
    # With a second objective or a cost for each change, the objective alone doesn't say which plan is better.
    if run.status not in ("feasible", "no plan") or problem.second_objective or job.options.change_cost:
        return run
    results = []
    for other in others:
        if other.has_plan and other.name != run.name:
            with suppress(CaseError):
                results.append(check_plan(problem, read_plan(problem, other.plan)))
    best = min((result for result in results if result.keeps_rules), key=lambda result: result.cost, default=None)
    if best is None or (run.objective is not None and best.cost >= problem.objective.sign * run.objective):
        return run
    return _with_result(replace(run, status="feasible"), job, best)


def _with_result(run: Run, job: Job, result: Result) -> Run:
    return replace(
        run,
        objective=result.objective,
        objective_name=result.problem.objective.name,
        accounts={account: float(amount) for account, amount in result.accounts.items()},
        service=_service(result),
        periods=_periods(result.problem.calendar),
        soft_limits=[limit.message for limit in passed_limits(result)],
        sheets=_plan_rows(with_plan(job.case, result, job.scenario)),
    )


def _figures(job: Job, solution: Solution) -> Run:
    return Run(
        job.name,
        "running",
        solution.status,
        objective=solution.objective,
        second_objective=solution.second_objective,
        bound=solution.bound,
        bound_note=solution.bound_note,
        seconds=solution.seconds,
    )


def _periods(calendar: Calendar) -> str:
    return sha256(repr((calendar.start_date, calendar.days.round(9).tolist())).encode()).hexdigest()[:16]


def _service(result: Result) -> dict[str, float]:
    ordered, on_time, late = (float(q.sum()) for q in (result.problem.orders.quantity, result.on_time, result.late))
    owed, owed_on_time = (float(amounts.sum()) for amounts in owed_by_order(result))
    amounts = {"ordered": ordered, "on time": on_time, "late": late, "short": max(0.0, ordered - on_time - late)}
    return amounts | {"owed": owed, "owed and on time": owed_on_time}


def _plan_rows(case: Case) -> dict[str, list[dict[str, Any]]]:
    return {name: list(case[name].rows()) for name in PLAN_SHEETS} | {
        "Routes": [row for row in case["Routes"].rows() if row.get("generated")],
        "Settings": [row for row in case["Settings"].rows() if row.get("setting") in PLAN_SETTINGS],
    }
