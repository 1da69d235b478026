"""Typing in a cell, with known names in a drop-down."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from engine.front.sheets import SEPARATORS, Kind, fold
from gui.common.widgets import Index
from gui.tables.grid_model import GridModel

_KEY = Qt.Key
_ENDS = (_KEY.Key_Return, _KEY.Key_Enter, _KEY.Key_Tab, _KEY.Key_Backtab, _KEY.Key_Up, _KEY.Key_Down)
_BROWSES = (_KEY.Key_Up, _KEY.Key_Down, _KEY.Key_PageUp, _KEY.Key_PageDown)
_SIDEWAYS = (_KEY.Key_Left, _KEY.Key_Right)


class _LastNameCompleter(QCompleter):
    """Completes the last name of "A > B" or "A; B"."""

    def __init__(self, choices: list[str], separator: str, parent: QWidget) -> None:
        super().__init__(choices, parent)
        self._separator, self._mark = separator, separator.strip()

    def splitPath(self, path: str) -> list[str]:
        return [path.rpartition(self._mark)[2].strip()]

    def pathFromIndex(self, index: Index) -> str:
        editor = self.widget()
        before = editor.text().rpartition(self._mark)[0].strip() if isinstance(editor, QLineEdit) else ""
        return f"{before}{self._separator}{index.data()}" if before else str(index.data())


class CellEditor(QLineEdit):
    ended = Signal(QKeyEvent)  # by a key that also moves on
    picked = Signal()

    _list: QListView | None = None

    def __init__(self, choices: list[str], separator: str, is_free: bool, parent: QWidget) -> None:
        super().__init__(parent)
        self.choices, self._is_free = choices, is_free  # a new name may be the beginning of a known one
        self.overtypes = False  # begun by typing, so the arrow keys move on as in a spreadsheet
        if choices:
            completer = _LastNameCompleter(choices, separator, self) if separator else QCompleter(choices, self)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setMaxVisibleItems(12)
            self.setCompleter(completer)
            self._list = QListView()
            self._list.setProperty("role", "roomy")
            self._list.setUniformItemSizes(True)
            completer.setPopup(self._list)
            # A real popup would grab the keyboard, and on X11 keys typed ahead for the next cell would die with it.
            self._list.setWindowFlags(Qt.WindowType.ToolTip)
            self._list.setItemDelegate(QStyledItemDelegate(completer))  # the completer's own ignores styles
            if not separator:
                self._list.clicked.connect(self.picked)

    def drop_down(self) -> None:
        if completer := self.completer():
            completer.setCompletionPrefix("")
            completer.complete()
            self._release_keyboard()

    def is_dropped_down(self) -> bool:
        return self._list is not None and self._list.isVisible()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            key = event.key()
            if key == _KEY.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
                self.drop_down()
                return True
            if self._list is not None and self.is_dropped_down() and key in _BROWSES:
                self._list.keyPressEvent(event)
                event.accept()
                return True
            if key in _ENDS or (key in _SIDEWAYS and self.overtypes):
                if self.is_dropped_down() and not self._is_free:
                    self._complete()
                self.ended.emit(event)
                event.accept()
                return True
            self.overtypes &= key != _KEY.Key_F2
            is_handled = super().event(event)
            self._release_keyboard()
            return is_handled
        if event.type() == QEvent.Type.Hide and self._list is not None:
            self._list.hide()
        return super().event(event)

    def _release_keyboard(self) -> None:
        """X11 sends keys to a drop-down that holds the keyboard, and those typed ahead would be lost as it closes.

        Qt hands them to an open drop-down anyway.
        """
        if self._list is not None and self.is_dropped_down():
            self._list.windowHandle().setKeyboardGrabEnabled(False)

    def _complete(self) -> None:
        """The beginning of a name is enough where the drop-down is left with that one name."""
        completer = self.completer()
        if (
            completer.completionCount() == 1
            and self.text()
            and fold(completer.currentCompletion()).startswith(fold(self.text()))
        ):
            self.setText(completer.currentCompletion())

    def entered_text(self) -> str:
        """A known name is spelt as it was defined."""
        return next((choice for choice in self.choices if fold(choice) == fold(self.text())), self.text())


class CellDelegate(QStyledItemDelegate):
    moved_on = Signal(QKeyEvent)

    def __init__(self, model: GridModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        place = index.row(), index.column()
        spec = self._model.spec(*place)
        is_free = spec.kind is Kind.NAME and not spec.refers
        editor = CellEditor(self._model.choices(*place), SEPARATORS.get(spec.kind, ""), is_free, parent)
        editor.picked.connect(lambda: self.finish(editor))
        editor.ended.connect(lambda _: self.finish(editor))
        editor.ended.connect(self.moved_on)
        return editor

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, CellEditor):
            model.setData(index, editor.entered_text())

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(option.rect)

    def finish(self, editor: QWidget) -> None:
        self.commitData.emit(editor)
        self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # The editor sees to these keys itself, since they depend on its drop-down.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _ENDS:
            return False
        return super().eventFilter(watched, event)
