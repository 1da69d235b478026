"""Rolling horizon on the one full model, so that no state is lost between windows.

Decisions before the window are frozen, those in it are whole, and those in the forecast after it are relaxed. Beyond
the forecast everything keeps its value from the LP of the whole horizon: that is how a window learns what the end of
the horizon needs, without being asked for it again.
"""

from dataclasses import dataclass

import numpy as np

from engine.methods import design
from engine.methods.dive import dive, hasty_dive
from engine.methods.search import Budget
from engine.methods.steps import Steps
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.build import Model
from engine.model.program import Program
from engine.model.tags import Decision, Tags

_WINDOW_INTEGERS = 100  # about what a window should hold
_HASTY_COLUMNS = 10_000  # and the most that a warm LP solves in a moment


@dataclass(frozen=True)
class Windows:
    """Lengths in steps. A step is a period, or a slice where there are few periods."""

    window: int
    frozen: int
    forecast: int
    gap: float
    thorough: bool


def run(bench: Workbench, budget: Budget) -> None:
    if (start := design.settled_root(bench, bench.model, budget.part(0.3), budget, fine=True)) is not None:
        roll(bench, budget, *start, thorough=True)


def roll(
    bench: Workbench, budget: Budget, model: Model, root: np.ndarray, forecast: int = 3, thorough: bool = False
) -> bool:
    """`model` is one of the bench's, perhaps with its design fixed. Unless `thorough`, a dive's result is enough."""
    steps, free = Steps(model), bench.model_of(root)
    windows = _windows(bench, steps, forecast, thorough)
    x = _sweep(bench, budget, model, root, steps, windows)
    if x is None and model is not free and (free_root := bench.root(budget, free).x) is not None:
        x = _sweep(bench, budget, free, free_root, steps, windows)
    if x is not None:
        bench.offer(x, budget, polish=True)
    return x is not None


def fits_one_window(model: Model) -> bool:
    return len(model.program) <= _HASTY_COLUMNS


def roll_in_haste(soft: Model, x: np.ndarray, budget: Budget) -> np.ndarray | None:
    """For a model whose stocks can give way, so that no window is a dead end. Design is settled at the start."""
    program, steps = soft.program, Steps(soft)
    length = max(3, int(len(steps) * _HASTY_COLUMNS / len(program)))
    for at in range(0, len(steps), stride := length if length >= len(steps) else 2 * length // 3):
        is_settled = program.integer & steps.between(0, at)
        is_design = soft.tags.of(Decision.DESIGN) & (at == 0)
        whole = steps.between(0, at + stride) | is_design
        # What follows the window is fixed at fractions, and mustn't bind its whole decisions.
        window = program.without_rules_of(program.integer & ~steps.between(0, at + length) & ~is_design)
        part = window.part((steps.between(at - 1, at + length) & ~is_settled) | is_design, x, whole)
        if (found := hasty_dive(part.program, soft.tags.take(part.columns), budget)) is None:
            return None
        x = part.whole(found)
    return x


def _sweep(
    bench: Workbench, budget: Budget, model: Model, x: np.ndarray, steps: Steps, windows: Windows
) -> np.ndarray | None:
    """Makes the program's integers whole, window by window, from the LP solution x."""
    program = model.program
    is_open = program.lower < program.upper
    at, dead_ends, dead_end = 0, 0, 0
    while at < len(steps) and budget.goes_on():
        reach = 1 << dead_ends
        end = max(at + windows.window, dead_end + reach // 4 if dead_ends else 0)
        frozen = end - at if dead_ends or end >= len(steps) else windows.frozen
        near = steps.between(at - windows.forecast * reach, end + windows.forecast * reach) & is_open
        part = program.part(near & ~(program.integer & steps.between(0, at)), x, whole=steps.between(0, end))
        share = 0.9 * min(1.0, reach * frozen / (len(steps) - at))
        solved = _solve_window(part.program, model.tags.take(part.columns), windows, budget, share)
        if solved.x is not None:
            x = part.whole(np.where(part.program.integer, np.round(solved.x), solved.x))
            at, dead_ends = at + frozen, 0
        elif at == 0 and end >= len(steps):
            if model is bench.model_of(x):
                bench.prove(solved, "Branch and cut")
            return None
        else:
            # First look further ahead, then take back more and more of what was frozen.
            dead_end = dead_end if dead_ends else end
            at, dead_ends = max(0, at - reach // 2), dead_ends + 1
    return x if at >= len(steps) else None


def _solve_window(program: Program, tags: Tags, windows: Windows, budget: Budget, share: float) -> solver.Solved:
    own = budget.part(share)
    x = dive(program, tags, budget.part(min(1.0, 3 * share)))
    if x is None:
        seconds = budget.part(min(1.0, 2 * share)).seconds_left
        return solver.solve_for_proof(program, seconds, windows.gap if windows.thorough else 0.01, on_log=budget.on_log)
    seconds = own.seconds_left if windows.thorough else 0.0
    solved = solver.solve(program, seconds, windows.gap, x, solver.for_part(program))
    return solved if solved.value < program.value(x) else solver.Solved(x)


def _windows(bench: Workbench, steps: Steps, forecast: int, thorough: bool) -> Windows:
    options = bench.search.options

    def counted(days: float | None, default: float) -> int:
        return max(1, round(default if days is None else days / steps.mean_days))

    integers = max(1, int(bench.model.program.integer.sum()))
    window = counted(options.window_days, len(steps) * min(0.5, _WINDOW_INTEGERS / integers))
    frozen = min(window, counted(options.frozen_days, window / 2))
    forecast = counted(options.forecast_days, max(window, steps.reach, forecast))
    return Windows(window, frozen, forecast, 1e-5 if options.window_gap is None else options.window_gap, thorough)
