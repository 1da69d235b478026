"""What happens at each port: calls, waiting and closures, and the cargoes that are only rows of Supply and Demand."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import ceil, floor, inf
from typing import Literal

from engine.analysis.timelines.vessels import vessel_bars
from engine.check.replay import ABSOLUTE, exceeds
from engine.check.result import Result, Sailing
from engine.data.calendar import INSTANT
from engine.data.names import fold
from engine.problem.build.reading import Reading
from engine.problem.problem import Problem, Span

Kind = Literal["closed", "waiting", "load", "discharge", "cargo", "lifting"]
NOT_DELIVERED = "not delivered"
_ORDER = ("closed", "waiting", "discharge", "load", "cargo", "lifting")


@dataclass(frozen=True)
class Visit:
    port: int
    kind: Kind  # a cargo is a row of Supply, and a lifting one of Demand. Neither counts against `berths`
    start: float
    end: float
    name: str = ""  # the vessel, or the reference
    parcel: dict[int, float] = field(default_factory=dict)  # by product
    sailing: Sailing | None = None
    remark: str = ""


@dataclass(frozen=True)
class Lane:
    """A row of the berth Gantt, in which no two visits overlap."""

    port: int
    name: str
    visits: list[Visit]


def visits(result: Result) -> list[Visit]:
    """By port and time."""
    problem = result.problem
    found = [*_calls(result), *_closures(problem), *_supplies(problem), *_liftings(result)]
    merged: dict[tuple, Visit] = {}
    for visit in found:
        key = (visit.port, round(visit.start, 6), _ORDER.index(visit.kind), fold(visit.name), visit.end, visit.remark)
        parcel = merged.setdefault(key, replace(visit, parcel={})).parcel
        for product, quantity in visit.parcel.items():
            parcel[product] = parcel.get(product, 0.0) + quantity
    return [merged[key] for key in sorted(merged)]


def lanes(problem: Problem, found: list[Visit]) -> list[Lane]:
    """A plan doesn't say which berth a call takes, so each takes the first that is free."""
    rows = []
    for port in dict.fromkeys(visit.port for visit in found):
        own, most = [visit for visit in found if visit.port == port], problem.locations[port].berths
        closed = [visit for visit in own if visit.kind == "closed"]
        berths = _packed([visit for visit in own if visit.kind in ("load", "discharge")]) or [[]] * bool(closed)
        for number, lane in enumerate(berths, 1):
            name = "Over its berths" if number > most else "Berth" if len(berths) == 1 else f"Berth {number}"
            rows.append(Lane(port, name, closed + lane))
        for name, kinds in (("At anchor", ("waiting",)), ("Other ships", ("cargo", "lifting"))):
            rows += [Lane(port, name, lane) for lane in _packed([visit for visit in own if visit.kind in kinds])]
    return rows


def _packed(found: list[Visit]) -> list[list[Visit]]:
    rows: list[list[Visit]] = []
    for visit in found:
        free = next((row for row in rows if row[-1].end <= visit.start + INSTANT), None)
        if free is None:
            rows.append(free := [])
        free.append(visit)
    return rows


def _calls(result: Result) -> Iterator[Visit]:
    problem = result.problem
    for bar in vessel_bars(result):
        if bar.sailing and (bar.kind == "waiting" or bar.kind == "load" or bar.kind == "discharge"):
            names = [problem.locations[port].name for port in bar.sailing.voyage.route.ports]
            name = problem.vessels[bar.vessel].name
            yield Visit(bar.location, bar.kind, bar.start, bar.end, name, bar.parcel, bar.sailing, " > ".join(names))


def _closures(problem: Problem) -> Iterator[Visit]:
    """A port loses each day that an outage touches."""
    for port, place in enumerate(problem.locations):
        for first, last in place.outages:
            start, end = max(floor(first + INSTANT), 0), min(ceil(last - INSTANT), problem.calendar.whole_days)
            if end > start:
                yield Visit(port, "closed", start, end)


def _supplies(problem: Problem) -> Iterator[Visit]:
    """Those with a reference, and the calls of voyages that were still loading when the case was rolled forward."""
    reading = Reading(problem.case)
    for row in problem.case["Supply"].rows():
        is_call = "arrives after" in row and "arrives over" not in row
        if not (is_call or "reference" in row) or (period := problem.calendar.period(row["period"])) is None:
            continue
        port, product = reading.locations[row["location"]], reading.products[row["product"]]
        start, end = _supply_span(problem, port, period, row)
        arrives, leaves = row.get("quantity", 0.0), row.get("leaves", 0.0)
        if start >= problem.calendar.horizon_days - INSTANT:
            continue
        if is_call:
            name, parcel = row.get("rolled from", ""), {product: arrives + leaves} if arrives + leaves else {}
            yield Visit(port, "load" if leaves else "discharge", start, end, name, parcel, remark="fixed in Supply")
        else:
            yield from [Visit(port, "cargo", start, end, row["reference"], {product: arrives})] * (arrives > 0)
            yield from [Visit(port, "lifting", start, end, row["reference"], {product: leaves})] * (leaves > 0)


def _supply_span(problem: Problem, port: int, period: int, row: dict) -> Span:
    if "arrives after" in row:
        start = float(problem.calendar.start[period]) + row["arrives after"]
        return start, start + row.get("arrives over", 1.0)
    grid = problem.locations[port].grid
    first = period * grid.slices + int(row.get("slice", 1)) - 1
    return float(grid.start[first]), float(grid.end[first if "slice" in row else first + grid.slices - 1])


def _liftings(result: Result) -> Iterator[Visit]:
    """Each when the plan delivers it, and what it doesn't deliver when that is due."""
    problem, orders = result.problem, result.problem.orders
    delivered = defaultdict(list)
    for row in result.plan.deliveries:
        if orders.reference[row.order] and row.quantity > ABSOLUTE:
            delivered[row.order].append(row)
    ports = _ports(problem)
    for order, reference in enumerate(orders.reference):
        port, product, due = int(orders.location[order]), int(orders.product[order]), int(orders.period[order])
        if not reference or port not in ports:
            continue
        grid, rows = problem.locations[port].grid, delivered[order]
        quantity = sum(row.quantity for row in rows)
        if rows:
            first, last = min(row.slice for row in rows), max(row.slice for row in rows)
            remark = "late" if grid.period[last] > due else "early" if grid.period[first] < due else ""
            span = float(grid.start[first]), float(grid.end[last])
            yield Visit(port, "lifting", *span, reference, {product: quantity}, remark=remark)
        if exceeds(orders.quantity[order], quantity):
            span = float(problem.calendar.start[due]), float(problem.calendar.start[due] + problem.calendar.days[due])
            short = {product: float(orders.quantity[order] - quantity)}
            yield Visit(port, "lifting", *span, reference, short, remark=NOT_DELIVERED)


def _ports(problem: Problem) -> set[int]:
    """At a customer's, a reference is an order's number, unless something says that ships call there."""
    called = {port for route in problem.routes for port in route.ports}
    return {
        index
        for index, place in enumerate(problem.locations)
        if place.kind != "customer" or place.port or place.outages or place.berths < inf or index in called
    }
