"""Everything around the schedule, as the search sees it."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from engine.problem.problem import Problem

Place = tuple[int, int]  # a location and a product


@dataclass
class Flows:
    """What enters a stock apart from the scheduled reactors. All are [S], and money is as the objective counts it."""

    inflow: np.ndarray
    value: np.ndarray  # of each unit that a reactor adds
    fill_limit: np.ndarray  # how much more can come in to hold the lower limit,
    fill_cost: np.ndarray
    drain_limit: np.ndarray  # and how much more can go out to hold the upper
    drain_cost: np.ndarray
    reserve: np.ndarray | float = 0.0  # what must be in stock, where it is above 0
    is_bought: bool = False  # so that its level says what could be there, and pays no holding


@dataclass
class Surroundings:
    problem: Problem
    is_open: list[np.ndarray]  # for each reactor, [S]
    flows: dict[Place, Flows] = field(default_factory=dict)
    resource_use: dict[int, np.ndarray | float] = field(default_factory=lambda: defaultdict(float))
    constant: float = 0.0  # the cost that no schedule changes

    def at(self, location: int, product: int) -> Flows:
        if (location, product) not in self.flows:
            slices = len(self.problem.locations[location].grid)
            self.flows[location, product] = Flows(*np.zeros((6, slices)))
        return self.flows[location, product]


def scheduled_reactors(problem: Problem) -> list[int]:
    return [index for index, reactor in enumerate(problem.reactors) if reactor.operation == "run-mode"]


def supplied(problem: Problem) -> Surroundings:
    """Only the fixed arrivals, with every reactor in its status."""
    around = Surroundings(problem, [np.full(len(reactor.grid), reactor.is_open) for reactor in problem.reactors])
    for place, quantity in problem.supply.items():
        around.at(*place).inflow += quantity
    return around


def fixed_surroundings(problem: Problem) -> Surroundings:
    """Those of a case whose schedule fixes all flows. They are exact."""
    around, orders, weight = supplied(problem), problem.orders, problem.objective.cost_weight
    for order in np.flatnonzero(orders.quantity):
        flows = around.at(int(orders.location[order]), int(orders.product[order]))
        flows.inflow[orders.period[order]] -= orders.quantity[order]
    per_unit = weight("revenue") * orders.price * problem.discount[orders.period] + weight("delivered")
    around.constant = float(per_unit @ orders.quantity)
    for reactor in problem.reactors:
        if reactor.is_open:
            around.constant += weight("fixed") * (reactor.fixed_cost_per_day * problem.calendar.days) @ problem.discount
            around.constant += weight("design") * reactor.continuation_cost
    return around
