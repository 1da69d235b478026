"""Scenarios side by side."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from os import PathLike
from typing import TYPE_CHECKING, Any

from engine.data.case import Case
from engine.data.findings import CaseError
from engine.data.scenarios import means_base_case, require_scenario, scenario_names
from engine.data.schema import ACCOUNTS
from engine.methods.options import Options
from engine.problem.objective import OBJECTIVE_BY_NAME
from engine.runner.cases import prepare, require_inputs
from engine.runner.process import Stop
from engine.runner.solving import check_options
from engine.studies.batch import Batch
from engine.studies.run import Job, Run, run_name
from engine.studies.tables import (
    TOO_CLOSE,
    design_decisions,
    frame,
    percent,
    problems_table,
    runs_table,
    soft_limits_table,
    verdicts_table,
)

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Comparison:
    runs: list[Run]  # the base case first

    @property
    def verdicts(self) -> list[str]:
        """A sentence for each pair of runs with plans, and for each run that ended without one or failed."""
        without = [run for run in self.runs if run.state == "finished" and not run.has_plan]
        failed = [run for run in self.runs if run.state == "failed"]
        return [
            *(verdict(first, second) for first, second in combinations(self._planned, 2)),
            *(f"{run.name} {why_no_plan(run)}." for run in without),
            *(f"{run.name} failed, so it is not compared." for run in failed),
        ]

    def tables(self) -> dict[str, "pd.DataFrame"]:
        runs = self.comparable
        names = [run.name for run in runs]
        accounts = [[account, *(run.accounts[account] for run in runs)] for account in ACCOUNTS]
        return {
            "Runs": runs_table(self.runs),
            "Verdicts": verdicts_table(self.verdicts),
            "Accounts": frame([row for row in accounts if any(row[1:])], ["account", *names]),
            "Service": frame(_service(runs), ["demand", *names]),
            "Design": frame(_design(runs), ["decision", *names]),
            "Schedule differences": frame(_schedule_differences(runs), ["reactor or vessel", "when", *names]),
            "Soft limits": soft_limits_table(self.runs),
            "Problems": problems_table(self.runs),
        }

    @property
    def comparable(self) -> list[Run]:
        """The results that cover the same periods as the first."""
        return [run for run in self._planned if run.covers_periods_of(self._planned[0])]

    @property
    def _planned(self) -> list[Run]:
        return [run for run in self.runs if run.is_result]


def compare(
    case: Case,
    scenarios: Sequence[str] | None = None,
    options: Options | None = None,
    *,
    on_progress: Callable[[Comparison], None] | None = None,
    stop: Stop | None = None,
    folder: str | PathLike[str] | None = None,
    cluster: str | None = None,
) -> Comparison:
    """Solve the base case and these scenarios, or all, side by side. The time limit holds for each run.

    Finished runs are kept in `folder`, and are not solved again while their inputs and options stay the same.
    `cluster` is the address of a Dask scheduler. `on_progress` and `stop` are as for `solve`.
    """
    options = options or Options()
    check_options(options)
    prepare(case, None)
    chosen = _chosen(case, scenarios)
    require_inputs(case, *chosen)
    jobs = [Job(run_name(scenario), case, scenario, options) for scenario in (None, *chosen)]
    batch = Batch(Comparison, on_progress, stop, folder, cluster)
    batch.do(jobs)
    batch.share_plans(jobs)
    return batch.study


def verdict(first: Run, second: Run) -> str:
    """One is better only if its plan beats the other's bound: otherwise a longer solve could turn the order round."""
    pair, objective = f"{first.name} and {second.name}", first.objective_name
    if objective != second.objective_name:
        return f"{pair} have different objectives."
    if first.objective is None or second.objective is None:
        return f"{pair} don't both have a plan."
    if not first.covers_periods_of(second):
        return f"{pair} cover different periods, so they are not compared."
    sign, difference = OBJECTIVE_BY_NAME[objective].sign, abs(first.objective - second.objective)
    better, worse = (first, second) if sign * first.objective <= sign * second.objective else (second, first)
    if not differ_surely(first, second):
        why = "within the gap" if worse.bound is not None else f"and {worse.name} has no bound"
        return f"{pair} are {TOO_CLOSE}: {objective} differs by {difference:,.2f}, {why}."
    but = f" But {better.name} passes soft limits." * bool(better.soft_limits)
    side = "lower" if sign > 0 else "higher"
    return f"{better.name} beats {worse.name}: {objective} is {difference:,.2f} {side}.{but}"


def why_no_plan(run: Run) -> str:
    return "is infeasible" if run.status == "infeasible" else "got no plan in the time"


def differ_surely(first: Run, second: Run) -> bool:
    if first.objective is None or second.objective is None:
        return False
    sign = OBJECTIVE_BY_NAME[first.objective_name].sign
    best = min(sign * first.objective, sign * second.objective)
    worse = second if sign * first.objective == best else first
    return worse.bound is not None and sign * worse.bound > best + 1e-6 + 1e-7 * abs(best)


def _chosen(case: Case, scenarios: Sequence[str] | None) -> list[str]:
    known = scenario_names(case)
    if not known and not scenarios:
        raise CaseError("The case has no scenarios. Add rows with a `scenario`, or rows in the sheet Scenarios.")
    names = [scenarios] if isinstance(scenarios, str) else scenarios or known
    names = [name for name in names if not means_base_case(case, name)]
    return list(dict.fromkeys(require_scenario(case, name) for name in names))


def _service(runs: list[Run]) -> list[list[Any]]:
    if not any(run.service["ordered"] for run in runs):
        return []
    rows: list[list[Any]] = [[name, *(run.service[name] for run in runs)] for name in runs[0].service]
    shares = (run.service["owed and on time"] / run.service["owed"] if run.service["owed"] else None for run in runs)
    return [*rows, ["service level %", *map(percent, shares)]]


def _design(runs: list[Run]) -> list[list[Any]]:
    return [[name, *(", ".join(own) or "no" for own in periods)] for name, periods in design_decisions(runs).items()]


def _schedule_differences(runs: list[Run]) -> list[list[Any]]:
    """In the modes of each reactor in each slice, and the route of each vessel from each day."""
    schedule: dict[tuple[str, str], list[set[str]]] = defaultdict(lambda: [set() for _ in runs])
    for place, run in enumerate(runs):
        for row in run.sheets["Plan runs"]:
            when = row["period"] + (f", slice {row['slice']:g}" if row.get("slice", 1) > 1 else "")
            schedule[row["reactor"], when][place].add(row["mode"])
        for row in run.sheets["Plan voyages"]:
            schedule[row["vessel"], f"day {row['day']:g}"][place].add(row["route"])
    rows = [[*key, *(" + ".join(sorted(own)) or "-" for own in names)] for key, names in schedule.items()]
    return sorted((row for row in rows if len(set(row[2:])) > 1), key=lambda row: row[0])
