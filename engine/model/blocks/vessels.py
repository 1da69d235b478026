"""Voyages as a path through ports and days for each vessel."""

from collections import defaultdict

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import Block, Checked, Draft
from engine.model.blocks.port_calls import PortCalls
from engine.model.blocks.quays import Quays, post_fleet
from engine.model.blocks.vessel_cargo import VesselCargo
from engine.model.matrix import ABSENT, ONE, previous
from engine.model.tags import Tag
from engine.problem.plan import Plan
from engine.problem.problem import Voyage
from engine.problem.voyages import ballast_cost, first_call_day, leg_days, route_cost, sailable_routes, start_cost


class VesselsBlock(Block):
    def __init__(self, draft: Draft) -> None:
        problem, matrix = draft.problem, draft.matrix
        post_fleet(draft)
        quays = Quays(draft)
        self._paths = [_Path(draft, quays, index) for index in range(len(problem.vessels))]
        for pin in problem.fixed_voyages:
            matrix.put(matrix.limit("fixed voyage", pin.vessel, pin.day, lower=1.0), self.column(pin))
        if problem.published is not None:
            for path in self._paths:
                draft.money.count("changes", path.calls.sails, 1.0)
            for voyage in problem.published.voyages:
                draft.money.count("changes", [ONE, self.column(voyage)], [1.0, -2.0])

    def column(self, voyage: Voyage) -> int:
        path = self._paths[voyage.vessel]
        route, sails = path.route_index.get(voyage.route), path.calls.sails
        return ABSENT if route is None or not 0 <= voyage.day < sails.shape[1] else int(sails[route, voyage.day])

    def write(self, x: np.ndarray, plan: Plan) -> None:
        for path in self._paths:
            for voyage in path.calls.voyages(x):
                plan.voyages.append(voyage)
                plan.cargo += path.cargo.cargo(x, voyage)

    def read(self, checked: Checked, x: np.ndarray) -> None:
        for voyage in checked.plan.voyages:
            if (own := self.column(voyage)) != ABSENT:
                pauses = self._paths[voyage.vessel].calls.pauses_of(voyage)
                x[[own, *(column for column in pauses if column != ABSENT)]] = 1.0


class _Path:
    """One vessel. It waits where it last discharged, so that each ballast leg ends on the day that pays for it."""

    def __init__(self, draft: Draft, quays: Quays, index: int) -> None:
        problem = draft.problem
        self._draft, self._index, self._days, self._period = draft, index, quays.days, quays.period
        self._vessel, self._tag = problem.vessels[index], Tag(quays.days, vessel=index)
        self._routes = list(sailable_routes(problem, index))
        self.route_index = {route: number for number, route in enumerate(self._routes)}
        self.calls = PortCalls(draft, index, self._routes, self._may_start(), quays.is_closed)
        costs = np.array([route_cost(problem, self._vessel, route) for route in self._routes])
        draft.money.pay("voyage", self._period, self.calls.sails, costs[:, None])
        if self._vessel.aboard:
            self._add_first_voyage()
        self._add_ballast()
        if self.calls.added_days and self._vessel.demurrage:
            self._add_demurrage(np.vstack(self.calls.added_days))
        self.cargo = VesselCargo(draft, index, self._routes, self.calls, quays)

    def _may_start(self) -> np.ndarray:
        problem, days = self._draft.problem, self._days
        allowed = np.tile(days >= problem.pinned_until_day - INSTANT, (len(self._routes), 1))
        for pin in problem.fixed_voyages:
            if pin.vessel == self._index and pin.route in self.route_index and 0 <= pin.day < len(days):
                allowed[self.route_index[pin.route], pin.day] = True
        for number, route in enumerate(self._routes):
            if not route.load_at:
                allowed[number, : first_call_day(problem, self._vessel, route.ports[0])] = False
        return allowed

    def _add_first_voyage(self) -> None:
        draft = self._draft
        once = draft.matrix.limit("cargo aboard", self._index, 0.0, lower=1.0, upper=1.0)
        for route, sails in zip(self._routes, self.calls.sails, strict=True):
            if not route.load_at:
                draft.matrix.put(once, sails)
                draft.money.pay("voyage", self._period, sails, start_cost(draft.problem, self._vessel, route.ports[0]))

    def _add_ballast(self) -> None:
        problem, matrix, days = self._draft.problem, self._draft.matrix, self._days
        lying, starting = {}, defaultdict(list)
        for ((port, loads), *rest), ends in self.calls.ends.items():
            if not (loads or rest):
                lying[port] = rows = matrix.equalities(days >= 0)
                waits = matrix.columns(self._tag, upper=1.0)
                matrix.relate(rows, (ends, 1.0), (waits, -1.0), (previous(waits), 1.0))
        for route, sails in zip(self._routes, self.calls.sails, strict=True):
            if route.load_at:
                starting[route.ports[0]].append(sails)
        only_once = matrix.rows(bool(starting) and not self._vessel.aboard, upper=1.0)
        for port, flow in starting.items():
            rows = matrix.equalities((np.array(flow) != ABSENT).any(axis=0))
            matrix.put(rows, flow, -1.0)
            if not self._vessel.aboard and (first := first_call_day(problem, self._vessel, port)) is not None:
                matrix.put(only_once, self._add_leg(self._vessel.start, port, first, rows))
            for source, source_rows in lying.items():
                if (leg := leg_days(problem, self._vessel, source, port)) is not None:
                    matrix.put(source_rows[np.maximum(days - leg, 0)], self._add_leg(source, port, leg, rows), -1.0)

    def _add_leg(self, source: int, port: int, first_day: int, rows: np.ndarray) -> np.ndarray:
        arrives = self._draft.matrix.columns(self._tag, upper=1.0, where=(self._days >= first_day) & (rows != ABSENT))
        self._draft.matrix.put(rows, arrives)
        cost = ballast_cost(self._draft.problem, self._vessel, source, port)
        self._draft.money.pay("voyage", self._period, arrives, cost)
        return arrives

    def _add_demurrage(self, added: np.ndarray) -> None:
        """Each added day pays at its own discount, and then the `extra` by which its voyage's first day counts more."""
        draft, matrix, rate = self._draft, self._draft.matrix, self._vessel.demurrage
        draft.money.pay("voyage", self._period, added, rate)
        discount = draft.problem.discount[self._period]
        most = discount[0] - discount
        fallen, extra = (matrix.columns(self._tag, upper=most, where=most > 0) for _ in range(2))
        rows = matrix.rows(most > 0, lower=np.diff(most, prepend=0.0))
        matrix.relate(rows, (fallen, 1.0), (previous(fallen), -1.0), (self.calls.sails, most))
        matrix.relate(matrix.rows(most > 0, lower=-most), (extra, 1.0), (fallen, -1.0), (added, -most))
        draft.money.count("voyage", extra, rate)
