"""One tank's level and limits over time, drawn into a strip."""

from functools import cached_property

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from engine.check.ownership import as_owned
from engine.check.result import Result
from gui.charts.layer import Scale
from gui.charts.looks import GREEN, ORANGE, Look, faded, pen
from gui.theme import Colours

_FAR_LIMIT = 12  # times the highest level: a limit further off would flatten the curve


def curve_looks(colours: Colours) -> dict[str, Look]:
    return {
        "Level": Look(colours.series[0], "line"),
        "Capacity": Look(colours.muted, "dashes"),
        "With rented room": Look(colours.series[GREEN], "dots"),
        "Minimum": Look(colours.series[ORANGE], "dots"),
        "Outside limits, at a penalty": Look(colours.warning, "dot"),
        "Breaks a limit": Look(colours.error, "cross"),
    }


def _polygon(x: np.ndarray, y: np.ndarray) -> QPolygonF:
    polygon = create_qpolygonf(len(x))
    ndarray_from_qpolygonf(polygon)[:] = np.column_stack([x, y])
    return polygon


class TankCurve:
    def __init__(self, result: Result, tank: int) -> None:
        problem, tanks = result.problem, as_owned(result.problem, result.plan).tanks
        location = problem.locations[tanks.location[tank]]
        self.tank, self.location, self.product = tank, location.name, problem.products[tanks.product[tank]]
        self.grid, self.levels, self.recovered = location.grid, result.levels[tank], result.recovered[tank]
        self._tanks, self.is_customers = tanks, location.kind == "customer"
        self.capacity, self.minimum = self._by_slice(tanks.capacity), self._by_slice(tanks.minimum)
        self.most = self.capacity + self._by_slice(tanks.rent_limit)
        self.end_limits = (float(tanks.end_minimum[tank]), float(tanks.end_maximum[tank]))
        self.opening = float(tanks.opening[tank])
        slack = 1e-4 + 1e-5 * np.abs(self.levels).max(initial=0)
        self.is_under, self.is_over = self.levels < self.minimum - slack, self.levels > self.most + slack
        self.is_broken = self._broken(slack)
        self.pays_penalty = (self.is_under | self.is_over) & ~self.is_broken
        self.is_unused = max(abs(self.opening), np.abs(self.levels).max(initial=0)) <= 1e-4

    def _by_slice(self, values: np.ndarray) -> np.ndarray:
        return values[self.tank][self.grid.period]

    def _broken(self, slack: float) -> np.ndarray:
        tanks = self._tanks
        may_fall = ~np.isnan(self._by_slice(tanks.shortfall_cost))
        may_fall &= (self.levels >= -slack) | self._by_slice(tanks.may_go_negative).astype(bool)
        broken = (self.is_under & ~may_fall) | (self.is_over & np.isnan(self._by_slice(tanks.overflow_cost)))
        broken[-1] |= not self.end_limits[0] - slack <= self.levels[-1] <= self.end_limits[1] + slack
        return broken

    @property
    def is_outside(self) -> bool:
        return bool(self.is_broken.any() or self.pays_penalty.any())

    @cached_property
    def extent(self) -> tuple[float, float]:
        values = np.concatenate([self.levels, self.minimum, [self.opening, 0.0]])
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
        return {name: slices for name, slices in marks.items() if slices.any()}

    def paint(self, painter: QPainter, scale: Scale, looks: dict[str, Look]) -> None:
        """`scale` takes days and levels to pixels."""
        days = np.column_stack([self.grid.start, self.grid.end]).ravel()
        starts = np.concatenate([[self.opening], self.levels[:-1]]) + self.recovered
        x, y = scale.x(days), scale.y(np.column_stack([starts, self.levels]).ravel())
        seen = slice(max(0, np.searchsorted(x, 0) - 1), np.searchsorted(x, scale.width) + 1)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(looks["Level"].colour, 0.14))
        painter.drawPolygon(_polygon(np.r_[x[seen], x[seen][[-1, 0]]], np.r_[y[seen], [scale.y(0)] * 2]))
        for name, values in self.limits.items():
            painter.setPen(looks[name].line)
            self._paint_steps(painter, x.clip(-5, scale.width + 5), np.rint(scale.y(values)))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(QColor(looks["Level"].colour), 1.6))
        painter.drawPolyline(_polygon(x[seen], y[seen]))
        for name, slices in self.marks.items():
            for at, level in zip(x[1::2][slices].tolist(), y[1::2][slices].tolist(), strict=True):
                if -5 < at < scale.width + 5:
                    looks[name].paint_mark(painter, QPointF(min(at, scale.width - 4), level))

    @staticmethod
    def _paint_steps(painter: QPainter, x: np.ndarray, y: np.ndarray) -> None:
        firsts = np.flatnonzero(np.r_[True, y[1:] != y[:-1]]).tolist()
        for first, after in zip(firsts, [*firsts[1:], len(y)], strict=True):
            if not np.isnan(y[first]):
                painter.drawLine(QPointF(x[2 * first], y[first]), QPointF(x[2 * after - 1], y[first]))
