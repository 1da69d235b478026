"""Prices for the limits of a lattice's shared stores, at which the reactors' own cheapest paths nearly fit together.

They give each node a value that looks ahead to the other reactors' needs. Without it, the beam fills up with
schedules that are cheap so far and leave a tank empty later.
"""

from math import inf

import numpy as np

from engine.methods.tabu.lattice import Lattice, toll
from engine.methods.tabu.layout import State, Tables, entry, inner, record

_PATIENCE, _SLOWING = 8, 0.6  # rounds without a better bound, and what is then left of the step
_MEMORY = 0.7  # of the last direction in the next
_FARTHEST = 3.0  # days' flow: a limit that is further off than this pulls no harder
_HIGHEST_AIM = 8.0  # changeovers above the bound, for each reactor

# room: the shift at which the limit is met. most: the price beyond which a breach would be cheaper.
LIMIT = record("room most price direction best_price")
# The two limits of a slice together charge `price` for each unit of shift, and `base` besides.
CHARGE = record("price base shift")


def set_prices(
    tables: Tables, parent: State, lattice: Lattice, aim: float, rounds: int, stop: np.ndarray
) -> tuple[np.ndarray, float]:
    """Value the nodes. Gives the charges [slice, column], and a bound on the cost of the paths together."""
    shape = (lattice.layers.shape[1] - 2, len(lattice.shared))
    limits, charges = np.zeros((*shape, 2), LIMIT), np.zeros(shape, CHARGE)
    _ascend(tables, parent, lattice, limits, charges, aim, rounds, stop)
    limits["price"] = limits["best_price"]
    return charges, _value(lattice, limits, charges)


@entry
def _value(lattice: Lattice, limits: np.ndarray, charges: np.ndarray) -> float:
    """Value all nodes at the limits' prices, add up the shifts of the cheapest paths, and give the bound."""
    (slices, columns), nodes, arcs, bound = charges.shape, lattice.nodes, lattice.arcs, 0.0
    for time in range(slices):
        for column in range(columns):
            lower, upper, charge = limits[time, column, 0], limits[time, column, 1], charges[time, column]
            charge.price, charge.shift = upper.price - lower.price, 0.0
            charge.base = lower.price * lower.room - upper.price * upper.room
            bound += charge.base
    for line in range(len(lattice.reactors)):
        for layer in range(slices, -1, -1):
            for node in range(lattice.layers[line, layer], lattice.layers[line, layer + 1]):
                value = inf if layer < slices else 0.0
                for arc in range(nodes[node].first_arc, nodes[node + 1].first_arc):
                    value = min(value, arcs[arc].cost + nodes[arcs[arc].head].priced)
                nodes[node].value = value
                for column in range(columns if layer else 0):
                    value += charges[layer - 1, column].price * lattice.shifts[node, column]
                nodes[node].priced = value
        node = lattice.layers[line, 0]
        bound += nodes[node].value
        for time in range(slices if bound < inf else 0):
            arc = nodes[node].first_arc
            while arcs[arc].cost + nodes[arcs[arc].head].priced > nodes[node].value:
                arc += 1
            node = arcs[arc].head
            for column in range(columns):
                charges[time, column].shift += lattice.shifts[node, column]
    return bound


@inner
def _measure(tables: Tables, parent: State, lattice: Lattice, limits: np.ndarray) -> None:
    for time in range(len(limits)):
        for column in range(len(lattice.shared)):
            store = lattice.shared[column]
            stock, day_rate = parent.stock[store, time], tables.stores[store].day_rate
            for side in range(2):
                level = min(stock.ceiling, stock.top) if side else max(stock.minimum, stock.floor)
                if abs(level) < inf:
                    limit = limits[time, column, side]
                    limit.room = level - stock.level
                    beyond = toll(tables, parent, store, time, limit.room + (2 * side - 1) * day_rate)
                    limit.most = max(0.0, beyond - toll(tables, parent, store, time, limit.room)) / day_rate


@inner
def _turn(tables: Tables, lattice: Lattice, limits: np.ndarray, charges: np.ndarray, is_best: bool) -> float:
    """Bend the direction towards the limits that the cheapest paths break, and give its squared length."""
    length = 0.0
    for time in range(len(limits)):
        for column in range(len(lattice.shared)):
            day_rate = tables.stores[lattice.shared[column]].day_rate
            for side in range(2):
                limit = limits[time, column, side]
                limit.best_price = limit.price if is_best else limit.best_price
                breach = max(-_FARTHEST, (2 * side - 1) * (charges[time, column].shift - limit.room) / day_rate)
                limit.direction = _MEMORY * limit.direction + (1 - _MEMORY) * breach
                if limit.price < limit.most if limit.direction > 0 else limit.price > 0:
                    length += limit.direction**2
    return length


@inner
def _move(tables: Tables, lattice: Lattice, limits: np.ndarray, step: float) -> None:
    for time in range(len(limits)):
        for column in range(len(lattice.shared)):
            day_rate = tables.stores[lattice.shared[column]].day_rate
            for side in range(2):
                limit = limits[time, column, side]
                limit.price = min(limit.most, max(0.0, limit.price + step * limit.direction / day_rate))


@entry
def _ascend(
    tables: Tables,
    parent: State,
    lattice: Lattice,
    limits: np.ndarray,
    charges: np.ndarray,
    aim: float,
    rounds: int,
    stop: np.ndarray,
) -> None:
    """Deflected subgradient steps, towards a bound of `aim`."""
    _measure(tables, parent, lattice, limits)
    best, share, stalled = -inf, 1.0, 0
    for _ in range(rounds):
        bound = _value(lattice, limits, charges)
        stalled = 0 if bound > best else stalled + 1
        if stalled and stalled % _PATIENCE == 0:
            share *= _SLOWING
        best, length = max(best, bound), _turn(tables, lattice, limits, charges, stalled == 0)
        if best >= aim or length == 0 or stop[0]:
            return
        gap = min(aim - best, _HIGHEST_AIM * tables.scale[0].changeover * len(lattice.reactors))
        _move(tables, lattice, limits, share * (1 - _MEMORY) * gap / length)
