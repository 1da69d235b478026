"""Annealing over the lots that are set up. Only running it imports numba."""

from typing import TYPE_CHECKING

from engine.methods.compiled import warm_up

if TYPE_CHECKING:
    from engine.methods.projected import Projection
    from engine.methods.search import Search


def projection_of(search: "Search") -> "Projection":
    warm_up("lots")
    from engine.methods.lots.projection import LotProjection

    return LotProjection(search.problem)


def compile_kernels() -> None:
    from engine.methods.lots.control import compile_moves

    compile_moves()
