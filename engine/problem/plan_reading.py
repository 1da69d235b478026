"""Reads the plan sheets row by row, and says where a row names something that the case doesn't have."""

from collections.abc import Callable, Iterable
from typing import Any

from engine.data.calendar import Grid
from engine.data.case import Case, Unreadable
from engine.data.findings import Finding
from engine.data.limits import MAX_NUMBER
from engine.data.names import choose_from, fold
from engine.problem.plan import Bought, Cargo, Delivery, DesignStep, PipeFlow, Plan, Shipment
from engine.problem.problem import NONE, Problem, Run, Voyage

Row = dict[str, Any]
_LAST_DAY = 1_000_000  # beyond any horizon, and still a date


def salvage_plan(problem: Problem, case: Case) -> tuple[Plan, list[Finding]]:
    """The rows of the plan that fit the problem, and an error for each that doesn't."""
    reader, findings = _Reader(problem), []

    def read(sheet: str, read_row: Callable[[Row], Any]) -> list[Any]:
        table, decisions = case[sheet], []
        for index, row in enumerate(table.rows()):
            try:
                if row:
                    decisions.append(read_row(row))
            except _Misfit as misfit:
                findings.append(table.finding("error", index, *misfit.args))
        return decisions

    plan = Plan(
        read("Plan runs", reader.run),
        read("Plan pipes", reader.pipe_flow),
        read("Plan purchases", reader.bought),
        read("Plan shipments", reader.shipment),
        read("Plan voyages", reader.voyage),
        read("Plan cargo", reader.cargo),
        read("Plan deliveries", reader.delivery),
        read("Plan design", reader.design_step),
    )
    return plan, findings


class _Misfit(Exception):
    """Its arguments are the column at fault and the cause."""


def _cell(row: Row, column: str) -> Any:
    value = row.get(column)
    if isinstance(value, Unreadable):
        raise _Misfit(column, value.cause)
    return value


def _number(row: Row, column: str) -> float:
    value = _cell(row, column) or 0.0
    if not isinstance(value, float) or not abs(value) <= MAX_NUMBER:
        raise _Misfit(column, f"'{value}' is not a number that {column} can take")
    return value


def _count(row: Row, column: str, most: int, accepted: str) -> int:
    """A whole number from 1, as an index from 0. A blank is 1."""
    value = 1.0 if row.get(column) is None else _number(row, column)
    if not value.is_integer() or not 1 <= value <= most:
        raise _Misfit(column, f"there is no {column} {value:g}: {accepted}")
    return int(value) - 1


def _day(row: Row) -> int:
    if row.get("day") is None:
        raise _Misfit("day", "day is blank: give the day's number, from 1")
    return _count(row, "day", _LAST_DAY, "days are whole numbers from 1")


class _Names:
    def __init__(self, what: str, names: Iterable[str]) -> None:
        self._what, self._names = what, list(names)
        self._index = {fold(name): index for index, name in enumerate(self._names)}

    def find(self, row: Row, column: str) -> int:
        name = str(_cell(row, column) or "")
        if (index := self._index.get(fold(name))) is not None:
            return index
        hint = choose_from(name, self._names) if self._names else "The case has none."
        fault = f"'{name}' is not a {self._what}" if name else f"{column} is blank, but must name a {self._what}"
        raise _Misfit(column, f"{fault}. {hint}")

    def find_if_given(self, row: Row, column: str) -> int:
        return NONE if row.get(column) is None else self.find(row, column)


class _Reader:
    def __init__(self, problem: Problem) -> None:
        self._problem, orders = problem, problem.orders
        self._products = _Names("product", problem.products)
        self._locations = _Names("location", (location.name for location in problem.locations))
        self._reactors = _Names("reactor", (reactor.name for reactor in problem.reactors))
        self._vessels = _Names("vessel", (vessel.name for vessel in problem.vessels))
        self._routes = _Names("route", (route.name for route in problem.routes))
        self._actions = _Names("design action", ("open", "close", "buy"))
        self._modes = [_Names(f"mode of {r.name}", (mode.name for mode in r.modes)) for r in problem.reactors]
        self._periods: dict[str, int | None] = {}
        self._pipes = {(pipe.product, pipe.source, pipe.target): index for index, pipe in enumerate(problem.pipes)}
        self._purchases = {(fold(p.supplier), p.location, p.product): i for i, p in enumerate(problem.purchases)}
        keys = (orders.location.tolist(), orders.product.tolist(), orders.period.tolist(), orders.number.tolist())
        self._orders = {key: order for order, key in enumerate(zip(*keys, map(fold, orders.category), strict=True))}

    def run(self, row: Row) -> Run:
        index = self._reactors.find(row, "reactor")
        reactor, mode = self._problem.reactors[index], self._modes[index].find(row, "mode")
        recipes, days, recipe = reactor.modes[mode].recipes, _number(row, "days"), 0
        # A blank recipe is clear where the mode has only one, or doesn't run.
        if row.get("recipe") is not None or (len(recipes) > 1 and days):
            names = _Names(f"recipe of {reactor.modes[mode].name}", (recipe.name for recipe in recipes))
            recipe = names.find(row, "recipe")
        return Run(index, self._slice(row, reactor.grid), mode, recipe, days)

    def pipe_flow(self, row: Row) -> PipeFlow:
        ends = [self._reactors.find_if_given(row, column) for column in ("from", "to")]
        pipe = self._pipes.get((self._products.find(row, "product"), *ends))  # type: ignore[arg-type]
        if pipe is None:
            way = f"from {row.get('from', 'stock')} to {row.get('to', 'stock')}"
            raise _Misfit("product", f"Pipes has no pipe for {row['product']} {way}")
        grid = self._problem.locations[self._problem.pipes[pipe].location].grid
        return PipeFlow(pipe, self._slice(row, grid), _number(row, "quantity"))

    def bought(self, row: Row) -> Bought:
        location, product = self._locations.find(row, "location"), self._products.find(row, "product")
        supplier = str(_cell(row, "supplier") or "")
        purchase = self._purchases.get((fold(supplier), location, product))
        if purchase is None:
            source = f"from {supplier}" if supplier else "with a blank supplier"
            raise _Misfit("supplier", f"Purchases offers no {row['product']} at {row['location']} {source}")
        at = self._slice(row, self._problem.locations[location].grid)
        return Bought(purchase, at, _number(row, "quantity"), _number(row, "burned"))

    def shipment(self, row: Row) -> Shipment:
        source, target = self._locations.find(row, "from"), self._locations.find(row, "to")
        product = self._products.find(row, "product")
        lane = self._problem.lanes.find(source, target, product)
        if lane == NONE:
            raise _Misfit("to", f"Lanes has no lane for {row['product']} from {row['from']} to {row['to']}")
        return Shipment(lane, product, self._slice(row, self._problem.locations[source].grid), _number(row, "quantity"))

    def voyage(self, row: Row) -> Voyage:
        return Voyage(
            self._vessels.find(row, "vessel"), self._problem.routes[self._routes.find(row, "route")], _day(row)
        )

    def cargo(self, row: Row) -> Cargo:
        vessel, day = self._vessels.find(row, "vessel"), _day(row)
        location, product = self._locations.find(row, "location"), self._products.find(row, "product")
        return Cargo(vessel, day, location, product, _number(row, "loaded"), _number(row, "discharged"))

    def delivery(self, row: Row) -> Delivery:
        location, product = self._locations.find(row, "location"), self._products.find(row, "product")
        category, due = str(_cell(row, "category") or ""), self._period(row, "due")
        number = _count(row, "order", _LAST_DAY, "orders count from 1") + 1
        order = self._orders.get((location, product, due, number, fold(category)))
        if order is None:
            what = f"order{f' {number}' if number > 1 else ''} of {row['product']} for {row['location']}"
            kind = f"category {category}" if category else "a blank category"
            raise _Misfit("due", f"Demand has no {what} in {row['due']} with {kind}")
        return Delivery(order, self._slice(row, self._problem.locations[location].grid), _number(row, "quantity"))

    def design_step(self, row: Row) -> DesignStep:
        action = ("open", "close", "buy")[self._actions.find(row, "action")]
        if action == "buy":
            location = self._locations.find(row, "location")
            return DesignStep(action, location, self._slice(row, self._problem.locations[location].grid))
        reactor = self._reactors.find(row, "reactor")
        return DesignStep(action, reactor, self._slice(row, self._problem.reactors[reactor].grid))

    def _period(self, row: Row, column: str) -> int:
        name, calendar = str(_cell(row, column) or ""), self._problem.calendar
        if name not in self._periods:
            self._periods[name] = calendar.period(name)
        if (period := self._periods[name]) is None:
            fault = f"'{name}' is not a period or a date in one" if name else f"{column} is blank"
            raise _Misfit(column, f"{fault}: the periods run from {calendar.names[0]} to {calendar.names[-1]}")
        return period

    def _slice(self, row: Row, grid: Grid) -> int:
        period = self._period(row, "period")
        return period * grid.slices + _count(row, "slice", grid.slices, f"a period there has {grid.slices}")
