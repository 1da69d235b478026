"""Random moves within a window of one reactor's cells.

Every move lets two pieces of the row change places, and may then paint one stretch with a single choice. A piece may
be empty, which relocates the other. Idling is a choice like any other.
"""

from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inlined_kernel, kernel
from engine.methods.tabu.layout import State, Tables, below

# These keep the number of cells of each choice,
RELOCATE, RELOCATE_RUNS, SWAP_PIECES, SWAP_RUNS, SWAP_BLOCKS, SWITCH, JOIN = range(7)
# and these change it. With SWITCH, the last four are the five neighbourhoods of Persson and others.
PASS_TO_RUN, PASS_TO_NEW, BOUNDARY, INSERT, CHANGE, REMOVE = range(7, 13)
_NO_PAINT = -1


class Runs(NamedTuple):
    """The runs of equal cells within each reactor's window."""

    starts: np.ndarray  # [reactor, run], followed by the window's end
    run_at: np.ndarray  # [reactor, position]
    number: np.ndarray  # [reactor]


def new_runs(tables: Tables) -> Runs:
    reactors, positions = tables.positions.shape
    starts = np.zeros((reactors, positions + 1), np.int64)
    return Runs(starts, starts.copy(), np.zeros(reactors, np.int64))


@kernel
def find_runs(cells: np.ndarray, runs: Runs, reactor: int, first: int, last: int) -> None:
    count = 0
    for at in range(first, last):
        if at == first or cells[reactor, at] != cells[reactor, at - 1]:
            runs.starts[reactor, count] = at
            count += 1
        runs.run_at[reactor, at] = count - 1
    runs.starts[reactor, count] = last
    runs.number[reactor] = count


@inlined_kernel
def _piece(random: np.ndarray, start: int, end: int, size: int) -> tuple[int, int]:
    """The head or the tail of a run."""
    return (start, start + size) if below(random, 2) else (end - size, end)


@inlined_kernel
def _same_choice(state: State, runs: Runs, reactor: int, run: int) -> int:
    """The next or the previous run of the same choice, or the run itself."""
    choice, way = state.cells[reactor, runs.starts[reactor, run]], 2 * below(state.random, 2) - 1
    other = run + way
    while 0 <= other < runs.number[reactor]:
        if state.cells[reactor, runs.starts[reactor, other]] == choice:
            return other
        other += way
    return run


@inlined_kernel
def _draw(tables: Tables, state: State, runs: Runs, reactor: int, kind: int) -> tuple[int, int, int, int, int]:
    """A piece, the piece that it changes places with, and the choice that the first is painted with."""
    random, facts, count = state.random, tables.reactors[reactor], runs.number[reactor]
    starts, cells = runs.starts[reactor], state.cells[reactor]
    run = below(random, count)
    start, end = starts[run], starts[run + 1]
    low, high = max(starts[0], start - facts.reach), min(starts[count], end + facts.reach)
    spot = low + below(random, high - low)
    other = runs.run_at[reactor, spot]
    target = spot if below(random, 4) == 0 else starts[other + below(random, 2)]
    size = end - start if below(random, 2) else 1 + below(random, end - start)
    few = min(end - start, 1 + below(random, 3) * below(random, 2))
    choice = facts.first_choice + below(random, facts.choices - facts.first_choice)
    paint = _NO_PAINT
    if kind == RELOCATE:
        start, end = _piece(random, start, end, size)
    elif kind == RELOCATE_RUNS:
        end = starts[min(count, run + 2 + below(random, 3))]
    elif kind == SWAP_PIECES:
        size = min(size, starts[other + 1] - starts[other])
        start, end = _piece(random, start, end, size)
        low, high = _piece(random, starts[other], starts[other + 1], size)
        return start, end, low, high, paint
    elif kind == SWAP_RUNS:
        return start, end, starts[other], starts[other + 1], paint
    elif kind == SWAP_BLOCKS:
        end, high = starts[min(count, run + 1 + below(random, 3))], starts[min(count, other + 1 + below(random, 3))]
        return start, end, starts[other], high, paint
    elif kind == SWITCH:
        target = starts[min(count, run + 2)]
    elif kind == JOIN:
        target = starts[_same_choice(state, runs, reactor, run)]
        start, end = _piece(random, start, end, size)
    elif kind == PASS_TO_RUN:
        start, end = _piece(random, start, end, few if below(random, 4) else size)
        target, paint = starts[other], cells[spot]
    elif kind == PASS_TO_NEW:
        start, end = _piece(random, start, end, few if below(random, 2) else size)
        paint = choice
    elif kind == INSERT:
        start = target if target < starts[count] else spot
        end = min(starts[count], start + 1 + below(random, 3))
        target, paint = end, choice
    elif kind == CHANGE:
        target, paint = end, choice
    else:
        size = few if kind == BOUNDARY else end - start
        if run + 1 == count or (run > 0 and below(random, 2)):
            end, paint = start + size, cells[max(0, start - 1)]
        else:
            start, paint = end - size, cells[end]
        target = end
    return start, end, target, target, paint


@inlined_kernel
def _write(state: State, reactor: int, at: int, start: int, end: int, paint: int) -> int:
    for source in range(start, end):
        state.trial[at + source - start] = state.cells[reactor, source] if paint == _NO_PAINT else paint
    return at + end - start


@kernel(forceinline=True)
def propose(tables: Tables, state: State, runs: Runs, reactor: int, kind: int) -> tuple[int, int]:
    """Write a move of this kind into `state.trial`, and give the positions that differ, which may be none."""
    first, first_end, second, last, paint = _draw(tables, state, runs, reactor, kind)
    second_paint = _NO_PAINT
    if last <= first:
        first, first_end, second, last, paint, second_paint = second, last, first, first_end, second_paint, paint
    if second < first_end:
        return first, first
    at = _write(state, reactor, first, second, last, second_paint)
    at = _write(state, reactor, at, first_end, second, _NO_PAINT)
    _write(state, reactor, at, first, first_end, paint)
    while first < last and state.trial[first] == state.cells[reactor, first]:
        first += 1
    while first < last and state.trial[last - 1] == state.cells[reactor, last - 1]:
        last -= 1
    return first, last
