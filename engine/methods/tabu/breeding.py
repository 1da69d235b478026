"""A small population of schedules, whose children are searched from one parent or from a splice of two."""

from typing import NamedTuple

import numpy as np

from engine.methods.tabu.evaluation import rank
from engine.methods.tabu.layout import CELL, SCORE, TOP_WEIGHT, State, Tables, below, entry, inlined, inner, uniform
from engine.methods.tabu.walk import Memory, copy_cells, copy_schedule, walk

CLEAN = 0  # the row of the best schedule that pays no penalty
BEST = 1  # the first member's row, and so the best's in a population of one
NO_PENALTY = 1e-6
_STRICT_SHARE = 0.2  # of the searches, while the best member pays a penalty


class Population(NamedTuple):
    cells: np.ndarray  # [row, reactor, position]
    scores: np.ndarray  # [row]; an empty row costs inf
    drift: np.ndarray  # [tick]: how far two parents' counts of cells are apart by then
    balance: np.ndarray  # [choice]

    def copy(self) -> "Population":
        return Population(*(array.copy() for array in self))


def new_population(tables: Tables, members: int) -> Population:
    scores = np.zeros(members + 1, SCORE)
    scores["cost"] = np.inf
    cells = np.zeros((members + 1, *tables.positions.shape), CELL)
    return Population(cells, scores, np.zeros(tables.position_at.shape[1]), np.zeros(tables.terms.shape[2], np.int64))


def rank_of(tables: Tables, scores: np.ndarray | np.void) -> np.ndarray:
    """As `rank`, outside the kernels."""
    return scores["cost"] + scores["broken"] * TOP_WEIGHT * tables.scale["changeover"][0]


def population_of(tables: Tables, state: State) -> Population:
    """Of the one schedule that is loaded."""
    population = new_population(tables, 1)
    admit(tables, population, state.cells, state.score[0], 0.0)
    return population


@inlined
def _differences(one: np.ndarray, other: np.ndarray) -> int:
    count = 0
    for reactor in range(one.shape[0]):
        for at in range(one.shape[1]):
            count += one[reactor, at] != other[reactor, at]
    return count


@entry
def admit(tables: Tables, population: Population, cells: np.ndarray, score: np.void, kinship: float) -> None:
    """A child must beat all its close kin, and replaces them; without kin, it replaces the worst member."""
    scores, own = population.scores, rank(tables, score) + 1e-6
    if score["penalty"] <= NO_PENALTY and score["broken"] == 0 and own < scores[CLEAN].cost:
        copy_schedule(cells, population.cells[CLEAN])
        scores[CLEAN] = score
    near = kinship * min(cells.size, 8 * tables.scale[0].reach * len(cells))
    place, has_kin = 1, False
    for row in range(1, len(scores)):
        is_kin = scores[row].cost < np.inf and _differences(cells, population.cells[row]) <= near
        if is_kin and rank(tables, scores[row]) <= own:
            return
        if (is_kin and not has_kin) or (is_kin == has_kin and rank(tables, scores[row]) > rank(tables, scores[place])):
            place, has_kin = row, is_kin
    if own < rank(tables, scores[place]):
        copy_schedule(cells, population.cells[place])
        scores[place] = score


@inner
def _member(population: Population, random: np.ndarray) -> int:
    while True:
        row = 1 + below(random, len(population.scores) - 1)
        if population.scores[row].cost < np.inf:
            return row


@inner
def _open_window(tables: Tables, memory: Memory, first: int, last: int, one: int, other: int) -> None:
    """Those ticks of one or two reactors, or of all if `one` is negative."""
    for reactor in range(len(tables.reactors)):
        is_searched = one < 0 or reactor in (one, other)
        memory.window[reactor, 0] = tables.position_at[reactor, first]
        memory.window[reactor, 1] = tables.position_at[reactor, last if is_searched else first]


@inner
def _measure_drift(tables: Tables, population: Population, cells: np.ndarray, mate: int, window: np.ndarray) -> None:
    drift, balance = population.drift, population.balance
    for tick in range(len(drift)):
        drift[tick] = 0
    for reactor in range(len(cells)):
        if window[reactor, 0] == window[reactor, 1]:
            continue
        for choice in range(len(balance)):
            balance[choice] = 0
        apart = 0
        for tick in range(1, len(drift)):
            for at in range(tables.position_at[reactor, tick - 1], tables.position_at[reactor, tick]):
                own, theirs = cells[reactor, at], population.cells[mate, reactor, at]
                apart += 1 if balance[own] >= 0 else -1
                balance[own] += 1
                apart += 1 if balance[theirs] <= 0 else -1
                balance[theirs] -= 1
            drift[tick] += apart
    drift[-1] = 0  # nothing follows the end


@inner
def _cut(drift: np.ndarray, random: np.ndarray, near: int, radius: int) -> int:
    """A tick about there by which both parents have made nearly the same."""
    best, least = 0, np.inf
    near = max(0, min(len(drift) - 1, near))
    for tick in range(max(0, near - radius), min(len(drift), near + radius + 1)):
        value = drift[tick] + 3 * uniform(random)
        if value < least:
            best, least = tick, value
    return best


@entry
def breed(tables: Tables, state: State, memory: Memory, population: Population, moves: int) -> None:
    """Add children to the population until about that many moves have been drawn."""
    random, tuning, reactors = state.random, memory.tuning[0], len(tables.reactors)
    ticks, reach, everyone = np.int64(tables.scale[0].ticks), np.int64(tables.scale[0].reach), np.int64(-1)
    while moves > 0 and not memory.stop[0]:
        parent = best = _member(population, random)
        for row in range(1, len(population.scores)):
            if rank(tables, population.scores[row]) < rank(tables, population.scores[best]):
                best = row
        strict = population.scores[best].penalty > NO_PENALTY and uniform(random) < _STRICT_SHARE
        if strict and population.scores[CLEAN].cost < np.inf and below(random, 2):
            parent = CLEAN
        copy_schedule(population.cells[parent], state.cells)
        draw, mate = uniform(random), _member(population, random)
        one = below(random, reactors) if draw < 0.9 else everyone
        other = (one + 1 + below(random, reactors - 1)) % reactors if draw > 0.6 else one
        if mate != parent and uniform(random) < tuning.crossing_share:
            length = int(reach * (0.5 + uniform(random) * (tuning.longest_span - 0.5)))
            first = below(random, ticks + length // 2) - 3 * length // 4
            _open_window(tables, memory, np.int64(0), ticks, one, other)
            _measure_drift(tables, population, state.cells, mate, memory.window)
            last = _cut(population.drift, random, first + length, reach // 4)
            first = min(last, _cut(population.drift, random, first, reach // 4))
            _open_window(tables, memory, first, last, one, other)
            copy_cells(population.cells[mate], state.cells, memory.window)
            first, last, one = max(0, first - reach // 4), min(ticks, last + reach // 4), everyone
            effort, sample = tuning.crossing_effort, tuning.crossing_sample
        else:
            length = int(reach * (0.8 + 1.2 * uniform(random)) * (1.5 if reactors > 1 and draw <= 0.6 else 1.0))
            first = max(0, min(ticks - length, below(random, ticks) - length // 2))
            last, effort, sample = min(ticks, first + length), tuning.window_effort, tuning.first_sample
        _open_window(tables, memory, first, last, one, other)
        moves -= 100 + walk(tables, state, memory, (first, last), effort, sample, tuning.pace, strict)
        admit(tables, population, state.cells, state.score[0], tuning.kinship)
