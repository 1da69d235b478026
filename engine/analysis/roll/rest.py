"""The part of the plan after the cut, as the new case's plan."""

from engine.analysis.roll.cut import Cut
from engine.analysis.roll.fleet import rest_of_fleet
from engine.analysis.roll.orders import typed_rows
from engine.data.case import Case
from engine.data.scenarios import apply_scenario
from engine.problem.build.reading import Reading
from engine.problem.build.trade import build_orders
from engine.problem.plan import Plan
from engine.problem.plan_sheets import plan_tables


def add_rest_of_plan(cut: Cut, rolled: Case, kept_demand: list[int]) -> None:
    """`kept_demand` has, for each row of Demand, its row in the old case."""
    rest, new_orders = _rest_of_plan(cut, rolled), _new_orders(cut, rolled, kept_demand)
    rest.deliveries = sorted(row for row in rest.deliveries if row.order in new_orders)
    rolled.tables |= plan_tables(cut.problem, rest, rolled)
    table, orders = rolled["Plan deliveries"], cut.problem.orders
    for row, delivery in enumerate(rest.deliveries):
        if orders.period[delivery.order] < cut.period:
            table.set(row, "due", cut.name)
        if new_orders[delivery.order] != orders.number[delivery.order]:
            table.set(row, "order", new_orders[delivery.order])


def _new_orders(cut: Cut, rolled: Case, kept_demand: list[int]) -> dict[int, int]:
    """For each old order that goes on, its new number: those that are overdue have joined the first period's."""
    old_rows, new_rows = typed_rows(cut, cut.typed), typed_rows(cut, rolled)
    old_order = {old_rows[row]: order for order, rows in enumerate(cut.problem.orders.rows) for row in rows}
    new = build_orders(Reading(apply_scenario(rolled, cut.scenario)))
    return {
        old_order[kept_demand[new_rows[row]]]: number
        for rows, number in zip(new.rows, new.number.tolist(), strict=True)
        for row in rows
    }


def _rest_of_plan(cut: Cut, rolled: Case) -> Plan:
    """Slices keep their numbers, since the sheets name their periods; days count from the new start."""
    problem, plan, first = cut.problem, cut.result.plan, cut.first_slice
    voyages, cargo = rest_of_fleet(cut, rolled)
    return Plan(
        runs=[row for row in plan.runs if row.slice >= first[problem.reactors[row.reactor].location]],
        pipes=[row for row in plan.pipes if row.slice >= first[problem.pipes[row.pipe].location]],
        purchases=[row for row in plan.purchases if row.slice >= first[problem.purchases[row.purchase].location]],
        shipments=[row for row in plan.shipments if row.slice >= first[problem.lanes.source[row.lane]]],
        voyages=voyages,
        cargo=cargo,
        deliveries=[
            row for row in plan.deliveries if row.quantity and row.slice >= first[problem.orders.location[row.order]]
        ],
        switches=[row for row in plan.switches if row.slice >= first[problem.farm[row.tank].location]],
        disposals=[row for row in plan.disposals if row.slice >= first[row.location]],
        design=[
            step
            for step in plan.design
            if step.action != "buy" and step.slice >= first[problem.reactors[step.subject].location]
        ],
    )
