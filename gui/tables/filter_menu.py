"""The menu under a column's heading: sort by it, or keep some of its values."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QMenu, QWidget, QWidgetAction

from engine.front.sheets import fold
from gui.common.icons import icon
from gui.common.widgets import STRETCH, button, column, label, panel, row
from gui.tables.list_model import ListModel

_MOST_LISTED = 500


class FilterMenu(QMenu):
    def __init__(self, model: ListModel, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._model, self._name = model, name
        self._texts = model.texts_of(name)
        self._kept = set(model.filters.get(name, self._texts))
        self.addAction(icon("ascending"), "Sort ascending", lambda: self._sort((name, False)))
        self.addAction(icon("descending"), "Sort descending", lambda: self._sort((name, True)))
        self.addAction("Sheet's own order", lambda: self._sort(None)).setEnabled(model.sorting is not None)
        self.addSeparator()
        self.search = QLineEdit(placeholderText="Search the values")
        self.values = QListWidget()
        self.values.setProperty("role", "roomy")
        self._more = label(role="muted")
        self.search.textChanged.connect(self._keep_found)
        self.search.returnPressed.connect(self.apply)
        self.values.itemChanged.connect(self._tick)
        buttons = row(
            button("All", self._keep_found),
            button("None", lambda: self._keep([])),
            STRETCH,
            button("Filter", self.apply, "primary"),
        )
        action = QWidgetAction(self)
        action.setDefaultWidget(panel(column(self.search, self.values, self._more, buttons, margin=8, spacing=6)))
        self.addAction(action)
        self._list()

    def apply(self) -> None:
        self._model.filters.pop(self._name, None)
        if not self._kept.issuperset(self._texts):
            self._model.filters[self._name] = self._kept
        self._model.refresh()
        self.close()

    def _sort(self, sorting: tuple[str, bool] | None) -> None:
        self._model.sorting = sorting
        self._model.refresh()

    def _found(self) -> list[str]:
        wanted = fold(self.search.text())
        return [text for text in self._texts if wanted in fold(text)] if wanted else self._texts

    def _keep_found(self) -> None:
        self._keep(self._found())

    def _keep(self, texts: list[str]) -> None:
        self._kept = set(texts)
        self._list()

    def _list(self) -> None:
        found = self._found()
        self.values.clear()
        for text in found[:_MOST_LISTED]:
            item = QListWidgetItem(text or "(blank)")
            item.setData(Qt.ItemDataRole.UserRole, text)
            item.setCheckState(Qt.CheckState.Checked if text in self._kept else Qt.CheckState.Unchecked)
            self.values.addItem(item)
        self._more.setText(f"The first {_MOST_LISTED} of {len(found):,}. Search for others.")
        self._more.setVisible(len(found) > _MOST_LISTED)

    def _tick(self, item: QListWidgetItem) -> None:
        change = self._kept.add if item.checkState() == Qt.CheckState.Checked else self._kept.discard
        change(item.data(Qt.ItemDataRole.UserRole))
