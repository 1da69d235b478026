"""Refuses a case that can gain without end, which big-M values would otherwise hide."""

from dataclasses import replace

import numpy as np

from engine.data.findings import CaseError, Finding
from engine.data.names import fold
from engine.methods.search import Budget
from engine.model import solver
from engine.model.build import build_model
from engine.model.program import Program
from engine.problem.plan import Plan
from engine.problem.problem import NONE, Problem


def refuse_unbounded(problem: Problem, budget: Budget) -> None:
    """Raises CaseError, naming the purchases and lanes on which more is always better."""
    pays = [purchase.pays_by_itself.any() for purchase in problem.purchases]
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
