"""One tabu search: it takes the best of a sample of moves, over and over, in a window of the schedule."""

from math import inf
from typing import NamedTuple

import numpy as np

from engine.methods.tabu.evaluation import apply, evaluate, fold, load, rank, reweigh
from engine.methods.tabu.layout import CELL, TOP_WEIGHT, State, Tables, below, entry, inlined, inner, uniform
from engine.methods.tabu.moves import Runs, find_runs, new_runs, propose

_STRICT = 1e6  # on the true penalties, where limits are to be kept whatever they cost
_MOST_FOUND = 1024


class Memory(NamedTuple):
    """What one thread's searches work with, beside the State."""

    tuning: np.ndarray  # one record, with the fields of Tuning
    kinds: np.ndarray  # kinds of move, each as often as it is to be drawn
    stop: np.ndarray  # set from another thread when time is up
    runs: Runs
    window: np.ndarray  # [reactor]: its first and last position
    lots: np.ndarray  # the reactors in the window, each as often as it has positions there
    tabu_until: np.ndarray  # [reactor, position, choice]: the step from which that run may start there again
    counts: np.ndarray  # the steps taken, the moves tried, and the schedules found
    chosen: np.ndarray  # [position]: the cells of the best move in a sample
    best: np.ndarray  # the best cells of this search
    found: np.ndarray  # [schedule, reactor, position]: the last that it came by, for the trails


def new_memory(tables: Tables, tuning: np.ndarray, kinds: np.ndarray, stop: np.ndarray) -> Memory:
    shape = tables.positions.shape
    return Memory(
        tuning=tuning,
        kinds=kinds,
        stop=stop,
        runs=new_runs(tables),
        window=np.zeros((shape[0], 2), np.int64),
        lots=np.zeros(tables.positions.size, np.int64),
        tabu_until=np.zeros(tables.terms.shape, np.int64),
        counts=np.zeros(3, np.int64),
        chosen=np.zeros(shape[1], CELL),
        best=np.zeros(shape, CELL),
        found=np.zeros((_MOST_FOUND, *shape), CELL),
    )


@inlined
def copy_cells(source: np.ndarray, target: np.ndarray, window: np.ndarray) -> None:
    for reactor in range(len(window)):
        for at in range(window[reactor, 0], window[reactor, 1]):
            target[reactor, at] = source[reactor, at]


@inlined
def copy_schedule(source: np.ndarray, target: np.ndarray) -> None:
    for reactor in range(source.shape[0]):
        for at in range(source.shape[1]):
            target[reactor, at] = source[reactor, at]


@inner
def _note(state: State, memory: Memory) -> None:
    copy_schedule(state.cells, memory.found[memory.counts[2] % len(memory.found)])
    memory.counts[2] += 1


@inlined
def _is_tabu(state: State, memory: Memory, reactor: int, first: int, last: int) -> bool:
    for at in range(first, last):
        starts = at == first or state.trial[at] != state.trial[at - 1]
        if starts and memory.tabu_until[reactor, at, state.trial[at]] > memory.counts[0]:
            return True
    return False


@inner
def _step(tables: Tables, state: State, memory: Memory, lots: int, sample: int, limit: float) -> None:
    """Take the best of `sample` moves that isn't tabu, if it adds less than `limit`."""
    best_reactor = best_first = best_last = np.int64(0)
    for _ in range(sample):
        reactor = memory.lots[below(state.random, lots)]
        first, last = propose(tables, state, memory.runs, reactor, memory.kinds[below(state.random, len(memory.kinds))])
        if first == last:
            continue
        memory.counts[1] += 1
        value = evaluate(tables, state, reactor, first, last, limit)
        if value < limit and not _is_tabu(state, memory, reactor, first, last):
            limit, best_reactor, best_first, best_last = value, reactor, first, last
            for at in range(first, last):
                memory.chosen[at] = state.trial[at]
    memory.counts[0] += 1
    if best_first == best_last:
        return
    cells, tuning = state.cells[best_reactor], memory.tuning[0]
    until = memory.counts[0] + tuning.longest_tenure
    until -= below(state.random, tuning.longest_tenure - tuning.shortest_tenure + 1)
    for at in range(best_first, best_last):
        state.trial[at] = memory.chosen[at]
        if cells[at] != memory.chosen[at] and (at == 0 or cells[at] != cells[at - 1]):
            memory.tabu_until[best_reactor, at, cells[at]] = until
    apply(tables, state, best_reactor, best_first, best_last)
    find_runs(state.cells, memory.runs, best_reactor, memory.window[best_reactor, 0], memory.window[best_reactor, 1])


@entry
def walk(
    tables: Tables,
    state: State,
    memory: Memory,
    ticks: tuple[int, int],
    effort: float,
    first_sample: float,
    pace: int,
    strict: bool,
) -> int:
    """Search `memory.window`, which lies within `ticks`, and leave the best schedule loaded. Gives the moves drawn.

    It draws `effort` moves for each cell, in samples that grow from `first_sample`, and adjusts the weights after
    every `pace` moves. A strict search keeps soft limits at any cost.
    """
    tuning, scale = memory.tuning[0], tables.scale[0]
    lots = np.int64(0)  # not a literal, for which the callees would be compiled once more
    for reactor in range(len(tables.reactors)):
        find_runs(state.cells, memory.runs, reactor, memory.window[reactor, 0], memory.window[reactor, 1])
        for _ in range(memory.window[reactor, 0], memory.window[reactor, 1]):
            memory.lots[lots] = reactor
            lots += 1
    state.pressure[0] = scale.changeover * tuning.least_pressure * tuning.pressure_range ** uniform(state.random)
    state.pressure[1] = _STRICT if strict else 1.0
    load(tables, state, tuning.first_weight)
    if lots == 0 or memory.stop[0]:
        return 1
    fold(tables, state, ticks[0], ticks[1] + tuning.look_ahead)
    moves, drawn, weighed, best_rank = effort * lots, 0, 0, inf
    while drawn < moves * (1 + tuning.descent):
        progress, limit = drawn / moves, inf
        if progress >= 1:
            limit = tuning.descent_slack * scale.changeover
            if weighed >= 0:
                state.pressure[0], weighed = scale.changeover, -1
                reweigh(tables, state, ticks[0], TOP_WEIGHT, TOP_WEIGHT)
        elif drawn - weighed >= pace:
            times, weighed = (drawn - weighed) / pace, drawn
            reweigh(tables, state, ticks[0], tuning.growth**times, (1 - tuning.decay * (1 - 0.9 * progress)) ** times)
        sample = int(first_sample * (tuning.last_sample / first_sample) ** progress) if progress < 1 else 100
        sample = min(sample, 4 + int(tuning.sample_per_cell * lots))
        _step(tables, state, memory, lots, sample, limit)
        drawn += sample
        if drawn % tuning.trail_pace < sample and progress > tuning.recorded_from:
            _note(state, memory)
        reached = rank(tables, state.score[0]) + (state.pressure[1] - 1) * state.score[0].penalty
        if (progress > tuning.recorded_from or best_rank == inf) and reached < best_rank:
            best_rank = reached if progress > tuning.recorded_from else inf
            copy_cells(state.cells, memory.best, memory.window)
        if memory.stop[0]:
            break
    copy_cells(memory.best, state.cells, memory.window)
    load(tables, state, 1.0)
    _note(state, memory)
    return drawn
