"""Rolling horizon on the one full model, so that no state is lost between windows.

Decisions before the window are frozen, those in it are whole, and those in the forecast after it are relaxed. Beyond
the forecast everything keeps its value from the LP of the whole horizon: that is how a window learns what the end of
the horizon needs, without being asked for it again.
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.methods import design, voyages
from engine.methods.dive import dive
from engine.methods.search import Budget
from engine.methods.steps import Steps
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
    """`program` is the bench's, perhaps with its design fixed. Unless `thorough`, a dive's result is enough.

    The schedule is settled in a pass of its own. Were minimums frozen along with it, a window could no longer go back
    and ship or make a little more before a campaign ends.
    """
    tags, x = bench.model.tags, None
    is_minor = program.integer & tags.of(Decision.MIN_USE, Decision.LANE, Decision.TANK)
    is_major = program.integer & ~is_minor
    if is_minor.any() and is_major.any():
        loose = program.without_rules_of(tags.of(Decision.LANE))
        schedule = _sweep(bench, budget.part(0.6), replace(loose, integer=is_major), root, thorough)
        flows = None if schedule is None else _relaxed_flows(loose, is_major, schedule, budget)
        if flows is not None:
            lower, upper = np.where(is_major, flows, program.lower), np.where(is_major, flows, program.upper)
            x = _sweep(bench, budget.part(0.8), replace(program, lower=lower, upper=upper), flows, thorough)
    if x is None:
        x = _sweep(bench, budget, program, root, thorough)
    if x is None and program is not bench.program and (free_root := bench.root(budget)) is not None:
        x = _sweep(bench, budget, bench.program, free_root, thorough)
    if x is not None:
        bench.offer(x, budget, polish=True)


def _relaxed_flows(program: Program, kept: np.ndarray, x: np.ndarray, budget: Budget) -> np.ndarray | None:
    part = program.part(~kept, x, whole=False)
    flows = solver.solve(part.program, budget.seconds_left).x
    return None if flows is None else part.whole(flows)


def _sweep(bench: Workbench, budget: Budget, program: Program, x: np.ndarray, thorough: bool) -> np.ndarray | None:
    """Makes the program's integers whole, window by window, from the LP solution x."""
    steps, is_open = Steps(bench.model), program.lower < program.upper
    windows = _windows(bench, steps)
    at, dead_ends, dead_end = 0, 0, 0
    while at < len(steps) and not budget.spent:
        reach = 1 << dead_ends
        end = max(at + windows.window, dead_end + reach // 4 if dead_ends else 0)
        frozen = end - at if dead_ends or end >= len(steps) else windows.frozen
        near = steps.between(at - windows.forecast * reach, end + windows.forecast * reach) & is_open
        part = program.part(near & ~(program.integer & steps.between(0, at)), x, whole=steps.between(0, end))
        share = 0.9 * min(1.0, reach * frozen / (len(steps) - at))
        decision = bench.model.tags.decision[part.columns]
        solved = _solve_window(part.program, decision, windows.gap, budget, share, thorough)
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
    program: Program, decision: np.ndarray, gap: float, budget: Budget, share: float, thorough: bool
) -> solver.Solved:
    own = budget.part(share)
    x = dive(program, decision, budget.part(min(1.0, 3 * share)))
    if x is None:
        return solver.solve(program, budget.part(min(1.0, 2 * share)).seconds_left, gap if thorough else 0.01)
    solved = solver.solve(program, own.seconds_left, gap, x, solver.QUICK) if thorough else solver.Solved()
    return solved if solved.value < program.value(x) else solver.Solved(x)


def _windows(bench: Workbench, steps: Steps) -> Windows:
    options = bench.search.options

    def counted(days: float | None, default: float) -> int:
        return max(1, round(default if days is None else days / steps.mean_days))

    integers = max(1, np.count_nonzero(bench.program.integer))
    window = counted(options.window_days, len(steps) * min(0.5, _WINDOW_INTEGERS / integers))
    frozen = min(window, counted(options.frozen_days, window / 2))
    forecast = counted(options.forecast_days, max(window, steps.reach))
    return Windows(window, frozen, forecast, 1e-5 if options.window_gap is None else options.window_gap)
