"""Kernels that give a list of shiploads their vessels and days, each as early as stock, room and berths allow.

A port's tank is a reservoir that fills by itself: with goods where vessels load, and with room where they discharge.
A call takes from it, and what it can't hold is spilt at a price. Quantities are whole numbers, so that states compare.
"""

from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inlined_kernel, inner_kernel, kernel
from engine.methods.primitives import index

# A shipload is one number, with these fields. Its class and trade name a trip. It loads so many days later than it
# could, and if it is prompt, so late that it needn't wait to discharge.
TRADE_BIT, DELAY_BIT = 16, 32
CLASS, TRADE, DELAY, PROMPT = 0xFFFF, 0xFFFF << TRADE_BIT, 0xFF << DELAY_BIT, 1 << 40
# The columns of a trip. One with cargo aboard has no loading, and its SEA_DAYS count from the start of the horizon.
LOADING, DISCHARGE, SEA_DAYS, MOST_WAIT, FIRST_VESSEL, END_VESSEL, RETURN = range(7)
TANK, QUANTITY, STAY, FIRST_BERTH, END_BERTH, ARRIVALS, SHIFT = range(7)  # the columns of a kind of call
# A state begins with a hash and with what became of the last shipload. Then each tank has what was taken from it
# and the day of its last call, each berth the day it is free, and each load port an arrival of each vessel.
HASH, VESSEL, LOAD_DAY, DISCHARGE_DAY, TANKS = range(5)
# An arrival is one number too, so that the least is the earliest and then the cheapest: day, ballast leg, vessel.
LEG_BIT, DAY_BIT = 12, 32
LEG = (1 << DAY_BIT) - (1 << LEG_BIT)
NO_CALL = -1
STRANDED = 1e6  # times the cost of an idle shipload, for cargo aboard that is never discharged


class Trips(NamedTuple):
    """Tables by day have an entry for the day after the horizon, which stands for never."""

    trips: np.ndarray  # [class, trade, column]; one that can't be sailed has neither call
    trip_cost: np.ndarray  # [class, trade], with the cheapest ballast leg after it, which the last trip gets back
    demurrage: np.ndarray  # [class]; none is due before the cargo aboard is discharged, but a search may charge it
    days_out: np.ndarray  # [class, day]: outage days before that day
    calls: np.ndarray  # [kind of call, column]
    open_day: np.ndarray  # [kind of call, day]: the first from then on on which it can begin
    call_cost: np.ndarray  # [kind of call, day]
    most: np.ndarray  # [tank, day]: that can have been taken by the day's end
    least: np.ndarray  # that must have been taken or spilt before the day
    spill_cost: np.ndarray
    day_of: np.ndarray  # [tank, quantity >> SHIFT]: no later than the first day on which `most` reaches it
    returns: np.ndarray  # [RETURN, load port]: the arrival there, counted from the trip's last day
    leg_cost: np.ndarray  # [ballast leg, beyond what was paid ahead and what was]
    start: np.ndarray  # the state before the first shipload
    arrivals: int  # their place in a state
    vessels: int
    idle_cost: float  # of a shipload that isn't sailed


@inlined_kernel
def hashed(value: int, salt: int) -> int:
    value = (value + salt * 0x632BE59BD9B4E019) * 0x2545F4914F6CDD1D
    return (value ^ (value >> 31)) * 0x2545F4914F6CDD1D


@inlined_kernel
def _first_day(trips: Trips, state: np.ndarray, call: int, day: int) -> int:
    """From that day on."""
    kind = trips.calls[index(call)]
    tank, never = index(kind[TANK]), trips.most.shape[1] - 1
    needed = state[index(TANKS + 2 * kind[TANK])] + kind[QUANTITY]
    ready = trips.day_of[tank, index(min(needed >> kind[SHIFT], trips.day_of.shape[1] - 1))]
    while trips.most[tank, index(ready)] < needed:
        ready += 1
    day = max(day, ready - kind[STAY] + 1, state[index(TANKS + 2 * kind[TANK] + 1)], state[index(kind[FIRST_BERTH])])
    return trips.open_day[index(call), index(min(day, never))]


@inlined_kernel
def spilt(trips: Trips, tank: int, taken: int, day: int) -> float:
    """The cost of what is spilt before that day."""
    least, cost = trips.least[index(tank)], 0.0
    while least[index(day)] > taken:
        cost += (least[index(day)] - max(least[index(day - 1)], taken)) * trips.spill_cost[index(tank), index(day - 1)]
        day -= 1
    return cost


@inlined_kernel
def _call(trips: Trips, state: np.ndarray, call: int, day: int) -> float:
    kind = trips.calls[index(call)]
    tank, place = kind[TANK], index(TANKS + 2 * kind[TANK])
    before, berth, free = state[place], kind[FIRST_BERTH], day + kind[STAY]
    taken = max(before, trips.least[index(tank), index(day)]) + kind[QUANTITY]
    state[HASH] += hashed(taken, tank + (day << 16)) - hashed(before, tank + (state[place + index(1)] << 16))
    state[place], state[place + index(1)] = taken, day
    if berth < kind[END_BERTH]:  # they are kept in the order in which they come free
        state[HASH] += hashed(free, -berth) - hashed(state[index(berth)], -berth)
        while berth + 1 < kind[END_BERTH]:
            following = state[index(berth + 1)]
            state[index(berth)], free = min(following, free), max(following, free)
            berth += 1
        state[index(berth)] = free
    return trips.call_cost[index(call), index(day)] + spilt(trips, tank, before, day)


@inlined_kernel
def _first_vessel(trips: Trips, state: np.ndarray, trip: np.ndarray, day: int) -> int:
    """Its arrival, on that day at the earliest. Of those that are there by then, the one whose ballast costs least."""
    first, best = trips.calls[index(trip[LOADING]), ARRIVALS], 1 << 62
    for vessel in range(trip[FIRST_VESSEL], trip[END_VESSEL]):
        arrival = state[index(first + vessel)]
        best = min(best, max(arrival, day << DAY_BIT | arrival & LEG) | vessel)
    return best


@inlined_kernel
def sail(trips: Trips, state: np.ndarray, shipload: int) -> float:
    """Moves the state on by a shipload, and gives its cost with that of what is spilt before its calls."""
    group, trade = index(shipload & CLASS), index((shipload & TRADE) >> TRADE_BIT)
    trip, never = trips.trips[group, trade], trips.most.shape[1] - 1
    loading, discharge, cost = trip[LOADING], trip[DISCHARGE], trips.trip_cost[group, trade]
    state[VESSEL], vessel, day, last, landing = -1, trip[FIRST_VESSEL], 0, 0, 0
    if loading == NO_CALL:
        if discharge == NO_CALL:
            return trips.idle_cost
        day = landing = _first_day(trips, state, discharge, trip[SEA_DAYS] + ((shipload & DELAY) >> DELAY_BIT))
        last = landing + trips.calls[index(discharge), STAY] - 1
        if landing == never:
            return cost + trips.idle_cost * STRANDED
        cost += (landing - trip[SEA_DAYS]) * trips.demurrage[group]
    else:
        most_wait, delay = 0 if shipload & PROMPT else trip[MOST_WAIT], (shipload & DELAY) >> DELAY_BIT
        while True:
            day = _first_day(trips, state, loading, day)
            arrival = _first_vessel(trips, state, trip, day)
            if delay > 0:
                day, delay = (arrival >> DAY_BIT) + delay, 0
                continue
            day = trips.open_day[index(loading), index(min(arrival >> DAY_BIT, never))]
            last, wait = day + trips.calls[index(loading), STAY] - 1, 0
            if discharge != NO_CALL:
                landing = _first_day(trips, state, discharge, last + trip[SEA_DAYS])
                wait, last = landing - last - trip[SEA_DAYS], landing + trips.calls[index(discharge), STAY] - 1
            if last >= never:
                return trips.idle_cost
            if wait <= most_wait and trips.days_out[group, index(last + 1)] == trips.days_out[group, index(day)]:
                break
            day += max(1, wait - most_wait)
        vessel, leg = arrival & ((1 << LEG_BIT) - 1), (arrival & LEG) >> LEG_BIT
        cost += trips.leg_cost[index(leg), 0] + wait * trips.demurrage[group] + _call(trips, state, loading, day)
    if discharge != NO_CALL:
        cost += _call(trips, state, discharge, landing)
    place = trips.arrivals + vessel
    state[HASH] -= hashed(state[index(place)], trip[END_VESSEL] << 32)
    for port in range(trips.returns.shape[1]):
        state[index(place + port * trips.vessels)] = (last << DAY_BIT) + trips.returns[index(trip[RETURN]), index(port)]
    state[HASH] += hashed(state[index(place)], trip[END_VESSEL] << 32)
    state[VESSEL], state[LOAD_DAY], state[DISCHARGE_DAY] = vessel, day, landing
    return cost


@inner_kernel
def closing_cost(trips: Trips, state: np.ndarray) -> float:
    """What is spilt after the last calls, less the ballast legs that nobody sails."""
    cost = 0.0
    for tank in range(len(trips.most)):
        cost += spilt(trips, tank, state[TANKS + 2 * tank], trips.most.shape[1] - 1)
    for place in range(trips.arrivals, trips.arrivals + trips.vessels):
        cost -= trips.leg_cost[(state[place] & LEG) >> LEG_BIT, 1]
    return cost


@inlined_kernel
def copy_numbers(source: np.ndarray, target: np.ndarray, count: int) -> None:
    for place in range(count):
        target[index(place)] = source[index(place)]


@kernel
def dispatch(trips: Trips, shiploads: np.ndarray, state: np.ndarray, heads: np.ndarray, costs: np.ndarray) -> float:
    """The cost of the list. Leaves the head of the state after each shipload, and each one's cost and the closing's."""
    copy_numbers(trips.start, state, len(state))
    total = 0.0
    for at in range(len(shiploads)):
        costs[at] = sail(trips, state, shiploads[at])
        total += costs[at]
        copy_numbers(state, heads[at], TANKS)
    costs[len(shiploads)] = closing_cost(trips, state)
    return total + costs[len(shiploads)]


def dispatched(trips: Trips, shiploads: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
    """The cost of the list, the heads of its states, and its last state."""
    state, heads = trips.start.copy(), np.zeros((len(shiploads), TANKS), dtype=np.int64)
    return dispatch(trips, shiploads, state, heads, np.zeros(len(shiploads) + 1)), heads, state
