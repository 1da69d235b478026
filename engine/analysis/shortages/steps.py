"""The words in which the ways to get more of a product are described."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from engine.analysis.attention import lost_demand
from engine.check.cells import CellFinder
from engine.check.replay import ABSOLUTE, RELATIVE
from engine.check.result import Result
from engine.check.words import Words

Node = tuple[int, int, int]  # a location, a product and a slice


@dataclass(frozen=True)
class Cause:
    kind: str  # reactor, resource, raw material, purchase, tank, rest, lane, vessel, port, no source, ...
    message: str
    sheet: str = ""
    row: int | None = None  # in Problem.case's table
    column: str = ""


@dataclass(frozen=True)
class Step:
    """One way to get more to a node: from any of `origins` or, with none, from a source right there."""

    origins: tuple[Node, ...] = ()
    takes: str = ""  # what doing so involves, if that is worth telling
    blocked_by: Cause | None = None
    inputs: tuple[tuple[Node, float], ...] = ()  # of a recipe: all are needed, and so much of each is paid for
    cost: float = 0.0  # of a unit, discounted. It errs on the low side, so that no way is wrongly called too dear


def has_room(used: float, limit: float) -> bool:
    return bool(limit - used > 10 * ABSOLUTE + RELATIVE * abs(used))


class Steps(ABC):
    """One kind of step."""

    def __init__(self, result: Result, cells: CellFinder) -> None:
        self.result, self.problem, self.words, self._cells = result, result.problem, Words(result.problem), cells

    @abstractmethod
    def to(self, node: Node) -> Iterator[Step]: ...

    def when(self, location: int, at: int) -> tuple[int, str]:
        grid = self.problem.locations[location].grid
        return at // grid.slices, self.words.period(at // grid.slices)

    def cause(self, kind: str, message: str, sheet: str, column: str, key: dict[str, str], period: int) -> Cause:
        return Cause(kind, message, sheet, self._cells.row(sheet, key, column, period), column)

    def shared(self, lump: float, product: int, batch: float) -> float:
        """A unit's share of a cost that is paid once, if all the demand that is missed helps to bear it."""
        return lump / max(batch if product in self._raw_materials else min(batch, self._missed), ABSOLUTE)

    @cached_property
    def _missed(self) -> float:
        return float((lost_demand(self.result) + self.result.late).sum())

    @cached_property
    def _raw_materials(self) -> set[int]:
        recipes = (recipe for reactor in self.problem.reactors for mode in reactor.modes for recipe in mode.recipes)
        return {product for recipe in recipes for product in recipe.products[recipe.uses.any(axis=1)].tolist()}
