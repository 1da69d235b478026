"""The vessels of a Problem, and what a plan decides about them."""

from dataclasses import dataclass
from typing import NamedTuple

from engine.problem.indices import NONE, Span


@dataclass(frozen=True, eq=False)
class Vessel:
    name: str
    is_spot: bool
    capacity: float
    speed_knots: float
    cost_per_mile: float
    hire_per_day: float
    voyage_cost: float
    start: int
    free_day: float
    last_call_day: int | None  # if given, its first voyage also follows a call at `start` on that day
    min_load: float
    outages: tuple[Span, ...]


@dataclass(frozen=True)
class Route:
    name: str
    load_at: tuple[int, ...]
    discharge_at: tuple[int, ...]
    vessel: int = NONE
    cost: float = 0.0
    generated: bool = False

    @property
    def ports(self) -> tuple[int, ...]:
        return self.load_at + self.discharge_at


@dataclass(frozen=True)
class Voyage:
    vessel: int
    route: Route
    day: int  # of the first call, from 0


class Cargo(NamedTuple):
    vessel: int
    day: int
    location: int
    product: int
    loaded: float
    discharged: float


@dataclass(frozen=True)
class DueCall:
    """A call of a voyage that began before the start."""

    location: int
    day: int
    handled: float
