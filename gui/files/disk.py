"""The window's calls to the file writers. They load slowly, so each waits for the thread that calls it."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from engine import api
from engine.methods.outcome import Outcome
from engine.runner.budgets import budget_tables
from engine.runner.proof import Proof, with_proof
from engine.runner.reports import diagnosis_of, summary_of_plan


def losses(case: api.Case, path: Path) -> list[str]:
    from engine.files import writing

    return writing.losses(case, path)


def changed_on_disk(case: api.Case) -> bool:
    from engine.files import writing

    return writing.changed_on_disk(case)


def is_conflict(error: Exception) -> bool:
    from engine.files import writing

    return isinstance(error, writing.ChangedOnDisk)


def write(
    snapshot: api.Case, path: Path, proof: Proof | None, is_least_breaking: bool, overwrite: bool
) -> tuple[object, Path | None]:
    """The case, with reports if its plan can be checked. Returns the case's source from now on, and any backup."""
    from engine.files import writing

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
    backup = writing.write_case(
        case, path, result, overwrite=overwrite, accepts_losses=True, summary=summary, extra=extra
    )
    return case.source, backup


def load_as_blank(path: Path) -> api.Case:
    from engine.files.reading import read_case

    return read_case(path, may_be_blank=True)
