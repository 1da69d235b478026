"""The arrays that the kernels work on.

A schedule is `cells[reactor, position]`. Positions are the slices in which a reactor has available time, so a run
that is moved across an outage keeps its length. A cell holds a choice: IDLE, or a mode with one of its recipes.
A store is a tank, a product at a place without a tank, or a resource, whose "level" is its use in one slice.
Ticks are the slices of the finest grid, by which reactors on different grids share a window.
"""

from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inlined_kernel

IDLE = 0  # as the choice that a reactor holds: no mode yet
CELL = np.int16
SLACK = 1e-7  # quantities this close are equal
TOP_WEIGHT = 1e4
WEIGHTED, TRUE = range(2)  # of State.penalty_scale


def record(floats: str, integers: str = "") -> np.dtype:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i4") for name in integers.split()]
    return np.dtype(fields, align=True)


REACTOR = record("", "positions slices choices first_choice stores initial_choice initial_lock reach")
POSITION = record("discount", "slice kind")  # positions of one kind share their steps and rates
# From the choice held to a cell: the changeover's cost, the running time, and whether it breaks a rule.
STEP = record("cost days", "fault changes")
# price: a day's running, with the holding that it causes. deviation: the changes from the published schedule while the
# choice is held. lock: the first position of the next change, after a change to it here.
TERMS = record("price deviation", "lock")
COURSE = record("cost days", "held lock fault")  # what a position costs, and the reactor's state after it
STORE = record("carry day_rate", "slices")
STOCK = record(
    "level guided_cost adjustment weight "  # these four change; an adjustment is added to the level after the slice
    "low high "  # between these, a level costs only the holding that is in the prices
    "minimum shortfall_cost ceiling overflow_cost floor top "  # the soft limits, then the hard ones
    "holding capacity rent_limit rent_cost later_price fill_limit fill_cost drain_limit drain_cost inflow"
)
ROOM = record("down up")  # the shifts of a level that cost nothing; none if it pays a surcharge now
SCORE = record("cost penalty broken")  # cost includes penalty; broken measures the breaches of hard rules
SCALE = record("changeover recovery constant", "ticks reach")


class Tables(NamedTuple):
    """A case. All threads share it."""

    scale: np.ndarray  # one SCALE
    reactors: np.ndarray
    positions: np.ndarray  # [reactor, position]
    position_at: np.ndarray  # [reactor, tick]: the first position from that tick on
    steps: np.ndarray  # [kind, choice held, cell]
    terms: np.ndarray  # [reactor, position, choice]
    rates: np.ndarray  # [kind, choice, store of the reactor]: what a day's running adds
    stores_of: np.ndarray  # [reactor, store of the reactor]
    touches: np.ndarray  # [reactor, choice]: a bit for each of the reactor's stores, modulo 64
    stores: np.ndarray
    stock: np.ndarray  # [store, slice]


class State(NamedTuple):
    """One thread's schedule and all that follows from it."""

    cells: np.ndarray
    course: np.ndarray  # [reactor, position]
    stock: np.ndarray
    room: np.ndarray  # [store, slice]
    guided_total: np.ndarray  # [store]: the sum of the guided costs that a move can change
    horizon: np.ndarray  # [store]: the slices that count in this search
    score: np.ndarray  # one SCORE
    penalty_scale: np.ndarray  # what a breach of weight 1 costs, and the factor on the true penalties that cap it
    trial: np.ndarray  # [position]: the cells of a move
    draft: np.ndarray  # [position]: their course
    random: np.ndarray


def new_tables(
    reactors: int, ticks: int, kinds: int, choices: int, own_stores: int, stock_shape: tuple[int, int]
) -> Tables:
    return Tables(
        scale=np.zeros(1, SCALE),
        reactors=np.zeros(reactors, REACTOR),
        positions=np.zeros((reactors, ticks), POSITION),
        position_at=np.zeros((reactors, ticks + 1), np.int64),
        steps=np.zeros((kinds, choices, choices), STEP),
        terms=np.zeros((reactors, ticks, choices), TERMS),
        rates=np.zeros((kinds, choices, own_stores)),
        stores_of=np.zeros((reactors, own_stores), np.int64),
        touches=np.zeros((reactors, choices), np.int64),
        stores=np.zeros(stock_shape[0], STORE),
        stock=np.zeros(stock_shape, STOCK),
    )


def stores_touched(tables: Tables, reactor: int) -> np.ndarray:
    return tables.stores_of[reactor, : tables.reactors["stores"][reactor]]


def new_state(tables: Tables, seed: int) -> State:
    shape = tables.positions.shape
    return State(
        cells=np.zeros(shape, CELL),
        course=np.zeros(shape, COURSE),
        stock=tables.stock.copy(),
        room=np.zeros(tables.stock.shape, ROOM),
        guided_total=np.zeros(len(tables.stores)),
        horizon=np.zeros(len(tables.stores), np.int64),
        score=np.zeros(1, SCORE),
        penalty_scale=np.ones(2),
        trial=np.zeros(shape[1], CELL),
        draft=np.zeros(shape[1], COURSE),
        random=np.random.SeedSequence(seed).generate_state(1, np.uint64),
    )


@inlined_kernel
def below(random: np.ndarray, count: int) -> int:
    """A random whole number under `count`, from the high half of a linear congruential generator.

    Numba's own generator belongs to a thread. This one belongs to a task, which then repeats on any thread.
    """
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (np.int64(random[0] >> np.uint64(32)) * count) >> 32  # type: ignore[return-value]


@inlined_kernel
def uniform(random: np.ndarray) -> float:
    return below(random, 1 << 30) / (1 << 30)
