"""In place of the vessels, where the voyages are settled: only their cargo is decided.

It has a few columns for each call, however large the fleet. Whether the voyages can be sailed is left to the checker.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from engine.model.blocks.common import Block, Draft
from engine.model.blocks.quays import Quays, add_cargo, cargo_of, carried_products, fix_cargo, post_fleet
from engine.model.matrix import ABSENT, ONE
from engine.model.tags import Tag
from engine.problem.fleet import Call, Stop, Voyage
from engine.problem.plan import Plan
from engine.problem.voyages import calls_of, voyage_costs


class GivenVoyages(Block):
    def __init__(self, draft: Draft, voyages: Iterable[Voyage]) -> None:
        problem, self._draft, self._quays = draft.problem, draft, Quays(draft)
        self._voyages = sorted(voyages, key=lambda voyage: (voyage.vessel, voyage.day))
        self._moved: list[dict[Stop, np.ndarray]] = []  # for each vessel: [product, day]
        post_fleet(draft)
        for index in range(len(problem.vessels)):
            self._add_vessel(index, [voyage for voyage in self._voyages if voyage.vessel == index])
        if problem.published is not None:
            draft.money.count("changes", ONE, len(problem.published.voyages.symmetric_difference(self._voyages)))

    def _add_vessel(self, index: int, voyages: list[Voyage]) -> None:
        draft, matrix, quays = self._draft, self._draft.matrix, self._quays
        vessel, days, routes = draft.problem.vessels[index], quays.days, [voyage.route for voyage in voyages]
        calls = [calls_of(draft.problem, voyage) for voyage in voyages]
        at_berth: dict[Stop, np.ndarray] = defaultdict(lambda: np.zeros(len(days), dtype=bool))
        for call in (call for own in calls for call in own):
            at_berth[call.port, call.loads][call.day : call.last_day + 1] = True
        carried, moved = carried_products(draft, at_berth, [vessel], routes), {}
        for (port, loads), where in at_berth.items():
            here = carried & draft.reach.at((port, loads))
            tag = Tag(days, port, np.arange(len(here))[:, None], vessel=index)
            columns = matrix.columns(tag, upper=draft.slack * vessel.capacity, where=here[:, None] & where)
            moved[port, loads] = columns
            rate = draft.problem.locations[port].loading_rate
            matrix.put(matrix.limit("loading rate", port, days, where, upper=rate), columns)
            matrix.put(quays.handling[port], columns)
            matrix.put(matrix.rows(draft.owned[port] != ONE, lower=1.0), draft.owned[port])
            add_cargo(draft, port, loads, columns)
        self._moved.append(moved)
        fix_cargo(draft, index, moved)
        for voyage, own, cost in zip(voyages, calls, voyage_costs(draft.problem, voyages), strict=True):
            draft.money.pay("voyage", quays.period[min(voyage.day, len(days) - 1)], ONE, cost)
            self._add_hold(voyage, own, carried)

    def _add_hold(self, voyage: Voyage, calls: list[Call], carried: np.ndarray) -> None:
        matrix, vessel, route = self._draft.matrix, self._draft.problem.vessels[voyage.vessel], voyage.route
        balance = matrix.equalities(carried & bool(route.discharge_at))
        load = matrix.limit("vessel capacity", voyage.vessel, voyage.day, bool(route.load_at), upper=vessel.capacity)
        least = matrix.rows(bool(route.load_at) and vessel.min_load > 0, lower=vessel.min_load)
        for product, quantity in () if route.load_at else vessel.aboard:
            matrix.put(balance[product], ONE, quantity)
        for call in calls:
            moved = self._moved[voyage.vessel][call.port, call.loads][:, call.day : call.last_day + 1]
            matrix.put(balance[:, None], moved, 1.0 if call.loads else -1.0)
            matrix.put(np.where(call.loads, [load, least], ABSENT)[:, None, None], moved)

    def write(self, x: np.ndarray, plan: Plan) -> None:
        plan.voyages += self._voyages
        for vessel, stops in enumerate(self._moved):
            for stop, moved in stops.items():
                plan.cargo += cargo_of(x, vessel, stop, moved, range(len(self._quays.days)))
