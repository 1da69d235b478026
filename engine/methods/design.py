"""Settles which reactors are open when. An opening pays over years, so no window can judge it."""

from dataclasses import replace

import numpy as np

from engine.data.calendar import INSTANT
from engine.methods.search import Budget
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.build import Model, build_model
from engine.model.program import Program
from engine.model.tags import Decision
from engine.problem.coarse import coarse_problem


def settled_root(
    bench: Workbench, budget: Budget, blocks: int = 3, gap: float = 2e-3
) -> tuple[Program, np.ndarray] | None:
    """The program with a good design fixed, and its LP optimum. Without such a design, the program as it is."""
    model, program = bench.model, bench.program
    is_design = model.tags.of(Decision.DESIGN)
    if is_design.any() and len(model.problem.calendar) > 1 and not model.problem.vessels:
        design = _coarse_design(model, budget.part(0.3), blocks, gap)
        if design is not None:
            lower, upper = np.where(is_design, design, program.lower), np.where(is_design, design, program.upper)
            fixed = replace(program, lower=np.maximum(lower, program.lower), upper=np.minimum(upper, program.upper))
            part = fixed.without_rules_of(model.tags.of(Decision.LANE)).relaxed().part(~is_design, design)
            root = solver.solve(part.program, budget.seconds_left).x
            if root is not None:
                return fixed, part.whole(root)
    root = bench.root(budget)
    return None if root is None else (program, root)


def _coarse_design(model: Model, budget: Budget, blocks: int, gap: float) -> np.ndarray | None:
    problem = model.problem
    # Early blocks are shorter: they are discounted least, and most openings fall in them.
    first_periods = np.unique((len(problem.calendar) * (np.arange(blocks) / blocks) ** 1.7).round().astype(int))
    coarse = build_model(coarse_problem(problem, first_periods[first_periods < len(problem.calendar)]))
    found = solver.solve(coarse.program, budget.seconds_left, gap).x
    if found is None:
        return None
    starts = coarse.problem.calendar.start

    def keys(of: Model) -> tuple[np.ndarray, list[tuple[int, int, int]]]:
        columns = np.flatnonzero(of.tags.of(Decision.DESIGN))
        block = np.searchsorted(starts, of.tags.day[columns] + INSTANT) - 1
        parts = (of.tags.location[columns], of.tags.reactor[columns], block)
        return columns, list(zip(*(part.tolist() for part in parts), strict=True))

    columns, names = keys(coarse)
    decided = dict(zip(names, found[columns].round().tolist(), strict=True))
    columns, names = keys(model)
    design = np.zeros(len(model.program))
    design[columns] = [decided[name] for name in names]
    return design
