"""A lower bound on the cost of a schedule's flows, by Lagrangian relaxation.

With a price on every row of the dual, each need takes its cheapest path. Subgradient steps on the prices then raise
the bound towards the optimum of the flow LP, at a thousandth of the time of a simplex solve for each step.
"""

import numpy as np

from engine.methods.compiled import inlined_kernel, inner_kernel
from engine.methods.primitives import index
from engine.methods.voyages.fleet import Fleet
from engine.methods.voyages.flows.dual import (
    ACTIVITY,
    AT_SEA,
    CALL,
    CALL_SLICE,
    CAP,
    CHECK,
    DIRECTION,
    FEEDS,
    FIXED_ROW,
    HANDLING_ROW,
    HIGH,
    KIND,
    LOW,
    MAGNITUDE,
    NODE,
    NODES,
    PORT,
    PRICE,
    ROW,
    ROWS,
    SLICE,
    SUBJECT,
    SUPPLY,
    UNLIMITED,
    VOYAGE,
    VOYAGES,
    Dual,
)
from engine.methods.voyages.lean.network import Network

MOMENTUM, MEMORY = 0.87, 0.95  # how much of a row's direction, and of its magnitude, outlasts a step
GROWTH = 0.1  # of a price, added to the size of its first step
SCARCITY_STEP = 2  # most moves are rejected before it, which saves them the look

_fast_kernel = inner_kernel(fastmath=True)  # for those that never meet an infinity


@_fast_kernel
def _price_sources(network: Network, dual: Dual) -> float:
    rows, price, total = dual.rows[PRICE], dual.price, 0.0
    for stock in range(network.sources):
        value = 0.0
        for node in range(network.first_node[stock + 1] - 1, network.first_node[stock] - 1, -1):
            value -= rows[index(node)]
            price[index(node)] = value
            total -= value * dual.inflow[index(node)]
    for free in range(dual.sizes[FEEDS]):
        feed = dual.free_feeds[free]
        entries, cost = range(network.first_entry[feed], network.first_entry[feed + 1]), network.feed_cost[feed]
        for entry in entries:
            cost -= price[network.entry_node[entry]] * network.entry_rate[entry]
        if cost < 0:
            amount = dual.feed_most[feed] - dual.feed_least[feed]
            total += cost * amount
            for entry in entries:
                dual.flow[network.entry_node[entry]] -= amount * network.entry_rate[entry]
    return total


@_fast_kernel
def _call_price(dual: Dual, call: int) -> float:
    row = dual.calls[call, HANDLING_ROW]
    return dual.call_cost[call] + (dual.rows[PRICE, row] if row >= 0 else 0.0)


@inlined_kernel
def _fixed_price(dual: Dual, row: int, product: int) -> float:
    return dual.rows[PRICE, index(row) + product] if row >= 0 else 0.0


@inlined_kernel
def _only_loads(dual: Dual, voyage: int) -> bool:
    """All its cargo is spare, and its `spare_node` is the product."""
    return dual.first_call[voyage, 1] == dual.first_call[voyage + 1, 0]


@inlined_kernel
def _count_call(dual: Dual, call: int, product: int, amount: float) -> None:
    handling, fixed = dual.calls[index(call), HANDLING_ROW], dual.calls[index(call), FIXED_ROW]
    if handling >= 0:
        dual.rows[ACTIVITY, index(handling)] += amount
    if fixed >= 0:
        dual.rows[ACTIVITY, index(fixed) + product] += amount


@inlined_kernel
def _load(dual: Dual, voyage: int, product: int, amount: float) -> None:
    """Where it is cheapest."""
    dual.flow[index(dual.cargo_node[index(voyage), product])] += amount
    dual.rows[ACTIVITY, index(len(dual.inflow) + voyage)] += amount
    _count_call(dual, dual.cargo_call[index(voyage), product], product, amount)


@_fast_kernel
def _price_cargo(network: Network, dual: Dual) -> None:
    """What each product costs on board of each voyage."""
    for voyage in range(dual.sizes[VOYAGES]):
        price, nodes, calls = dual.cargo_price[voyage], dual.cargo_node[voyage], dual.cargo_call[voyage]
        for product in range(len(price)):
            price[product] = UNLIMITED
        dual.spare_price[voyage], dual.spare_node[voyage] = 0.0, -1
        for call in range(dual.first_call[voyage, 0], dual.first_call[voyage, 1]):
            port, at = dual.calls[call, PORT], dual.calls[call, CALL_SLICE]
            aboard, fixed = dual.rows[PRICE, len(dual.inflow) + voyage], dual.calls[call, FIXED_ROW]
            if port == AT_SEA:
                for product in range(len(price)):
                    if dual.rows[HIGH, fixed + product] > 0:
                        price[product] = aboard + dual.rows[PRICE, fixed + product]
                        nodes[product], calls[product] = len(dual.inflow), call
                continue
            aboard += _call_price(dual, call)
            node_of, holding = network.node[at], network.holding_to_end[at]
            for stock in range(index(network.port_stocks[port, 0]), index(network.port_stocks[port, 1])):
                kind, node = index(network.product[stock]), index(node_of[stock])
                cost = aboard + dual.price[node] - holding[stock] + _fixed_price(dual, fixed, kind)
                if cost < price[kind]:
                    price[kind], nodes[kind], calls[kind] = cost, node, call
        if _only_loads(dual, voyage):
            for product in range(len(price)):
                if price[product] < dual.spare_price[voyage]:
                    dual.spare_price[voyage], dual.spare_node[voyage] = price[product], product


@_fast_kernel
def _price_terminal(network: Network, dual: Dual, terminal: int, port: int) -> float:
    """Each node gets the price of the cheapest goods that came in before it."""
    first = index(network.port_stocks[port, 0])
    width = index(network.port_stocks[port, 1]) - first
    rows, price, origin, total = dual.rows[PRICE], dual.price, dual.origin, 0.0
    cheapest, ahead = dual.running[0], dual.running[1]  # ahead: the prices of the checks still to come
    events = range(dual.first_event[terminal], dual.first_event[terminal + 1])
    for place in range(width):
        cheapest[place], ahead[place] = 2 * UNLIMITED, 0.0
    for event in events:
        if dual.events[event, KIND] == CHECK:
            for place in range(width):
                ahead[place] += rows[index(dual.events[event, ROW]) + place]
    for event in events:
        entry = dual.events[event]
        node, row = index(entry[NODE]), index(entry[ROW])
        before = node - width if event > dual.first_event[terminal] else node
        if entry[KIND] == SUPPLY:
            supply = network.supply[entry[SLICE]]
            for place in range(width):
                cost = rows[row + place] if supply[first + place] > 0 else UNLIMITED
                total += supply[first + place] * ahead[place]
                origin[node + place] = node + place if cost < cheapest[place] else origin[before + place]
                cheapest[place] = min(cheapest[place], cost)
                price[node + place] = cheapest[place] - ahead[place]
        elif entry[KIND] == CALL:
            voyage, landing = dual.calls[entry[SUBJECT], VOYAGE], _call_price(dual, entry[SUBJECT])
            cargo, holding, spare = dual.cargo_price[voyage], network.holding_to_end[entry[SLICE]], 0.0
            fixed = dual.calls[entry[SUBJECT], FIXED_ROW]
            for place in range(width):
                product = index(network.product[first + place])
                cost = cargo[product] + landing + holding[first + place] + ahead[place]
                cost += _fixed_price(dual, fixed, product)
                earlier = origin[before + place]
                origin[node + place] = node + place if cost < cheapest[place] else earlier
                cheapest[place] = min(cheapest[place], cost)
                price[node + place] = cheapest[place] - ahead[place]
                if cost < spare:
                    spare = cost
                    if cost < dual.spare_price[voyage]:
                        dual.spare_price[voyage], dual.spare_node[voyage] = cost, node + place
        else:
            for place in range(width):
                ahead[place] -= rows[row + place]
                origin[node + place], price[node + place] = origin[before + place], cheapest[place] - ahead[place]
    return total


@_fast_kernel
def _meet_needs(network: Network, dual: Dual) -> float:
    price, flow, path_node = dual.price, dual.flow, dual.path_node
    path_cost, first_path = network.path_cost, network.first_path
    total, nowhere, path = 0.0, np.uint32(len(dual.inflow)), index(0)
    for need in range(len(network.quantity)):
        least, chosen, end = network.shortage_cost[need], nowhere, index(first_path[need + 1])
        while path < end:
            node = path_node[path]
            cost = price[node] + path_cost[path]
            chosen = node if cost < least else chosen
            least = min(least, cost)
            path += index(1)
        flow[chosen] += network.quantity[need]
        total += least * network.quantity[need]
    return total


@_fast_kernel
def _scarcity_cost(fleet: Fleet, network: Network, dual: Dual) -> float:
    """What the bound at the present prices lacks, at least, where more of a product is served than there is.

    To find that by steps, all prices of the product would have to climb together to its shortage cost.
    """
    excess, loss = dual.by_product[0], dual.by_product[1]  # the loss on a unit that is given up
    for product in range(len(excess)):
        excess[product], loss[product] = -fleet.all_aboard[product], UNLIMITED
    for stock in range(len(network.product)):
        product, end = network.product[stock], network.first_node[stock + 1]
        for node in range(network.first_node[stock], end):
            excess[product] -= dual.inflow[node] if stock < network.sources else network.node_supply[node]
        if stock < network.sources:  # its last level may also break its limit
            excess[product] += network.node_lower[end - 1]
            loss[product] = min(loss[product], network.penalty + min(dual.rows[PRICE, end - 1], 0.0))
    for free in range(dual.sizes[FEEDS]):
        feed = dual.free_feeds[free]
        for entry in range(network.first_entry[feed], network.first_entry[feed + 1]):
            more = (dual.feed_most[feed] - dual.feed_least[feed]) * max(network.entry_rate[entry], 0.0)
            excess[network.entry_product[entry]] -= more
    for need in range(len(network.quantity)):
        product, margin = network.need_product[need], 0.0
        for path in range(network.first_path[need], network.first_path[need + 1]):
            margin = max(
                margin, network.shortage_cost[need] - dual.price[dual.path_node[path]] - network.path_cost[path]
            )
        if margin > 0:
            excess[product] += network.quantity[need]
            loss[product] = min(loss[product], margin)
    total = 0.0
    for product in range(len(excess)):
        total += max(excess[product], 0.0) * loss[product]
    return total


@_fast_kernel
def _trace_terminal(network: Network, dual: Dual, terminal: int, port: int) -> None:
    """Follow what left the terminal back to its supply, its voyages and their sources.

    By now `price` holds what came in at each node of a terminal."""
    first = index(network.port_stocks[port, 0])
    width = index(network.port_stocks[port, 1]) - first
    activity, came, flow, level = dual.rows[ACTIVITY], dual.price, dual.flow, dual.running[0]
    for place in range(width):
        level[place] = 0.0
    for event in range(dual.first_event[terminal], dual.first_event[terminal + 1]):
        entry = dual.events[event]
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
                    _load(dual, dual.calls[entry[SUBJECT], VOYAGE], product, amount)
                    _count_call(dual, entry[SUBJECT], product, amount)
        else:
            for place in range(width):
                activity[row + place] = level[place]
                level[place] -= flow[node + place]


@_fast_kernel
def _relaxed_cost(fleet: Fleet, network: Network, dual: Dual) -> float:
    """The bound at the present prices."""
    rows, sources = dual.rows, len(dual.inflow)
    flow, price, low, high = dual.flow, rows[PRICE], rows[LOW], rows[HIGH]
    for node in range(dual.sizes[NODES]):
        flow[node] = 0.0
    total = _price_sources(network, dual)
    _price_cargo(network, dual)
    for terminal in range(len(fleet.discharge_ports)):
        total += _price_terminal(network, dual, terminal, fleet.discharge_ports[terminal])
    total += _meet_needs(network, dual)
    for voyage in range(dual.sizes[VOYAGES]):
        total += dual.spare_price[voyage] * high[sources + voyage]
    for row in range(dual.sizes[ROWS]):
        total -= max(price[row], 0.0) * high[row] + min(price[row], 0.0) * low[row]
    return total


@_fast_kernel
def _trace(fleet: Fleet, network: Network, dual: Dual) -> None:
    """The activity of each row under the cheapest paths."""
    activity, came, flow, sources = dual.rows[ACTIVITY], dual.price, dual.flow, len(dual.inflow)
    for row in range(dual.sizes[ROWS]):
        activity[row] = 0.0
    for node in range(dual.sizes[NODES]):
        came[node] = 0.0
    for node in range(index(sources + 1), index(dual.sizes[NODES])):
        came[dual.origin[node]] += flow[node]
    for voyage in range(dual.sizes[VOYAGES]):
        spare, capacity = dual.spare_node[voyage], dual.rows[HIGH, sources + voyage]
        if spare >= 0 and _only_loads(dual, voyage):
            _load(dual, voyage, index(spare), capacity)
        elif spare >= 0:
            came[spare] += capacity
    for terminal in range(len(fleet.discharge_ports)):
        _trace_terminal(network, dual, terminal, fleet.discharge_ports[terminal])
    for stock in range(network.sources):
        level = 0.0
        for node in range(index(network.first_node[stock]), index(network.first_node[stock + 1])):
            level += dual.inflow[node] - flow[node]
            activity[node] = level


@_fast_kernel
def _step(network: Network, dual: Dual, size: float, growth: float) -> None:
    """Move each price by its direction over its magnitude. Large prices take larger steps, and none jumps across 0."""
    rows, floor = dual.rows, -network.penalty
    price, magnitude, direction = rows[PRICE], rows[MAGNITUDE], rows[DIRECTION]
    activity, low, high, cap = rows[ACTIVITY], rows[LOW], rows[HIGH], rows[CAP]
    for row in range(dual.sizes[ROWS]):
        now, above, under = price[row], activity[row] - high[row], activity[row] - low[row]
        gradient = above if now > 0 else (under if now < 0 else max(above, 0.0) + min(under, 0.0))
        momentum = MOMENTUM * direction[row] + (1 - MOMENTUM) * gradient
        usual = magnitude[row] if gradient == 0 else MEMORY * magnitude[row] + (1 - MEMORY) * abs(gradient)
        new = now + (size + growth * abs(now)) * momentum / (usual + 1e-6)
        top = cap[row] if (now > 0) | ((now == 0) & (above > 0)) else 0.0
        bottom = floor if (now < 0) | ((now == 0) & (under < 0)) else 0.0
        new = min(max(new, bottom), top)
        price[row], direction[row], magnitude[row] = new, momentum if new != 0 else 0.0, usual


@_fast_kernel
def raise_bound(
    fleet: Fleet, network: Network, dual: Dual, enough: float, steps: int, size: float
) -> tuple[float, int]:
    """The best bound of up to so many steps, which shrink from `size` to nothing, and the steps taken.

    Stops once the bound is above `enough`.
    """
    best = -UNLIMITED
    for step in range(steps):
        bound = _relaxed_cost(fleet, network, dual)
        if bound <= enough and step in (SCARCITY_STEP, steps - 1):
            bound += _scarcity_cost(fleet, network, dual)
        best = max(best, bound)
        if best > enough:
            return best, step + 1
        _trace(fleet, network, dual)
        share = (1 - step / steps) ** 2
        _step(network, dual, size * share, GROWTH * share)
    return best, steps
