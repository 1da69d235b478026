"""The decisions that a business case can be made for, and how to take the opposite of each."""

from dataclasses import dataclass, replace
from math import isnan

import numpy as np

from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.calendar import INSTANT
from engine.data.case import Case
from engine.data.names import fold
from engine.problem.plan import DesignStep
from engine.problem.problem import NONE, Problem
from engine.studies.designs import changed, subject_column


@dataclass(frozen=True)
class Investment:
    action: str
    subject: int
    name: str
    is_pinned: bool  # Fixed design asks for it, so the plan without it is no plan of the case

    @property
    def decision(self) -> str:
        return f"{self.action} {self.name}"

    def steps(self, result: Result) -> list[DesignStep]:
        own = (step for step in result.plan.design if (step.action == "buy") == (self.action == "buy"))
        return sorted((step for step in own if step.subject == self.subject), key=lambda step: step.slice)

    def costs(self, result: Result) -> tuple[float, int, np.ndarray]:
        """The day and period of the decision, and what is paid for it in each period."""
        problem, steps = result.problem, self.steps(result)
        costs = np.zeros(len(problem.calendar))
        if self.action == "buy":
            costs[0] = problem.locations[self.subject].purchase_cost
            return 0.0, 0, costs
        reactor = problem.reactors[self.subject]
        for action, _, at in steps:
            costs[reactor.grid.period[at]] += reactor.opening_cost if action == "open" else reactor.closing_cost
        return float(reactor.grid.start[steps[0].slice]), int(reactor.grid.period[steps[0].slice]), costs

    def reversed_in(self, case: Case, result: Result) -> Case:
        """The case that forbids it if that plan takes it, and otherwise asks for it at some time."""
        column = subject_column(self.action)
        others = [
            row
            for row in case["Fixed design"].rows()
            if fold(row.get(column, "")) != fold(self.name) or (column == "location" and "reactor" in row)
        ]
        return changed(
            case, {}, [*others, {column: self.name, "action": "none" if self.steps(result) else self.action}]
        )

    def neighbours(self, result: Result) -> list[Result]:
        """That plan with this decision reversed, taken as early and as late as may be. They may break rules."""
        problem, design = result.problem, result.plan.design
        if steps := self.steps(result):
            gone = self._depending(problem)
            designs = [
                [step for step in design if step not in steps and (step.action == "buy" or step.subject not in gone)]
            ]
        else:
            designs = [[*design, DesignStep(self.action, self.subject, at)] for at in self._ends(problem)]
        found = []
        for own in designs:
            is_open = check_plan(problem, plan := replace(result.plan, design=own)).is_open
            found.append(check_plan(problem, replace(plan, runs=[r for r in plan.runs if is_open[r.reactor][r.slice]])))
        return found

    def _depending(self, problem: Problem) -> set[int]:
        """The reactors that can't be open without it."""
        reactors = list(enumerate(problem.reactors))
        at_site = {index for index, reactor in reactors if reactor.location == self.subject}
        found = {"buy": at_site, "open": {self.subject}, "close": set()}[self.action]
        while more := {index for index, reactor in reactors if reactor.needs in found} - found:
            found |= more
        return found

    def _ends(self, problem: Problem) -> list[int]:
        if self.action == "buy":
            return [0]
        reactor = problem.reactors[self.subject]
        may = reactor.grid.start >= reactor.first_switch_day - INSTANT
        if self.action == "open":
            may &= reactor.grid.start >= reactor.earliest_opening_day - INSTANT
            may &= reactor.grid.start < reactor.latest_opening_day - INSTANT
        slices = np.flatnonzero(may).tolist()
        return sorted({*slices[:1], *slices[-1:]})


def investments_of(problem: Problem) -> list[Investment]:
    if "design" not in problem.objective.weights:
        return []
    choices = [
        ("close" if reactor.is_open else "open", index, reactor.name, (index, reactor.location))
        for index, reactor in enumerate(problem.reactors)
        if not isnan(reactor.closing_cost if reactor.is_open else reactor.opening_cost)
    ]
    for_sale = ((index, place) for index, place in enumerate(problem.locations) if not isnan(place.purchase_cost))
    choices += [("buy", index, place.name, (NONE, index)) for index, place in for_sale]
    pins = {(pin.reactor, pin.location): pin.action for pin in problem.fixed_design}
    return [
        Investment(action, index, name, key in pins)
        for action, index, name, key in choices
        if pins.get(key) != "none" and (problem.design_is_free or key in pins)
    ]
