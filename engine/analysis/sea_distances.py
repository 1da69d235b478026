"""Sea distances from the ports' coordinates, worked out offline on searoute's map of the shipping lanes."""

import warnings
from collections.abc import Iterator
from itertools import combinations
from math import asin, cos, radians, sin, sqrt
from typing import Any, NamedTuple

from engine.data.case import Case
from engine.data.findings import CaseError, Finding
from engine.data.names import fold, split_ports

EARTH_RADIUS_MILES = 3440.065  # nautical
FAR_FROM_SEA_MILES = 75.0  # the map is coarse: real ports lie up to this far from its nearest point

Point = tuple[float, float]  # longitude and latitude


class _Port(NamedTuple):
    name: str
    row: int
    point: Point


def fill_sea_distances(case: Case) -> list[Finding]:
    """Append the missing rows to Distances. What the planner has typed stays as it is."""
    rows, findings = missing_sea_distances(case)
    case["Distances"].insert(len(case["Distances"]), rows)
    return findings


def missing_sea_distances(case: Case) -> tuple[list[dict[str, Any]], list[Finding]]:
    """A row for each pair of ports with no distance either way, and what the planner should look over.

    Raises CaseError if fewer than two ports have coordinates.
    """
    findings: list[Finding] = []
    ports = list(_located_ports(case, findings))
    if len(ports) < 2:
        raise CaseError(
            "Sea distances need at least two ports with coordinates. In Locations, give each port its latitude and "
            "longitude, and set its port to load, discharge or both."
        )
    known = {
        frozenset(fold(str(row.get(end, ""))) for end in ("from", "to"))
        for row in case["Distances"].rows()
        if "scenario" not in row
    }
    rows = []
    inland: dict[_Port, float] = {}
    for one, other in combinations(ports, 2):
        if frozenset((fold(one.name), fold(other.name))) in known:
            continue
        miles, path = _sea_route(one.point, other.point)
        if not path:
            message = f"No sea route was found from {one.name} to {other.name}. If there is one, add it to Distances."
            findings.append(case["Locations"].finding("warning", one.row, "latitude", message))
            continue
        inland |= {port: _great_circle(port.point, end) for port, end in ((one, path[0]), (other, path[-1]))}
        # Ports close together can share their nearest point on the map.
        miles = max(miles, _great_circle(one.point, other.point))
        rows.append({"from": one.name, "to": other.name, "miles": float(max(1, round(miles)))})
    for port, miles in inland.items():
        if miles > FAR_FROM_SEA_MILES:
            message = (
                f"{port.name} lies {miles:.0f} miles from the nearest shipping lane, which its distances leave out. "
                "Check its latitude and longitude, or correct its rows in Distances."
            )
            findings.append(case["Locations"].finding("warning", port.row, "latitude", message))
    if rows:
        message = (
            "The new distances follow the main shipping lanes and are estimates. Correct any that you know better."
        )
        findings.append(Finding("note", message, "Distances"))
    return rows, findings


def _located_ports(case: Case, findings: list[Finding]) -> Iterator[_Port]:
    """The locations that are marked as ports, lie on a route, or are a vessel's start."""
    cells = [*case["Routes"].column("load at"), *case["Routes"].column("discharge at")]
    named = {fold(port) for cell in cells if isinstance(cell, str) for port in split_ports(cell)}
    named |= {fold(start) for start in case["Vessels"].column("start") if isinstance(start, str)}
    table, seen = case["Locations"], set()
    for number, row in enumerate(table.rows()):
        name = row.get("location")
        if not isinstance(name, str) or fold(name) in seen or "scenario" in row:
            continue
        seen.add(fold(name))
        if row.get("port") not in ("load", "discharge", "both") and fold(name) not in named:
            continue
        limits = {"latitude": 90, "longitude": 180}
        faulty = [
            part for part, most in limits.items() if not isinstance(row.get(part), float) or abs(row[part]) > most
        ]
        if faulty:
            message = f"{name} has no usable {faulty[0]}, so its distances were not filled in."
            findings.append(table.finding("warning", number, faulty[0], message))
        else:
            yield _Port(name, number, (row["longitude"], row["latitude"]))


def _sea_route(origin: Point, destination: Point) -> tuple[float, list[Point]]:
    """Nautical miles, and the points on the way; no points if the two aren't connected."""
    import searoute

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it warns of a missing path, which the caller reports
        route = searoute.searoute(list(origin), list(destination), units="naut")
    return float(route.properties["length"]), [(point[0], point[1]) for point in route.geometry.coordinates]


def _great_circle(one: Point, other: Point) -> float:
    (east, north), (other_east, other_north) = (map(radians, point) for point in (one, other))
    haversine = sin((other_north - north) / 2) ** 2 + cos(north) * cos(other_north) * sin((other_east - east) / 2) ** 2
    return 2 * EARTH_RADIUS_MILES * asin(min(1.0, sqrt(haversine)))
