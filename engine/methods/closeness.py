"""How far a plan is from an old one, as the objective of a program.

It counts in changes: a slice in another mode, or a lot or voyage added or dropped, is one. Harm to orders weighs enough
to be worth changes, and the case's objective so little that it mostly chooses among plans that are as close.
"""

from dataclasses import replace
from math import inf

import numpy as np

from engine.check.result import Result
from engine.model.additions import with_columns, with_rows
from engine.model.build import Model
from engine.model.matrix import ABSENT
from engine.model.tags import Decision
from engine.problem.objective import Objective

CHANGE = 1e4  # in the program's cost. At 1, a day's holding cost would be lost in the solver's tolerance
_PER_ORDER = 4.0  # changes that it is worth to save an order of the usual size
_PER_SLICE = 0.25  # for a slice's running time, added or taken away
_LATE_SHARE = 0.02  # of an order's shortage cost: the least that a day's delay counts
_WORTH = 0.01  # of the objective's size: what a change must gain to be made for that alone


def size_of(result: Result, objective: Objective) -> float:
    """By its parts, since a profit may be near 0 in a case of any size."""
    figures = result.accounts | result.measures
    return max(sum(abs(figures[name]) for name in objective.weights), 1.0)


class Closeness:
    """`program` is the model's with further columns. Only those that are `is_planned` can be changes."""

    def __init__(self, model: Model, old: Result, wanted: np.ndarray, is_planned: np.ndarray) -> None:
        self._model, self._old, problem = model, old, old.problem
        # The model counts modes, lots and voyages. A tank in another service is half a change out and half a change in.
        is_state = model.program.integer & model.tags.of(Decision.SWITCH, Decision.DESIGN)
        cost = (model.account("changes") + is_state * (0.5 - model.integers_of(old))) * is_planned
        for objective, weight in ((problem.objective, 1.0), (problem.second_objective, 0.01)):
            if objective is not None:
                cost += model.cost_of(objective) * weight / (_WORTH * size_of(old, objective))
        self.program = replace(model.program, cost=cost, offset=0.0)
        self._steady_runs(is_planned)
        self._first_harm = len(self.program)
        self._price_harm(wanted)
        self.program = replace(self.program, cost=self.program.cost * CHANGE)

    def harm(self, x: np.ndarray) -> np.ndarray:
        """[P]: to the orders that are due then, in changes. That to soft limits counts in the last period."""
        problem, harm = self._old.problem, (self.program.cost * x)[self._first_harm :] / CHANGE
        periods = np.append(np.tile(problem.orders.period, 2), len(problem.calendar) - 1)
        return np.bincount(periods, harm, len(problem.calendar))

    def _steady_runs(self, is_planned: np.ndarray) -> None:
        model, first = self._model, {}
        days, weight = np.zeros((2, len(self.program)))
        for index, columns in model.runs.items():
            reactor, exists = model.problem.reactors[index], columns != ABSENT
            weight[columns[exists]] = np.broadcast_to(_PER_SLICE / reactor.grid.days[:, None], columns.shape)[exists]
            first[index] = np.cumsum([0, *(len(mode.recipes) for mode in reactor.modes)])
        for run in self._old.runs:
            if (column := model.runs[run.reactor][run.slice, first[run.reactor][run.mode] + run.recipe]) != ABSENT:
                days[column] += run.days
        weight *= is_planned
        # |x − d| is x − d, and twice what x falls short of d.
        running = np.flatnonzero((days > 0) & (weight > 0))
        program = replace(self.program, cost=self.program.cost + weight)
        (program, cut), rows = with_columns(program, 2 * weight[running], len(running)), np.arange(len(running))
        self.program = with_rows(program, days[running], inf, (rows, running, 1.0), (rows, cut, 1.0))

    def _price_harm(self, wanted: np.ndarray) -> None:
        """What orders lack, their being later than planned, and more penalty than planned."""
        old, problem, orders = self._old, self._old.problem, self._old.problem.orders
        (order, period, column), each, is_priced = (
            self._model.deliveries,
            np.arange(len(orders)),
            orders.shortage_cost > 0,
        )
        usual = np.median(orders.shortage_cost[is_priced]) if is_priced.any() else 1.0
        worth, per_change = np.where(is_priced, orders.shortage_cost, usual), _WORTH * size_of(old, problem.objective)
        per_order = np.median((worth * wanted)[wanted > 0]) / _PER_ORDER if (wanted > 0).any() else 1.0
        program, lacking = with_columns(self.program, worth / per_order, len(orders))
        program = with_rows(program, wanted, inf, (order, column, 1.0), (each, lacking, 1.0))

        def days_late(order: np.ndarray | int, period: np.ndarray) -> np.ndarray:
            return np.maximum(problem.calendar.start[period] - orders.due_day[order], 0.0) * (wanted[order] > 0)

        planned = np.zeros(len(orders))
        for one, at, quantity in old.plan.deliveries:
            planned[one] += quantity * days_late(one, problem.locations[orders.location[one]].grid.period[at])
        price = np.maximum(orders.late_cost, _LATE_SHARE * worth) / per_order
        program, delay = with_columns(program, price, len(orders))
        program = with_rows(program, -inf, planned, (order, column, days_late(order, period)), (each, delay, -1.0))
        penalty = self._model.account("penalty")
        paid = np.flatnonzero(penalty)
        program, excess = with_columns(program, 1 / (per_order if is_priced.any() else per_change), 1)
        self.program = with_rows(program, -inf, [old.accounts["penalty"]], (0, paid, penalty[paid]), (0, excess, -1.0))
