"""Voyages, their routes and their cargo as rows of a sheet."""

from collections.abc import Iterator

from engine.data.case import Case, Table
from engine.data.names import fold
from engine.problem.fleet import Cargo
from engine.problem.plan import Plan
from engine.problem.plan_sheets.cells import Row
from engine.problem.problem import NONE, Problem, Route, Voyage
from engine.problem.voyages import calls_of


def voyage_row(problem: Problem, voyage: Voyage) -> Row:
    return {"vessel": problem.vessels[voyage.vessel].name, "route": voyage.route.name, "day": voyage.day + 1.0}


def route_row(problem: Problem, route: Route) -> Row:
    return {
        "route": route.name,
        "load at": port_cell(problem, route.load_at),
        "discharge at": port_cell(problem, route.discharge_at),
        "vessel": None if route.vessel == NONE else problem.vessels[route.vessel].name,
        "cost": route.cost or None,
        "generated": route.generated or None,
    }


def port_cell(problem: Problem, ports: tuple[int, ...]) -> str | None:
    return " > ".join(problem.locations[port].name for port in ports) or None


def changed_routes(problem: Problem, plan: Plan, case: Case) -> dict[str, Table]:
    """Routes with the generated rows that the plan and the pins use, unless it has just those."""
    table = case["Routes"]
    used = {fold(voyage.route.name): voyage.route for voyage in plan.voyages if voyage.route.generated}
    needed = used.keys() | {fold(name) for name in case["Fixed voyages"].column("route") if isinstance(name, str)}
    names = [fold(name) if isinstance(name, str) else "" for name in table.column("route")]
    kept = [row for row, name in enumerate(names) if table.get(row, "generated") is not True or name in needed]
    new = [route_row(problem, route) for name, route in used.items() if name not in names]
    if len(kept) == len(table) and not new:
        return {}
    table = table.take(kept)
    table.insert(len(table), new)
    return {"Routes": table}


def call_rows(problem: Problem, voyage: Voyage) -> Iterator[Row]:
    calls = calls_of(problem, voyage)
    if any(call.waited or call.days > 1 for call in calls):
        for call in calls:
            yield {
                "vessel": problem.vessels[voyage.vessel].name,
                "voyage": voyage.day + 1.0,
                "location": problem.locations[call.port].name,
                "day": call.day + 1.0,
                "days": float(call.days),
            }


def cargo_row(problem: Problem, cargo: Cargo) -> Row:
    return {
        "vessel": problem.vessels[cargo.vessel].name,
        "day": cargo.day + 1.0,
        "location": problem.locations[cargo.location].name,
        "product": problem.products[cargo.product],
        "loaded": float(cargo.loaded) or None,
        "discharged": float(cargo.discharged) or None,
    }
