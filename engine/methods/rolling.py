"""Rolling horizon on the one full model, so that no state is lost between windows.

Decisions before the window are frozen, those in it are whole, and those in the forecast after it are relaxed. Beyond
the forecast everything keeps its value from the LP of the whole horizon: that is how a window learns what the end of
the horizon needs, without being asked for it again.
"""

from dataclasses import dataclass

import numpy as np

from engine.methods import design, voyages
from engine.methods.dive import dive
from engine.methods.search import Budget
from engine.methods.steps import Steps
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.program import Program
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
    thorough: bool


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


def roll(
    bench: Workbench, budget: Budget, program: Program, root: np.ndarray, forecast: int = 3, thorough: bool = False
) -> None:
    """`program` is the bench's, perhaps with its design fixed. Unless `thorough`, a dive's result is enough."""
    steps = Steps(bench.model)
    windows = _windows(bench, steps, forecast, thorough)
    x = _sweep(bench, budget, program, root, steps, windows)
    if x is None and program is not bench.program and (free_root := bench.root(budget)) is not None:
        x = _sweep(bench, budget, bench.program, free_root, steps, windows)
    if x is not None:
        bench.offer(x, budget, polish=True)


def _sweep(
    bench: Workbench, budget: Budget, program: Program, x: np.ndarray, steps: Steps, windows: Windows
) -> np.ndarray | None:
    """Makes the program's integers whole, window by window, from the LP solution x."""
    is_open = program.lower < program.upper
    at, dead_ends, dead_end = 0, 0, 0
    while at < len(steps) and not budget.spent:
        reach = 1 << dead_ends
        end = max(at + windows.window, dead_end + reach // 4 if dead_ends else 0)
        frozen = end - at if dead_ends or end >= len(steps) else windows.frozen
        near = steps.between(at - windows.forecast * reach, end + windows.forecast * reach) & is_open
        part = program.part(near & ~(program.integer & steps.between(0, at)), x, whole=steps.between(0, end))
        share = 0.9 * min(1.0, reach * frozen / (len(steps) - at))
        decision = bench.model.tags.decision[part.columns]
        solved = _solve_window(part.program, decision, windows, budget, share)
        if solved.x is not None:
            x = part.whole(np.where(part.program.integer, np.round(solved.x), solved.x))
            at, dead_ends = at + frozen, 0
        elif at == 0 and end >= len(steps):
            if program is bench.program:
                bench.search.prove(solved.bound)
            return None
        else:
            # First look further ahead, then take back more and more of what was frozen.
            dead_end = dead_end if dead_ends else end
            at, dead_ends = max(0, at - reach // 2), dead_ends + 1
    return x if at >= len(steps) else None


def _solve_window(
    program: Program, decision: np.ndarray, windows: Windows, budget: Budget, share: float
) -> solver.Solved:
    own = budget.part(share)
    x = dive(program, decision, budget.part(min(1.0, 3 * share)))
    if x is None:
        seconds = budget.part(min(1.0, 2 * share)).seconds_left
        return solver.solve(program, seconds, windows.gap if windows.thorough else 0.01)
    solved = solver.solve(program, own.seconds_left if windows.thorough else 0.0, windows.gap, x, solver.QUICK)
    return solved if solved.value < program.value(x) else solver.Solved(x)


def _windows(bench: Workbench, steps: Steps, forecast: int, thorough: bool) -> Windows:
    options = bench.search.options

    def counted(days: float | None, default: float) -> int:
        return max(1, round(default if days is None else days / steps.mean_days))

    integers = max(1, int(bench.program.integer.sum()))
    window = counted(options.window_days, len(steps) * min(0.5, _WINDOW_INTEGERS / integers))
    frozen = min(window, counted(options.frozen_days, window / 2))
    forecast = counted(options.forecast_days, max(window, steps.reach, forecast))
    return Windows(window, frozen, forecast, 1e-5 if options.window_gap is None else options.window_gap, thorough)
