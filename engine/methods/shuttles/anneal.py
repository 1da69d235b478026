"""Kernels that anneal a list of shiploads.

A sweep goes down the list and tries moves at each place. A move rewrites a segment from there, and is followed only
until the state is again what it was, or its cost is clearly too high.
"""

from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inlined_kernel, kernel
from engine.methods.primitives import allowed_rise, below, chance, draw, index
from engine.methods.shuttles.dispatch import (
    CLASS,
    DELAY,
    DELAY_BIT,
    DISCHARGE,
    HASH,
    LOADING,
    NO_CALL,
    PROMPT,
    TANKS,
    TRADE,
    TRADE_BIT,
    Trips,
    closing_cost,
    copy_numbers,
    dispatch,
    sail,
)

SWAP, ADVANCE, POSTPONE, SWAP_IN_TRADE, NEW_CLASS, NEW_TRADE, NEW_TIMING, INSERT, DELETE = range(9)
ODDS = np.cumsum([3, 2, 2, 2, 1, 1, 0.2, 0.5, 0.5])  # of these kinds of move
SECOND_MOVE = 0.3
TRIES = 8  # at each place of a sweep
CURRENT, RECORD = range(2)


class Lists(NamedTuple):
    """Where one chain stands. All arrays have room to spare."""

    shiploads: np.ndarray  # [current and record, place]
    sizes: np.ndarray
    heads: np.ndarray  # [place, column], of the current list's states; moves keep only the hash up to date
    costs: np.ndarray  # [place]
    segment: np.ndarray  # what a move puts in, and then what follows it
    new_heads: np.ndarray
    new_costs: np.ndarray
    state: np.ndarray  # before the sweep's place
    trial: np.ndarray


class Sweep(NamedTuple):
    temperature: float
    work: int  # in shiploads sailed
    slack: float  # by which a move may be too dear on the way, at the least
    classes: int  # but for those of cargo aboard, which come last


def lists_of(trips: Trips, shiploads: np.ndarray, room: int) -> Lists:
    both, (heads, new_heads) = np.zeros((3, room), dtype=np.int64), np.zeros((2, room, TANKS), dtype=np.int64)
    both[:, : len(shiploads)], (costs, new_costs) = shiploads, np.zeros((2, room))
    sizes, (state, trial) = np.full(2, len(shiploads), dtype=np.int64), np.stack([trips.start] * 2)
    return Lists(both[:2], sizes, heads, costs, both[2], new_heads, new_costs, state, trial)


@inlined_kernel
def _exchange(segment: np.ndarray, one: int, other: int, fields: int) -> None:
    difference = (segment[index(one)] ^ segment[index(other)]) & fields
    segment[index(one)] ^= difference
    segment[index(other)] ^= difference


@inlined_kernel
def _edit(trips: Trips, sweep: Sweep, segment: np.ndarray, size: int, kind: int, first: int, last: int) -> int:
    """Changes the segment at these places, or between them. Gives its new size."""
    fields, old = -1 if chance(0.4) else (CLASS if chance(0.5) else TRADE), segment[first]
    group, trade = below(sweep.classes), below(trips.trips.shape[1]) << TRADE_BIT
    if kind in (SWAP, SWAP_IN_TRADE):
        _exchange(segment, first, last, fields if kind == SWAP else CLASS)
    elif kind in (ADVANCE, POSTPONE):
        for step in range(last - first):
            at = first + step if kind == POSTPONE else last - 1 - step
            _exchange(segment, at, at + 1, fields)
    elif kind == NEW_TRADE:
        segment[first] = old & ~TRADE | trade
    elif kind == NEW_TIMING:
        # Seldom, since most delays cost nothing by themselves and yet use up slack.
        delay = 1 + below(8 * np.random.random()) if chance(0.05) else 0
        is_costly = trips.demurrage[old & CLASS] > 0
        kept = old & ~DELAY if is_costly else old & (CLASS | TRADE)
        segment[first] = old ^ PROMPT if is_costly and chance(0.6) else kept | delay << DELAY_BIT
    elif kind == INSERT:
        for at in range(size, first, -1):
            segment[at] = segment[at - 1]
        segment[first] = group | trade
        return size + 1
    elif old & CLASS >= sweep.classes:  # cargo aboard stays in the list, and with its vessel
        return size
    elif kind == NEW_CLASS:
        segment[first] = old & ~CLASS | group
    else:
        for at in range(first, size - 1):
            segment[at] = segment[at + 1]
        return size - 1
    return size


@inlined_kernel
def _propose(trips: Trips, lists: Lists, sweep: Sweep, at: int) -> tuple[int, int]:
    """Fills the segment. Gives how many shiploads it replaces, and its size, which is -1 if the move is of no use."""
    current, left, segment = lists.shiploads[CURRENT], lists.sizes[CURRENT] - at, lists.segment
    kind, is_double, span = draw(ODDS) if left else INSERT, chance(SECOND_MOVE), 1
    if kind == SWAP_IN_TRADE:
        while span < left and ((current[at + span] ^ current[at]) & TRADE or chance(0.4)):
            span += 1
        span += 1
    elif kind <= POSTPONE or is_double:
        reach = 2 + 0.7 * len(trips.most)  # the more ports, the further apart are the calls at one
        span = 2 + int(-reach * np.random.random() * np.log(1.0 - np.random.random()))
    span = size = min(span, left)
    for place in range(span):
        segment[index(place)] = current[index(at + place)]
    first, last = 0, span - 1
    for _ in range(1 + is_double):
        size = _edit(trips, sweep, segment, size, kind, first, last)
        if size == 0:
            break
        kind, last = draw(ODDS), size - 1
        first = below(size) if kind <= SWAP_IN_TRADE or chance(0.5) else last
    is_new = size != span
    for place in range(size):
        shipload = segment[index(place)]
        trip = trips.trips[index(shipload & CLASS), index((shipload & TRADE) >> TRADE_BIT)]
        if trip[LOADING] == NO_CALL and trip[DISCHARGE] == NO_CALL:
            return span, -1
        is_new |= shipload != current[index(at + place)]
    return span, size if is_new and at + left + size - span < len(current) - 3 else -1


@inlined_kernel
def _follow(trips: Trips, lists: Lists, at: int, span: int, size: int, most: float) -> tuple[float, int]:
    """What the move adds to the cost, or inf once that passes `most`, and the steps that it took to tell."""
    current, state, shift = lists.shiploads[CURRENT], lists.trial, at + span - size
    copy_numbers(lists.state, state, len(state))
    change, steps = 0.0, lists.sizes[CURRENT] - shift
    for place in range(at, at + span):
        change -= lists.costs[index(place)]
    for step in range(steps):
        old = index(shift + step)
        if step >= size:
            lists.segment[index(step)] = current[old]
            change -= lists.costs[old]
        cost = lists.new_costs[index(step)] = sail(trips, state, lists.segment[index(step)])
        change += cost
        lists.new_heads[index(step), HASH] = state[HASH]
        if change > most:
            return np.inf, step + 1
        if step >= size and state[HASH] == lists.heads[old, HASH]:
            return change, step + 1
    lists.new_costs[steps] = closing_cost(trips, state)
    return change + lists.new_costs[steps] - lists.costs[lists.sizes[CURRENT]], steps + 1


@inlined_kernel
def _accept(lists: Lists, at: int, growth: int, steps: int) -> None:
    current, heads, costs = lists.shiploads[CURRENT], lists.heads, lists.costs
    lists.sizes[CURRENT] += growth
    first, last = at + steps, lists.sizes[CURRENT]
    for step in range(last + 1 - first if growth else 0):
        new = last - step if growth > 0 else first + step
        current[new], costs[new] = current[new - growth], costs[new - growth]
        heads[new, HASH] = heads[new - growth, HASH]
    for step in range(steps):
        new = index(at + step)
        current[new], costs[new] = lists.segment[index(step)], lists.new_costs[index(step)]
        heads[new, HASH] = lists.new_heads[step, HASH]


@kernel
def anneal_list(trips: Trips, lists: Lists, sweep: Sweep) -> int:
    """Sweeps until the work is done, and says how much there was. The record is the cheapest list on the way."""
    done, least, current = 0, np.inf, lists.shiploads[CURRENT]
    while done < sweep.work:
        cost = dispatch(trips, current[: lists.sizes[CURRENT]], lists.state, lists.heads, lists.costs)
        copy_numbers(trips.start, lists.state, len(lists.state))
        at = 0
        while at <= lists.sizes[CURRENT]:
            for _ in range(TRIES):
                if cost < least:
                    least, lists.sizes[RECORD] = cost - 1e-9 * abs(cost), lists.sizes[CURRENT]
                    copy_numbers(current, lists.shiploads[RECORD], lists.sizes[CURRENT])
                span, size = _propose(trips, lists, sweep, at)
                done += 1
                if size >= 0:
                    allowed = allowed_rise(sweep.temperature)
                    # Now and then far more: what a move saves may show only at the end.
                    slack = sweep.slack * (1 + 4 * max(0, size - span)) / (1.0 - np.random.random())
                    change, steps = _follow(trips, lists, at, span, size, allowed + slack)
                    done += steps
                    if change <= allowed:
                        cost += change
                        _accept(lists, at, size - span, steps)
            if at < lists.sizes[CURRENT]:
                sail(trips, lists.state, current[at])
            at += 1
    return done
