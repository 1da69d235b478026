"""Plans around a search's voyages, without the model's choice among all voyages, which may be too large to build."""

from dataclasses import replace

from engine.check.checker import check_plan
from engine.methods.completion import complete_vector
from engine.methods.search import Budget, Search
from engine.methods.workbench import Workbench
from engine.model.blocks.given_voyages import GivenVoyages
from engine.model.build import build_model
from engine.model.tags import Decision
from engine.problem.plan import Plan


def complete_voyages(search: Search, schedule: Plan, kept: tuple[Decision, ...], budget: Budget) -> float:
    """As `complete`, with no repair. The voyages must be such as can be sailed."""
    problem, voyages = search.problem, schedule.voyages
    routes = list(dict.fromkeys(voyage.route for voyage in voyages))
    model = build_model(
        replace(problem, routes=routes), strong=False, vessels=lambda draft: GivenVoyages(draft, voyages)
    )
    return complete_vector(Workbench(search, model), model.integers_of(check_plan(problem, schedule)), kept, budget)
