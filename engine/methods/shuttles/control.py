"""Rounds of annealing and of beam search, which share one list of shiploads.

Annealing does best where the fleet is large or has slack, and the beam where it is small and every day counts. Their
rounds grow, and the one that has found the cheaper list gets most of the time. The model gives a list its quantities.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import count
from math import inf
from random import Random

import numpy as np

from engine.methods.cooling import Allowance, Cooling, geometric
from engine.methods.given_voyages import complete_voyages
from engine.methods.primitives import seed_moves
from engine.methods.search import Budget, Search
from engine.methods.shuttles.anneal import RECORD, Sweep, anneal_list, lists_of
from engine.methods.shuttles.beam import beam_search, widest
from engine.methods.shuttles.cost_to_go import CostToGo, cost_to_go
from engine.methods.shuttles.dispatch import (
    CLASS,
    DAY_BIT,
    DISCHARGE,
    LOADING,
    NO_CALL,
    PROMPT,
    QUANTITY,
    RETURN,
    SEA_DAYS,
    TANK,
    TRADE,
    TRADE_BIT,
    VESSEL,
    Trips,
    dispatched,
)
from engine.methods.shuttles.trades import Trades
from engine.methods.voyages.fleet import FleetEncoding
from engine.methods.voyages.production import build_production
from engine.methods.voyages.schedule import PINNED
from engine.methods.voyages.starts import fits, starting_schedule
from engine.methods.voyages.warming import smallest_search
from engine.model.tags import Decision
from engine.problem.plan import Plan

# Work is counted in shiploads sailed.
FIRST_WORK = 5000  # of the first round, for each shipload of the list
ANNEALING_GROWTH, BEAM_GROWTH = 1.7, 1.2  # from round to round
TIME_CHARGES = (0.4, 0.0, 1.0)  # what the days of a usual trip are charged, as shares of its cost
BATCH = 200_000  # between two looks at the clock
WORK_PER_ITERATION = 500
LP_WORK = 0.5  # that the beam's prices take, times the square of the trips and days
HANDICAP = 4.0  # the method that is behind gets so many times less work
HOT, WARM, MILD, COLD = 0.3, 0.15, 0.08, 0.025  # temperatures, as shares of a trip's cost
SPILL_CAP = 3.5  # while it is hot, a unit spilt costs at most as much as carrying so many
SLACK = 0.06  # of a trip's cost
STAGES = 30  # of temperature, at the least
TRIAL_ROUNDS, FAR_BEHIND = 2, 0.01
_PAUSE = 8.0  # between two plans, in the time that one takes


@dataclass
class _Rounds:
    """Of one method. A round gives the cost of its list, or inf if it only went on from the best and gained nothing."""

    run: Callable[[float, Random, Budget], float]
    work: float  # of the next
    growth: float
    done: float = 0.0
    least: float = inf
    rate: float = inf  # work a second


def shuttles_of(search: Search) -> "Shuttles | None":
    problem = search.problem
    encoding = FleetEncoding(problem)
    start = starting_schedule(encoding, build_production(problem, []), [])
    has_one_way_ports = encoding.loads and set(encoding.loads).isdisjoint(encoding.discharges)
    if not (has_one_way_ports and fits(encoding, start)):
        return None
    trades = Trades(encoding, start.rows[start.rows[:, PINNED] > 0])
    lands, classes = (trades.trips.trips[:, :, DISCHARGE] != NO_CALL).any(axis=1), len(trades.members)
    return Shuttles(search, trades) if lands[:classes].any() and lands[classes:].all() else None


class Shuttles:
    """Shared by the threads of one search."""

    def __init__(self, search: Search, trades: Trades) -> None:
        self._search, self.trades, trips = search, trades, trades.trips
        self._classes = len(trades.members)
        group, trade = np.nonzero(trips.trips[: self._classes, :, LOADING] != NO_CALL)
        self.choices = group | trade << TRADE_BIT
        self.choices = np.append(self.choices, self.choices[trips.demurrage[group] > 0] | PROMPT)
        costs = trips.trip_cost[group, trade][trips.trips[group, trade, DISCHARGE] != NO_CALL]
        self._trip_cost = max(float(np.mean(costs)), 0.1 * trades.encoding.typical_voyage_cost())
        self._trips = trips._replace(idle_cost=self._trip_cost)
        self._freight = self._freights()
        self._first = self._first_list()
        self.best, self.cost = self._first, inf
        first_work = FIRST_WORK * (len(self._first) + 1.0)
        self._prices_work = LP_WORK * (len(costs) * trips.most.shape[1]) ** 2
        self._annealing = _Rounds(self._anneal, first_work, ANNEALING_GROWTH)
        self._beams = _Rounds(self._beam, max(first_work, self._prices_work / 4), BEAM_GROWTH, done=self._prices_work)
        self._to_go: dict[float, CostToGo | None] = {}  # by time charge
        self._lock = threading.Lock()
        self._offered, self._plan_cost = inf, inf  # the least of a list that has been offered, and of its plan
        self._offered_at, self._offer_s = 0.0, 0.0

    def run(self, budget: Budget, leads: bool) -> None:
        """Unless it `leads`, it ends once its plans stay behind those of other methods."""
        left, random, search = Allowance(budget), Random(budget.seed), self._search
        seed_moves(random.getrandbits(31))
        if known := search.best.plan if search.best else search.start:
            self._warm_start(known, budget)
        for number in count():
            is_behind = number >= TRIAL_ROUNDS and self._plan_cost > search.cost + FAR_BEHIND * abs(search.cost)
            if left.spent or not budget.goes_on() or (is_behind and not leads):
                return
            own = budget.part(most_s=max(budget.seconds_left - 1.5 * self._offer_s, budget.seconds_left / 2))
            rounds, work = self._next_round()
            if budget.iterations is not None:
                work = min(work, left.iterations * WORK_PER_ITERATION)
            elif rounds is self._beams:
                work = min(work, 0.6 * min(rounds.rate, self._annealing.rate) * own.seconds_left)
            elif rounds.rate * own.seconds_left < 1.5 * work:
                work = 2 * rounds.rate * own.seconds_left  # the last, which cools by the clock
            began = time.monotonic()
            rounds.least = min(rounds.run(work, random, own), rounds.least)
            rounds.rate = work / max(time.monotonic() - began, 1e-6)
            left.spend(work / WORK_PER_ITERATION)
            self._offer(budget)

    def _next_round(self) -> tuple[_Rounds, float]:
        """One that hasn't been tried isn't behind."""
        with self._lock:
            rounds = min(
                (self._annealing, self._beams),
                key=lambda one: (one.done + one.work / 2) * (HANDICAP if self.cost < one.least < inf else 1.0),
            )
            work, rounds.work, rounds.done = rounds.work, rounds.growth * rounds.work, rounds.done + rounds.work
            return rounds, work

    def _anneal(self, work: float, random: Random, budget: Budget) -> float:
        """Afresh, or from the best list."""
        is_afresh, before = self.cost == inf or random.random() < 0.5, self.cost
        start, temperature = (self._first, HOT) if is_afresh else (self.best, WARM * 2 ** random.uniform(-1, 1))
        cost = self._cool(start, temperature, work, budget, time_charge=random.choice(TIME_CHARGES))
        return cost if is_afresh or cost < before else inf

    def _beam(self, work: float, random: Random, budget: Budget) -> float:
        """After the cargo aboard, or after a part of the best list."""
        best, is_afresh = self.best, not self._to_go or random.random() < 0.35
        is_aboard = best & CLASS >= self._classes
        # Each time charge has prices of its own, which have to repay their time.
        time_charge = random.choice(TIME_CHARGES[: int(self._beams.done / self._prices_work / 3) + 1])
        trips = self._with_time_charge(time_charge)
        with self._lock:
            is_first = time_charge not in self._to_go
            self._to_go.setdefault(time_charge, None)
        if is_first:
            self._to_go[time_charge] = cost_to_go(trips, dispatched(trips, best[is_aboard])[2], budget)
        if (to_go := self._to_go[time_charge]) is None:  # another thread is still at them
            self._anneal(work, random, budget)
            return inf
        kept = is_aboard | (np.arange(len(best)) < (not is_afresh) * random.uniform(0, 0.85) * len(best))
        width = min(
            0.4 * work / len(self.choices) / (len(best) - kept.sum() + 1), widest(trips, self.choices, len(best))
        )
        sequel = beam_search(trips, to_go, self.choices, dispatched(trips, best[kept])[2], int(width) + 1, budget)
        before, cost = self.cost, self._cool(np.append(best[kept], sequel).astype(np.int64), MILD, work / 3, budget)
        return cost if is_afresh or cost < before else inf

    def _with_time_charge(self, time_charge: float) -> Trips:
        """With a price on each day that a vessel is away, which keeps the fleet some slack for what is to come."""
        trips = self._trips
        back = (trips.returns[trips.trips[:, :, RETURN]] >> DAY_BIT).min(axis=2)
        days = trips.trips[:, :, SEA_DAYS] + np.where(back < trips.most.shape[1], back, 0)
        usual_days = days[self.choices & CLASS, (self.choices & TRADE) >> TRADE_BIT].mean()
        price = time_charge * self._trip_cost / max(usual_days, 1.0)
        return trips._replace(trip_cost=trips.trip_cost + price * days, demurrage=trips.demurrage + price)

    def _warm_start(self, plan: Plan, budget: Budget) -> None:
        known = np.array(self.trades.shiploads(plan.voyages), dtype=np.int64)
        lands_all_aboard = np.count_nonzero(known & CLASS >= self._classes) == len(self.trades.laden)
        if lands_all_aboard and len(known):
            self._keep(known)
            self._offer(budget)  # as it is, in case changes cost something
            self._cool(known, MILD / 2, self._annealing.work, budget)
            self._offer(budget)

    def _cool(
        self, start: np.ndarray, temperature: float, work: float, budget: Budget, time_charge: float = 0.0
    ) -> float:
        """The least cost that it meets. Waiting is dear at first, by its time charge, and spilling cheap."""
        trips, lists = self._trips, lists_of(self._trips, start, 2 * max(len(start), len(self._first)) + 50)
        done, least, cooling = 0.0, self._keep(start), Cooling(budget)
        # Cargo aboard always has a time charge: once it is late, the list closes up around its missing vessel.
        is_aboard = np.arange(len(trips.demurrage)) >= self._classes
        waiting_cost = (self._with_time_charge(3.0).demurrage - trips.demurrage) * np.where(is_aboard, 1.0, time_charge)
        batch = int(min(BATCH, work / STAGES)) + 1
        while done < work and budget.goes_on():
            progress = cooling.progress(done / work)
            share = geometric(temperature, COLD, progress)
            spill_cost = np.minimum(trips.spill_cost, self._freight * SPILL_CAP * HOT / share)
            demurrage = trips.demurrage + max(1 - 1.4 * progress, 0.0) * waiting_cost
            sweep = Sweep(share * self._trip_cost, batch, SLACK * self._trip_cost, self._classes)
            done += anneal_list(trips._replace(spill_cost=spill_cost, demurrage=demurrage), lists, sweep)
            least = min(least, self._keep(lists.shiploads[RECORD, : lists.sizes[RECORD]]))
            is_plan_due = cooling.elapsed_s > 2.0 and time.monotonic() > self._offered_at + _PAUSE * self._offer_s
            if is_plan_due and not budget.iterations:
                self._offer(budget)
        return least

    def _keep(self, shiploads: np.ndarray) -> float:
        cost = dispatched(self._trips, shiploads)[0]
        with self._lock:
            if cost < self.cost - 1e-9 * abs(cost):
                self.best, self.cost = shiploads.copy(), cost
        return cost

    def _offer(self, budget: Budget) -> None:
        with self._lock:
            best, is_new, self._offered = self.best, self.cost < self._offered, self.cost
        if is_new:
            self._offered_at = began = time.monotonic()
            voyages = self.trades.voyages(best, dispatched(self._trips, best)[1])
            cost = complete_voyages(self._search, Plan(voyages=voyages), (Decision.VOYAGE,), budget)
            self._plan_cost = min(self._plan_cost, cost)
            self._offered_at, self._offer_s = time.monotonic(), time.monotonic() - began

    def _freights(self) -> np.ndarray:
        """[tank, 1]: what it costs to carry a unit there by the dearest trip, or else by a usual one."""
        trips = self._trips
        freight = np.full(len(trips.most), self._trip_cost / trips.calls[:, QUANTITY].mean())
        lands = (trips.trips[:, :, [LOADING, DISCHARGE]] != NO_CALL).all(axis=2)
        calls = trips.calls[trips.trips[lands, DISCHARGE]]
        np.maximum.at(freight, calls[:, TANK], trips.trip_cost[lands] / calls[:, QUANTITY])
        return freight[:, None]

    def _first_list(self) -> np.ndarray:
        """The cargo aboard as it can arrive, and then what each tank needs in time, by classes in turn."""
        trips, due = self._trips, []
        days, discharges = trips.trips[:, :, SEA_DAYS], trips.trips[:, :, DISCHARGE]
        for group in range(self._classes, len(days)):
            trade = int(np.where(discharges[group] == NO_CALL, inf, days[group]).argmin())
            due.append((days[group, trade] - trips.most.shape[1], group | trade << TRADE_BIT))
        random, sizes = Random(0), [len(members) for members in self.trades.members]
        for tank, least in enumerate(trips.least):
            serves = (discharges != NO_CALL) & (trips.calls[discharges, TANK] == tank)
            options, taken = np.argwhere(serves[: self._classes]).tolist(), 0
            while options and taken < least[-1] and len(due) < trips.vessels * len(least):
                group, trade = random.choices(options, [sizes[group] for group, _ in options])[0]
                due.append((np.searchsorted(least, taken + 1) - days[group, trade], group | trade << TRADE_BIT))
                taken += trips.calls[discharges[group, trade], QUANTITY]
        first = np.array([shipload for _, shipload in sorted(due)], dtype=np.int64)
        return first[(dispatched(trips, first)[1][:, VESSEL] >= 0) | (first & CLASS >= self._classes)]


@cache
def compile_search() -> None:
    """Calls each kernel on the smallest of cases, whose types are those of every case."""
    shuttles, budget = shuttles_of(smallest_search()), Budget(inf)
    assert shuttles is not None
    trips = shuttles.trades.trips
    seed_moves(0)
    anneal_list(trips, lists_of(trips, shuttles.choices, 9), Sweep(1.0, 1, 1.0, len(trips.trips)))
    if to_go := cost_to_go(trips, trips.start, budget):
        beam_search(trips, to_go, shuttles.choices, trips.start, 1, budget)
