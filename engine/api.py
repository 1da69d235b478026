"""Tankline for scripts, the window and the command line. What is in `__all__` only grows; see docs/api.md.

    from engine import api

    solution = api.solve(api.load("week 12.xlsx"), api.Options(time_limit_s=30))
    print(solution.status, solution.objective)
    api.save(solution, "week 12 plan.xlsx")

Bad input raises CaseError, whose `findings` name sheet, cell and cause. No function changes the case that it is given.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar

from engine import daily, editor, saving
from engine.analysis.comparing.changes import list_changes as changes
from engine.analysis.comparing.outline import Outline
from engine.analysis.comparing.published import published_plan
from engine.analysis.promise import Enquiry, Offer, Promise
from engine.analysis.remedies import diagnosis
from engine.analysis.soft_limits import passed_limits
from engine.check.result import Breach, Result
from engine.daily import Morning
from engine.data import fingerprint, validation
from engine.data.case import Case
from engine.data.findings import CaseError, Finding
from engine.data.scenarios import scenario_names
from engine.files.recalculating import continued, recalculate
from engine.files.source import readers_of
from engine.methods.options import Options
from engine.runner import cases, promising, proof, solving, within_limits
from engine.runner.bottlenecks import bottlenecks_in_time
from engine.runner.cases import check_planned, prepare, without_plan
from engine.runner.proof import Proof
from engine.runner.solution import Solution
from engine.studies import business_case, comparison, hedging
from engine.studies.business_case.answer import BusinessCases
from engine.studies.comparison import Comparison
from engine.studies.hedging.answer import Hedge
from engine.studies.sensitivity import Sensitivity
from engine.studies.sensitivity import sensitivity as vary
from engine.studies.service_curve import ServiceCurve
from engine.studies.service_curve import service_curve as trace_service
from engine.studies.tables import Study

if TYPE_CHECKING:
    import pandas as pd

    from engine.analysis.bottlenecks import Bottleneck
    from engine.analysis.shortages import Shortage
    from engine.files.importing import Imported
    from engine.files.pack.document import Pack

__all__ = [
    "Breach",
    "BusinessCases",
    "Case",
    "CaseError",
    "Comparison",
    "Editor",
    "Enquiry",
    "Finding",
    "Hedge",
    "Morning",
    "Offer",
    "Options",
    "Outline",
    "Promise",
    "Proof",
    "Result",
    "Sensitivity",
    "ServiceCurve",
    "Solution",
    "accept",
    "actuals",
    "bottlenecks",
    "business_cases",
    "changes",
    "check",
    "compare",
    "complete",
    "example",
    "hedge",
    "import_file",
    "is_out_of_date",
    "load",
    "pack",
    "passed_limits",
    "promise",
    "proof_of",
    "publish",
    "published_plan",
    "read_remembered",
    "recalculate",
    "relax",
    "repair",
    "replan_with",
    "report",
    "roll_forward",
    "save",
    "save_pack",
    "save_reports",
    "save_study",
    "scenario_names",
    "sensitivity",
    "service_curve",
    "shortages",
    "solve",
    "solve_within_limits",
    "start_day",
    "validate",
    "with_plan",
    "with_sea_distances",
    "without_plan",
    "write_model",
]

File = str | PathLike[str]
_Rest = ParamSpec("_Rest")
_Answer = TypeVar("_Answer")


def _recalculating(
    function: Callable[Concatenate[Case, _Rest], _Answer],
) -> Callable[Concatenate[Case, _Rest], _Answer]:
    @wraps(function)
    def call(case: Case, *arguments: _Rest.args, **settings: _Rest.kwargs) -> _Answer:
        return function(recalculate(case), *arguments, **settings)

    return call


validate = _recalculating(validation.validate)
is_out_of_date = _recalculating(fingerprint.is_out_of_date)
check = _recalculating(cases.check)
with_plan = _recalculating(cases.with_plan)
solve = _recalculating(solving.solve)
solve_within_limits = _recalculating(within_limits.solve_within_limits)
proof_of = _recalculating(proof.proof_of)
complete = _recalculating(solving.complete)
repair = _recalculating(solving.repair)
start_day = _recalculating(daily.start_day)
publish = _recalculating(daily.publish)
actuals = _recalculating(daily.actuals)
promise = _recalculating(promising.promise)
replan_with = _recalculating(promising.replan_with)
accept = _recalculating(promising.accept)
relax = _recalculating(diagnosis.relax)
compare = _recalculating(comparison.compare)
sensitivity = _recalculating(vary)
business_cases = _recalculating(business_case.business_cases)
hedge = _recalculating(hedging.hedge)
service_curve = _recalculating(trace_service)


class Editor(editor.Editor):
    __doc__ = editor.Editor.__doc__

    def __init__(self, case: Case) -> None:
        super().__init__(recalculate(case))


def load(path: File, *, add_sheets: bool = False) -> Case:
    """Read a workbook or a folder of CSV files. A case with faults still loads; `validate` lists them.

    With `add_sheets`, an ordinary workbook is an empty case, and saving gives it Tankline's sheets.
    """
    from engine.files.reading import read_case

    return read_case(Path(path), may_be_blank=add_sheets)


@_recalculating
def import_file(
    case: Case, path: File, *, scenario: str | None = None, remembers: bool = True, **choices: Any
) -> tuple[Case, list["Imported"]]:
    """The case with another system's file read into it, and what changed. docs/importing.md lists the choices."""
    from engine.files import importing

    return importing.import_file(case, path, importing.Mapping(**choices), scenario=scenario, remembers=remembers)


@_recalculating
def read_remembered(case: Case, files: Sequence[File] = ()) -> tuple[Case, list["Imported"]]:
    """The case with its remembered imports read again, where their files have changed, or else with these files."""
    from engine.files import importing

    return importing.read_remembered(case, files)


def example(name: str) -> Case:
    """A bundled case: refinery, blending, lots, network, pulp, integrated or blank."""
    from resources.examples import EXAMPLES, example_case

    if name not in EXAMPLES:
        raise CaseError(f"There is no example {name!r}. The examples are {', '.join(EXAMPLES)}.")
    return example_case(name)


def save(subject: Case | Solution, path: File, result: Result | None = None) -> Path | None:
    """Write a workbook (.xlsx) or else a CSV folder: the case, and its plan with reports if it has one.

    Status and bound are kept while the plan is current. For a case, `result` is the check of its plan if that is at
    hand. A case with faults is saved too, without reports. What would be lost at `path` is copied first, and the
    copy's path is returned.
    """
    if isinstance(subject, Solution):
        return saving.save_solution(subject, Path(path))
    return saving.save_case(subject, Path(path), result)


def report(result: Result, name: str, by: str | Sequence[str] = (), labels: bool = False) -> "pd.DataFrame":
    """One of the result's tables, such as margins, load, costs, stock, runs or voyages.

    `by` totals it by columns of names, or by family, region, quarter or year. `labels` adds the descriptions, families
    and regions that the case gives.
    """
    from engine.runner import tables

    return tables.report(result, name, by, labels)


def save_reports(tables: Mapping[str, "pd.DataFrame"], path: File, case: Case | None = None) -> Path | None:
    """Write tables by their titles, as `save_study` writes a study's."""
    from engine.files.pack.writing import write_study

    return write_study(tables, Path(path), readers_of(case))


@_recalculating
def roll_forward(case: Case, to: str, *, extend: bool = False) -> Case:
    """A new case that starts with the period of this name or ISO date, in the state that the plan gives by then.

    With `extend` it has as many periods as before, and a record of the stock and production that were planned.
    """
    from engine.analysis import roll
    from engine.analysis.roll import extending

    return continued((extending.roll_and_extend if extend else roll.roll_forward)(check_planned(case), to, case))


def shortages(result: Result) -> list["Shortage"]:
    """For owed demand that is late or lost, the costliest first: what holds it back, or that it doesn't pay."""
    from engine.runner import explaining

    return explaining.shortages(result)


def bottlenecks(result: Result) -> list["Bottleneck"]:
    """The limits that bind, by what one more unit is worth while the plan's discrete choices stay fixed."""
    return bottlenecks_in_time(result) or []


@_recalculating
def write_model(case: Case, path: File, *, scenario: str | None = None) -> Path | None:
    """Write the case's model as an MPS file, for another solver."""
    from engine.files.backups import write_output
    from engine.model.build import build_model
    from engine.model.mps import mps_lines

    path = Path(path)
    if path.suffix.lower() != ".mps" and path.is_file():
        with path.open("rb") as file:
            if (start := file.read(200)) and b"\nNAME " not in start:
                raise CaseError(f"{path} holds something other than a model, which would be lost. Name a .mps file.")
    text = "".join(mps_lines(build_model(prepare(case, scenario)[0])))
    return write_output(path, text.encode("ascii"), "mps", readers_of(case))


@_recalculating
def pack(case: Case, options: Options | None = None, *, studies: bool = True, **more: Any) -> "Pack":
    """The pack for management on the case's plan. With `studies`, it values the investments and solves the scenarios.

    `options` are for those runs, and `more` is `on_progress`, `stop`, `folder` and `cluster`, as for `compare`.
    """
    from engine.studies.pack import make_pack

    return make_pack(case, options, studies=studies, **more)


def save_pack(pack: "Pack", path: File, case: Case | None = None) -> Path | None:
    """Write it as a PDF file (.pdf) or a workbook (.xlsx). Otherwise as `save_study`."""
    from engine.files.pack.writing import write_pack

    return write_pack(pack, Path(path), readers_of(case))


def save_study(study: Study, path: File, case: Case | None = None) -> Path | None:
    """Write a study's tables as a workbook (.xlsx), a PDF file or else a CSV folder. It never replaces a case.

    Given the study's `case`, the file is no more readable than the case's own.
    """
    from engine.files.pack.writing import write_study

    return write_study(study.tables(), Path(path), readers_of(case), (case and case.setting("name")) or "")


@_recalculating
def with_sea_distances(case: Case) -> tuple[Case, list[Finding]]:
    """A copy of the case with the missing Distances rows worked out from the ports' coordinates, and notes on them."""
    from engine.analysis.sea_distances import fill_sea_distances

    filled = case.copy()
    return filled, fill_sea_distances(filled)
