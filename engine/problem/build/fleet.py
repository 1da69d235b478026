"""Vessels, routes and pinned voyages."""

from collections import defaultdict
from math import isnan

from engine.data.names import fold, split_ports
from engine.problem.build.reading import Reading, filled_rows, from_row
from engine.problem.fleet import Cargo, Route, Vessel, Voyage

_BALLAST = "ballast cost per mile"


def build_vessels(reading: Reading) -> list[Vessel]:
    rows = zip(filled_rows(reading.case["Vessels"]), reading.outages("vessel", reading.vessels), strict=True)
    aboard, fixed_cargo = _aboard(reading), _fixed_cargo(reading)
    return [
        from_row(
            Vessel,
            row,
            name=row["vessel"],
            is_spot=row["kind"] == "spot",
            speed_knots=row["speed"],
            start=reading.locations[row["start"]],
            free_day=reading.calendar.whole_days if row["sails no more"] else reading.first_day(row["free from"]),
            last_call_day=None if isnan(row["last call"]) else int(row["last call"]) - 1,
            outages=outages,
            ballast_cost_per_mile=row["cost per mile" if isnan(row[_BALLAST]) else _BALLAST],
            wait_days=int(min(row["wait days"], reading.calendar.whole_days)),
            aboard=() if row["sails no more"] else tuple(aboard[index]),
            fixed_cargo=tuple(fixed_cargo[index]),
        )
        for index, (row, outages) in enumerate(rows)
    ]


def _aboard(reading: Reading) -> dict[int, list[tuple[int, float]]]:
    cargo = defaultdict(list)
    for row in reading.case["Aboard"].rows():
        if row["quantity"] > 0:
            cargo[reading.vessels[row["vessel"]]].append((reading.products[row["product"]], row["quantity"]))
    return cargo


def _fixed_cargo(reading: Reading) -> dict[int, list[Cargo]]:
    cargo = defaultdict(list)
    for row in filled_rows(reading.case["Fixed cargo"]):
        vessel = reading.vessels[row["vessel"]]
        place = reading.locations[row["location"]], reading.products[row["product"]]
        cargo[vessel].append(Cargo(vessel, int(row["day"]) - 1, *place, row["loaded"], row["discharged"]))
    return cargo


def build_routes(reading: Reading) -> list[Route]:
    return [
        from_row(
            Route,
            row,
            name=row["route"],
            load_at=_ports(reading, row["load at"]),
            discharge_at=_ports(reading, row["discharge at"]),
            vessel=reading.vessels[row["vessel"]],
        )
        for row in filled_rows(reading.case["Routes"])
    ]


def _ports(reading: Reading, cell: str | None) -> tuple[int, ...]:
    return tuple(reading.locations.of(split_ports(cell))) if cell else ()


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
