"""The scheduler's day: start it, and publish its plan."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from engine.analysis.comparing.actuals import Actual, list_actuals
from engine.analysis.comparing.published import published_tables
from engine.analysis.roll.extending import roll_and_extend
from engine.analysis.roll.refusals import first_period
from engine.analysis.wording import and_more
from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import CaseError, Finding
from engine.methods.options import Options
from engine.runner.cases import check_planned
from engine.runner.process import Stop
from engine.runner.promising import standing
from engine.runner.solution import Solution
from engine.runner.solving import repair

if TYPE_CHECKING:
    import pandas as pd

    from engine.files.importing import Imported


# What an outage or a late cargo breaks. None of these leaves anything owed that a roll would lose.
_BY_EVENTS = (
    "available time", "no available time", "pipes", "batch size", "fixed run", "rest days",
    "tank minimum", "tank capacity", "no tank",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Morning:
    case: Case = field(repr=False)  # rolled, extended and updated, with the repaired plan if one was found
    solution: Solution | None  # of the repair; None if the imports left the case with errors
    done: list[str]  # a sentence for each step
    findings: list[Finding]


def start_day(
    case: Case,
    to: str,
    options: Options | None = None,
    *,
    files: Sequence[Path] = (),
    on_step: Callable[[str], None] = lambda step: None,
    stop: Stop | None = None,
) -> Morning:
    """Rolls to a period or ISO date, extends the horizon, reads the remembered imports, and repairs the plan.

    With `files`, those are read in place of the remembered ones, each by the mapping that fits it.
    """
    from engine.files.importing import read_remembered

    before, findings = _as_it_happened(standing(case), to)
    on_step("Rolling forward…")
    rolled = roll_and_extend(before, to, case)
    names, findings = rolled["Periods"].column("period"), findings + rolled.findings
    done = [f"The plan now runs from {names[0]} to {names[-1]}."]
    on_step("Reading the imports…")
    updated, imports = read_remembered(rolled, files)
    done += filter(None, map(_in_brief, imports))
    findings += [finding for imported in imports for finding in imported.findings]
    on_step("Repairing the plan…")
    try:
        solution = repair(updated, options, stop=stop, before=before, is_patient=True)
    except CaseError as error:
        return Morning(updated, None, [*done, "The case has errors, so the plan is not repaired."], error.findings)
    if solution.result is None:
        return Morning(updated, solution, [*done, "No plan was found that keeps every rule."], findings)
    return Morning(solution.case, solution, [*done, "The plan is repaired."], findings)


def _as_it_happened(result: Result, to: str) -> tuple[Result, list[Finding]]:
    """Last night's trip is entered in the morning. The days gone by can't be repaired, so their stock is what it is."""
    first = first_period(result, to)
    past = [breach for breach in result.breaches if (breach.period or 0) < first and breach.rule in _BY_EVENTS]
    if not past:
        return result, []
    message = (
        f"The days gone by can't have been as planned: {past[0].message}{and_more(len(past) - 1)}. "
        "The opening stock is without what wasn't made or didn't arrive. Check it against the dips."
    )
    rest = [breach for breach in result.breaches if breach not in past]
    return replace(result, breaches=rest), [Finding("warning", message, "Tanks")]


def _in_brief(imported: "Imported") -> str:
    """Of a file that was left out, why, unless that is usual."""
    if imported.changes or not imported.findings:
        return imported.summary
    return next((finding.message for finding in imported.findings if finding.severity != "note"), "")


def publish(case: Case, *, result: Result | None = None, issued: datetime | None = None) -> Case:
    """A copy of the case in which its plan is the published one. `result` is the plan's check, if that is at hand.

    A plan that breaks rules is refused.
    """
    published = case.copy()
    published.tables |= published_tables(result or check_planned(case), issued or datetime.now())
    return published


def actuals(case: Case) -> "pd.DataFrame":
    """Actual stock and production beside what was planned, wherever an actual figure is known, the latest first."""
    import pandas as pd

    rows = [(*actual, actual.difference) for actual in list_actuals(case)]
    return pd.DataFrame(rows, columns=[*Actual._fields, "difference"])
