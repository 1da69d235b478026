"""One solve of a study, and what is kept of it. A Run is plain data, so that it can be stored and sent."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal

from engine.analysis.comparing.horizons import same_periods
from engine.analysis.investments import refunded_reactors
from engine.analysis.service import owed_by_order
from engine.analysis.soft_limits import passed_limits
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.calendar import Calendar
from engine.data.case import Case
from engine.data.findings import CaseError
from engine.data.fingerprint import fingerprint
from engine.data.scenarios import BASE, apply_scenario
from engine.data.schema import PLAN_SHEETS
from engine.methods.options import Options
from engine.problem.build import build_problem
from engine.problem.plan_sheets import read_plan
from engine.problem.problem import Problem
from engine.runner.cases import PLAN_SETTINGS, with_plan, with_plan_of, without_plan
from engine.runner.process import Stop
from engine.runner.proof import relative_gap
from engine.runner.solution import Solution
from engine.runner.solving import solve

State = Literal["waiting", "running", "finished", "stopped", "failed"]
Sheets = dict[str, list[dict[str, Any]]]  # rows, by sheet


@dataclass(frozen=True)
class Job:
    name: str
    case: Case
    scenario: str | None
    options: Options

    def inputs(self) -> object:
        """What its run depends on, beside the options."""
        # With a cost for each change, the schedule that changes are counted from is an input too.
        start = [list(self.case[name].rows()) for name in ("Plan runs", "Plan voyages") if self.options.change_cost]
        return fingerprint(without_plan(apply_scenario(self.case, self.scenario))), self.scenario, start

    def do(self, on_progress: Callable[["Run"], None], stop: Stop) -> "Run":
        def report(solution: Solution) -> None:
            on_progress(_figures(self, solution))

        try:
            solution = solve(self.case, self.options, scenario=self.scenario, on_progress=report, stop=stop)
        except CaseError as error:
            return Run(self.name, "failed", problems=[str(finding) for finding in error.findings])
        state: State = "failed" if solution.failure else "stopped" if solution.stopped else "finished"
        run = replace(_figures(self, solution), state=state, problems=solution.problems)
        return run if solution.result is None else with_result(run, self.case, self.scenario, solution.result)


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
    sheets: Sheets = field(default_factory=dict, repr=False)  # the rows of `plan`
    bound_note: str = ""
    periods: dict[str, Any] = field(default_factory=dict, repr=False)  # their names, days and start
    soft_limits: list[str] = field(default_factory=list)  # those that the plan passes
    refunded: list[str] = field(default_factory=list)  # reactors that it builds only for their book value
    design: list[list[Any]] | None = None  # of a joint model that gives no plans: day, action and name of each step
    plans: list[Sheets] = field(default_factory=list, repr=False)  # of a joint model, one for each scenario

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    @property
    def has_plan(self) -> bool:
        return bool(self.sheets)

    @property
    def is_over(self) -> bool:
        return self.state not in ("waiting", "running")

    @property
    def is_result(self) -> bool:
        """What a failed solver had reached is a valid plan, but may be far from what these inputs allow."""
        return self.has_plan and self.state != "failed"

    @property
    def plan(self) -> Case:
        """The plan sheets alone, as `check(case, run.plan)` takes them."""
        return Case.from_rows(self.sheets)

    def covers_periods_of(self, other: "Run") -> bool:
        return same_periods(self._calendar(), other._calendar())

    def _calendar(self) -> Calendar:
        names, days, start = (self.periods.get(part) for part in ("names", "days", "start"))
        return Calendar(names or [], days or [], date.fromisoformat(start) if start else None)


def run_name(scenario: str | None) -> str:
    return BASE if scenario is None else f"{scenario} (scenario)" if scenario == BASE else scenario


def checked(problem: Problem, sheets: Sheets) -> Result | None:
    """None if there is no plan, or it names what the problem doesn't have."""
    with suppress(CaseError):
        return check_plan(problem, read_plan(problem, Case.from_rows(sheets))) if sheets else None
    return None


def starting_from(case: Case, sheets: Sheets, options: Options) -> Case:
    """With that plan, unless changes are counted from the case's own."""
    return with_plan_of(case, Case.from_rows(sheets)) if sheets and not options.change_cost else case


def with_best_plan(job: Job, run: Run, others: list[Run]) -> Run:
    """The run with another's plan, where that keeps the rules of this job and beats its own."""
    problem = build_problem(apply_scenario(job.case, job.scenario))
    # With a second objective or a cost for each change, the objective alone doesn't say which plan is better.
    if run.status not in ("feasible", "no plan") or problem.second_objective or job.options.change_cost:
        return run
    results = filter(None, (checked(problem, other.sheets) for other in others if other.name != run.name))
    best = min((result for result in results if result.keeps_rules), key=lambda result: result.cost, default=None)
    if best is None or (run.objective is not None and best.cost >= problem.objective.sign * run.objective):
        return run
    return with_result(replace(run, status="feasible"), job.case, job.scenario, best)


def with_result(run: Run, case: Case, scenario: str | None, result: Result) -> Run:
    return replace(
        run,
        objective=result.objective,
        objective_name=result.problem.objective.name,
        accounts={account: float(amount) for account, amount in result.accounts.items()},
        service=_service(result),
        periods=_periods(result.problem.calendar),
        soft_limits=[limit.message for limit in passed_limits(result)],
        refunded=[result.problem.reactors[index].name for index in refunded_reactors(result)],
        sheets=plan_rows(with_plan(case, result, scenario)),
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


def _periods(calendar: Calendar) -> dict[str, Any]:
    start = calendar.start_date
    return {"names": list(calendar.names), "days": calendar.days.tolist(), "start": start and start.isoformat()}


def _service(result: Result) -> dict[str, float]:
    ordered, on_time, late = (float(q.sum()) for q in (result.problem.orders.quantity, result.on_time, result.late))
    owed, owed_on_time = (float(amounts.sum()) for amounts in owed_by_order(result))
    amounts = {"ordered": ordered, "on time": on_time, "late": late, "short": max(0.0, ordered - on_time - late)}
    return amounts | {"owed": owed, "owed and on time": owed_on_time}


def plan_rows(case: Case) -> Sheets:
    return {name: list(case[name].rows()) for name in PLAN_SHEETS} | {
        "Routes": [row for row in case["Routes"].rows() if row.get("generated")],
        "Settings": [row for row in case["Settings"].rows() if row.get("setting") in PLAN_SETTINGS],
    }
