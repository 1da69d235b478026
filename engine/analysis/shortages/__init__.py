"""Why demand is late or lost: what holds it back, or that serving it doesn't pay."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.attention import lost_demand
from engine.analysis.shortages.steps import Cause, Node
from engine.analysis.shortages.trace import Tracer, Way
from engine.check.replay import ABSOLUTE
from engine.check.result import Result
from engine.check.words import Words

__all__ = ["MOST_SHORTAGES", "Cause", "Shortage", "explain_shortages"]
MOST_SHORTAGES = 200  # each takes a walk through the plan
_CAUSES = 4  # named for one order; the nearest come first


@dataclass(frozen=True)
class Shortage:
    order: int
    late: float
    lost: float
    message: str
    causes: tuple[Cause, ...]  # the limits that hold it back, or one cause where there is none
    row: int  # in Problem.case's Demand


def explain_shortages(result: Result, most: int = MOST_SHORTAGES) -> list[Shortage]:
    """The largest first."""
    problem, orders, words = result.problem, result.problem.orders, Words(result.problem)
    late, lost = np.where(result.late > ABSOLUTE, result.late, 0.0), lost_demand(result)
    tracer, shortages = Tracer(result), []
    for order in np.argsort(-(late + lost), kind="stable")[: min(most, np.count_nonzero(late + lost))].tolist():
        due = int(orders.period[order])
        # What is lost could have come in any period of its window; what is only late, in its own.
        last = orders.last_period[order] if lost[order] else due
        if not lost[order] and orders.due_day[order] < problem.calendar.start[due]:
            overdue = "the order was overdue before its period began"
            causes = [Cause("overdue", overdue, "Demand", orders.rows[order][0], "overdue days")]
        else:
            way, causes = tracer.trace(_nodes(result, order, due, last))
            causes = [_why_not(result, tracer, order, way, bool(lost[order]))] if way else causes[:_CAUSES]
        fates = [f"{words.quantity(q)} {fate}" for q, fate in ((lost[order], "lost"), (late[order], "late")) if q]
        message = f"{words.order(order)}: {' and '.join(fates)}, because {'; '.join(cause.message for cause in causes)}"
        shortages.append(
            Shortage(order, float(late[order]), float(lost[order]), message, tuple(causes), orders.rows[order][0])
        )
    return shortages


def _nodes(result: Result, order: int, first: int, last: int) -> list[Node]:
    """Where the order can be served in these periods."""
    location, product = int(result.problem.orders.location[order]), int(result.problem.orders.product[order])
    slices = result.problem.locations[location].grid.slices
    return [(location, product, at) for at in range(first * slices, (last + 1) * slices)]


def _why_not(result: Result, tracer: Tracer, order: int, way: Way, is_lost: bool) -> Cause:
    """The plan may be edited or short of the best, so an open way is too dear only where the figures show it."""
    problem, orders, words = result.problem, result.problem.orders, Words(result.problem)
    objective, row, unit = problem.objective, orders.rows[order][0], problem.case.setting("unit") or "unit"
    price = orders.price[order] * ("revenue" in objective.weights)
    cost = way.cost / problem.discount[orders.period[order]]
    takes = f"it would take {way.takes}, for {words.money(cost)} or more a {unit}"
    if not objective.counts_costs:
        if not is_lost or not (price > 0 or "delivered" in objective.weights):
            message = f"the objective, {objective.name}, doesn't reward serving it{'' if is_lost else ' on time'}"
            return Cause("doesn't pay", f"{message}: it would take {way.takes}", "Demand", row, "quantity")
    elif is_lost:
        if cost >= (worth := orders.shortage_cost[order] + price):
            message = f"serving it doesn't pay: {takes}, and one more {unit} is worth only {words.money(worth)}"
            column = "price" if "revenue" in objective.weights else "shortage cost"
            return Cause("doesn't pay", message, "Demand", row, column)
    elif way.cost >= _cost_when_late(result, tracer, order, price):
        gain = f"a day late costs only {words.money(orders.late_cost[order])} a {unit}"
        return Cause("doesn't pay", f"serving it on time doesn't pay: {takes}, and {gain}", "Demand", row, "late cost")
    message = f"of the plan's other choices, not of one limit: it would take {way.takes}"
    return Cause("other choices", message, "Demand", row, "quantity")


def _cost_when_late(result: Result, tracer: Tracer, order: int, price: float) -> float:
    """Of the unit that is delivered last: its supply, its lateness and the wait for its price. inf if unknown."""
    problem, orders = result.problem, result.problem.orders
    slices = problem.locations[orders.location[order]].grid.slices
    last = max(row.slice for row in result.plan.deliveries if row.order == order and row.quantity > 0) // slices
    way = tracer.trace(_nodes(result, order, last, last))[0]
    lateness = orders.late_cost[order] * (problem.calendar.start[last] - orders.due_day[order])
    wait = price * (problem.discount[orders.period[order]] - problem.discount[last])
    return way.cost + lateness * problem.discount[last] + wait if way else np.inf
