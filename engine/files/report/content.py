"""The tables of the reports, the same for a workbook and a folder."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from engine.analysis.soft_limits import passed_limits
from engine.data.case import Case
from engine.data.numbers import number
from engine.files.limits import MAX_ROWS
from engine.files.plain import PlainSheet
from engine.files.report.frames import sheet_of, value_of

if TYPE_CHECKING:
    import pandas as pd

    from engine.check.result import Result


@dataclass(eq=False)
class Report:
    case: Case
    result: "Result | None"
    tables: dict[str, PlainSheet] = field(default_factory=dict)
    offer: str = ""  # how to get a plan within the soft limits that this one passes


def make_report(
    case: Case, result: "Result | None", summary: Mapping[str, object], extra: Mapping[str, "pd.DataFrame"]
) -> Report:
    report = Report(Case(dict(case.tables)), result)
    if result is not None and result.keeps_rules and passed_limits(result):
        clean = summary.get("objective within limits")
        aim = "To look for a plan within all limits"
        if isinstance(clean, float):
            aim = f"A plan within all limits has {result.problem.objective.name} {number(clean)}. For that"
        report.offer = f"{aim}, choose Solve within limits in the window, or solve with --within-limits."
    frames = {**(_frames(result) if result else {}), **extra}
    report.tables = {name: sheet_of(name, frame) for name, frame in frames.items()}
    cut = {
        f"{name} is cut short": f"A sheet holds only the first {MAX_ROWS - 1:,} of its {len(frame):,} rows."
        for name, frame in frames.items()
        if len(frame) >= MAX_ROWS
    }
    if given := {figure: value for figure, value in {**summary, **cut}.items() if value_of(value) is not None}:
        table = report.tables.pop("Summary", PlainSheet("Summary", ["figure", "value", "unit"], [[], [], []]))
        figures, values, units = table.columns
        figures += given
        values += map(value_of, given.values())
        units += [None] * len(given)
        report.tables = {"Summary": table, **report.tables}
    return report


def _frames(result: "Result") -> dict[str, "pd.DataFrame"]:
    from engine.analysis import reports
    from engine.analysis.groups import with_labels
    from engine.analysis.reports import goods, load, margins

    stock, has_orders = reports.stock(result), bool(len(result.problem.orders))
    optional = {
        "Service": reports.demand_by_period(result, optional_apart=True) if has_orders else [],
        "Shortages": goods.shortfalls(result),
        "Margins": margins.margins(result),
        "Cost trace": margins.cost_trace(result) if has_orders else [],
        "Working capital": held if (held := margins.working_capital(result))["working capital"].any() else [],
        "Production": reports.production(result),
        "Runs": reports.runs(result),
        "Run list": reports.run_list(result),
        "Blend sheet": reports.blend_sheet(result),
        "Tank contents": reports.tank_contents(result),
        "Budget status": reports.budgets(result),
        "Voyages": reports.voyages(result),
        "Port calls": reports.calls(result),
        "Utilisation": reports.utilisation(result),
        "Load": load.load(result),
        "Investments": reports.investments(result),
        "Tank levels": stock,
    }
    return {
        "Summary": reports.summary(result),
        "Problems": _problems(result),
        "Costs": reports.costs(result, book_value_apart=True),
        "Accounts": reports.accounts(result),
        "Stock": _stock_by_period(result, stock),
        **{name: with_labels(result.problem, frame) for name, frame in optional.items() if len(frame)},
    }


def _problems(result: "Result") -> "pd.DataFrame":
    """Every broken rule, every soft limit that is passed, and then what else needs attention."""
    import pandas as pd

    from engine.analysis import reports
    from engine.analysis.reports.money import cell_name

    broken, notices = reports.problems(result), reports.attention(result)
    rows = [("broken rule", row.rule, row.period, row.amount, row.cell, row.message) for row in broken.itertuples()]
    problem, passed = result.problem, passed_limits(result)
    for limit in passed:
        period, cell = problem.calendar.names[limit.period], cell_name(problem, limit.sheet, limit.row, limit.column)
        rows.append(("soft limit", limit.rule, period, limit.amount, cell, limit.message))
    listed = {limit.message for limit in passed}
    rows += [
        (row.severity, row.topic, None, None, row.cell, row.message)
        for row in notices.itertuples()
        if row.topic != "rules" and row.message not in listed
    ]
    return pd.DataFrame(rows, columns=["severity", "topic", "period", "amount", "cell", "message"])


def _stock_by_period(result: "Result", stock: "pd.DataFrame") -> "pd.DataFrame":
    """Each product's stock at the end of each period, over all locations."""
    import pandas as pd

    from engine.analysis.reports.labels import moments

    calendar = result.problem.calendar
    closing = stock.drop_duplicates(["location", "product", "period"], keep="last")
    levels = closing.groupby(["period", "product"], sort=False)["level"].sum().unstack(sort=False)
    when = pd.DataFrame({"period": calendar.names, **moments(result.problem, "date", calendar.start)})
    return pd.concat([when, levels.reindex(calendar.names).reset_index(drop=True)], axis=1)
