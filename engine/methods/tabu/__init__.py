"""Tabu search over the schedules of run-mode reactors. Only running it imports numba."""

from typing import TYPE_CHECKING

from engine.data.findings import CaseError
from engine.methods.compiled import warm_up
from engine.methods.tabu.scope import fixes_flows, scheduled_reactors, suits

if TYPE_CHECKING:
    from engine.methods.search import Budget, Search

__all__ = ["bound", "compile_kernels", "fixes_flows", "run", "suits"]


def run(search: "Search", budget: "Budget") -> None:
    """Offer better plans until the budget is spent. Raises CaseError if the case has no run-mode reactor."""
    if not scheduled_reactors(search.problem):
        raise CaseError(
            "Tabu search schedules reactors whose operation is run-mode, and this case has none. "
            "Use the method auto, or mip for a small case and rolling for a long horizon."
        )
    warm_up("tabu")
    if fixes_flows(search.problem):
        from engine.methods.tabu.control import search_alone

        search_alone(search, budget)
    else:
        from engine.methods.tabu.with_lp import search_with_lp

        search_with_lp(search, budget)


def bound(search: "Search", budget: "Budget") -> None:
    """Prove a bound on one thread, where the schedule fixes all flows. It returns once the bound stops rising."""


def compile_kernels() -> None:
    from engine.methods.tabu import control

    control.compile_search()
