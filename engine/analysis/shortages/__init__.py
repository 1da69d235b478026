"""Why demand is late or lost: what holds it back, or that serving it doesn't pay."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.attention import lost_demand
from engine.analysis.shortages.steps import Cause
from engine.analysis.shortages.trace import Tracer
from engine.check.replay import ABSOLUTE
from engine.check.result import Result
from engine.check.words import Words

__all__ = ["Cause", "Shortage", "explain_shortages"]
_CAUSES = 4  # named for one order; the nearest come first


@dataclass(frozen=True)
class Shortage:
    order: int
    late: float
    lost: float
    message: str
    causes: tuple[Cause, ...]  # what holds it back, or one of the kind "doesn't pay"
    row: int  # in Problem.case's Demand


def explain_shortages(result: Result, most: int = 200) -> list[Shortage]:
    """The largest first."""
    problem, orders, words = result.problem, result.problem.orders, Words(result.problem)
    late, lost = np.where(result.late > ABSOLUTE, result.late, 0.0), lost_demand(result)
    tracer, shortages = Tracer(result), []
    for order in np.argsort(-(late + lost), kind="stable")[: min(most, np.count_nonzero(late + lost))].tolist():
        location, product, due = (int(column[order]) for column in (orders.location, orders.product, orders.period))
        place = problem.locations[location]
        # What is lost could have come in any period of its window; what is only late, in its own.
        last = orders.last_period[order] if lost[order] else due
        slices = range(due * place.grid.slices, (last + 1) * place.grid.slices)
        if not lost[order] and orders.due_day[order] < problem.calendar.start[due]:
            overdue = "the order was overdue before its period began"
            causes = [Cause("overdue", overdue, "Demand", orders.rows[order][0], "overdue days")]
        else:
            way, causes = tracer.trace([(location, product, at) for at in slices])
            causes = [_does_not_pay(result, order, way, bool(lost[order]))] if way else causes[:_CAUSES]
        category = f" ({orders.category[order]})" if orders.category[order] else ""
        fates = [f"{words.quantity(q)} {fate}" for q, fate in ((lost[order], "lost"), (late[order], "late")) if q]
        message = (
            f"{problem.products[product]}{category} for {place.name} in {words.period(due)}: {' and '.join(fates)}, "
            f"because {'; '.join(cause.message for cause in causes)}"
        )
        shortages.append(
            Shortage(order, float(late[order]), float(lost[order]), message, tuple(causes), orders.rows[order][0])
        )
    return shortages


def _does_not_pay(result: Result, order: int, way: str, is_lost: bool) -> Cause:
    problem, orders, words = result.problem, result.problem.orders, Words(result.problem)
    weights, unit = problem.objective.weights, problem.case.setting("unit") or "unit"
    earns = "delivered" in weights or ("revenue" in weights and orders.price[order] > 0)
    if not problem.objective.counts_costs and earns and is_lost:
        message = f"of the plan's other choices, not of one limit: it would take {way}"
        return Cause("other choices", message, "Demand", orders.rows[order][0], "quantity")
    if not problem.objective.counts_costs:
        column, gain = "quantity", f"the objective, {problem.objective.name}, would gain nothing"
    elif is_lost:
        worth = orders.shortage_cost[order] + orders.price[order] * ("revenue" in weights)
        column = "price" if "revenue" in weights else "shortage cost"
        gain = f"one more {unit} is worth only {words.money(worth)}"
    else:
        column, gain = "late cost", f"a day late costs only {words.money(orders.late_cost[order])} a {unit}"
    message = f"serving it{'' if is_lost else ' on time'} doesn't pay: it would take {way}, and {gain}"
    return Cause("doesn't pay", message, "Demand", orders.rows[order][0], column)
