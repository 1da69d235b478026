"""One vessel's cargo, balanced from day to day."""

from collections.abc import Iterator

import numpy as np

from engine.model.blocks.common import Draft
from engine.model.blocks.port_calls import Flow, PortCalls
from engine.model.blocks.quays import Quays, add_cargo, cargo_of, carried_products, fix_cargo
from engine.model.matrix import ABSENT, ONE, previous
from engine.model.tags import Tag
from engine.problem.fleet import Cargo, Route, Stop, Voyage
from engine.problem.voyages import calls_of, most_call_days


class VesselCargo:
    def __init__(self, draft: Draft, index: int, routes: list[Route], calls: PortCalls, quays: Quays) -> None:
        self._draft, self._index, self._routes, self._calls, self._quays = draft, index, routes, calls, quays
        self._vessel, self._days = draft.problem.vessels[index], quays.days
        self._moved: dict[Stop, np.ndarray] = {}  # [product, day]
        if routes:
            on_board = self._add_balance()
            self._add_capacity(on_board)
            if self._vessel.min_load > 0:
                self._add_min_load(on_board)
        fix_cargo(draft, index, self._moved)

    def _add_balance(self) -> np.ndarray:
        draft, matrix, days = self._draft, self._draft.matrix, self._days
        carried = carried_products(draft, self._calls.at_berth, [self._vessel], self._routes)
        products = np.arange(len(carried))[:, None]
        on_board = matrix.columns(Tag(days, product=products, vessel=self._index), where=carried[:, None])
        balance = matrix.equalities(on_board != ABSENT)
        matrix.put(balance, on_board, -1.0)
        matrix.put(balance[:, 1:], on_board[:, :-1])
        for product, quantity in self._vessel.aboard:
            matrix.put(balance[product, 0], ONE, quantity)
        for (port, loads), flows in self._calls.at_berth.items():
            at_berth = np.vstack(flows)
            here = carried & draft.reach.at((port, loads))
            where = here[:, None] & (at_berth != ABSENT).any(axis=0)
            moved = matrix.columns(Tag(days, port, products, vessel=self._index), where=where)
            self._moved[port, loads] = moved
            matrix.put(balance, moved, 1.0 if loads else -1.0)
            self._add_berth(port, at_berth, moved)
            add_cargo(draft, port, loads, moved)
        return on_board

    def _add_berth(self, port: int, at_berth: Flow, moved: np.ndarray) -> None:
        draft, matrix, place = self._draft, self._draft.matrix, self._draft.problem.locations[port]
        may_call = (at_berth != ABSENT).any(axis=0)
        if len(at_berth) > 2:  # their sum is needed several times
            calls = matrix.columns(Tag(self._days, port, vessel=self._index), upper=1.0, where=may_call)
            matrix.relate(matrix.equalities(may_call), (at_berth, 1.0), (calls, -1.0))
            at_berth = calls[None]
        most = draft.slack * min(self._vessel.capacity, place.handling_limit, place.loading_rate)
        matrix.relate(matrix.rows(may_call, upper=0.0), (moved, 1.0), (at_berth, -most))
        if draft.elastic:
            matrix.put(matrix.limit("loading rate", port, self._days, may_call, upper=place.loading_rate), moved)
        for calls in at_berth:
            draft.only_if_owned(port, calls, 1.0)
        matrix.put(self._quays.berths[port], at_berth)
        matrix.put(self._quays.handling[port], moved)

    def _add_capacity(self, on_board: np.ndarray) -> None:
        """Cargo is on board only overnight within a voyage, before the first if it is aboard, or after an open one."""
        matrix, calls = self._draft.matrix, self._calls
        laden, rows = matrix.columns(Tag(self._days, vessel=self._index), upper=1.0), matrix.equalities(self._days >= 0)
        matrix.relate(rows, (laden, -1.0), (previous(laden, ONE if self._vessel.aboard else ABSENT), 1.0))
        matrix.put(rows, calls.sails[[bool(route.load_at) for route in self._routes]])
        for ((_, loads), *rest), ends in calls.ends.items():
            if not (loads or rest):
                matrix.put(rows, ends, -1.0)
        rows = matrix.limit("vessel capacity", self._index, self._days, upper=0.0)
        matrix.relate(rows, (on_board, 1.0), (laden, -self._vessel.capacity))

    def _add_min_load(self, on_board: np.ndarray) -> None:
        problem, matrix, least = self._draft.problem, self._draft.matrix, self._vessel.min_load
        rows = matrix.rows(self._days >= 0, lower=0.0)
        matrix.put(rows, on_board)
        for tail, ends in self._calls.ends.items():
            if [loads for _, loads in tail].count(True) == 1:
                matrix.put(rows, ends, -least)
        # In the LP the cargo of one fraction of a vessel could stand for another's, but not on its only day of loading.
        for (port, loads), moved in self._moved.items():
            alone = [route.load_at == (port,) for route in self._routes]
            if loads and any(alone) and most_call_days(problem, self._vessel, port) == 1:
                sails = self._calls.sails[alone]
                matrix.relate(matrix.rows((sails != ABSENT).any(axis=0), lower=0.0), (moved, 1.0), (sails, -least))

    def cargo(self, x: np.ndarray, voyage: Voyage) -> Iterator[Cargo]:
        for call in calls_of(self._draft.problem, voyage):
            stop = call.port, call.loads
            yield from cargo_of(x, self._index, stop, self._moved[stop], call.berth_days)
