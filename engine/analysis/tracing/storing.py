"""Goods that are bought, kept and delivered."""

from collections import defaultdict

import numpy as np

from engine.analysis.tracing.network import DELIVERED, LEFT, PAID, PREPAID, UNALLOCATED, Network, stock
from engine.check.replay import ABSOLUTE, columns
from engine.check.result import Result
from engine.problem.problem import Purchase

_TRACED = ("bought", "made", "used", "shipped", "received", "loaded", "discharged", "delivered")  # by their own flows


def add_purchases(network: Network, result: Result) -> None:
    """A contract's fee and price breaks are spread over all that it buys. What is burned reaches no product."""
    by_purchase = defaultdict(list)
    for row in result.plan.purchases:
        by_purchase[row.purchase].append(row)
    for index, rows in by_purchase.items():
        purchase, (_, at, quantity, burned) = network.problem.purchases[index], columns(rows, 2, 2)
        period, kept = at // network.slices[purchase.location], quantity - burned
        flows = network.flow(PAID, stock(purchase.location, purchase.product, at), kept, purchase.product, is_new=True)
        network.charge(flows, "purchase", "material", period, kept * purchase.price[period])
        settled = purchase.settled_in[period]
        network.charge(flows, "purchase", "material", settled, kept * _surcharges(purchase, settled, quantity)[settled])


def _surcharges(purchase: Purchase, settled: np.ndarray, quantity: np.ndarray) -> np.ndarray:
    """[P]: what the terms that are settled then add to the price of a unit."""
    totals, surcharges = np.bincount(settled, quantity, len(purchase.price)), np.zeros(len(purchase.price))
    totals[purchase.settled_in[0]] += purchase.bought_before
    for period in np.flatnonzero(totals > ABSOLUTE).tolist():
        extra, price = purchase.contract_fee[period] * purchase.exists[period], purchase.price[period]
        for above, next_price in purchase.breaks[period]:
            extra += max(totals[period] - above, 0.0) * (next_price - price)
            price = next_price
        surcharges[period] = extra / totals[period]
    return surcharges


def add_deliveries(network: Network, result: Result) -> None:
    orders = network.problem.orders
    order, at, quantity = columns(result.plan.deliveries, 2, 1)
    location, product = orders.location[order], orders.product[order]
    period = at // network.slices[location]
    network.flow(stock(location, product, at), DELIVERED, quantity, product, first=period, until=period, order=order)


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
        rented = np.clip(level - result.capacities[tank], 0.0, tanks.rent_limit[tank, period])
        daily = level * tanks.holding_cost[tank, period] + rented * tanks.rent_cost[tank, period]
        network.charge(flows, "holding", "holding", period[held], (daily * grid.days)[held])


def add_other_movements(network: Network, result: Result) -> None:
    """Supply, write-offs, and whatever else the checker books."""
    for cause, moved in result.movements.items():
        if cause not in _TRACED:
            _add_outside(network, stock(moved.location, moved.product, moved.slice), moved.product, moved.quantity)


def _add_outside(network: Network, nodes: np.ndarray, product: np.ndarray, gain: np.ndarray) -> None:
    product, comes, goes = np.broadcast_to(product, gain.shape), gain > 0, gain < 0
    network.flow(PREPAID, nodes[comes], gain[comes], product[comes])
    network.flow(nodes[goes], UNALLOCATED, -gain[goes], product[goes])
