"""The curve of service against cost."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPolygonF

from engine import api
from gui.charts.axes import NumberAxis
from gui.charts.chart import Chart
from gui.charts.layer import Scale
from gui.charts.looks import BLUE, ORANGE, Look
from gui.charts.view import around
from gui.common.text import number, percent
from gui.document import Document
from gui.studies.panel import ShowsStudy, StudyPanel


class ServiceChart(ShowsStudy, Chart):
    study: api.ServiceCurve
    table_name = "Service curve"

    def __init__(self) -> None:
        super().__init__("Service against cost", NumberAxis("left"), NumberAxis("bottom", "%"))

    def prepare(self) -> None:
        self._points, self._current = self.study.points, self.study.current
        self._all = [*self._points, *filter(None, [self._current])]

    def draw(self) -> dict[str, Look]:
        self.empty_text = "" if self._points else "No run has a plan yet."
        if not self._points:
            return {}
        self.set_extent(around([100 * p.service for p in self._all]), around([p.value for p in self._all]))
        self._line, self._mark = Look(self.colours.series[BLUE], "line"), Look(self.colours.series[ORANGE], "diamond")
        name = f"{self.study.objective_name.capitalize()} without shortage costs"
        return {name: self._line} | ({"As it stands": self._mark} if self._current else {})

    def paint(self, painter: QPainter, scale: Scale) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        places = [QPointF(scale.x(100 * point.service), scale.y(point.value)) for point in self._all]
        painter.setPen(self._line.line)
        painter.drawPolyline(QPolygonF(places[: len(self._points)]))
        for place in places[: len(self._points)]:
            Look(self._line.colour, "dot").paint_mark(painter, place)
        if self._current:
            self._mark.paint_mark(painter, places[-1])

    def explain(self, x: float, y: float) -> list[str]:
        if not self._points:
            return []
        point = min(self._all, key=lambda point: abs(100 * point.service - x))
        return [
            f"{percent(point.service)} on time",
            f"{self.study.objective_name.capitalize()}: {number(point.value)}",
            f"{number(point.cost - self._points[0].cost)} dearer than the cheapest plan",
        ]


class ServicePanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Draw the curve", [ServiceChart()])
        self.introduction.setText(
            "The case is solved several times, with a rising price on each unit that is not delivered on time.\n"
            "The curve shows what each level of service costs, from the cheapest plan to the best service."
        )

    def job(self) -> Callable[..., Any]:
        return partial(api.service_curve, self.document.case, scenario=self.document.scenario or None)

    def summary(self) -> str:
        return " ".join(self.study.verdicts)
