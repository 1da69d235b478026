"""Goods that are bought, kept and delivered."""

from collections import defaultdict

import numpy as np

from engine.analysis.tracing.network import DELIVERED, LEFT, PAID, PREPAID, UNALLOCATED, Network, stock
from engine.check.replay import ABSOLUTE, columns
from engine.check.result import Result
from engine.problem.problem import Purchase


def add_purchases(network: Network, result: Result) -> None:
    """At the period's average price, with its fee. What is burned reaches no product, and neither does its credit."""
    purchases, rows = network.problem.purchases, result.plan.purchases
    which, at, quantity, burned = columns(rows, 2, 2)
    location, product = np.array([(p.location, p.product) for p in purchases], dtype=np.intp).reshape(-1, 2)[which].T
    period = at // network.slices[location]
    keys = list(zip(which.tolist(), period.tolist(), strict=True))
    totals: dict[tuple[int, int], float] = defaultdict(float)
    for key, amount in zip(keys, quantity.tolist(), strict=True):
        totals[key] += amount
    prices = {key: _average_price(purchases[key[0]], key[1], total) for key, total in totals.items()}
    flows = network.flow(PAID, stock(location, product, at), quantity - burned, product, is_new=True)
    network.charge(flows, "purchase", "material", period, (quantity - burned) * [prices[key] for key in keys])
    network.explained.add("bought")


def _average_price(purchase: Purchase, period: int, total: float) -> float:
    price = float(purchase.price[period])
    if total <= ABSOLUTE:
        return price
    cost = total * price + purchase.contract_fee[period] * purchase.exists[period]
    for above, next_price in purchase.breaks[period]:
        cost += max(total - above, 0.0) * (next_price - price)
        price = next_price
    return cost / total


def add_deliveries(network: Network, result: Result) -> None:
    orders = network.problem.orders
    order, at, quantity = columns(result.plan.deliveries, 2, 1)
    location, product = orders.location[order], orders.product[order]
    period = at // network.slices[location]
    network.flow(stock(location, product, at), DELIVERED, quantity, product, first=period, until=period, order=order)
    network.explained.add("delivered")


def add_tanks(network: Network, result: Result) -> None:
    """A level goes on to the next slice with the cost of holding it. A negative one is borrowed from that slice."""
    tanks = network.problem.tanks
    for tank, (level, recovered) in enumerate(zip(result.levels, result.recovered, strict=True)):
        location, product = tanks.location[tank], tanks.product[tank]
        grid = network.problem.locations[location].grid
        here, period = stock(location, product, np.arange(len(grid))), grid.period
        _add_outside(network, here, product, recovered)
        _add_outside(network, here[:1], product, tanks.opening[tank : tank + 1])
        held, owed = np.flatnonzero(level > 0), np.flatnonzero(level < 0)
        network.flow(np.append(here[1:], PREPAID)[owed], here[owed], -level[owed], product)
        after, until = np.append(here[1:], LEFT)[held], (held + 1) // grid.slices
        flows = network.flow(here[held], after, level[held], product, first=period[held], until=until, tank=tank)
        rented = np.clip(level - tanks.capacity[tank, period], 0.0, tanks.rent_limit[tank, period])
        daily = level * tanks.holding_cost[tank, period] + rented * tanks.rent_cost[tank, period]
        network.charge(flows, "holding", "holding", period[held], (daily * grid.days)[held])


def add_other_movements(network: Network, result: Result) -> None:
    """Supply, write-offs, and whatever else the checker books."""
    for cause, moved in result.movements.items():
        if cause not in network.explained:
            _add_outside(network, stock(moved.location, moved.product, moved.slice), moved.product, moved.quantity)


def _add_outside(network: Network, nodes: np.ndarray, product: np.ndarray, gain: np.ndarray) -> None:
    product, comes, goes = np.broadcast_to(product, gain.shape), gain > 0, gain < 0
    network.flow(PREPAID, nodes[comes], gain[comes], product[comes])
    network.flow(nodes[goes], UNALLOCATED, -gain[goes], product[goes])
