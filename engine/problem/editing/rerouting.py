"""Pipe flows that follow edited runs."""

from collections import defaultdict

from engine.data.calendar import INSTANT
from engine.problem.plan import PipeFlow, Plan
from engine.problem.problem import NONE, Problem

Amounts = dict[tuple[int, int, int], float]  # by reactor, product and slice


def reroute(problem: Problem, plan: Plan, location: int, slices: set[int]) -> list[PipeFlow]:
    """Pipe flows that suit the runs in these slices: the old ones where they still fit, then direct, then by stock."""
    pipes = {index: pipe for index, pipe in enumerate(problem.pipes) if pipe.location == location}
    if not pipes:
        return plan.pipes
    to_send, to_get = _made_and_used(problem, plan, location, slices)
    flows: dict[tuple[int, int], float] = defaultdict(float)

    def send(index: int, at: int, most: float) -> None:
        pipe = pipes[index]
        ends = [(left, (end, pipe.product, at)) for left, end in ((to_send, pipe.source), (to_get, pipe.target))]
        ends = [(left, key) for left, key in ends if key[0] != NONE]
        quantity = min(most, *(left[key] for left, key in ends))
        for left, key in ends:
            left[key] -= quantity
        flows[index, at] += quantity

    for flow in plan.pipes:
        if flow.pipe in pipes and flow.slice in slices:
            send(*flow)
    for index in sorted(pipes, key=lambda index: NONE in (pipes[index].source, pipes[index].target)):
        for at in slices:
            send(index, at, float("inf"))
    kept = [flow for flow in plan.pipes if flow.pipe not in pipes or flow.slice not in slices]
    return kept + [PipeFlow(index, at, quantity) for (index, at), quantity in flows.items() if quantity > INSTANT]


def _made_and_used(problem: Problem, plan: Plan, location: int, slices: set[int]) -> tuple[Amounts, Amounts]:
    made: Amounts = defaultdict(float)
    used: Amounts = defaultdict(float)
    for run in plan.runs:
        reactor = problem.reactors[run.reactor]
        if reactor.location == location and run.slice in slices:
            recipe, period = reactor.modes[run.mode].recipes[run.recipe], reactor.grid.period[run.slice]
            for row, product in enumerate(recipe.products.tolist()):
                made[run.reactor, product, run.slice] += recipe.makes[row, period] * run.days
                used[run.reactor, product, run.slice] += recipe.uses[row, period] * run.days
    return made, used
