"""Settles which reactors are open when. An opening pays over years, so no window can judge it."""

from collections import Counter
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
from engine.problem.problem import Problem

_ROUGH, _FINE = (0.5,), (0.2, 0.35, 0.6)  # where blocks start, as shares of the periods


def has_timed_design(model: Model) -> bool:
    return bool(model.tags.of(Decision.DESIGN).any()) and len(model.problem.calendar) > 1 and not model.problem.vessels


def settled_root(bench: Workbench, budget: Budget, fine: bool) -> tuple[Program, np.ndarray] | None:
    """The program with a good design fixed, and its LP optimum. Without such a design, the program as it is."""
    model, program = bench.model, bench.program
    is_design = model.tags.of(Decision.DESIGN)
    if has_timed_design(model) and (design := _coarse_design(model, budget.part(0.3), fine)) is not None:
        lower, upper = np.where(is_design, design, program.lower), np.where(is_design, design, program.upper)
        fixed = replace(program, lower=np.maximum(lower, program.lower), upper=np.minimum(upper, program.upper))
        part = fixed.without_rules_of(model.tags.of(Decision.LANE)).relaxed().part(~is_design, design)
        root = solver.solve(part.program, budget.seconds_left).x
        if root is not None and (fixed.lower <= fixed.upper).all():
            return fixed, part.whole(root)
    root = bench.root(budget)
    return None if root is None else (program, root)


def _first_periods(problem: Problem, fine: bool) -> np.ndarray:
    """A block starts where most reactors can first be opened, since most openings pay from as early as they can."""
    calendar = problem.calendar
    days = [reactor.earliest_opening_day - INSTANT for reactor in problem.reactors if not reactor.is_open]
    earliest = Counter(np.searchsorted(calendar.start, days).tolist()).most_common(2)
    shares = np.round(len(calendar) * np.array(_FINE if fine else _ROUGH)).astype(int).tolist()
    return np.array(sorted({0, *shares, *(period for period, _ in earliest)} - {len(calendar)}))


def _coarse_design(model: Model, budget: Budget, fine: bool) -> np.ndarray | None:
    coarse = build_model(coarse_problem(model.problem, _first_periods(model.problem, fine)))
    found = solver.solve(
        coarse.program, budget.seconds_left, 2e-3 if fine else 0.02, settings=None if fine else solver.QUICK
    ).x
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
