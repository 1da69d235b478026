"""Getting more from a tank, or by buying."""

from collections import defaultdict
from collections.abc import Iterator
from math import isnan

import numpy as np

from engine.analysis.shortages.steps import Node, Step, Steps, has_room
from engine.check.cells import CellFinder, purchase_key, stock_key
from engine.check.result import Result
from engine.check.stock import resting_stock
from engine.problem.problem import Purchase


class Storing(Steps):
    def __init__(self, result: Result, cells: CellFinder) -> None:
        super().__init__(result, cells)
        self._resting: dict[int, np.ndarray] = {}

    def to(self, node: Node) -> Iterator[Step]:
        tank = self.problem.tanks.index.get(node[:2])
        if tank is not None:
            yield from self._draw_down(tank, node)
            if node[2] > 0:
                yield self._carry_over(tank, node)

    def _carry_over(self, tank: int, node: Node) -> Step:
        tanks, (location, product, at) = self.problem.tanks, node
        (period, when), earlier = self.when(location, at - 1), ((location, product, at - 1),)
        if has_room(self.result.levels[tank][at - 1], tanks.capacity[tank, period] + tanks.rent_limit[tank, period]):
            return Step(earlier, cost=self._holding(tank, location, at - 1))
        message = f"the tank of {self.words.stock(location, product)} is full in {when}"
        return Step(
            earlier,
            "",
            self.cause("tank", message, "Tanks", "capacity", stock_key(self.problem, location, product), period),
        )

    def _draw_down(self, tank: int, node: Node) -> Iterator[Step]:
        """Stock can be taken if it is made up for later, or is left over at the end."""
        tanks, (location, product, at) = self.problem.tanks, node
        level, is_last = self.result.levels[tank][at], at == len(self.result.levels[tank]) - 1
        (period, when), name = self.when(location, at), self.words.stock(location, product)
        later, key = () if is_last else ((location, product, at + 1),), stock_key(self.problem, location, product)
        floors = (
            (tanks.end_minimum[tank] if is_last else 0.0, "end minimum", f"{name} must keep its end minimum"),
            (tanks.minimum[tank, period], "minimum", f"{name} has no stock above its minimum in {when}"),
        )
        for floor, column, message in floors:
            if floor > 0 and not has_room(floor, level):
                yield Step(later, "", self.cause("tank", message, "Tanks", column, key, period))
                return
        if not has_room(0.0, level):
            return
        if not has_room(self._rests(tank, location, product)[at], level):
            message, key = f"{name} is still resting in {when}", {"product": key["product"]}
            yield Step(later, "", self.cause("rest", message, "Products", "rest days", key, period))
        elif is_last and not isnan(self.problem.total_end_stock):
            key = {"setting": "keep total stock"}
            yield Step((), "", self.cause("tank", "the total stock must be kept", "Settings", "value", key, period))
        else:
            yield Step(later, f"stock of {name}" if is_last else "", cost=-self._holding(tank, location, at))

    def _holding(self, tank: int, location: int, at: int) -> float:
        grid = self.problem.locations[location].grid
        period = grid.period[at]
        return self.problem.tanks.holding_cost[tank, period] * grid.days[at] * self.problem.discount[period]

    def _rests(self, tank: int, location: int, product: int) -> np.ndarray:
        if tank not in self._resting:
            grid, made = self.problem.locations[location].grid, self.result.moved("made", location, product)
            resting = resting_stock(grid, made, self.problem.rest_days[product])
            self._resting[tank] = resting + self.problem.resting.get((location, product), 0.0)
        return self._resting[tank]


class Buying(Steps):
    def __init__(self, result: Result, cells: CellFinder) -> None:
        super().__init__(result, cells)
        self._offers = defaultdict(list)
        for index, purchase in enumerate(self.problem.purchases):
            self._offers[purchase.location, purchase.product].append(index)
        self._kept: dict[tuple[int, int], float] = defaultdict(float)
        for row in result.plan.purchases:
            self._kept[row.purchase, row.slice] += row.quantity - row.burned

    def to(self, node: Node) -> Iterator[Step]:
        location, product, at = node
        for index in self._offers[location, product]:
            purchase, (period, when) = self.problem.purchases[index], self.when(location, at)
            if not purchase.exists[period]:
                continue
            name = self.words.purchase(purchase)
            most = purchase.limit_per_day[period] * self.problem.locations[location].grid.days[at]
            if has_room(self._kept[index, at], most):
                takes = f"buying {name} at {self.words.money(purchase.price[period])}"
                yield Step(takes=takes, cost=_lowest_price(purchase, period) * self.problem.discount[period])
            else:
                key = purchase_key(self.problem, purchase)
                message = f"the purchase of {name} is at its limit in {when}"
                yield Step(blocked_by=self.cause("purchase", message, "Purchases", "limit per day", key, period))


def _lowest_price(purchase: Purchase, period: int) -> float:
    if purchase.idle_fee[period] or purchase.take_all[period]:
        return 0.0  # buying may save a fee, or be paid for already
    return min([purchase.price[period], *(price for _, price in purchase.breaks[period])])
