"""Annealing over voyages, and over campaigns with them, priced by the flow LP. Only running it imports numba."""

from typing import TYPE_CHECKING

from engine.methods.compiled import warm_up

if TYPE_CHECKING:
    from engine.methods.search import Budget, Search

__all__ = ["bound", "compile_kernels", "roll", "run"]


def run(search: "Search", budget: "Budget") -> None:
    """Offer better plans for a case with vessels until the budget is spent."""
    warm_up("voyages")
    from engine.methods.voyages.control import search_voyages

    search_voyages(search, budget)


def roll(search: "Search", budget: "Budget") -> None:
    """Rolling horizon, with the search inside each window."""
    warm_up("voyages")
    from engine.methods.voyages.rolling import roll_windows

    roll_windows(search, budget)


def bound(search: "Search", budget: "Budget") -> bool:
    """Prove a bound on one thread, returning once it stops rising. False if its relaxation doesn't fit the case.

    Where routes are generated it holds for every sequence of ports.
    """
    from engine.methods.voyages.relaxation import prove_bound

    return prove_bound(search, budget)


def compile_kernels() -> None:
    from engine.methods.voyages.warming import compile_search

    compile_search()
