"""Stock: a strip for each tank, on the time axis of the Gantt charts."""

from collections import defaultdict
from collections.abc import Collection
from math import isfinite
from typing import NamedTuple

import numpy as np
import pandas as pd
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QTabWidget, QWidget

from engine.api import Result
from engine.front import reports
from engine.front.reports import TankCurve, TotalCurve, tank_curves
from gui.charts.axes import Row
from gui.charts.layer import Scale
from gui.charts.looks import Look, faded, pen
from gui.charts.timeline import TimeChart
from gui.common.text import amount, short_number, signed, span
from gui.pages.frame import ChartFrame
from gui.pages.grouping import GroupChoice, GroupFilter
from gui.pages.page import ResultPage, ShowsResult
from gui.results.stock_grid import StockGridCard
from gui.results.tank_curve import curve_looks, paint_curve

OUTSIDE, IN_USE = "Outside their limits", "Holding stock"
_MARGIN = 9  # pixels above and below a curve


class Touch(NamedTuple):
    """What a selected run or voyage does to stock."""

    name: str
    tanks: Collection[int]
    first_day: float
    last_day: float


class StockChart(ShowsResult, TimeChart):
    row_pixels = (64, 260)

    def __init__(self) -> None:
        super().__init__("Stock")
        self.location, self.product = GroupFilter("location"), GroupFilter("product")
        self.take_choices(self.location, self.product)
        self.state = self.add_choice("All tanks")
        self.by_product, self.by_location = GroupChoice("product"), GroupChoice("location")
        self.take_choices(self.by_product, self.by_location)
        self.row_axis.scale_room = 40
        self.row_axis.scale_of = self._scale_marks
        self.touch: Touch | None = None
        self.curves: list[TankCurve] = []

    def prepare(self) -> None:
        problem, self._all = self.result.problem, tank_curves(self.result, self.published)
        self.location.follow(problem, {curve.location for curve in self._all})
        self.product.follow(problem, {curve.product for curve in self._all})
        self.by_product.follow(problem)
        self.by_location.follow(problem)
        self.state.offer((OUTSIDE, IN_USE))

    def show_touch(self, touch: Touch | None) -> None:
        if touch != self.touch:
            is_other = not (touch and self.touch and touch.tanks == self.touch.tanks)
            self.touch = touch
            self.redraw()
            if is_other:
                self.scroll_to(0)

    def _is_wanted(self, curve: TankCurve) -> bool:
        if not (self.location.allows(curve.location) and self.product.allows(curve.product)):
            return False
        if self.touch and curve.tanks[0] not in self.touch.tanks:
            return False
        return curve.is_outside if self.state.name == OUTSIDE else not (self.state.name and curve.is_unused)

    def draw(self) -> dict[str, Look]:
        self.title = f"Tanks of {self.touch.name}" if self.touch else "Stock"
        groups = defaultdict(list)
        for curve in filter(self._is_wanted, self._all):
            groups[self.by_product.labels[curve.product], self.by_location.labels[curve.location]].append(curve)
        self.curves = sorted(
            (TotalCurve(curves, *names) if curves[1:] else curves[0] for names, curves in groups.items()),
            key=lambda curve: (not curve.is_broken.any(), not curve.is_outside, curve.is_unused, curve.is_customers),
        )
        self.set_timeline(self.result.problem.calendar, [Row(*self._names(curve)) for curve in self.curves])
        self.empty_text = "" if self.curves else self._why_empty()
        used = {"Level"}.union(*({*curve.limits, *curve.marks} for curve in self.curves))
        used |= {"Published"} if self.published else set()
        looks = {name: look for name, look in curve_looks(self.colours).items() if name in used}
        return {f"Level ({self.unit})" if name == "Level" and self.unit else name: looks[name] for name in looks}

    def _names(self, curve: TankCurve) -> tuple[str, str]:
        if isinstance(curve, TotalCurve):
            return curve.product, curve.location
        return self.by_product.labels[curve.product], self.by_location.labels[curve.location]

    def _why_empty(self) -> str:
        if self.touch and not self.touch.tanks:
            return f"{self.touch.name} touches no tank."
        return "No tank passes the filters." if self._all else "The case has no tanks."

    def _strip(self, scale: Scale, row: int) -> Scale:
        low, high = self.curves[row].extent
        pixels = (scale.y_pixels - 2 * _MARGIN) / (low - high)
        return scale._replace(y_zero=high - (scale.y(row) + _MARGIN) / pixels, y_pixels=pixels)

    def _scale_marks(self, row: int) -> dict[float, str]:
        strip, (low, high) = self._strip(self.scale, row), self.curves[row].extent
        values = [low, high]
        if min(abs(strip.y(0) - strip.y(low)), abs(strip.y(0) - strip.y(high))) > 12:
            values.append(0.0)
        return {strip.y(value): short_number(value) for value in values}

    def paint(self, painter: QPainter, scale: Scale) -> None:
        if self.touch:
            left, right = np.clip(scale.x(np.array(self.touch[2:])), 0, scale.width)
            painter.fillRect(QRectF(left, 0, right - left, scale.height), faded(self.colours.accent, 0.12))
        looks = curve_looks(self.colours)
        for row in self.rows_in_sight():
            strip = self._strip(scale, row)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(pen(self.colours.border))
            painter.drawLine(QLineF(0, round(strip.y(0)), scale.width, round(strip.y(0))))
            paint_curve(painter, self.curves[row], strip, looks)

    def cursor_at(self, x: float, y: float) -> Qt.CursorShape:
        return Qt.CursorShape.CrossCursor

    def explain(self, x: float, y: float) -> list[str]:
        row = self.row_at(y)
        if row is None:
            return []
        curve = self.curves[row]
        at = max(curve.grid.slice_at(x), 0)
        level, before = curve.levels[at], curve.levels[at - 1] if at else curve.opening
        lines = [
            " at ".join(self._names(curve)),
            span(self.start_date, curve.grid.start[at], curve.grid.end[at]),
            f"Level at the end: {amount(level, self.unit)} ({signed(level - before)})",
        ]
        figures = {"Capacity": curve.capacity[at], "Minimum": curve.minimum[at], "Recovered": curve.recovered[at]}
        figures["Written off"] = curve.written_off[at]
        figures["With rented room"] = curve.most[at] if curve.most[at] > curve.capacity[at] else 0
        if at == len(curve.grid) - 1:
            figures["End minimum"], figures["End maximum"] = curve.end_limits
        lines += [f"{name}: {amount(value, self.unit)}" for name, value in figures.items() if value and isfinite(value)]
        for was in curve.published[1][np.abs(curve.published[0] - curve.grid.end[at]) < 1e-6].tolist():
            lines.append(f"Published: {amount(was, self.unit)} (now {signed(level - was)})")
        if curve.is_over[at]:
            lines.append(f"{amount(level - curve.most[at], self.unit)} over its capacity")
        if curve.is_under[at]:
            lines.append(f"{amount(curve.minimum[at] - level, self.unit)} under its minimum")
        return lines + [name for name, slices in curve.marks.items() if slices[at] and name not in figures]

    def table(self) -> pd.DataFrame:
        tank_of_row = np.repeat(np.arange(len(self._all)), [len(curve.levels) for curve in self._all])
        rows = reports.stock(self.result)
        unused = [name for name in ("recovery", "rented", "shortfall", "overflow") if not rows[name].any()]
        unused += ["slice"] * bool((rows["slice"] == 1).all()) + ["days passed"] * ("end" in rows)
        return rows.drop(columns=unused)[np.isin(tank_of_row, [tank for curve in self.curves for tank in curve.tanks])]


class StockPage(ResultPage):
    def build(self) -> QWidget:
        self.chart = StockChart()
        self.share_time(self.chart)
        self.grid, self.tabs = StockGridCard(), QTabWidget()
        self._in_grid: Result | None = None
        self.tabs.addTab(ChartFrame(self.chart), "Chart")
        self.tabs.addTab(self.grid, "Grid")
        self.tabs.currentChanged.connect(self._fill_grid)
        return self.tabs

    def show_result(self, result: Result) -> None:
        super().show_result(result)
        self._fill_grid()

    def _fill_grid(self) -> None:
        if self.tabs.currentWidget() is self.grid and self.result is not None and self.result is not self._in_grid:
            self._in_grid = self.result
            self.grid.show_result(self.result)

    def reveal(self, subject: tuple[str, str] | str) -> None:
        """A location and a product, or OUTSIDE."""
        self.catch_up()
        if self.result is not None:
            self.tabs.setCurrentIndex(0)
            names = (None, None, subject) if isinstance(subject, str) else (*subject, None)
            for choice, name in zip(self.chart.choices, (*names, None, None), strict=True):
                choice.choose(name)
