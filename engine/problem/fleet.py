"""The vessels of a Problem, and what a plan decides about them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from engine.problem.indices import NONE, Span

Stop = tuple[int, bool]  # a port, and whether the call loads


class Cargo(NamedTuple):
    vessel: int
    day: int
    location: int
    product: int
    loaded: float
    discharged: float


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
    ballast_cost_per_mile: float  # a spot vessel doesn't pay it
    wait_days: int = 0
    demurrage: float = 0.0
    aboard: tuple[tuple[int, float], ...] = ()  # product and quantity, which its first voyage must discharge
    fixed_cargo: tuple[Cargo, ...] = ()

    @property
    def total_aboard(self) -> float:
        return sum(quantity for _, quantity in self.aboard)


@dataclass(frozen=True)
class Route:
    name: str
    load_at: tuple[int, ...]  # none: it discharges the cargo aboard at the start
    discharge_at: tuple[int, ...]  # none: its cargo is still aboard at the end
    vessel: int = NONE
    cost: float = 0.0
    generated: bool = False

    @property
    def ports(self) -> tuple[int, ...]:
        return self.load_at + self.discharge_at

    @property
    def stops(self) -> tuple[Stop, ...]:
        return tuple((port, position < len(self.load_at)) for position, port in enumerate(self.ports))

    @property
    def is_open(self) -> bool:
        """Whether one of its ends is blank."""
        return not (self.load_at and self.discharge_at)


@dataclass(frozen=True)
class Voyage:
    """Two voyages with one vessel, route and day are the same to pins and changes, whatever their `timing`."""

    vessel: int
    route: Route
    day: int  # of the first call, from 0
    # For each call, the days from `day` to its first, and its length. Empty if it neither waits nor stays anywhere.
    timing: tuple[tuple[int, int], ...] = field(default=(), compare=False)


class Call(NamedTuple):
    port: int
    loads: bool
    day: int  # its first
    days: int
    waited: int  # days at anchor before it; below 0 if the vessel can't be there yet

    @property
    def last_day(self) -> int:
        return self.day + self.days - 1

    @property
    def berth_days(self) -> range:
        return range(self.day, self.day + self.days)


@dataclass(frozen=True)
class DueCall:
    """A call of a voyage that began before the start."""

    location: int
    day: int
    handled: float
