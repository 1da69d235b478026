"""Any case with vessels, as one that the lean network can keep.

Periods are not sliced, lanes take whole periods, and whatever could be opened or bought is there. A port either loads
or discharges. What then has no place, such as a lane into a mill, goes on as in the reference.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import nan

import numpy as np

from engine.data.calendar import INSTANT, Grid
from engine.methods import scope
from engine.methods.cooling import Allowance
from engine.methods.projected import Reference
from engine.methods.search import Budget, Search
from engine.methods.voyages.annealing.chains import COLD, HOT, WARM
from engine.methods.voyages.annealing.control import ITERATIONS_PER_VESSEL_DAY, LONGEST
from engine.methods.voyages.annealing.planner import Planner
from engine.methods.voyages.annealing.rolling import roll_windows
from engine.methods.voyages.fleet import FleetEncoding
from engine.methods.voyages.lean.conditions import cover_days
from engine.model.tags import Decision
from engine.problem.objective import OBJECTIVE_BY_NAME
from engine.problem.plan import Plan
from engine.problem.problem import NONE, Lanes, Orders, Problem, Purchase, Reactor
from engine.problem.reactors import Mode

_HASTE = 3  # the first round is so many times shorter while the planner waits for any plan at all


class VoyageProjection:
    decisions: tuple[Decision, ...] = (Decision.VOYAGE,)

    def __init__(self, search: Search, is_rolling: bool) -> None:
        self._search, self._is_rolling = search, is_rolling

    def iterations(self, effort: float) -> int:
        problem = self._search.problem
        vessel_days = len(problem.vessels) * problem.calendar.whole_days
        return int(min(effort / 16, LONGEST) * ITERATIONS_PER_VESSEL_DAY * vessel_days)

    def schedules(self, reference: Reference, effort: float, budget: Budget) -> Iterator[Plan]:
        search = Search(_lean_problem(self._search.problem, reference, budget.seed), self._search.options)
        start = self._search.best.plan if self._search.best else self._search.start
        if start is not None:
            lean, true = ([(r.name, len(r.grid)) for r in each.problem.reactors] for each in (search, self._search))
            runs = [replace(run, recipe=0) for run in start.runs] if lean == true else []
            search.start = Plan(runs=runs, voyages=start.voyages)
        planner = Planner(search)
        if planner.lean is None or not planner.can_sail(schedule := planner.first_schedule()):
            return
        if self._is_rolling:
            roll_windows(search, budget.part(0.8))
            if search.best:
                yield Plan(voyages=search.best.plan.voyages)
            return
        chain = planner.guided_chain(budget.seed)
        is_awaited = self._search.best is None and effort == 1 and budget.iterations is None
        haste = _HASTE if is_awaited else 1
        chain.makes_plans, chain.phase_one_work = False, chain.phase_one_work // haste
        temperature = WARM if budget.seed % 2 and start else HOT
        iterations = self.iterations(effort) // haste
        found = chain.cool(schedule, (temperature, COLD), iterations, Allowance(budget), share=0.85)
        yield Plan(voyages=planner.encoding.voyages(found.schedule.rows))


def _lean_problem(problem: Problem, reference: Reference, seed: int) -> Problem:
    grid, tanks, encoding = problem.calendar.grid(1), problem.tanks, FleetEncoding(problem)
    loads = [port for port in encoding.loads if port not in encoding.discharges or _mainly_loads(problem, port)]
    discharges = [port for port in encoding.discharges if port not in loads]
    reactors = [
        at for at, reactor in enumerate(problem.reactors) if reactor.modes and reactor.location not in discharges
    ]
    lanes = ~np.isin(problem.lanes.target, [*loads, *(problem.reactors[at].location for at in reactors)])
    supply = defaultdict(lambda: np.zeros(len(grid)), {k: _by_period(v, grid) for k, v in problem.supply.items()})
    for location, product, period, quantity in _left_out(reference, discharges, lanes):
        supply[location, product][period] += quantity
    roles = dict.fromkeys(loads, "load") | dict.fromkeys(discharges, "discharge")
    orders = _borrowing(problem, seed) if problem.objective.counts_costs else _all_wanted(problem)
    return replace(
        problem,
        features=problem.features & scope.VOYAGES.known,
        objective=problem.objective if problem.objective.counts_costs else OBJECTIVE_BY_NAME["cost"],
        orders=replace(orders, is_whole=np.zeros_like(orders.is_whole), first_period=orders.period),
        design_is_free=False,
        recovery=0.0,
        total_end_stock=nan,
        rest_days=np.zeros_like(problem.rest_days),
        resting={},
        pipes=[],
        resources=[],
        fixed_runs=[],
        farm=(),
        fixed_switches=(),
        cover={},
        disposal_cost={},
        shelf_life=None,
        budgets=(),
        fixed_design=(),
        fixed_sources={},
        published=None,
        pinned_until_day=problem.pinned_until_day * (not reactors),
        locations=[
            replace(
                place,
                grid=grid,
                purchase_cost=nan,
                has_single_source=False,
                port=place.port and roles.get(at, ""),
            )
            for at, place in enumerate(problem.locations)
        ],
        tanks=replace(tanks, capacity=tanks.capacity + tanks.rent_limit, rent_limit=np.zeros_like(tanks.rent_limit)),
        supply=dict(supply),
        reactors=[_reactor(problem.reactors[at], grid, problem.design_is_free) for at in reactors],
        purchases=[_purchase(purchase) for purchase in problem.purchases if purchase.location not in discharges],
        lanes=_lanes(problem.lanes if seed % 2 else _as_used(reference), lanes, grid),
        routes=[r for r in problem.routes if set(r.load_at) <= set(loads) and set(r.discharge_at) <= set(discharges)],
    )


def _mainly_loads(problem: Problem, port: int) -> bool:
    """Whether more can arise there than is ordered there."""
    tanks, orders = problem.tanks, problem.orders
    if port in {r.location for r in problem.reactors} | {p.location for p in problem.purchases}:
        return True
    supplied = sum(amounts.sum() for (location, _), amounts in problem.supply.items() if location == port)
    return bool(supplied + tanks.opening[tanks.location == port].sum() > orders.quantity[orders.location == port].sum())


def _left_out(reference: Reference, discharges: list[int], lanes: np.ndarray) -> Iterator[tuple[int, int, int, float]]:
    """The location, product, period and gain of what is made or bought at a discharge port, or goes on other lanes."""
    result = reference.result
    problem, last = result.problem, len(result.problem.calendar) - 1
    for cause in filter(result.movements.__contains__, ("made", "used", "bought")):
        for location, product, at, quantity in zip(*(part.tolist() for part in result.movements[cause]), strict=True):
            if location in discharges:
                yield location, product, at // problem.locations[location].grid.slices, quantity
    for row in (row for row in result.plan.shipments if not lanes[row.lane]):
        source, target = int(problem.lanes.source[row.lane]), int(problem.lanes.target[row.lane])
        period = row.slice // problem.locations[source].grid.slices
        arrival = problem.calendar.grid(1).slice_at(
            problem.calendar.start[period] + problem.lanes.days[row.lane, period]
        )
        yield source, row.product, period, -row.quantity
        yield target, row.product, min(arrival, last), row.quantity


def _borrowing(problem: Problem, seed: int) -> Orders:
    """To serve an order from below a soft minimum, and fill that up later, is much as if the order were served late."""
    orders, start, (days, cost) = problem.orders, problem.calendar.start, cover_days(problem)
    last = np.searchsorted(start, start[orders.last_period] + days + INSTANT) - 1
    # Borrowing comes first and true lateness after it, but an order has one rate for both.
    share = np.random.default_rng(abs(seed)).uniform(0, 0.3) * (orders.last_period > orders.period)
    late_cost = np.where(last > orders.last_period, cost + share * (orders.late_cost - cost), orders.late_cost)
    return replace(orders, last_period=last, late_cost=late_cost)


def _all_wanted(problem: Problem) -> Orders:
    """Under an objective that isn't money, a shortage outweighs any freight."""
    freight = max(vessel.voyage_cost + vessel.cost_per_mile * max(problem.miles.values()) for vessel in problem.vessels)
    shortage_cost = 100 * (1 + freight / min(vessel.capacity for vessel in problem.vessels))
    return replace(problem.orders, shortage_cost=np.full(len(problem.orders), shortage_cost))


def _by_period(amounts: np.ndarray, grid: Grid) -> np.ndarray:
    return amounts.reshape(len(grid), -1).sum(axis=1)


def _reactor(reactor: Reactor, grid: Grid, may_open: bool) -> Reactor:
    return replace(
        reactor,
        grid=grid,
        operation="run-mode" if reactor.operation == "run-mode" and not reactor.may_idle else "campaign",
        modes=tuple(map(_mode, reactor.modes)),
        available_days=_by_period(reactor.available_days, grid),
        is_open=reactor.is_open or (may_open and not np.isnan(reactor.opening_cost)),
        needs=NONE,
        follows=False,
        change_days_left=0.0,
    )


def _mode(mode: Mode) -> Mode:
    return replace(mode, recipes=mode.recipes[:1], resource_use={}, blend=None, batch_size=mode.batch_size + nan)


def _purchase(purchase: Purchase) -> Purchase:
    nothing = np.zeros_like(purchase.price)
    return replace(
        purchase, burn_value=nothing + nan, minimum=nothing, contract_fee=nothing, idle_fee=nothing, breaks=()
    )


def _as_used(reference: Reference) -> Lanes:
    """Without its minimum a lane looks better than it is. So here it runs only when it does in the reference."""
    problem, lanes = reference.result.problem, reference.result.problem.lanes
    exists = lanes.exists & (lanes.minimum == 0)
    for row in reference.result.plan.shipments:
        exists[row.lane, row.slice // problem.locations[lanes.source[row.lane]].grid.slices] = True
    return replace(lanes, exists=exists)


def _lanes(lanes: Lanes, kept: np.ndarray, grid: Grid) -> Lanes:
    length = grid.days[0]
    days = np.round(lanes.days / length) * length * np.allclose(grid.days, length)
    return Lanes(
        lanes.source[kept], lanes.target[kept], lanes.product[kept], lanes.exists[kept], lanes.cost[kept], days[kept],
        np.zeros_like(lanes.minimum[kept]), lanes.limit_per_day[kept],
    )  # fmt: skip
