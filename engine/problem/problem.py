"""A valid case as numbers. Things refer to each other by index, and NONE is a blank reference.

An array marked [P] has a value for each period, and [S] one for each slice of its location. A blank limit is inf,
and a value that counts only "if given" is NaN where it isn't. Days count from 0 at the start of the horizon.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.data.calendar import INSTANT, Calendar, Grid
from engine.data.case import Case
from engine.problem.budgets import Budget
from engine.problem.fleet import DueCall, Route, Vessel, Voyage
from engine.problem.indices import NONE, Place, Span
from engine.problem.objective import Objective
from engine.problem.reactors import DesignPin, Mode, Pipe, Reactor, Recipe, Resource, Run
from engine.problem.tanks import FarmTank, ShelfLife, Switch, Tanks
from engine.problem.trade import Lanes, Orders, Purchase

__all__ = [
    "NONE", "DueCall", "Inbound", "Lanes", "Location", "Mode", "Orders", "Pipe", "Problem", "Published", "Purchase",
    "Reactor", "Recipe", "Resource", "Route", "Run", "Span", "Tanks", "Vessel", "Voyage", "shares_of",
]  # fmt: skip


@dataclass(frozen=True, eq=False)
class Location:
    name: str
    kind: str
    grid: Grid
    latitude: float
    longitude: float
    purchase_cost: float  # if given
    receiving_limit: float
    port: str
    port_fee: float
    port_hours: float
    handling_cost: float
    handling_limit: float
    berths: float
    largest_vessel: float
    loading_rate: float
    outages: tuple[Span, ...]
    fixed_cost_per_day: float = 0.0
    has_single_source: bool = False


@dataclass(frozen=True)
class Inbound:
    """A shipment that left before the start, and comes in evenly over a span."""

    location: int
    span: Span
    quantity: float


@dataclass(frozen=True, eq=False)
class Published:
    """A schedule to stay close to. Each difference from it costs `change_cost`, on no account."""

    change_cost: float
    # [S, mode] for each reactor: the mode that it is in at the slice's end, or the lots that are set up.
    # A slice in another mode is one change, and so is each lot or voyage added or dropped.
    modes: tuple[np.ndarray, ...]
    voyages: frozenset[Voyage]


@dataclass(frozen=True, eq=False)
class Problem:
    case: Case = field(repr=False)  # with its scenario applied
    features: frozenset[str]  # the rules that it uses
    calendar: Calendar
    objective: Objective
    second_objective: Objective | None
    tolerance: float
    discount_rate: float
    depreciation_years: float  # if given
    design_is_free: bool  # the objective is taken into account
    recovery: float  # the objective is taken into account
    total_end_stock: float  # if given: what all tanks together end with
    ends_as_it_opens: bool  # that total is the opening stock, so a location that isn't bought has no part in it
    products: list[str]
    rest_days: np.ndarray
    locations: list[Location]
    tanks: Tanks
    supply: dict[tuple[int, int], np.ndarray]  # by location and product: [S], fixed arrivals less fixed departures
    resting: dict[tuple[int, int], np.ndarray]  # likewise: made before the start and still resting at the slice's end
    reactors: list[Reactor]
    pipes: list[Pipe]
    resources: list[Resource]
    purchases: list[Purchase]
    orders: Orders
    lanes: Lanes
    vessels: list[Vessel]
    routes: list[Route]
    generates_routes: bool  # the planner lists none, so `routes` is only those known so far
    miles: dict[tuple[int, int], float]  # both ways; 0 from a port to itself
    fixed_runs: list[Run]
    fixed_voyages: list[Voyage]
    pinned_until_day: float  # slices that end by then, and voyages that start before then, are pinned ones alone
    published: Published | None = None
    inbound: tuple[Inbound, ...] = ()  # their goods are in `supply`, as are those of the calls
    due_calls: tuple[DueCall, ...] = ()
    farm: tuple[FarmTank, ...] = ()
    cover: dict[Place, np.ndarray] = field(default_factory=dict)  # [S]: what days of cover add to a tank's minimum
    disposal_cost: dict[Place, np.ndarray] = field(default_factory=dict)  # [P], if given
    shelf_life: ShelfLife | None = None
    budgets: tuple[Budget, ...] = ()
    fixed_switches: tuple[Switch, ...] = ()
    fixed_design: tuple[DesignPin, ...] = ()  # where design isn't free, only those that count
    fixed_sources: dict[Place, int] = field(default_factory=dict)  # of locations with a single source

    def discount_at(self, day: float | np.ndarray) -> np.ndarray:
        return np.power(1.0 + self.discount_rate, -np.asarray(day) / 365.0)

    @cached_property
    def discount(self) -> np.ndarray:
        """[P]: what an amount in that period counts."""
        return self.discount_at(self.calendar.start)

    @cached_property
    def recoveries(self) -> np.ndarray:
        """For each tank: recovery doesn't act on a product with a shelf life."""
        return self.recovery * ~np.isin(self.tanks.product, list(self.shelf_life.days if self.shelf_life else ()))

    @cached_property
    def limited_qualities(self) -> list[tuple[int, str]]:
        """Each blended product with each quality of its specification."""
        blends = (mode.blend for reactor in self.reactors for mode in reactor.modes if mode.blend)
        return sorted({(blend.product, one.quality) for blend in blends for one in blend.specifications})

    def receiving_left(self, location: int) -> np.ndarray:
        """[S]: what lanes may bring in beside the shipments under way."""
        place = self.locations[location]
        left = place.receiving_limit * place.grid.days
        for shipment in self.inbound:
            if shipment.location == location:
                left -= shipment.quantity * shares_of(place.grid, shipment.span)
        return np.maximum(left, 0.0)

    def berths_left(self, port: int) -> np.ndarray:
        """For each day: the calls that a port can take beside those of the voyages under way."""
        days = [call.day for call in self.due_calls if call.location == port]
        return np.maximum(self.locations[port].berths - self._by_day(days, [1.0] * len(days)), 0.0)

    def handling_left(self, port: int) -> np.ndarray:
        """For each day: what a port can handle beside the cargo of the voyages under way."""
        calls = [call for call in self.due_calls if call.location == port]
        handled = self._by_day([call.day for call in calls], [call.handled for call in calls])
        return np.maximum(self.locations[port].handling_limit - handled, 0.0)

    def _by_day(self, days: list[int], amounts: list[float]) -> np.ndarray:
        return np.bincount(np.array(days, dtype=int), amounts, self.calendar.whole_days)


def shares_of(grid: Grid, span: Span) -> np.ndarray:
    """[S]: the part of a span that lies in each slice."""
    overlap = grid.overlap(*span)
    return np.where(overlap > INSTANT, overlap / (span[1] - span[0]), 0.0)
