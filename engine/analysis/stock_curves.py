"""A tank's level and limits over time, and those of several tanks together."""

from functools import cached_property

import numpy as np

from engine.analysis.comparing.outline import Outline
from engine.check.replay import ABSOLUTE, RELATIVE
from engine.check.result import Result
from engine.problem.problem import Tanks

_FAR_LIMIT = 12  # times the highest level: a limit further off would flatten the curve


class TankCurve:
    """Each array is [S]."""

    def __init__(self, result: Result, tanks: Tanks, tank: int, published: Outline | None) -> None:
        problem = result.problem
        location = problem.locations[tanks.location[tank]]
        self.tanks = [tank]
        self.location, self.product = location.name, problem.products[tanks.product[tank]]
        self.grid, self.levels, self.recovered = location.grid, result.levels[tank], result.recovered[tank]
        self._published, self._result, self.is_customers = published, result, location.kind == "customer"
        self.opening = float(tanks.opening[tank])
        self.end_limits = float(tanks.end_minimum[tank]), float(tanks.end_maximum[tank])
        self.minimum, self.capacity = result.minimums[tank], result.capacities[tank]
        cells, highest = (tank, self.grid.period), np.abs(self.levels).max(initial=0)
        self.most, slack = self.capacity + tanks.rent_limit[cells], ABSOLUTE + RELATIVE * highest
        self.is_under, self.is_over = self.levels < self.minimum - slack, self.levels > self.most + slack
        may_fall = ~np.isnan(tanks.shortfall_cost[cells]) & ((self.levels >= -slack) | tanks.may_go_negative[cells])
        self.is_broken = (self.is_under & ~may_fall) | (self.is_over & np.isnan(tanks.overflow_cost[cells]))
        self.is_broken[-1] |= not self.end_limits[0] - slack <= self.levels[-1] <= self.end_limits[1] + slack
        self.pays_penalty = (self.is_under | self.is_over) & ~self.is_broken
        self.is_unused = max(abs(self.opening), highest) <= ABSOLUTE

    @cached_property
    def written_off(self) -> np.ndarray:
        tanks = self._result.problem.tanks
        return -self._result.moved("disposed", tanks.location[self.tanks[0]], tanks.product[self.tanks[0]])

    @property
    def is_outside(self) -> bool:
        return bool(self.is_broken.any() or self.pays_penalty.any())

    @cached_property
    def published(self) -> tuple[np.ndarray, np.ndarray]:
        """Days and levels; none without a published plan."""
        if self._published is None:
            return np.zeros(0), np.zeros(0)
        return self._published.stock_line(self._result.problem.calendar, self.location, self.product)

    @cached_property
    def extent(self) -> tuple[float, float]:
        values = np.concatenate([self.levels, self.minimum, self.published[1], [self.opening, 0.0]])
        limits = np.concatenate([self.capacity, self.most, self.end_limits[:1]])
        near = limits[np.isfinite(limits) & (limits <= _FAR_LIMIT * (values.max() or np.inf))]
        low, high = float(values.min()), float(max(values.max(), near.max(initial=0)))
        return low, high if high - low > 1e-4 else low + 1.0

    @cached_property
    def limits(self) -> dict[str, np.ndarray]:
        """Those worth a line; NaN where there is none."""
        lines = {
            "Capacity": self.capacity,
            "With rented room": np.where(self.most > self.capacity, self.most, np.nan),
            "Minimum": np.where(self.minimum != 0, self.minimum, np.nan),
        }
        lines = {name: np.where(values <= self.extent[1], values, np.nan) for name, values in lines.items()}
        return {name: values for name, values in lines.items() if not np.isnan(values).all()}

    @property
    def marks(self) -> dict[str, np.ndarray]:
        marks = {"Outside limits, at a penalty": self.pays_penalty, "Breaks a limit": self.is_broken}
        if "disposed" in self._result.movements:
            marks["Written off"] = self.written_off > 1e-4
        return {name: slices for name, slices in marks.items() if slices.any()}


class TotalCurve(TankCurve):
    """Several tanks added up, on the finest of their grids. It is marked wherever one of them is."""

    def __init__(self, curves: list[TankCurve], product: str, location: str) -> None:
        self._curves, self._result, self.product, self.location = curves, curves[0]._result, product, location
        self.tanks = [tank for curve in curves for tank in curve.tanks]
        self.grid = max((curve.grid for curve in curves), key=len)
        self.opening, self.end_limits = sum(curve.opening for curve in curves), (-np.inf, np.inf)
        self.levels = np.sum(
            [np.interp(self.grid.end, np.append(0, c.grid.end), np.append(c.opening, c.levels)) for c in curves], axis=0
        )
        self.minimum, self.capacity, self.most = map(self._held, ("minimum", "capacity", "most"))
        self.recovered, self.written_off = self._at_ends("recovered"), self._at_ends("written_off")
        self.is_broken, self.pays_penalty = self._at_ends("is_broken") > 0, self._at_ends("pays_penalty") > 0
        self.is_under, self.is_over = self.levels < self.minimum - 1e-3, self.levels > self.most + 1e-3
        self.is_unused = all(curve.is_unused for curve in curves)
        self.is_customers = all(curve.is_customers for curve in curves)

    def _held(self, name: str) -> np.ndarray:
        at = [np.searchsorted(curve.grid.end, self.grid.end - 1e-6) for curve in self._curves]
        return np.sum([getattr(curve, name)[own] for curve, own in zip(self._curves, at, strict=True)], axis=0)

    def _at_ends(self, name: str) -> np.ndarray:
        total = np.zeros(len(self.grid))
        for curve in self._curves:
            np.add.at(total, np.searchsorted(self.grid.end, curve.grid.end - 1e-6), getattr(curve, name))
        return total

    @cached_property
    def published(self) -> tuple[np.ndarray, np.ndarray]:
        lines = [curve.published for curve in self._curves]
        days = max((line[0] for line in lines), key=len) if all(len(line[0]) for line in lines) else np.zeros(0)
        return days, np.sum([np.interp(days, *line) for line in lines], axis=0) if len(days) else days


def tank_curves(result: Result, published: Outline | None = None) -> list[TankCurve]:
    tanks = result.owned.tanks
    return [TankCurve(result, tanks, tank, published) for tank in range(len(tanks))]
