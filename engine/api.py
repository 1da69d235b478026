"""Tankline for scripts, the window and the command line. What is in `__all__` only grows; see docs/api.md.

    from engine import api

    solution = api.solve(api.load("week 12.xlsx"), api.Options(time_limit_s=30))
    print(solution.status, solution.objective)
    api.save(solution.case, "week 12 plan.xlsx")

Bad input raises CaseError, whose `findings` name sheet, cell and cause. No function changes the case that it is given.
"""

from contextlib import suppress
from os import PathLike
from pathlib import Path

from engine.check.result import Breach, Result
from engine.data.case import Case
from engine.data.findings import CaseError, Finding
from engine.data.fingerprint import is_out_of_date
from engine.data.scenarios import scenario_names
from engine.data.validation import validate
from engine.editor import Editor
from engine.methods.options import Options
from engine.runner.cases import check, prepare, with_plan, without_plan
from engine.runner.solution import Solution
from engine.runner.solving import complete, solve
from engine.studies.comparison import Comparison, compare
from engine.studies.run import Run
from engine.studies.sensitivity import Sensitivity, sensitivity

__all__ = [
    "Breach",
    "Case",
    "CaseError",
    "Comparison",
    "Editor",
    "Finding",
    "Options",
    "Result",
    "Run",
    "Sensitivity",
    "Solution",
    "check",
    "compare",
    "complete",
    "example",
    "is_out_of_date",
    "load",
    "save",
    "save_study",
    "scenario_names",
    "sensitivity",
    "solve",
    "validate",
    "with_plan",
    "with_sea_distances",
    "without_plan",
    "write_model",
]

File = str | PathLike[str]


def load(path: File) -> Case:
    """Read a workbook or a folder of CSV files. A case with faults still loads; `validate` lists them."""
    from engine.files.reading import read_case

    return read_case(Path(path))


def example(name: str) -> Case:
    """A bundled case: refinery, lots, network, pulp, integrated or blank."""
    from resources.examples import EXAMPLES, example_case

    if name not in EXAMPLES:
        raise CaseError(f"There is no example {name!r}. The examples are {', '.join(EXAMPLES)}.")
    return example_case(name)


def save(case: Case, path: File, result: Result | None = None) -> None:
    """Write a workbook (.xlsx) or else a CSV folder: the case, and its plan with reports if it has one.

    `result` is the check of that plan, if it is at hand. A case with faults is saved too, without reports.
    """
    from engine.files.writing import write_case

    if result is None and case.has_plan:
        with suppress(CaseError):
            result = check(case)
    write_case(case, Path(path), result)


def write_model(case: Case, path: File, *, scenario: str | None = None) -> None:
    """Write the case's model as an MPS file, for another solver."""
    from engine.model.build import build_model
    from engine.model.mps import write_mps

    write_mps(build_model(prepare(case, scenario)[0]), Path(path))


def save_study(study: Comparison | Sensitivity, path: File) -> None:
    """Write a study's tables as a workbook (.xlsx) or else a CSV folder. It never replaces a case."""
    from engine.files.study_workbook import write_study

    write_study(study.tables(), Path(path))


def with_sea_distances(case: Case) -> tuple[Case, list[Finding]]:
    """A copy of the case with the missing Distances rows worked out from the ports' coordinates, and notes on them."""
    from engine.analysis.sea_distances import fill_sea_distances

    filled = case.copy()
    return filled, fill_sea_distances(filled)
