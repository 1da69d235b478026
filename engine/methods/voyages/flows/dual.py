"""The Lagrangian dual that the estimate works on, and the kernels that lay it out for one schedule.

Every limit that ties flows together is a row with a price: positive while it holds the flows down, negative while
it holds them up. The first rows are the nodes of the sources. A terminal is a list of events, each with a node for
every stock there: supply, a call, or a check of the tank limits just after either. Each day of a long call counts as a
call. One with fixed cargo has a row for each product, and cargo aboard is such a call at sea.
"""

from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inner_kernel
from engine.methods.voyages.fleet import Fleet
from engine.methods.voyages.lean.network import Network
from engine.methods.voyages.schedule import CALLS, DAY, LOADS, NEW, ORIGIN, PORTS, VESSEL, Schedule
from engine.methods.voyages.timetable import call_days

UNLIMITED = 1e30  # finite, so that a price of 0 times it is 0
SUPPLY, CALL, CHECK = range(3)
KIND, SLICE, NODE, ROW, SUBJECT = range(5)  # the columns of an event; the subject of a call is its number
PORT, CALL_SLICE, CALL_DAY, VOYAGE, HANDLING_ROW, FIXED_ROW, NEXT_CALL = range(7)  # the columns of a call
AT_SEA = -1  # the port of the call that stands for the cargo aboard
ROWS, NODES, FEEDS, VOYAGES = range(4)
PRICE, MAGNITUDE, LOW, HIGH, CAP, ACTIVITY, DIRECTION = range(7)  # the lines of Dual.rows; memory has the first two
SPREAD_DAYS = 3  # a call that moves this far finds the prices of its tanks and quay waiting


class Dual(NamedTuple):
    sizes: np.ndarray
    rows: np.ndarray  # [line, row]; DIRECTION is the running mean of the gradient, and MAGNITUDE that of its size
    key: np.ndarray  # [row]: its place in memory
    memory: np.ndarray  # [line, key]: of the current schedule, for the next to start from
    first_key: np.ndarray  # of voyages and fixed cargo, quays, supply and checks
    first_call: np.ndarray  # [voyage, first and first discharging]
    calls: np.ndarray
    call_cost: np.ndarray
    first_event: np.ndarray  # [terminal]
    events: np.ndarray
    cell_node: np.ndarray  # [Network.path_cell]: the first node of the latest event
    cell_call: np.ndarray  # the first call in that cell, or -1
    quay: np.ndarray  # [port, day]: its handling row, or -1
    path_node: np.ndarray
    price: np.ndarray  # [node]
    flow: np.ndarray
    origin: np.ndarray  # the node at which its cheapest goods came in
    inflow: np.ndarray  # [node of a source]: all that is fixed
    feed_least: np.ndarray
    feed_most: np.ndarray
    free_feeds: np.ndarray
    cargo_price: np.ndarray  # [voyage, product]
    cargo_node: np.ndarray
    cargo_call: np.ndarray
    spare_price: np.ndarray  # [voyage]: of the best cargo that no order takes
    spare_node: np.ndarray
    running: np.ndarray  # [2, stock of a terminal]
    by_product: np.ndarray  # [2, product]


def new_dual(fleet: Fleet, network: Network, most_voyages: int) -> Dual:
    (slices, stocks), (ports, days) = network.supply.shape, fleet.berths.shape
    (fixed, _, products), width = fleet.fixed_cargo.shape, int(np.diff(network.port_stocks).max(initial=0))
    # A vessel makes one call a day at the most.
    source_nodes, calls = int(network.first_node[network.sources]), len(fleet.capacity) * (days + 1)
    events = calls + 2 * ports * (slices + 1)
    nodes = source_nodes + 1 + events * width
    rows = nodes + calls + most_voyages + fixed * products
    first_key = source_nodes + np.cumsum(
        [0, len(fleet.capacity) * days + fixed * products, ports * days, stocks * slices, stocks * slices]
    )
    memory = np.zeros((2, first_key[-1]))
    memory[MAGNITUDE] = np.mean(network.quantity) if len(network.quantity) else 1.0
    memory[MAGNITUDE, first_key[0] : first_key[2]] = 0.2 * fleet.capacity.max(initial=0)
    memory[PRICE, first_key[3] :] = np.where(network.upper == 0, network.overflow_cost, 0.0).T.ravel()

    def whole(*shape: int) -> np.ndarray:
        return np.full(shape, -1, dtype=np.int64)

    return Dual(
        sizes=whole(4),
        rows=np.zeros((7, rows)),
        key=whole(rows),
        memory=memory,
        first_key=first_key,
        first_call=whole(most_voyages + 1, 2),
        calls=whole(calls, 7),
        call_cost=np.zeros(calls),
        first_event=whole(ports + 1),
        events=whole(events, 5),
        cell_node=np.zeros(1 + ports * slices, dtype=np.uint32),
        cell_call=whole(1 + ports * slices),
        quay=whole(ports, days),
        path_node=np.zeros(len(network.path_cost), dtype=np.uint32),
        price=np.zeros(nodes),
        flow=np.zeros(nodes),
        origin=np.zeros(nodes, dtype=np.uint32),
        inflow=np.zeros(source_nodes),
        feed_least=network.feed_least.copy(),
        feed_most=network.feed_most.copy(),
        free_feeds=whole(len(network.feed_cost)),
        cargo_price=np.zeros((most_voyages, products)),
        cargo_node=whole(most_voyages, products),
        cargo_call=whole(most_voyages, products),
        spare_price=np.zeros(most_voyages),
        spare_node=whole(most_voyages),
        running=np.zeros((2, width)),
        by_product=np.zeros((2, products)),
    )


@inner_kernel
def _add_row(dual: Dual, key: int, low: float, high: float, cap: float) -> int:
    row, rows = dual.sizes[ROWS], dual.rows
    dual.sizes[ROWS] += 1
    dual.key[row] = key
    rows[LOW, row], rows[HIGH, row], rows[CAP, row] = max(low, -UNLIMITED), min(high, UNLIMITED), cap
    price = dual.memory[PRICE, key]
    rows[PRICE, row] = price if (high < np.inf if price > 0 else low > -np.inf) else 0.0
    rows[MAGNITUDE, row] = dual.memory[MAGNITUDE, key]
    return row


@inner_kernel
def _lay_out_feeds(network: Network, dual: Dual) -> float:
    """Returns the cost of what is fixed. Leaves in `flow`, for each node, whether anything can come in."""
    cost, free = 0.0, 0
    for node in range(len(dual.inflow)):
        dual.inflow[node] = network.node_supply[node]
        dual.flow[node] = network.node_supply[node] > 0
    for feed in range(len(dual.feed_most)):
        least = dual.feed_least[feed]
        if dual.feed_most[feed] > 0:
            cost += least * network.feed_cost[feed]
            for entry in range(network.first_entry[feed], network.first_entry[feed + 1]):
                dual.inflow[network.entry_node[entry]] += least * network.entry_rate[entry]
                dual.flow[network.entry_node[entry]] += network.entry_rate[entry] > 0
            if dual.feed_most[feed] > least:
                dual.free_feeds[free] = feed
                free += 1
    dual.sizes[FEEDS] = free
    return cost


@inner_kernel
def _lay_out_sources(network: Network, dual: Dual) -> None:
    """A limit that a neighbouring node's implies is dropped, and hands its price on to that node."""
    rows, gains, lower, upper = dual.rows, dual.flow, network.node_lower, network.node_upper
    dual.sizes[ROWS] = len(dual.inflow)
    for stock in range(network.sources):
        first, end = network.first_node[stock], network.first_node[stock + 1]
        handed, keeper = 0.0, first
        for node in range(first, end):
            cap, price = network.node_overflow_cost[node], dual.memory[PRICE, node]
            has_low = node + 1 == end or gains[node + 1] > 0 or lower[node] > lower[node + 1]
            has_high = node == first or gains[node] > 0 or upper[node] < upper[node - 1] or cap < network.penalty
            dual.key[node], rows[MAGNITUDE, node], rows[CAP, node] = node, dual.memory[MAGNITUDE, node], cap
            rows[LOW, node] = lower[node] if has_low else -UNLIMITED
            rows[HIGH, node] = min(upper[node], UNLIMITED) if has_high else UNLIMITED
            rows[PRICE, node], handed = 0.0, handed + min(price, 0.0)
            if has_low:
                rows[PRICE, node], handed = max(handed, -network.penalty), 0.0
            if has_high:
                keeper = node
            if price > 0 and upper[keeper] < np.inf:
                rows[PRICE, keeper] = min(rows[PRICE, keeper] + price, rows[CAP, keeper])


@inner_kernel
def _lay_out_voyages(fleet: Fleet, network: Network, dual: Dual, schedule: Schedule) -> None:
    count, days = schedule.size[0], len(fleet.discount)
    first_row, known, usual = dual.sizes[ROWS], 0, 0.0
    for number in range(count):
        voyage, vessel = schedule.voyages[number], schedule.voyages[number, VESSEL]
        key = dual.first_key[0] + vessel * days + voyage[DAY]
        origin = key if voyage[ORIGIN] == NEW else dual.first_key[0] + voyage[ORIGIN]
        low = fleet.min_load[vessel] if fleet.min_load[vessel] > 0 and voyage[LOADS] > 0 else -np.inf
        high = fleet.capacity[vessel] if voyage[LOADS] > 0 else fleet.aboard[vessel]
        row = _add_row(dual, origin, low, high, network.penalty)
        dual.key[row] = key
        if voyage[ORIGIN] != NEW:
            known, usual = known + 1, usual + dual.rows[PRICE, row]
    for number in range(count):
        if schedule.voyages[number, ORIGIN] == NEW and known > 0:
            dual.rows[PRICE, first_row + number] = max(0.0, usual / known)
    dual.sizes[VOYAGES] = count


@inner_kernel
def _fix_cargo(fleet: Fleet, network: Network, dual: Dual, entry: np.ndarray, fixed: int, side: int) -> float:
    """Gives the call the rows of that fixed cargo, if it is at its port. Returns how much they ask for."""
    entry[FIXED_ROW], total = -1, 0.0
    if fixed >= 0 and fleet.fixed_port[fixed] == entry[PORT]:
        quantities, entry[FIXED_ROW] = fleet.fixed_cargo[fixed, side], dual.sizes[ROWS]
        for product in range(len(quantities)):
            key, quantity = dual.first_key[1] - (fixed + 1) * len(quantities) + product, quantities[product]
            is_free = np.isnan(quantity)
            _add_row(dual, key, -np.inf if is_free else quantity, np.inf if is_free else quantity, network.penalty)
            total += 0.0 if is_free else quantity
    return total


@inner_kernel
def _limit_handling(fleet: Fleet, network: Network, dual: Dual, entry: np.ndarray, capacity: float) -> None:
    """By the tighter of two limits. That leaves out what two vessels exceed together, and keeps this a lower bound."""
    port, day = entry[PORT], entry[CALL_DAY]
    key, entry[HANDLING_ROW] = dual.first_key[1] + port * len(fleet.discount) + day, -1
    if fleet.loading_rate[port] < min(capacity, fleet.handling_limit[port]):
        entry[HANDLING_ROW] = _add_row(dual, key, -np.inf, fleet.loading_rate[port], network.penalty)
    elif dual.quay[port, day] < 0 and fleet.handling_limit[port] < capacity:
        dual.quay[port, day] = _add_row(dual, key, -np.inf, fleet.handling_limit[port], network.penalty)


@inner_kernel
def _lay_out_calls(fleet: Fleet, network: Network, dual: Dual, schedule: Schedule) -> float:
    """Returns how much fixed cargo has no call."""
    call, missed = 0, fleet.fixed_total
    for number in range(schedule.size[0]):
        voyage, vessel, last = schedule.voyages[number], schedule.voyages[number, VESSEL], schedule.voyages[number, DAY]
        dual.first_call[number, 0] = call
        if voyage[LOADS] == 0:
            entry = dual.calls[call]
            entry[PORT], entry[HANDLING_ROW] = AT_SEA, -1
            missed -= _fix_cargo(fleet, network, dual, entry, fleet.fixed_call[vessel, -1], 0)
            dual.first_call[number, 1] = call = call + 1
        for column in range(PORTS, PORTS + voyage[CALLS]):
            port, side = voyage[column], np.int64(column >= PORTS + voyage[LOADS])
            first, last = call_days(fleet, voyage, column, last)
            for day in range(first, last + 1):
                entry, at = dual.calls[call], network.slice_of_day[day]
                entry[PORT], entry[CALL_SLICE], entry[CALL_DAY], entry[VOYAGE] = port, at, day, number
                dual.call_cost[call] = fleet.handling_cost[port] * fleet.discount[day]
                _limit_handling(fleet, network, dual, entry, fleet.capacity[vessel])
                missed -= _fix_cargo(fleet, network, dual, entry, fleet.fixed_call[vessel, day], side)
                if side:
                    cell = 1 + port * len(network.supply) + at
                    entry[NEXT_CALL], dual.cell_call[cell] = dual.cell_call[cell], call
                else:
                    dual.first_call[number, 1] = call + 1
                call += 1
    dual.first_call[schedule.size[0], 0] = call
    for entry in dual.calls[:call]:
        if entry[PORT] != AT_SEA and entry[HANDLING_ROW] < 0:
            entry[HANDLING_ROW] = dual.quay[entry[PORT], entry[CALL_DAY]]
    for entry in dual.calls[:call]:
        if entry[PORT] != AT_SEA:
            dual.quay[entry[PORT], entry[CALL_DAY]] = -1
    return missed


@inner_kernel
def _lay_out_terminals(fleet: Fleet, network: Network, dual: Dual) -> None:
    slices, event, node = len(network.supply), 0, len(dual.inflow) + 1
    for terminal in range(len(fleet.discharge_ports)):
        port = fleet.discharge_ports[terminal]
        first, end = network.port_stocks[port, 0], network.port_stocks[port, 1]
        dual.first_event[terminal], latest = event, node
        for at in range(slices):
            cell = 1 + port * slices + at
            is_supplied, call = at == 0 or network.has_supply[port, at], dual.cell_call[cell]
            is_checked = network.has_limit[port, at] and (is_supplied or call >= 0 or at == slices - 1)
            dual.cell_call[cell], dual.cell_node[cell] = -1, latest
            while is_supplied or call >= 0 or is_checked:
                entry = dual.events[event]
                entry[SLICE], entry[NODE], entry[ROW], entry[SUBJECT] = at, node, dual.sizes[ROWS], call
                if is_supplied:
                    entry[KIND], is_supplied, dual.cell_node[cell] = SUPPLY, False, node
                    for stock in range(first, end):
                        key = dual.first_key[2] + stock * slices + at
                        _add_row(dual, key, -np.inf, network.supply[at, stock], UNLIMITED)
                elif call >= 0:
                    entry[KIND], call, dual.cell_node[cell] = CALL, dual.calls[call, NEXT_CALL], node
                else:
                    entry[KIND], is_checked = CHECK, False
                    for stock in range(first, end):
                        key = dual.first_key[3] + stock * slices + at
                        _add_row(dual, key, -np.inf, network.upper[at, stock], network.overflow_cost[at, stock])
                latest, node, event = node, node + end - first, event + 1
    dual.first_event[len(fleet.discharge_ports)], dual.sizes[NODES] = event, node


@inner_kernel
def lay_out(fleet: Fleet, network: Network, dual: Dual, schedule: Schedule) -> float:
    """Set up the rows, with the prices from memory. Returns the cost that no price changes."""
    cost = network.constant + _lay_out_feeds(network, dual)
    _lay_out_sources(network, dual)
    _lay_out_voyages(fleet, network, dual, schedule)
    cost += network.penalty * _lay_out_calls(fleet, network, dual, schedule)
    _lay_out_terminals(fleet, network, dual)
    cell_node, path_node, path_cell, path_place = dual.cell_node, dual.path_node, network.path_cell, network.path_place
    for path in range(len(path_node)):
        path_node[path] = cell_node[path_cell[path]] + path_place[path]
    for row in range(dual.sizes[ROWS]):
        dual.rows[DIRECTION, row] = 0.0
    return cost


@inner_kernel
def remember(fleet: Fleet, network: Network, dual: Dual) -> None:
    """Keep the prices for the schedules to come."""
    first_key = dual.first_key
    for reach in range(SPREAD_DAYS, -1, -1):
        for row in range(dual.sizes[ROWS]):
            key, length, place = dual.key[row], 1, 0
            if first_key[1] <= key < first_key[2]:
                length, place = len(fleet.discount), (key - first_key[1]) % len(fleet.discount)
            elif key >= first_key[3]:
                length, place = len(network.supply), (key - first_key[3]) % len(network.supply)
            for step in (-reach, reach):
                if 0 <= place + step < length:
                    dual.memory[PRICE, key + step] = dual.rows[PRICE, row]
                    dual.memory[MAGNITUDE, key + step] = dual.rows[MAGNITUDE, row]
