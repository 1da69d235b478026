"""Orders that are overdue and can still be delivered move to the first period, each in its own row.

Those that have had goods early keep their quantity, which days of cover count, and say how much they have had.
"""

import numpy as np

from engine.analysis.roll.cut import Cut, laid_rows
from engine.analysis.roll.scenarios import keep_terms
from engine.analysis.rows import NOISE, Row, key_of, tidy
from engine.data.case import Case


def carry_orders(cut: Cut, case: Case) -> None:
    orders, planned, table = cut.problem.orders, cut.problem.case["Demand"], case["Demand"]
    delivered = np.zeros(len(orders))
    for order, at, quantity in cut.result.plan.deliveries:
        if at < cut.first_slice[orders.location[order]]:
            delivered[order] += quantity
    typed_row, moved = typed_rows(cut, cut.typed), []
    for order in np.flatnonzero((orders.period < cut.period) & (orders.last_period >= cut.period)).tolist():
        rows = [planned.row(row) for row in orders.rows[order]]
        so_far = delivered[order] + sum(row.get("delivered early", 0.0) for row in rows)
        for row, left in zip(orders.rows[order], _left_of(rows, so_far), strict=True):
            if left["quantity"] > NOISE:
                cells = left | {
                    "period": cut.name,
                    "delivered early": None,
                    "overdue days": tidy(cut.day - orders.due_day[order]),
                    "rolled from": planned.get(row, "rolled from") or cut.calendar.names[orders.period[order]],
                }
                moved.append(typed_row[row])
                for column, cell in cells.items():
                    if cell != table.get(moved[-1], column):
                        table.set(moved[-1], column, cell)
    for order in np.flatnonzero((orders.period >= cut.period) & (delivered > NOISE)).tolist():
        first = orders.rows[order][0]
        table.set(
            typed_row[first], "delivered early", tidy(planned.row(first).get("delivered early", 0.0) + delivered[order])
        )
    keep_terms(cut, case, moved)


def carry_demanded(cut: Cut, case: Case) -> None:
    """Demanded production counts the products that occur in Demand, so each keeps a row, with nothing ordered."""
    if "demanded production" not in case["Settings"].column("value"):
        return
    table, typed_row = case["Demand"], typed_rows(cut, cut.typed)
    rows = {index: table.row(index) for index in typed_row}
    ahead = {key_of(row, ("product",)) for row in rows.values() if not cut.starts_before(row["period"])}
    for product, index in {key_of(row, ("product",)): index for index, row in rows.items()}.items():
        if product not in ahead:
            cells = {"period": cut.name, "quantity": 0.0, "minimum": None, "rolled from": rows[index]["period"]}
            for column, cell in cells.items():
                table.set(index, column, cell)


def typed_rows(cut: Cut, case: Case) -> list[int]:
    """For each row of Demand in the plan's scenario, its row as typed."""
    return laid_rows(case, "Demand", cut.scenario)[1].rows


def _left_of(rows: list[Row], delivered: float) -> list[Row]:
    """The rows of one order are served from the top."""
    owed = max(sum(row.get("minimum", 0.0) for row in rows) - delivered, 0.0)
    quantities = []
    for row in rows:
        quantities.append(max(row["quantity"] - delivered, 0.0))
        delivered = max(delivered - row["quantity"], 0.0)
    minimums = []
    for row, quantity in reversed(list(zip(rows, quantities, strict=True))):
        minimums.append(min(row.get("minimum", 0.0), quantity, owed))
        owed -= minimums[-1]
    return [
        {"quantity": tidy(quantity), "minimum": tidy(minimum) or None}
        for quantity, minimum in zip(quantities, reversed(minimums), strict=True)
    ]
