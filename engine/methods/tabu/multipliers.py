"""Lagrange multipliers for a lattice's shared limits, at which the reactors' own cheapest paths nearly fit together.

They give each node a value that looks ahead to the other reactors' needs. Without it, the beam fills up with
schedules that are cheap so far and leave a tank empty later.
"""

from math import inf

import numpy as np

from engine.methods.compiled import kernel
from engine.methods.tabu.lattice import Lattice, level_cost
from engine.methods.tabu.layout import State, Tables, record
from engine.methods.tabu.subgradient import Subgradient

_FARTHEST = 3.0  # days' flow: a limit that is further off than this pulls no harder
_WIDEST_GAP = 8.0  # changeovers above the bound, for each reactor

_SIDES = np.array([-1.0, 1.0])  # the way in which a shift breaks the lower and the upper limit

# The two limits of a slice together charge `price` for each unit of shift, and `base` besides.
CHARGE = record("price base shift")


def find_multipliers(
    tables: Tables, parent: State, lattice: Lattice, cutoff: float, rounds: int, stop: np.ndarray
) -> tuple[np.ndarray, float]:
    """Value the nodes. Gives the charges [slice, column], and a bound on the cost of the paths together."""
    shape = (lattice.layers.shape[1] - 2, len(lattice.shared))
    (room, most), charges = np.zeros((2, *shape, 2)), np.zeros(shape, CHARGE)
    _measure_limits(tables, parent, lattice, room, most)
    day_rate = tables.stores["day_rate"][lattice.shared, None]
    widest_gap = _WIDEST_GAP * tables.scale["changeover"][0] * len(lattice.reactors)
    ascent = Subgradient(most, day_rate, patience=8, decay=0.6)
    for _ in range(rounds):
        ascent.record(_value(lattice, room, ascent.multipliers, charges))
        breach_days = np.maximum(-_FARTHEST, _SIDES * (charges["shift"][..., None] - room) / day_rate)
        gap = min(cutoff - ascent.best_bound, widest_gap)
        if not gap > 0 or stop[0] or not ascent.step(breach_days, gap):
            break
    return charges, _value(lattice, room, ascent.best_multipliers, charges)


@kernel
def _value(lattice: Lattice, room: np.ndarray, multipliers: np.ndarray, charges: np.ndarray) -> float:
    """Value all nodes at these multipliers, add up the shifts of the cheapest paths, and give the bound."""
    (slices, columns), nodes, arcs, bound = charges.shape, lattice.nodes, lattice.arcs, 0.0
    for time in range(slices):
        for column in range(columns):
            lower, upper, charge = multipliers[time, column, 0], multipliers[time, column, 1], charges[time, column]
            charge.price, charge.shift = upper - lower, 0.0
            charge.base = lower * room[time, column, 0] - upper * room[time, column, 1]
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


@kernel
def _measure_limits(tables: Tables, parent: State, lattice: Lattice, room: np.ndarray, most: np.ndarray) -> None:
    """[slice, column, side]: the shift that meets the limit, and the multiplier beyond which a breach is cheaper."""
    for time in range(len(room)):
        for column in range(len(lattice.shared)):
            store = lattice.shared[column]
            stock, day_rate = parent.stock[store, time], tables.stores[store].day_rate
            for side in range(2):
                level = min(stock.ceiling, stock.top) if side else max(stock.minimum, stock.floor)
                if abs(level) < inf:
                    room[time, column, side] = shift = level - stock.level
                    at_limit = level_cost(tables, parent, store, time, shift)
                    beyond = level_cost(tables, parent, store, time, shift + _SIDES[side] * day_rate)
                    most[time, column, side] = max(0.0, beyond - at_limit) / day_rate
