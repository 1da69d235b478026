"""Runs the search for a moment on the smallest of cases, so that every kernel is compiled for the types it meets."""

from functools import cache
from math import inf

import numpy as np

from engine.data.case import Case
from engine.methods.options import Options
from engine.methods.search import Budget, Search
from engine.methods.voyages.anneal import propose
from engine.methods.voyages.beam import best_sequel
from engine.methods.voyages.dispatch import dispatched
from engine.methods.voyages.planner import Planner
from engine.methods.voyages.reorder import Sweep, lists_of, reorder
from engine.methods.voyages.trades import Trades
from engine.methods.voyages.worth import worth_of
from engine.problem.build import build_problem


@cache
def compile_search() -> None:
    sheets: dict[str, list[dict]] = {
        "Periods": [{"period": "week", "days": 7}],
        "Products": [{"product": "pulp"}],
        "Locations": [{"location": "mill", "port": "load"}, {"location": "quay", "port": "discharge"}],
        "Tanks": [{"location": "mill", "product": "pulp", "opening": 1}],
        "Demand": [{"location": "quay", "product": "pulp", "period": "week", "quantity": 1, "shortage cost": 9}],
        "Vessels": [{"vessel": "ship", "capacity": 1, "speed": 1, "voyage cost": 1}],
        "Distances": [{"from": "mill", "to": "quay", "miles": 1}],
    }
    search = Search(build_problem(Case.from_rows(sheets)), Options())
    planner, budget = Planner(search), Budget(inf)
    planner.can_sail(planner.first_schedule())
    chain = planner.guided_chain(seed=0)
    chain.restart(planner.first_schedule(), budget)
    chain.advance(1.0, 1.0, budget)
    propose(chain.fleet, chain.mills, chain.walk)
    trips = Trades(planner.charts, chain.walk.current.voyages[:0]).trips
    shiploads, groups = np.zeros(1, dtype=np.int64), len(trips.trips)
    reorder(trips, lists_of(trips, shiploads, 9), Sweep(1.0, 1, 1.0, groups))
    if worth := worth_of(trips, trips.start, budget):
        best_sequel(trips, worth, shiploads, dispatched(trips, shiploads)[2], 1, budget)
