"""A plan's voyages and cargo to and from their sheets."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from engine.data.case import Case, Table
from engine.data.names import fold
from engine.problem.fleet import Cargo
from engine.problem.plan import Plan
from engine.problem.plan_sheets.cells import LAST_DAY, KnownNames, Misfit, Row, count_of, day_of, number_of
from engine.problem.problem import NONE, Problem, Route, Voyage
from engine.problem.voyages import calls_of

MAX_DAYS = 1000  # of one call
SheetReader = Callable[[str, Callable[[Row], Any]], list[Any]]


def read_fleet(problem: Problem, read: SheetReader) -> dict[str, list[Any]]:
    """The fleet's fields of a Plan. `read` gives what a sheet's rows stand for, and notes those that don't fit."""
    reader = _Reader(problem)
    voyages = reader.with_calls(read("Plan voyages", reader.voyage), read)
    return {"voyages": voyages, "cargo": read("Plan cargo", reader.cargo)}


class _Listed(NamedTuple):
    """A row of Plan calls."""

    voyage: Voyage
    day: int
    days: int
    port: int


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

    def with_calls(self, voyages: list[Voyage], read: SheetReader) -> list[Voyage]:
        """A voyage whose rows in Plan calls don't fit it neither waits nor stays."""
        starting = {(voyage.vessel, voyage.day): voyage for voyage in voyages}
        listed = defaultdict(list)
        for call in read("Plan calls", lambda row: self._call(row, starting)):
            listed[call.voyage].append(call)
        timings, faults = {}, {}
        for voyage, calls in listed.items():
            calls.sort(key=lambda call: call.day)
            if fault := self._fault(voyage, calls):
                faults[calls[0]] = fault
            else:
                timings[voyage] = tuple((call.day - voyage.day, call.days) for call in calls)

        def refuse(row: Row) -> None:
            call = None
            with suppress(Misfit):  # it has been noted
                call = self._call(row, starting)
            if call in faults:
                raise faults.pop(call)

        if faults:
            read("Plan calls", refuse)
        return [replace(voyage, timing=timings.get(voyage, ())) for voyage in voyages]

    def _call(self, row: Row, starting: dict[tuple[int, int], Voyage]) -> _Listed:
        vessel = self._vessels.find(row, "vessel")
        if row.get("voyage") is None:
            raise Misfit("voyage", "voyage is blank: give the day of the voyage's first call")
        first = count_of(row, "voyage", LAST_DAY, "it is the day of the first call, from 1")
        if (vessel, first) not in starting:
            raise Misfit("voyage", f"Plan voyages has no voyage of {row['vessel']} that starts on day {first + 1}")
        days = 1.0 if row.get("days") is None else number_of(row, "days")
        if not days.is_integer() or not 1 <= days <= MAX_DAYS:
            raise Misfit("days", f"a call can't last {days:g} days: give a whole number from 1 to {MAX_DAYS:,}")
        return _Listed(starting[vessel, first], day_of(row), int(days), self._locations.find(row, "location"))

    def _fault(self, voyage: Voyage, calls: list[_Listed]) -> Misfit | None:
        ports = tuple(call.port for call in calls)
        if ports != voyage.route.ports:
            given, wanted = (_port_cell(self._problem, each) for each in (ports, voyage.route.ports))
            cause = f"by their days, this voyage's rows call at {given}, but its route calls at {wanted}"
            return Misfit("location", f"{cause}. Give a row for every call")
        if calls[0].day != voyage.day:
            return Misfit("day", f"the first call is on day {calls[0].day + 1}, but voyage says day {voyage.day + 1}")
        return None

    def cargo(self, row: Row) -> Cargo:
        vessel, day = self._vessels.find(row, "vessel"), day_of(row)
        location, product = self._locations.find(row, "location"), self._products.find(row, "product")
        return Cargo(vessel, day, location, product, number_of(row, "loaded"), number_of(row, "discharged"))


def fleet_tables(problem: Problem, plan: Plan, typed: Case) -> dict[str, Table]:
    """The fleet's plan sheets, and Routes too if its generated rows change."""
    voyages = sorted(plan.voyages, key=lambda voyage: (voyage.vessel, voyage.day))
    rows = {
        "Plan voyages": (voyage_row(problem, voyage) for voyage in voyages),
        "Plan calls": (row for voyage in voyages for row in _call_rows(problem, voyage)),
        "Plan cargo": (cargo_row(problem, row) for row in sorted(plan.cargo) if row.loaded or row.discharged),
    }
    tables = {sheet: Table.from_rows(sheet, sheet_rows) for sheet, sheet_rows in rows.items()}
    routes = _routes_table(problem, plan, typed)
    return tables if routes is None else tables | {"Routes": routes}


def voyage_row(problem: Problem, voyage: Voyage) -> Row:
    return {"vessel": problem.vessels[voyage.vessel].name, "route": voyage.route.name, "day": voyage.day + 1.0}


def route_row(problem: Problem, route: Route) -> Row:
    return {
        "route": route.name,
        "load at": _port_cell(problem, route.load_at),
        "discharge at": _port_cell(problem, route.discharge_at),
        "vessel": None if route.vessel == NONE else problem.vessels[route.vessel].name,
        "cost": route.cost or None,
        "generated": route.generated or None,
    }


def _port_cell(problem: Problem, ports: tuple[int, ...]) -> str | None:
    return " > ".join(problem.locations[port].name for port in ports) or None


def _routes_table(problem: Problem, plan: Plan, case: Case) -> Table | None:
    table = case["Routes"]
    used = {fold(voyage.route.name): voyage.route for voyage in plan.voyages if voyage.route.generated}
    needed = used.keys() | {fold(name) for name in case["Fixed voyages"].column("route") if isinstance(name, str)}
    names = [fold(name) if isinstance(name, str) else "" for name in table.column("route")]
    kept = [row for row, name in enumerate(names) if table.get(row, "generated") is not True or name in needed]
    new = [route_row(problem, route) for name, route in used.items() if name not in names]
    if len(kept) == len(table) and not new:
        return None
    table = table.take(kept)
    table.insert(len(table), new)
    return table


def _call_rows(problem: Problem, voyage: Voyage) -> Iterator[Row]:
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
