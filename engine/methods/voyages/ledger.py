"""The workspace of the estimate, and the kernels that lay it out for one schedule.

Every limit that ties flows together is a row with a price: positive while it holds the flows down, negative while
it holds them up. The first rows are the nodes of the sources. A terminal is a list of events, each with a node for
every stock there: supply, a call, or a check of the tank limits just after either. Each day of a long
call counts as a call. One with fixed cargo has a row for each product, and cargo aboard is such a call at sea.
"""

from typing import NamedTuple

import numpy as np

from engine.methods.voyages.fleet import Fleet
from engine.methods.voyages.kernels import inner_kernel
from engine.methods.voyages.network import Network
from engine.methods.voyages.schedule import CALLS, DAY, LOADS, NEW, ORIGIN, PORTS, VESSEL, Schedule
from engine.methods.voyages.timetable import call_days

UNLIMITED = 1e30  # finite, so that a price of 0 times it is 0
SUPPLY, CALL, CHECK = range(3)
KIND, SLICE, NODE, ROW, SUBJECT = range(5)  # the columns of an event; the subject of a call is its number
PORT, CALL_SLICE, CALL_DAY, VOYAGE, HANDLING_ROW, FIXED_ROW, NEXT_CALL = range(7)  # the columns of a call
AT_SEA = -1  # the port of the call that stands for the cargo aboard
ROWS, NODES, FEEDS, VOYAGES = range(4)
PRICE, SWING, LOW, HIGH, CAP, ACTIVITY, DRIFT = range(7)  # the lines of Ledger.rows; memory has the first two
SPREAD_DAYS = 3  # a call that moves this far finds the prices of its tanks and quay waiting


class Ledger(NamedTuple):
    sizes: np.ndarray
    rows: np.ndarray  # [line, row]; SWING is the running mean of the absolute gradient, DRIFT that of the gradient
    key: np.ndarray  # [row]: its place in memory
    memory: np.ndarray  # [line, key]: of the current schedule, for the next to start from
    first_key: np.ndarray  # of voyages and fixed cargo, quays, supply and checks
    first_call: np.ndarray  # [voyage, first and first discharging]
    calls: np.ndarray
    call_cost: np.ndarray
    first_event: np.ndarray  # [terminal]
    events: np.ndarray
    cell_node: np.ndarray  # [Network.way_cell]: the first node of the latest event
    cell_call: np.ndarray  # the first call in that cell, or -1
    quay: np.ndarray  # [port, day]: its handling row, or -1
    way_node: np.ndarray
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


def new_ledger(fleet: Fleet, network: Network, most_voyages: int) -> Ledger:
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
    memory[SWING] = np.mean(network.quantity) if len(network.quantity) else 1.0
    memory[SWING, first_key[0] : first_key[2]] = 0.2 * fleet.capacity.max(initial=0)
    memory[PRICE, first_key[3] :] = np.where(network.upper == 0, network.overflow_cost, 0.0).T.ravel()

    def whole(*shape: int) -> np.ndarray:
        return np.full(shape, -1, dtype=np.int64)

    return Ledger(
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
        way_node=np.zeros(len(network.way_cost), dtype=np.uint32),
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
def _add_row(ledger: Ledger, key: int, low: float, high: float, cap: float) -> int:
    row, rows = ledger.sizes[ROWS], ledger.rows
    ledger.sizes[ROWS] += 1
    ledger.key[row] = key
    rows[LOW, row], rows[HIGH, row], rows[CAP, row] = max(low, -UNLIMITED), min(high, UNLIMITED), cap
    price = ledger.memory[PRICE, key]
    rows[PRICE, row] = price if (high < np.inf if price > 0 else low > -np.inf) else 0.0
    rows[SWING, row] = ledger.memory[SWING, key]
    return row


@inner_kernel
def _lay_out_feeds(network: Network, ledger: Ledger) -> float:
    """Returns the cost of what is fixed. Leaves in `flow`, for each node, whether anything can come in."""
    cost, free = 0.0, 0
    for node in range(len(ledger.inflow)):
        ledger.inflow[node] = network.node_supply[node]
        ledger.flow[node] = network.node_supply[node] > 0
    for feed in range(len(ledger.feed_most)):
        least = ledger.feed_least[feed]
        if ledger.feed_most[feed] > 0:
            cost += least * network.feed_cost[feed]
            for entry in range(network.first_entry[feed], network.first_entry[feed + 1]):
                ledger.inflow[network.entry_node[entry]] += least * network.entry_rate[entry]
                ledger.flow[network.entry_node[entry]] += network.entry_rate[entry] > 0
            if ledger.feed_most[feed] > least:
                ledger.free_feeds[free] = feed
                free += 1
    ledger.sizes[FEEDS] = free
    return cost


@inner_kernel
def _lay_out_sources(network: Network, ledger: Ledger) -> None:
    """A limit that a neighbouring node's implies is dropped, and hands its price on to that node."""
    rows, gains, lower, upper = ledger.rows, ledger.flow, network.node_lower, network.node_upper
    ledger.sizes[ROWS] = len(ledger.inflow)
    for stock in range(network.sources):
        first, end = network.first_node[stock], network.first_node[stock + 1]
        handed, keeper = 0.0, first
        for node in range(first, end):
            cap, price = network.node_overflow_cost[node], ledger.memory[PRICE, node]
            has_low = node + 1 == end or gains[node + 1] > 0 or lower[node] > lower[node + 1]
            has_high = node == first or gains[node] > 0 or upper[node] < upper[node - 1] or cap < network.penalty
            ledger.key[node], rows[SWING, node], rows[CAP, node] = node, ledger.memory[SWING, node], cap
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
def _lay_out_voyages(fleet: Fleet, network: Network, ledger: Ledger, schedule: Schedule) -> None:
    count, days = schedule.size[0], len(fleet.discount)
    first_row, known, usual = ledger.sizes[ROWS], 0, 0.0
    for number in range(count):
        voyage, vessel = schedule.voyages[number], schedule.voyages[number, VESSEL]
        key = ledger.first_key[0] + vessel * days + voyage[DAY]
        origin = key if voyage[ORIGIN] == NEW else ledger.first_key[0] + voyage[ORIGIN]
        low = fleet.min_load[vessel] if fleet.min_load[vessel] > 0 and voyage[LOADS] > 0 else -np.inf
        high = fleet.capacity[vessel] if voyage[LOADS] > 0 else fleet.aboard[vessel]
        row = _add_row(ledger, origin, low, high, network.penalty)
        ledger.key[row] = key
        if voyage[ORIGIN] != NEW:
            known, usual = known + 1, usual + ledger.rows[PRICE, row]
    for number in range(count):
        if schedule.voyages[number, ORIGIN] == NEW and known > 0:
            ledger.rows[PRICE, first_row + number] = max(0.0, usual / known)
    ledger.sizes[VOYAGES] = count


@inner_kernel
def _fix_cargo(fleet: Fleet, network: Network, ledger: Ledger, entry: np.ndarray, fixed: int, side: int) -> float:
    """Gives the call the rows of that fixed cargo, if it is at its port. Returns how much they ask for."""
    entry[FIXED_ROW], total = -1, 0.0
    if fixed >= 0 and fleet.fixed_port[fixed] == entry[PORT]:
        quantities, entry[FIXED_ROW] = fleet.fixed_cargo[fixed, side], ledger.sizes[ROWS]
        for product in range(len(quantities)):
            key, quantity = ledger.first_key[1] - (fixed + 1) * len(quantities) + product, quantities[product]
            is_free = np.isnan(quantity)
            _add_row(ledger, key, -np.inf if is_free else quantity, np.inf if is_free else quantity, network.penalty)
            total += 0.0 if is_free else quantity
    return total


@inner_kernel
def _limit_handling(fleet: Fleet, network: Network, ledger: Ledger, entry: np.ndarray, capacity: float) -> None:
    """By the tighter of two limits. That leaves out what two vessels exceed together, and keeps this a lower bound."""
    port, day = entry[PORT], entry[CALL_DAY]
    key, entry[HANDLING_ROW] = ledger.first_key[1] + port * len(fleet.discount) + day, -1
    if fleet.loading_rate[port] < min(capacity, fleet.handling_limit[port]):
        entry[HANDLING_ROW] = _add_row(ledger, key, -np.inf, fleet.loading_rate[port], network.penalty)
    elif ledger.quay[port, day] < 0 and fleet.handling_limit[port] < capacity:
        ledger.quay[port, day] = _add_row(ledger, key, -np.inf, fleet.handling_limit[port], network.penalty)


@inner_kernel
def _lay_out_calls(fleet: Fleet, network: Network, ledger: Ledger, schedule: Schedule) -> float:
    """Returns how much fixed cargo has no call."""
    call, missed = 0, fleet.fixed_total
    for number in range(schedule.size[0]):
        voyage, vessel, last = schedule.voyages[number], schedule.voyages[number, VESSEL], schedule.voyages[number, DAY]
        ledger.first_call[number, 0] = call
        if voyage[LOADS] == 0:
            entry = ledger.calls[call]
            entry[PORT], entry[HANDLING_ROW] = AT_SEA, -1
            missed -= _fix_cargo(fleet, network, ledger, entry, fleet.fixed_call[vessel, -1], np.int64(0))
            ledger.first_call[number, 1] = call = call + 1
        for column in range(PORTS, PORTS + voyage[CALLS]):
            port, side = voyage[column], np.int64(column >= PORTS + voyage[LOADS])
            first, last = call_days(fleet, voyage, column, last)
            for day in range(first, last + 1):
                entry, at = ledger.calls[call], network.slice_of_day[day]
                entry[PORT], entry[CALL_SLICE], entry[CALL_DAY], entry[VOYAGE] = port, at, day, number
                ledger.call_cost[call] = fleet.handling_cost[port] * fleet.discount[day]
                _limit_handling(fleet, network, ledger, entry, fleet.capacity[vessel])
                missed -= _fix_cargo(fleet, network, ledger, entry, fleet.fixed_call[vessel, day], side)
                if side:
                    cell = 1 + port * len(network.supply) + at
                    entry[NEXT_CALL], ledger.cell_call[cell] = ledger.cell_call[cell], call
                else:
                    ledger.first_call[number, 1] = call + 1
                call += 1
    ledger.first_call[schedule.size[0], 0] = call
    for entry in ledger.calls[:call]:
        if entry[PORT] != AT_SEA and entry[HANDLING_ROW] < 0:
            entry[HANDLING_ROW] = ledger.quay[entry[PORT], entry[CALL_DAY]]
    for entry in ledger.calls[:call]:
        if entry[PORT] != AT_SEA:
            ledger.quay[entry[PORT], entry[CALL_DAY]] = -1
    return missed


@inner_kernel
def _lay_out_terminals(fleet: Fleet, network: Network, ledger: Ledger) -> None:
    slices, event, node = len(network.supply), 0, len(ledger.inflow) + 1
    for terminal in range(len(fleet.discharge_ports)):
        port = fleet.discharge_ports[terminal]
        first, end = network.port_stocks[port, 0], network.port_stocks[port, 1]
        ledger.first_event[terminal], latest = event, node
        for at in range(slices):
            cell = 1 + port * slices + at
            is_supplied, call = at == 0 or network.has_supply[port, at], ledger.cell_call[cell]
            is_checked = network.has_limit[port, at] and (is_supplied or call >= 0 or at == slices - 1)
            ledger.cell_call[cell], ledger.cell_node[cell] = -1, latest
            while is_supplied or call >= 0 or is_checked:
                entry = ledger.events[event]
                entry[SLICE], entry[NODE], entry[ROW], entry[SUBJECT] = at, node, ledger.sizes[ROWS], call
                if is_supplied:
                    entry[KIND], is_supplied, ledger.cell_node[cell] = SUPPLY, False, node
                    for stock in range(first, end):
                        key = ledger.first_key[2] + stock * slices + at
                        _add_row(ledger, key, -np.inf, network.supply[at, stock], UNLIMITED)
                elif call >= 0:
                    entry[KIND], call, ledger.cell_node[cell] = CALL, ledger.calls[call, NEXT_CALL], node
                else:
                    entry[KIND], is_checked = CHECK, False
                    for stock in range(first, end):
                        key = ledger.first_key[3] + stock * slices + at
                        _add_row(ledger, key, -np.inf, network.upper[at, stock], network.overflow_cost[at, stock])
                latest, node, event = node, node + end - first, event + 1
    ledger.first_event[len(fleet.discharge_ports)], ledger.sizes[NODES] = event, node


@inner_kernel
def lay_out(fleet: Fleet, network: Network, ledger: Ledger, schedule: Schedule) -> float:
    """Set up the rows, with the prices from memory. Returns the cost that no price changes."""
    cost = network.constant + _lay_out_feeds(network, ledger)
    _lay_out_sources(network, ledger)
    _lay_out_voyages(fleet, network, ledger, schedule)
    cost += network.penalty * _lay_out_calls(fleet, network, ledger, schedule)
    _lay_out_terminals(fleet, network, ledger)
    cell_node, way_node, way_cell, way_place = ledger.cell_node, ledger.way_node, network.way_cell, network.way_place
    for way in range(len(way_node)):
        way_node[way] = cell_node[way_cell[way]] + way_place[way]
    for row in range(ledger.sizes[ROWS]):
        ledger.rows[DRIFT, row] = 0.0
    return cost


@inner_kernel
def remember(fleet: Fleet, network: Network, ledger: Ledger) -> None:
    """Keep the prices for the schedules to come."""
    first_key = ledger.first_key
    for reach in range(SPREAD_DAYS, -1, -1):
        for row in range(ledger.sizes[ROWS]):
            key, length, place = ledger.key[row], 1, 0
            if first_key[1] <= key < first_key[2]:
                length, place = len(fleet.discount), (key - first_key[1]) % len(fleet.discount)
            elif key >= first_key[3]:
                length, place = len(network.supply), (key - first_key[3]) % len(network.supply)
            for step in (-reach, reach):
                if 0 <= place + step < length:
                    ledger.memory[PRICE, key + step] = ledger.rows[PRICE, row]
                    ledger.memory[SWING, key + step] = ledger.rows[SWING, row]
