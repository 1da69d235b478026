"""All schedules of some reactors that keep to the points of the pool, as paths through layers of nodes.

The other reactors go on as in a parent schedule, and levels are shifts from the parent's. A store that only one of
the reactors touches is paid for on its arcs; those that they share are left to multipliers.py and beam.py. The parent's
adjustments are taken as fixed, so with recovery, or with flows that give way, a path's cost is an estimate.
"""

from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inlined_kernel, inner_kernel, kernel
from engine.methods.tabu.evaluation import surcharge
from engine.methods.tabu.layout import IDLE, TOP_WEIGHT, State, Tables, record, stores_touched
from engine.methods.tabu.pool import MIX, slot_of

NO_CELL = -1  # of an arc through a slice without available time
_MOST_NODES, _MOST_ARCS, _MOST_SHIFTS, _WIDEST = 400_000, 1_200_000, 8_000_000, 1 << 14

# value: of the cheapest way on from the node. priced: that, with the price of the node's own shifts.
NODE = np.dtype([("value", "f8"), ("priced", "f8"), ("first_arc", "i8")])
ARC = record("cost", "head cell")
_FACTS = np.dtype([("point", "i8"), ("level_cost", "f8"), ("slot", "i8"), ("held", "i4"), ("lock", "i4")])


class Lattice(NamedTuple):
    """A line is a reactor's place in `reactors`, and a column a store's place in `shared`."""

    reactors: np.ndarray
    shared: np.ndarray
    column: np.ndarray  # [store]; negative if it isn't shared
    layers: np.ndarray  # [line, layer]: its first node, and then the end. Layer n comes before slice n
    nodes: np.ndarray
    shifts: np.ndarray  # [node, column]: in the slice before the node
    arcs: np.ndarray


class _Front(NamedTuple):
    """The layer that is being left and the one that is being made, by the parity of their numbers."""

    facts: np.ndarray  # [parity, node of the layer]
    shifts: np.ndarray  # [parity, node of the layer, store of the reactor]
    keys: np.ndarray  # a hash table of the new layer's nodes,
    places: np.ndarray  # and their places in it


def build_lattice(
    tables: Tables, parent: State, reactors: np.ndarray, codes: np.ndarray, points: np.ndarray
) -> Lattice | None:
    """For reactors on one grid, and a loaded parent. None if it is too large."""
    touched = [stores_touched(tables, reactor) for reactor in reactors]
    is_shared = np.bincount(np.concatenate(touched), minlength=len(tables.stores)) > 1
    # Those that share most go first, so that the beam meets each store's cost as early as it can.
    order = np.argsort([-is_shared[stores].sum() for stores in touched], kind="stable")
    nodes = min(_MOST_NODES, _MOST_SHIFTS // max(1, int(is_shared.sum())))
    lattice = Lattice(
        reactors=reactors[order],
        shared=np.flatnonzero(is_shared),
        column=np.where(is_shared, np.cumsum(is_shared) - 1, -1),
        layers=np.zeros((len(reactors), tables.reactors["slices"][reactors[0]] + 2), np.int64),
        nodes=np.zeros(nodes + 1, NODE),
        shifts=np.zeros((nodes, is_shared.sum())),
        arcs=np.zeros(_MOST_ARCS, ARC),
    )
    keys = np.zeros(2 * _WIDEST, np.int64)
    front = _Front(np.zeros((2, _WIDEST), _FACTS), np.zeros((2, _WIDEST, tables.rates.shape[2])), keys, keys.copy())
    return lattice if _trace(tables, parent, lattice, front, codes, points) else None


@inlined_kernel
def level_cost(tables: Tables, parent: State, store: int, time: int, shift: float) -> float:
    """What the parent's level costs beyond plain holding, if it is shifted by that much."""
    stock, scale = parent.stock[store, time], tables.scale[0]
    if stock.low <= stock.level + shift <= stock.high:
        return 0.0
    cost, penalty, broken, _, _ = surcharge(stock, stock.level + shift, tables.stores[store].day_rate, scale.recovery)
    return cost + penalty + broken * TOP_WEIGHT * scale.changeover


@inner_kernel
def _settle(
    tables: Tables,
    parent: State,
    lattice: Lattice,
    front: _Front,
    place: tuple[int, int, int, int],
    step: tuple[int, int, int, float],
) -> float:
    """Work out the shifts of a new node, and give the cost of the stores that aren't shared."""
    (line, time, old, new), (at, kind, cell, days) = place, step
    reactor, level_costs = lattice.reactors[line], 0.0
    for own in range(tables.reactors[reactor].stores):
        store = tables.stores_of[reactor, own]
        shift = front.shifts[time & 1, old, own] * tables.stores[store].carry
        if cell != NO_CELL:
            shift += tables.rates[kind, cell, own] * days
            shift -= tables.rates[kind, parent.cells[reactor, at], own] * parent.course[reactor, at].days
        front.shifts[~time & 1, new, own] = shift
        if lattice.column[store] >= 0:
            lattice.shifts[lattice.layers[line, time + 1] + new, lattice.column[store]] = shift
        else:
            level_costs += level_cost(tables, parent, store, time, shift)
    return level_costs


@inner_kernel
def _extend(
    tables: Tables,
    parent: State,
    lattice: Lattice,
    front: _Front,
    pool: tuple[np.ndarray, np.ndarray],
    place: tuple[int, int, int],
) -> bool:
    """Add the arcs through one slice and the layer after it, unless there is no room. `at` is the next position."""
    (codes, points), (line, time, at) = pool, place
    reactor, first, end = lattice.reactors[line], lattice.layers[line, time], lattice.layers[line, time + 1]
    is_open = at < tables.reactors[reactor].positions and tables.positions[reactor, at].slice == time
    arc, count = lattice.nodes[first].first_arc, 0
    for old in range(end - first):
        facts = front.facts[time & 1, old]
        for cell in range(0 if is_open else NO_CELL, tables.reactors[reactor].choices if is_open else 0):
            point, held, lock, passing, kind, cost, days = facts.point, facts.held, facts.lock, 0, 0, 0.0, 0.0
            if is_open:
                kind = tables.positions[reactor, at].kind
                step, code = tables.steps[kind, held, cell], codes[kind, held, cell]
                point, passing, days = point + code.lasting, code.passing, step.days
                breaks_rule = step.fault or (step.changes and at < lock)
                if breaks_rule or points[slot_of(points, point)] == 0:
                    continue
                held = held if cell == IDLE else cell
                terms = tables.terms[reactor, at, held]
                lock = max(terms.lock if step.changes else lock, at + 1)
                cost = step.cost * tables.positions[reactor, at].discount + days * terms.price + terms.deviation
            has_room_for_node = count < front.facts.shape[1] and end + count + 2 < len(lattice.nodes)
            if arc == len(lattice.arcs) or not has_room_for_node:
                return False
            key = (((point + passing) * MIX + held) * MIX + lock) * 2 + 1
            slot = slot_of(front.keys, key)
            if front.keys[slot] == 0:
                front.keys[slot], front.places[slot] = key, count
                new = front.facts[~time & 1, count]
                new.point, new.held, new.lock, new.slot = point, held, lock, slot
                new.level_cost = _settle(
                    tables, parent, lattice, front, (line, time, old, count), (at, kind, cell, days)
                )
                count += 1
            lattice.arcs[arc].cost = cost + front.facts[~time & 1, front.places[slot]].level_cost
            lattice.arcs[arc].head, lattice.arcs[arc].cell = end + front.places[slot], cell
            arc += 1
        lattice.nodes[first + old + 1].first_arc = arc
    for node in range(count):
        front.keys[front.facts[~time & 1, node].slot] = 0
    lattice.layers[line, time + 2] = end + count
    return True


@kernel
def _trace(
    tables: Tables, parent: State, lattice: Lattice, front: _Front, codes: np.ndarray, points: np.ndarray
) -> bool:
    for line in range(len(lattice.reactors)):
        reactor, at = lattice.reactors[line], 0
        facts, root = tables.reactors[reactor], front.facts[0, 0]
        root.point, root.held, root.lock = 0, facts.initial_choice, facts.initial_lock
        for own in range(facts.stores):
            front.shifts[0, 0, own] = 0.0
        lattice.layers[line, 0] = lattice.layers[line - 1, -1] if line else 0
        lattice.layers[line, 1] = lattice.layers[line, 0] + 1
        for time in range(lattice.layers.shape[1] - 2):
            if not _extend(tables, parent, lattice, front, (codes, points), (line, time, at)):
                return False
            if at < facts.positions and tables.positions[reactor, at].slice == time:
                at += 1
        for node in range(lattice.layers[line, -2], lattice.layers[line, -1]):
            lattice.nodes[node + 1].first_arc = lattice.nodes[node].first_arc
    return True


@kernel
def parent_cost(tables: Tables, parent: State, lattice: Lattice) -> float:
    """The part of the parent's rank that the lattice's paths can change."""
    cost = 0.0
    for line in range(len(lattice.reactors)):
        reactor = lattice.reactors[line]
        for at in range(tables.reactors[reactor].positions):
            cost += parent.course[reactor, at].cost + (np.inf if parent.course[reactor, at].fault else 0.0)
        for own in range(tables.reactors[reactor].stores):
            store = tables.stores_of[reactor, own]
            for time in range(tables.stores[store].slices if lattice.column[store] < 0 else 0):
                cost += level_cost(tables, parent, store, time, 0.0)
    for store in lattice.shared:
        for time in range(tables.stores[store].slices):
            cost += level_cost(tables, parent, store, time, 0.0)
    return cost
