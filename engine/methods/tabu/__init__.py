"""Tabu search over the schedules of run-mode reactors. Only running it imports numba."""

from typing import TYPE_CHECKING

from engine.data.findings import CaseError
from engine.methods.compiled import warm_up
from engine.methods.tabu.scope import fixes_flows, scheduled_reactors, suits

if TYPE_CHECKING:
    from engine.methods.search import Budget, Search
    from engine.methods.workbench import Workbench

__all__ = ["bound", "compile_kernels", "fixes_flows", "run", "suits"]


def run(search: "Search", budget: "Budget", bench: "Workbench | None" = None) -> None:
    """Offer better plans until the budget is spent. Raises CaseError if the case has no run-mode reactor.

    Where it needs the model, it takes that of `bench`.
    """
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
        from engine.methods.workbench import Workbench

        search_with_lp(bench or Workbench(search), budget)


def bound(search: "Search", budget: "Budget") -> None:
    """Prove a bound on one thread, where the schedule fixes all flows. It returns once the bound stops rising."""
    if fixes_flows(search.problem):
        from engine.methods.tabu.lagrange import prove_bound

        prove_bound(search, budget)


def compile_kernels() -> None:
    from engine.methods.tabu import control, lagrange

    control.compile_search()
    lagrange.compile_bound()
