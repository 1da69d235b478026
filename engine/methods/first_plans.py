"""Ways to a plan from nothing, the quickest first."""

import numpy as np

from engine.check.checker import check_plan
from engine.methods import design, rolling
from engine.methods.completion import complete
from engine.methods.dive import hasty_dive
from engine.methods.repair import repair, softened
from engine.methods.search import Budget
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.tags import SCHEDULE, Decision
from engine.problem.plan import Plan
from engine.problem.problem import NONE, Problem, Run

_FIRST_DESIGN_S = 1.5
_PATIENCE = 20  # of the repair, where there is no plan at all


def at_once(bench: Workbench, budget: Budget) -> None:
    """The planner's own schedule, or else one that changes nothing, and then the LP rounded by a dive."""
    search, plain = bench.search, bench.plain
    is_small = rolling.fits_one_window(plain)  # then a hasty dive is quicker than a repair, or than windows
    if search.start is not None and search.best is None:
        complete(bench, search.start, SCHEDULE, budget, patience=0 if is_small else _PATIENCE // 2)
    if not bench.has_start() and (search.start is None or search.best is None):
        for schedule in _unchanging(search.problem):
            x = plain.integers_of(check_plan(search.problem, schedule))
            if (steady := bench.with_best_flows(x, budget.seconds_left)) is not None:
                bench.offer(steady, budget)
                break
        if not (is_small or design.has_timed_design(plain)):
            bench.root(budget, plain)
        for way in (_in_haste, _by_windows) if is_small else (_by_windows, _in_haste):
            if not budget.goes_on() or bench.has_start() or way(bench, budget):
                break
    bench.has_first_plans = True


def _unchanging(problem: Problem) -> list[Plan]:
    """Nothing at all, and then each reactor that has no mode yet in the one that makes most of what is ordered."""
    ordered = np.bincount(problem.orders.product, problem.orders.quantity, len(problem.products))
    runs = []
    for at, reactor in enumerate(problem.reactors):
        if reactor.operation != "lots" and reactor.initial_mode == NONE and reactor.modes:
            recipes = [mode.recipes[0] for mode in reactor.modes]
            wanted = [ordered[recipe.products] @ recipe.makes.any(axis=1) for recipe in recipes]
            runs.append(Run(at, int(np.argmax(reactor.available_days > 0)), int(np.argmax(wanted)), 0, 0.0))
    return [Plan(), Plan(runs=runs)] if runs else [Plan()]


def _in_haste(bench: Workbench, budget: Budget) -> bool:
    plain = bench.plain
    soft = softened(plain)
    if rolling.fits_one_window(soft) and not design.has_timed_design(plain):  # then it needn't wait for the LP
        x = hasty_dive(soft.program, soft.tags, budget)
    elif settled := design.settled_root(bench, plain, budget.part(most_s=_FIRST_DESIGN_S), budget, fine=True):
        start = np.append(settled[1], np.zeros(len(soft.program) - len(plain.program)))
        x = rolling.roll_in_haste(softened(settled[0]), start, budget)
    else:
        return False
    return x is not None and repair(bench, soft, x, budget, _PATIENCE)


def _by_windows(bench: Workbench, budget: Budget, fine: bool = False) -> bool:
    """Dives that weigh each rounding. A fine one has more blocks for the design, and looks further ahead."""
    if len(bench.search.problem.calendar) == 1:
        return _around_root(bench, budget)
    # Tightenings lead a dive better, if their LP is at hand or is solved with the design fixed anyway.
    is_tight = bench.known_root(bench.model) or design.has_timed_design(bench.model)
    start = design.settled_root(bench, bench.model if is_tight else bench.plain, budget.part(0.3), budget, fine)
    return start is not None and rolling.roll(bench, budget, *start, forecast=3 if fine else 1)


def with_care(bench: Workbench, budget: Budget) -> None:
    """A second dive, which a re-plan has no use for. In a large model it follows the LP with the tightenings."""
    search, is_small = bench.search, rolling.fits_one_window(bench.plain)
    is_of_use = search.start is None and len(search.problem.calendar) > 1
    if is_of_use and budget.wait_for(lambda: bench.has_first_plans if is_small else bench.has_relaxations):
        _by_windows(bench, budget, fine=True)


def _around_root(bench: Workbench, budget: Budget) -> bool:
    """RENS: with one period there is nothing to roll, so solve over the decisions that the LP makes any use of."""
    model = bench.model
    if (root := bench.root(budget, model).x) is not None:
        part = model.program.part(~model.program.integer | (root >= 1e-6) | model.tags.of(Decision.LANE), root)
        found = solver.solve(
            part.program, budget.part(0.5).seconds_left, bench.search.options.gap, on_log=budget.on_log
        )
        if found.x is not None:
            bench.offer(part.whole(found.x), budget, polish=True)
            return True
    return False
