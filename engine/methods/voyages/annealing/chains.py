"""One chain of the annealing: guided by the estimate on the lean network, or priced move by move on the model."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from math import inf, log
from random import Random
from typing import NamedTuple

import numpy as np

from engine.methods.cooling import Allowance, Cooling, geometric
from engine.methods.primitives import seed_moves
from engine.methods.search import Budget
from engine.methods.voyages.annealing import moves
from engine.methods.voyages.annealing.loop import CAMPAIGN, CURRENT, RECORD, Stage, Walk, anneal, propose
from engine.methods.voyages.fleet import FleetEncoding
from engine.methods.voyages.flows.dual import new_dual
from engine.methods.voyages.flows.general_lp import GeneralFlows
from engine.methods.voyages.flows.lean_lp import LeanFlows
from engine.methods.voyages.lean.network import PENALTY, Lean, Network
from engine.methods.voyages.production import Production, build_production
from engine.methods.voyages.schedule import Schedule
from engine.methods.voyages.timetable import fingerprint
from engine.problem.plan import Plan

HOT, WARM, MILD, COLD = 0.26, 0.12, 0.05, 0.017  # temperatures, as shares of a typical voyage's cost
STAGES = 20  # of temperature, at the least
COOLING_EXPONENT = 1.4  # above 1, the warm half takes longer than the cold: it settles which ports are served at all
REMEMBERED = 1 << 20  # schedules
BATCH = 12_000  # steps of the estimate between two looks at the clock
STEPS_PER_ITERATION = 100  # an iteration is one LP, or about the steps that it takes to accept a move
LONGEST_INTERVAL = 256  # moves accepted on their estimate alone
PATIENCE = 250  # steps, for each move of the interval, after which the LP confirms what there is
STEPS = 110  # that a move's estimate must outlast, at a temperature of a tenth of a voyage's cost
STEP_SIZE = 0.4  # the first, as a share of what a full load costs a unit
TRUST = 0.1  # the share of a voyage's cost by which an estimate may fall short, besides twice the temperature
CAMPAIGN_ODDS = 1.0  # against all moves of voyages
_ODDS = {moves.SHIFT: 1.0, moves.CHANGE_DISCHARGES: 2.0, moves.PASS_PORT: 1.5, moves.SWAP_PORTS: 1.5, moves.RETIME: 3.0}


Listener = Callable[[float, Plan], None]


class Solution(NamedTuple):
    cost: float
    schedule: Schedule
    plan: Plan | None  # None if it breaks a limit


class Chain(ABC):
    """`on_record(cost, plan)` hears of each plan that is the best since the last restart."""

    flows: LeanFlows | GeneralFlows
    makes_plans = True  # or only voyages, for the general model to complete

    def __init__(self, encoding: FleetEncoding, production: Production, seed: int, on_record: Listener) -> None:
        self.fleet, self.production, self.random, self._on_record = encoding.fleet, production, Random(seed), on_record
        self.voyage_cost = encoding.typical_voyage_cost()
        self.iterations = 0.0
        odds = [_ODDS.get(kind, 1.0) for kind in range(CAMPAIGN)]
        odds[moves.RETIME] *= self.fleet.has_timing
        odds.append(sum(odds) * (CAMPAIGN_ODDS if len(production.modes) else 0.0))
        self.walk = Walk(
            current=encoding.empty_schedule(production),
            trial=encoding.empty_schedule(production),
            record=encoding.empty_schedule(production),
            costs=np.full(2, inf),
            calls=np.zeros_like(self.fleet.berths),
            seen=np.zeros(REMEMBERED, dtype=np.int64),
            seen_cost=np.zeros(REMEMBERED),
            odds=np.cumsum(odds),
        )

    def cool(
        self, start: Schedule, temperatures: tuple[float, float], iterations: float, left: Allowance, share: float = 1.0
    ) -> Solution:
        """The best that it meets in so many iterations, or in that share of what is left if that ends sooner."""
        budget, cooling = left.budget.part(share), Cooling(left.budget, share)
        iterations, before = min(iterations, share * left.iterations), self.iterations
        self.restart(start, left.budget)
        while (done := self.iterations - before) < iterations and budget.goes_on():
            temperature = geometric(*temperatures, cooling.progress(done / iterations) ** COOLING_EXPONENT)
            self.advance(self.voyage_cost * temperature, iterations / STAGES, left.budget)
        self.conclude(left.budget)
        left.spend(done)
        return self.best

    def restart(self, schedule: Schedule, budget: Budget) -> None:
        seed_moves(self.random.getrandbits(31))
        self.best = Solution(inf, schedule, None)
        self._move_to(schedule, self._price(schedule, budget))
        self.walk.costs[RECORD] = inf

    @abstractmethod
    def advance(self, temperature: float, iterations: float, budget: Budget) -> None:
        """Walk for a moment, and for no more than about so many iterations."""

    def conclude(self, budget: Budget) -> None:
        """Price the best schedule that has only been estimated, if there is one."""
        walk = self.walk
        if walk.costs[RECORD] < self.best.cost and fingerprint(walk.record) != self._priced:
            self._price(walk.record, budget, inf if self.best.plan is None else self.best.cost)
        walk.costs[RECORD] = self.best.cost

    def _move_to(self, schedule: Schedule, cost: float) -> None:
        for mine, theirs in zip(self.walk.current, schedule, strict=True):
            mine[...] = theirs
        self.walk.costs[CURRENT] = cost

    def _price(self, schedule: Schedule, budget: Budget, cutoff: float = inf) -> float:
        cost = self.flows.cost(schedule, budget.seconds_to_finish, cutoff)
        key, self.iterations = fingerprint(schedule), self.iterations + 1
        self._priced = key
        self.walk.seen[key % REMEMBERED], self.walk.seen_cost[key % REMEMBERED] = key, min(cost, cutoff)
        is_cheaper = cost < self.best.cost - 1e-9 * abs(cost)
        if cost < inf and (is_cheaper or self.best.plan is None):
            plan = self.flows.plan()
            if plan is not None and self.makes_plans:
                self._on_record(cost, plan)
            is_nearer_a_plan = self.best.plan is None and cost < self.best.cost
            if plan is not None or is_nearer_a_plan:
                self.best = Solution(cost, schedule.copy(), plan)
        return cost

    def _threshold(self, cost: float, temperature: float) -> float:
        return cost - temperature * log(1.0 - self.random.random())


class GuidedChain(Chain):
    """Accepts moves on their estimate, and has the LP confirm where they lead.

    The interval between two confirmations grows while the estimates hold. It shrinks when they don't, down to the LP
    judging each move that the estimate lets through.
    """

    phase_one_work = BATCH  # at each weight on overflow, while it seeks a feasible schedule

    def __init__(self, lean: Lean, network: Network, seed: int, on_record: Listener) -> None:
        super().__init__(lean.encoding, lean.production, seed, on_record)
        self.network, self.flows = network, LeanFlows(lean, network)
        self._dual = new_dual(self.fleet, network, len(self.walk.current.voyages))
        self._step_size = STEP_SIZE * self.voyage_cost / max(float(self.fleet.capacity.max(initial=0)), 1e-9)
        self._interval, self._unconfirmed, self._waited = 8, 0, 0

    def restart(self, schedule: Schedule, budget: Budget) -> None:
        super().restart(schedule, budget)
        if self.best.plan is None:
            super().restart(self._phase_one(budget), budget)
        self._confirmed, self._unconfirmed = (self.walk.current.copy(), self.walk.costs[CURRENT]), 0
        self.walk.costs[RECORD] = self.best.cost
        for size in (30.0, 5.0, 1.0):
            self._find_prices(size)

    def advance(self, temperature: float, iterations: float, budget: Budget) -> None:
        walk = self.walk
        # The colder it gets, the more exact an estimate has to be.
        steps = int(np.clip(STEPS * (0.1 * self.voyage_cost / temperature) ** 0.3, 50, 300))
        batch = int(np.clip(iterations * STEPS_PER_ITERATION, 1, BATCH))
        stage = Stage(float(temperature), batch, self._interval - self._unconfirmed, steps, self._step_size)
        work, accepted = anneal(self.fleet, self.production, self.network, self._dual, walk, stage)
        self.iterations += work / STEPS_PER_ITERATION
        self._unconfirmed, self._waited = self._unconfirmed + accepted, self._waited + work
        if self._unconfirmed >= self._interval or self._waited >= PATIENCE * self._interval:
            if self._unconfirmed:
                self._confirm(temperature, budget)
            self.conclude(budget)
            self._waited = 0

    def _phase_one(self, budget: Budget) -> Schedule:
        """Walk towards the limits while breaking them is cheap: far out, the full penalty blinds the estimate."""
        walk, network = self.walk, self.network
        for weight in (1.0, 4.0, 16.0):
            mild = network._replace(
                penalty=network.penalty / PENALTY,
                overflow_cost=np.minimum(network.overflow_cost, weight * self._step_size),
                node_overflow_cost=np.minimum(network.node_overflow_cost, weight * self._step_size),
            )
            walk.costs[CURRENT], walk.seen[:] = inf, 0
            stage = Stage(0.1 * self.voyage_cost, self.phase_one_work, BATCH, 50, self._step_size)
            if not budget.spent:
                anneal(self.fleet, self.production, mild, self._dual, walk, stage)
        return walk.current.copy()

    def _confirm(self, temperature: float, budget: Budget) -> None:
        walk, (confirmed, confirmed_cost) = self.walk, self._confirmed
        trusted = walk.costs[CURRENT] + 2 * temperature + TRUST * self.voyage_cost
        limit = max(trusted, self._threshold(confirmed_cost, temperature))
        cost = self._price(walk.current, budget, limit)
        self._interval = min(2 * self._interval, LONGEST_INTERVAL) if cost <= trusted else max(1, self._interval // 2)
        self._unconfirmed = 0
        if cost <= limit:
            self._confirmed = walk.current.copy(), cost
            walk.costs[CURRENT] = cost
        else:
            self._move_to(confirmed, confirmed_cost)
            self._find_prices(1.0)

    def _find_prices(self, size: float) -> None:
        stage = Stage(0.0, 0, 0, 200, size * self._step_size)
        anneal(self.fleet, self.production, self.network, self._dual, self.walk, stage)


class PlainChain(Chain):
    """Moves voyages only, and solves the general model's LP for each move."""

    flows: GeneralFlows

    def __init__(self, encoding: FleetEncoding, seed: int, on_record: Listener) -> None:
        super().__init__(encoding, build_production(encoding.problem, []), seed, on_record)
        self.flows = self._strict = GeneralFlows(encoding)
        self.makes_plans = not self._strict.has_whole_numbers
        self._elastic: GeneralFlows | None = None

    def restart(self, schedule: Schedule, budget: Budget) -> None:
        schedule = schedule._replace(modes=self.walk.current.modes)
        self.flows = self._strict
        super().restart(schedule, budget)
        if self.best.plan is None and not budget.spent:
            self.flows = self._elastic = self._elastic or GeneralFlows(self._strict.encoding, elastic=True)
            self.walk.seen[:] = 0
            super().restart(schedule, budget)

    def advance(self, temperature: float, iterations: float, budget: Budget) -> None:
        walk = self.walk
        self.iterations += 0.1
        if not propose(self.fleet, self.production, walk):
            return
        key, threshold = fingerprint(walk.trial), self._threshold(walk.costs[CURRENT], temperature)
        is_known = walk.seen[key % REMEMBERED] == key and walk.seen_cost[key % REMEMBERED] > threshold
        if is_known or key == fingerprint(walk.current):
            return
        cost = self._price(walk.trial, budget, threshold)
        if cost <= threshold:
            self._move_to(walk.trial, cost)
        if self.flows.is_elastic and self.best.plan is not None:
            self.flows = self._strict
            super().restart(self.best.schedule, budget)
