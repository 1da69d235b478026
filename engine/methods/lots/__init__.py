"""Annealing over the lots that are set up, for plain lot sizing. Only running it imports numba."""

from typing import TYPE_CHECKING

from engine.methods.compiled import warm_up
from engine.methods.lots.sourcing import suits

if TYPE_CHECKING:
    from engine.methods.search import Budget
    from engine.methods.workbench import Workbench

__all__ = ["compile_kernels", "run", "suits"]


def run(bench: "Workbench", budget: "Budget") -> None:
    """Cools once over the whole budget, and offers the LP's quantities for the lots that it ends with."""
    warm_up("lots")
    from engine.methods.lots.cooling import cool

    cool(bench, budget)


def compile_kernels() -> None:
    from engine.methods.lots.cooling import compile_moves

    compile_moves()
