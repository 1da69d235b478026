"""Items that paint in pixels over a view, so that only what is in sight costs time and text keeps its size."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsItem


class Scale(NamedTuple):
    """From a chart's units to its pixels, for numbers or arrays."""

    x_zero: float
    x_pixels: float
    y_zero: float
    y_pixels: float
    width: float
    height: float

    @classmethod
    def of(cls, box: pg.ViewBox) -> "Scale":
        (left, right), (low, high) = box.viewRange()
        top, bottom = (low, high) if box.yInverted() else (high, low)
        width, height = max(box.width(), 1.0), max(box.height(), 1.0)
        return cls(left, width / (right - left), top, height / (bottom - top), width, height)

    def x(self, value: Any) -> Any:
        return (value - self.x_zero) * self.x_pixels

    def y(self, value: Any) -> Any:
        return (value - self.y_zero) * self.y_pixels


class Layer(QGraphicsItem):
    def __init__(self, box: pg.ViewBox, paint: Callable[[QPainter, Scale], None]) -> None:
        super().__init__(box)
        self._box, self._paint = box, paint
        box.sigResized.connect(lambda: self.prepareGeometryChange())

    def boundingRect(self) -> QRectF:
        return self._box.rect()

    def paint(self, painter: QPainter, *_: Any) -> None:  # type: ignore[override]
        self._paint(painter, Scale.of(self._box))
