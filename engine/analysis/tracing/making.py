"""Runs, the changeovers before them, and pipes."""

from collections import defaultdict

import numpy as np

from engine.analysis.tracing.network import Kind, Network, node, stock
from engine.check.replay import columns
from engine.check.result import Result
from engine.problem.problem import NONE


def add_production(network: Network, result: Result) -> None:
    problem, runs = network.problem, result.runs
    by_recipe = defaultdict(list)
    for number, run in enumerate(runs):
        by_recipe[run.reactor, run.mode, run.recipe].append((number, run.slice, run.days))
    piped = {(Kind.OUTLET, pipe.source, pipe.product) for pipe in problem.pipes}
    piped |= {(Kind.INLET, pipe.target, pipe.product) for pipe in problem.pipes}
    campaigns = _add_changeovers(network, result)
    for (index, mode_index, recipe_index), rows in by_recipe.items():
        reactor, (numbers, at, days) = problem.reactors[index], columns(rows, 2, 1)
        mode, period, here = reactor.modes[mode_index], reactor.grid.period[at], node(Kind.RUN, numbers)
        recipe = mode.recipes[recipe_index]
        network.pay(here, "production", "conversion", period, mode.cost_per_day[period] * days)
        makes, uses = recipe.makes[:, period] * days, recipe.uses[:, period] * days
        for row, product in enumerate(recipe.products.tolist()):
            tank = stock(reactor.location, product, at)
            source, target = (
                node(end, index, product, at) if (end, index, product) in piped else tank
                for end in (Kind.INLET, Kind.OUTLET)
            )
            if uses[row].any():
                flows = network.flow(source, here, uses[row], product)
                network.charge(flows, "production", "material", period, uses[row] * recipe.cost[row, period])
            if makes[row].any():
                flows = network.flow(here, target, makes[row], product, is_new=True)
                network.charge(flows, "production", "conversion", period, makes[row] * recipe.cost[row, period])
        if changes := campaigns.get((index, mode_index)):
            began, change = np.array(sorted(changes)).T
            last = np.searchsorted(began, at, "right") - 1
            follows = last >= 0  # the initial mode needed no change
            network.flow(node(Kind.CAMPAIGN, change[last[follows]]), here[follows], makes.sum(axis=0)[follows])
    _add_pipes(network, result)


def _add_changeovers(network: Network, result: Result) -> dict[tuple[int, int], list[tuple[int, int]]]:
    """By reactor and mode: the slices in which its campaigns begin, and their numbers."""
    campaigns, costs = defaultdict(list), []
    for number, change in enumerate(result.changeovers):
        campaigns[change.reactor, change.new_mode].append((change.slice, number))
        costs.append((network.problem.reactors[change.reactor].grid.period[change.slice], change.cost))
    network.pay(node(Kind.CAMPAIGN, np.arange(len(costs))), "changeover", "changeover", *columns(costs, 1, 1))
    return campaigns


def _add_pipes(network: Network, result: Result) -> None:
    ends = [(pipe.location, pipe.product, pipe.source, pipe.target) for pipe in network.problem.pipes]
    pipe, at, quantity = columns(result.plan.pipes, 2, 1)
    location, product, *reactors = (column[pipe] for column in columns(ends, 4, 0))
    source, target = (
        np.where(reactor == NONE, stock(location, product, at), node(end, reactor, product, at))
        for end, reactor in zip((Kind.OUTLET, Kind.INLET), reactors, strict=True)
    )
    network.flow(source, target, quantity, product)
