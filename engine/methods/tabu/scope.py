"""Which cases the search suits."""

from math import isnan

import numpy as np

from engine.problem.problem import NONE, Problem, Reactor

_SHARE_THAT_PAYS = 0.5  # of all mode decisions


def scheduled_reactors(problem: Problem) -> list[int]:
    return [index for index, reactor in enumerate(problem.reactors) if reactor.operation == "run-mode"]


def suits(problem: Problem) -> bool:
    """Whether the search pays: it settles the whole plan, or most of a large case's mode decisions."""
    if fixes_flows(problem):
        return True
    sizes = [len(reactor.grid) * len(reactor.modes) for reactor in problem.reactors]
    scheduled = sum(sizes[index] for index in scheduled_reactors(problem))
    return scheduled >= 150 and scheduled > _SHARE_THAT_PAYS * sum(sizes) and not problem.vessels


def fixes_flows(problem: Problem) -> bool:
    """Whether a schedule of the run-mode reactors leaves nothing to decide, so that the search needs no LP."""
    return (
        bool(problem.reactors)
        and all(_has_only_a_schedule(problem, reactor) for reactor in problem.reactors)
        and not (problem.purchases or problem.pipes or problem.vessels or len(problem.lanes))
        and not problem.rest_days.any()
        and not problem.resting
        and isnan(problem.total_end_stock)
        and all(isnan(location.purchase_cost) for location in problem.locations)
        and _deliveries_are_fixed(problem)
    )


def _has_only_a_schedule(problem: Problem, reactor: Reactor) -> bool:
    may_switch = problem.design_is_free and not isnan(reactor.closing_cost if reactor.is_open else reactor.opening_cost)
    return (
        reactor.operation == "run-mode"
        and not may_switch
        and (reactor.needs == NONE or problem.reactors[reactor.needs].is_open)
        and all(len(mode.recipes) == 1 for mode in reactor.modes)
    )


def _deliveries_are_fixed(problem: Problem) -> bool:
    orders = problem.orders
    slices = np.array([location.grid.slices for location in problem.locations])[orders.location]
    is_fixed = (orders.minimum == orders.quantity) & (orders.last_period == orders.period) & (slices == 1)
    return bool((is_fixed | (orders.quantity == 0)).all())
