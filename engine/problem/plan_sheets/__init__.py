"""A plan to and from its sheets."""

from collections.abc import Iterator
from math import isnan

from engine.data.calendar import Grid
from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.problem.plan import Plan
from engine.problem.plan_sheets.cells import Row
from engine.problem.plan_sheets.fleet import call_rows, cargo_row, changed_routes, voyage_row
from engine.problem.plan_sheets.reading import salvage_plan
from engine.problem.problem import NONE, Problem, Run
from engine.problem.tanks import Switch


def read_plan(problem: Problem, case: Case) -> Plan:
    """The plan in the sheets of `case`. Raises CaseError with every row that names what the problem doesn't have."""
    plan, findings = salvage_plan(problem, case)
    if findings:
        raise CaseError(findings)
    return plan


def plan_tables(problem: Problem, plan: Plan, typed: Case | None = None) -> dict[str, Table]:
    """All the plan sheets, and Routes too if its generated rows change.

    `typed` is the case that the tables go into, where that isn't the problem's: Routes keeps its scenario rows then.
    """
    voyages = sorted(plan.voyages, key=lambda voyage: (voyage.vessel, voyage.day))
    rows = {
        "Plan runs": (run_row(problem, run) for run in sorted(plan.runs)),
        "Plan pipes": _pipe_rows(problem, plan),
        "Plan purchases": _purchase_rows(problem, plan),
        "Plan shipments": _shipment_rows(problem, plan),
        "Plan deliveries": _delivery_rows(problem, plan),
        "Plan design": _design_rows(problem, plan),
        "Plan tanks": (switch_row(problem, switch) for switch in sorted(plan.switches)),
        "Plan disposals": _disposal_rows(problem, plan),
        "Plan voyages": (voyage_row(problem, voyage) for voyage in voyages),
        "Plan calls": (row for voyage in voyages for row in call_rows(problem, voyage)),
        "Plan cargo": (cargo_row(problem, row) for row in sorted(plan.cargo) if row.loaded or row.discharged),
    }
    tables = {sheet: Table.from_rows(sheet, sheet_rows) for sheet, sheet_rows in rows.items()}
    return tables | changed_routes(problem, plan, typed or problem.case)


def run_row(problem: Problem, run: Run) -> Row:
    reactor = problem.reactors[run.reactor]
    mode = reactor.modes[run.mode]
    return {
        "reactor": reactor.name,
        **_when(problem, reactor.grid, run.slice),
        "mode": mode.name,
        "recipe": mode.recipes[run.recipe].name or None,
        "days": None if isnan(run.days) else float(run.days),
    }


def switch_row(problem: Problem, switch: Switch) -> Row:
    tank = problem.farm[switch.tank]
    when = _when(problem, problem.locations[tank.location].grid, switch.slice)
    return {"tank": tank.name, **when, "product": problem.products[switch.product]}


def _when(problem: Problem, grid: Grid, at: int) -> Row:
    period, within = divmod(int(at), grid.slices)
    return {"period": problem.calendar.names[period], "slice": within + 1.0}


def _pipe_rows(problem: Problem, plan: Plan) -> Iterator[Row]:
    for flow in sorted(plan.pipes):
        pipe = problem.pipes[flow.pipe]
        if flow.quantity:
            yield {
                "product": problem.products[pipe.product],
                "from": None if pipe.source == NONE else problem.reactors[pipe.source].name,
                "to": None if pipe.target == NONE else problem.reactors[pipe.target].name,
                **_when(problem, problem.locations[pipe.location].grid, flow.slice),
                "quantity": float(flow.quantity),
            }


def _purchase_rows(problem: Problem, plan: Plan) -> Iterator[Row]:
    for bought in sorted(plan.purchases):
        purchase = problem.purchases[bought.purchase]
        location = problem.locations[purchase.location]
        if bought.quantity or bought.burned:
            yield {
                "supplier": purchase.supplier or None,
                "location": location.name,
                "product": problem.products[purchase.product],
                **_when(problem, location.grid, bought.slice),
                "quantity": float(bought.quantity),
                "burned": float(bought.burned) or None,
            }


def _shipment_rows(problem: Problem, plan: Plan) -> Iterator[Row]:
    for shipment in sorted(plan.shipments):
        source = problem.locations[problem.lanes.source[shipment.lane]]
        if shipment.quantity:
            yield {
                "from": source.name,
                "to": problem.locations[problem.lanes.target[shipment.lane]].name,
                "product": problem.products[shipment.product],
                **({"means": problem.lanes.means[shipment.lane] or None} if problem.lanes.means else {}),
                **_when(problem, source.grid, shipment.slice),
                "quantity": float(shipment.quantity),
            }


def _delivery_rows(problem: Problem, plan: Plan) -> Iterator[Row]:
    orders = problem.orders
    numbered = bool((orders.number > 1).any())
    for order, at, quantity in sorted(plan.deliveries):
        location = problem.locations[orders.location[order]]
        if quantity:
            yield {
                "location": location.name,
                "product": problem.products[orders.product[order]],
                "category": orders.category[order] or None,
                "due": problem.calendar.names[orders.period[order]],
                **({"order": float(orders.number[order])} if numbered else {}),
                **({"reference": orders.reference[order]} if orders.reference[order] else {}),
                **_when(problem, location.grid, at),
                "quantity": float(quantity),
            }


def _disposal_rows(problem: Problem, plan: Plan) -> Iterator[Row]:
    for location, product, at, quantity in sorted(plan.disposals):
        place = problem.locations[location]
        if quantity:
            names = {"location": place.name, "product": problem.products[product]}
            yield {**names, **_when(problem, place.grid, at), "quantity": float(quantity)}


def _design_rows(problem: Problem, plan: Plan) -> Iterator[Row]:
    for action, index, at in sorted(plan.design, key=lambda step: (step.action != "buy", step.subject, step.slice)):
        subject = problem.locations[index] if action == "buy" else problem.reactors[index]
        yield {
            "reactor": None if action == "buy" else subject.name,
            "location": subject.name if action == "buy" else None,
            **_when(problem, subject.grid, at),
            "action": action,
        }
