"""Saving the case as the window holds it."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from engine import api
from engine.api import Proof
from engine.front.files import Outcome, budget_tables, diagnosis_of, summary_of_plan, write_case
from engine.front.plans import with_proof


def write(
    snapshot: api.Case, path: Path, proof: Proof | None, is_least_breaking: bool, overwrite: bool
) -> tuple[object, Path | None]:
    """The case, with reports if its plan can be checked. Returns the case's source from now on, and any backup."""
    case, result, extra = replace(snapshot), None, {}
    if case.has_plan:
        with suppress(api.CaseError):
            result = api.check(case)
    if is_least_breaking:  # as on the command line, it goes under names that are never read as a plan
        if result is not None:
            outcome = Outcome("infeasible", least_breaking_plan=result.plan)
            extra = diagnosis_of(api.Solution(case, result.problem, outcome, None, 0.0, []))
        case, result = api.without_plan(case), None
    if result is not None:
        case, extra = with_proof(case, proof, result), budget_tables(result)
    summary = {"status": "infeasible"} if is_least_breaking else summary_of_plan(case, result)
    backup = write_case(case, path, result, overwrite=overwrite, accepts_losses=True, summary=summary, extra=extra)
    return case.source, backup
