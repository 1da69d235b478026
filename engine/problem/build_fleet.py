"""Vessels, routes and pinned voyages."""

from math import isnan

from engine.data.names import fold, split_ports
from engine.problem.problem import Route, Vessel, Voyage
from engine.problem.reading import Reading, filled_rows


def build_vessels(reading: Reading) -> list[Vessel]:
    rows = zip(filled_rows(reading.case["Vessels"]), reading.outages("vessel", reading.vessels), strict=True)
    return [
        Vessel(
            name=row["vessel"],
            is_spot=row["kind"] == "spot",
            capacity=row["capacity"],
            speed_knots=row["speed"],
            cost_per_mile=row["cost per mile"],
            hire_per_day=row["hire per day"],
            voyage_cost=row["voyage cost"],
            start=reading.locations[row["start"]],
            free_day=reading.first_day(row["free from"]),
            last_call_day=None if isnan(row["last call"]) else int(row["last call"]) - 1,
            min_load=row["min load"],
            outages=outages,
        )
        for row, outages in rows
    ]


def build_routes(reading: Reading) -> list[Route]:
    return [
        Route(
            name=row["route"],
            load_at=tuple(reading.locations.of(split_ports(row["load at"]))),
            discharge_at=tuple(reading.locations.of(split_ports(row["discharge at"]))),
            vessel=reading.vessels[row["vessel"]],
            cost=row["cost"],
            generated=row["generated"],
        )
        for row in filled_rows(reading.case["Routes"])
    ]


def build_miles(reading: Reading) -> dict[tuple[int, int], float]:
    table = reading.case["Distances"]
    source, target = (reading.locations.of(table.column(end)) for end in ("from", "to"))
    given = dict(zip(zip(source, target, strict=True), table.column("miles"), strict=True))
    staying = {(port, port): 0.0 for port in range(len(reading.locations))}
    return staying | {(to, origin): miles for (origin, to), miles in given.items()} | given


def build_fixed_voyages(reading: Reading, routes: list[Route]) -> list[Voyage]:
    by_name = {fold(route.name): route for route in routes}
    return [
        Voyage(reading.vessels[row["vessel"]], by_name[fold(row["route"])], int(row["day"]) - 1)
        for row in reading.case["Fixed voyages"].rows()
    ]
