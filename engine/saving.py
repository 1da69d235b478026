"""What is saved with a case: the reports of its plan, what still holds of its solve, and never a stand-in as a plan."""

from contextlib import suppress
from dataclasses import replace
from math import isclose
from pathlib import Path

from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import CaseError
from engine.files.recalculating import recalculate
from engine.files.writing import write_case
from engine.methods.outcome import Outcome
from engine.runner.budgets import budget_tables
from engine.runner.cases import check, without_plan
from engine.runner.proof import Proof, with_proof
from engine.runner.reports import diagnosis_of, summary_of, summary_of_plan
from engine.runner.solution import Solution


def save_solution(solution: Solution, path: Path) -> Path | None:
    return write_case(
        solution.case,
        path,
        solution.result,
        summary=summary_of(solution),
        extra=diagnosis_of(solution) | budget_tables(solution.result),
        keeps_old=_replaces_better_plan(solution, path),
    )


def save_case(case: Case, path: Path, result: Result | None, **consent: bool) -> Path | None:
    result = result or _checked(case)
    return write_case(case, path, result, summary=summary_of_plan(case, result), extra=budget_tables(result), **consent)


def save_snapshot(
    snapshot: Case, path: Path, proof: Proof | None, *, is_stand_in: bool, overwrite: bool
) -> tuple[object, Path | None]:
    """For a planner who has accepted the losses. The snapshot stays as it is: gives its new source, and any backup."""
    case, result = replace(snapshot), _checked(snapshot)
    if not is_stand_in:
        case = with_proof(case, proof, result) if result else case
        backup = save_case(case, path, result, overwrite=overwrite, accepts_losses=True)
        return case.source, backup
    extra = {}
    if result is not None:
        outcome = Outcome("infeasible", least_breaking_plan=result.plan)
        extra = diagnosis_of(Solution(case, result.problem, outcome, None, 0.0, []))
    case = without_plan(case)
    backup = write_case(
        case, path, summary={"status": "infeasible"}, extra=extra, overwrite=overwrite, accepts_losses=True
    )
    return case.source, backup


def _checked(case: Case) -> Result | None:
    """A case with faults is saved too, without reports."""
    with suppress(CaseError):
        return check(recalculate(case)) if case.has_plan else None
    return None


def _replaces_better_plan(solution: Solution, path: Path) -> bool:
    """Whether the case's own file holds a plan that the solution's is no substitute for."""
    from engine.files.reading import read_case

    case, new = solution.case, solution.result
    if case.source is None or path.resolve() not in case.source.digests:
        return False
    try:
        original = case.source.original
        is_as_read = original and case.source.is_as_read(path.resolve())
        held = Case(dict(original.tables)) if is_as_read else read_case(path)
        if not held.has_plan:
            return False
        if new is None or held.setting("plan scenario") != case.setting("plan scenario"):
            return True
        old = check(recalculate(case), held)
    except CaseError:
        return False  # that plan no longer fits the case
    return old.keeps_rules and _is_worse(new, old)


def _is_worse(new: Result, old: Result) -> bool:
    for objective, now, before in (
        (new.problem.objective, new.objective, old.objective),
        (new.problem.second_objective, new.second_objective, old.second_objective),
    ):
        if objective and now is not None and before is not None and not isclose(now, before, abs_tol=1e-6):
            return objective.sign * (now - before) > 0
    return False
