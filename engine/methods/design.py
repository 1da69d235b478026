"""Settles which reactors are open when. An opening pays over years, so no window can judge it."""

from collections import Counter
from dataclasses import replace

import numpy as np

from engine.data.calendar import INSTANT
from engine.methods.dive import dive
from engine.methods.search import Budget
from engine.methods.workbench import Workbench, relaxation
from engine.model import solver
from engine.model.build import Model, build_model
from engine.model.tags import Decision
from engine.problem.coarse import coarse_problem
from engine.problem.problem import Problem

_ROUGH, _FINE = (0.5,), (0.2, 0.35, 0.6)  # where blocks start, as shares of the periods
_GAP = 2e-3


def has_timed_design(model: Model) -> bool:
    return bool(model.tags.of(Decision.DESIGN).any()) and len(model.problem.calendar) > 1 and not model.problem.vessels


def settled_root(
    bench: Workbench, model: Model, for_design: Budget, budget: Budget, fine: bool
) -> tuple[Model, np.ndarray] | None:
    """The model with a good design fixed, and its LP optimum. Without such a design, the model as it is."""
    is_design = model.tags.of(Decision.DESIGN)
    if has_timed_design(model) and (design := _coarse_design(model, for_design, fine)) is not None:
        fixed = replace(model, program=model.program.held(is_design, design))
        part = relaxation(fixed).part(~is_design, design)
        root = solver.solve(part.program, budget.seconds_left, on_log=budget.on_log).x
        if root is not None and (fixed.program.lower <= fixed.program.upper).all():
            return fixed, part.whole(root)
    root = bench.root(budget, model).x
    return None if root is None else (model, root)


def _first_periods(problem: Problem, fine: bool) -> np.ndarray:
    """A block starts where most reactors can first be opened, since most openings pay from as early as they can."""
    calendar = problem.calendar
    days = [reactor.earliest_opening_day - INSTANT for reactor in problem.reactors if not reactor.is_open]
    earliest = Counter(np.searchsorted(calendar.start, days).tolist()).most_common(2)
    shares = np.round(len(calendar) * np.array(_FINE if fine else _ROUGH)).astype(int).tolist()
    return np.array(sorted({0, *shares, *(period for period, _ in earliest)} - {len(calendar)}))


def _coarse_design(model: Model, budget: Budget, fine: bool) -> np.ndarray | None:
    coarse = build_model(coarse_problem(model.problem, _first_periods(model.problem, fine)))
    found = dive(coarse.program, coarse.tags, budget)
    if fine or found is None:
        better = solver.solve(coarse.program, budget.seconds_left, _GAP, found, on_log=budget.on_log).x
        found = found if better is None else better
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
