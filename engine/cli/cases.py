"""The commands that read, check and write cases."""

import time
from argparse import Namespace
from pathlib import Path

from engine import api
from engine.api import Case, Result
from engine.cli.plans import checked_answer
from engine.cli.saving import save, tell_backup
from engine.cli.terminal import NO_VALID_PLAN, Answer, tell_findings
from engine.data.findings import CaseError, Finding, refuse_errors
from engine.data.schema import PLAN_SHEETS
from engine.files.backups import write_picture_folder
from engine.files.source import readers_of
from engine.runner.cases import check_planned, prepare, with_plan_of


def load(path: Path) -> Case:
    """Reads the case, and prints its import report and warnings."""
    case = api.load(path)
    tell_findings(_findings(case))
    return case


def load_checked(path: Path) -> Result:
    return check_planned(load(path))


def to_be_mended(findings: list[Finding]) -> list[Finding]:
    """The errors of a case that is saved all the same."""
    return [Finding("warning", f"to be mended: {fault}") for fault in findings if fault.severity == "error"]


def _findings(case: Case) -> list[Finding]:
    stale = Finding("warning", "The plan is out of date: the case has changed since it was made.")
    return api.validate(case) + [stale] * api.is_out_of_date(case)


def check(arguments: Namespace) -> Answer:
    started = time.monotonic()
    case = api.load(arguments.case)
    if arguments.plan is not None:
        case = with_plan_of(case, _load_plan(arguments.plan))
    findings = _findings(case)
    told = tell_findings(findings)
    # This command vouches for every scenario.
    refuse_errors(finding for finding in findings if finding.sheet not in PLAN_SHEETS)
    if case.has_plan or arguments.plan is not None:
        answer = checked_answer(api.check(case, scenario=arguments.scenario), case)
        answer.data["out of date"] = api.is_out_of_date(case)
    else:
        prepare(case, arguments.scenario)
        answer = Answer(lines=["The case is valid. It holds no plan to check."], data={"status": "no plan"})
    answer.data |= told | {"seconds": time.monotonic() - started}
    return answer


def _load_plan(path: Path) -> Case:
    plan = api.load(path)
    if not plan.has_plan and len(plan["Periods"]):
        raise CaseError(f"{path} holds a case but no plan.")
    return plan


def example(arguments: Namespace) -> Answer:
    case = api.example(arguments.name)
    save(case, arguments.output)
    return Answer(lines=[f"Wrote the example {arguments.name} to {arguments.output}."])


def convert(arguments: Namespace) -> Answer:
    case = api.load(arguments.case, add_sheets=arguments.add_sheets)
    findings = api.validate(case)
    told = tell_findings(findings)
    # What the reader couldn't place, such as a misspelt column, would be missing from the copy without a word.
    refuse_errors(case.findings)
    told["warnings"] += tell_findings(to_be_mended(findings))["warnings"]
    save(case, arguments.output)
    return Answer(lines=[f"Wrote {arguments.output}."], data=dict(told))


def pictures(arguments: Namespace) -> Answer:
    result = check_planned(case := load(arguments.case))
    pictures = arguments.display.pictures(result)
    tell_backup(write_picture_folder(arguments.folder, pictures, readers_of(case)))
    paths = [str(arguments.folder / name) for name in pictures]
    answer = checked_answer(result)
    answer.lines = paths + (["The plan breaks rules; `tankline check` lists them."] * (answer.code == NO_VALID_PLAN))
    answer.data["pictures"] = paths
    return answer


def distances(arguments: Namespace) -> Answer:
    case = api.load(arguments.case)
    filled, findings = api.with_sea_distances(case)
    told = tell_findings([*case.findings, *findings])
    save(filled, arguments.output)
    added = len(filled["Distances"]) - len(case["Distances"])
    return Answer(lines=[f"Added {added} rows to Distances in {arguments.output}."], data={"added": added, **told})
