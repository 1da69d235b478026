"""A reactor's schedules as paths through layers of states, for the bound.

A state is the levels of the tanks that no other reactor touches. Soft limits make the states endless, so those that
have paid the most penalty are cut off: from there a path goes on as if those tanks cost nothing, which keeps the
cheapest path a lower bound. Shortest runs are left out, which does too.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inlined_kernel, kernel
from engine.methods.tabu.evaluation import surcharge
from engine.methods.tabu.layout import IDLE, Tables
from engine.methods.tabu.pool import MIX

_MOST_ARCS = 8_000_000  # of one reactor: a pass over them takes about 50 ms
_CHANGES = 0.3  # changeovers in a slice that a path may save once it is cut off


class Graph(NamedTuple):
    """Layer n holds the states before position n. In each, those that go on come before those that are cut off."""

    first_state: np.ndarray  # [layer], and the end
    first_row: np.ndarray  # [layer] in `successors`, and the end
    successors: np.ndarray  # [row, cell]: within the next layer; negative if a hard limit is broken
    level_costs: np.ndarray  # [state]: what the tanks cost until the next position


@kernel
def _pay(tables: Tables, stores: np.ndarray, levels: np.ndarray, first: int, last: int) -> tuple[float, float]:
    """Carry the levels through those slices. Gives their cost, and the penalty in it."""
    total = penalties = 0.0
    for own in range(len(stores)):
        for time in range(first, last):
            stock = tables.stock[stores[own], time]
            level = levels[own] + stock.inflow
            total += stock.holding * level
            if not stock.low <= level <= stock.high:
                cost, penalty, broken, _, adjustment = surcharge(stock, level, 1.0, tables.scale[0].recovery)
                total += inf if broken > 0 else cost + penalty - stock.later_price * adjustment
                penalties += penalty
                level += adjustment
            levels[own] = level
    return total, penalties


@inlined_kernel
def _slot(levels: np.ndarray, count: int, slots: np.ndarray) -> int:
    """In a hash table of states, the slot of the one with the levels of state `count`, or a free one."""
    code = 0
    for level in levels[count]:
        code = (code + int(np.rint(level * 1e5))) * MIX
    slot = (code >> 32) & (len(slots) - 1)
    while slots[slot] >= 0:
        apart = 0.0
        for own in range(levels.shape[1]):
            apart += abs(levels[slots[slot], own] - levels[count, own])
        if apart < 1e-7:
            break
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@kernel
def _expand(
    tables: Tables,
    stores: np.ndarray,
    flows: np.ndarray,
    slices: tuple[int, int],
    layer: tuple[np.ndarray, np.ndarray, np.ndarray],
    following: tuple[np.ndarray, np.ndarray, np.ndarray],
    slots: np.ndarray,
) -> int:
    """Fill in a layer's successors and the following layer, and give its size. `paid` is the least penalty so far."""
    (levels, paid, successors), (next_levels, next_paid, level_costs) = layer, following
    count = 0
    for state in range(len(levels)):
        for cell in range(len(flows)):
            for own in range(len(stores)):
                next_levels[count, own] = levels[state, own] + flows[cell, own]
            slot = _slot(next_levels, count, slots)
            if slots[slot] < 0:
                slots[slot], next_paid[count] = count, inf
                count += 1
            successors[state, cell] = slots[slot]
            next_paid[slots[slot]] = min(next_paid[slots[slot]], paid[state])
    for state in range(count):
        level_costs[state], penalty = _pay(tables, stores, next_levels[state], slices[0], slices[1])
        next_paid[state] += penalty if level_costs[state] < inf else inf
    return count


def _savings(tables: Tables, stores: np.ndarray, slices: int) -> np.ndarray:
    """[S]: about what a path saves by being cut off. One that has paid more in penalties gains nothing by it."""
    stock = tables.stock[stores, :slices]
    usual_level = np.minimum(stock["high"], stock["low"] + 10 * tables.stores["day_rate"][stores, None])
    return (stock["holding"] * usual_level).sum(axis=0) + _CHANGES * tables.scale["changeover"][0]


def build_graph(tables: Tables, reactor: int, own: np.ndarray, days: np.ndarray) -> Graph | None:
    """For these of the reactor's stores, given the days that each [position, cell] runs. None if it is too large."""
    facts = tables.reactors[reactor]
    stores, choices, positions = tables.stores_of[reactor, own], int(facts["choices"]), int(facts["positions"])
    times = [*tables.positions["slice"][reactor, :positions].tolist(), int(facts["slices"])]
    levels, paid = np.zeros((1, len(own))), np.zeros(1)
    level_costs = [np.array([_pay(tables, stores, levels[0], 0, times[0])[0]])]
    rows, left = [np.zeros((0, choices), np.int32)], _MOST_ARCS // choices
    savings = _savings(tables, stores, times[-1])
    for at in range(positions):
        cells = np.flatnonzero(~np.isnan(days[at]))
        flows = tables.rates[tables.positions["kind"][reactor, at]][np.ix_(cells, own)] * days[at, cells, None]
        reached, size = np.empty((len(levels), len(cells)), np.int32), len(levels) * len(cells) + 1
        following = (np.empty((size, len(own))), np.empty(size), np.empty(size))
        slots = np.full(2 << size.bit_length(), -1, np.int32)
        count = _expand(tables, stores, flows, (times[at], times[at + 1]), (levels, paid, reached), following, slots)
        levels, paid, level_cost = (array[:count] for array in following)
        order = np.argsort(paid, kind="stable")[: np.isfinite(paid).sum()]
        best = int((paid <= paid.min(initial=inf)).sum())
        width = min(left // max(1, (positions - at) // 3), _MOST_ARCS // choices // 6)
        if best > width or not len(order):
            return None
        going_on = order[: min(width, (paid <= paid.min() + savings[times[at + 1] :].sum()).sum())]
        place = np.full(count, -1, np.int32)
        place[order] = np.arange(len(order))
        rows.append(np.full((len(reached), choices), -1, np.int32))
        rows[-1][:, cells] = place[reached]
        level_costs.append(level_cost[order])
        levels, paid, left = levels[going_on], paid[going_on], left - len(going_on)
    first_state = np.cumsum([0, *map(len, level_costs)])
    first_row = np.cumsum([*map(len, rows), 0])
    return Graph(first_state, first_row, np.concatenate(rows), np.concatenate(level_costs))


@kernel
def cheapest_path(
    graph: Graph, costs: np.ndarray, held: int, values: np.ndarray, picks: np.ndarray, path: np.ndarray
) -> float:
    """Given `costs[position, cell, choice held]`, write the cheapest cells into `path`, and give their cost.

    `values` is room for [2, state of a layer, choice held], and `picks` for [row, choice held]. Each has one more
    state, or one more row a layer, for the paths that are cut off.
    """
    positions, choices, _ = costs.shape
    cut_off = values.shape[1] - 1
    for choice in range(choices):
        values[positions & 1, cut_off, choice] = 0.0
    for at in range(positions - 1, -1, -1):
        now, later, first = values[at & 1], values[~at & 1], graph.first_row[at]
        rows, going_on = graph.first_row[at + 1] - first, graph.first_row[at + 2] - graph.first_row[at + 1]
        for row in range(rows + 1):
            value, pick = now[row if row < rows else cut_off], picks[first + at + row]
            for choice in range(choices):
                value[choice] = inf
            for cell in range(choices):
                state, level_cost = cut_off, 0.0
                if row < rows:
                    state = graph.successors[first + row, cell]
                    if state < 0:
                        continue
                    level_cost = graph.level_costs[graph.first_state[at + 1] + state]
                    state = state if state < going_on else cut_off
                for choice in range(choices):
                    total = costs[at, cell, choice] + level_cost + later[state, choice if cell == IDLE else cell]
                    pick[choice] = cell if total < value[choice] else pick[choice]
                    value[choice] = min(total, value[choice])
    total, state = graph.level_costs[0] + (values[0, 0, held] if positions else 0.0), 0
    for at in range(positions if total < inf else 0):
        first, rows = graph.first_row[at], graph.first_row[at + 1] - graph.first_row[at]
        path[at] = cell = picks[first + at + min(state, rows), held]
        state = graph.successors[first + state, cell] if state < rows else cut_off
        held = held if cell == IDLE else cell
    return total
