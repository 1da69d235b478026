"""How bars and lines are drawn."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from gui.common.theme import Colours, text_on

Shape = Literal["solid", "pale", "hatched", "crossed", "line", "dashes", "dots", "dot", "cross", "square", "diamond"]
BLUE, ORANGE, GREEN, PINK, SKY, VERMILION = range(6)  # places in the theme's series
_HATCHES = {"hatched": Qt.BrushStyle.BDiagPattern, "crossed": Qt.BrushStyle.DiagCrossPattern}
_LINES = {"line": Qt.PenStyle.SolidLine, "dashes": Qt.PenStyle.DashLine, "dots": Qt.PenStyle.DotLine}


@dataclass(frozen=True)
class Look:
    """How a bar is drawn. Patterns and bands tell things apart where colour alone would not."""

    colour: str
    shape: Shape = "solid"
    bands: int = 0  # bit 0: along the foot; bit 1: along the top

    @property
    def brush(self) -> QBrush:
        return QBrush(
            faded(self.colour, 0.6 if self.shape == "pale" else 1.0),
            _HATCHES.get(self.shape, Qt.BrushStyle.SolidPattern),
        )

    @property
    def is_hatched(self) -> bool:
        return self.shape in _HATCHES

    @property
    def line(self) -> QPen:
        line = pen(self.colour, 1 if self.shape == "dashes" else 2)
        line.setStyle(_LINES[self.shape])
        return line

    def paint_mark(self, painter: QPainter, at: QPointF) -> None:
        painter.setPen(pen(self.colour, 2))
        painter.setBrush(QColor(self.colour))
        if self.shape == "dot":
            painter.drawEllipse(at, 2.2, 2.2)
        elif self.shape == "square":
            painter.drawRect(QRectF(at.x() - 4, at.y() - 4, 8, 8))
        elif self.shape == "diamond":
            painter.drawPolygon([at + QPointF(*corner) for corner in ((5, 0), (0, 5), (-5, 0), (0, -5))])
        else:
            for reach in (QPointF(4, 4), QPointF(4, -4)):
                painter.drawLine(at - reach, at + reach)

    def paint_sample(self, painter: QPainter, box: QRectF) -> None:
        if self.shape in ("dot", "cross", "square", "diamond"):
            self.paint_mark(painter, box.center())
            return
        if self.shape in _LINES:
            painter.setPen(self.line)
            painter.drawLine(box.topLeft() / 2 + box.bottomLeft() / 2, box.topRight() / 2 + box.bottomRight() / 2)
            return
        painter.setPen(pen(self.colour) if self.is_hatched else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(self.brush)
        painter.drawRect(box)
        for bit, top in ((1, box.bottom() - 4), (2, box.top() + 2)):
            if self.bands & bit:
                painter.fillRect(QRectF(box.left(), top, box.width(), 2), ink_on(self.colour))


def series_look(colours: Colours, index: int) -> Look:
    """Only so many colours can be told apart by everyone, so further series repeat them with bands."""
    turn, place = divmod(index, len(colours.series))
    return Look(colours.series[place], bands=turn % 4)


@cache
def ink_on(colour: str) -> QColor:
    return QColor(text_on(colour))


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(colour: str | QColor, width: float = 1.0, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.BevelJoin)
