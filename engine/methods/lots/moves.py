"""The compiled moves. Capacities are soft, by an augmented Lagrangian: a multiplier, and a square penalty on top."""

from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inlined_kernel, inner_kernel, kernel
from engine.methods.lots.sourcing import Sourcing
from engine.methods.primitives import below


class State(NamedTuple):
    source: np.ndarray  # [piece]
    pieces: np.ndarray  # [lot]: how many it serves
    load: np.ndarray  # [row], as a share of its capacity
    multiplier: np.ndarray  # [row]
    penalty: np.ndarray  # [row]: how fast the marginal cost rises with the load
    undo: np.ndarray  # the sources that the move in hand has left


@inlined_kernel
def _row_cost(state: State, row: int, step: float) -> float:
    before = state.multiplier[row] + state.penalty[row] * (state.load[row] - 1.0)
    after = max(0.0, before + state.penalty[row] * step)
    before = max(0.0, before)
    return (after * after - before * before) / (2.0 * state.penalty[row])


@inlined_kernel
def _step(case: Sourcing, state: State, source: int, way: int, is_made: bool) -> float:
    """The cost of a piece joining (1) or leaving (-1) a source, with the lot's set-up if it is the only one."""
    lot, quantity = case.lot[source], way * case.quantity[case.piece[source]]
    sets_up = way if state.pieces[lot] == (way < 0) else 0
    cost = case.unit_cost[source] * quantity + sets_up * case.setup_cost[lot]
    for number in range(case.lot_rows.shape[1]):
        row = case.lot_rows[lot, number]
        days = quantity * case.lot_days[lot, number] + (number == 0) * sets_up * case.setup_load[lot]
        step = days * case.row_scale[row]
        cost += _row_cost(state, row, step)
        if is_made:
            state.load[row] += step
    for row in range(case.first_tank_row[source], case.end_tank_row[source]):
        cost += _row_cost(state, row, quantity * case.row_scale[row])
        if is_made:
            state.load[row] += quantity * case.row_scale[row]
    if is_made:
        state.pieces[lot] += way
    return cost


@inner_kernel
def _shift(case: Sourcing, state: State, source: int) -> float:
    piece = case.piece[source]
    cost = _step(case, state, state.source[piece], -1, True)
    state.source[piece] = source
    return cost + _step(case, state, source, 1, True)


@inner_kernel
def _best_open(case: Sourcing, state: State, piece: int) -> int:
    """The cheapest other source whose lot is set up, or -1."""
    best, least, own = -1, np.inf, case.lot[state.source[piece]]
    for source in range(case.first_source[piece], case.first_source[piece + 1]):
        lot = case.lot[source]
        if (state.pieces[lot] > 0 or lot == 0) and lot != own:
            if case.unit_cost[source] * case.quantity[piece] >= least:
                break  # sources are in order of cost, and capacity only adds to it
            cost = _step(case, state, source, 1, False)
            if cost < least:
                best, least = source, cost
    return best


@inner_kernel
def _add(case: Sourcing, state: State, lot: int, logged: int) -> tuple[float, int]:
    """Moves every piece that gains to a lot that has just been set up."""
    total = 0.0
    for use in range(case.first_use[lot], case.first_use[lot + 1]):
        source = case.uses[use]
        old = state.source[case.piece[source]]
        if old == source:
            continue
        saved = -_step(case, state, old, -1, False)
        may_gain = case.unit_cost[source] * case.quantity[case.piece[source]] < saved
        if may_gain and _step(case, state, source, 1, False) < saved:
            state.undo[logged] = old
            total, logged = total + _shift(case, state, source), logged + 1
    return total, logged


@inner_kernel
def _drop(case: Sourcing, state: State, lot: int, logged: int) -> tuple[float, int]:
    """Moves a lot's pieces to other lots that are set up."""
    total = 0.0
    for use in range(case.first_use[lot], case.first_use[lot + 1]):
        old = case.uses[use]
        if state.pieces[lot] == 0:
            break
        if state.source[case.piece[old]] == old:
            source = _best_open(case, state, case.piece[old])
            if source < 0:
                return np.inf, logged
            state.undo[logged] = old
            total, logged = total + _shift(case, state, source), logged + 1
    return total, logged


@kernel
def start(case: Sourcing, state: State) -> None:
    for piece in range(len(case.quantity)):
        state.source[piece] = case.first_source[piece]
        _step(case, state, case.first_source[piece], 1, True)


@kernel
def sweep(case: Sourcing, state: State, moves: int, temperature: float) -> None:
    """Moves one piece, drops a lot, sets up a lot, or does both of those."""
    for _ in range(moves):
        piece, kind = below(len(case.quantity)), np.random.random()
        old, first = state.source[piece], case.first_source[piece]
        # Cheap sources are tried more often.
        source = first + int(np.random.random() ** 2 * (case.first_source[piece + 1] - first))
        cost, logged = 0.0, 0
        if kind < 0.5:
            source = _best_open(case, state, piece)
        if kind < 0.9 and source >= 0 and source != old:
            state.undo[0], logged = old, 1
            cost = _shift(case, state, source)
            if kind >= 0.5 and case.lot[source] > 0:
                more, logged = _add(case, state, case.lot[source], logged)
                cost += more
        if kind >= 0.65 and case.lot[old] > 0:
            more, logged = _drop(case, state, case.lot[old], logged)
            cost += more
        if cost > -temperature * np.log(np.random.random()):
            for step in range(logged - 1, -1, -1):
                _shift(case, state, state.undo[step])
