"""What is saved with a solution, or with a case that was solved, beyond the reports of its plan."""

from typing import TYPE_CHECKING

from engine.check.result import Result
from engine.data.case import Case
from engine.data.fingerprint import is_out_of_date
from engine.problem.plan_sheets import plan_tables
from engine.runner.proof import bound_note, proof_of
from engine.runner.solution import Solution

if TYPE_CHECKING:
    import pandas as pd


def summary_of(solution: Solution) -> dict[str, object]:
    rows = {
        "status": solution.status,
        "scenario": solution.scenario,
        "bound": solution.bound,
        "gap": solution.gap,
        "objective within limits": solution.within_limits and float(solution.within_limits.objective),
        "seconds": round(solution.seconds, 1),
        "note": " ".join(filter(None, (solution.bound_note, solution.failure))) or None,
    }
    return {name: value for name, value in rows.items() if value is not None}


def summary_of_plan(case: Case, result: Result | None) -> dict[str, object]:
    """What still holds of the solve that made the case's plan."""
    if result is None:
        return {}
    rows: dict[str, object] = {"scenario": case.setting("plan scenario")}
    if (proof := proof_of(case, result)) is not None:
        note = bound_note(result.problem, proof.bound) or None
        rows = {"status": proof.status, **rows, "bound": proof.bound, "gap": proof.gap, "note": note}
    elif is_out_of_date(case):
        rows = {"status": "out of date", **rows}
    return {name: value for name, value in rows.items() if value is not None}


def diagnosis_of(solution: Solution) -> dict[str, "pd.DataFrame"]:
    """The limits to relax and the plan that breaks least, under names that are never read as a plan."""
    if (result := solution.least_breaking) is None:
        return {}
    import pandas as pd

    from engine.analysis.reports.money import cell_name

    limits = [
        (limit.message, limit.amount, cell_name(result.problem, limit.sheet, limit.row, limit.column))
        for limit in solution.diagnosis
    ]
    sheets = {"Least-breaking limits": pd.DataFrame(limits, columns=["limit to relax", "by", "cell"])}
    for name, table in plan_tables(result.problem, result.plan).items():
        if len(table) and name.startswith("Plan "):
            sheets[name.replace("Plan", "Least-breaking")] = pd.DataFrame(table.columns)
    return sheets
