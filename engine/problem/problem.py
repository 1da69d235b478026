"""A valid case as numbers. Things refer to each other by index, and NONE is a blank reference.

An array marked [P] has a value for each period, and [S] one for each slice of its location. A blank limit is inf,
and a value that counts only "if given" is NaN where it isn't. Days count from 0 at the start of the horizon.
"""

from dataclasses import dataclass, field
from functools import cached_property
from math import nan

import numpy as np

from engine.data.calendar import INSTANT, Calendar, Grid
from engine.data.case import Case
from engine.problem.objective import Objective

NONE = -1
Span = tuple[float, float]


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
    outages: tuple[Span, ...]


@dataclass(frozen=True, eq=False)
class Tanks:
    """One entry a tank. The rules of the objective are applied: where limits are hard, their penalties are NaN."""

    location: np.ndarray
    product: np.ndarray
    opening: np.ndarray
    end_minimum: np.ndarray  # -inf if blank
    end_maximum: np.ndarray
    capacity: np.ndarray  # [tank, P], as are those below
    minimum: np.ndarray
    holding_cost: np.ndarray
    shortfall_cost: np.ndarray  # if given
    overflow_cost: np.ndarray  # if given
    may_go_negative: np.ndarray
    rent_limit: np.ndarray
    rent_cost: np.ndarray

    def __len__(self) -> int:
        return len(self.location)

    @cached_property
    def index(self) -> dict[tuple[int, int], int]:
        """By location and product."""
        return {key: tank for tank, key in enumerate(zip(self.location.tolist(), self.product.tolist(), strict=True))}


@dataclass(frozen=True, eq=False)
class Recipe:
    name: str
    products: np.ndarray
    makes: np.ndarray  # [product of this recipe, P], per day of running
    uses: np.ndarray
    cost: np.ndarray  # per unit made or used


@dataclass(frozen=True, eq=False)
class Mode:
    name: str
    cost_per_day: np.ndarray  # [P], as are the five below
    start_cost: np.ndarray
    setup_days: np.ndarray
    min_run_days: np.ndarray
    min_use: np.ndarray
    max_use: np.ndarray
    recipes: tuple[Recipe, ...]  # never empty: a stop has one nameless recipe without products
    resource_use: dict[int, float]


@dataclass(frozen=True, eq=False)
class Reactor:
    name: str
    location: int
    grid: Grid
    operation: str
    modes: tuple[Mode, ...]
    initial_mode: int
    first_change_day: float  # from `days in mode`: it changes only in slices that start on or after this
    may_idle: bool
    min_use: float
    available_days: np.ndarray  # [S] while open: outages and availability are taken off
    outages: tuple[Span, ...]
    change_cost: np.ndarray  # [P, from, to], without the new mode's start cost
    change_days: np.ndarray  # [P, from, to], without its setup days
    forbidden: np.ndarray  # [P, from, to]
    is_open: bool  # its status
    first_switch_day: float  # from `days in status`: it opens or closes only on or after this
    fixed_cost_per_day: float
    opening_cost: float  # if given
    closing_cost: float  # if given
    continuation_cost: float
    earliest_opening_day: float
    min_open_days: float
    min_closed_days: float
    needs: int
    days_since_opening: float = nan  # if given: an earlier plan opened it, so it has a book value


@dataclass(frozen=True, eq=False)
class Pipe:
    product: int
    source: int  # a reactor, or NONE for the location's stock
    target: int
    location: int


@dataclass(frozen=True, eq=False)
class Resource:
    name: str
    location: int
    limit_per_day: np.ndarray  # [P]
    excess_cost: np.ndarray  # [P], if given


@dataclass(frozen=True, eq=False)
class Purchase:
    supplier: str
    location: int
    product: int
    exists: np.ndarray  # [P], as are the seven below
    price: np.ndarray
    limit_per_day: np.ndarray
    take_all: np.ndarray
    burn_value: np.ndarray  # if given
    minimum: np.ndarray
    contract_fee: np.ndarray
    idle_fee: np.ndarray
    breaks: tuple[tuple[tuple[float, float], ...], ...]  # for each period: (above, price), ascending

    @property
    def pays_by_itself(self) -> np.ndarray:
        """[P]: whether a unit can earn more than its price without being of any use."""
        lowest = [
            min([price, *(later for _, later in steps)]) for price, steps in zip(self.price, self.breaks, strict=True)
        ]
        return np.fmax(self.burn_value, 0.0) > np.array(lowest)


@dataclass(frozen=True, eq=False)
class Orders:
    """One entry an order: Demand rows with one key and the same terms are added up."""

    location: np.ndarray
    product: np.ndarray
    period: np.ndarray
    category: list[str]
    number: np.ndarray  # the `order` column of Plan deliveries
    quantity: np.ndarray
    price: np.ndarray
    minimum: np.ndarray  # what must be delivered: `keep minimums` and demand to be met in full are applied
    shortage_cost: np.ndarray  # Settings' is applied; 0 if none
    late_cost: np.ndarray
    due_day: np.ndarray  # lateness counts from here: the period's start less `overdue days`
    last_period: np.ndarray  # the last in which it may be delivered
    rows: list[list[int]]  # in Demand

    def __len__(self) -> int:
        return len(self.location)


@dataclass(frozen=True, eq=False)
class Lanes:
    """One entry a lane. Product NONE carries every product that has no lane of its own on that pair."""

    source: np.ndarray
    target: np.ndarray
    product: np.ndarray
    exists: np.ndarray  # [lane, P], as are those below
    cost: np.ndarray
    days: np.ndarray
    minimum: np.ndarray
    limit_per_day: np.ndarray

    def __len__(self) -> int:
        return len(self.source)

    @cached_property
    def index(self) -> dict[tuple[int, int, int], int]:
        """By source, target and product."""
        keys = zip(self.source.tolist(), self.target.tolist(), self.product.tolist(), strict=True)
        return {key: lane for lane, key in enumerate(keys)}

    def find(self, source: int, target: int, product: int) -> int:
        """The lane that carries this product, or NONE."""
        return self.index.get((source, target, product), self.index.get((source, target, NONE), NONE))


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


@dataclass(frozen=True, order=True)
class Run:
    reactor: int
    slice: int  # over the whole horizon, from 0
    mode: int
    recipe: int
    days: float  # 0 if only set up; in a pin, NaN fixes only that


@dataclass(frozen=True)
class Voyage:
    vessel: int
    route: Route
    day: int  # of the first call, from 0


@dataclass(frozen=True)
class Inbound:
    """A shipment that left before the start, and comes in evenly over a span."""

    location: int
    span: Span
    quantity: float


@dataclass(frozen=True)
class DueCall:
    """A call of a voyage that began before the start."""

    location: int
    day: int
    handled: float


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

    def discount_at(self, day: float | np.ndarray) -> np.ndarray:
        return np.power(1.0 + self.discount_rate, -np.asarray(day) / 365.0)

    @cached_property
    def discount(self) -> np.ndarray:
        """[P]: what an amount in that period counts."""
        return self.discount_at(self.calendar.start)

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
    overlap = np.minimum(grid.end, span[1]) - np.maximum(grid.start, span[0])
    return np.where(overlap > INSTANT, overlap / (span[1] - span[0]), 0.0)
