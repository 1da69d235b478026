"""Tabu search over the schedules of run-mode reactors. Only running it imports numba."""

from typing import TYPE_CHECKING

from engine.methods import scope
from engine.methods.compiled import warm_up

if TYPE_CHECKING:
    from engine.methods.projected import Projection
    from engine.methods.search import Budget, Search
    from engine.methods.tabu.control import SearchAlone


def prepared(search: "Search", budget: "Budget") -> "SearchAlone":
    """The search of a case whose schedule fixes all flows."""
    warm_up("tabu")
    from engine.methods.tabu.control import SearchAlone

    return SearchAlone(search, budget)


def projection_of(search: "Search") -> "Projection":
    warm_up("tabu")
    from engine.methods.tabu.projection import ModeProjection

    return ModeProjection(search.problem, search.start)


def bound(search: "Search", budget: "Budget") -> None:
    """Prove a bound on one thread, if its relaxation fits the case. It returns once the bound stops rising."""
    if scope.tabu_can_bound(search.problem):
        warm_up("tabu")
        from engine.methods.tabu.lagrange import prove_bound

        prove_bound(search, budget)


def compile_kernels() -> None:
    from engine.methods.tabu import control, lagrange

    control.compile_search()
    lagrange.compile_bound()
