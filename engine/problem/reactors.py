"""The reactors of a Problem. Arrays are marked as in problem.py."""

from dataclasses import dataclass
from math import nan

import numpy as np

from engine.data.calendar import Grid
from engine.problem.indices import Span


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


@dataclass(frozen=True, order=True)
class Run:
    reactor: int
    slice: int  # over the whole horizon, from 0
    mode: int
    recipe: int
    days: float  # 0 if only set up; in a pin, NaN fixes only that
