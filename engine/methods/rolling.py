"""Rolling horizon on the one full model, so that no state is lost between windows.

Decisions before the window are frozen, those in it are whole, and those in the forecast after it are relaxed. Beyond
the forecast everything keeps its value from the LP of the whole horizon: that is how a window learns what the end of
the horizon needs, without being asked for it again.
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from engine.data.calendar import INSTANT
from engine.methods import design, voyages
from engine.methods.dive import dive
from engine.methods.search import Budget
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.program import Program
from engine.model.tags import Decision
from engine.problem.problem import Problem

_WINDOW_INTEGERS = 100  # about what a window should hold
_SMALL_FLEET = 1500  # voyages to choose from; with more, a window's MILP doesn't finish


@dataclass(frozen=True)
class Windows:
    """Lengths in steps. A step is a period, or a slice where there are few periods."""

    window: int
    frozen: int
    forecast: int
    gap: float


def run(bench: Workbench, budget: Budget) -> None:
    problem = bench.search.problem
    if has_large_fleet(problem):
        voyages.roll(bench.search, budget)
        return
    start = design.settled_root(bench, budget, fine=True)
    if start is not None:
        roll(bench, budget, *start, thorough=True)


def has_large_fleet(problem: Problem) -> bool:
    return len(problem.vessels) * len(problem.routes) * problem.calendar.whole_days > _SMALL_FLEET


def roll(bench: Workbench, budget: Budget, program: Program, root: np.ndarray, thorough: bool) -> None:
    """`program` is the bench's, perhaps with some decisions fixed. Unless `thorough`, a dive's result is enough."""
    starts = _step_starts(bench)
    step = np.searchsorted(starts, bench.model.tags.day + INSTANT) - 1
    windows = _windows(bench, starts, program)
    x, at, widened, stuck_at = root, 0, 0, -1
    while at < len(starts) and not budget.spent:
        end = max(at + windows.window, stuck_at + 1) if widened else at + windows.window
        forecast = windows.forecast << widened
        near = (step >= at - forecast) & (step < end + forecast)
        is_whole = at == 0 and end >= len(starts)
        if is_whole and widened:
            program = bench.program
        frozen = end - at if widened or end >= len(starts) else windows.frozen
        share = 0.9 * min(1.0, (1 << widened) * frozen / (len(starts) - at))
        part = program.part(near & ~(program.integer & (step < at)), x, whole=step < end)
        inner = part.program
        solved = _solve_window(inner, bench.model.tags.decision[part.columns], windows.gap, budget, share, thorough)
        if solved.x is not None:
            x = part.whole(np.where(inner.integer, np.round(solved.x), solved.x))
            at, widened = at + frozen, 0
        elif is_whole and widened:
            bench.search.prove(solved.bound)
            return
        else:
            # A dead end: first look further ahead, then take back more and more of what was frozen.
            stuck_at, at, widened = max(at, stuck_at), max(0, at - (1 << widened) // 2), widened + 1
            stuck_at = len(starts) if at == 0 and (1 << widened) > len(starts) else stuck_at
    if at >= len(starts):
        bench.offer(x, budget, polish=True)


def _solve_window(
    program: Program, decision: np.ndarray, gap: float, budget: Budget, share: float, thorough: bool
) -> solver.Solved:
    own = budget.part(share)
    x = dive(program, decision, budget.part(min(1.0, 3 * share)))
    if x is None:
        return solver.solve(program, budget.part(min(1.0, 2 * share)).seconds_left, gap if thorough else inf)
    solved = solver.solve(program, own.seconds_left, gap, x, solver.QUICK) if thorough else solver.Solved()
    return solved if solved.value < program.value(x) else solver.Solved(x)


def _step_starts(bench: Workbench) -> np.ndarray:
    calendar = bench.search.problem.calendar
    if len(calendar) >= 4:
        return calendar.start
    return np.unique(np.append(0.0, bench.model.tags.day[bench.program.integer].round(9)))


def _windows(bench: Workbench, starts: np.ndarray, program: Program) -> Windows:
    options, tags = bench.search.options, bench.model.tags
    step_days = bench.search.problem.calendar.horizon_days / len(starts)

    def steps(days: float | None, default: float, least: int = 1) -> int:
        return max(least, round(default if days is None else days / step_days))

    integers = max(1, np.count_nonzero(program.integer & (program.lower < program.upper)))
    window = steps(options.window_days, min(len(starts) / 2, _WINDOW_INTEGERS * len(starts) / integers))
    # A lot serves several steps; a campaign's flows are mostly settled within the next one.
    forecast = steps(options.forecast_days, max(window, 3 if tags.of(Decision.LOT).any() else 1))
    frozen = min(window, steps(options.frozen_days, window / 2))
    return Windows(window, frozen, forecast, 1e-5 if options.window_gap is None else options.window_gap)
