"""The plan from which a schedule is drawn by hand."""

import numpy as np

from engine.analysis.service import owed_by
from engine.problem.editing.edits import add_run
from engine.problem.plan import Bought, Delivery, Plan
from engine.problem.problem import NONE, Problem


def blank_plan(problem: Problem) -> Plan:
    """What happens whatever the schedule, so that the stock shows what is missing.

    Owed orders leave their tanks when they are due, take-all purchases come in, and a reactor that may not idle stays
    in its initial mode.
    """
    plan, orders = Plan(), problem.orders
    owed = owed_by(problem)
    for order in np.flatnonzero(owed > 0).tolist():
        location = int(orders.location[order])
        if (location, int(orders.product[order])) in problem.tanks.index:
            last_slice = (int(orders.period[order]) + 1) * problem.locations[location].grid.slices - 1
            plan.deliveries.append(Delivery(order, last_slice, float(owed[order])))
    for index, purchase in enumerate(problem.purchases):
        grid = problem.locations[purchase.location].grid
        is_taken = purchase.exists.astype(bool) & purchase.take_all.astype(bool) & np.isfinite(purchase.limit_per_day)
        for at in np.flatnonzero(is_taken[grid.period]).tolist():
            plan.purchases.append(
                Bought(index, at, float(purchase.limit_per_day[grid.period[at]] * grid.days[at]), 0.0)
            )
    for index, reactor in enumerate(problem.reactors):
        must_run = reactor.operation == "run-mode" and reactor.is_open and not reactor.may_idle
        if must_run and reactor.initial_mode != NONE:
            plan = add_run(problem, plan, index, reactor.initial_mode, 0.0, problem.calendar.horizon_days)
    return plan
