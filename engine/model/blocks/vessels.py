"""Voyages as a path through ports and days for each vessel, with its cargo balanced from day to day."""

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import NOTHING, Draft, Replay
from engine.model.blocks.quays import add_cargo, post_min_loads
from engine.model.matrix import ABSENT, ONE, values_of
from engine.model.tags import Decision, Tag
from engine.problem.fleet import Cargo
from engine.problem.plan import Plan
from engine.problem.problem import Voyage
from engine.problem.voyages import ballast_cost, first_call_day, leg_days, outage_days, route_cost, sailable_routes


class VesselsBlock:
    def __init__(self, draft: Draft) -> None:
        problem, matrix = draft.problem, draft.matrix
        self.draft = draft
        self.days = np.arange(problem.calendar.whole_days if problem.vessels else 0)
        self.period = np.searchsorted(problem.calendar.start, self.days + INSTANT) - 1
        self.is_closed, self.berths, self.handling = {}, {}, {}
        for port in {port for route in problem.routes for port in route.ports}:
            place = problem.locations[port]
            self.is_closed[port] = outage_days(problem, place.outages)[: len(self.days)]
            self.berths[port] = matrix.limit("berths", port, self.days, upper=problem.berths_left(port))
            self.handling[port] = matrix.limit("handling limit", port, self.days, upper=problem.handling_left(port))
        post_min_loads(draft)
        self._paths = [_Path(self, index) for index in range(len(problem.vessels))]
        for pin in problem.fixed_voyages:
            matrix.put(matrix.limit("fixed voyage", pin.vessel, pin.day, lower=1.0), self.column(pin))
        if problem.published is not None:
            for path in self._paths:
                draft.money.count("changes", path.sails, 1.0)
            for voyage in problem.published.voyages:
                draft.money.count("changes", [ONE, self.column(voyage)], [1.0, -2.0])

    def column(self, voyage: Voyage) -> int:
        path = self._paths[voyage.vessel]
        route = path.route_index.get(voyage.route)
        return ABSENT if route is None or not 0 <= voyage.day < len(self.days) else int(path.sails[route, voyage.day])

    def write(self, x: np.ndarray, plan: Plan) -> None:
        for path in self._paths:
            path.write(x, plan)

    def read(self, replay: Replay, x: np.ndarray) -> None:
        x[[column for voyage in replay.plan.voyages if (column := self.column(voyage)) != ABSENT]] = 1.0


class _Path:
    """One vessel. It waits where it last discharged, so that each ballast leg ends on the day that pays for it."""

    def __init__(self, fleet: VesselsBlock, index: int) -> None:
        self._fleet, self._draft, self._index = fleet, fleet.draft, index
        problem = fleet.draft.problem
        self._vessel, self._tag = problem.vessels[index], Tag(fleet.days, vessel=index)
        self._offsets = sailable_routes(problem, index)
        self._routes = list(self._offsets)
        self.route_index = {route: number for number, route in enumerate(self._routes)}
        periods = np.arange(len(problem.calendar))
        self._draft.money.pay("fixed", periods, ONE, self._vessel.hire_per_day * problem.calendar.days)
        self.sails = self._draft.matrix.binaries(self._tag, Decision.VOYAGE, self._possible())  # [route, day]
        costs = np.array([route_cost(problem, self._vessel, route) for route in self._routes])
        self._draft.money.pay("voyage", fleet.period, self.sails, costs[:, None])
        self._cargo: list[tuple[int, float, np.ndarray]] = []  # port, 1 for loading or -1, [product, day]
        if self._routes:
            self._add_ballast()
            self._add_cargo()

    def _possible(self) -> np.ndarray:
        problem, days = self._draft.problem, self._fleet.days
        off_hire = np.append(0, np.cumsum(outage_days(problem, self._vessel.outages)))
        possible = np.zeros((len(self._routes), len(days)), dtype=bool)
        for number, (route, offsets) in enumerate(self._offsets.items()):
            first = days[: max(0, len(days) - offsets[-1])]
            is_free = off_hire[first + offsets[-1] + 1] == off_hire[first]
            for port, offset in zip(route.ports, offsets, strict=True):
                is_free &= ~self._fleet.is_closed[port][first + offset]
            possible[number, first] = is_free
        allowed = np.broadcast_to(days >= problem.pinned_until_day - INSTANT, possible.shape).copy()
        for pin in problem.fixed_voyages:
            if pin.vessel == self._index and pin.route in self.route_index and 0 <= pin.day < len(days):
                allowed[self.route_index[pin.route], pin.day] = True
        return possible & allowed

    def _rows(self) -> np.ndarray:
        """An equation for each day."""
        return self._draft.matrix.rows(self._fleet.days >= 0, lower=0.0, upper=0.0)

    def _put_voyages(self, rows: np.ndarray, calls: list[tuple[int, int]], coefficient: float) -> None:
        """Enters voyages in the row of one of their days; `calls` holds their routes and that day's offset."""
        route, offset = np.array(calls, dtype=int).reshape(-1, 2).T
        day = np.minimum(self._fleet.days + offset[:, None], len(rows) - 1)
        self._draft.matrix.put(rows[day], self.sails[route], coefficient)

    def _add_ballast(self) -> None:
        problem, matrix, days = self._draft.problem, self._draft.matrix, self._fleet.days
        numbered = list(enumerate(self._offsets.items()))
        lying = {}
        for port in sorted({route.ports[-1] for route in self._routes}):
            lying[port] = rows = self._rows()
            self._put_voyages(rows, [(n, at[-1]) for n, (route, at) in numbered if route.ports[-1] == port], 1.0)
            waits = matrix.columns(self._tag, upper=1.0)
            matrix.put(rows, waits, -1.0)
            matrix.put(rows[1:], waits[:-1])
        only_once = matrix.rows(upper=1.0)
        for port in sorted({route.ports[0] for route in self._routes}):
            rows = self._rows()
            self._put_voyages(rows, [(n, 0) for n, (route, _) in numbered if route.ports[0] == port], -1.0)
            if (first := first_call_day(problem, self._vessel, port)) is not None:
                matrix.put(only_once, self._add_leg(self._vessel.start, port, first, rows))
            for source, source_rows in lying.items():
                if (leg := leg_days(problem, self._vessel, source, port)) is not None:
                    matrix.put(source_rows[np.maximum(days - leg, 0)], self._add_leg(source, port, leg, rows), -1.0)

    def _add_leg(self, source: int, port: int, first_day: int, rows: np.ndarray) -> np.ndarray:
        arrives = self._draft.matrix.columns(self._tag, upper=1.0, where=self._fleet.days >= first_day)
        self._draft.matrix.put(rows, arrives)
        cost = ballast_cost(self._draft.problem, self._vessel, source, port)
        self._draft.money.pay("voyage", self._fleet.period, arrives, cost)
        return arrives

    def _add_cargo(self) -> None:
        draft, matrix, days = self._draft, self._draft.matrix, self._fleet.days
        calls: dict[tuple[int, float], list[tuple[int, int]]] = {}
        for number, (route, offsets) in enumerate(self._offsets.items()):
            for call, (port, offset) in enumerate(zip(route.ports, offsets, strict=True)):
                calls.setdefault((port, 1.0 if call < len(route.load_at) else -1.0), []).append((number, offset))
        loadable = draft.reach.arrives[[port for port, way in calls if way > 0]].any(axis=0)
        carried = np.asarray(loadable & draft.reach.leaves[[port for port, way in calls if way < 0]].any(axis=0))
        products = np.arange(len(carried))[:, None]
        on_board = matrix.columns(Tag(days, product=products, vessel=self._index), where=carried[:, None])
        balance = matrix.rows(on_board != ABSENT, lower=0.0, upper=0.0)
        matrix.put(balance, on_board, -1.0)
        matrix.put(balance[:, 1:], on_board[:, :-1])
        for (port, way), at in calls.items():
            here = carried & (draft.reach.arrives if way > 0 else draft.reach.leaves)[port]
            moved = matrix.columns(Tag(days, port, products, vessel=self._index), where=here[:, None])
            matrix.put(balance, moved, way)
            self._add_calls(port, way, at, moved)
        laden, rows = matrix.columns(self._tag, upper=1.0), self._rows()
        matrix.relate(rows, (laden, -1.0), (np.append(ABSENT, laden[:-1]), 1.0))
        matrix.put(rows, self.sails)
        self._put_voyages(rows, list(enumerate(offsets[-1] for offsets in self._offsets.values())), -1.0)
        rows = matrix.limit("vessel capacity", self._index, days, upper=0.0)
        matrix.relate(rows, (on_board, 1.0), (laden, -self._vessel.capacity))
        if self._vessel.min_load > 0:
            rows = matrix.rows(days >= 0, lower=0.0)
            matrix.put(rows, on_board)
            last_loads = [offsets[len(route.load_at) - 1] for route, offsets in self._offsets.items()]
            self._put_voyages(rows, list(enumerate(last_loads)), -self._vessel.min_load)

    def _add_calls(self, port: int, way: float, at: list[tuple[int, int]], moved: np.ndarray) -> None:
        draft, matrix, fleet = self._draft, self._draft.matrix, self._fleet
        place = draft.problem.locations[port]
        calls, rows = matrix.columns(Tag(fleet.days, port, vessel=self._index), upper=1.0), self._rows()
        matrix.put(rows, calls, -1.0)
        self._put_voyages(rows, at, 1.0)
        most = draft.slack * min(self._vessel.capacity, place.handling_limit)
        matrix.relate(matrix.rows(fleet.days >= 0, upper=0.0), (moved, 1.0), (calls, -most))
        draft.only_if_owned(port, calls, 1.0)
        matrix.put(fleet.berths[port], calls)
        matrix.put(fleet.handling[port], moved)
        add_cargo(draft, port, way > 0, moved)
        self._cargo.append((port, way, moved))

    def write(self, x: np.ndarray, plan: Plan) -> None:
        called = set()
        for day, number in np.argwhere(values_of(x, self.sails).T > 0.5).tolist():
            route = self._routes[number]
            plan.voyages.append(Voyage(self._index, route, day))
            called |= {(port, day + offset) for port, offset in zip(route.ports, self._offsets[route], strict=True)}
        for port, way, moved in self._cargo:
            amounts = values_of(x, moved)
            for product, day in np.argwhere(amounts > NOTHING).tolist():
                if (port, day) in called:
                    amount = float(amounts[product, day])
                    plan.cargo.append(Cargo(self._index, day, port, product, amount * (way > 0), amount * (way < 0)))
