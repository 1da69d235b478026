"""The budgets with their worth, which takes a solver."""

from contextlib import suppress
from threading import Event
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from engine.check.result import Result
from engine.data.findings import CaseError
from engine.runner.solving import analyse

if TYPE_CHECKING:
    import pandas as pd

_WORTHS: WeakKeyDictionary[Result, dict[int, float]] = WeakKeyDictionary()  # showing and saving a plan ask alike


def budget_worths(result: Result, stop: Event | None = None) -> dict[int, float]:
    from engine.analysis.budgets import held_by

    if result not in _WORTHS and result.keeps_rules and held_by(result):
        found = dict(analyse("engine.analysis.bottlenecks:find_worths", result, stop))
        if not (stop and stop.is_set()):
            _WORTHS[result] = found
    return _WORTHS.get(result, {})


def priced_budgets(result: Result) -> "pd.DataFrame":
    from engine.analysis.reports.budget_use import budgets

    return budgets(result, budget_worths(result))


def budget_tables(result: Result | None) -> dict[str, "pd.DataFrame"]:
    """For a plan that is saved. A solver that fails costs it the worths, and nothing else."""
    with suppress(CaseError):
        if result is not None and result.problem.budgets:
            return {"Budget status": priced_budgets(result)}
    return {}
