"""Lot sizing as an assignment: each piece of an order takes one source, a lot or a shortage.

It takes the problems that projection.py makes: modes that make one product from nothing, in periods of one slice.
It leaves out late deliveries, lane limits and `max use`, and gives opening stock to the earliest orders.
"""

from typing import NamedTuple

import numpy as np

from engine.data.calendar import INSTANT
from engine.problem.problem import NONE, Problem

_SOURCES = 60  # the cheapest for each order
_PIECES = 2500  # orders are cut up until there are about this many, as lots can share an order


class Sourcing(NamedTuple):
    """A row is one capacity in one period, scaled to 1. Lot 0 is the shortage: it has no set-up and uses no row."""

    quantity: np.ndarray  # [piece]
    first_source: np.ndarray  # [piece + 1]
    piece: np.ndarray  # [source], as are the four below
    lot: np.ndarray
    unit_cost: np.ndarray
    first_tank_row: np.ndarray  # the rows of the tank in which the piece waits
    end_tank_row: np.ndarray
    setup_cost: np.ndarray  # [lot]
    setup_load: np.ndarray  # on the lot's first row, its reactor's time
    lot_rows: np.ndarray  # [lot, any number]
    lot_days: np.ndarray  # [lot, any number]: what a unit takes of each
    first_use: np.ndarray  # [lot + 1]
    uses: np.ndarray  # the sources of each lot
    row_scale: np.ndarray  # [row]: 1 ÷ its capacity
    row_load: np.ndarray  # by opening stock


class Lots:
    """Every lot that can be set up. Lot `1 + line * periods + period` is of `lines[line]`, a reactor and a mode."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.periods = problem, len(problem.calendar)
        self.lines = [(r, m) for r, reactor in enumerate(problem.reactors) for m in range(len(reactor.modes))]
        capacities = [reactor.available_days for reactor in problem.reactors]
        capacities += [resource.limit_per_day * problem.calendar.days for resource in problem.resources]
        self.first_tank_row = self.periods * len(capacities)
        capacities += list(problem.tanks.capacity + problem.tanks.rent_limit)
        self.row_scale = 1 / np.maximum(np.concatenate(capacities), 1e-6)
        self.row_load = np.zeros(len(self.row_scale))
        held = problem.tanks.holding_cost * problem.calendar.days * problem.discount
        self.held = np.pad(np.cumsum(held, axis=1), ((0, 0), (1, 0)))  # [tank, period]: the cost of waiting until then

    def sourcing(self) -> Sourcing | None:
        """None if there is nothing to make. An order that must be met, and that no lot reaches, is left out."""
        problem, orders = self.problem, self.problem.orders
        left = self._after_opening_stock()
        must = np.clip(orders.minimum - (orders.quantity - left), 0.0, left)
        lost = (orders.shortage_cost + problem.objective.maximise * orders.price) * problem.discount[orders.period]
        unit_cost, *lot_columns = self._lots()
        by_product: dict[int, list[int]] = {}
        for line, (reactor, mode) in enumerate(self.lines):
            by_product.setdefault(int(problem.reactors[reactor].modes[mode].recipes[0].products[0]), []).append(line)
        cuts = int(np.clip(round(_PIECES / max(1, len(orders))), 1, 4))
        quantities, sources = [], []
        places = list(zip(orders.location.tolist(), orders.product.tolist(), strict=True))
        place = by_due = None
        for order in sorted(np.flatnonzero(left > 1e-9).tolist(), key=places.__getitem__):
            if by_due is None or places[order] != place:
                place = places[order]
                by_due = self._sources(*place, by_product.get(place[1], []), unit_cost)
            found = by_due[orders.period[order]]
            found = found[found[:, 1] < np.inf]
            for quantity, may_lose in ((must[order], False), (left[order] - must[order], True)):
                if quantity > 1e-9 and (may_lose or len(found)):
                    own = np.vstack([found, [0, lost[order], 0, 0]]) if may_lose else found
                    quantities += [quantity / cuts] * cuts
                    sources += [own[np.argsort(own[:, 1])]] * cuts
        if not sources:
            return None
        counts, (lot, cost, first_row, end_row) = [len(own) for own in sources], np.vstack(sources).T
        lot, first_row, end_row = (column.astype(np.int64) for column in (lot, first_row, end_row))
        first_use = np.append(0, np.cumsum(np.bincount(lot, minlength=len(unit_cost))))
        setup_cost, setup_load, lot_rows, lot_days = lot_columns
        return Sourcing(
            np.array(quantities), np.append(0, np.cumsum(counts)), np.repeat(np.arange(len(counts)), counts),
            lot, cost.copy(), first_row, end_row, setup_cost, setup_load, lot_rows, lot_days,
            first_use, np.argsort(lot, kind="stable"), self.row_scale, self.row_load,
        )  # fmt: skip

    def _lots(self) -> tuple[np.ndarray, ...]:
        problem, periods = self.problem, np.arange(self.periods)
        modes = [problem.reactors[reactor].modes[mode] for reactor, mode in self.lines]
        count, width = 1 + len(modes) * self.periods, 1 + max(len(mode.resource_use) for mode in modes)
        unit_cost, setup_cost, setup_load = np.zeros((3, count))
        rows, days = np.zeros((count, width), dtype=np.int64), np.zeros((count, width))
        for line, ((reactor, _), mode) in enumerate(zip(self.lines, modes, strict=True)):
            lots, recipe = 1 + line * self.periods + periods, mode.recipes[0]
            works = (recipe.makes[0] > 0) & (problem.reactors[reactor].available_days > mode.setup_days)
            unit_days = 1 / np.where(works, recipe.makes[0], np.inf)
            unit_cost[lots] = np.where(works, recipe.cost[0] + mode.cost_per_day * unit_days, np.inf) * problem.discount
            uses = {reactor: 1.0} | {
                len(problem.reactors) + resource: use for resource, use in mode.resource_use.items()
            }
            for number, (capacity, use) in enumerate(uses.items()):
                rows[lots, number], days[lots, number] = capacity * self.periods + periods, use * unit_days
            setup_cost[lots], setup_load[lots] = mode.start_cost * problem.discount, mode.setup_days
        return unit_cost, setup_cost, setup_load, rows, days

    def _shipping(self, source: int, target: int, product: int) -> np.ndarray:
        """[period]: the cost of a unit, or inf where it can't go."""
        lanes = self.problem.lanes
        lane = lanes.find(source, target, product)
        if source == target or lane == NONE:
            return np.full(self.periods, 0.0 if source == target else np.inf)
        return np.where(lanes.exists[lane], lanes.cost[lane] * self.problem.discount, np.inf)

    def _after_opening_stock(self) -> np.ndarray:
        tanks, orders = self.problem.tanks, self.problem.orders
        left = orders.quantity.copy()
        for tank in np.flatnonzero(tanks.opening > 0).tolist():
            stock, place, product = tanks.opening[tank], int(tanks.location[tank]), int(tanks.product[tank])
            rows = self.first_tank_row + tank * self.periods + np.arange(self.periods)
            self.row_load[rows] += stock
            own = np.flatnonzero(orders.product == product)
            for order in own[np.lexsort((orders.location[own] != place, orders.period[own]))].tolist():
                target, due = int(orders.location[order]), orders.period[order]
                if stock > 0 and self._shipping(place, target, product)[due] < np.inf:
                    taken = min(stock, left[order])
                    stock, left[order] = stock - taken, left[order] - taken
                    self.row_load[rows[due:]] -= taken
        return left

    def _sources(self, target: int, product: int, lines: list[int], unit_cost: np.ndarray) -> np.ndarray:
        """[due, source]: lot, unit cost, and first and end tank row, the cheapest first and then those that cost inf.

        A piece waits at the plant or at the customer.
        """
        problem, calendar = self.problem, self.problem.calendar
        made, due, rest_days = np.arange(self.periods), np.arange(self.periods)[:, None], problem.rest_days[product]
        early = calendar.start[due] + calendar.days[due] - (calendar.start + calendar.days + rest_days)
        found = [np.zeros((self.periods, 0, 4))]
        for line in lines:
            source, lots = problem.reactors[self.lines[line][0]].location, 1 + line * self.periods + made
            shipping, lane = self._shipping(source, target, product), problem.lanes.find(source, target, product)
            cost, first_row = np.where(made == due, shipping[due], np.inf), np.zeros(early.shape, dtype=int)
            for place, ships in ((source, shipping[due]), (target, shipping[made] if not rest_days else np.inf)):
                if (tank := problem.tanks.index.get((place, product))) is not None:
                    waiting = ships + self.held[tank, due] - self.held[tank, made]
                    first_row = np.where(waiting < cost, self.first_tank_row + tank * self.periods + made, first_row)
                    cost = np.minimum(cost, waiting)
            # A shipment is in time if most of it is.
            lead = 0.0 if lane == NONE else np.maximum(0.0, problem.lanes.days[lane] - calendar.days / 2)[due]
            cost = np.where(early >= lead - INSTANT, cost + unit_cost[lots], np.inf)
            end_row = first_row + ((first_row > 0) & (self.row_scale[first_row] > 0)) * (due - made)
            found.append(np.stack(np.broadcast_arrays(lots, cost, first_row, end_row), axis=2))
        rows = np.concatenate(found, axis=1)
        return np.take_along_axis(rows, np.argsort(rows[:, :, 1], axis=1)[:, :_SOURCES, None], axis=1)
