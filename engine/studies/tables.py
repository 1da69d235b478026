"""The tables that all kinds of study show."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any, Protocol

from engine.data.numbers import number
from engine.studies.run import Run

if TYPE_CHECKING:
    import pandas as pd

TOO_CLOSE = "too close to call"


class Study(Protocol):
    @property
    def runs(self) -> list[Run]: ...
    def tables(self) -> dict[str, "pd.DataFrame"]: ...


def frame(rows: list[list[Any]], columns: list[str]) -> "pd.DataFrame":
    import pandas as pd

    # A scenario may bear the name of a fixed column.
    unique = [name if name not in columns[:index] else f"{name} ({index + 1})" for index, name in enumerate(columns)]
    return pd.DataFrame(rows, columns=unique)


def runs_table(runs: list[Run]) -> "pd.DataFrame":
    rows = [
        [run.name, run.state, run.status, run.objective, run.second_objective, run.bound, percent(run.gap), run.seconds]
        for run in runs
    ]
    table = frame(rows, ["run", "state", "status", "objective", "second objective", "bound", "gap %", "seconds"])
    return table if table["second objective"].notna().any() else table.drop(columns="second objective")


def runs_done(study: Study) -> str:
    return f"{sum(run.is_over for run in study.runs)} of {len(study.runs)} runs done"


def verdicts_table(verdicts: list[str]) -> "pd.DataFrame":
    return frame([[sentence] for sentence in verdicts], ["verdict"])


def problems_table(runs: list[Run]) -> "pd.DataFrame":
    return frame([[run.name, problem] for run in runs for problem in run.problems], ["run", "problem"])


def soft_limits_table(runs: list[Run]) -> "pd.DataFrame":
    return frame([[run.name, limit] for run in runs for limit in run.soft_limits], ["run", "soft limit passed"])


def percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def money(amount: float | None, currency: str = "") -> str:
    return f"{number(round(amount or 0.0, 2) + 0.0)} {currency}".rstrip()


def design_decisions(runs: list[Run]) -> dict[str, list[list[str]]]:
    """Each decision, such as "open R2", with the periods in which each of the runs takes it."""
    decisions: dict[str, list[list[str]]] = defaultdict(lambda: [[] for _ in runs])
    for place, run in enumerate(runs):
        for row in run.sheets.get("Plan design", []):
            decisions[f"{row['action']} {row.get('reactor') or row.get('location')}"][place].append(row["period"])
    return decisions
