"""Sheets of paper that are filled from the top, in the units of a screen."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPagedPaintDevice, QPainter, QTextOption

from engine.front.plans import now
from gui.charts.axes import elided, small_font
from gui.common.theme import LIGHT

_UNITS_AN_INCH = 104  # text of 11 units is then about 8 points
_FOOT = 20
_Align = Qt.AlignmentFlag


class Paper:
    """What comes next goes at the height `y`."""

    def __init__(self, device: QPagedPaintDevice, painter: QPainter, title: str) -> None:
        self._device, self.painter, self._title = device, painter, title
        factor = device.logicalDpiX() / _UNITS_AN_INCH
        painter.scale(factor, factor)
        self.width, self.height = int(device.width() / factor), int(device.height() / factor) - _FOOT
        self.y, self.pages = 0.0, 1
        self._write_foot()

    @property
    def room(self) -> float:
        return self.height - self.y

    def turn(self) -> None:
        self._device.newPage()
        self.y, self.pages = 0.0, self.pages + 1
        self._write_foot()

    def make_room(self, height: float) -> None:
        if self.y and height > self.room:
            self.turn()

    def write(self, text: str, pixels: int = 12, bold: bool = False, followed_by: float = 0.0) -> None:
        """A paragraph, on the sheet that also has room for what follows it."""
        font = small_font(pixels, bold)
        height = self.text_height(text, font, self.width)
        self.make_room(height + followed_by)
        self.put(QRectF(0, self.y, self.width, height), text, font)
        self.y += height + 6

    def put(self, box: QRectF, text: str, font: QFont, colour: str = LIGHT.text, is_right: bool = False) -> None:
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(box, text, _wrapping(is_right))

    def text_width(self, text: str, font: QFont) -> float:
        return QFontMetricsF(font, self._device).horizontalAdvance(text)

    def text_height(self, text: str, font: QFont, width: float) -> float:
        self.painter.setFont(font)
        return self.painter.boundingRect(QRectF(0, 0, width, self.height), text, _wrapping()).height()

    def _write_foot(self) -> None:
        box, font = QRectF(0, self.height + 6, self.width, _FOOT - 6), small_font(10)
        self.put(box, elided(self._title, self.width - 260, 10), font, LIGHT.muted)
        self.put(box, f"Printed {now():%Y-%m-%d %H:%M} · Page {self.pages}", font, LIGHT.muted, is_right=True)


def _wrapping(is_right: bool = False) -> QTextOption:
    option = QTextOption(_Align.AlignRight if is_right else _Align.AlignLeft)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    return option


@contextmanager
def paper_in(device: QPagedPaintDevice, title: str) -> Iterator[Paper]:
    with QPainter(device) as painter:
        if not painter.isActive():
            raise OSError("The printer could not be started.")
        yield Paper(device, painter, title)
