"""The names at the left of a wide table stay in sight while the rest scrolls under them."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QTableView

from gui.tables.grid_model import GridModel
from gui.tables.header import Header, RowHeader


class FrozenColumns(QTableView):
    """Lies over the table while that is scrolled sideways. A click on it goes back to the real cell."""

    def __init__(self, table: QTableView, model: GridModel) -> None:
        super().__init__(table, wordWrap=False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._table, self._model = table, model
        self.setHorizontalHeader(Header(model, self))
        self.setVerticalHeader(RowHeader(model, self))
        self.setModel(model)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setAutoScroll(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setStyleSheet("QTableView { border-width: 0 1px 0 0; }")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().hide()
        self.hide()
        self.pressed.connect(table.setCurrentIndex)
        for bar in (table.horizontalScrollBar(), table.verticalScrollBar()):
            bar.valueChanged.connect(self.follow)
            bar.rangeChanged.connect(self.follow)

    @property
    def covered(self) -> int:
        """Pixels. Nothing is frozen if that would leave too little room to work in."""
        width = sum(map(self._table.columnWidth, range(self._model.name_columns)))
        return width if width < self._table.viewport().width() / 2 else 0

    def follow(self) -> None:
        table = self._table
        self.setVisible(self.covered > 0 and table.horizontalScrollBar().value() > 0)
        if not self.isHidden():
            for column in range(self._model.name_columns):
                self.setColumnWidth(column, table.columnWidth(column))
            area = table.viewport().geometry()
            self.setGeometry(area.left(), table.frameWidth(), self.covered + 1, area.bottom() + 1 - table.frameWidth())
            self.updateGeometries()
            self.verticalScrollBar().setValue(table.verticalScrollBar().value())
            self.viewport().update()
            self.raise_()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._table.wheelEvent(event)
