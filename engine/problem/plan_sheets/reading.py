"""Reads the plan sheets row by row, and says where a row names something that the case doesn't have."""

from collections.abc import Callable
from typing import Any

from engine.data.calendar import Grid
from engine.data.case import Case
from engine.data.findings import Finding
from engine.data.names import fold
from engine.problem.plan import Bought, Delivery, DesignStep, Disposal, PipeFlow, Plan, Shipment
from engine.problem.plan_sheets.cells import LAST_DAY, KnownNames, Misfit, Row, cell_of, count_of, number_of
from engine.problem.plan_sheets.fleet import read_fleet
from engine.problem.plan_sheets.moved_orders import with_moved_deliveries
from engine.problem.problem import Problem, Run
from engine.problem.tanks import Switch


def salvage_plan(problem: Problem, case: Case) -> tuple[Plan, list[Finding]]:
    """The rows of the plan that fit the problem, and an error for each that doesn't."""
    reader, findings, case = _Reader(problem), [], with_moved_deliveries(problem, case)

    def read(sheet: str, read_row: Callable[[Row], Any]) -> list[Any]:
        table, decisions = case[sheet], []
        for index, row in enumerate(table.rows()):
            try:
                if row:
                    decisions.append(read_row(row))
            except Misfit as misfit:
                findings.append(table.finding("error", index, *misfit.args))
        return decisions

    plan = Plan(
        runs=read("Plan runs", reader.run),
        pipes=read("Plan pipes", reader.pipe_flow),
        purchases=read("Plan purchases", reader.bought),
        shipments=read("Plan shipments", reader.shipment),
        **read_fleet(problem, read),
        deliveries=read("Plan deliveries", reader.delivery),
        design=read("Plan design", reader.design_step),
        switches=read("Plan tanks", reader.switch),
        disposals=read("Plan disposals", reader.disposal),
    )
    return plan, findings


class _Reader:
    def __init__(self, problem: Problem) -> None:
        self._problem, orders = problem, problem.orders
        self._products = KnownNames("product", problem.products)
        self._locations = KnownNames("location", (location.name for location in problem.locations))
        self._reactors = KnownNames("reactor", (reactor.name for reactor in problem.reactors))
        self._tanks = KnownNames("tank of the farm", (tank.name for tank in problem.farm))
        self._actions = KnownNames("design action", ("open", "close", "buy"))
        self._modes = [KnownNames(f"mode of {r.name}", (mode.name for mode in r.modes)) for r in problem.reactors]
        self._periods: dict[str, int | None] = {}
        self._pipes = {(pipe.product, pipe.source, pipe.target): index for index, pipe in enumerate(problem.pipes)}
        self._purchases = {(fold(p.supplier), p.location, p.product): i for i, p in enumerate(problem.purchases)}
        keys = (orders.location.tolist(), orders.product.tolist(), orders.period.tolist(), orders.number.tolist())
        self._orders = {key: order for order, key in enumerate(zip(*keys, map(fold, orders.category), strict=True))}
        # An order with a reference keeps it when others come before it.
        self._numbers = {
            (*key[:3], key[4], fold(reference)): key[3]
            for key, reference in reversed(list(zip(self._orders, orders.reference, strict=True)))
            if reference
        }

    def run(self, row: Row) -> Run:
        index = self._reactors.find(row, "reactor")
        reactor, mode = self._problem.reactors[index], self._modes[index].find(row, "mode")
        recipes, days, recipe = reactor.modes[mode].recipes, number_of(row, "days"), 0
        # A blank recipe is clear where the mode has only one, or doesn't run.
        if row.get("recipe") is not None or (len(recipes) > 1 and days):
            names = KnownNames(f"recipe of {reactor.modes[mode].name}", (recipe.name for recipe in recipes))
            recipe = names.find(row, "recipe")
        return Run(index, self._slice(row, reactor.grid), mode, recipe, days)

    def pipe_flow(self, row: Row) -> PipeFlow:
        ends = [self._reactors.find_if_given(row, column) for column in ("from", "to")]
        pipe = self._pipes.get((self._products.find(row, "product"), *ends))  # type: ignore[arg-type]
        if pipe is None:
            way = f"from {row.get('from', 'stock')} to {row.get('to', 'stock')}"
            raise Misfit("product", f"Pipes has no pipe for {row['product']} {way}")
        grid = self._problem.locations[self._problem.pipes[pipe].location].grid
        return PipeFlow(pipe, self._slice(row, grid), number_of(row, "quantity"))

    def bought(self, row: Row) -> Bought:
        location, product = self._locations.find(row, "location"), self._products.find(row, "product")
        supplier = str(cell_of(row, "supplier") or "")
        purchase = self._purchases.get((fold(supplier), location, product))
        if purchase is None:
            source = f"from {supplier}" if supplier else "with a blank supplier"
            raise Misfit("supplier", f"Purchases offers no {row['product']} at {row['location']} {source}")
        at = self._slice(row, self._problem.locations[location].grid)
        return Bought(purchase, at, number_of(row, "quantity"), number_of(row, "burned"))

    def shipment(self, row: Row) -> Shipment:
        source, target = self._locations.find(row, "from"), self._locations.find(row, "to")
        product = self._products.find(row, "product")
        lanes, means = self._problem.lanes.carrying(source, target, product), str(cell_of(row, "means") or "")
        # A blank means is clear where there is only one.
        lane = next(iter(lanes.values())) if len(lanes) == 1 and not means else lanes.get(fold(means))
        if lane is None:
            way = f"from {row['from']} to {row['to']}" + (f" by {means or 'a blank means'}" if lanes else "")
            raise Misfit("means" if lanes else "to", f"Lanes has no lane for {row['product']} {way}")
        return Shipment(
            lane, product, self._slice(row, self._problem.locations[source].grid), number_of(row, "quantity")
        )

    def delivery(self, row: Row) -> Delivery:
        location, product = self._locations.find(row, "location"), self._products.find(row, "product")
        category, due = str(cell_of(row, "category") or ""), self._period(row, "due")
        number = count_of(row, "order", LAST_DAY, "orders count from 1") + 1
        order = self._orders.get((location, product, due, number, fold(category)))
        reference = str(cell_of(row, "reference") or "")
        if reference and (order is None or fold(self._problem.orders.reference[order]) != fold(reference)):
            known = self._numbers.get((location, product, due, fold(category), fold(reference)), 0)
            order = self._orders.get((location, product, due, known, fold(category)))
        if order is None:
            label = f" {reference or number}" if reference or number > 1 else ""
            what = f"order{label} of {row['product']} for {row['location']}"
            kind = f"category {category}" if category else "a blank category"
            raise Misfit("due", f"Demand has no {what} in {row['due']} with {kind}")
        return Delivery(order, self._slice(row, self._problem.locations[location].grid), number_of(row, "quantity"))

    def design_step(self, row: Row) -> DesignStep:
        action = ("open", "close", "buy")[self._actions.find(row, "action")]
        if action == "buy":
            location = self._locations.find(row, "location")
            return DesignStep(action, location, self._slice(row, self._problem.locations[location].grid))
        reactor = self._reactors.find(row, "reactor")
        return DesignStep(action, reactor, self._slice(row, self._problem.reactors[reactor].grid))

    def switch(self, row: Row) -> Switch:
        tank = self._tanks.find(row, "tank")
        grid = self._problem.locations[self._problem.farm[tank].location].grid
        return Switch(tank, self._slice(row, grid), self._products.find(row, "product"))

    def disposal(self, row: Row) -> Disposal:
        location, product = self._locations.find(row, "location"), self._products.find(row, "product")
        at = self._slice(row, self._problem.locations[location].grid)
        return Disposal(location, product, at, number_of(row, "quantity"))

    def _period(self, row: Row, column: str) -> int:
        name, calendar = str(cell_of(row, column) or ""), self._problem.calendar
        if name not in self._periods:
            self._periods[name] = calendar.period(name)
        if (period := self._periods[name]) is None:
            fault = f"'{name}' is not a period or a date in one" if name else f"{column} is blank"
            raise Misfit(column, f"{fault}: the periods run from {calendar.names[0]} to {calendar.names[-1]}")
        return period

    def _slice(self, row: Row, grid: Grid) -> int:
        period = self._period(row, "period")
        return period * grid.slices + count_of(row, "slice", grid.slices, f"a period there has {grid.slices}")
