"""What runs make and use, and by which recipes."""

from collections import defaultdict

import numpy as np

from engine.check.result import Result
from engine.problem.editing.blending import on_specification
from engine.problem.editing.edits import Stretch, available_by
from engine.problem.problem import Mode, Reactor, Span
from engine.problem.rates import Recipes, flows_of

Flows = dict[int, np.ndarray]  # made and used, by product


def made_and_used(result: Result) -> dict[tuple[int, int, int], np.ndarray]:
    """By reactor, product and period, in that order."""
    sums: dict[tuple[int, int, int], np.ndarray] = defaultdict(lambda: np.zeros(2))
    for run in result.runs:
        reactor = result.problem.reactors[run.reactor]
        recipe, period = reactor.modes[run.mode].recipes[run.recipe], run.slice // reactor.grid.slices
        amounts = np.column_stack((recipe.makes[:, period], recipe.uses[:, period])) * run.days
        for product, amount in zip(recipe.products.tolist(), amounts, strict=True):
            sums[run.reactor, product, period] += amount
    return dict(sorted(sums.items()))


def run_flows(result: Result, run: Stretch) -> Flows:
    reactor = result.problem.reactors[run.reactor]
    total: Flows = defaultdict(lambda: np.zeros(2))
    for part in result.runs:
        if (part.reactor, part.mode) == run[:2] and part.slice in run.slices:
            flows = flows_of(reactor.modes[run.mode], reactor.grid.period[part.slice], {part.recipe: part.days})
            for product, both in flows.items():
                total[product] += both
    return total


def expected_flows(reactor: Reactor, mode: Mode, period: int, span: Span, shares: Recipes) -> Flows:
    """Of a run that is not yet in the plan, at one period's rates and without its changeover."""
    days = float(np.diff(available_by(reactor, np.array(span)))[0])
    return flows_of(mode, period, {index: share * days for index, share in shares.items()})


def planned_shares(result: Result, reactor: int, mode: int, period: int, run: Stretch | None) -> Recipes:
    """That run's own while it keeps its mode, or else the mode's elsewhere in the plan, as an edit will take them."""
    own = result.problem.reactors[reactor].modes[mode]
    slices = run.slices if run and run[:2] == (reactor, mode) else None
    days = np.zeros(len(own.recipes))
    for part in result.plan.runs:
        if (part.reactor, part.mode) == (reactor, mode) and (slices is None or part.slice in slices):
            days[part.recipe] += part.days
    shares = {index: float(part / days.sum()) for index, part in enumerate(days) if part > 1e-9}
    if own.blend is not None and (slices is None or not shares):
        return on_specification(own.blend, period, shares)
    return shares or {0: 1.0}
