"""Runs the search for a moment on the smallest of cases, so that every kernel is compiled for the types it meets."""

from functools import cache
from math import inf

from engine.data.case import Case
from engine.methods.options import Options
from engine.methods.search import Budget, Search
from engine.methods.voyages.annealing.loop import propose
from engine.methods.voyages.annealing.planner import Planner
from engine.problem.build import build_problem


def smallest_search() -> Search:
    sheets: dict[str, list[dict]] = {
        "Periods": [{"period": "week", "days": 7}],
        "Products": [{"product": "pulp"}],
        "Locations": [{"location": "mill", "port": "load"}, {"location": "quay", "port": "discharge"}],
        "Tanks": [{"location": "mill", "product": "pulp", "opening": 1}],
        "Demand": [{"location": "quay", "product": "pulp", "period": "week", "quantity": 1, "shortage cost": 9}],
        "Vessels": [{"vessel": "ship", "capacity": 1, "speed": 1, "voyage cost": 1}],
        "Distances": [{"from": "mill", "to": "quay", "miles": 1}],
    }
    return Search(build_problem(Case.from_rows(sheets)), Options())


@cache
def compile_search() -> None:
    planner, budget = Planner(smallest_search()), Budget(inf)
    planner.can_sail(planner.first_schedule())
    chain = planner.guided_chain(seed=0)
    chain.restart(planner.first_schedule(), budget)
    chain.advance(1.0, 1.0, budget)
    propose(chain.fleet, chain.production, chain.walk)
