"""Faults and notes as a list, each of which leads to its cell."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from engine.api import Finding
from engine.front.sheets import block_text
from gui.common.icons import severity_icon
from gui.common.widgets import NO_PARENT, Index, tooltip

_ROLE = Qt.ItemDataRole
_MOST_WRAPPED = 40


def _place(finding: Finding) -> str:
    row = "" if finding.row is None else f"row {finding.row + 1}"
    return ", ".join(filter(None, (finding.sheet, row, finding.column)))


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.findings: list[Finding] = []

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.findings)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 2

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        finding = self.findings[index.row()]
        if role == _ROLE.DisplayRole:
            return finding.message if index.column() else _place(finding)
        if role == _ROLE.DecorationRole and not index.column():
            return severity_icon(finding.severity)
        if role == _ROLE.ToolTipRole:
            return tooltip(finding.message, f"In the file: {finding.sheet}!{finding.cell}" if finding.cell else "")
        return None


class FindingsList(QTableView):
    chosen = Signal(str, object, str)  # sheet, row or None, column

    def __init__(self) -> None:
        super().__init__(showGrid=False)
        self.setTabKeyNavigation(False)
        self._model = _Model(self)
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.horizontalHeader().hide()
        self.horizontalHeader().setStretchLastSection(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.setColumnWidth(0, 250)
        self.horizontalHeader().sectionResized.connect(self._wrap)
        self.clicked.connect(self._choose)

    @property
    def findings(self) -> list[Finding]:
        return self._model.findings

    def show_findings(self, findings: list[Finding]) -> None:
        if findings != self._model.findings:
            self._model.beginResetModel()
            self._model.findings = findings
            self._model.endResetModel()
            self._wrap()

    def step(self) -> None:
        """Go to the next one."""
        if self.findings:
            self.selectRow((self.currentIndex().row() + 1) % len(self.findings))
            self._choose(self.currentIndex())

    def event(self, event: Any) -> bool:
        # Copy means these lines while the list has the focus, and not the cells of the table above it.
        if event.type() == event.Type.ShortcutOverride and event.matches(QKeySequence.StandardKey.Copy):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self._choose(self.currentIndex())
        elif event.matches(QKeySequence.StandardKey.Copy):
            rows = sorted(index.row() for index in self.selectionModel().selectedRows())
            QApplication.clipboard().setText(block_text([str(self.findings[row])] for row in rows))
        else:
            super().keyPressEvent(event)

    def _wrap(self) -> None:
        """Long messages get the lines that they need. Further down a very long list, the tooltip has them in full."""
        for row in range(min(len(self.findings), _MOST_WRAPPED)):
            self.setRowHeight(row, max(self.sizeHintForRow(row) + 4, self.verticalHeader().defaultSectionSize()))

    def _choose(self, index: QModelIndex) -> None:
        finding = self.findings[index.row()]
        self.chosen.emit(finding.sheet, finding.row, finding.column)
