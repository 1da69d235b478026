"""Any report by its name, with the case's labels or totalled by them."""

from collections.abc import Callable, Sequence

import pandas as pd

from engine.analysis import reports
from engine.analysis.groups import NOTHING_ADDS_UP, can_total, keys_of, total_by, with_labels
from engine.analysis.reports import causes, goods, load, margins, money
from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import CaseError
from engine.runner.budgets import priced_budgets
from engine.runner.explaining import shortages

Report = Callable[[Result], pd.DataFrame]

REPORTS: dict[str, Report] = {name.replace("_", " "): getattr(reports, name) for name in reports.__all__} | {
    "cost trace": margins.cost_trace,
    "load": load.load,
    "margins": margins.margins,
    "margins as paid": lambda result: margins.margins(result, discounted=False),
    "profit and loss": money.profit_and_loss,
    "stock worth": margins.stock_worth,
    "working capital": margins.working_capital,
}
_SLOW: dict[str, Report] = {
    "budgets": priced_budgets,
    "causes": lambda result: causes.causes(result, shortages(result)),
}
_NO_TOTALS = ("blend sheet", "budgets", "run list", "tank contents", "tank schedule")  # their figures don't add up
# Each is of no use to a case that fills none of these sheets.
_NEEDS = {
    "blend sheet": ("Blends",),
    **dict.fromkeys(("tank contents", "tank schedule"), ("Tank farm",)),
    **dict.fromkeys(("calls", "voyages"), ("Vessels",)),
    **dict.fromkeys(("production", "run list", "runs"), ("Reactors",)),
    "flows": ("Lanes", "Vessels"),
}
# These are totals already, so other totals are made from their details.
_DETAILS: dict[str, Report] = {
    "accounts": money.accounts_by_period,
    "causes": lambda result: causes.orders_by_cause(result, shortages(result)),
    "demand by period": goods.demand_with_share,
    "flows": goods.flows_by_period,
    "service": goods.demand_with_share,
    "tanks": goods.stock,
    "utilisation": load.load,
    "working capital": margins.working_capital_by_product,
}


def report(result: Result, name: str, by: str | Sequence[str] = (), labels: bool = False) -> pd.DataFrame:
    known = REPORTS | _SLOW
    if name not in known:
        raise CaseError(f"There is no report {name!r}. The reports are {', '.join(sorted(known))}.")
    if by and name in _NO_TOTALS:
        raise CaseError(NOTHING_ADDS_UP)
    if by:
        table = total_by(result.problem, _detail(result, name), [by] if isinstance(by, str) else by)
    else:
        table = known[name](result)
    return with_labels(result.problem, table) if labels else table


def reports_for(case: Case) -> list[str]:
    """Those that are quick to make, and that the case has a use for."""
    return sorted(name for name in REPORTS.keys() - _SLOW if any(len(case[s]) for s in _NEEDS.get(name, ("Periods",))))


def keys_for(result: Result, name: str) -> list[str]:
    """What that report can be totalled by."""
    if name in _NO_TOTALS or not can_total(table := _detail(result, name)):
        return []
    return list(keys_of(result.problem, table))


def _detail(result: Result, name: str) -> pd.DataFrame:
    return (REPORTS | _DETAILS)[name](result)
