"""What follows from a case as it stands: its faults, its problem, and its plan replayed by the checker."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from engine.data.case import Case
from engine.data.findings import CaseError, Finding

if TYPE_CHECKING:
    from engine.check.result import Result
    from engine.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Review:
    findings: list[Finding] = field(default_factory=list)
    problem: Problem | None = None  # None while the inputs have errors
    result: Result | None = None  # None without a plan that fits the inputs
    fingerprint: str = ""  # of the inputs


def review_case(case: Case, scenario: str) -> Review:
    # These load slowly, so they wait for the first review, which is in a thread.
    from engine.check.checker import check_plan
    from engine.data.fingerprint import fingerprint
    from engine.data.scenarios import apply_scenario
    from engine.data.validation import validate
    from engine.problem.build import build_problem
    from engine.problem.plan_sheets import read_plan

    findings = validate(case)
    if any(finding.severity == "error" for finding in findings):
        return Review(findings)
    problem = result = None
    applied = apply_scenario(case, scenario) if scenario else case
    try:
        problem = build_problem(applied)
        if case.has_plan:
            result = check_plan(problem, read_plan(problem, case))
    except CaseError as error:
        findings += error.findings
    return Review(findings, problem, result, fingerprint(applied))
