"""What a schedule costs, and what a move would change.

A move rewrites the cells `first` to `last` (exclusive) of one reactor with `state.trial`. The search is steered by
guided costs: the true surcharges of the stores, with each breach priced by its weight where that is cheaper.
"""

from math import inf

import numpy as np

from engine.methods.compiled import inlined_kernel, inner_kernel, kernel
from engine.methods.tabu.layout import IDLE, SLACK, TOP_WEIGHT, TRUE, WEIGHTED, State, Tables

_FAULT = 1e7  # changeovers: no gain in the tanks is worth a forbidden change, a short run or a broken pin


@inlined_kernel
def rank(tables: Tables, score: np.void) -> float:
    """Orders schedules: the least broken first, and then the cheapest."""
    return score["cost"] + score["broken"] * TOP_WEIGHT * tables.scale[0]["changeover"]


@inlined_kernel
def surcharge(
    stock: np.void, level: float, day_rate: float, recovery: float
) -> tuple[float, float, float, float, float]:
    """Beyond plain holding, a level's real cost, its penalty, its hard breach, the size of both, and its adjustment."""
    filled = min(stock["fill_limit"], max(0.0, max(stock["minimum"], stock["floor"]) - level))
    drained = min(stock["drain_limit"], max(0.0, level - min(stock["ceiling"], stock["top"])))
    kept = level + filled - drained
    short, over = max(0.0, stock["minimum"] - kept), max(0.0, kept - stock["ceiling"])
    outside = max(0.0, stock["floor"] - kept, kept - stock["top"])
    adjustment = filled - drained + recovery * (short - over)
    cost = stock["holding"] * (max(0.0, kept) - level) + stock["later_price"] * adjustment
    cost += stock["rent_cost"] * min(stock["rent_limit"], max(0.0, kept - stock["capacity"]))
    cost += stock["fill_cost"] * filled + stock["drain_cost"] * drained
    penalty = stock["shortfall_cost"] * short + stock["overflow_cost"] * over
    size = 1.0 + max(short, over, outside) / day_rate
    return cost, penalty, 1.0 + outside / day_rate if outside > 10 * SLACK else 0.0, size, adjustment


@inlined_kernel
def _guided_cost(tables: Tables, state: State, store: int, stock: np.void, level: float) -> tuple[float, float]:
    """The guided cost and the adjustment of a level."""
    if stock["low"] <= level <= stock["high"]:
        return 0.0, 0.0
    facts = tables.stores[store]
    cost, penalty, broken, size, adjustment = surcharge(stock, level, facts.day_rate, tables.scale[0].recovery)
    weighted = stock["weight"] * state.penalty_scale[WEIGHTED] * size
    return cost + (weighted if broken > 0 else min(weighted, penalty * state.penalty_scale[TRUE])), adjustment


@inlined_kernel
def _replay(tables: Tables, state: State, reactor: int, first: int, last: int) -> tuple[float, int, int, int]:
    """Draft the trial's course until it rejoins the present one: extra cost and faults, stores touched, and the end."""
    facts = tables.reactors[reactor]
    held, lock = facts.initial_choice, facts.initial_lock
    if first > 0:
        held, lock = state.course[reactor, first - 1].held, state.course[reactor, first - 1].lock
    cost, faults, touched, at = 0.0, 0, 0, first
    while at < facts.positions:
        old, old_cell = state.course[reactor, at], state.cells[reactor, at]
        if at >= last:
            state.trial[at] = old_cell
        cell, position, new = state.trial[at], tables.positions[reactor, at], state.draft[at]
        step = tables.steps[position.kind, held, cell]
        held = held if cell == IDLE else cell
        terms = tables.terms[reactor, at, held]
        new.fault = step.fault + (step.changes & (at < lock))
        lock = max(terms.lock if step.changes else lock, at + 1)
        new.cost = step.cost * position.discount + step.days * terms.price + terms.deviation
        new.days, new.held, new.lock = step.days, held, lock
        cost += new.cost - old.cost
        faults += new.fault - old.fault
        if (cell != old_cell) | (step.days != old.days):
            touched |= tables.touches[reactor, cell] | tables.touches[reactor, old_cell]
        at += 1
        if at >= last and held == old.held and lock == old.lock:
            break
    return cost, faults, touched, at


@inlined_kernel
def _extra_flow(tables: Tables, state: State, reactor: int, at: int, own_store: int) -> float:
    kind = tables.positions[reactor, at].kind
    new = tables.rates[kind, state.trial[at], own_store] * state.draft[at].days
    return new - tables.rates[kind, state.cells[reactor, at], own_store] * state.course[reactor, at].days


@kernel(forceinline=True)
def evaluate(tables: Tables, state: State, reactor: int, first: int, last: int, limit: float) -> float:
    """What the move adds to the guided cost, or inf as soon as it is clear that this is not under `limit`."""
    value, faults, touched, end = _replay(tables, state, reactor, first, last)
    value += faults * _FAULT * tables.scale[0].changeover
    most_saving = 0.0  # the most that the stores not yet scanned can give back
    for own in range(tables.reactors[reactor].stores):
        most_saving += state.guided_total[tables.stores_of[reactor, own]] * (touched >> (own & 63) & 1)
    for own in range(tables.reactors[reactor].stores):
        if not touched >> (own & 63) & 1:
            continue
        if value - most_saving >= limit:
            return inf
        store = tables.stores_of[reactor, own]
        carry, unseen = tables.stores[store].carry, state.guided_total[store]
        shift, at = 0.0, first
        for time in range(tables.positions[reactor, first].slice, state.horizon[store]):
            if at < end:
                if tables.positions[reactor, at].slice == time:
                    shift = shift * carry + _extra_flow(tables, state, reactor, at, own)
                    at += 1
                else:
                    shift *= carry
            elif abs(shift) * carry < SLACK:
                break
            if state.room[store, time].down <= shift <= state.room[store, time].up:
                continue
            stock = state.stock[store, time]
            guided_cost, adjustment = _guided_cost(tables, state, store, stock, stock.level + shift)
            value += guided_cost - stock.guided_cost
            most_saving -= stock.guided_cost
            unseen -= stock.guided_cost
            if value - most_saving >= limit:
                return inf
            shift += adjustment - stock.adjustment
        most_saving -= unseen
    return value


@inner_kernel
def _count(tables: Tables, state: State, store: int, time: int, sign: float) -> None:
    """Add a level's surcharge to the score, or take it off."""
    stock, score, room = state.stock[store, time], state.score[0], state.room[store, time]
    state.guided_total[store] -= stock.guided_cost
    stock.guided_cost, stock.adjustment = _guided_cost(tables, state, store, stock, stock.level)
    state.guided_total[store] += stock.guided_cost
    room.down = inf
    cost, penalty, broken, _, _ = surcharge(stock, stock.level, tables.stores[store].day_rate, tables.scale[0].recovery)
    score.cost += sign * (cost + penalty)
    score.penalty += sign * penalty
    score.broken += sign * broken


@inlined_kernel
def _enter(tables: Tables, state: State, store: int, time: int, level: float) -> None:
    stock, room = state.stock[store, time], state.room[store, time]
    stock.level = level
    if stock.low <= level <= stock.high:
        state.guided_total[store] -= stock.guided_cost
        stock.guided_cost = stock.adjustment = 0.0
        room.down, room.up = stock.low - level, stock.high - level
    else:
        _count(tables, state, store, time, 1.0)


@inlined_kernel
def _leave(tables: Tables, state: State, store: int, time: int) -> None:
    if state.room[store, time].down == inf:
        _count(tables, state, store, time, -1.0)


@inner_kernel
def _redraft(tables: Tables, state: State, reactor: int, first: int, last: int) -> tuple[int, int]:
    cost, faults, touched, end = _replay(tables, state, reactor, first, last)
    state.score[0].cost += cost
    state.score[0].broken += faults * _FAULT / TOP_WEIGHT
    return touched, end


@kernel
def apply(tables: Tables, state: State, reactor: int, first: int, last: int) -> None:
    touched, end = _redraft(tables, state, reactor, first, last)
    for own in range(tables.reactors[reactor].stores):
        if not touched >> (own & 63) & 1:
            continue
        store = tables.stores_of[reactor, own]
        carry = tables.stores[store].carry
        shift, at = 0.0, first
        for time in range(tables.positions[reactor, first].slice, state.horizon[store]):
            shift *= carry
            if at < end and tables.positions[reactor, at].slice == time:
                shift += _extra_flow(tables, state, reactor, at, own)
                at += 1
            if abs(shift) >= SLACK:
                stock = state.stock[store, time]
                adjustment = stock.adjustment
                _leave(tables, state, store, time)
                _enter(tables, state, store, time, stock.level + shift)
                shift += stock.adjustment - adjustment
            elif at == end:
                break
    for at in range(first, end):
        state.cells[reactor, at] = state.trial[at]
        state.course[reactor, at] = state.draft[at]
    if state.score[0].broken < 0.5:  # a breach counts at least 1, so this is rounding
        state.score[0].broken = 0.0


@kernel
def load(tables: Tables, state: State, weight: float) -> None:
    """Work out everything from `state.cells`, over the whole horizon and with this weight on every breach."""
    score = state.score[0]
    score.cost, score.penalty, score.broken = tables.scale[0].constant, 0.0, 0.0
    for store in range(len(tables.stores)):
        state.horizon[store], state.guided_total[store] = tables.stores[store].slices, 0.0
        for time in range(state.horizon[store]):
            state.stock[store, time] = tables.stock[store, time]
    for reactor in range(len(tables.reactors)):
        positions = np.int64(tables.reactors[reactor].positions)
        for at in range(positions):
            state.trial[at] = state.cells[reactor, at]
            state.course[reactor, at].cost, state.course[reactor, at].fault = 0.0, 0
        _redraft(tables, state, reactor, 0, positions)
        for at in range(positions):
            state.course[reactor, at] = state.draft[at]
            position = tables.positions[reactor, at]
            for own in range(tables.reactors[reactor].stores):
                flow = tables.rates[position.kind, state.trial[at], own] * state.draft[at].days
                state.stock[tables.stores_of[reactor, own], position.slice].inflow += flow
    for store in range(len(tables.stores)):
        carried = 0.0
        for time in range(state.horizon[store]):
            stock = state.stock[store, time]
            stock.weight = weight
            _enter(tables, state, store, time, carried + stock.inflow)
            carried = (stock.level + stock.adjustment) * tables.stores[store].carry


@inner_kernel
def reweigh(tables: Tables, state: State, first_tick: int, growth: float, decay: float) -> None:
    """Multiply the weights from that tick on: by `growth` where a limit is breached, and elsewhere by `decay`."""
    for store in range(len(tables.stores)):
        for time in range(first_tick * tables.stores[store].slices // tables.scale[0].ticks, state.horizon[store]):
            stock = state.stock[store, time]
            if state.room[store, time].down == inf:
                stock.weight = min(TOP_WEIGHT, stock.weight * growth)
                guided_cost, _ = _guided_cost(tables, state, store, stock, stock.level)
                state.guided_total[store] += guided_cost - stock.guided_cost
                stock.guided_cost = guided_cost
            else:
                stock.weight = min(TOP_WEIGHT, max(1.0, stock.weight * decay))


@kernel
def fold(tables: Tables, state: State, first_tick: int, tick: int) -> None:
    """Let one slice stand for all from `tick` on, so that a move takes no longer on a long horizon.

    It gets the tightest of their limits, relative to its own level. That is exact while none of them is breached,
    and otherwise steers the right way. `load` makes the score exact again. No move may start before `first_tick`.
    """
    for store in range(len(tables.stores)):
        slices = state.horizon[store]
        for time in range(first_tick * slices // tables.scale[0].ticks):
            state.guided_total[store] -= state.stock[store, time].guided_cost
        last = tick * slices // tables.scale[0].ticks
        if last + 1 >= slices:
            continue
        state.horizon[store] = last + 1
        if tables.stores[store].carry == 0:
            continue
        stock = state.stock[store, last]
        _leave(tables, state, store, last)
        for time in range(last + 1, slices):
            later = state.stock[store, time]
            state.guided_total[store] -= later.guided_cost
            if stock.adjustment == 0:  # an adjustment takes up a shift, which then doesn't reach the slices after it
                _tighten(stock, later)
        stock.holding = stock.later_price = 0.0
        _enter(tables, state, store, last, stock.level)


@inlined_kernel
def _tighten(stock: np.void, later: np.void) -> None:
    offset = stock["level"] - later["level"]
    if later["level"] < later["minimum"] and stock["level"] < stock["minimum"]:
        stock["shortfall_cost"] += later["shortfall_cost"]
    elif later["minimum"] + offset > stock["minimum"]:
        stock["shortfall_cost"] = later["shortfall_cost"]
    if later["level"] > later["ceiling"] and stock["level"] > stock["ceiling"]:
        stock["overflow_cost"] += later["overflow_cost"]
    elif later["ceiling"] + offset < stock["ceiling"]:
        stock["overflow_cost"] = later["overflow_cost"]
    if later["low"] + offset > stock["low"]:
        stock["low"] = later["low"] + offset
        stock["fill_limit"], stock["fill_cost"] = later["fill_limit"], later["fill_cost"]
    if later["high"] + offset < stock["high"]:
        stock["high"], stock["capacity"] = later["high"] + offset, later["capacity"] + offset
        stock["drain_limit"], stock["drain_cost"] = later["drain_limit"], later["drain_cost"]
    stock["minimum"] = max(stock["minimum"], later["minimum"] + offset)
    stock["floor"] = max(stock["floor"], later["floor"] + offset)
    stock["ceiling"] = min(stock["ceiling"], later["ceiling"] + offset)
    stock["top"] = min(stock["top"], later["top"] + offset)
    stock["adjustment"] = later["adjustment"]
