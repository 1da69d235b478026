"""What follows from a case as it stands: its faults, its problem, and its plan replayed by the checker."""

from dataclasses import dataclass, field, replace

from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import CaseError, Finding
from engine.data.fingerprint import is_out_of_date
from engine.data.names import fold
from engine.data.scenarios import Trace, trace_scenario
from engine.data.schema import PLAN_SHEETS
from engine.data.validation import spoils, validate
from engine.problem.build import build_problem
from engine.problem.plan_sheets.reading import salvage_plan
from engine.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Review:
    findings: list[Finding] = field(default_factory=list)
    problem: Problem | None = None  # None while the inputs have errors
    traces: dict[str, Trace] = field(default_factory=dict)  # from the problem's rows to the planner's
    result: Result | None = None
    out_of_date: bool = False  # the inputs have changed since the plan was made

    @property
    def has_misfits(self) -> bool:
        """Whether rows of the plan name what the case no longer has. `result` is without them."""
        return any(finding.sheet in PLAN_SHEETS and finding.severity != "note" for finding in self.findings)


def review_case(case: Case, scenario: str) -> Review:
    findings = validate(case)
    out_of_date = case.has_plan and (
        is_out_of_date(case) or fold(scenario) != fold(case.setting("plan scenario") or "")
    )
    if spoils(findings, case, scenario):
        return Review(findings, out_of_date=out_of_date)
    applied, traces = trace_scenario(case, scenario)
    try:
        problem = build_problem(applied)
    except CaseError as error:
        return Review(findings + error.findings, out_of_date=out_of_date)
    if not case.has_plan:
        return Review(findings, problem, traces)
    plan, misfits = salvage_plan(problem, case)
    # They don't stop a solve, which replaces the plan.
    findings += [replace(misfit, severity="warning") for misfit in misfits]
    return Review(findings, problem, traces, check_plan(problem, plan), out_of_date or bool(misfits))
