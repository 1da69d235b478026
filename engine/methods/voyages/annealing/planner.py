"""What the chains of one search share: the tables, the schedule to start from, and the way to a checked plan."""

from contextlib import suppress
from math import inf

import numpy as np

from engine.check.checker import check_plan
from engine.methods.given_voyages import complete_voyages
from engine.methods.search import Budget, Search
from engine.methods.voyages.annealing.chains import Chain, GuidedChain, PlainChain, Solution
from engine.methods.voyages.fleet import FleetEncoding
from engine.methods.voyages.lean.conditions import Unsuited, cover_days, loses_nothing
from engine.methods.voyages.lean.network import Lean, Network
from engine.methods.voyages.production import build_production
from engine.methods.voyages.schedule import Schedule
from engine.methods.voyages.starts import fits, starting_schedule
from engine.methods.voyages.timetable import fingerprint, lands_all_aboard
from engine.model.tags import SCHEDULE, Decision
from engine.problem.plan import Plan
from engine.problem.problem import NONE


class Planner:
    def __init__(self, search: Search) -> None:
        self.search, self.problem = search, search.problem
        known = [voyage.route for plan in self._plans() for voyage in plan.voyages]
        self.encoding = FleetEncoding(self.problem, known)
        self.lean: Lean | None = None
        with suppress(Unsuited):
            self.lean = Lean(self.encoding)
        self.is_exact = self.lean is not None and loses_nothing(self.encoding)
        # The lean network would keep every minimum, though dipping below a soft one can save a voyage.
        self.needs_projection = self.lean is None or bool(cover_days(self.problem)[0].any())
        self.production = self.lean.production if self.lean else build_production(self.problem, [])
        self._completed: set[int] = set()
        self.gain = inf  # the most that the general model has saved on a schedule's lean flows, once it has tried

    def guided_chain(self, seed: int, network: Network | None = None) -> GuidedChain:
        """Flows on a network of the caller's, which sees only part of the horizon, make no plan."""
        assert self.lean is not None
        chain = GuidedChain(self.lean, network or self.lean.network, seed, self._offer)
        chain.makes_plans = network is None
        return chain

    def plain_chain(self, seed: int) -> PlainChain:
        return PlainChain(self.encoding, seed, self._offer)

    def first_schedule(self) -> Schedule:
        """The pins, with as much of the best plan so far, or else of the planner's own, as still fits."""
        plans, best = self._plans(), self.search.best
        schedule = starting_schedule(self.encoding, self.production, plans[0].voyages if plans else [])
        if plans and len(schedule.modes):
            for reactor, modes in enumerate((best or check_plan(self.problem, plans[0])).modes):
                schedule.modes[reactor] = np.where(modes.any(axis=1), modes.argmax(axis=1), NONE)
        return schedule

    def can_sail(self, schedule: Schedule) -> bool:
        return fits(self.encoding, schedule.copy()) and lands_all_aboard(self.encoding.fleet, schedule)

    def finish(self, chain: Chain, found: Solution, budget: Budget) -> None:
        """Let the general model make the most of a schedule, where the chain's own flows may fall short of that."""
        plan = found.plan if chain.makes_plans else None
        is_final = plan is not None and (self.is_exact or isinstance(chain, PlainChain))
        if is_final or found.cost == inf or (key := fingerprint(found.schedule)) in self._completed:
            return
        self._completed.add(key)
        voyages = Plan(voyages=self.encoding.voyages(found.schedule.rows))
        keep = SCHEDULE if plan else (Decision.VOYAGE,)
        gain = found.cost - complete_voyages(self.search, plan or voyages, keep, budget)
        if plan is not None and gain > -inf:
            self.gain = gain if self.gain == inf else max(gain, self.gain)

    def _offer(self, cost: float, plan: Plan) -> None:
        if cost < self.search.cost:
            self.search.offer(plan)

    def _plans(self) -> list[Plan]:
        return [plan for plan in (self.search.best and self.search.best.plan, self.search.start) if plan]
