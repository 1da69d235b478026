"""One tank's level and limits over time, drawn into a strip."""

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from engine.front.reports import TankCurve
from gui.charts.layer import Scale
from gui.charts.looks import GREEN, ORANGE, PINK, Look, faded, pen
from gui.common.theme import Colours


def curve_looks(colours: Colours) -> dict[str, Look]:
    return {
        "Level": Look(colours.series[0], "line"),
        "Published": Look(colours.series[PINK], "line"),
        "Capacity": Look(colours.muted, "dashes"),
        "With rented room": Look(colours.series[GREEN], "dots"),
        "Minimum": Look(colours.series[ORANGE], "dots"),
        "Outside limits, at a penalty": Look(colours.warning, "dot"),
        "Written off": Look(colours.muted, "diamond"),
        "Breaks a limit": Look(colours.error, "cross"),
    }


def polygon(x: np.ndarray, y: np.ndarray) -> QPolygonF:
    made = create_qpolygonf(len(x))
    ndarray_from_qpolygonf(made)[:] = np.column_stack([x, y])
    return made


def paint_curve(painter: QPainter, curve: TankCurve, scale: Scale, looks: dict[str, Look]) -> None:
    """`scale` takes days and levels to pixels."""
    days = np.column_stack([curve.grid.start, curve.grid.end]).ravel()
    starts = np.concatenate([[curve.opening], curve.levels[:-1]]) + curve.recovered
    x, y = scale.x(days), scale.y(np.column_stack([starts, curve.levels]).ravel())
    seen = slice(max(0, np.searchsorted(x, 0) - 1), np.searchsorted(x, scale.width) + 1)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(looks["Level"].colour, 0.14))
    painter.drawPolygon(polygon(np.r_[x[seen], x[seen][[-1, 0]]], np.r_[y[seen], [scale.y(0)] * 2]))
    for name, values in curve.limits.items():
        painter.setPen(looks[name].line)
        _paint_steps(painter, x.clip(-5, scale.width + 5), np.rint(scale.y(values)))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if len(curve.published[0]):
        painter.setPen(pen(faded(looks["Published"].colour, 0.85), 1.4))
        painter.drawPolyline(polygon(scale.x(curve.published[0]), scale.y(curve.published[1])))
    painter.setPen(pen(looks["Level"].colour, 1.6))
    painter.drawPolyline(polygon(x[seen], y[seen]))
    for name, slices in curve.marks.items():
        for at, level in zip(x[1::2][slices].tolist(), y[1::2][slices].tolist(), strict=True):
            if -5 < at < scale.width + 5:
                looks[name].paint_mark(painter, QPointF(min(at, scale.width - 4), level))


def _paint_steps(painter: QPainter, x: np.ndarray, y: np.ndarray) -> None:
    firsts = np.flatnonzero(np.r_[True, y[1:] != y[:-1]]).tolist()
    for first, after in zip(firsts, [*firsts[1:], len(y)], strict=True):
        if not np.isnan(y[first]):
            painter.drawLine(QPointF(x[2 * first], y[first]), QPointF(x[2 * after - 1], y[first]))
