"""Column headings with their units and an arrow for sorting and filtering, and row headings."""

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter
from PySide6.QtWidgets import QHeaderView, QWidget

from gui.common.icons import icon
from gui.common.theme import theme
from gui.tables.grid_model import GridModel
from gui.tables.list_model import ListModel

_PAD, _ARROW, _GRIP = 6, 14, 4


class Header(QHeaderView):
    menu_requested = Signal(int, QPoint)

    def __init__(self, model: GridModel, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self._model = model
        self._arrow = _ARROW if isinstance(model, ListModel) else 0
        self.setSectionsClickable(True)

    def width_for(self, section: int) -> int:
        name, unit = self._model.headings[section]
        named = QFontMetrics(self._bold()).horizontalAdvance(name) + self._arrow
        return max(named, self.fontMetrics().horizontalAdvance(unit)) + 2 * _PAD + 4

    def sizeHint(self) -> QSize:
        return QSize(0, 2 * self.fontMetrics().height() + 10)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        colours, (name, unit) = theme.colours, self._model.headings[section]
        painter.save()
        painter.fillRect(rect, QColor(colours.stripe))
        painter.setPen(QColor(colours.border))
        painter.drawLines([rect.topRight(), rect.bottomRight(), rect.bottomLeft(), rect.bottomRight()])
        line = QRect(rect.x() + _PAD, rect.y() + 5, rect.width() - 2 * _PAD, self.fontMetrics().height())
        for text, font, colour, box in (
            (name, self._bold(), colours.text, line.adjusted(0, 0, -self._arrow, 0)),
            (unit, self.font(), colours.muted, line.translated(0, line.height())),
        ):
            painter.setFont(font)
            painter.setPen(QColor(colour))
            shown = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, box.width())
            painter.drawText(box, Qt.AlignmentFlag.AlignLeft, shown)
        if isinstance(self._model, ListModel):
            sorting, box = self._model.sorting, QRect(rect.right() - _ARROW - _GRIP, line.y(), _ARROW, _ARROW)
            if name in self._model.filters:
                icon("filter", colours.accent).paint(painter, box)
            elif sorting and sorting[0] == name:
                icon("descending" if sorting[1] else "ascending", colours.accent).paint(painter, box)
            else:
                icon("down").paint(painter, box)
        painter.restore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        x = event.position().toPoint().x()
        section = self.logicalIndexAt(x)
        left = self.sectionViewportPosition(section)
        on_arrow = _GRIP < left + self.sectionSize(section) - x <= _ARROW + 2 * _GRIP
        if self._arrow and section >= 0 and (on_arrow or event.button() == Qt.MouseButton.RightButton):
            self.menu_requested.emit(section, self.mapToGlobal(QPoint(left, self.height())))
        else:
            super().mousePressEvent(event)

    def _bold(self) -> QFont:
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold)
        return font


class RowHeader(QHeaderView):
    """Measures the first and last headings only. Qt's own asks the model for hundreds, over and over."""

    def __init__(self, model: GridModel, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, parent)
        self._model = model
        self.setSectionsClickable(True)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setDefaultSectionSize(self.fontMetrics().height() + 10)

    def sizeHint(self) -> QSize:
        model = self._model
        texts = [f"{len(model.rows.table):03}"] if model.grows else map(model.row_heading, range(model.filled_rows))
        return QSize(max(map(self.fontMetrics().horizontalAdvance, texts), default=0) + 3 * _PAD, 0)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        colours, is_current = theme.colours, section == self.selectionModel().currentIndex().row()
        painter.fillRect(rect, QColor(colours.selection if is_current else colours.stripe))
        painter.setPen(QColor(colours.grid))
        painter.drawLines([rect.topRight(), rect.bottomRight(), rect.bottomLeft(), rect.bottomRight()])
        painter.setPen(QColor(colours.muted if self._model.grows else colours.text))
        side = Qt.AlignmentFlag.AlignRight if self._model.grows else Qt.AlignmentFlag.AlignLeft
        box = rect.adjusted(_PAD, 0, -_PAD, 0)
        painter.drawText(box, side | Qt.AlignmentFlag.AlignVCenter, self._model.row_heading(section))
