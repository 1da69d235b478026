"""The general model as the flow LP, for cases that the lean network can't stand for."""

from dataclasses import replace
from math import inf

import numpy as np

from engine.methods.voyages.fleet import FleetEncoding
from engine.methods.voyages.flows.holds import Call, Handling, Holds
from engine.methods.voyages.schedule import Schedule
from engine.methods.voyages.timetable import sailing_cost
from engine.model.blocks.common import Draft
from engine.model.blocks.quays import QuaysBlock
from engine.model.build import build_model
from engine.model.matrix import ABSENT
from engine.model.solver_flow import ChangingLP
from engine.problem.plan import Plan
from engine.problem.problem import Route

PENALTY = 100.0  # a broken limit weighs this many times the dearest unit of anything


class GeneralFlows:
    """All other decisions are relaxed, so a cost is a lower bound unless the model has no whole numbers.

    Where `elastic`, limits can be broken at a penalty, which shows the way to a first schedule that keeps them.
    """

    def __init__(self, encoding: FleetEncoding, elastic: bool = False) -> None:
        self.encoding, self.is_elastic = encoding, elastic
        # The model follows products from port to port along its routes, and this one leads everywhere.
        anywhere = Route("", tuple(encoding.loads), tuple(encoding.discharges))
        problem = replace(encoding.problem, routes=[anywhere, *(route for route in encoding.routes if route.is_open)])
        self._model = build_model(problem, strong=False, elastic=elastic, vessels=self._add_quays)
        program = self._model.program
        self.has_whole_numbers = bool((program.integer & (program.lower < program.upper)).any())
        penalty = PENALTY * (1.0 + np.abs(program.cost[~program.integer]).max(initial=0))
        self._lp = ChangingLP.of(replace(program, cost=program.cost + penalty * self._model.breaches))
        self._ties = {
            column: self._lp.add_row(0.0, 0.0, [(column, -1.0)])
            for moved in self._quays.moved.values()
            for column in moved[moved != ABSENT].tolist()
        }
        self._holds = Holds(self._lp, encoding, self._quay, penalty)

    def cost(self, schedule: Schedule, seconds: float, cutoff: float = inf) -> float:
        """inf if there are no flows, if it is above the cutoff, or if time runs out."""
        self._schedule = schedule
        fixed = self._model.program.offset + sailing_cost(self.encoding.fleet, schedule)
        return float(fixed + self._holds.solve(schedule, seconds, cutoff - fixed))

    def plan(self) -> Plan | None:
        """Of the schedule that was priced last; None if it breaks a limit. Only its voyages are sure to be whole."""
        values = self._lp.values()
        x = values[: len(self._model.program)]
        if x @ self._model.breaches + values[self._holds.underloads()].sum() > 1e-5:
            return None
        plan = Plan() if self.has_whole_numbers else self._model.plan(x)
        plan.voyages = self.encoding.voyages(self._schedule.rows)
        plan.cargo = self._holds.cargo(values)
        return plan

    def _add_quays(self, draft: Draft) -> QuaysBlock:
        self._quays = QuaysBlock(draft, self.encoding.loads, self.encoding.discharges)
        return self._quays

    def _quay(self, call: Call, loads: bool) -> list[Handling]:
        columns = enumerate(self._quays.moved[self.encoding.ports[call[0]], loads][:, call[1]].tolist())
        return [Handling(product, 0.0, [(self._ties[tied], 1.0)]) for product, tied in columns if tied != ABSENT]
