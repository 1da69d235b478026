"""The features that each fast search and each special bound knows. A tightening's are in model/tightening.

A search takes a case as it is only if it knows all its rules, and otherwise a projection of it. A bound may leave out
only rules that restrict. Some known rules also have to take a certain form, which is tested here or by the search.
"""

from math import isnan

import numpy as np

from engine.problem.features import Scope
from engine.problem.problem import NONE, Problem, Reactor

_STOCK = ("end limits", "negative stock", "rent", "soft limits", "supply", "tank minimums")
_TIME = ("change cost", "discounting", "outages", "pins", "second objective", "slices")
_REACTORS = ("changeovers", "design", "min run days", "run-modes", "use limits")

TABU = Scope.of(*_STOCK, *_TIME, *_REACTORS, "late orders", "ports", "port limits", "recovery", "resources")
_FLEET = ("ballast cost", "location costs", "port limits", "ports", "vessels")
_AT_SEA = ("cargo aboard", "demurrage", "fixed cargo", "loading rates", "open routes", "waiting")
_LEAN = (
    *_STOCK,
    *_TIME,
    *_REACTORS,
    "campaigns",
    "goods under way",
    "lane limits",
    "lanes",
    "late orders",
    "purchases",
)

VOYAGES = Scope.of(*_LEAN, *_FLEET, *_AT_SEA, "receiving limits")
LEAN_BOUND = Scope.of(*_LEAN, *_FLEET, "receiving limits")
SHUTTLES = Scope.of(
    *_FLEET, "burning", "cargo aboard", "demurrage", "end limits", "loading rates", "open routes", "outages",
    "purchases", "supply", "tank minimums", "waiting",
)  # fmt: skip
# The fleet as flows on legs, in place of the model's vessels. All other rules are the model's own blocks.
POOLED_FLEET = Scope.of(
    *_LEAN, *_FLEET, *_AT_SEA, "blends", "book value", "burning", "cover", "disposal", "early orders", "fixed design",
    "locations for sale", "long changeovers", "long contracts", "lots", "means", "pipes", "price breaks", "recovery",
    "shelf life", "tank farm",
)  # fmt: skip


def can_shuttle(problem: Problem) -> bool:
    """Whether the tanks at the ports fill and drain by themselves, and each cargo aboard is of one product."""
    return (
        bool(problem.vessels)
        and problem.objective.counts_costs
        and not (problem.reactors or len(problem.lanes))
        and all(len(vessel.aboard) <= 1 for vessel in problem.vessels)
    )


def only_shuttles(problem: Problem) -> bool:
    """Whether every voyage takes one product from one port to one other."""
    return (
        can_shuttle(problem)
        and all(len(route.load_at) <= 1 and len(route.discharge_at) <= 1 for route in problem.routes)
        and len(set(problem.tanks.location.tolist())) == len(problem.tanks)
    )


def shuttles_settle(problem: Problem) -> bool:
    """Whether a list of full shiploads leaves next to nothing to decide."""
    is_full = all(vessel.min_load == vessel.capacity for vessel in problem.vessels)
    return only_shuttles(problem) and is_full and SHUTTLES.covers(problem.features)


def tabu_settles(problem: Problem) -> bool:
    """Whether a schedule of the run-mode reactors leaves nothing to decide, so that the search needs no LP."""
    return TABU.covers(problem.features) and _has_only_a_schedule(problem)


def tabu_can_bound(problem: Problem) -> bool:
    return TABU.can_bound(problem.features) and _has_only_a_schedule(problem)


def _has_only_a_schedule(problem: Problem) -> bool:
    orders = problem.orders
    slices = np.array([location.grid.slices for location in problem.locations])[orders.location]
    is_fixed = (orders.minimum == orders.quantity) & (orders.last_period == orders.period) & (slices == 1)
    return (
        bool(problem.reactors)
        and all(_only_picks_modes(problem, reactor) for reactor in problem.reactors)
        and bool((is_fixed | (orders.quantity == 0)).all())
    )


def _only_picks_modes(problem: Problem, reactor: Reactor) -> bool:
    may_switch = problem.design_is_free and not isnan(reactor.closing_cost if reactor.is_open else reactor.opening_cost)
    return (
        not may_switch
        and (reactor.needs == NONE or problem.reactors[reactor.needs].is_open)
        and all(len(mode.recipes) == 1 for mode in reactor.modes)
    )
