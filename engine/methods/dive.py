"""Rounds an LP solution one decision after another, solving the LP again in between."""

from collections.abc import Callable
from math import inf

import numpy as np

from engine.methods.search import Budget
from engine.model import solver
from engine.model.program import FEASIBLE, Part, Program
from engine.model.solver import Settings, Solved, WarmLp
from engine.model.tags import Decision, Tags

_NEARLY_ONE = 0.9

Settle = Callable[[WarmLp, np.ndarray, np.ndarray, np.ndarray], Solved]  # of fractions, their leaning, and the LP's x


def dive(program: Program, tags: Tags, budget: Budget) -> np.ndarray | None:
    """A vector with whole integers, or None at a dead end. Decisions are settled in the order of their kinds."""
    return _dive(program, tags, budget, lambda lp, columns, leaning, x: _settle(lp, columns, leaning, budget))


def _dive(program: Program, tags: Tags, budget: Budget, settle: Settle) -> np.ndarray | None:
    lp, room, decision = WarmLp(program), _Room(program), tags.decision
    solved = lp.solve(budget.seconds_left)
    while (relaxed := solved.x) is not None and budget.goes_on():
        x, open_columns, leaning = room.round(relaxed, lp.lower, lp.upper)
        if not len(open_columns):
            if program.holds(x):
                return x
            # Roundings that were each harmless can clash in a shared row.
            open_columns = np.flatnonzero(program.integer & (np.abs(relaxed - x) > FEASIBLE))
            if not len(open_columns):
                return x
            leaning = relaxed[open_columns]
        first = decision[open_columns] == decision[open_columns].min()
        if decision[open_columns].min() == Decision.BATCH:
            solved = _round_counts(lp, open_columns[first], relaxed, tags, budget)
        else:
            solved = settle(lp, open_columns[first], leaning[first], relaxed)
    return None


def _settle(lp: WarmLp, columns: np.ndarray, leaning: np.ndarray, budget: Budget) -> Solved:
    sure = columns[leaning >= _NEARLY_ONE]
    if len(sure):
        lp.lower[sure] = 1.0
        if (solved := lp.solve(budget.seconds_left)).x is not None:
            return solved
        lp.lower[sure] = 0.0
    column = columns[leaning.argmax()]
    lp.lower[column] = 1.0
    up = lp.solve(budget.seconds_left)
    lp.lower[column] = lp.upper[column] = 0.0
    down = lp.solve(budget.seconds_left, cutoff=up.value if up.x is not None else inf)
    if down.value < up.value:
        return down
    lp.lower[column] = lp.upper[column] = 1.0
    return up


def _round_counts(lp: WarmLp, columns: np.ndarray, x: np.ndarray, tags: Tags, budget: Budget) -> Solved:
    """The earliest first, so that later ones make up for them. Each goes to its nearest, as far as there is room."""
    columns = columns[tags.day[columns] == tags.day[columns].min()]
    columns = columns[np.argsort(-(x[columns] % 1), kind="stable")]
    lower, upper, floor = lp.lower[columns], lp.upper[columns], np.floor(x[columns])
    raised = int((x[columns] - floor > 0.5).sum())
    for count in dict.fromkeys((raised, raised // 2, 0, len(columns))):
        lp.lower[columns] = lp.upper[columns] = floor + (np.arange(len(columns)) < count)
        if (solved := lp.solve(budget.seconds_left)).x is not None:
            return solved
    lp.lower[columns], lp.upper[columns] = lower, upper
    lp.lower[columns[0]] = floor[0] + 1
    if (solved := lp.solve(budget.seconds_left)).x is not None:
        return solved
    lp.lower[columns[0]], lp.upper[columns[0]] = lower[0], floor[0]
    return lp.solve(budget.seconds_left)


def hasty_dive(program: Program, tags: Tags, budget: Budget) -> np.ndarray | None:
    """As `dive`, with few LPs: it settles a batch of fractions at a time, the earliest first, and compares nothing."""

    def settle(lp: WarmLp, columns: np.ndarray, leaning: np.ndarray, x: np.ndarray) -> Solved:
        return _raise_or_drop(lp, _batch(columns, x, tags), budget)

    return _dive(program, tags, budget, settle)


def dive_and_polish(
    part: Part, tags: Tags, budget: Budget, most_s: float, gap: float, settings: Settings
) -> np.ndarray | None:
    """A hasty dive, and branch and cut from there for a moment. `tags` and the vector are of the whole program."""
    found = hasty_dive(part.program, tags.take(part.columns), budget)
    better = solver.solve(part.program, budget.at_most(most_s), gap, found, settings).x
    found = found if better is None else better
    return None if found is None else part.whole(found)


def _batch(columns: np.ndarray, x: np.ndarray, tags: Tags) -> np.ndarray:
    """Those to be set to 1, the largest first. A reactor's or a vessel's choices exclude each other."""
    columns = columns[np.argsort(-x[columns], kind="stable")]
    if tags.decision[columns[0]] not in (
        Decision.DESIGN,
        Decision.VOYAGE,
        Decision.MODE,
        Decision.SWITCH,
        Decision.TANK,
    ):
        return columns[x[columns] >= 0.5 * x[columns[0]]] if tags.decision[columns[0]] != Decision.LOT else columns
    columns = columns[tags.day[columns] == tags.day[columns].min()]
    owners = np.column_stack([tags.reactor[columns], tags.vessel[columns], tags.location[columns]])
    return columns[np.sort(np.unique(owners, axis=0, return_index=True)[1])]


def _raise_or_drop(lp: WarmLp, columns: np.ndarray, budget: Budget) -> Solved:
    """Sets as many to 1 as it finds room for by halving, or else the first to 0."""
    while len(columns):
        first, lp.lower[columns] = columns[0], 1.0
        if (solved := lp.solve(budget.seconds_left)).x is not None:
            return solved
        lp.lower[columns], columns = 0.0, columns[: len(columns) // 2]
    lp.upper[first] = 0.0
    return lp.solve(budget.seconds_left)


class _Room:
    """How far each integer can move before one of its rows breaks."""

    def __init__(self, program: Program) -> None:
        self._program, self._columns = program, np.flatnonzero(program.integer)
        self._entries = program.by_column[:, self._columns].tocoo()

    def round(self, x: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Rounds what can be rounded for nothing. Also gives the other fractions, and how high each could be."""
        program, columns, entries = self._program, self._columns, self._entries
        value, sums = x[columns], program.matrix @ x
        to_upper, to_lower = (program.row_upper - sums)[entries.row], (sums - program.row_lower)[entries.row]
        rises, size = entries.data > 0, np.abs(entries.data)
        up, down = upper[columns] - value, value - lower[columns]
        np.minimum.at(up, entries.col, (np.where(rises, to_upper, to_lower) + FEASIBLE) / size)
        np.minimum.at(down, entries.col, (np.where(rises, to_lower, to_upper) + FEASIBLE) / size)
        cost, floor = program.cost[columns], np.clip(np.floor(value), 0.0, np.maximum(program.upper[columns] - 1, 0.0))
        value = value - floor
        falls = (down >= value - 1e-12) & ((cost >= 0) | (value < FEASIBLE))
        climbs = (up >= 1 - value - 1e-12) & ((cost <= 0) | (value > 1 - FEASIBLE))
        is_open = ~falls & ~climbs & (lower[columns] < upper[columns])
        x = x.copy()
        x[columns] = floor + np.where(falls & ~(climbs & (value > 0.5)), 0.0, np.where(climbs, 1.0, np.round(value)))
        return x, columns[is_open], (value + np.where(cost == 0, np.maximum(up, 0.0), 0.0))[is_open]
