"""Many labelled rectangles, drawn in a few calls."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from gui.charts.axes import elided, small_font, text_width
from gui.charts.captions import write_captions
from gui.charts.layer import Scale
from gui.charts.looks import Look, ink_on, pen
from gui.common.theme import Colours

_LABEL_HEIGHT = 13
_ELIDED = 70  # pixels in which a shortened label still reads
_BAND, _THINNEST = 2, 4
_MOST_CAPTIONS = 400  # more bars than that are too close to be named


class Bar(NamedTuple):
    left: float
    right: float
    low: float
    high: float
    look: Look
    label: str = ""
    subject: Any = None  # what it stands for
    short_label: str = ""  # where the label has no room
    stays_readable: bool = False  # however short it is, it shows its colour and is named beside itself


class Bars:
    def __init__(self, bars: Iterable[Bar] = ()) -> None:
        self.bars = list(bars)
        self._edges = np.array([bar[:4] for bar in self.bars], dtype=float).reshape(-1, 4).T
        looks: dict[Look, int] = {}
        self._look = np.array([looks.setdefault(bar.look, len(looks)) for bar in self.bars], dtype=int)
        self._looks = list(looks)
        labels = {label for bar in self.bars for label in (bar.label, bar.short_label)}
        self._lengths = {label: text_width(label) + 2 if label else np.inf for label in labels}
        self._least_width = np.array([self._room_needed(bar) for bar in self.bars])
        self._stays_readable = np.array([bar.stays_readable for bar in self.bars], dtype=bool)
        self._rectangles = PrimitiveArray(QRectF, 4)

    def _room_needed(self, bar: Bar) -> float:
        return min(self._lengths[bar.label], self._lengths[bar.short_label], _ELIDED if bar.label else np.inf)

    def at(self, x: float, y: float, scale: Scale) -> Bar | None:
        """The bar at that point, or else one within a few pixels, so that the thinnest can be pointed at."""
        left, right, low, high = self._edges
        away = np.maximum(np.maximum(left - x, x - right), 0) * scale.x_pixels
        away += np.maximum(np.maximum(low - y, y - high), 0) * abs(scale.y_pixels)
        near = np.flatnonzero(away <= 3)[::-1]
        return self.bars[near[away[near].argmin()]] if len(near) else None

    def paint(self, painter: QPainter, scale: Scale, colours: Colours) -> None:
        left, right = np.rint(scale.x(self._edges[:2])).clip(-2, scale.width + 2)
        top, bottom = np.sort(np.rint(scale.y(self._edges[2:])), axis=0).clip(-4, scale.height + 4)
        seen = np.flatnonzero((right >= 0) & (left <= scale.width) & (bottom >= 0) & (top <= scale.height))
        width, height = (right - left)[seen], np.maximum(bottom - top, 1)[seen]
        # A pixel's gap parts neighbours, and no bar is too thin to see.
        boxes = np.column_stack([left[seen], top[seen], np.maximum(width - (width > 4), 1), height])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        is_thin = self._stays_readable[seen] & (width < _THINNEST)
        boxes[is_thin, 2] = _THINNEST
        for layer in (~is_thin, is_thin):
            for index in np.unique(self._look[seen][layer]).tolist():
                self._fill(painter, boxes[layer & (self._look[seen] == index)], self._looks[index])
        painter.setFont(small_font())
        fits = (self._least_width[seen] <= boxes[:, 2]) & (boxes[:, 3] >= _LABEL_HEIGHT)
        for index, box in zip(seen[fits].tolist(), boxes[fits].tolist(), strict=True):
            self._write(painter, index, box, colours)
        unnamed = np.flatnonzero(self._stays_readable[seen] & ~fits)
        if 0 < len(unnamed) <= _MOST_CAPTIONS:
            bars = [self.bars[index] for index in seen[unnamed].tolist()]
            names = [(bar.label, bar.short_label) for bar in bars]
            write_captions(painter, scale, colours, names, boxes[unnamed], boxes[boxes[:, 3] >= _LABEL_HEIGHT])

    def _fill(self, painter: QPainter, boxes: np.ndarray, look: Look) -> None:
        painter.setPen(pen(look.colour) if look.is_hatched else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(look.brush)
        # The outline takes up a pixel, and SVG leaves out a rectangle of no width.
        self._draw(painter, boxes - (0, 0, 0.99, 0.99) if look.is_hatched else boxes)
        painter.setBrush(ink_on(look.colour))
        for bit in (1, 2):
            if look.bands & bit:
                bands = boxes[boxes[:, 2] >= 8]  # on narrower bars they are only noise
                bands[:, 1] += bands[:, 3] - _BAND - 2 if bit == 1 else 2
                bands[:, 3] = _BAND
                self._draw(painter, bands)

    def _draw(self, painter: QPainter, boxes: np.ndarray) -> None:
        if len(boxes):
            self._rectangles.resize(len(boxes))
            self._rectangles.ndarray()[:] = boxes
            painter.drawRects(*self._rectangles.drawargs())

    def _write(self, painter: QPainter, index: int, box: list[float], colours: Colours) -> None:
        left, top, width, height = box
        bar = self.bars[index]
        label = next((text for text in (bar.label, bar.short_label) if self._lengths[text] <= width), bar.label)
        length = self._lengths[label] - 2
        if length + 2 > width:
            label = elided(label, width - 4)
            length = text_width(label)
        left, middle = left + (width - length) / 2, top + height / 2
        if bar.look.is_hatched:
            painter.fillRect(QRectF(left - 2, middle - 7, length + 4, 14), colours.surface)
        painter.setPen(ink_on(colours.surface if bar.look.is_hatched else bar.look.colour))
        painter.drawText(QPointF(left, middle + 4), label)
