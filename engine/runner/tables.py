"""Any report by its name, with the case's labels or totalled by them."""

from collections.abc import Callable, Sequence

import pandas as pd

from engine.analysis import reports
from engine.analysis.groups import can_total, keys_of, total_by, with_labels
from engine.analysis.reports import goods, load, margins, money
from engine.check.result import Result
from engine.data.findings import CaseError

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
# These are totals already, so other totals are made from their details.
_DETAILS: dict[str, Report] = {
    "accounts": money.accounts_by_period,
    "demand by period": goods.demand_with_share,
    "flows": goods.flows_by_period,
    "service": goods.demand_with_share,
    "tanks": goods.stock,
    "utilisation": load.load,
    "working capital": margins.working_capital_by_product,
}


def report(result: Result, name: str, by: str | Sequence[str] = (), labels: bool = False) -> pd.DataFrame:
    if name not in REPORTS:
        raise CaseError(f"There is no report {name!r}. The reports are {', '.join(sorted(REPORTS))}.")
    if by:
        table = total_by(result.problem, _detail(result, name), [by] if isinstance(by, str) else by)
    else:
        table = REPORTS[name](result)
    return with_labels(result.problem, table) if labels else table


def keys_for(result: Result, name: str) -> list[str]:
    """What that report can be totalled by."""
    table = _detail(result, name)
    return list(keys_of(result.problem, table)) if can_total(table) else []


def _detail(result: Result, name: str) -> pd.DataFrame:
    return _DETAILS.get(name, REPORTS[name])(result)
