"""A table with a spreadsheet's keys, clipboard and cursor."""

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QItemSelectionRange, QModelIndex, QRect, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QTableView

from engine.front.sheets import SEPARATORS, Kind, block_text, fold, in_another_unit, split_block
from gui.common.icons import icon
from gui.common.theme import theme
from gui.common.widgets import Index
from gui.tables.cell_editor import CellDelegate, CellEditor
from gui.tables.cell_text import decimal_mark
from gui.tables.frozen_columns import FrozenColumns
from gui.tables.grid_model import GridModel
from gui.tables.header import Header, RowHeader
from gui.tables.list_model import holds

_KEY = Qt.Key
_STEPS: dict[int, tuple[int, int]] = {
    _KEY.Key_Up: (-1, 0), _KEY.Key_Down: (1, 0), _KEY.Key_Left: (0, -1), _KEY.Key_Right: (0, 1),
}  # fmt: skip
_SELECT = QItemSelectionModel.SelectionFlag.ClearAndSelect
_SAMPLED_ROWS, _WIDEST, _ARROW = 40, 320, 16


class GridView(QTableView):
    def __init__(self, model: GridModel) -> None:
        super().__init__()
        self.grid = model
        self.header = Header(model, self)
        self.setHorizontalHeader(self.header)
        self.setVerticalHeader(RowHeader(model, self))
        self.setModel(model)
        self._delegate = CellDelegate(model, self)
        self._delegate.moved_on.connect(self.keyPressEvent)
        self.setItemDelegate(self._delegate)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(
            self.EditTrigger.DoubleClicked | self.EditTrigger.EditKeyPressed | self.EditTrigger.AnyKeyPressed
        )
        self._frozen = FrozenColumns(self, model)
        self._tabbed_from: int | None = None  # Enter goes back to the column where a run of Tabs began
        self._cursor = (0, 0)
        self._fitted: dict[int, int] = {}
        model.modelAboutToBeReset.connect(self._remember_cursor)
        model.modelReset.connect(self._after_reset)
        model.refreshed.connect(self._repaint)

    def go_to(self, row: int, column: int, extend: bool = False) -> None:
        index = self.grid.index(_within(row, self.grid.rowCount()), _within(column, self.grid.columnCount()))
        anchor = self._far_corner() if extend else index
        self.selectionModel().setCurrentIndex(index, _SELECT)
        if anchor != index:
            self.selectionModel().select(QItemSelection(anchor, index), _SELECT)
        self.scrollTo(index)

    def editor(self) -> CellEditor | None:
        widget = self.indexWidget(self.currentIndex())
        return widget if isinstance(widget, CellEditor) else None

    def commit(self) -> None:
        """Take in what is being typed, before a command acts on the case."""
        if editor := self.editor():
            self._delegate.finish(editor)

    def selected_ranges(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(place) for place in range(selection.count())]

    def selected(self) -> tuple[list[int], list[int]]:
        """The rows and columns that the selection touches. Asking Qt for each index would be slow in a long table."""
        ranges = self.selected_ranges()
        rows = {row for each in ranges for row in range(each.top(), each.bottom() + 1)}
        return sorted(rows), sorted({at for each in ranges for at in range(each.left(), each.right() + 1)})

    def selected_cells(self) -> list[tuple[int, int]]:
        return [
            (row, column)
            for each in self.selected_ranges()
            for row in range(each.top(), min(each.bottom() + 1, self.grid.filled_rows))
            for column in range(each.left(), each.right() + 1)
        ]

    def copy(self) -> None:
        rows, columns = self.selected()
        block = [[self.grid.value(row, column) for column in columns] for row in rows if row < self.grid.filled_rows]
        QApplication.clipboard().setText(block_text(block, decimal_mark()))

    def cut(self) -> None:
        self.copy()
        self.clear_cells("Cut")

    def clear_cells(self, step: str = "Clear") -> None:
        self.grid.put([(row, column, None) for row, column in self.selected_cells()], step)

    def paste(self) -> None:
        block, (rows, columns) = split_block(QApplication.clipboard().text()), self.selected()
        if not block or not rows:
            return
        top, left = rows[0], columns[0]
        if len(block) > 1 and (heading := in_another_unit(block[0], self.grid.sheet, self.grid.document.case)):
            advice = "Use File > Import a table, which converts it, or copy the figures alone."
            self.grid.refused.emit(f"“{heading}” is not in the case's units, so nothing was pasted. {advice}")
            return
        if len(block) > 1 and (named := self.grid.show_named(block[0])):
            lines = enumerate(block[1:], top)
            self.grid.enter(((row, *cell) for row, line in lines for cell in zip(named, line, strict=True)), "Paste")
            return
        names = [fold(name) for name, _ in self.grid.headings[left:]]
        if len(block) > 1 and [fold(text) for text in block[0]] == names[: len(block[0])]:
            del block[0]  # the headings were copied too
        height, width = len(block), len(block[0])
        beyond = (text for line in block for text in line[len(names) :])
        if any(beyond) or (not self.grid.grows and top + height > self.grid.rowCount()):
            self.grid.refused.emit(
                f"The clipboard holds {height:,} × {width} cells, which don't fit from here, so nothing was pasted."
            )
            return
        if len(rows) > 1:
            rows = [row for row in rows if row < self.grid.filled_rows]
        if len(rows) % height or len(columns) % width:  # otherwise the block is repeated to fill the selection
            rows, columns = list(range(top, top + height)), list(range(left, left + min(width, len(names))))
        texts = (
            (row, column, block[down % height][across % width])
            for down, row in enumerate(rows)
            for across, column in enumerate(columns)
        )
        self.grid.enter(texts, "Paste")

    def fill_down(self) -> None:
        rows, columns = self.selected()
        if not rows:
            return
        if len(rows) == 1 and rows[0] > 0:
            rows.insert(0, rows[0] - 1)
        elif len(rows) == self.grid.rowCount() > 1:  # a whole column, which takes in the spare row
            rows = rows[: self.grid.filled_rows]
        values = {column: self.grid.value(rows[0], column) for column in columns}
        self.grid.put([(row, column, values[column]) for row in rows[1:] for column in columns], "Fill down")

    def find_next(self, text: str, backwards: bool = False) -> bool:
        width, wanted, current = self.grid.columnCount(), fold(text), self.currentIndex()
        count, at = self.grid.filled_rows * width, max(0, current.row() * width + current.column())
        for step in range(1, count + 1) if wanted else ():
            place = divmod((at - step if backwards else at + step) % count, width)
            if holds(self.grid.value(*place), wanted):
                self.go_to(*place)
                return True
        return False

    def drop_down(self) -> None:
        self.edit(self.currentIndex())
        if editor := self.editor():
            editor.drop_down()

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        super().scrollTo(index, hint)
        bar, hidden = self.horizontalScrollBar(), self._frozen.covered - self.columnViewportPosition(index.column())
        if hidden > 0 and index.isValid():
            bar.setValue(bar.value() - hidden)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = event.key(), event.modifiers()
        row, column = self.currentIndex().row(), self.currentIndex().column()
        shifted = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        if key == _KEY.Key_Tab and not modifiers:
            start = column if self._tabbed_from is None else self._tabbed_from
            self.go_to(*((row, column + 1) if column + 1 < self.grid.columnCount() else (row + 1, start)))
            self._tabbed_from = start
        elif key in (_KEY.Key_Return, _KEY.Key_Enter):
            self.go_to(row - 1 if shifted else row + 1, column if self._tabbed_from is None else self._tabbed_from)
            self._tabbed_from = None
        elif key == _KEY.Key_Down and modifiers & Qt.KeyboardModifier.AltModifier:
            self.drop_down()
        elif key in _STEPS and modifiers & Qt.KeyboardModifier.ControlModifier:
            down, across = _STEPS[key]
            last = self.grid.filled_rows - 1
            self.go_to(min(row + down * last, last), column + across * self.grid.columnCount(), shifted)
        elif key in (_KEY.Key_Delete, _KEY.Key_Backspace):
            self.clear_cells()
        else:
            if key in _STEPS:
                self._tabbed_from = None
            super().keyPressEvent(event)
            if event.text() and (editor := self.editor()):
                editor.overtypes = True
        event.accept()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() == _KEY.Key_Tab:
            self.keyPressEvent(event)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from = None
        if event.button() == Qt.MouseButton.LeftButton and self._arrow_box().contains(event.position().toPoint()):
            self.drop_down()
        else:
            super().mousePressEvent(event)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self.verticalHeader().viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            if (arrow := self._arrow_box()).isValid():
                painter.fillRect(arrow, QColor(theme.colours.selection))
                icon("down", theme.colours.text).paint(painter, arrow.adjusted(2, 0, -2, 0))
            painter.setPen(QPen(QColor(theme.colours.accent), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(self.visualRect(self.currentIndex()).adjusted(1, 1, -1, -1))

    def _far_corner(self) -> QModelIndex:
        """Of the selection, from the cursor."""
        (rows, columns), current = self.selected(), self.currentIndex()
        if not rows:
            return current
        return self.grid.index(rows[-(current.row() == rows[0])], columns[-(current.column() == columns[0])])

    def _arrow_box(self) -> QRect:
        index = self.currentIndex()
        spec = self.grid.spec(index.row(), index.column()) if index.isValid() else None
        if spec is None or not (spec.refers or self.grid.choices(index.row(), index.column())):
            return QRect()
        cell = self.visualRect(index)
        return QRect(cell.right() - _ARROW, cell.top(), _ARROW, cell.height())

    def _remember_cursor(self) -> None:
        self._cursor = self.currentIndex().row(), self.currentIndex().column()

    def _after_reset(self) -> None:
        self._fitted = {}
        self.go_to(*self._cursor)

    def _repaint(self) -> None:
        self._fit_columns()
        if not self.currentIndex().isValid():
            self.go_to(0, 0)
        # The model doesn't signal changed data, which would overwrite what is being typed in an open editor.
        self.updateGeometries()
        self._frozen.follow()
        for part in (self, self.header, self.verticalHeader()):
            part.viewport().update()

    def _fit_columns(self) -> None:
        """Columns widen with their content, until the planner sets a width."""
        filled, width_of = self.grid.filled_rows, self.fontMetrics().horizontalAdvance
        sampled = max(1, min(_SAMPLED_ROWS, 800 // max(1, self.grid.columnCount())))
        rows = {*range(0, filled, filled // sampled + 1), *range(filled)[-3:], max(0, self.currentIndex().row())}
        for column in range(self.grid.columnCount()):
            if self._fitted.get(column, self.columnWidth(column)) == self.columnWidth(column):
                texts = {self.grid.text(row, column) for row in rows if row < filled}
                content = min(_WIDEST, max(map(width_of, texts), default=0) + _ARROW + 16)
                least = 110 if self.grid.spec(0, column).kind in (Kind.NAME, Kind.PERIOD, *SEPARATORS) else 72
                self._fitted[column] = max(content, least, self.header.width_for(column), self._fitted.get(column, 0))
                self.setColumnWidth(column, self._fitted[column])


def _within(place: int, count: int) -> int:
    return max(0, min(place, count - 1))
