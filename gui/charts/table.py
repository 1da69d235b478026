"""A table of figures to read, sort and copy."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from engine.front.sheets import block_text
from gui.common.text import capitalised, number
from gui.common.widgets import NO_PARENT, Index, tooltip

_Role = Qt.ItemDataRole
_WIDEST = 420


def _plain(value: Any) -> str | float | bool | None:
    if pd.isna(value):
        return None
    if isinstance(value, date):
        return str(pd.Timestamp(value).round("min")).removesuffix(":00").removesuffix(" 00:00")
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return float(value) if isinstance(value, int | float | np.number) else str(value)


class _Figures(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.headers: list[str] = []
        self.cells = np.empty((0, 0), dtype=object)
        self.order = np.arange(0)

    def fill(self, frame: pd.DataFrame) -> None:
        self.beginResetModel()
        self.headers = [capitalised(str(name)) for name in frame.columns]
        self.cells, self.order = frame.to_numpy(dtype=object), np.arange(len(frame))
        self.endResetModel()

    def cell(self, row: int, column: int) -> str | float | bool | None:
        return _plain(self.cells[self.order[row], column])

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.cells)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        return self.headers[section] if (orientation, role) == (Qt.Orientation.Horizontal, _Role.DisplayRole) else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role not in (_Role.DisplayRole, _Role.TextAlignmentRole, _Role.ToolTipRole):
            return None
        value = self.cell(index.row(), index.column())
        if role == _Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if isinstance(value, float) else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        if role == _Role.ToolTipRole:
            return tooltip(value) if isinstance(value, str) and len(value) > 30 else None
        return number(value) if isinstance(value, float) else value

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if not 0 <= column < len(self.headers):
            return
        values = list(map(_plain, self.cells[:, column]))
        keys = [(0, value, "") if isinstance(value, float) else (1, 0.0, (value or "")) for value in values]
        rows = sorted(range(len(keys)), key=keys.__getitem__, reverse=order == Qt.SortOrder.DescendingOrder)
        self.beginResetModel()
        self.order = np.array(sorted(rows, key=lambda row: values[row] is None), dtype=int)
        self.endResetModel()


class ReadTable(QTableView):
    """A table that is not edited. Ctrl+C calls `copy`."""

    def __init__(self) -> None:
        super().__init__(wordWrap=False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setResizeContentsPrecision(60)

    def copied(self) -> list[list[Any]]:
        raise NotImplementedError

    def copy(self) -> None:
        QApplication.clipboard().setText(block_text(self.copied(), self.locale().decimalPoint()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)


class FigureTable(ReadTable):
    def __init__(self) -> None:
        super().__init__()
        self._figures = _Figures(self)
        self.setModel(self._figures)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

    def fill(self, frame: pd.DataFrame) -> None:
        header = self.horizontalHeader()
        self._figures.fill(frame)
        self._figures.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self.resizeColumnsToContents()
        for column in range(len(frame.columns) - 1):  # the last may hold sentences
            self.setColumnWidth(column, min(self.columnWidth(column), _WIDEST))

    def source_row(self, index: QModelIndex) -> int:
        """The row's place in the frame, however the table is sorted."""
        return int(self._figures.order[index.row()])

    def copied(self) -> list[list[Any]]:
        """The block around the selection, or else the whole table, with its headers and at full precision."""
        figures, parts = self._figures, list(self.selectionModel().selection())  # type: ignore[call-overload]
        rows = sorted({row for part in parts for row in range(part.top(), part.bottom() + 1)})
        columns = sorted({column for part in parts for column in range(part.left(), part.right() + 1)})
        shown = columns or range(figures.columnCount())
        block = [[figures.cell(row, column) for column in shown] for row in rows or range(figures.rowCount())]
        if len(block) == figures.rowCount():
            block.insert(0, [figures.headers[column] for column in shown])
        return block
