"""The stocks of the lean network and the needs that they serve.

A customer's own stock is netted against its orders, and the rest is delivered just in time. So only two kinds of
stock remain: terminals, which vessels fill, and sources, which supply, reactors and purchases fill.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from engine.methods.voyages.fleet import FleetEncoding
from engine.methods.voyages.lean.conditions import Unsuited, is_unlimited
from engine.methods.voyages.production import Feed, Key
from engine.problem.plan import Delivery
from engine.problem.problem import NONE

CRUMB = 1e-7  # quantities below this are rounding


@dataclass
class Stock:
    """Arrays by slice."""

    key: Key
    supply: np.ndarray  # with the opening stock in the first slice
    lower: np.ndarray
    upper: np.ndarray
    overflow_cost: np.ndarray  # inf where the upper limit is hard
    holding_to_end: np.ndarray  # what a unit costs that stays from this slice on; NaN if none can come in
    onward: int = NONE  # a lane: the port has no tank, so the goods go straight on to the tank at its end


@dataclass(frozen=True)
class Need:
    """An order's part that the customer's own stock doesn't cover, or what keeps a tank at its minimum."""

    key: Key
    quantity: float
    shortage_cost: float  # inf if it must be met
    costs: dict[int, float]  # for each slice in which it may be met: lateness less price
    order: int = NONE


class Stocks:
    """Sorts the places of a problem into sources and terminals, and nets the rest."""

    def __init__(self, encoding: FleetEncoding, feeds: list[Feed]) -> None:
        self.problem = problem = encoding.problem
        self.grid = problem.locations[0].grid
        self.constant = 0.0  # what netted stock and its deliveries cost
        self.netted: list[Delivery] = []
        self.needs: list[Need] = []
        self.sources: list[Stock] = []
        self.terminals: list[Stock] = []
        orders: dict[Key, list[Need]] = defaultdict(list)
        for order in np.argsort(problem.orders.period, kind="stable").tolist():
            for need in self._order_needs(order):
                orders[need.key].append(need)
        fed = {key for feed in feeds for key in feed.rates}
        discharges, loads, senders = set(encoding.discharges), set(encoding.loads), set(problem.lanes.source.tolist())
        passing = {(port, product) for port in discharges for _, product in orders}
        for key in sorted({*problem.tanks.index, *problem.supply, *orders, *fed, *passing}):
            stock, is_source = self._stock(key), key in fed or key[0] in loads
            if not is_source:
                self._set_minimum_aside(stock)
            if key[0] in discharges:
                self.terminals += [stock, *self._inland_stocks(key)]
            elif is_source or key[0] in senders:
                if key in fed or stock.supply.any() or stock.lower.any():
                    self.sources.append(stock)
            else:
                orders[key] = self._net(stock, orders[key])
            self.needs += orders[key]

    def _stock(self, key: Key) -> Stock:
        problem, tanks, period = self.problem, self.problem.tanks, self.grid.period
        supply = problem.supply.get(key, np.zeros(len(period))).astype(float)
        tank = tanks.index.get(key)
        if tank is None:
            nothing = np.zeros(len(period))
            return Stock(key, supply, nothing.copy(), nothing.copy(), nothing + inf, nothing)
        supply[0] += tanks.opening[tank]
        paid = self.grid.days * problem.discount[period]
        holding = tanks.holding_cost[tank, period] * paid * problem.objective.cost_weight("holding")
        lower, upper = tanks.minimum[tank, period].astype(float), tanks.capacity[tank, period].astype(float)
        rents = tanks.rent_limit[tank, period] > 0
        overflow = np.where(rents, np.nan, tanks.overflow_cost[tank, period]) * paid
        overflow = np.nan_to_num(overflow * problem.objective.cost_weight("penalty"), nan=inf)
        lower[-1] = max(lower[-1], tanks.end_minimum[tank])
        if tanks.end_maximum[tank] < inf:
            upper[-1], overflow[-1] = min(upper[-1], tanks.end_maximum[tank]), inf
        if np.any(lower > upper) or np.any(lower < 0):
            raise Unsuited("a tank whose limits only hold with a penalty or rent")
        return Stock(key, supply, lower, upper, overflow, np.cumsum(holding[::-1])[::-1])

    def _inland_stocks(self, key: Key) -> Iterator[Stock]:
        """For a port with no tank, the unlimited tanks one lane away, each on the port's clock."""
        problem, lanes, period, slices = self.problem, self.problem.lanes, self.grid.period, len(self.grid)
        if key in problem.tanks.index:
            return
        for target in np.unique(lanes.target[lanes.source == key[0]]).tolist():
            lane, tank = lanes.find(key[0], target, key[1]), problem.tanks.index.get((target, key[1]))
            if lane == NONE or tank is None or not is_unlimited(problem.tanks, tank) or np.ptp(lanes.days[lane]) != 0:
                continue
            arrival = np.arange(slices) + round(lanes.days[lane, 0] / self.grid.days[0])
            cost = (lanes.cost[lane] * problem.discount)[period] * problem.objective.cost_weight("transport")
            cost += self._stock((target, key[1])).holding_to_end[np.minimum(arrival, slices - 1)]
            cost[(arrival >= slices) | ~lanes.exists[lane, period]] = np.nan
            yield Stock(key, np.zeros(slices), np.zeros(slices), np.full(slices, inf), np.full(slices, inf), cost, lane)

    def _set_minimum_aside(self, stock: Stock) -> None:
        """Count the level from its minimum: where that rises, or goods leave, there is a need that must be met."""
        rises = np.diff(stock.lower, prepend=0.0)
        self.constant += rises @ stock.holding_to_end
        stock.upper, stock.lower = stock.upper - stock.lower, np.zeros(len(rises))
        net = stock.supply - rises
        stock.supply = np.maximum(net, 0.0)
        self.needs += [Need(stock.key, -net[at], inf, {at: 0.0}) for at in np.flatnonzero(net < -CRUMB).tolist()]

    def _net(self, stock: Stock, orders: list[Need]) -> list[Need]:
        """What is left of a customer's needs once its own stock has served the earliest."""
        own = []
        while self.needs and self.needs[-1].key == stock.key:
            own.append(self.needs.pop())
        change, left = stock.supply.copy(), []
        supplied, used = np.cumsum(stock.supply), 0.0
        for need in sorted(own + orders, key=lambda need: (min(need.costs), -need.shortage_cost)):
            at = min(need.costs)
            taken = min(need.quantity, supplied[at] - used)
            if taken > CRUMB:
                used += taken
                change[at] -= taken
                self.constant += taken * need.costs[at]
                if need.order != NONE:
                    self.netted.append(Delivery(need.order, at, float(taken)))
            if need.quantity - taken > CRUMB:
                left.append(replace(need, quantity=need.quantity - max(taken, 0.0)))
        above = np.cumsum(change) - stock.upper
        self.constant += change @ stock.holding_to_end + above[above > CRUMB] @ stock.overflow_cost[above > CRUMB]
        if self.constant == inf:
            raise Unsuited("a customer's tank that overflows when the earliest orders are served first")
        return left

    def _order_needs(self, order: int) -> list[Need]:
        problem, orders, weight = self.problem, self.problem.orders, self.problem.objective.cost_weight
        due, slices, costs = int(orders.period[order]), self.grid.slices, {}
        for period in range(due, int(orders.last_period[order]) + 1):
            late = orders.late_cost[order] * (problem.calendar.start[period] - orders.due_day[order])
            cost = (late * weight("shortage") + orders.price[order] * weight("revenue")) * problem.discount[period]
            costs.update(dict.fromkeys(range(period * slices, (period + 1) * slices), float(cost)))
        key = int(orders.location[order]), int(orders.product[order])
        shortage_cost = float(orders.shortage_cost[order] * weight("shortage") * problem.discount[due])
        firm = float(orders.minimum[order])
        parts = ((firm, inf), (float(orders.quantity[order]) - firm, shortage_cost))
        return [Need(key, quantity, cost, costs, order) for quantity, cost in parts if quantity > CRUMB]
