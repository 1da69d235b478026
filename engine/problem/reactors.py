"""The reactors of a Problem. Arrays are marked as in problem.py."""

from dataclasses import dataclass
from math import inf, nan

import numpy as np

from engine.data.calendar import Grid
from engine.data.laws import Law
from engine.problem.indices import Span


@dataclass(frozen=True, eq=False)
class Recipe:
    name: str
    products: np.ndarray
    makes: np.ndarray  # [product of this recipe, P], per day of running
    uses: np.ndarray
    cost: np.ndarray  # per unit made or used


@dataclass(frozen=True, eq=False)
class Specification:
    """The limits on one quality of a blend."""

    quality: str
    unit: str
    law: Law
    values: np.ndarray  # [component, P], if given
    minimum: np.ndarray  # [P], if given
    maximum: np.ndarray


@dataclass(frozen=True, eq=False)
class Blend:
    """Each component is one of its mode's recipes, in the same order."""

    product: int
    components: np.ndarray
    rate: np.ndarray  # [P]
    exists: np.ndarray  # [component, P], as are the shares, which are 0 where it doesn't
    min_share: np.ndarray
    max_share: np.ndarray
    specifications: tuple[Specification, ...]


@dataclass(frozen=True, eq=False)
class Mode:
    name: str
    cost_per_day: np.ndarray  # [P], as are the six below
    start_cost: np.ndarray
    setup_days: np.ndarray
    min_run_days: np.ndarray
    min_use: np.ndarray
    max_use: np.ndarray
    batch_size: np.ndarray  # if given
    recipes: tuple[Recipe, ...]  # never empty: a stop has one nameless recipe without products
    resource_use: dict[int, float]
    blend: Blend | None = None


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
    availability: np.ndarray  # [P]
    available_days: np.ndarray  # [S] while open: outages and availability are taken off
    outages: tuple[Span, ...]
    change_cost: np.ndarray  # [P, from, to], without the new mode's start cost
    change_days: np.ndarray  # [P, from, to], without its setup days
    forbidden: np.ndarray  # [P, from, to]
    is_open: bool  # its status
    first_switch_day: float  # from `days in status`: it opens or closes only on or after this
    fixed_cost_per_day: np.ndarray  # [P]
    opening_cost: float  # if given
    closing_cost: float  # if given
    continuation_cost: float
    earliest_opening_day: float
    min_open_days: float
    min_closed_days: float
    needs: int
    days_since_opening: float = nan  # if given: an earlier plan opened it, so it has a book value
    latest_opening_day: float = inf  # it opens only in a slice that starts before this
    follows: bool = False  # it runs each mode no longer than the reactor that it needs
    change_days_left: float = 0.0  # of a long change to its initial mode that began before the start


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


@dataclass(frozen=True, order=True)
class Run:
    reactor: int
    slice: int  # over the whole horizon, from 0
    mode: int
    recipe: int
    days: float  # 0 if only set up; in a pin, NaN fixes only that


@dataclass(frozen=True)
class DesignPin:
    """A row of Fixed design. It is about a reactor or else a location."""

    action: str  # open, close, buy or none
    reactor: int
    location: int
    slice: int  # NONE: at some time
    row: int
