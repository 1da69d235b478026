"""Annealing and beam search over shiploads, for fleets that shuttle between tanks. Only running it imports numba."""

from typing import TYPE_CHECKING

from engine.methods.compiled import warm_up

if TYPE_CHECKING:
    from engine.methods.search import Search
    from engine.methods.shuttles.control import Shuttles


def prepared(search: "Search") -> "Shuttles | None":
    """None if no vessel can carry a load on a direct route, or a cargo aboard has none."""
    warm_up("shuttles")
    from engine.methods.shuttles.control import shuttles_of

    return shuttles_of(search)


def compile_kernels() -> None:
    from engine.methods.shuttles.control import compile_search

    compile_search()
