"""What editing runs and editing voyages share."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QMenu, QWidget

from engine.api import CaseError
from engine.front.plans import Plan
from engine.front.sheets import Table
from gui.common.widgets import action, column, confirm_buttons, form
from gui.document import Document
from gui.schedule.gantt import Gantt

Piece = TypeVar("Piece")  # a run, a voyage or a switch


def open_form(
    parent: QWidget, title: str, fields: Mapping[str, QWidget], accept: Callable[[], object], verb: str = ""
) -> None:
    """Its button bears the verb, or else the title's first word."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(340)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setLayout(column(form(fields), confirm_buttons(dialog, verb or title.split()[0]), margin=12))
    dialog.accepted.connect(accept)
    dialog.open()


class Editor(QObject, Generic[Piece]):
    """Turns gestures on a Gantt chart into steps of the document. Only the selection is dragged: the rest pans."""

    add_action: QAction

    def __init__(self, document: Document, chart: Gantt, noun: str) -> None:
        super().__init__(chart)
        self.document, self.gantt, self._noun = document, chart, noun
        self._held_at = 0.0
        self._dropped: Callable[[], object] | None = None
        self.delete_action = self._keyed("Delete", self.delete, "Del", f"Delete the selected {noun}")
        self.pin_action = self._keyed("Pin", self._toggle_pin, "P", f"Keep the selected {noun} in every solve")
        self.pin_action.setCheckable(True)
        self.commands: list[QAction] = [self.delete_action, self.pin_action]  # of the selection
        self._keyed("Earlier", lambda: self.shift(-1), "Ctrl+Left")
        self._keyed("Later", lambda: self.shift(1), "Ctrl+Right")
        self._keyed("Select the previous", lambda: chart.select_next(-1), "PgUp")
        self._keyed("Select the next", lambda: chart.select_next(1), "PgDown")
        chart.dragging = self
        chart.menu_opening.connect(self.fill_menu)
        chart.selection_changed.connect(self.enable)
        chart.drawn.connect(self.enable)

    def _keyed(self, text: str, run: Callable[[], object], keys: str, tip: str = "") -> QAction:
        made = action(self.gantt, text, run, f"{tip or text} ({keys})")
        made.setShortcut(QKeySequence(keys))
        self.gantt.view.addAction(made)
        return made

    def delete(self) -> None:
        raise NotImplementedError

    def shift(self, steps: int) -> None:
        """Moves the selection by slices or days."""
        raise NotImplementedError

    def pin_tables(self, pins_it: bool) -> dict[str, Table]:
        raise NotImplementedError

    def drag(self, x: float, y: float) -> None:
        """Sets the chart's ghost, and what a drop there does."""
        raise NotImplementedError

    @property
    def buttons(self) -> list[QAction]:
        return [self.add_action, *self.commands]

    @property
    def selected(self) -> Piece:
        assert self.gantt.selected is not None
        piece: Piece = self.gantt.selected
        return piece

    @property
    def is_pinned(self) -> bool:
        return self.gantt.selected in self.gantt.pinned

    @property
    def is_movable(self) -> bool:
        return self.gantt.selected in self.gantt.pieces and not self.is_pinned

    def enable(self) -> None:
        for command in self.commands:
            command.setEnabled(self.is_movable)
        self.pin_action.setEnabled(self.gantt.selected in self.gantt.pieces)
        self.pin_action.setChecked(self.is_pinned)

    def fill_menu(self, menu: QMenu, x: float, y: float) -> None:
        self.gantt.click(x, y)
        if self.gantt.selected is not None:
            menu.addActions(self.commands)

    def cursor_at(self, x: float, y: float) -> Qt.CursorShape:
        if self.is_movable and self._is_on_selection(x, y):
            return Qt.CursorShape.SizeAllCursor
        return Qt.CursorShape.ArrowCursor if self.gantt.piece_at(x, y) is None else Qt.CursorShape.PointingHandCursor

    def _is_on_selection(self, x: float, y: float) -> bool:
        if self.gantt.selected not in self.gantt.pieces:
            return False
        (left, right, top, _), reach = self.gantt.pieces[self.gantt.selected], 4 / self.gantt.scale.x_pixels
        return left - reach <= x <= right + reach and int(top) <= y < int(top) + 1

    def take_hold(self, x: float, y: float) -> bool:
        if self.is_pinned and self._is_on_selection(x, y):
            self.document.message.emit(f"This {self._noun} is pinned. Unpin it to change it.")
        self._held_at, self._dropped = x, None
        return self.is_movable and self._is_on_selection(x, y)

    def let_go(self, keep: bool) -> None:
        dropped, self._dropped, self.gantt.ghost = self._dropped, None, None
        self.gantt.refresh()
        if keep and dropped:
            dropped()

    def may_edit(self) -> bool:
        document = self.document
        if document.is_reviewing or document.problem is self.gantt.result.problem:
            return True
        document.message.emit("The plan can't be edited until the case's errors are corrected.")
        return False

    def apply(self, text: str, selects: Piece | None, edit: Callable[..., Plan], *arguments: Any) -> None:
        """An edit of the plan, as one step of undo. `selects` is about what will stand there afterwards."""
        if not self.may_edit():
            return
        result = self.gantt.result
        try:
            plan = edit(result.problem, result.plan, *arguments)
        except CaseError as error:
            self.document.message.emit(str(error))
            return
        if any(set(rows) != set(getattr(result.plan, name)) for name, rows in vars(plan).items()):
            self.gantt.selected = selects
            self.document.replace_plan(plan, text)
        else:
            self.document.message.emit("That leaves the plan as it is.")

    def _toggle_pin(self) -> None:
        if self.may_edit():
            frees = self.is_pinned
            text = f"{'Unpin' if frees else 'Pin'} {self._noun}"
            self.document.change_pins(self.pin_tables(pins_it=not frees), text, frees)
        self.enable()
