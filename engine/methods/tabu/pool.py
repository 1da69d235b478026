"""The pool of searched schedules, as the points that they pass: what one reactor has made and used up to a position.

Two schedules that pass the same point leave the tanks alike, so each can go on as the other does. A point is kept as
a code, the sum of its steps' codes, which doesn't depend on their order.
"""

import numpy as np

from engine.methods.compiled import inlined_kernel, kernel
from engine.methods.tabu.layout import IDLE, Tables, stores_touched

_POINTS_PER_CELL, _MOST_POINTS = 300, 120_000
_GRAIN = 1e-6  # flows that are this close share a code
MIX = 0x2545F4914F6CDD1D  # spreads a key over all its bits

# lasting: what stays in the tanks, and that a position has passed. passing: the use of resources in this slice.
CODE = np.dtype([("lasting", "i8"), ("passing", "i8")])


class Pool:
    def __init__(self, tables: Tables) -> None:
        self._tables, self.codes = tables, _step_codes(tables)
        self._room, self._count = min(_MOST_POINTS, _POINTS_PER_CELL * tables.positions.size), 0
        self._points = np.zeros(2 << (self._room + tables.positions.size).bit_length(), np.int64)

    @property
    def is_full(self) -> bool:
        return self._count >= self._room

    def add(self, schedules: np.ndarray) -> None:
        """[schedule, reactor, position], as far as there is room."""
        self._count += _add(self._tables, self.codes, self._points, schedules, self._room - self._count)

    def points_with(self, cells: np.ndarray) -> np.ndarray:
        """A hash table of the points, with all of this schedule's."""
        points = self._points.copy()
        _add(self._tables, self.codes, points, cells[None], cells.size)
        return points

    def start_afresh(self, schedules: np.ndarray, shrink: bool) -> None:
        self._room = 2 * self._count // 3 if shrink else self._room
        self._points[:], self._count = 0, 0
        self.add(schedules)


def _step_codes(tables: Tables) -> np.ndarray:
    """[kind, choice held, cell]"""
    codes, random = np.zeros(tables.steps.shape, CODE), np.random.default_rng(0)
    for reactor, facts in enumerate(tables.reactors):
        stores = facts["stores"]
        kinds = np.unique(tables.positions["kind"][reactor, : facts["positions"]])
        weights = random.integers(2**62, size=stores + 1) | 1
        carries = tables.stores["carry"][stores_touched(tables, reactor)] > 0
        for kind in kinds:
            flows = tables.steps["days"][kind, :, :, None] * tables.rates[kind, :, :stores]
            parts = np.rint(flows / _GRAIN).astype(np.int64) * weights[:-1]  # wrapping round does no harm
            codes["lasting"][kind] = parts[..., carries].sum(axis=2) + weights[-1]
            codes["passing"][kind] = parts[..., ~carries].sum(axis=2)
    return codes


@inlined_kernel
def slot_of(keys: np.ndarray, key: int) -> int:
    """In a hash table whose size is a power of two, the slot that holds the key, or else a free one, which holds 0."""
    slot = (key * MIX >> 36) & (len(keys) - 1)
    while keys[slot] != 0 and keys[slot] != key:
        slot = (slot + 1) & (len(keys) - 1)
    return slot


@kernel
def _add(tables: Tables, codes: np.ndarray, points: np.ndarray, schedules: np.ndarray, room: int) -> int:
    added = 0
    for schedule in range(len(schedules)):
        for reactor in range(len(tables.reactors)):
            held, point = tables.reactors[reactor].initial_choice, 0
            for at in range(tables.reactors[reactor].positions):
                cell = schedules[schedule, reactor, at]
                point += codes[tables.positions[reactor, at].kind, held, cell].lasting
                held = held if cell == IDLE else cell
                slot = slot_of(points, point)
                if points[slot] == 0 and added < room:
                    points[slot] = point
                    added += 1
    return added
