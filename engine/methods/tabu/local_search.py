"""One tabu search: it takes the best of a sample of moves, over and over, in a window of the schedule."""

from math import inf
from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inlined_kernel, inner_kernel, kernel
from engine.methods.tabu.evaluation import apply, evaluate, fold, load, rank, reweigh
from engine.methods.tabu.layout import CELL, TOP_WEIGHT, TRUE, WEIGHTED, State, Tables, below, uniform
from engine.methods.tabu.moves import Runs, find_runs, new_runs, propose

_STRICT = 1e6  # on the true penalties, where limits are to be kept whatever they cost
_MOST_VISITED = 1024
STEPS, EVALUATIONS, VISITS = range(3)  # of Memory.counts


class Memory(NamedTuple):
    """What one thread's searches work with, beside the State."""

    tuning: np.ndarray  # one record, with the fields of Tuning
    kinds: np.ndarray  # kinds of move, each as often as it is to be drawn
    stop: np.ndarray  # set from another thread when time is up
    runs: Runs
    window: np.ndarray  # [reactor]: its first and last position
    reactors: np.ndarray  # those in the window, each as often as it has positions there
    tabu_until: np.ndarray  # [reactor, position, choice]: the step from which that run may start there again
    counts: np.ndarray
    chosen: np.ndarray  # [position]: the cells of the best move in a sample
    best: np.ndarray  # the best cells of this search
    visited: np.ndarray  # [schedule, reactor, position]: the last that it came by, for the pool


def new_memory(tables: Tables, tuning: np.ndarray, kinds: np.ndarray, stop: np.ndarray) -> Memory:
    shape = tables.positions.shape
    return Memory(
        tuning=tuning,
        kinds=kinds,
        stop=stop,
        runs=new_runs(tables),
        window=np.zeros((shape[0], 2), np.int64),
        reactors=np.zeros(tables.positions.size, np.int64),
        tabu_until=np.zeros(tables.terms.shape, np.int64),
        counts=np.zeros(3, np.int64),
        chosen=np.zeros(shape[1], CELL),
        best=np.zeros(shape, CELL),
        visited=np.zeros((_MOST_VISITED, *shape), CELL),
    )


@inlined_kernel
def copy_cells(source: np.ndarray, target: np.ndarray, window: np.ndarray) -> None:
    for reactor in range(len(window)):
        for at in range(window[reactor, 0], window[reactor, 1]):
            target[reactor, at] = source[reactor, at]


@inlined_kernel
def copy_schedule(source: np.ndarray, target: np.ndarray) -> None:
    for reactor in range(source.shape[0]):
        for at in range(source.shape[1]):
            target[reactor, at] = source[reactor, at]


@inner_kernel
def _add_to_pool(state: State, memory: Memory) -> None:
    copy_schedule(state.cells, memory.visited[memory.counts[VISITS] % len(memory.visited)])
    memory.counts[VISITS] += 1


@inlined_kernel
def _is_tabu(state: State, memory: Memory, reactor: int, first: int, last: int) -> bool:
    for at in range(first, last):
        starts = at == first or state.trial[at] != state.trial[at - 1]
        if starts and memory.tabu_until[reactor, at, state.trial[at]] > memory.counts[STEPS]:
            return True
    return False


@inner_kernel
def _step(tables: Tables, state: State, memory: Memory, size: int, sample: int, limit: float) -> None:
    """Take the best of `sample` moves that isn't tabu, if it adds less than `limit`."""
    best_reactor = best_first = best_last = 0
    for _ in range(sample):
        reactor = memory.reactors[below(state.random, size)]
        first, last = propose(tables, state, memory.runs, reactor, memory.kinds[below(state.random, len(memory.kinds))])
        if first == last:
            continue
        memory.counts[EVALUATIONS] += 1
        value = evaluate(tables, state, reactor, first, last, limit)
        if value < limit and not _is_tabu(state, memory, reactor, first, last):
            limit, best_reactor, best_first, best_last = value, reactor, first, last
            for at in range(first, last):
                memory.chosen[at] = state.trial[at]
    memory.counts[STEPS] += 1
    if best_first == best_last:
        return
    cells, tuning = state.cells[best_reactor], memory.tuning[0]
    until = memory.counts[STEPS] + tuning.longest_tenure
    until -= below(state.random, tuning.longest_tenure - tuning.shortest_tenure + 1)
    for at in range(best_first, best_last):
        state.trial[at] = memory.chosen[at]
        starts_run = at == 0 or cells[at] != cells[at - 1]
        if starts_run and cells[at] != memory.chosen[at]:
            memory.tabu_until[best_reactor, at, cells[at]] = until
    apply(tables, state, best_reactor, best_first, best_last)
    find_runs(state.cells, memory.runs, best_reactor, memory.window[best_reactor, 0], memory.window[best_reactor, 1])


@kernel
def tabu_search(
    tables: Tables,
    state: State,
    memory: Memory,
    ticks: tuple[int, int],
    effort: float,
    first_sample: float,
    reweigh_interval: int,
    strict: bool,
) -> int:
    """Search `memory.window`, which lies within `ticks`, and leave the best schedule loaded. Gives the moves drawn.

    It draws `effort` moves for each cell, in samples that grow from `first_sample`, and adjusts the weights after
    every `reweigh_interval` moves. A strict search keeps soft limits at any cost.
    """
    tuning, scale = memory.tuning[0], tables.scale[0]
    size = 0
    for reactor in range(len(tables.reactors)):
        find_runs(state.cells, memory.runs, reactor, memory.window[reactor, 0], memory.window[reactor, 1])
        for _ in range(memory.window[reactor, 0], memory.window[reactor, 1]):
            memory.reactors[size] = reactor
            size += 1
    state.penalty_scale[WEIGHTED] = (
        scale.changeover * tuning.least_unit_penalty * tuning.unit_penalty_range ** uniform(state.random)
    )
    state.penalty_scale[TRUE] = _STRICT if strict else 1.0
    load(tables, state, tuning.first_weight)
    if size == 0 or memory.stop[0]:
        return 1
    fold(tables, state, ticks[0], ticks[1] + tuning.look_ahead)
    moves, drawn, weighed, best_rank = effort * size, 0, 0, inf
    while drawn < moves * (1 + tuning.descent):
        progress, limit = drawn / moves, inf
        if progress >= 1:
            limit = tuning.descent_slack * scale.changeover
            if weighed >= 0:
                state.penalty_scale[WEIGHTED], weighed = scale.changeover, -1
                reweigh(tables, state, ticks[0], TOP_WEIGHT, TOP_WEIGHT)
        elif drawn - weighed >= reweigh_interval:
            times, weighed = (drawn - weighed) / reweigh_interval, drawn
            reweigh(tables, state, ticks[0], tuning.growth**times, (1 - tuning.decay * (1 - 0.9 * progress)) ** times)
        sample = int(first_sample * (tuning.last_sample / first_sample) ** progress) if progress < 1 else 100
        sample = min(sample, 4 + int(tuning.sample_per_cell * size))
        _step(tables, state, memory, size, sample, limit)
        drawn += sample
        is_recorded = progress > tuning.recorded_from
        if is_recorded and drawn % tuning.pool_interval < sample:
            _add_to_pool(state, memory)
        reached = rank(tables, state.score[0]) + (state.penalty_scale[TRUE] - 1) * state.score[0].penalty
        if (is_recorded or best_rank == inf) and reached < best_rank:
            best_rank = reached if is_recorded else inf
            copy_cells(state.cells, memory.best, memory.window)
        if memory.stop[0]:
            break
    copy_cells(memory.best, state.cells, memory.window)
    load(tables, state, 1.0)
    _add_to_pool(state, memory)
    return drawn
