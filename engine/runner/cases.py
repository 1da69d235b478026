"""From a case to its problem and checked plan, and from a plan back into the case."""

from dataclasses import replace

from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import CaseError, Finding, refuse_errors
from engine.data.fingerprint import fingerprint
from engine.data.names import fold
from engine.data.scenarios import apply_scenario
from engine.data.schema import PLAN_SHEETS
from engine.data.validation import spoils, validate
from engine.problem.build import build_problem
from engine.problem.plan_sheets import plan_tables, read_plan
from engine.problem.problem import Problem

PLAN_SETTINGS = ("plan fingerprint", "plan scenario")
_ELSEWHERE = "This stops only the scenario that it is in."


def prepare(case: Case, scenario: str | None) -> tuple[Problem, list[Finding]]:
    """The problem, with notes and warnings. Faults in the plan sheets don't count: a solve replaces those."""
    findings = require_inputs(case, scenario)
    return build_problem(apply_scenario(case, scenario)), findings


def require_inputs(case: Case, *scenarios: str | None) -> list[Finding]:
    """The findings of the input sheets. Errors raise CaseError, unless they all lie in other scenarios than these."""
    findings = [finding for finding in validate(case) if finding.sheet not in PLAN_SHEETS]
    if spoils(findings, case, *scenarios):
        refuse_errors(findings)
    return [
        replace(finding, severity="warning", message=f"{finding.message} {_ELSEWHERE}")
        if finding.severity == "error"
        else finding
        for finding in findings
    ]


def check(case: Case, plan: Case | None = None, *, scenario: str | None = None) -> Result:
    """Replay the case's plan, or the plan sheets of `plan`, in the scenario that it was made for unless one is named.

    Broken rules are the result's `breaches`. Raises CaseError for bad input.
    """
    if plan is not None:
        case = with_plan_of(case, plan)
    scenario, findings = scenario or case.setting("plan scenario"), validate(case)
    is_spoilt = spoils(findings, case, scenario)
    refuse_errors([finding for finding in findings if is_spoilt or finding.sheet in PLAN_SHEETS])
    problem = build_problem(apply_scenario(case, scenario))
    return check_plan(problem, read_plan(problem, case))


def require_plan(case: Case) -> None:
    if not case.has_plan:
        raise CaseError("The case holds no plan. Solve it first.")


def check_planned(case: Case) -> Result:
    """The check of a plan that the case must hold."""
    result = check(case)
    require_plan(case)
    return result


def with_plan(case: Case, result: Result, scenario: str | None = None) -> Case:
    """A copy of the case that holds the result's plan, the generated routes that it sails, and its fingerprint."""
    planned = without_plan(case)
    planned.tables |= plan_tables(result.problem, result.plan, typed=planned)
    planned.set_setting("plan scenario", scenario)
    planned.set_setting("plan fingerprint", fingerprint(planned))
    return planned


def with_plan_of(case: Case, other: Case) -> Case:
    """A copy of the case that holds the plan of another."""
    planned = without_plan(case)
    planned.tables |= {name: other[name].copy() for name in PLAN_SHEETS}
    planned.findings += [finding for finding in other.findings if finding.sheet in PLAN_SHEETS]
    routes = planned["Routes"]
    known = {fold(str(name)) for name in routes.column("route")}
    generated = [row for row in other["Routes"].rows() if row.get("generated") is True]
    routes.insert(len(routes), [row for row in generated if fold(str(row.get("route"))) not in known])
    for name in PLAN_SETTINGS:
        planned.set_setting(name, other.setting(name))
    return planned


def without_plan(case: Case) -> Case:
    """A copy of the case with no trace of a plan. A generated route stays only if a pin names it."""
    bare = case.copy()
    bare.findings = [finding for finding in case.findings if finding.sheet not in PLAN_SHEETS]
    for name in PLAN_SHEETS:
        bare.tables[name] = bare[name].take([])
    pinned = {fold(str(route)) for route in bare["Fixed voyages"].column("route")}
    routes, settings = bare["Routes"], bare["Settings"]
    rows = enumerate(zip(routes.column("route"), routes.column("generated"), strict=True))
    bare.tables["Routes"] = routes.take(
        row for row, (route, generated) in rows if generated is not True or fold(str(route)) in pinned
    )
    names = enumerate(settings.column("setting"))
    bare.tables["Settings"] = settings.take(row for row, name in names if name not in PLAN_SETTINGS)
    return bare
