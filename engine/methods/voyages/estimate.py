"""A lower bound on the cost of a schedule's flows, by Lagrangian relaxation.

With a price on every row of the ledger, each need takes its cheapest way. Subgradient steps on the prices then raise
the bound towards the optimum of the flow LP, at a thousandth of the time of a simplex solve for each step.
"""

from typing import Any

import numpy as np

from engine.methods.voyages.fleet import Fleet
from engine.methods.voyages.kernels import fast_kernel, inlined_kernel
from engine.methods.voyages.ledger import (
    ACTIVITY,
    AT_SEA,
    CALL,
    CALL_SLICE,
    CAP,
    CHECK,
    DRIFT,
    FEEDS,
    FIXED_ROW,
    HANDLING_ROW,
    HIGH,
    KIND,
    LOW,
    NODE,
    NODES,
    PORT,
    PRICE,
    ROW,
    ROWS,
    SLICE,
    SUBJECT,
    SUPPLY,
    SWING,
    UNLIMITED,
    VOYAGE,
    VOYAGES,
    Ledger,
)
from engine.methods.voyages.network import Network

MOMENTUM, MEMORY = 0.87, 0.95  # how much of a row's drift, and of its swing, outlasts a step
GROWTH = 0.1  # of a price, added to the size of its first step
SCARCITY_STEP = 2  # most moves are rejected before it, which saves them the look
index: Any = np.uint64  # numba checks a signed index for being negative, which halves the speed of the inner loops


@fast_kernel
def _price_sources(network: Network, ledger: Ledger) -> float:
    rows, price, total = ledger.rows[PRICE], ledger.price, 0.0
    for stock in range(network.sources):
        worth = 0.0
        for node in range(network.first_node[stock + 1] - 1, network.first_node[stock] - 1, -1):
            worth -= rows[index(node)]
            price[index(node)] = worth
            total -= worth * ledger.inflow[index(node)]
    for free in range(ledger.sizes[FEEDS]):
        feed = ledger.free_feeds[free]
        entries, cost = range(network.first_entry[feed], network.first_entry[feed + 1]), network.feed_cost[feed]
        for entry in entries:
            cost -= price[network.entry_node[entry]] * network.entry_rate[entry]
        if cost < 0:
            amount = ledger.feed_most[feed] - ledger.feed_least[feed]
            total += cost * amount
            for entry in entries:
                ledger.flow[network.entry_node[entry]] -= amount * network.entry_rate[entry]
    return total


@fast_kernel
def _call_price(ledger: Ledger, call: int) -> float:
    row = ledger.calls[call, HANDLING_ROW]
    return ledger.call_cost[call] + (ledger.rows[PRICE, row] if row >= 0 else 0.0)


@inlined_kernel
def _fixed_price(ledger: Ledger, row: int, product: int) -> float:
    return ledger.rows[PRICE, index(row) + product] if row >= 0 else 0.0


@inlined_kernel
def _only_loads(ledger: Ledger, voyage: int) -> bool:
    """All its cargo is spare, and its `spare_node` is the product."""
    return ledger.first_call[voyage, 1] == ledger.first_call[voyage + 1, 0]


@inlined_kernel
def _count_call(ledger: Ledger, call: int, product: int, amount: float) -> None:
    handling, fixed = ledger.calls[index(call), HANDLING_ROW], ledger.calls[index(call), FIXED_ROW]
    if handling >= 0:
        ledger.rows[ACTIVITY, index(handling)] += amount
    if fixed >= 0:
        ledger.rows[ACTIVITY, index(fixed) + product] += amount


@inlined_kernel
def _load(ledger: Ledger, voyage: int, product: int, amount: float) -> None:
    """Where it is cheapest."""
    ledger.flow[index(ledger.cargo_node[index(voyage), product])] += amount
    ledger.rows[ACTIVITY, index(len(ledger.inflow) + voyage)] += amount
    _count_call(ledger, ledger.cargo_call[index(voyage), product], product, amount)


@fast_kernel
def _price_cargo(network: Network, ledger: Ledger) -> None:
    """What each product costs on board of each voyage."""
    for voyage in range(ledger.sizes[VOYAGES]):
        price, nodes, calls = ledger.cargo_price[voyage], ledger.cargo_node[voyage], ledger.cargo_call[voyage]
        for product in range(len(price)):
            price[product] = UNLIMITED
        ledger.spare_price[voyage], ledger.spare_node[voyage] = 0.0, -1
        for call in range(ledger.first_call[voyage, 0], ledger.first_call[voyage, 1]):
            port, at = ledger.calls[call, PORT], ledger.calls[call, CALL_SLICE]
            aboard, fixed = ledger.rows[PRICE, len(ledger.inflow) + voyage], ledger.calls[call, FIXED_ROW]
            if port == AT_SEA:
                for product in range(len(price)):
                    if ledger.rows[HIGH, fixed + product] > 0:
                        price[product] = aboard + ledger.rows[PRICE, fixed + product]
                        nodes[product], calls[product] = len(ledger.inflow), call
                continue
            aboard += _call_price(ledger, call)
            node_of, holding = network.node[at], network.holding_to_end[at]
            for stock in range(index(network.port_stocks[port, 0]), index(network.port_stocks[port, 1])):
                kind, node = index(network.product[stock]), index(node_of[stock])
                cost = aboard + ledger.price[node] - holding[stock] + _fixed_price(ledger, fixed, kind)
                if cost < price[kind]:
                    price[kind], nodes[kind], calls[kind] = cost, node, call
        if _only_loads(ledger, voyage):
            for product in range(len(price)):
                if price[product] < ledger.spare_price[voyage]:
                    ledger.spare_price[voyage], ledger.spare_node[voyage] = price[product], product


@fast_kernel
def _price_terminal(network: Network, ledger: Ledger, terminal: int, port: int) -> float:
    """Each node gets the price of the cheapest goods that came in before it."""
    first, width = (
        index(network.port_stocks[port, 0]),
        index(network.port_stocks[port, 1] - network.port_stocks[port, 0]),
    )
    rows, price, origin, total = ledger.rows[PRICE], ledger.price, ledger.origin, 0.0
    cheapest, rent = ledger.running[0], ledger.running[1]  # the rent: the prices of the checks still to come
    events = range(ledger.first_event[terminal], ledger.first_event[terminal + 1])
    for place in range(width):
        cheapest[place], rent[place] = 2 * UNLIMITED, 0.0
    for event in events:
        if ledger.events[event, KIND] == CHECK:
            for place in range(width):
                rent[place] += rows[index(ledger.events[event, ROW]) + place]
    for event in events:
        entry = ledger.events[event]
        node, row = index(entry[NODE]), index(entry[ROW])
        before = node - width if event > ledger.first_event[terminal] else node
        if entry[KIND] == SUPPLY:
            supply = network.supply[entry[SLICE]]
            for place in range(width):
                cost = rows[row + place] if supply[first + place] > 0 else UNLIMITED
                total += supply[first + place] * rent[place]
                origin[node + place] = node + place if cost < cheapest[place] else origin[before + place]
                cheapest[place] = min(cheapest[place], cost)
                price[node + place] = cheapest[place] - rent[place]
        elif entry[KIND] == CALL:
            voyage, landing = ledger.calls[entry[SUBJECT], VOYAGE], _call_price(ledger, entry[SUBJECT])
            cargo, holding, spare = ledger.cargo_price[voyage], network.holding_to_end[entry[SLICE]], 0.0
            fixed = ledger.calls[entry[SUBJECT], FIXED_ROW]
            for place in range(width):
                product = index(network.product[first + place])
                cost = cargo[product] + landing + holding[first + place] + rent[place]
                cost += _fixed_price(ledger, fixed, product)
                earlier = origin[before + place]
                origin[node + place] = node + place if cost < cheapest[place] else earlier
                cheapest[place] = min(cheapest[place], cost)
                price[node + place] = cheapest[place] - rent[place]
                if cost < spare:
                    spare = cost
                    if cost < ledger.spare_price[voyage]:
                        ledger.spare_price[voyage], ledger.spare_node[voyage] = cost, node + place
        else:
            for place in range(width):
                rent[place] -= rows[row + place]
                origin[node + place], price[node + place] = origin[before + place], cheapest[place] - rent[place]
    return total


@fast_kernel
def _meet_needs(network: Network, ledger: Ledger) -> float:
    price, flow, way_node, way_cost, first_way = (
        ledger.price,
        ledger.flow,
        ledger.way_node,
        network.way_cost,
        network.first_way,
    )
    total, nowhere, way = 0.0, np.uint32(len(ledger.inflow)), index(0)
    for need in range(len(network.quantity)):
        least, chosen, end = network.shortage_cost[need], nowhere, index(first_way[need + 1])
        while way < end:
            node = way_node[way]
            cost = price[node] + way_cost[way]
            chosen = node if cost < least else chosen
            least = min(least, cost)
            way += index(1)
        flow[chosen] += network.quantity[need]
        total += least * network.quantity[need]
    return total


@fast_kernel
def _scarcity_cost(fleet: Fleet, network: Network, ledger: Ledger) -> float:
    """What the bound at the present prices lacks, at least, where more of a product is served than there is.

    To find that by steps, all prices of the product would have to climb together to its shortage cost.
    """
    excess, loss = ledger.by_product[0], ledger.by_product[1]  # the loss on a unit that is given up
    for product in range(len(excess)):
        excess[product], loss[product] = -fleet.all_aboard[product], UNLIMITED
    for stock in range(len(network.product)):
        product, end = network.product[stock], network.first_node[stock + 1]
        for node in range(network.first_node[stock], end):
            excess[product] -= ledger.inflow[node] if stock < network.sources else network.node_supply[node]
        if stock < network.sources:  # its last level may also break its limit
            excess[product] += network.node_lower[end - 1]
            loss[product] = min(loss[product], network.penalty + min(ledger.rows[PRICE, end - 1], 0.0))
    for free in range(ledger.sizes[FEEDS]):
        feed = ledger.free_feeds[free]
        for entry in range(network.first_entry[feed], network.first_entry[feed + 1]):
            more = (ledger.feed_most[feed] - ledger.feed_least[feed]) * max(network.entry_rate[entry], 0.0)
            excess[network.entry_product[entry]] -= more
    for need in range(len(network.quantity)):
        product, margin = network.need_product[need], 0.0
        for way in range(network.first_way[need], network.first_way[need + 1]):
            margin = max(
                margin, network.shortage_cost[need] - ledger.price[ledger.way_node[way]] - network.way_cost[way]
            )
        if margin > 0:
            excess[product] += network.quantity[need]
            loss[product] = min(loss[product], margin)
    total = 0.0
    for product in range(len(excess)):
        total += max(excess[product], 0.0) * loss[product]
    return total


@fast_kernel
def _trace_terminal(network: Network, ledger: Ledger, terminal: int, port: int) -> None:
    """Follow what left the terminal back to its supply, its voyages and their sources.

    By now `price` holds what came in at each node of a terminal."""
    first, width = (
        index(network.port_stocks[port, 0]),
        index(network.port_stocks[port, 1] - network.port_stocks[port, 0]),
    )
    activity, came, flow, level = ledger.rows[ACTIVITY], ledger.price, ledger.flow, ledger.running[0]
    for place in range(width):
        level[place] = 0.0
    for event in range(ledger.first_event[terminal], ledger.first_event[terminal + 1]):
        entry = ledger.events[event]
        node, row = index(entry[NODE]), index(entry[ROW])
        if entry[KIND] == SUPPLY:
            supply = network.supply[entry[SLICE]]
            for place in range(width):
                activity[row + place] = came[node + place]
                level[place] += supply[first + place] - flow[node + place]
        elif entry[KIND] == CALL:
            for place in range(width):
                amount = came[node + place]
                level[place] += amount - flow[node + place]
                if amount > 0:
                    product = index(network.product[first + place])
                    _load(ledger, ledger.calls[entry[SUBJECT], VOYAGE], product, amount)
                    _count_call(ledger, entry[SUBJECT], product, amount)
        else:
            for place in range(width):
                activity[row + place] = level[place]
                level[place] -= flow[node + place]


@fast_kernel
def _relaxed_cost(fleet: Fleet, network: Network, ledger: Ledger) -> float:
    """The bound at the present prices."""
    rows, sources = ledger.rows, len(ledger.inflow)
    flow, price, low, high = ledger.flow, rows[PRICE], rows[LOW], rows[HIGH]
    for node in range(ledger.sizes[NODES]):
        flow[node] = 0.0
    total = _price_sources(network, ledger)
    _price_cargo(network, ledger)
    for terminal in range(len(fleet.discharge_ports)):
        total += _price_terminal(network, ledger, terminal, fleet.discharge_ports[terminal])
    total += _meet_needs(network, ledger)
    for voyage in range(ledger.sizes[VOYAGES]):
        total += ledger.spare_price[voyage] * high[sources + voyage]
    for row in range(ledger.sizes[ROWS]):
        total -= max(price[row], 0.0) * high[row] + min(price[row], 0.0) * low[row]
    return total


@fast_kernel
def _trace(fleet: Fleet, network: Network, ledger: Ledger) -> None:
    """The activity of each row under the cheapest ways."""
    activity, came, flow, sources = ledger.rows[ACTIVITY], ledger.price, ledger.flow, len(ledger.inflow)
    for row in range(ledger.sizes[ROWS]):
        activity[row] = 0.0
    for node in range(ledger.sizes[NODES]):
        came[node] = 0.0
    for node in range(index(sources + 1), index(ledger.sizes[NODES])):
        came[ledger.origin[node]] += flow[node]
    for voyage in range(ledger.sizes[VOYAGES]):
        spare, capacity = ledger.spare_node[voyage], ledger.rows[HIGH, sources + voyage]
        if spare >= 0 and _only_loads(ledger, voyage):
            _load(ledger, voyage, index(spare), capacity)
        elif spare >= 0:
            came[spare] += capacity
    for terminal in range(len(fleet.discharge_ports)):
        _trace_terminal(network, ledger, terminal, fleet.discharge_ports[terminal])
    for stock in range(network.sources):
        level = 0.0
        for node in range(index(network.first_node[stock]), index(network.first_node[stock + 1])):
            level += ledger.inflow[node] - flow[node]
            activity[node] = level


@fast_kernel
def _step(network: Network, ledger: Ledger, size: float, growth: float) -> None:
    """Move each price by its drift over its swing. Large prices take larger steps, and none jumps across 0."""
    rows, floor = ledger.rows, -network.penalty
    price, swing, drift, activity, low, high, cap = (
        rows[PRICE],
        rows[SWING],
        rows[DRIFT],
        rows[ACTIVITY],
        rows[LOW],
        rows[HIGH],
        rows[CAP],
    )
    for row in range(ledger.sizes[ROWS]):
        now, above, under = price[row], activity[row] - high[row], activity[row] - low[row]
        gradient = above if now > 0 else (under if now < 0 else max(above, 0.0) + min(under, 0.0))
        pull = MOMENTUM * drift[row] + (1 - MOMENTUM) * gradient
        usual = swing[row] if gradient == 0 else MEMORY * swing[row] + (1 - MEMORY) * abs(gradient)
        new = now + (size + growth * abs(now)) * pull / (usual + 1e-6)
        top = cap[row] if (now > 0) | ((now == 0) & (above > 0)) else 0.0
        bottom = floor if (now < 0) | ((now == 0) & (under < 0)) else 0.0
        new = min(max(new, bottom), top)
        price[row], drift[row], swing[row] = new, pull if new != 0 else 0.0, usual


@fast_kernel
def raise_bound(
    fleet: Fleet, network: Network, ledger: Ledger, enough: float, steps: int, size: float
) -> tuple[float, int]:
    """The best bound of up to so many steps, which shrink from `size` to nothing, and the steps taken.

    Stops once the bound is above `enough`.
    """
    best = -UNLIMITED
    for step in range(steps):
        bound = _relaxed_cost(fleet, network, ledger)
        if bound <= enough and step in (SCARCITY_STEP, steps - 1):
            bound += _scarcity_cost(fleet, network, ledger)
        best = max(best, bound)
        if best > enough:
            return best, step + 1
        _trace(fleet, network, ledger)
        share = (1 - step / steps) ** 2
        _step(network, ledger, size * share, GROWTH * share)
    return best, steps
