"""Why owed demand is late or lost. `explaining` finds the causes, and needs a solver."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from engine.analysis.remedies import Edit
from engine.analysis.remedies.diagnosis import Relaxation


@dataclass(frozen=True)
class Cause:
    kind: str  # a kind of limit, outage, doesn't pay, other choices, no source, ...
    message: str
    sheet: str = ""
    row: int | None = None  # in Problem.case's table
    column: str = ""
    edits: tuple[Edit, ...] = field(default=(), compare=False, repr=False)  # the easing that was seen to help
    serves: float = field(default=0.0, compare=False)  # how much more of the order that easing delivered
    maker: str = field(default="", compare=False)  # the reactor that then made it


@dataclass(frozen=True)
class Shortage:
    order: int
    late: float
    lost: float
    cost: float  # shortage and late costs, and the revenue that the objective misses. Discounted
    message: str
    causes: tuple[Cause, ...]  # the one whose easing serves most comes first
    row: int  # in Problem.case's Demand


class Group(NamedTuple):
    cause: Cause
    shortages: list[Shortage]


def by_cause(shortages: list[Shortage]) -> list[Group]:
    """Each shortage under its main cause, the costliest first."""
    groups = defaultdict(list)
    for shortage in shortages:
        groups[shortage.causes[0].message].append(shortage)
    ranked = sorted(groups.values(), key=lambda own: (-sum(s.cost for s in own), -sum(s.late + s.lost for s in own)))
    return [Group(own[0].causes[0], own) for own in ranked]


def with_causes(relaxations: list[Relaxation], held_back: Sequence[tuple[int, str]]) -> list[Relaxation]:
    """An order that no plan can meet is told what holds it back, ahead of the advice to lower it."""
    limits = dict(held_back)

    def explained(each: Relaxation) -> Relaxation:
        rows = (each.row, *(edit.row for edit in each.edits)) if each.rule == "order minimum" else ()
        cause = next((limits[row] for row in rows if row in limits), None)
        other_way = each.advice[:1].lower() + each.advice[1:]
        return replace(each, advice=f"Ease what holds it back: {cause}. Or {other_way}") if cause else each

    return list(map(explained, relaxations))
