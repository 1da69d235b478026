"""Network: locations by their coordinates, and flows by width."""

from math import hypot
from typing import NamedTuple

import numpy as np
import pandas as pd
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF
from PySide6.QtWidgets import QWidget

from engine.front.reports import flows_by_period
from gui.charts.axes import small_font, text_width
from gui.charts.chart import Chart
from gui.charts.coastline import paint_land
from gui.charts.layer import Scale
from gui.charts.looks import BLUE, GREEN, ORANGE, Look, Shape, faded, pen
from gui.charts.placing import name_boxes, narrowing_at, place
from gui.common.text import amount
from gui.pages.frame import ChartFrame
from gui.pages.grouping import GroupChoice, GroupFilter
from gui.pages.page import ResultPage, ShowsResult

_WIDEST, _BEND = 12.0, 0.1  # pixels; share of a flow's length, so that flows both ways lie apart
_SHAPES: dict[str, Shape] = {"plant": "square", "terminal": "diamond"}


class _Flow(NamedTuple):
    source: int
    target: int
    means: str
    quantity: float


class NetworkChart(ShowsResult, Chart):
    def __init__(self) -> None:
        super().__init__("Flows", None, None)
        self.product, self.period = GroupFilter("product"), GroupFilter("period")
        self.grouping = GroupChoice("location")
        self.take_choices(self.product, self.period)
        self.location, self.means = self.add_choice("All locations"), self.add_choice("Lanes and vessels")
        self.grouping.chosen.connect(self._place_nodes)
        self.take_choices(self.grouping)
        self.points = np.zeros((0, 2))
        self._is_zoomed = False
        self.box.sigResized.connect(self._keep_shape)

    def prepare(self) -> None:
        problem = self.result.problem
        self._all = flows_by_period(self.result)
        coordinates = np.array([(location.latitude, location.longitude) for location in problem.locations], float)
        links = [*zip(problem.lanes.source.tolist(), problem.lanes.target.tolist(), strict=True)]
        for route in [*problem.routes, *(voyage.route for voyage in self.result.plan.voyages)]:
            links.append((route.ports[0], route.ports[-1]))
        self._places = place(coordinates[:, 0], coordinates[:, 1], links)
        self._narrowing = narrowing_at(coordinates[:, 0], coordinates[:, 1])
        self.product.follow(problem, self._all["product"])
        self.period.follow(problem)
        self.means.offer(f"By {means}" for means in self._all["by"].unique())
        self.grouping.follow(problem)
        self._place_nodes()

    def _place_nodes(self) -> None:
        """A region stands amid its locations."""
        locations, members = self.result.problem.locations, dict[str, list[int]]()
        for index, location in enumerate(locations):
            members.setdefault(self.grouping.labels[location.name], []).append(index)
        self._names = list(members)
        kinds = ({locations[index].kind for index in own} for own in members.values())
        self._kinds = [own.pop() if len(own) == 1 else "" for own in kinds]
        self.location.offer(self._names)
        points = np.array([self._places[own].mean(axis=0) for own in members.values()]).reshape(-1, 2)
        if not np.array_equal(points, self.points):
            self.points = points
            self.fit()

    def table(self) -> pd.DataFrame:
        rows = self.product.narrow(self.period.narrow(self._all, "period"), "product")
        if self.means.name:
            rows = rows[rows["by"] == self.means.name.removeprefix("By ")]
        labels = self.grouping.labels
        rows = rows.assign(**{end: rows[end].map(labels).fillna(rows[end]) for end in ("from", "to")})  # or at sea
        if self.location.name:
            rows = rows[(rows["from"] == self.location.name) | (rows["to"] == self.location.name)]
        keys = [column for column in rows if column not in ("period", "quantity")]
        return rows.groupby(keys, as_index=False, sort=False, dropna=False)["quantity"].sum()

    def draw(self) -> dict[str, Look]:
        self._rows, index = self.table(), {name: place for place, name in enumerate(self._names)}
        source, target = self._rows["from"], self._rows["to"]
        between = self._rows[source.isin(index) & target.isin(index) & (source != target)]
        totals = between.groupby(["from", "to", "by"])["quantity"].sum().sort_values(ascending=False)
        self.flows = [_Flow(index[one], index[other], means, total) for (one, other, means), total in totals.items()]
        self._throughput = np.zeros(len(index))
        for flow in self.flows:
            self._throughput[[flow.source, flow.target]] += flow.quantity
        kinds = (kind or "location" for kind in self._kinds)
        legend = {kind.capitalize(): Look(self._ink(kind), _SHAPES.get(kind, "dot")) for kind in kinds}
        for means in dict.fromkeys(flow.means for flow in self.flows):
            legend[f"By {means}"] = Look(self._colour(means), "line")
        widest = f"Widest: {amount(self.flows[0].quantity, self.unit)}" if self.flows else "Nothing moves"
        return legend | {widest: Look(self.colours.border)}

    def _ink(self, kind: str) -> str:
        return self.colours.muted if kind == "customer" else self.colours.text

    def _colour(self, means: str) -> str:
        return self.colours.series[ORANGE if means == "vessel" else BLUE]

    def fit(self) -> None:
        self._is_zoomed = False
        if len(self.points):
            low, high = self.points.min(axis=0), self.points.max(axis=0)
            room = np.maximum([self.box.width() - 200, self.box.height() - 60], 20)  # less a margin for names
            self._look_at((low + high) / 2, float(((high - low) / room).max()) or 1.0)
            self._fitting_pixel = self._pixel

    def _look_at(self, centre: np.ndarray, pixel: float) -> None:
        self._centre, self._pixel = centre, pixel
        size = np.maximum([self.box.width(), self.box.height()], 1) * pixel
        self.box.setRange(QRectF(*(centre - size / 2), *size))

    def _keep_shape(self) -> None:
        if self._is_zoomed:
            self._look_at(self._centre, self._pixel)
        else:
            self.fit()

    def zoom(self, factor: float, about: tuple[float, float] | None = None) -> None:
        pixel = float(np.clip(self._pixel / factor, self._fitting_pixel / 2000, self._fitting_pixel * 2))
        fixed = self._centre if about is None else np.array(about)
        self._is_zoomed = True
        self._look_at(fixed + (self._centre - fixed) * pixel / self._pixel, pixel)

    def pan(self, right: float, down: float) -> None:
        self._is_zoomed = True
        self._look_at(self._centre + np.array([-right, down]) * self._pixel, self._pixel)

    def _pixels(self, scale: Scale) -> np.ndarray:
        return np.column_stack([scale.x(self.points[:, 0]), scale.y(self.points[:, 1])])

    def _curves(self, pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each flow's start, control point and end."""
        starts, ends = pixels[[flow.source for flow in self.flows]], pixels[[flow.target for flow in self.flows]]
        bends = np.array([_BEND * (2 if flow.means == "vessel" else 1) for flow in self.flows]).reshape(-1, 1)
        return starts, (starts + ends) / 2 + (ends - starts)[:, ::-1] * (1, -1) * bends, ends

    def _width(self, flow: _Flow) -> float:
        return max(1.0, _WIDEST * flow.quantity / self.flows[0].quantity)

    def paint(self, painter: QPainter, scale: Scale) -> None:
        pixels = self._pixels(scale)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self._narrowing is not None:
            paint_land(painter, scale, self._narrowing, self.colours)
        for flow, *points in zip(self.flows, *(part.tolist() for part in self._curves(pixels)), strict=True):
            self._paint_flow(painter, flow, *(QPointF(*point) for point in points))
        kinds = self._kinds
        order = sorted(range(len(pixels)), key=lambda at: (kinds[at] == "customer", -self._throughput[at]))
        for at in reversed(order):
            colour = self._ink(kinds[at]) if self._throughput[at] else self.colours.border
            colour = self.colours.series[GREEN] if self._names[at] == self.location.name else colour
            Look(colour, _SHAPES.get(kinds[at], "dot")).paint_mark(painter, QPointF(*pixels[at]))
        self._paint_names(painter, scale, pixels, order)

    def _paint_flow(self, painter: QPainter, flow: _Flow, start: QPointF, control: QPointF, end: QPointF) -> None:
        width, path = self._width(flow), QPainterPath(start)
        path.quadTo(control, end)
        painter.strokePath(path, pen(faded(self._colour(flow.means), 0.6), width))
        length, size = hypot(*(end - start).toTuple()), 3 + 0.7 * width  # type: ignore[misc]
        if length > 30 + 2 * size:
            middle, along = (start + control * 2 + end) / 4, (end - start) * (size / length)
            across = QPointF(along.y(), -along.x()) * 0.85
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(self._colour(flow.means)))
            painter.drawPolygon(QPolygonF([middle + along, middle - along + across, middle - along - across]))

    def _paint_names(self, painter: QPainter, scale: Scale, pixels: np.ndarray, order: list[int]) -> None:
        is_site = np.array([kind != "customer" for kind in self._kinds])
        widths = [text_width(name, bold=bold) + 4 for name, bold in zip(self._names, is_site.tolist(), strict=True)]
        pull = np.zeros(len(pixels))  # positive where most flows lie to the right
        for flow in self.flows:
            way = np.sign(pixels[flow.target, 0] - pixels[flow.source, 0])
            pull[[flow.source, flow.target]] += (way, -way)
        painter.setPen(QColor(self.colours.text))
        for at, box in name_boxes(pixels, widths, order, is_site, pull, QRectF(0, 0, scale.width, scale.height)):
            painter.fillRect(box, faded(self.colours.surface, 0.8))
            painter.setFont(small_font(bold=bool(is_site[at])))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self._names[at])

    def _location_at(self, x: float, y: float) -> int | None:
        away = np.hypot(*(self.points - (x, y)).T) / self._pixel
        return int(away.argmin()) if away.min() <= 8 else None

    def _flow_at(self, x: float, y: float) -> _Flow | None:
        if not self.flows:
            return None
        scale, t = self.scale, np.linspace(0, 1, 17).reshape(-1, 1, 1)
        starts, controls, ends = self._curves(self._pixels(scale))
        path = (1 - t) ** 2 * starts + 2 * t * (1 - t) * controls + t**2 * ends - (scale.x(x), scale.y(y))
        steps = np.diff(path, axis=0)
        along = (-(path[:-1] * steps).sum(axis=2) / ((steps**2).sum(axis=2) + 1e-9)).clip(0, 1)
        away = np.linalg.norm(path[:-1] + along[..., None] * steps, axis=2).min(axis=0)
        away -= [self._width(flow) / 2 for flow in self.flows]
        return self.flows[away.argmin()] if away.min() <= 4 else None

    def click(self, x: float, y: float) -> None:
        at = self._location_at(x, y)
        self.location.choose(None if at is None else self._names[at])

    def cursor_at(self, x: float, y: float) -> Qt.CursorShape:
        return Qt.CursorShape.ArrowCursor if self._location_at(x, y) is None else Qt.CursorShape.PointingHandCursor

    def explain(self, x: float, y: float) -> list[str]:
        rows = self._rows
        if (at := self._location_at(x, y)) is not None:
            name, kind = self._names[at], self._kinds[at]
            sums = {word: rows["quantity"][rows[end] == name].sum() for word, end in (("In", "to"), ("Out", "from"))}
            lines = [f"{word}: {amount(total, self.unit)}" for word, total in sums.items()]
            return [f"{name} ({kind})" if kind else name, *lines]
        if (flow := self._flow_at(x, y)) is None:
            return []
        source, target = self._names[flow.source], self._names[flow.target]
        rows = rows[(rows["from"] == source) & (rows["to"] == target) & (rows["by"] == flow.means)]
        products = rows.groupby("product")["quantity"].sum().sort_values(ascending=False)
        lines = [f"{product}: {amount(total, self.unit)}" for product, total in products[:8].items()]
        more = [f"and {len(products) - 8} more"] if len(products) > 8 else []
        return [f"{source} → {target}", f"By {flow.means}: {amount(flow.quantity, self.unit)}", *lines, *more]


class NetworkPage(ResultPage):
    def build(self) -> QWidget:
        self.chart = NetworkChart()
        return ChartFrame(self.chart)
