"""What each delivery costs and earns, and what the stock is worth."""

import numpy as np
import pandas as pd

from engine.analysis.reports.labels import names, order_labels, period_labels, places, ratio
from engine.analysis.reports.money import accounts
from engine.analysis.tracing import CHARGES, Trace, trace_costs
from engine.analysis.tracing.network import DELIVERED, LEFT, UNALLOCATED
from engine.check.replay import ABSOLUTE
from engine.check.result import Result
from engine.problem.problem import NONE

PARTS = tuple(dict.fromkeys(part for _, part in CHARGES))


def margins(result: Result, discounted: bool = True) -> pd.DataFrame:
    """A row for each location, product, category and period of delivery. Money is discounted like the accounts."""
    problem, orders, trace = result.problem, result.problem.orders, trace_costs(result)
    rows = np.flatnonzero((trace.flows.target == DELIVERED) & (trace.flows.quantity > 0))
    order, period, quantity = (column[rows] for column in (trace.flows.order, trace.flows.first, trace.flows.quantity))
    discount = problem.discount[period] if discounted else 1.0
    costs = (trace.discounted if discounted else trace.paid).carried[rows]
    labels = {column: cells[order] for column, cells in order_labels(problem).items()} | {"period": period}
    figures = {"quantity": quantity, "revenue": quantity * orders.price[order] * discount}
    figures |= {part: costs[:, [of == part for _, of in CHARGES]].sum(axis=1) for part in PARTS}
    figures |= {"cost": costs.sum(axis=1), "prepaid goods": trace.prepaid[rows] * discount}
    in_order = np.lexsort((period, orders.product[order], orders.location[order]))
    table = pd.DataFrame(labels | figures).iloc[in_order].groupby(list(labels), as_index=False, sort=False).sum()
    table["period"], prepaid = names(problem.calendar.names, table["period"]), table.pop("prepaid goods")
    table["margin"] = table["revenue"] - table["cost"]
    table["margin share"] = ratio(table["margin"], table["revenue"])
    for figure in ("cost", "margin"):
        table[f"{figure} per unit"] = ratio(table[figure], table["quantity"])
    if (prepaid > ABSOLUTE).any():
        table["prepaid goods"], table["margin after prepaid"] = prepaid, table["margin"] - prepaid
    return table


def cost_trace(result: Result) -> pd.DataFrame:
    """Where each account's costs end. What was never put on a flow of goods is unallocated too."""
    trace, table = trace_costs(result), accounts(result)[["account", "amount"]]
    table = table[table["account"] != "revenue"].reset_index(drop=True)
    costs, target = trace.discounted, trace.flows.target
    by_account = np.array([[account == name for name, _ in CHARGES] for account in table["account"]])
    delivered, left, lost = (costs.carried[target == end].sum(axis=0) for end in (DELIVERED, LEFT, UNALLOCATED))
    table["delivered"], table["in stock"] = by_account @ delivered, by_account @ left
    table["unallocated"] = table["amount"] - by_account @ (costs.charged - lost - costs.stranded)
    return table


def stock_worth(result: Result) -> pd.DataFrame:
    """A row for each tank and period, at the period's end. Not discounted."""
    problem, tanks, trace = result.problem, result.problem.tanks, trace_costs(result)
    flows, periods = trace.flows, len(problem.calendar)
    rows = np.flatnonzero((flows.tank != NONE) & (flows.until > flows.first))
    tank, period = np.divmod(np.arange(len(tanks) * periods), periods)
    level, worth = (
        np.bincount(flows.tank[rows] * periods + flows.first[rows], figure[rows], len(tank))
        for figure in (flows.quantity, _worth(trace))
    )
    where = places(problem, tanks.location[tank], tanks.product[tank])
    return pd.DataFrame({**where, "period": names(problem.calendar.names, period), "level": level, "worth": worth})


def working_capital(result: Result) -> pd.DataFrame:
    """The worth of all goods in tanks and under way at each period's end. Not discounted."""
    return pd.DataFrame(
        period_labels(result.problem) | {name: held.sum(axis=0) for name, held in _held(result).items()}
    )


def working_capital_by_product(result: Result) -> pd.DataFrame:
    products, periods = result.problem.products, result.problem.calendar.names
    rows = pd.MultiIndex.from_product([products, periods], names=["product", "period"])
    return pd.DataFrame({name: held.ravel() for name, held in _held(result).items()}, rows).reset_index()


def _held(result: Result) -> dict[str, np.ndarray]:
    """Each [product, P]."""
    trace, shape = trace_costs(result), (len(result.problem.products), len(result.problem.calendar) + 1)
    flows, worth = trace.flows, _worth(trace)
    figures = {
        "quantity in stock": flows.quantity,
        "in tanks": worth * (flows.tank != NONE),
        "under way": worth * (flows.tank == NONE),
        "working capital": worth,
        "of which prepaid": trace.prepaid,
    }
    rows, held = np.flatnonzero(flows.until > flows.first), {}
    for name, figure in figures.items():
        gains = np.zeros(shape)
        np.add.at(gains, (flows.product[rows], flows.first[rows]), figure[rows])
        np.add.at(gains, (flows.product[rows], flows.until[rows]), -figure[rows])
        held[name] = gains.cumsum(axis=1)[:, :-1].round(6) + 0.0
    return held


def _worth(trace: Trace) -> np.ndarray:
    return trace.paid.carried.sum(axis=1) + trace.prepaid
