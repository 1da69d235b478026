"""What a chart's colours and patterns stand for."""

from collections.abc import Iterator, Mapping

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from gui.charts.axes import set_lettering, text_width
from gui.charts.looks import Look
from gui.common.theme import LIGHT, Colours

_LINE, _MOST_LINES, _MARGIN, _SAMPLE = 18, 3, 8, 21
_ROOM_FOR_REST = 90


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.entries: Mapping[str, Look] = {}
        self._colours = LIGHT
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_entries(self, entries: Mapping[str, Look], colours: Colours) -> None:
        self.entries, self._colours = entries, colours
        self._fit_height()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_height()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint(painter)

    def paint(self, painter: QPainter, whole_in: int | None = None) -> None:
        """As on the screen, or with every entry in that width."""
        if whole_in is None:
            painter.fillRect(self.rect(), self._colours.surface)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for left, top, name, look in self._places(whole_in):
            if look:
                look.paint_sample(painter, QRectF(left, top + 3, 16, 12))
            set_lettering(painter, self._colours.text)
            painter.drawText(QPointF(left + (_SAMPLE if look else 0), top + 13), name)

    def _fit_height(self) -> None:
        self.setFixedHeight(self.height_in(None))

    def height_in(self, whole_in: int | None) -> int:
        return max((top + _LINE + 4 for _, top, _, _ in self._places(whole_in)), default=0)

    def _places(self, whole_in: int | None) -> Iterator[tuple[float, int, str, Look | None]]:
        left, line, room = float(_MARGIN), 0, whole_in or self.width()
        for index, (name, look) in enumerate(self.entries.items()):
            width = _SAMPLE + text_width(name)
            if whole_in is None and line == _MOST_LINES - 1 and left + width > room - _ROOM_FOR_REST:
                yield left, line * _LINE, f"and {len(self.entries) - index} more", None
                return
            if left > _MARGIN and left + width > room - _MARGIN:
                left, line = _MARGIN, line + 1
            yield left, line * _LINE, name, look
            left += width + 14
