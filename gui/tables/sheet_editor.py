"""One sheet: its table in each layout, with the tools that go with it."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QButtonGroup, QComboBox, QLineEdit, QMenu, QStackedWidget, QWidget

from gui.common.icons import icon
from gui.common.text import counted
from gui.common.widgets import STRETCH, Banner, Offer, button, column, flat_button, label, panel, row, tooltip
from gui.document import Document
from gui.tables.cell_text import column_help, number_text
from gui.tables.deleting import delete_rows
from gui.tables.empty_hint import EmptyHint
from gui.tables.filter_menu import FilterMenu
from gui.tables.grid_model import GridModel
from gui.tables.grid_view import GridView
from gui.tables.list_model import ListModel
from gui.tables.matrix_model import MatrixModel
from gui.tables.period_grid_model import PeriodGridModel
from gui.tables.scaling import ScaleDialog
from gui.tables.settings_model import SettingsModel

_OTHER_LAYOUT: dict[str, tuple[str, Callable[[Document, str], GridModel]]] = {
    "Settings": ("Form", SettingsModel),
    "Demand": ("By period", PeriodGridModel),
    "Supply": ("By period", PeriodGridModel),
    "Changeovers": ("Matrix", MatrixModel),
}
_Pivot = MatrixModel | PeriodGridModel
_MOST_SUMMED = 20_000  # cells


class SheetEditor(QWidget):
    def __init__(self, document: Document, sheet: str, offers: list[Offer]) -> None:
        super().__init__()
        self.document, self.sheet = document, sheet
        self.list = ListModel(document, sheet)
        self.views: dict[str, GridView] = {}
        self._tables = QStackedWidget()
        self.refusal = Banner("warning")
        self._summary, self._meaning = label(role="muted"), label(role="muted")
        self._meaning.setMinimumWidth(1)
        self._clear = button("Show all rows", self._show_all)
        footer = row(self._meaning, self._summary, self._clear, grows=self._meaning)
        self.setLayout(column(self._tool_bar(offers), self.refusal, self._tables, footer, spacing=6))
        self.show_layout("Form" if sheet == "Settings" else "List")
        document.tables_changed.connect(self._refresh)
        document.scenario_changed.connect(self._refresh)
        document.findings_changed.connect(self._mark_faults)

    @property
    def view(self) -> GridView:
        return self.views[self._layout]

    def show_layout(self, name: str) -> None:
        if name not in self.views:
            self.views[name] = self._new_view(
                self.list if name == "List" else _OTHER_LAYOUT[self.sheet][1](self.document, self.sheet)
            )
        self._layout = name
        self.layout_buttons[name].setChecked(True)
        self._tables.setCurrentWidget(self.view)
        self.setFocusProxy(self.view)
        self.view.grid.refresh()
        self.view.setFocus()

    def reveal(self, row: int | None, column: str) -> None:
        if row is not None or column:
            self.show_layout("List")
            self.view.go_to(*self.list.reveal(row, column))
            self.filter.setText(self.list.filter_text)
        self.view.setFocus()

    def insert_rows(self) -> None:
        rows, columns = self.view.selected()
        if self.view.grid is self.list and rows:
            self.view.go_to(self.list.insert_rows(rows[0], len(rows)), columns[0])
            self.filter.clear()

    def delete_rows(self) -> None:
        grid = self.view.grid
        lines = [line for line in self.view.selected()[0] if line < grid.filled_rows]
        if lines and grid.grows:
            rows, at = [row for line in lines for row in grid.sheet_rows(line)], self.view.currentIndex().column()
            grid.edit(lambda draft: delete_rows(self, draft, grid.rows, rows), "Delete rows")
            self.view.go_to(lines[0], at)

    def scale(self) -> None:
        dialog = ScaleDialog(self, self.view.grid, self.view.selected_cells())
        if dialog.numbers:
            dialog.exec()
        else:
            self.refusal.say("Select the numbers to scale first.")
        dialog.deleteLater()

    def start_find(self) -> None:
        self.finder.setFocus()
        self.finder.selectAll()

    def find_next(self, backwards: bool = False) -> None:
        if self.finder.text().strip() and not self.view.find_next(self.finder.text(), backwards):
            self.document.message.emit(f"“{self.finder.text()}” is not in {self.sheet}.")

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _tool_bar(self, offers: list[Offer]) -> QWidget:
        names = ["List", *_OTHER_LAYOUT.get(self.sheet, ())[:1]]
        self.layout_buttons = {name: flat_button(name, checkable=True) for name in names}
        group = QButtonGroup(self)
        for name, each in self.layout_buttons.items():
            group.addButton(each)
            each.setParent(self)
            each.setVisible(len(names) > 1)
            each.clicked.connect(lambda _=False, name=name: self.show_layout(name))
        self.reactor, self.measure = QComboBox(), QComboBox()
        for box in (self.reactor, self.measure):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.textActivated.connect(self._choose)
        self.finder, self.filter = _search_box("Find", "find"), _search_box("Filter rows", "filter")
        self.finder.returnPressed.connect(self.find_next)
        typing_pause = QTimer(self, singleShot=True, interval=150)
        typing_pause.timeout.connect(self._filter)
        self.filter.textChanged.connect(lambda: typing_pause.start())
        self.more_columns = flat_button(checkable=True)
        self.more_columns.clicked.connect(self._show_columns)
        left = (row(*self.layout_buttons.values(), spacing=2), self.reactor, self.measure, self.more_columns)
        return panel(row(*left, *(button(*offer) for offer in offers), STRETCH, self.filter, self.finder))

    def _new_view(self, model: GridModel) -> GridView:
        view = GridView(model)
        model.setParent(view)
        EmptyHint(view)
        view.header.setStretchLastSection(isinstance(model, SettingsModel))
        view.header.menu_requested.connect(self._open_filter)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(self._open_menu)
        view.selectionModel().selectionChanged.connect(self._summarise)
        model.refused.connect(self.refusal.say)
        model.refreshed.connect(self._update_tools)
        self._tables.addWidget(view)
        return view

    def _refresh(self) -> None:
        if self.isVisible():
            self.refusal.say("")
            self.view.grid.refresh()

    def _mark_faults(self) -> None:
        if self.isVisible():
            self.view.grid.mark_faults()

    def _update_tools(self) -> None:
        grid = self.view.grid
        folded, what = (grid, "setting") if isinstance(grid, SettingsModel) else (self.list, "column")
        hidden = [name for name in folded.offered if name not in folded.wanted]
        self.more_columns.setChecked(not hidden)
        self.more_columns.setText(counted(len(hidden), f"more {what}") if hidden else f"Hide unused {what}s")
        self.more_columns.setIcon(icon("more" if hidden else "less"))
        self.more_columns.setToolTip(tooltip(", ".join(hidden)))
        is_all_used = grid is self.list and not hidden and self.list.needed_columns().issuperset(self.list.offered)
        self.more_columns.setVisible(grid is folded and not is_all_used)
        self.filter.setVisible(grid is self.list)
        self._clear.setVisible(grid is self.list and bool(self.list.filters or self.list.filter_text))
        _offer(self.reactor, *((grid.reactors(), grid.reactor) if isinstance(grid, MatrixModel) else ([], "")))
        _offer(self.measure, *((grid.options(), grid.measure) if isinstance(grid, _Pivot) else ([], "")))
        self._summarise()

    def _summarise(self) -> None:
        grid, current = self.view.grid, self.view.currentIndex()
        parts = [counted(len(grid.rows.shown), "row")] if grid.grows else []
        if grid is self.list and grid.filled_rows < len(grid.rows.shown):
            parts[0] = f"{grid.filled_rows:,} of {parts[0]}"
        if 1 < sum(each.width() * each.height() for each in self.view.selected_ranges()) <= _MOST_SUMMED:
            values = [value for cell in self.view.selected_cells() if type(value := grid.value(*cell)) is float]
            parts += [f"Sum {number_text(sum(values))}"] if len(values) > 1 else []
        self._summary.setText("    ".join(parts))
        if current.isValid():
            spec, fault = grid.spec(current.row(), current.column()), grid.fault(current.row(), current.column())
            meaning = f"{spec.name}: {' '.join(column_help(spec))}" if spec.name else ""
            self._meaning.setText(fault.message if fault else meaning)

    def _choose(self) -> None:
        grid = self.view.grid
        if isinstance(grid, MatrixModel):
            grid.reactor = self.reactor.currentText()
        if isinstance(grid, _Pivot):
            grid.measure = self.measure.currentText()
        grid.refresh()

    def _show_columns(self, everything: bool) -> None:
        grid = self.view.grid
        if isinstance(grid, ListModel | SettingsModel):
            grid.wanted = set(grid.offered) if everything else set()
            grid.refresh()

    def _filter(self) -> None:
        self.list.filter_text = self.filter.text().strip()
        self.list.refresh()

    def _show_all(self) -> None:
        self.list.filters = {}
        self.filter.clear()
        self._filter()

    def _open_filter(self, section: int, at: QPoint) -> None:
        FilterMenu(self.list, self.list.columns[section].name, self).popup(at)

    def _open_menu(self, at: QPoint) -> None:
        menu = self.window().findChild(QMenu, "table menu")
        if menu is not None:
            menu.popup(self.view.viewport().mapToGlobal(at))


def _search_box(hint: str, icon_name: str) -> QLineEdit:
    box = QLineEdit(placeholderText=hint, clearButtonEnabled=True)
    box.addAction(icon(icon_name), QLineEdit.ActionPosition.LeadingPosition)
    box.setMaximumWidth(170)  # with a fixed width, the boxes would overlap in a narrow window
    return box


def _offer(box: QComboBox, choices: list[str], chosen: str) -> None:
    box.clear()
    box.addItems(choices)
    box.setCurrentText(chosen)
    box.setVisible(bool(choices))
