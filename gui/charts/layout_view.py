"""A laid-out report in the window, with the rows' names staying in sight."""

from datetime import datetime, time
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QTableView

from engine.front import sheets
from engine.front.reports import Layout
from gui.charts.table import ReadTable
from gui.common.text import capitalised, date_name, number
from gui.common.theme import text_on, theme
from gui.common.widgets import NO_PARENT, Index, tooltip

_Role, _Align = Qt.ItemDataRole, Qt.AlignmentFlag
_FILLS = {"error": "error_fill", "warning": "warning_fill", "note": "selection", "heading": "grid"}
_WIDEST = 340


class _Cells(QAbstractTableModel):
    """The columns of names are joined in the header at the left."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.laid_out = Layout([], np.empty((0, 1), dtype=object))
        self._has_times = False

    def fill(self, layout: Layout) -> None:
        self.beginResetModel()
        self.laid_out = layout
        self._has_times = any(isinstance(cell, datetime) and cell.time() != time() for cell in layout.cells[:, :3].flat)
        self.endResetModel()

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.laid_out.cells)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else max(self.laid_out.cells.shape[1] - self.laid_out.names, 0)

    def text(self, value: Any) -> str:
        if isinstance(value, datetime):
            return date_name(value, weekday=True) + f" {value:%H:%M}" * self._has_times
        if value is None or isinstance(value, str):
            return value or ""
        if self.laid_out.is_precise and abs(value) < 1000:
            return f"{value + 0.0:.4g}" if abs(value) >= 1e-3 else sheets.number(value, 7)
        return number(round(value) if abs(value) >= 100 else value)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        layout = self.laid_out
        if orientation == Qt.Orientation.Horizontal:
            heading = "".join(layout.headings[section + layout.names :][:1])
            return capitalised(heading) if role == _Role.DisplayRole else None
        if role == _Role.DisplayRole and section < len(layout.cells):
            return " · ".join(map(self.text, layout.cells[section, : layout.names]))
        if role == _Role.ForegroundRole:
            return QColor(theme.colours.text)
        return self._font(section) if role == _Role.FontRole else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        layout = self.laid_out
        place = (index.row(), index.column() + layout.names)
        value, fill = layout.cells[place], layout.fills.get(place)
        if role == _Role.DisplayRole:
            return self.text(value)
        if role == _Role.TextAlignmentRole:
            is_left = isinstance(value, str | datetime) and layout.headings
            return (_Align.AlignLeft if is_left else _Align.AlignRight) | _Align.AlignVCenter
        if role == _Role.BackgroundRole and fill:
            return QColor(getattr(theme.colours, _FILLS[fill]) if fill in _FILLS else fill)
        if role == _Role.ForegroundRole and fill and fill not in _FILLS:
            return QColor(text_on(fill))
        if role == _Role.ToolTipRole:
            return tooltip(capitalised(layout.tips.get(place, "")) or (value if isinstance(value, str) else ""))
        return self._font(place[0], place in layout.tips) if role == _Role.FontRole else None

    def _font(self, row: int, is_marked: bool = False) -> QFont | None:
        font = QFont()
        font.setBold(True)
        return font if is_marked or row in self.laid_out.bold else None


class LayoutView(ReadTable):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.cells = _Cells(self)
        self.setModel(self.cells)
        self.setAccessibleName(name)

    @property
    def names_heading(self) -> str:
        layout = self.cells.laid_out
        return capitalised(" · ".join(layout.headings[: layout.names]))

    def fill(self, layout: Layout) -> None:
        scrolled = [(bar, bar.value()) for bar in (self.horizontalScrollBar(), self.verticalScrollBar())]
        self.cells.fill(layout)
        self.horizontalHeader().setVisible(bool(layout.headings))
        columns = self.cells.columnCount()
        for column in range(columns) if columns <= 20 else (0,):  # so many are days, and all alike
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column) + 8, _WIDEST))
        if columns > 20:
            self.horizontalHeader().setDefaultSectionSize(self.columnWidth(0) + 12)
        for bar, value in scrolled:
            bar.setValue(value)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            painter.setPen(QColor(theme.colours.muted))
            for row in self.cells.laid_out.firsts:
                if 0 < (top := self.rowViewportPosition(row)) < self.height():
                    painter.drawLine(0, top - 1, self.horizontalHeader().length(), top - 1)

    def copied(self) -> list[list[Any]]:
        """The selected rows, or else all, with their names and headings and at full precision."""
        layout = self.cells.laid_out
        rows = sorted({index.row() for index in self.selectedIndexes()})
        block = [
            [f"{cell:%Y-%m-%d %H:%M}" if isinstance(cell, datetime) else cell for cell in line]
            for line in layout.cells[rows if rows[1:] else slice(None)].tolist()
        ]
        return [layout.headings] * bool(layout.headings) + block
