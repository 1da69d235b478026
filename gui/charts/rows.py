"""Charts of named rows, which scroll when there are too many to read."""

from collections.abc import Sequence
from math import ceil, floor

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QScrollBar

from gui.charts.axes import Axis, Row, RowAxis
from gui.charts.chart import Chart
from gui.charts.layer import Scale
from gui.charts.view import Range

_STEPS = 100  # of the scroll bar in a row


class RowChart(Chart):
    row_pixels = (22, 34)  # least and most

    def __init__(self, title: str, bottom: Axis) -> None:
        self.row_axis = RowAxis()
        super().__init__(title, self.row_axis, bottom)
        self.box.invertY()
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical)
        self.scroll_bar.setSingleStep(_STEPS)
        self.scroll_bar.valueChanged.connect(self._show_rows)
        # Beside the plot's right margin, not in the layout: charts above each other keep their time axes in line.
        self.scroll_bar.setParent(self.view)
        self.box.sigResized.connect(self.fit_rows)

    @property
    def rows(self) -> Sequence[Row]:
        return self.row_axis.rows

    @property
    def scrolls(self) -> bool:
        return self.scroll_bar.maximum() > 0

    def set_rows(self, rows: Sequence[Row], extent: Range) -> None:
        self.row_axis.rows = rows
        self.row_axis.update()
        self.set_extent(extent, (0.0, 1.0))
        self.fit_rows()

    def row_at(self, y: float) -> int | None:
        return floor(y) if 0 <= y < len(self.rows) else None

    def rows_in_sight(self) -> range:
        top, bottom = self.box.viewRange()[1]
        return range(max(0, floor(top)), min(len(self.rows), ceil(bottom)))

    def scroll_to(self, row: int) -> None:
        self.scroll_bar.setValue(row * _STEPS)

    def height_for(self, rows: int, row_pixels: int) -> int:
        """How high the chart is when it shows that many rows."""
        return round(self.height() - self.box.height()) + rows * row_pixels

    def fit(self) -> None:
        self.box.setXRange(*self._extent[0])

    def pan(self, right: float, down: float) -> None:
        super().pan(right, down)
        self.scroll_bar.setValue(self.scroll_bar.value() - round(_STEPS * down / self.scale.y_pixels))

    def explain_margin(self, y: float) -> list[str]:
        row = self.row_at(y)
        return [] if row is None else [line for line in self.rows[row] if line]

    def paint_behind(self, painter: QPainter, scale: Scale) -> None:
        for row in self.rows_in_sight():
            if row % 2:
                painter.fillRect(QRectF(0, scale.y(row), scale.width, scale.y_pixels), self.colours.stripe)
        super().paint_behind(painter, scale)

    def _room_in_rows(self) -> float:
        height, (least, most) = max(self.box.height(), 1.0), self.row_pixels
        whole_rows = max(1, min(len(self.rows), int(height / least + 0.01)))
        return max(whole_rows, height / most)

    def fit_rows(self) -> None:
        room = self._room_in_rows()
        self.scroll_bar.setRange(0, max(0, round((len(self.rows) - room) * _STEPS)))
        self.scroll_bar.setPageStep(round(room * _STEPS))
        self.scroll_bar.setVisible(self.scrolls)
        width = self.scroll_bar.sizeHint().width()
        self.scroll_bar.setGeometry(self.view.width() - width, 8, width, round(self.box.height()))
        self._show_rows()

    def _show_rows(self) -> None:
        self.show_from(self.scroll_bar.value() / _STEPS)

    def show_from(self, row: float) -> None:
        self.box.setYRange(row, row + self._room_in_rows())
