"""Annealing over voyages, and over campaigns with them, priced by the flow LP. Only running it imports numba."""

from typing import TYPE_CHECKING

from engine.methods.compiled import warm_up

if TYPE_CHECKING:
    from engine.methods.projected import Projection
    from engine.methods.search import Budget, Search
    from engine.methods.voyages.annealing.planner import Planner


def planner_of(search: "Search") -> "Planner":
    warm_up("voyages")
    from engine.methods.voyages.annealing.planner import Planner

    return Planner(search)


def guided(planner: "Planner", budget: "Budget") -> None:
    from engine.methods.voyages.annealing.control import search_guided

    search_guided(planner, budget)


def plain(planner: "Planner", budget: "Budget") -> None:
    from engine.methods.voyages.annealing.control import search_plain

    search_plain(planner, budget)


def projection_of(search: "Search", is_rolling: bool = False) -> "Projection":
    warm_up("voyages")
    from engine.methods.voyages.annealing.projection import VoyageProjection

    return VoyageProjection(search, is_rolling)


def roll(search: "Search", budget: "Budget") -> None:
    """Rolling horizon, with the search inside each window."""
    warm_up("voyages")
    from engine.methods.voyages.annealing.rolling import roll_windows

    roll_windows(search, budget)


def bound(search: "Search", budget: "Budget") -> None:
    """Prove a bound on one thread, if its relaxation fits the case. It returns once the bound stops rising.

    Where routes are generated it holds for every sequence of ports.
    """
    from engine.methods.voyages.relaxation.bound import prove_bound

    prove_bound(search, budget)


def compile_kernels() -> None:
    from engine.methods.voyages.warming import compile_search

    compile_search()
