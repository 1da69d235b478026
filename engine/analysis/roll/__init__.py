"""Rolls a case forward: a new case that starts where its plan has got to."""

from dataclasses import replace

from engine.analysis.roll.cut import Cut
from engine.analysis.roll.past import drop_past
from engine.analysis.roll.state import carry_orders, carry_reactors, carry_stock, carry_transit, carry_vessels
from engine.check.result import Result
from engine.data.calendar import INSTANT
from engine.data.case import NEW_ROW, Case, Table
from engine.data.findings import CaseError, refuse_errors
from engine.data.fingerprint import fingerprint
from engine.data.scenarios import scenario_names
from engine.data.schema import INPUT_SHEETS
from engine.data.validation import validate
from engine.problem.build import build_problem
from engine.problem.plan import Plan
from engine.problem.plan_sheets import plan_tables

__all__ = ["roll_forward"]


def roll_forward(result: Result, to: str, case: Case | None = None) -> Case:
    """The case from the start of a period, named or given by an ISO date in it, with the rest of the plan.

    Pass the case as typed to keep its scenarios. A plan made for a scenario gives that scenario written out in full.
    The new case belongs to no file.
    """
    cut = Cut(result, _first_period(result, to))
    typed = case if case is not None and not case.setting("plan scenario") else result.problem.case
    # The plan's own inputs are sound, but the rows of other scenarios move too.
    if scenario_names(typed):
        refuse_errors(validate(typed))
    rolled = Case({name: _detached(typed[name]) for name in INPUT_SHEETS})
    drop_past(cut, rolled)
    carry_stock(cut, rolled)
    carry_transit(cut, rolled)
    carry_reactors(cut, rolled)
    carry_vessels(cut, rolled)
    _add_rest_of_plan(cut, rolled, carry_orders(cut, rolled))
    rolled.set_setting("plan scenario", None)
    rolled.set_setting("plan fingerprint", fingerprint(rolled))
    return rolled


def _first_period(result: Result, to: str) -> int:
    calendar = result.problem.calendar
    period = calendar.period(to)
    if len(calendar) == 1:
        raise CaseError("The case has only one period, so there is none to roll forward to.")
    if not period:
        fault = "lies in the first period" if period == 0 else "is not a period or a date in one"
        raise CaseError(f"'{to}' {fault}. Roll forward to one from {calendar.names[1]} to {calendar.names[-1]}.")
    day = calendar.start[period]
    if result.problem.vessels and abs(day - round(day)) > INSTANT:
        raise CaseError(
            f"{calendar.names[period]} starts in the middle of a day, and vessels call on whole days. "
            "Roll forward to a period that starts with a day."
        )
    return period


def _detached(table: Table) -> Table:
    return replace(table.copy(), row_ids=[NEW_ROW] * len(table), origin=None)


def _add_rest_of_plan(cut: Cut, rolled: Case, carried: list[int]) -> None:
    problem, orders = cut.problem, cut.problem.orders
    rest = _rest_of_plan(cut)
    rest.deliveries = sorted(
        row for row in rest.deliveries if orders.period[row.order] >= cut.period or row.order in carried
    )
    rolled.tables |= plan_tables(problem, rest, rolled)
    if not carried:
        return
    # The orders carried over are the last rows of Demand, and have new numbers in their new period.
    new = build_problem(rolled).orders
    number = {row: int(new.number[order]) for order, rows in enumerate(new.rows) for row in rows}
    first_row = rolled["Demand"].column("scenario").count(None) - len(carried)
    position = {order: first_row + index for index, order in enumerate(carried)}
    for row, delivery in enumerate(rest.deliveries):
        if delivery.order in position:
            rolled["Plan deliveries"].set(row, "due", cut.name)
            rolled["Plan deliveries"].set(row, "order", number[position[delivery.order]])


def _rest_of_plan(cut: Cut) -> Plan:
    """Slices keep their numbers, since the sheets name their periods; days count from the new start."""
    problem, plan, first = cut.problem, cut.result.plan, cut.first_slice
    shift = round(cut.day)
    later = [sailing for sailing in cut.result.sailings if sailing.voyage.day >= shift]
    calls = {(sailing.voyage.vessel, day) for sailing in later for day in sailing.call_days}
    return Plan(
        runs=[row for row in plan.runs if row.slice >= first[problem.reactors[row.reactor].location]],
        pipes=[row for row in plan.pipes if row.slice >= first[problem.pipes[row.pipe].location]],
        purchases=[row for row in plan.purchases if row.slice >= first[problem.purchases[row.purchase].location]],
        shipments=[row for row in plan.shipments if row.slice >= first[problem.lanes.source[row.lane]]],
        voyages=[replace(sailing.voyage, day=sailing.voyage.day - shift) for sailing in later],
        cargo=[row._replace(day=row.day - shift) for row in plan.cargo if (row.vessel, row.day) in calls],
        deliveries=[
            row for row in plan.deliveries if row.quantity and row.slice >= first[problem.orders.location[row.order]]
        ],
        design=[
            step
            for step in plan.design
            if step.action != "buy" and step.slice >= first[problem.reactors[step.subject].location]
        ],
    )
