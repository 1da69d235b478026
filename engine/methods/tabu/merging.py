"""Merges all schedules searched so far into the best that can be pieced together from them.

A search changes one reactor at a time within a window, and so misses gains that need several reactors to change at
once, or at both ends of the horizon. Its schedules between them usually hold all the pieces.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.methods.tabu.beam import cheapest_together
from engine.methods.tabu.evaluation import load
from engine.methods.tabu.lattice import build_lattice, parent_cost
from engine.methods.tabu.layout import State, Tables, stores_touched
from engine.methods.tabu.local_search import Memory
from engine.methods.tabu.multipliers import find_multipliers
from engine.methods.tabu.pool import Pool
from engine.methods.tabu.population import Population, new_population, population_of, rank_of
from engine.methods.tabu.tuning import Tuning

# Work is counted in moves that would take as long, so that runs repeat.
_MOVES_PER_LABEL, _MOVES_PER_NODE, _MOVES_PER_VALUE = 0.25, 1.0, 0.04
_NARROWEST, _MOST_LABELS = 200, 12_000_000
_FEWEST_ROUNDS = 0.12  # of the most
_LEAST_GAIN = 1e-6  # changeovers
_MOST_BACKOFF = 4.0  # after merges that found nothing, the next come up to this many times later and wider


class Merging:
    """One merge at a time: `prepare` it when it is due, run it on any thread, and then `finish` it."""

    def __init__(self, tables: Tables, tuning: Tuning) -> None:
        self._tables, self._tuning = tables, tuning
        self.pool = Pool(tables)
        self._cells = int(tables.reactors["positions"].sum())
        self._due = tuning.merging_pause * self._cells if self._cells and tuning.merging_share else np.inf
        self._backoff, self._work, self._has_improved, self._has_fitted = 1.0, 0.0, False, True

    def is_due(self, moves: int) -> bool:
        return moves >= self._due

    def prepare(
        self, state: State, memory: Memory, moves: int, random: np.random.Generator
    ) -> Callable[[], tuple[Population, Memory]]:
        """The merge, which gives a better schedule than the state's, or an empty population."""
        self._due = np.inf
        reactors = self._draw_reactors(random)
        stages = len(reactors) * int(self._tables.reactors["slices"][reactors[0]])
        labels = min(_MOST_LABELS, self._backoff * self._tuning.labels_per_move * moves)
        # Rough multipliers mislead the beam in other ways than good ones do, so each merge draws its own.
        rounds = int(self._tuning.subgradient_rounds * _FEWEST_ROUNDS ** random.random()) if len(reactors) > 1 else 0
        points = self.pool.points_with(state.cells)
        return partial(self._merge, state, memory, reactors, points, rounds, max(_NARROWEST, int(labels / stages)))

    def finish(self, moves: int, members: np.ndarray) -> int:
        """Gives its work. A full pool starts afresh from the `members`."""
        if self.pool.is_full or not self._has_fitted:
            self.pool.start_afresh(members, shrink=not self._has_fitted)
        self._backoff = 1.0 if self._has_improved else min(_MOST_BACKOFF, 1.3 * self._backoff)
        pause = self._backoff * self._tuning.merging_pause * self._cells
        self._due = moves + max(pause, self._work / self._tuning.merging_share)
        return int(self._work)

    def _draw_reactors(self, random: np.random.Generator) -> np.ndarray:
        """One, and as many more as the beam can manage that are linked to it by stores, and so share its grid."""
        tables = self._tables
        stores = [set(stores_touched(tables, reactor)) for reactor in range(len(tables.reactors))]
        drawn = [int(random.choice(np.flatnonzero(tables.reactors["positions"])))]
        while len(drawn) < self._tuning.merged_reactors:
            touched = set().union(*(stores[reactor] for reactor in drawn))
            linked = [reactor for reactor, own in enumerate(stores) if own & touched and reactor not in drawn]
            if not linked:
                break
            drawn.append(int(random.choice(linked)))
        return np.array(drawn)

    def _merge(
        self, state: State, memory: Memory, reactors: np.ndarray, points: np.ndarray, rounds: int, width: int
    ) -> tuple[Population, Memory]:
        tables = self._tables
        load(tables, state, 1.0)
        lattice = build_lattice(tables, state, reactors, self.pool.codes, points)
        self._has_improved, self._has_fitted = False, lattice is not None
        if lattice is not None:
            cutoff = parent_cost(tables, state, lattice) - _LEAST_GAIN * tables.scale["changeover"][0]
            charges, bound = find_multipliers(tables, state, lattice, cutoff, rounds, memory.stop)
            cells, labels = cheapest_together(tables, state, lattice, charges, (bound, cutoff), width, memory.stop)
            nodes = int(lattice.layers[-1, -1])
            self._work = labels * _MOVES_PER_LABEL + nodes * (_MOVES_PER_NODE + rounds * _MOVES_PER_VALUE)
            if cells is not None:
                before, state.cells[:] = rank_of(tables, state.score[0]), cells
                load(tables, state, 1.0)
                self._has_improved = bool(rank_of(tables, state.score[0]) < before)
        return population_of(tables, state) if self._has_improved else new_population(tables, 1), memory


def compile_merging(tables: Tables, state: State, memory: Memory) -> None:
    tables.reactors[["positions", "slices", "choices"]] = 1, 1, 1
    Merging(tables, Tuning()).prepare(state, memory, 0, np.random.default_rng(0))()
