"""A bound for a case with vessels: an LP on the lean network with the fleet pooled, tightened by rounds of cuts.

The lean network only delivers just in time, so its optimum bounds nothing as it stands. The case is first relaxed
until delivering just in time is provably as good as any other way.
"""

from dataclasses import fields, replace
from math import inf

import numpy as np

from engine.methods import scope
from engine.methods.search import Budget, Search
from engine.methods.voyages.fleet import FleetEncoding
from engine.methods.voyages.lean.conditions import Unsuited
from engine.methods.voyages.lean.network import Lean
from engine.methods.voyages.relaxation.cut_model import CutModel
from engine.model import solver
from engine.problem.problem import NONE, Problem, Tanks

LEAST_PROGRESS = 1e-3  # the share by which a round of cuts must raise the bound for another to follow
PRECISION = 1e-7  # of the solver's optimum


def prove_bound(search: Search, budget: Budget) -> None:
    try:
        model = CutModel(Lean(FleetEncoding(_relaxed(search.problem))))
    except Unsuited:
        return
    last = -inf
    while budget.goes_on():
        solved = solver.solve(model.program(), budget.seconds_left, settings={"solver": "ipm"}, on_log=budget.on_log)
        if solved.x is None:
            break
        search.prove(solved.bound - PRECISION * abs(solved.bound), "The LP of the lean network")
        has_stalled = solved.bound - last < LEAST_PROGRESS * abs(solved.bound)
        if has_stalled or not model.add_cuts(solved.x):
            break
        last = solved.bound


def _relaxed(problem: Problem) -> Problem:
    """With unlimited tanks and lanes, in which stock is never cheaper to hold downstream.

    Any shipment can then be put off until its goods are needed, at no loss. Raises Unsuited.
    """
    lanes, tanks, orders = problem.lanes, problem.tanks, problem.orders
    ports = FleetEncoding(problem).ports
    senders = {*lanes.source.tolist(), *ports}
    is_firm = orders.minimum >= orders.quantity
    # A customer's own stock is netted against its earliest orders, which is best only if they are all alike.
    is_netted = ~np.isin(orders.location, list(senders))
    terms = np.column_stack([orders.location, orders.product, orders.price + orders.shortage_cost, is_firm])
    kinds = set(map(tuple, terms[is_netted].tolist()))
    is_late = (orders.last_period > orders.period) | (orders.due_day < problem.calendar.start[orders.period])
    causes = {
        "rules that it doesn't know": not scope.LEAN_BOUND.can_bound(problem.features),
        "discounting": problem.discount_rate != 0,
        "lanes that change over time": any(np.any(v != v[:, :1]) for v in (lanes.cost, lanes.days, lanes.exists)),
        "late deliveries": np.any(is_late & is_netted),
        "unlike orders on one stock": len(kinds) > len({kind[:2] for kind in kinds}),
        "levels below 0": np.any(tanks.may_go_negative),
        "goods that leave a customer": any(np.any(q < 0) for key, q in problem.supply.items() if key[0] not in senders),
        "shipping that is cheaper than holding": np.any(lanes.cost < lanes.days * tanks.holding_cost.max(initial=0)),
    }
    for cause, applies in causes.items():
        if applies:
            raise Unsuited(cause)
    return replace(
        problem,
        features=problem.features & scope.LEAN_BOUND.known,
        tanks=_relaxed_tanks(problem, senders),
        lanes=replace(lanes, minimum=np.zeros_like(lanes.minimum), limit_per_day=np.full_like(lanes.minimum, inf)),
        orders=replace(orders, minimum=orders.quantity * is_firm),
        locations=[replace(location, receiving_limit=inf) for location in problem.locations],
        fixed_runs=[],
        pinned_until_day=0.0,
    )


def _relaxed_tanks(problem: Problem, senders: set[int]) -> Tanks:
    """A place that can send a product to a tank gets a tank for it too."""
    lanes, tanks, products = problem.lanes, problem.tanks, len(problem.products)
    holding = np.full((len(problem.locations), products), inf)
    holding[tanks.location, tanks.product] = tanks.holding_cost.min(axis=1, initial=inf)
    lane, product = np.nonzero((lanes.product[:, None] == NONE) | (lanes.product[:, None] == np.arange(products)))
    for _ in senders:
        np.minimum.at(holding, (lanes.source[lane], product), holding[lanes.target[lane], product])
    location, product = np.nonzero(np.isfinite(holding))
    old = np.array(
        [tanks.index.get(key, NONE) for key in zip(location.tolist(), product.tolist(), strict=True)], dtype=int
    )
    shape = (len(old), len(problem.calendar))
    # A customer's minimum could be worth an order, which netting its stock doesn't foresee.
    keeps_minimum = np.isin(location, list(senders)) & (old != NONE)
    values = {field.name: np.zeros(shape) for field in fields(Tanks)} | {
        "location": location,
        "product": product,
        "opening": np.where(old != NONE, tanks.opening[old], 0.0),
        "end_minimum": np.where(keeps_minimum, tanks.end_minimum[old], -inf),
        "end_maximum": np.full(len(old), inf),
        "capacity": np.full(shape, inf),
        "minimum": tanks.minimum[old] * (keeps_minimum[:, None] & np.isnan(tanks.shortfall_cost[old])),
        "holding_cost": np.broadcast_to(holding[location, product, None], shape),
        "shortfall_cost": np.full(shape, np.nan),
        "overflow_cost": np.full(shape, np.nan),
    }
    return Tanks(**values)
