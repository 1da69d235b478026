"""Beam search over lists of shiploads: each level adds one, and keeps the states with the lowest estimates."""

from math import inf

import numpy as np

from engine.methods.compiled import inlined_kernel, kernel
from engine.methods.primitives import index
from engine.methods.search import Budget
from engine.methods.shuttles.cost_to_go import CostToGo
from engine.methods.shuttles.dispatch import (
    DAY_BIT,
    DISCHARGE_DAY,
    LEG,
    LEG_BIT,
    LOAD_DAY,
    TANKS,
    VESSEL,
    Trips,
    closing_cost,
    copy_numbers,
    hashed,
    sail,
    spilt,
)

MEMORY = 400_000_000  # bytes
SAMPLED = 64  # long before the end, only one state in so many is priced as the last


@inlined_kernel
def _still_to_pay(trips: Trips, to_go: CostToGo, state: np.ndarray) -> tuple[float, int]:
    """What is still to pay, at the least, and a hash of what matters for that."""
    never, total, key = trips.most.shape[1] - 1, 0.0, 0
    now = never
    for place in range(trips.arrivals, len(state)):
        now = min(now, state[index(place)] >> DAY_BIT)
    now = max(now, state[LOAD_DAY])
    for vessel in range(trips.vessels):
        group, best = to_go.vessel_class[vessel], np.inf
        for port in range(trips.returns.shape[1]):
            arrival = state[index(trips.arrivals + port * trips.vessels + vessel)]
            day, leg = min(max(arrival >> DAY_BIT, now), never), index((arrival & LEG) >> LEG_BIT)
            onward = trips.leg_cost[leg, 0] + to_go.vessel[index(group), index(port), index(day)]
            best = min(best, onward, -trips.leg_cost[leg, 1])
            key += hashed(day, group + (port << 16))
        total += best
    for tank in range(len(trips.most)):
        taken, day = state[TANKS + 2 * tank], min(max(now + to_go.lead_days[tank], state[TANKS + 2 * tank + 1]), never)
        beyond = max(taken - trips.least[tank, index(day)], 0)
        level = min(int(beyond * to_go.levels_a_unit[tank] + 0.5), to_go.tank.shape[2] - 1)
        total += spilt(trips, tank, taken, day) + to_go.tank[tank, index(day), index(level)]
        key += hashed(beyond, -1 - tank - (day << 16))
    return total, key


@kernel
def _expand(
    trips: Trips, to_go: CostToGo, shiploads: np.ndarray, states: np.ndarray, paid: np.ndarray, children: np.ndarray,
    estimates: np.ndarray, keys: np.ndarray, places: np.ndarray, limit: float
) -> tuple[int, int, float]:  # fmt: skip
    """Lists the children whose estimate is under the limit, one for each hash, as parent x shiploads + shipload.

    Gives their number, and the parent that costs least as it is, with that cost. The last state is scratch space.
    """
    state, count, best, least = states[-1], 0, -1, np.inf
    for parent in range(len(paid)):
        may_end = states[parent, LOAD_DAY] + to_go.longest_days >= trips.most.shape[1]
        if may_end or parent % SAMPLED == 0:
            cost = paid[parent] + closing_cost(trips, states[parent])
            if cost < least:
                best, least = parent, cost
        for choice in range(len(shiploads)):
            copy_numbers(states[parent], state, len(state))
            cost = paid[parent] + sail(trips, state, shiploads[choice])
            # Long before the end, the prices can't tell whether a vessel may be spared for good.
            retires_early = state[DISCHARGE_DAY] == 0 and state[LOAD_DAY] + to_go.longest_days < trips.most.shape[1]
            if state[VESSEL] < 0 or retires_early:
                continue
            to_pay, key = _still_to_pay(trips, to_go, state)
            if cost + to_pay >= limit:
                continue
            place = index((key >> 20) & (len(places) - 1))
            child = places[place]
            if child >= count or keys[child] != key:
                child, places[place], keys[count], estimates[count] = count, count, key, np.inf
                count += 1
            if cost + to_pay < estimates[child]:
                children[child], estimates[child] = parent * len(shiploads) + choice, cost + to_pay
    return count, best, least


@kernel
def _next_level(
    trips: Trips, shiploads: np.ndarray, states: np.ndarray, paid: np.ndarray, children: np.ndarray,
    new_states: np.ndarray, new_paid: np.ndarray,
) -> None:  # fmt: skip
    for child in range(len(children)):
        parent, choice = divmod(children[child], len(shiploads))
        copy_numbers(states[parent], new_states[child], states.shape[1])
        new_paid[child] = paid[parent] + sail(trips, new_states[child], shiploads[choice])


def widest(trips: Trips, shiploads: np.ndarray, depth: int) -> int:
    return MEMORY // (16 * len(trips.start) + 56 * len(shiploads) + 4 * depth)


def beam_search(
    trips: Trips, to_go: CostToGo, shiploads: np.ndarray, state: np.ndarray, width: int, budget: Budget
) -> list[int]:
    """The cheapest list of these shiploads that it finds to follow the state."""
    states, paid, levels = np.stack([state, state]), np.zeros(1), list[np.ndarray]()
    best, limit = (0, 0), inf
    most = width * len(shiploads)
    children, estimates, keys = np.zeros(most, dtype=np.int64), np.zeros(most), np.zeros(most, dtype=np.int64)
    places = np.zeros(2 << most.bit_length(), dtype=np.int32)
    while len(paid) and budget.goes_on():
        count, parent, cost = _expand(trips, to_go, shiploads, states, paid, children, estimates, keys, places, limit)
        if cost < limit:
            best, limit = (len(levels), parent), cost
        kept = np.sort(
            children[:count] if count <= width else children[np.argpartition(estimates[:count], width)[:width]]
        )
        new = np.empty((len(kept) + 1, len(state)), dtype=np.int64), np.empty(len(kept))
        _next_level(trips, shiploads, states, paid, kept, *new)
        states, paid = new
        levels.append(kept.astype(np.int32))
    sequel, (depth, parent) = [], best
    for level in reversed(levels[:depth]):
        parent, choice = divmod(int(level[parent]), len(shiploads))
        sequel.append(int(shiploads[choice]))
    return sequel[::-1]
