"""The best plan and the bound, closing in on each other over the time of a solve."""

from collections.abc import Mapping

import pandas as pd
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from gui.charts.axes import NumberAxis
from gui.charts.chart import Chart
from gui.charts.layer import Scale
from gui.charts.looks import Look, pen
from gui.common.text import number
from gui.solving.controller import SolveController

_SERIES = {"Best plan": "objective", "Bound: no plan can be better": "bound"}


class ProgressChart(Chart):
    def __init__(self, solver: SolveController) -> None:
        super().__init__("Best plan and bound", NumberAxis("left"), NumberAxis("bottom", " s"))
        self._solver = solver
        self._now = 0.0

    def draw(self) -> Mapping[str, Look]:
        solver, history = self._solver, self._solver.history
        self._now = solver.solution.seconds if solver.solution else 0.0
        values = [value for point in history for value in point[1:] if value is not None]
        waiting = "Looking for a first plan…" if solver.is_running else "A solve draws its progress here."
        self.empty_text = "" if values else waiting
        if values:
            last = [value for value in history[-1][1:] if value is not None] or values
            # A first plan can be many times worse than the last, and would flatten all that follows.
            reach = max(8 * (max(last) - min(last)), 0.25 * abs(last[0]), 1e-6)
            low, high = max(min(values), min(last) - reach), min(max(values), max(last) + reach)
            margin = 0.08 * (high - low) or 0.01 * abs(high) or 1.0
            self.set_extent((0.0, max(1.0, 1.03 * self._now)), (low - margin, high + margin))
        return {name: Look(self.colours.series[place], shape="line") for place, name in enumerate(_SERIES)}

    def paint(self, painter: QPainter, scale: Scale) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for place, field in reversed(list(enumerate(_SERIES.values()))):
            known = [point for point in self._solver.history if getattr(point, field) is not None]
            ends = [point.seconds for point in known[1:]] + [self._now]
            steps = [
                QPointF(scale.x(seconds), min(max(scale.y(getattr(point, field)), -10), scale.height + 10))
                for point, end in zip(known, ends, strict=False)
                for seconds in (point.seconds, end)
            ]
            if steps:
                painter.setPen(pen(self.colours.series[place], 2.0))
                painter.setBrush(painter.pen().color())
                painter.drawPolyline(steps)
                painter.drawEllipse(steps[-1], 3, 3)

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._solver.history, columns=["seconds", "best plan", "bound"], dtype=float)

    def explain(self, x: float, y: float) -> list[str]:
        point = next((point for point in reversed(self._solver.history) if point.seconds <= x), None)
        if point is None:
            return []
        values = (("Best plan", point.objective), ("Bound", point.bound))
        return [f"After {number(x)} s", *(f"{name}: {number(value)}" for name, value in values if value is not None)]
