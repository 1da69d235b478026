"""Branch and cut on the model of all scenarios at once."""

import time
from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from engine.check.checker import check_plan
from engine.methods.options import Options
from engine.methods.workbench import best_flows, relaxation
from engine.model import solver
from engine.model.build import Model, build_model
from engine.model.joint import joint_program, parts_of
from engine.model.tags import Decision
from engine.problem.coarse import coarse_problem
from engine.problem.plan import DesignStep, Plan
from engine.problem.problem import Problem
from engine.problem.routes import has_every_route

# Matrix entries for each second of the limit, beyond which HiGHS gets nowhere.
_FOR_THE_WHOLE, _FOR_THE_DESIGN = 2_000, 20_000
_LEAST_S = 30.0  # so that a short limit doesn't turn a small model away
_BLOCKS = 5
_FOR_THE_TREE = 0.9  # of the time left; the rest is for the plans


def solve_jointly(
    send: Callable[[dict[str, Any]], None],
    problems: list[Problem],
    probabilities: list[float],
    level: str,
    options: Options,
    starts: list[Plan],
    deadline: float,
) -> None:
    """Sends a `bound` on the expected cost, and `plans` or else a `design` as steps of the first problem.

    The level `finest` solves a small model whole, and relaxes all but the design in a large one. `relaxed` does the
    latter for a small one, whose best design it often finds sooner. `coarse` merges periods, and proves nothing.
    """
    firsts, is_coarse = _first_periods(problems), level == "coarse"
    models = [build_model(coarse_problem(problem, firsts) if is_coarse else problem) for problem in problems]
    size = sum(model.program.matrix.nnz for model in models) / max(options.time_limit_s, _LEAST_S)
    if size > (_FOR_THE_WHOLE if level == "relaxed" else _FOR_THE_DESIGN):
        return
    is_whole = size <= _FOR_THE_WHOLE and level == "finest"
    models = models if is_whole or is_coarse else list(map(_with_design_alone, models))
    program, hint = joint_program(models, probabilities), _vector(models, starts, deadline) if starts else None
    for strictness in ({}, solver.STRICT):
        settings = {"random_seed": options.seed % 2**31, **(solver.TREE if hint is not None else {}), **strictness}
        seconds = _FOR_THE_TREE * (deadline - time.monotonic())
        # A design alone is judged by its runs, and its bound has their gaps to make up for.
        solved = solver.solve_for_proof(
            program, seconds, 0.98 * options.gap if is_whole else min(options.gap, Options.gap), hint, settings
        )
        # A model with a choice of the routes proves nothing about the others.
        if not is_coarse and all(map(has_every_route, problems)) and solved.bound > -inf:
            send({"bound": solved.bound})
        if solved.x is None:
            return
        vectors = parts_of(models, solved.x)
        if not is_whole:
            steps = models[0].plan(vectors[0]).design
            send({"design": _in_slices(problems[0], firsts, steps) if is_coarse else steps})
            return
        x = np.concatenate([_polished(model, own, deadline) for model, own in zip(models, vectors, strict=True)])
        send({"plans": [model.plan(own) for model, own in zip(models, parts_of(models, x), strict=True)]})
        # A near-whole number can leak flow, so that the proof is about a plan that doesn't exist.
        is_borne_out = program.holds(x) and program.value(x) <= solved.value + 1e-6 * (1 + abs(solved.value))
        if is_borne_out or not solved.is_finished:
            return


def _polished(model: Model, x: np.ndarray, deadline: float) -> np.ndarray:
    flows = best_flows(model.program, x, max(deadline - time.monotonic(), 0.5))
    return np.where(model.program.integer, x.round(), x) if flows is None else flows


def _in_slices(problem: Problem, firsts: np.ndarray, steps: list[DesignStep]) -> list[DesignStep]:
    """From the blocks of the coarse problem."""
    slices = [reactor.grid.slices for reactor in problem.reactors]
    return [
        step._replace(slice=int(firsts[step.slice]) * slices[step.subject]) if step.slice else step for step in steps
    ]


def _with_design_alone(model: Model) -> Model:
    return replace(model, program=relaxation(model, model.tags.of(Decision.DESIGN)))


def _first_periods(problems: list[Problem]) -> np.ndarray:
    """Even blocks, cut where a reactor can first be opened."""
    calendar = problems[0].calendar
    days = [reactor.earliest_opening_day for problem in problems for reactor in problem.reactors]
    earliest = np.searchsorted(calendar.start, np.round(days, 6)).tolist()
    even = np.linspace(0, len(calendar), _BLOCKS, endpoint=False).astype(int).tolist()
    return np.array(sorted({*earliest, *even} - {len(calendar)}))


def _vector(models: list[Model], plans: list[Plan], deadline: float) -> np.ndarray | None:
    vectors = []
    for model, plan in zip(models, plans, strict=True):
        whole = model.integers_of(check_plan(model.problem, plan))
        if (x := best_flows(model.program, whole, deadline - time.monotonic())) is None:
            return None
        vectors.append(x)
    return np.concatenate(vectors)
