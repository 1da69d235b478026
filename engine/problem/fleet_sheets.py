"""A plan's voyages and cargo to and from their sheets."""

from collections.abc import Callable, Iterator
from typing import Any

from engine.data.case import Case, Table
from engine.data.names import fold
from engine.problem.fleet import Cargo
from engine.problem.plan import Plan
from engine.problem.plan_cells import KnownNames, Row, day_of, number_of
from engine.problem.problem import NONE, Problem, Route, Voyage

SheetReader = Callable[[str, Callable[[Row], Any]], list[Any]]


def read_fleet(problem: Problem, read: SheetReader) -> dict[str, list[Any]]:
    """The fleet's fields of a Plan. `read` gives what a sheet's rows stand for, and notes those that don't fit."""
    reader = _Reader(problem)
    return {"voyages": read("Plan voyages", reader.voyage), "cargo": read("Plan cargo", reader.cargo)}


class _Reader:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._products = KnownNames("product", problem.products)
        self._locations = KnownNames("location", (location.name for location in problem.locations))
        self._vessels = KnownNames("vessel", (vessel.name for vessel in problem.vessels))
        self._routes = KnownNames("route", (route.name for route in problem.routes))

    def voyage(self, row: Row) -> Voyage:
        return Voyage(
            self._vessels.find(row, "vessel"), self._problem.routes[self._routes.find(row, "route")], day_of(row)
        )

    def cargo(self, row: Row) -> Cargo:
        vessel, day = self._vessels.find(row, "vessel"), day_of(row)
        location, product = self._locations.find(row, "location"), self._products.find(row, "product")
        return Cargo(vessel, day, location, product, number_of(row, "loaded"), number_of(row, "discharged"))


def fleet_tables(problem: Problem, plan: Plan, typed: Case) -> dict[str, Table]:
    """The fleet's plan sheets, and Routes too if its generated rows change."""
    rows = {
        "Plan voyages": (voyage_row(problem, v) for v in sorted(plan.voyages, key=lambda v: (v.vessel, v.day))),
        "Plan cargo": _cargo_rows(problem, plan),
    }
    tables = {sheet: Table.from_rows(sheet, sheet_rows) for sheet, sheet_rows in rows.items()}
    routes = _routes_table(problem, plan, typed)
    return tables if routes is None else tables | {"Routes": routes}


def voyage_row(problem: Problem, voyage: Voyage) -> Row:
    return {"vessel": problem.vessels[voyage.vessel].name, "route": voyage.route.name, "day": voyage.day + 1.0}


def generated_route_row(problem: Problem, route: Route) -> Row:
    return {
        "route": route.name,
        "load at": " > ".join(problem.locations[port].name for port in route.load_at),
        "discharge at": " > ".join(problem.locations[port].name for port in route.discharge_at),
        "vessel": None if route.vessel == NONE else problem.vessels[route.vessel].name,
        "cost": route.cost or None,
        "generated": True,
    }


def _routes_table(problem: Problem, plan: Plan, case: Case) -> Table | None:
    table = case["Routes"]
    used = {fold(voyage.route.name): voyage.route for voyage in plan.voyages if voyage.route.generated}
    needed = used.keys() | {fold(name) for name in case["Fixed voyages"].column("route") if isinstance(name, str)}
    names = [fold(name) if isinstance(name, str) else "" for name in table.column("route")]
    kept = [row for row, name in enumerate(names) if table.get(row, "generated") is not True or name in needed]
    new = [generated_route_row(problem, route) for name, route in used.items() if name not in names]
    if len(kept) == len(table) and not new:
        return None
    table = table.take(kept)
    table.insert(len(table), new)
    return table


def _cargo_rows(problem: Problem, plan: Plan) -> Iterator[Row]:
    for cargo in sorted(plan.cargo):
        if cargo.loaded or cargo.discharged:
            yield {
                "vessel": problem.vessels[cargo.vessel].name,
                "day": cargo.day + 1.0,
                "location": problem.locations[cargo.location].name,
                "product": problem.products[cargo.product],
                "loaded": float(cargo.loaded) or None,
                "discharged": float(cargo.discharged) or None,
            }
