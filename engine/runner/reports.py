"""What a saved solution has beyond the reports of its plan."""

from typing import TYPE_CHECKING

from engine.problem.plan_sheets import plan_tables
from engine.runner.solution import Solution

if TYPE_CHECKING:
    import pandas as pd


def summary_of(solution: Solution) -> dict[str, object]:
    rows = {
        "status": solution.status,
        "scenario": solution.scenario,
        "bound": solution.bound,
        "gap": solution.gap,
        "seconds": round(solution.seconds, 1),
        "note": " ".join(filter(None, (solution.bound_note, solution.failure))) or None,
    }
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
