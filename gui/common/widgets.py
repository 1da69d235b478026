"""Small parts that the pages share. Users' text is always shown as plain text."""

from collections.abc import Callable, Mapping, Sequence
from html import escape

from PySide6.QtCore import QMargins, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QSpinBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from engine.api import CaseError
from gui.common.icons import icon

Offer = tuple[str, Callable[[], object]]  # a button's text, and what it does
Part = QWidget | QLayout | None
STRETCH = None
Index = QModelIndex | QPersistentModelIndex
NO_PARENT = QModelIndex()


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    return widget


def icon_label(source: QIcon, size: int) -> QLabel:
    return QLabel(pixmap=source.pixmap(size, size))


def button(text: str, on_click: Callable[[], object], role: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setProperty("role", role)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: on_click())
    return widget


def flat_button(text: str = "", picture: str = "", checkable: bool = False) -> QToolButton:
    widget = QToolButton()
    widget.setText(text)
    widget.setCheckable(checkable)
    widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if picture:
        widget.setIcon(icon(picture))
    return widget


def action(owner: QWidget, text: str, run: Callable[[], object], tip: str = "", icon_name: str = "") -> QAction:
    made = QAction(text, owner, toolTip=tip or text, iconText=text)
    made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    if icon_name:
        made.setIcon(icon(icon_name))
    made.triggered.connect(lambda: run())
    return made


def tool_button(does: QAction) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(does)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button


def tooltip(*paragraphs: str) -> str:
    """Qt guesses whether a tooltip is HTML, so make it so and escape the text."""
    return "".join(f"<p style='margin:2px'>{escape(text)}</p>" for text in paragraphs if text)


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def spin_box(name: str, least: int, most: int, value: int, prefix: str = "", suffix: str = "") -> QSpinBox:
    box = QSpinBox(minimum=least, maximum=most, value=value, prefix=prefix, suffix=suffix)
    box.setAccessibleName(name)
    return box


def drop_down(names: Sequence[str] = (), chosen: int = 0) -> QComboBox:
    box = QComboBox(maxVisibleItems=20)
    box.setStyleSheet("combobox-popup: 0")  # a list that scrolls, not one as tall as the screen
    box.addItems(names)
    box.setCurrentIndex(chosen)
    return box


def row(*parts: Part, margin: int | QMargins = 0, spacing: int = 8, grows: Part = None) -> QBoxLayout:
    """The part that `grows` takes all the spare room."""
    return _filled(QHBoxLayout(), parts, margin, spacing, grows)


def column(*parts: Part, margin: int | QMargins = 0, spacing: int = 8, grows: Part = None) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing, grows)


def _filled(layout: QBoxLayout, parts: Sequence[Part], margin: int | QMargins, spacing: int, grows: Part) -> QBoxLayout:
    layout.setContentsMargins(QMargins() + margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is STRETCH:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grows))
        else:
            layout.addWidget(part, int(part is grows))
    return layout


def panel(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def card(content: QWidget | QLayout) -> QFrame:
    frame = QFrame()
    frame.setProperty("role", "card")
    frame.setLayout(content if isinstance(content, QLayout) else column(content, margin=2))
    return frame


def form(fields: Mapping[str, QWidget]) -> QFormLayout:
    made = QFormLayout()
    for name, field in fields.items():
        field.setAccessibleName(name)
        made.addRow(label(name), field)
    return made


def confirm_buttons(dialog: QDialog, verb: str) -> QDialogButtonBox:
    """A button that does it, and Cancel."""
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.button(QDialogButtonBox.StandardButton.Ok).setText(verb)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def allow_confirming(buttons: QDialogButtonBox, is_allowed: object) -> None:
    buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(is_allowed))


def ask(parent: QWidget, text: str, more: str, *answers: str, cancel: str = "Cancel", details: str = "") -> str:
    """The answer chosen, or "" for `cancel`. The first answer is the default."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Tankline", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setInformativeText(more)
    box.setDetailedText(details)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    buttons.append(box.addButton(cancel, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    chosen = next((answer for answer, each in zip(answers, buttons, strict=False) if each is box.clickedButton()), "")
    box.deleteLater()
    return chosen


def tell(parent: QWidget, text: str, more: str = "") -> None:
    ask(parent, text, more, cancel="OK")


def refusal(parent: QWidget, text: str) -> Callable[[Exception], None]:
    """A task's handler that tells of bad input or a file in the way. Any other error is unexpected."""

    def refuse(error: Exception) -> None:
        if not isinstance(error, CaseError | OSError):
            raise error
        tell(parent, text, str(error))

    return refuse


class Banner(QFrame):
    """A line across the page that stays for as long as it is true. Its role is note, warning, alarm or scenario."""

    def __init__(self, role: str) -> None:
        super().__init__()
        self.setProperty("role", role)
        self.text = label(wrap=True)
        self._line = row(self.text, margin=QMargins(14, 5, 10, 5), spacing=6, grows=self.text)
        self.setLayout(self._line)
        self._buttons: list[QPushButton] = []
        self.hide()

    def set_role(self, role: str) -> None:
        self.setProperty("role", role)
        self.style().unpolish(self)
        self.style().polish(self)

    def say(self, text: str, *offers: Offer) -> None:
        """No text hides it."""
        for old in self._buttons:
            old.hide()
            old.deleteLater()
        self._buttons = [button(*offer) for offer in offers] if text else []
        for new in self._buttons:
            self._line.addWidget(new)
            new.show()
        self.text.setText(text)
        self.setVisible(bool(text))
