"""Reads the plan sheets row by row, and says where a row names something that the case doesn't have."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeVar

from engine.data.case import Case
from engine.data.findings import Finding
from engine.data.names import fold
from engine.data.schema.plan import ACTIONS
from engine.problem.fleet import Cargo, Voyage
from engine.problem.plan import Bought, Delivery, DesignStep, Disposal, PipeFlow, Plan, Shipment
from engine.problem.plan_sheets.cells import LAST_DAY, KnownNames, Misfit, Row, cell_of, count_of, day_of, number_of
from engine.problem.plan_sheets.fleet import port_cell
from engine.problem.plan_sheets.moved_orders import with_moved_deliveries
from engine.problem.problem import Problem, Run
from engine.problem.tanks import Switch

_MAX_CALL_DAYS = 1000
Decision = TypeVar("Decision")


def salvage_plan(problem: Problem, case: Case) -> tuple[Plan, list[Finding]]:
    """The rows of the plan that fit the problem, and an error for each that doesn't."""
    reader = _Reader(problem, with_moved_deliveries(problem, case))
    plan = Plan(
        runs=reader.read("Plan runs", reader.run),
        pipes=reader.read("Plan pipes", reader.pipe_flow),
        purchases=reader.read("Plan purchases", reader.bought),
        shipments=reader.read("Plan shipments", reader.shipment),
        voyages=reader.with_calls(reader.read("Plan voyages", reader.voyage)),
        cargo=reader.read("Plan cargo", reader.cargo),
        deliveries=reader.read("Plan deliveries", reader.delivery),
        design=reader.read("Plan design", reader.design_step),
        switches=reader.read("Plan tanks", reader.switch),
        disposals=reader.read("Plan disposals", reader.disposal),
    )
    return plan, reader.findings


class _Listed(NamedTuple):
    """A row of Plan calls."""

    voyage: Voyage
    day: int
    days: int
    port: int


class _Reader:
    def __init__(self, problem: Problem, case: Case) -> None:
        self._problem, self._case, orders = problem, case, problem.orders
        self.findings: list[Finding] = []
        self._products = KnownNames("product", problem.products)
        self._locations = KnownNames("location", (location.name for location in problem.locations))
        self._reactors = KnownNames("reactor", (reactor.name for reactor in problem.reactors))
        self._tanks = KnownNames("tank of the farm", (tank.name for tank in problem.farm))
        self._vessels = KnownNames("vessel", (vessel.name for vessel in problem.vessels))
        self._routes = KnownNames("route", (route.name for route in problem.routes))
        self._actions = KnownNames("design action", ACTIONS)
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

    def read(self, sheet: str, read_row: Callable[[Row], Decision]) -> list[Decision]:
        return list(self._by_row(sheet, read_row).values())

    def _by_row(self, sheet: str, read_row: Callable[[Row], Decision]) -> dict[int, Decision]:
        """What the sheet's rows stand for. Those that don't fit go to `findings`."""
        table, decisions = self._case[sheet], {}
        for index, row in enumerate(table.rows()):
            try:
                if row:
                    decisions[index] = read_row(row)
            except Misfit as misfit:
                self.findings.append(table.finding("error", index, *misfit.args))
        return decisions

    def run(self, row: Row) -> Run:
        index = self._reactors.find(row, "reactor")
        reactor, mode = self._problem.reactors[index], self._modes[index].find(row, "mode")
        recipes, days, recipe = reactor.modes[mode].recipes, number_of(row, "days"), 0
        # A blank recipe is clear where the mode has only one, or doesn't run.
        if row.get("recipe") is not None or (len(recipes) > 1 and days):
            names = KnownNames(f"recipe of {reactor.modes[mode].name}", (recipe.name for recipe in recipes))
            recipe = names.find(row, "recipe")
        return Run(index, self._slice(row, reactor.location), mode, recipe, days)

    def pipe_flow(self, row: Row) -> PipeFlow:
        ends = [self._reactors.find_if_given(row, column) for column in ("from", "to")]
        pipe = self._pipes.get((self._products.find(row, "product"), *ends))  # type: ignore[arg-type]
        if pipe is None:
            way = f"from {row.get('from', 'stock')} to {row.get('to', 'stock')}"
            raise Misfit("product", f"Pipes has no pipe for {row['product']} {way}")
        return PipeFlow(pipe, self._slice(row, self._problem.pipes[pipe].location), number_of(row, "quantity"))

    def bought(self, row: Row) -> Bought:
        location, product = self._locations.find(row, "location"), self._products.find(row, "product")
        supplier = str(cell_of(row, "supplier") or "")
        purchase = self._purchases.get((fold(supplier), location, product))
        if purchase is None:
            source = f"from {supplier}" if supplier else "with a blank supplier"
            raise Misfit("supplier", f"Purchases offers no {row['product']} at {row['location']} {source}")
        return Bought(purchase, self._slice(row, location), number_of(row, "quantity"), number_of(row, "burned"))

    def shipment(self, row: Row) -> Shipment:
        source, target = self._locations.find(row, "from"), self._locations.find(row, "to")
        product = self._products.find(row, "product")
        lanes, means = self._problem.lanes.carrying(source, target, product), str(cell_of(row, "means") or "")
        # A blank means is clear where there is only one.
        lane = next(iter(lanes.values())) if len(lanes) == 1 and not means else lanes.get(fold(means))
        if lane is None:
            way = f"from {row['from']} to {row['to']}" + (f" by {means or 'a blank means'}" if lanes else "")
            raise Misfit("means" if lanes else "to", f"Lanes has no lane for {row['product']} {way}")
        return Shipment(lane, product, self._slice(row, source), number_of(row, "quantity"))

    def voyage(self, row: Row) -> Voyage:
        vessel, route = self._vessels.find(row, "vessel"), self._routes.find(row, "route")
        return Voyage(vessel, self._problem.routes[route], day_of(row))

    def with_calls(self, voyages: list[Voyage]) -> list[Voyage]:
        """A voyage whose rows in Plan calls don't fit it neither waits nor stays."""
        starting = {(voyage.vessel, voyage.day): voyage for voyage in voyages}
        listed = self._by_row("Plan calls", lambda row: self._call(row, starting))
        rows_of, timings = defaultdict(list), {}
        for row in sorted(listed, key=lambda row: listed[row].day):
            rows_of[listed[row].voyage].append(row)
        for rows in sorted(rows_of.values()):
            voyage, calls = listed[rows[0]].voyage, [listed[row] for row in rows]
            if misfit := self._misfit(voyage, calls):
                self.findings.append(self._case["Plan calls"].finding("error", rows[0], *misfit.args))
            else:
                timings[voyage] = tuple((call.day - voyage.day, call.days) for call in calls)
        return [replace(voyage, timing=timings.get(voyage, ())) for voyage in voyages]

    def _call(self, row: Row, starting: dict[tuple[int, int], Voyage]) -> _Listed:
        vessel = self._vessels.find(row, "vessel")
        if row.get("voyage") is None:
            raise Misfit("voyage", "voyage is blank: give the day of the voyage's first call")
        first = count_of(row, "voyage", LAST_DAY, "it is the day of the first call, from 1")
        if (vessel, first) not in starting:
            raise Misfit("voyage", f"Plan voyages has no voyage of {row['vessel']} that starts on day {first + 1}")
        days = 1.0 if row.get("days") is None else number_of(row, "days")
        if not days.is_integer() or not 1 <= days <= _MAX_CALL_DAYS:
            raise Misfit("days", f"a call can't last {days:g} days: give a whole number from 1 to {_MAX_CALL_DAYS:,}")
        return _Listed(starting[vessel, first], day_of(row), int(days), self._locations.find(row, "location"))

    def _misfit(self, voyage: Voyage, calls: list[_Listed]) -> Misfit | None:
        ports = tuple(call.port for call in calls)
        if ports != voyage.route.ports:
            given, wanted = (port_cell(self._problem, each) for each in (ports, voyage.route.ports))
            cause = f"by their days, this voyage's rows call at {given}, but its route calls at {wanted}"
            return Misfit("location", f"{cause}. Give a row for every call")
        if calls[0].day != voyage.day:
            return Misfit("day", f"the first call is on day {calls[0].day + 1}, but voyage says day {voyage.day + 1}")
        return None

    def cargo(self, row: Row) -> Cargo:
        vessel, day = self._vessels.find(row, "vessel"), day_of(row)
        location, product = self._locations.find(row, "location"), self._products.find(row, "product")
        return Cargo(vessel, day, location, product, number_of(row, "loaded"), number_of(row, "discharged"))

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
        return Delivery(order, self._slice(row, location), number_of(row, "quantity"))

    def design_step(self, row: Row) -> DesignStep:
        action = ACTIONS[self._actions.find(row, "action")]
        if action == "buy":
            location = self._locations.find(row, "location")
            return DesignStep(action, location, self._slice(row, location))
        reactor = self._reactors.find(row, "reactor")
        return DesignStep(action, reactor, self._slice(row, self._problem.reactors[reactor].location))

    def switch(self, row: Row) -> Switch:
        tank = self._tanks.find(row, "tank")
        return Switch(tank, self._slice(row, self._problem.farm[tank].location), self._products.find(row, "product"))

    def disposal(self, row: Row) -> Disposal:
        location, product = self._locations.find(row, "location"), self._products.find(row, "product")
        return Disposal(location, product, self._slice(row, location), number_of(row, "quantity"))

    def _period(self, row: Row, column: str) -> int:
        name, calendar = str(cell_of(row, column) or ""), self._problem.calendar
        if name not in self._periods:
            self._periods[name] = calendar.period(name)
        if (period := self._periods[name]) is None:
            fault = f"'{name}' is not a period or a date in one" if name else f"{column} is blank"
            raise Misfit(column, f"{fault}: the periods run from {calendar.names[0]} to {calendar.names[-1]}")
        return period

    def _slice(self, row: Row, location: int) -> int:
        slices = self._problem.locations[location].grid.slices
        return self._period(row, "period") * slices + count_of(row, "slice", slices, f"a period there has {slices}")
