"""The overview: totals, accounts, investments and problems."""

from collections.abc import Mapping
from math import isnan
from typing import TypeVar

import numpy as np
import pandas as pd

from engine.analysis.attention import needs_attention
from engine.analysis.cash import cash_flows
from engine.analysis.investments import book_value, spending
from engine.analysis.reports.labels import period_labels, with_moments
from engine.analysis.service import early_demand, optional_left, owed_misses, service_level
from engine.analysis.soft_limits import passed_limits
from engine.check.replay import ABSOLUTE
from engine.check.result import Result
from engine.problem.problem import Problem

_Amount = TypeVar("_Amount")


def summary(result: Result) -> pd.DataFrame:
    """Columns: figure, value, unit. Figures that the case has no use for are left out."""
    problem = result.problem
    unit, currency = (problem.case.setting(name) or "" for name in ("unit", "currency"))
    rows = [
        (f"{label}: {objective.name}", value, currency if objective.counts_money else unit)
        for label, objective, value in (
            ("objective", problem.objective, result.objective),
            ("second objective", problem.second_objective, result.second_objective),
        )
        if objective
    ]
    real_costs = sum(amount for name, amount in result.accounts.items() if name not in ("revenue", "penalty"))
    rows += [
        ("revenue", result.accounts["revenue"], currency),
        ("costs", real_costs, currency),
        ("penalty (not real money)", result.accounts["penalty"], currency),
    ]
    if credit := book_value(result):
        rows += [
            ("invested (not discounted)", spending(result).sum(), currency),
            ("book value, taken off the costs", credit, currency),
        ]
    if ordered := problem.orders.quantity.sum():
        rows += [
            ("demand", ordered, unit),
            ("delivered on time", result.on_time.sum(), unit),
            ("delivered late", result.late.sum(), unit),
            ("not delivered", owed_misses(result).lost.sum(), unit),
        ]
    for figure, amount in (
        ("optional, not taken up", optional_left(result).sum()),
        ("on time, but early", early_demand(result).sum()),
        ("written off", sum(row.quantity for row in result.plan.disposals)),
    ):
        rows += [(figure, amount, unit)] * bool(amount > ABSOLUTE)
    if (level := service_level(result)) is not None:
        rows += [("service level", 100 * level, "% of owed demand on time")]
    if problem.reactors:
        rows += [("made", result.measures["made"], unit), ("changeovers", len(result.changeovers), "")]
    if problem.farm:
        rows += [("tank switches", len(result.plan.switches), "")]
    if problem.vessels:
        rows += [("voyages", len(result.sailings), "")]
    if problem.recovery:
        recovered = np.concatenate([np.zeros(0), *result.recovered])
        rows += [
            ("added by recovery", np.maximum(recovered, 0).sum(), unit),
            ("removed by recovery", np.maximum(-recovered, 0).sum(), unit),
        ]
    rows += [("broken rules", len(result.breaches), "")]
    if passed := passed_limits(result):
        rows += [("soft limits passed", len(passed), "")]
    return pd.DataFrame(rows, columns=["figure", "value", "unit"]).astype({"value": float})


def accounts(result: Result) -> pd.DataFrame:
    """Columns: account, amount, in objective."""
    counted = result.problem.objective.weights
    rows = [(name, amount, name in counted) for name, amount in _in_use(result, result.accounts).items()]
    return pd.DataFrame(rows, columns=["account", "amount", "in objective"])


def _in_use(result: Result, by_account: Mapping[str, _Amount]) -> dict[str, _Amount]:
    return {name: amount for name, amount in by_account.items() if name != "budget" or result.problem.budgets}


def accounts_by_period(result: Result) -> pd.DataFrame:
    table = pd.DataFrame({"period": result.problem.calendar.names, **_in_use(result, result.by_period)})
    return table.melt("period", var_name="account", value_name="amount")


def money_spent(result: Result) -> dict[str, np.ndarray]:
    """The accounts by period, discounted, with design as it is spent and any book value as an entry of its own."""
    amounts = _in_use(result, result.by_period)
    if credit := book_value(result):
        amounts["book value"] = np.append(np.zeros(len(result.problem.calendar) - 1), -credit)
        amounts["design"] = (amounts["design"] - amounts["book value"]).round(6) + 0.0
    return amounts


def profit_and_loss(result: Result) -> pd.DataFrame:
    """A row for each period, as paid: not discounted, without penalties, and without the book value."""
    flows, invested = cash_flows(result), spending(result)
    revenue = flows.pop("revenue", np.zeros_like(invested))
    paid = {name: 0.0 - amounts for name, amounts in flows.items() if name != "design"}
    spent = sum(paid.values(), np.zeros_like(invested))
    table = {**period_labels(result.problem), "revenue": revenue, **paid}
    table |= {"operating costs": spent, "operating result": revenue - spent}
    return pd.DataFrame(table | {"invested": invested, "cash flow": revenue - spent - invested})


def costs(result: Result, book_value_apart: bool = False) -> pd.DataFrame:
    """A row for each period and a column for each account, discounted. The total leaves out revenue and penalty."""
    amounts = money_spent(result) if book_value_apart else _in_use(result, result.by_period)
    revenue, penalty = amounts.pop("revenue"), amounts.pop("penalty")
    figures = {"revenue": revenue, **amounts, "total cost": sum(amounts.values()), "penalty": penalty}
    return pd.DataFrame(period_labels(result.problem) | figures)


def investments(result: Result) -> pd.DataFrame:
    """What is opened, closed and bought, in order of time. Costs are as paid, not discounted."""
    problem, rows = result.problem, []
    for action, index, at in result.plan.design:
        if action == "buy":
            reactor, location, cost = None, problem.locations[index], problem.locations[index].purchase_cost
        else:
            unit = problem.reactors[index]
            reactor, location = unit.name, problem.locations[unit.location]
            cost = unit.opening_cost if action == "open" else unit.closing_cost
        period, day = problem.calendar.names[location.grid.period[at]], location.grid.start[at] + 1
        rows.append((action, location.name, reactor, period, day, 0.0 if isnan(cost) else cost))
    table = pd.DataFrame(rows, columns=["action", "location", "reactor", "period", "day", "cost"])
    return with_moments(problem, table.sort_values("day", kind="stable", ignore_index=True), {"day": "date"})


def problems(result: Result) -> pd.DataFrame:
    """Every broken rule. Columns: rule, period, amount, message, cell."""
    problem = result.problem
    rows = [
        (b.rule, _period(problem, b.period), b.amount, b.message, cell_name(problem, b.sheet, b.row, b.column))
        for b in result.breaches
    ]
    return pd.DataFrame(rows, columns=["rule", "period", "amount", "message", "cell"])


def attention(result: Result) -> pd.DataFrame:
    """Columns: severity, topic, message, cell."""
    rows = [
        (each.severity, each.topic, each.message, cell_name(result.problem, each.sheet, each.row, each.column))
        for each in needs_attention(result)
    ]
    return pd.DataFrame(rows, columns=["severity", "topic", "message", "cell"])


def cell_name(problem: Problem, sheet: str, row: int | None, column: str) -> str:
    return sheet if row is None else f"{sheet}!{problem.case[sheet].address(row, column)}"


def _period(problem: Problem, period: int | None) -> str | None:
    return None if period is None else problem.calendar.names[period]
