"""Every limit that a case states, each with its words and with the edits that ease it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.analysis.remedies import Edit
from engine.analysis.shortages import Cause
from engine.analysis.shortages.stand_ins import full_periods, ships_on_call, twin_of
from engine.check.cells import CellFinder
from engine.check.result import Result
from engine.check.words import days
from engine.data.case import Table
from engine.data.names import fold
from engine.data.numbers import number
from engine.problem.limits import LIMITS
from engine.problem.problem import Problem
from engine.problem.routes import discharge_ports

# When an easing is tried: first, where its dual says so, when all else fails, or only with choices made anew.
Turn = Literal["first", "by dual", "last", "anew"]

# By sheet and column. A limit that isn't here is named by its cell.
_WORDS = {
    ("Reactors", "availability"): "{reactor} is full",
    ("Reactors", "status"): "{reactor} is closed",
    ("Reactors", "min use"): "{reactor} must run at least its min use",
    ("Reactors", "earliest opening"): "{reactor} can't open before {value}",
    ("Modes", "max use"): "{mode} on {reactor} is at its max use",
    ("Changeovers", "forbidden"): "{reactor} may not change from {from} to {to}",
    ("Resources", "limit per day"): "{resource} is used up",
    ("Purchases", "limit per day"): "the purchase of {product} at {location}{ from supplier} is at its limit",
    ("Supply", "quantity"): "the fixed supply of {product} at {location} is used up",
    ("Tanks", "capacity"): "the tank of {product} at {location} is full",
    ("Tanks", "minimum"): "{product} at {location} is down to its minimum",
    ("Tanks", "end minimum"): "{product} at {location} is kept for its end minimum",
    ("Tanks", "end maximum"): "{product} at {location} may not pass its end maximum",
    ("Tanks", "cover days"): "{product} at {location} is kept for its days of cover",
    ("Tank farm", "capacity"): "the tank {tank} is full",
    ("Products", "rest days"): "{product} must rest first",
    ("Products", "shelf days"): "{product} keeps only {value} days",
    ("Lanes", "limit per day"): "the lane from {from} to {to}{ by means} is full",
    ("Lanes", "minimum"): "the lane from {from} to {to}{ by means} takes no less than {value}",
    ("Lanes", "days"): "the lane from {from} to {to}{ by means} takes {value} days",
    ("Locations", "receiving limit"): "{location} is at its receiving limit",
    ("Locations", "handling limit"): "{location} is at its handling limit",
    ("Locations", "berths"): "{location} has no berth free",
    ("Locations", "single source"): "{location} takes each product from a single source",
    ("Vessels", "capacity"): "{vessel} is full",
    ("Vessels", "free from"): "{vessel} is not free before {value}",
    ("Product qualities", "maximum"): "{product} is at its maximum of {quality}",
    ("Product qualities", "minimum"): "{product} is at its minimum of {quality}",
    ("Blends", "max share"): "{component} is at its max share in {mode} on {reactor}",
    ("Blends", "min share"): "{component} is at its min share in {mode} on {reactor}",
    ("Purchases", "minimum"): "{product} at {location}{ from supplier} can't be bought below {value}",
    ("Budgets", "maximum"): "the budget {budget} is used up",
    ("Demand", "whole"): "{product} for {location} is delivered whole or not at all",
}
# Rules that have no row of their own in the model, and so no dual. A blank cell lifts them.
_TERMS: dict[Turn, tuple[tuple[str, str], ...]] = {
    "last": (("Reactors", "status"), ("Tanks", "cover days")),
    "anew": (
        ("Reactors", "earliest opening"), ("Reactors", "latest opening"), ("Changeovers", "forbidden"),
        ("Changeovers", "days"), ("Modes", "setup days"), ("Modes", "min run days"), ("Modes", "batch size"),
        ("Vessels", "free from"), ("Locations", "largest vessel"), ("Demand", "whole"),
    ),
}  # fmt: skip
_SETTINGS = {
    "keep total stock": "all tanks together must end with what they opened with",
    "pinned until": "the schedule is pinned until {value}",
    "design": "the design is fixed",
}
_NOT_EASED = ("empty tank", "no tank", "total stock", "take all", "order quantity", "order minimum", "follows")
_LARGE, _MODEST, _SMALL = 1.0, 1 / 4, 1 / 24


@dataclass(frozen=True, eq=False)
class Easing:
    cause: Cause
    rows: tuple[int, ...]
    steps: tuple[tuple[Edit, ...], ...]  # the largest first. A smaller one may work where that forces too much in
    turn: Turn = "by dual"
    first_day: float = -np.inf  # it is no cause for orders that are over by then, though stock is built up for it

    @property
    def forces(self) -> bool:
        """It brings more goods whether they are wanted or not, so it may also make a plan worse."""
        return len(self.steps) > 1


def easings(result: Result, missed: np.ndarray) -> list[Easing]:
    """`missed` is what each order is short of."""
    problem = result.problem
    found = [*_outages(problem), *_reactor_time(result)]
    for kind, limit in LIMITS.items():
        if limit.sheet.startswith("Fixed"):
            found += _pins(kind, problem.case[limit.sheet])
        elif kind not in (*_NOT_EASED, "available time"):
            found += _cells(kind, problem.case[limit.sheet], limit.column, limit.is_upper * missed.sum())
    found += _cells("tank capacity", problem.case["Tank farm"], "capacity", missed.sum())
    for turn, terms in _TERMS.items():
        for sheet, column in terms:
            found += _cells(column, problem.case[sheet], column, 0.0, turn)
    found += [*_supplies(problem), *_lane_days(problem.case["Lanes"]), *_missing_tanks(problem, missed)]
    return [*found, *_settings(problem)]


def _by_key(table: Table, column: str, keys: tuple[str, ...]) -> list[tuple[int, ...]]:
    """The rows in which that column is filled."""
    groups = defaultdict(list)
    for row, (value, *names) in enumerate(zip(*map(table.column, (column, *keys)), strict=True)):
        if value is not None:
            groups[tuple(fold(str(name or "")) for name in names)].append(row)
    return list(map(tuple, groups.values()))


def _cause(kind: str, table: Table, row: int, column: str) -> Cause:
    sheet, cells = table.sheet, {each.name: table.get(row, each.name) for each in table.sheet.columns}
    value = number(cell) if isinstance(cell := cells[column], float) else cell
    words = {name: text or "" for name, text in cells.items()} | {"value": value}
    for word, name in (("from", "supplier"), ("by", "means")):
        words[f" {word} {name}"] = f" {word} {cells[name]}" if cells.get(name) else ""
    names = ", ".join(str(cells[key]) for key in sheet.keys if cells[key])
    template = _WORDS.get((sheet.name, column))
    message = template.format_map(words) if template else f"{names} is held by its {column} in {sheet.name}"
    return Cause(kind, message.replace(" 1 days", " 1 day"), sheet.name, row, column)


def _cells(kind: str, table: Table, column: str, room: float, turn: Turn = "by dual") -> Iterator[Easing]:
    """A number that limits from above is doubled, and raised by at least `room`. Any other cell is cleared."""
    values = table.column(column)
    for rows in _by_key(table, column, table.sheet.keys):
        raises = room > 0 and isinstance(values[rows[0]], float)
        if not raises and all(values[row] in (False, "open") for row in rows):
            continue
        may_harm = table.sheet.name == "Vessels" or any(table.get(row, "take all") for row in rows)
        steps = tuple(
            _set(table, column, {row: _raised(column, values[row], step, room) if raises else None for row in rows})
            for step in ((_LARGE, _SMALL) if raises and may_harm else (_LARGE,))
        )
        yield Easing(_cause(kind, table, rows[0], column), rows, steps, turn)


def _raised(column: str, value: float, step: float, room: float) -> float:
    return 1.0 if column in ("max use", "max share") else value + step * max(abs(value), np.ceil(room))


def _set(table: Table, column: str, values: Mapping[int, float | None]) -> tuple[Edit, ...]:
    return tuple(Edit(table.sheet.name, row, {column: value}) for row, value in values.items())


def _scaled(table: Table, rows: tuple[int, ...], column: str, step: float) -> tuple[Edit, ...]:
    values = table.column(column)
    return _set(table, column, {row: (1.0 if values[row] is None else values[row]) * (1 + step) for row in rows})


def _reactor_time(result: Result) -> Iterator[Easing]:
    """More time would force more out of a reactor that may not idle, and only in the modes that it has then."""
    table, cells = result.problem.case["Reactors"], CellFinder(result.problem)
    for reactor, is_full in zip(result.problem.reactors, full_periods(result), strict=True):
        own = cells.rows("Reactors", {"reactor": reactor.name})
        rows = tuple(row for row in own if table.get(row, "availability") or not table.get(row, "period"))
        cause = _cause("available time", table, rows[0], "availability")
        may_idle = reactor.operation != "run-mode" and not reactor.min_use
        if may_idle:
            yield Easing(cause, rows, (_scaled(table, rows, "availability", _LARGE),))
        if is_full.any():
            yield Easing(cause, rows, (twin_of(result.problem, reactor, is_full),), "last" if may_idle else "first")


def _supplies(problem: Problem) -> Iterator[Easing]:
    table = problem.case["Supply"]
    for rows in _by_key(table, "quantity", ("location", "product")):
        steps = tuple(_scaled(table, rows, "quantity", step) for step in (_MODEST, _SMALL))
        yield Easing(_cause("supply", table, rows[0], "quantity"), rows, steps, "first")


def _outages(problem: Problem) -> Iterator[Easing]:
    for row, cells in enumerate(problem.case["Outages"].rows()):
        name = next(cells[column] for column in ("reactor", "vessel", "port", "tank") if cells.get(column))
        when = f"from {cells['period']} to {cells['until']}" if cells.get("until") else f"in {cells['period']}"
        cause = Cause("outage", f"{name} has an outage {when}", "Outages", row, "period")
        turn: Turn = "first" if cells.get("reactor") or cells.get("tank") else "anew"
        span = problem.calendar.span(str(cells["period"]))
        yield Easing(cause, (row,), ((Edit("Outages", row, {}),),), turn, span[0] if span else -np.inf)


def _pins(kind: str, table: Table) -> Iterator[Easing]:
    if rows := tuple(range(len(table))):
        cause = Cause(kind, f"the pins in {table.sheet.name} hold the plan", table.sheet.name, 0, LIMITS[kind].column)
        yield Easing(cause, rows, (tuple(Edit(table.sheet.name, row, {}) for row in rows),))


def _lane_days(table: Table) -> Iterator[Easing]:
    """All lanes to a location together, as it is one thing to be far from every source."""
    for own in _by_key(table, "days", ("to",)):
        if rows := tuple(sorted((row for row in own if table.get(row, "days")), key=table.column("days").__getitem__)):
            cause = _cause("days", table, rows[0], "days")
            if len({table.get(row, "from") for row in rows}) > 1:
                least = days(table.column("days")[rows[0]])
                cause = replace(cause, message=f"the lanes to {table.get(rows[0], 'to')} take {least} or more")
            yield Easing(cause, rows, (_set(table, "days", dict.fromkeys(rows)),), "last")


def _missing_tanks(problem: Problem, missed: np.ndarray) -> Iterator[Easing]:
    """For the products that a customer is short of together, and for each that a reactor makes or uses."""
    orders, groups = problem.orders, defaultdict[tuple[int, int | None], set[int]](set)
    for order in np.flatnonzero(missed > 0):
        groups[int(orders.location[order]), None].add(int(orders.product[order]))
    for reactor in problem.reactors:
        for recipe in (recipe for mode in reactor.modes for recipe in mode.recipes):
            for product in set(recipe.products.tolist()) - groups[reactor.location, None]:
                groups[reactor.location, product].add(product)
    for (location, _), products in groups.items():
        place = problem.locations[location].name
        if names := [problem.products[p] for p in sorted(products) if (location, p) not in problem.tanks.index]:
            what = " or ".join(names) if len(names) <= 2 else "what it orders"
            edits = tuple(Edit("Tanks", None, {"location": place, "product": name}) for name in names)
            yield Easing(Cause("no tank", f"{place} has no tank for {what}", "Tanks"), (), (edits,), "last")


def further_voyages(problem: Problem) -> list[Easing]:
    """For a fleet whose voyages are too many to choose anew."""
    ports = {*discharge_ports(problem), *(port for route in problem.routes for port in route.discharge_at)}
    found = []
    for port in sorted(ports) if problem.vessels else ():
        if lanes := ships_on_call(problem, port):
            message = f"the voyages as scheduled bring too little to {problem.locations[port].name} in time"
            found.append(Easing(Cause("voyages", message, "Vessels"), (), (lanes,)))
    return found


def more_changes(problem: Problem) -> list[Easing]:
    """For reactors that have more modes than they may run in one slice, however long that is."""
    cells, found = CellFinder(problem), []
    for reactor in problem.reactors:
        if reactor.operation != "lots" and reactor.modes[1:]:
            row = cells.rows("Reactors", {"reactor": reactor.name})[0]
            place = problem.locations[reactor.location].name
            rule = "changes mode only once" if reactor.operation == "campaign" else "runs only one mode"
            message = (
                f"{reactor.name} {rule} in {days(reactor.grid.days.max())} "
                f"(give {place} more slices in Locations, or {reactor.name} the operation lots)"
            )
            cause = Cause("operation", message, "Reactors", row, "operation")
            found.append(Easing(cause, (row,), ((Edit("Reactors", row, {"operation": "lots"}),),), "anew"))
    return found


def _settings(problem: Problem) -> Iterator[Easing]:
    for row, cells in enumerate(problem.case["Settings"].rows()):
        name = cells.get("setting") or ""
        if name in _SETTINGS and (value := problem.case.setting(name)) and value != "free":
            cause = Cause(name, _SETTINGS[name].format(value=value), "Settings", row, "value")
            yield Easing(
                cause, (row,), ((Edit("Settings", row, {}),),), "last" if name == "keep total stock" else "anew"
            )
