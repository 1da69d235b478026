"""The first members of a population, searched from nothing or from half of a plan that was given."""

import numpy as np

from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.evaluation import load
from engine.methods.tabu.layout import State, Tables
from engine.methods.tabu.local_search import Memory, tabu_search
from engine.methods.tabu.population import Population, population_of

_MOST_TICKS_AT_ONCE = 256  # a longer horizon is constructed window by window
_WINDOW, _STEP = 64, 32


def construct(
    encoding: Encoding, state: State, memory: Memory, effort: float, strict: bool = False
) -> tuple[Population, Memory]:
    """A population of one, searched from nothing."""
    tables = encoding.tables
    ticks = tables.positions.shape[1]
    state.cells[:] = encoding.first_cells()
    if ticks <= _MOST_TICKS_AT_ONCE:
        memory.window[:] = tables.position_at[:, (0, ticks)]
        _search(tables, state, memory, (0, ticks), effort, strict)
    else:
        # What follows a window isn't planned yet, and its shortages would mislead.
        for first in range(0, ticks - _WINDOW + _STEP, _STEP):
            last = min(ticks, first + _WINDOW)
            if not memory.stop[0]:
                memory.window[:] = tables.position_at[:, (first, last)]
                _search(encoding.until(last), state, memory, (first, last), effort * _STEP / _WINDOW, strict)
        load(tables, state, 1.0)
    return population_of(tables, state), memory


def can_keep_half(tables: Tables) -> bool:
    reactors, ticks = tables.positions.shape
    return reactors > 1 and ticks <= _MOST_TICKS_AT_ONCE


def open_half(tables: Tables, memory: Memory, random: np.random.Generator) -> int:
    """Set the window to the whole horizon of half the reactors, and give its cells."""
    reactors, ticks = tables.positions.shape
    memory.window[:] = tables.position_at[:, (0, ticks)]
    kept = random.permutation(reactors)[: reactors // 2]
    memory.window[kept, 1] = memory.window[kept, 0]
    return int(np.ptp(memory.window, axis=1).sum())


def reconstruct(tables: Tables, state: State, memory: Memory, effort: float) -> tuple[Population, Memory]:
    """A population of one that keeps the state's cells outside the window."""
    _search(tables, state, memory, (0, tables.positions.shape[1]), effort, False)
    return population_of(tables, state), memory


def _search(tables: Tables, state: State, memory: Memory, ticks: tuple[int, int], effort: float, strict: bool) -> None:
    sample, interval = float(memory.tuning["first_sample"][0]), int(memory.tuning["construction_interval"][0])
    tabu_search(tables, state, memory, ticks, effort, sample, interval, strict)
