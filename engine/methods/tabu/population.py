"""A small population of schedules. Each offspring is a tabu search from one parent, or from a crossover of two."""

from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inlined_kernel, inner_kernel, kernel
from engine.methods.tabu.evaluation import rank
from engine.methods.tabu.layout import CELL, SCORE, State, Tables, below, uniform
from engine.methods.tabu.local_search import Memory, copy_cells, copy_schedule, tabu_search

WITHIN_LIMITS = 0  # the row of the best schedule that pays no penalty
BEST = 1  # the first member's row, and so the best's in a population of one
NO_PENALTY = 1e-6
_ALL = -1  # reactors
_ONE_REACTOR, _UP_TO_TWO = 0.6, 0.9  # shares of the searches; the rest change all reactors
_STRICT_SHARE = 0.2  # of the searches, while the best member pays a penalty
rank_of = rank.py_func  # outside the kernels, and also for many scores at once


class Population(NamedTuple):
    cells: np.ndarray  # [row, reactor, position]
    scores: np.ndarray  # [row]; an empty row costs inf
    imbalance: np.ndarray  # [tick]: how far two parents' counts of cells are apart by then
    balance: np.ndarray  # [choice]

    def copy(self) -> "Population":
        return Population(*(array.copy() for array in self))


def new_population(tables: Tables, members: int) -> Population:
    scores = np.zeros(members + 1, SCORE)
    scores["cost"] = np.inf
    cells = np.zeros((members + 1, *tables.positions.shape), CELL)
    return Population(cells, scores, np.zeros(tables.position_at.shape[1]), np.zeros(tables.terms.shape[2], np.int64))


def population_of(tables: Tables, state: State) -> Population:
    """Of the one schedule that is loaded."""
    population = new_population(tables, 1)
    admit(tables, population, state.cells, state.score[0], 0.0)
    return population


@inlined_kernel
def _distance(one: np.ndarray, other: np.ndarray) -> int:
    count = 0
    for reactor in range(one.shape[0]):
        for at in range(one.shape[1]):
            count += one[reactor, at] != other[reactor, at]
    return count


@kernel
def admit(tables: Tables, population: Population, cells: np.ndarray, score: np.void, least_distance: float) -> None:
    """An offspring must beat all members near it, and replaces the worst of them or, if none is near, of all."""
    scores, own = population.scores, rank(tables, score) + 1e-6
    is_within_limits = score["penalty"] <= NO_PENALTY and score["broken"] == 0
    if is_within_limits and own < scores[WITHIN_LIMITS].cost:
        copy_schedule(cells, population.cells[WITHIN_LIMITS])
        scores[WITHIN_LIMITS] = score
    near = least_distance * min(cells.size, 8 * tables.scale[0].reach * len(cells))
    place, has_near = 1, False
    for row in range(1, len(scores)):
        is_near = scores[row].cost < np.inf and _distance(cells, population.cells[row]) <= near
        if is_near and rank(tables, scores[row]) <= own:
            return
        is_worse = rank(tables, scores[row]) > rank(tables, scores[place])
        if (is_near and not has_near) or (is_near == has_near and is_worse):
            place, has_near = row, is_near
    if own < rank(tables, scores[place]):
        copy_schedule(cells, population.cells[place])
        scores[place] = score


@inner_kernel
def _member(population: Population, random: np.ndarray) -> int:
    while True:
        row = 1 + below(random, len(population.scores) - 1)
        if population.scores[row].cost < np.inf:
            return row


@inner_kernel
def _open_window(tables: Tables, memory: Memory, first: int, last: int, one: int, other: int) -> None:
    """Those ticks of one or two reactors, or of all if `one` is _ALL."""
    for reactor in range(len(tables.reactors)):
        is_searched = one == _ALL or reactor in (one, other)
        memory.window[reactor, 0] = tables.position_at[reactor, first]
        memory.window[reactor, 1] = tables.position_at[reactor, last if is_searched else first]


@inner_kernel
def _measure_imbalance(
    tables: Tables, population: Population, cells: np.ndarray, other_parent: int, window: np.ndarray
) -> None:
    imbalance, balance = population.imbalance, population.balance
    for tick in range(len(imbalance)):
        imbalance[tick] = 0
    for reactor in range(len(cells)):
        if window[reactor, 0] == window[reactor, 1]:
            continue
        for choice in range(len(balance)):
            balance[choice] = 0
        apart = 0
        for tick in range(1, len(imbalance)):
            for at in range(tables.position_at[reactor, tick - 1], tables.position_at[reactor, tick]):
                own, theirs = cells[reactor, at], population.cells[other_parent, reactor, at]
                apart += 1 if balance[own] >= 0 else -1
                balance[own] += 1
                apart += 1 if balance[theirs] <= 0 else -1
                balance[theirs] -= 1
            imbalance[tick] += apart
    imbalance[-1] = 0  # nothing follows the end


@inner_kernel
def _crossover_point(imbalance: np.ndarray, random: np.ndarray, near: int, radius: int) -> int:
    """A tick about there by which both parents have made nearly the same."""
    best, least = 0, np.inf
    near = max(0, min(len(imbalance) - 1, near))
    for tick in range(max(0, near - radius), min(len(imbalance), near + radius + 1)):
        value = imbalance[tick] + 3 * uniform(random)
        if value < least:
            best, least = tick, value
    return best


@kernel
def breed(tables: Tables, state: State, memory: Memory, population: Population, moves: int) -> None:
    """Add offspring to the population until about that many moves have been drawn."""
    random, tuning, reactors = state.random, memory.tuning[0], len(tables.reactors)
    ticks, reach = np.int64(tables.scale[0].ticks), np.int64(tables.scale[0].reach)
    while moves > 0 and not memory.stop[0]:
        parent = best = _member(population, random)
        for row in range(1, len(population.scores)):
            if rank(tables, population.scores[row]) < rank(tables, population.scores[best]):
                best = row
        strict = population.scores[best].penalty > NO_PENALTY and uniform(random) < _STRICT_SHARE
        if strict and population.scores[WITHIN_LIMITS].cost < np.inf and below(random, 2):
            parent = WITHIN_LIMITS
        copy_schedule(population.cells[parent], state.cells)
        draw, other_parent = uniform(random), _member(population, random)
        one = below(random, reactors) if draw < _UP_TO_TWO else _ALL
        other = (one + 1 + below(random, reactors - 1)) % reactors if draw > _ONE_REACTOR else one
        if other_parent != parent and uniform(random) < tuning.crossover_share:
            length = int(reach * (0.5 + uniform(random) * (tuning.longest_span - 0.5)))
            first = below(random, ticks + length // 2) - 3 * length // 4
            _open_window(tables, memory, 0, ticks, one, other)
            _measure_imbalance(tables, population, state.cells, other_parent, memory.window)
            last = _crossover_point(population.imbalance, random, first + length, reach // 4)
            first = min(last, _crossover_point(population.imbalance, random, first, reach // 4))
            _open_window(tables, memory, first, last, one, other)
            copy_cells(population.cells[other_parent], state.cells, memory.window)
            first, last, one = max(0, first - reach // 4), min(ticks, last + reach // 4), _ALL
            effort, sample = tuning.crossover_effort, tuning.crossover_sample
        else:
            length = int(
                reach * (0.8 + 1.2 * uniform(random)) * (1.5 if reactors > 1 and draw <= _ONE_REACTOR else 1.0)
            )
            first = max(0, min(ticks - length, below(random, ticks) - length // 2))
            last, effort, sample = min(ticks, first + length), tuning.mutation_effort, tuning.first_sample
        _open_window(tables, memory, first, last, one, other)
        moves -= 100 + tabu_search(
            tables, state, memory, (first, last), effort, sample, tuning.reweigh_interval, strict
        )
        admit(tables, population, state.cells, state.score[0], tuning.least_distance)
