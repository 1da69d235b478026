"""Cases with no best plan: those that can gain without end, and those that can't keep every rule."""

from dataclasses import replace

import numpy as np

from engine.data.findings import CaseError, Finding
from engine.data.names import fold
from engine.methods.dive import dive
from engine.methods.search import Budget
from engine.model import solver
from engine.model.build import build_model
from engine.model.program import Program
from engine.problem.plan import Plan
from engine.problem.problem import NONE, Problem

_DIAGNOSIS_S = 3.0


def refuse_unbounded(problem: Problem, budget: Budget) -> None:
    """Raises CaseError, naming the purchases and lanes on which more is always better."""
    pays = [(np.fmax(purchase.burn_value, 0.0) > purchase.price).any() for purchase in problem.purchases]
    if not (any(pays) or (problem.lanes.cost < 0).any()):
        return  # all else that earns is held by an order's quantity or a reactor's time
    # Vessels carry only so much, and so have no part in an endless gain.
    model = build_model(replace(problem, routes=[], fixed_voyages=[]), strong=False, elastic=True)
    for objective in filter(None, (problem.objective, problem.second_objective)):
        directions = _directions(model.program, model.switched_rows, model.breaches > 0, model.cost_of(objective))
        if objective is not problem.objective:
            directions = directions.with_row(model.program.cost, 0.0)
        ray = solver.solve(directions, budget.seconds_left)
        if ray.x is not None and ray.value < -1e-7:
            # Switches hide flows whose binary is off, and here no binary is on.
            raise CaseError(_endless(problem, model.plan(np.where(model.program.integer, 1.0, ray.x))))


def _directions(program: Program, switched_rows: int, held: np.ndarray, cost: np.ndarray) -> Program:
    """The steps that can be added to a plan any number of times, scaled to at most 1."""
    rows = slice(0, len(program.row_lower) - switched_rows)
    return Program(
        cost, 0.0,
        np.where(np.isinf(program.lower), -1.0, 0.0), np.where(np.isinf(program.upper) & ~held, 1.0, 0.0),
        np.zeros(len(program), dtype=bool), program.matrix[rows],
        *(np.where(np.isinf(side), side, 0.0) for side in (program.row_lower[rows], program.row_upper[rows])),
    )  # fmt: skip


def _endless(problem: Problem, ray: Plan) -> list[Finding]:
    def place(index: int) -> str:
        return problem.locations[index].name

    findings = []
    for purchase in (problem.purchases[index] for index in sorted({row.purchase for row in ray.purchases})):
        key = {
            "supplier": purchase.supplier,
            "location": place(purchase.location),
            "product": problem.products[purchase.product],
        }
        seller = f" from {purchase.supplier}" if purchase.supplier else ""
        findings.append(_finding(problem, "Purchases", key, f"buying {key['product']} at {key['location']}{seller}"))
    lanes = problem.lanes
    for lane, product in sorted({(row.lane, row.product) for row in ray.shipments}):
        key = {"from": place(lanes.source[lane]), "to": place(lanes.target[lane])}
        key["product"] = "" if lanes.product[lane] == NONE else problem.products[product]
        what = f"shipping {problem.products[product]} from {key['from']} to {key['to']}"
        findings.append(_finding(problem, "Lanes", key, what))
    return findings


def _finding(problem: Problem, sheet: str, key: dict[str, str], what: str) -> Finding:
    table = problem.case[sheet]
    rows = enumerate(table.rows())
    row = next(row for row, cells in rows if all(fold(cells.get(name, "")) == fold(key[name]) for name in key))
    message = f"The case is unbounded: {what} has no limit, and more of it always pays. Give it a limit per day."
    return table.finding("error", row, "limit per day", message)


def least_breaking_plan(problem: Problem, budget: Budget) -> Plan | None:
    """The plan that passes its limits by least, and the cheapest such plan if there is time."""
    model = build_model(problem, strong=False, elastic=True)
    breaking = replace(model.program, cost=model.breaches, offset=0.0)
    # Proving the very least can take minutes, and changes the diagnosis little.
    hint = dive(breaking, model.tags.decision, budget.part(0.3, most_s=3.0))
    least = solver.solve(breaking, min(0.5 * budget.seconds_left, _DIAGNOSIS_S), 0.01, hint)
    if least.x is None and hint is not None:
        least = solver.Solved(hint, breaking.value(hint))
    if least.x is None:
        least = solver.solve(breaking, 0.8 * budget.seconds_left, gap=0.5)
    if least.x is None:
        return None
    # Broken limits can pay without end, so the total stays capped while the cost is lowered.
    within = model.program.with_row(model.breaches, least.value + 1e-7 * (1 + least.value))
    cheapest = solver.solve(within, min(budget.seconds_left, 2.0), gap=0.01, hint=least.x)
    x = least.x if cheapest.x is None else cheapest.x
    part = within.part(~within.integer, np.where(within.integer, np.round(x), x))
    flows = solver.solve(part.program, max(budget.seconds_left, 0.5)).x
    return model.plan(x if flows is None else part.whole(flows))
