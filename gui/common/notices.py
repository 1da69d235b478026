"""A list of sentences, each of which may lead to its place."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QRect, QSize, QStringListModel, Qt
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication, QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from engine.front.sheets import block_text
from gui.common.icons import severity_icon
from gui.common.theme import theme
from gui.common.widgets import Index

_MOST = 300
_INDENT, _PAD = 32, 6
_WRAP = Qt.TextFlag.TextWordWrap


class Link(NamedTuple):
    text: str
    follow: Callable[[], object]


class Entry(NamedTuple):
    kind: str  # error, warning, note or good
    message: str
    link: Link | None = None


class _Painter(QStyledItemDelegate):
    def __init__(self, notices: "NoticeList") -> None:
        super().__init__(notices)
        self._notices = notices

    def _message_box(self, entry: Entry) -> QRect:
        room = QRect(_INDENT, _PAD, max(self._notices.viewport().width() - _INDENT - _PAD, 40), 0)
        return room.adjusted(0, 0, 0, self._notices.fontMetrics().boundingRect(room, _WRAP, entry.message).height())

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        entry = self._notices.entries[index.row()]
        link_height = self._notices.fontMetrics().height() if entry.link else 0
        return QSize(_INDENT, self._message_box(entry).height() + link_height + 2 * _PAD)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        entry, colours, whole = self._notices.entries[index.row()], theme.colours, option.rect
        if option.state & (QStyle.StateFlag.State_MouseOver | QStyle.StateFlag.State_HasFocus):
            painter.fillRect(whole, colours.stripe)
        severity_icon(entry.kind).paint(painter, 8, whole.top() + _PAD, 16, 16)
        box = self._message_box(entry).translated(whole.topLeft())
        painter.setPen(QColor(colours.text))
        painter.drawText(box, _WRAP, entry.message)
        if entry.link:
            painter.setPen(QColor(colours.accent))
            painter.drawText(box.translated(0, box.height()), Qt.TextFlag.TextSingleLine, entry.link.text)


class NoticeList(QListView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.entries: list[Entry] = []
        self.everything: Sequence[Entry] = ()
        self._messages = QStringListModel(self)
        self.setAccessibleName(name)
        self.setModel(self._messages)
        self.setItemDelegate(_Painter(self))
        self.setFrameShape(QListView.Shape.NoFrame)
        self.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setMouseTracking(True)
        self.clicked.connect(self._follow)

    def fill(self, entries: Sequence[Entry], otherwise: Entry) -> None:
        self.everything, self.entries = entries, list(entries[:_MOST]) or [otherwise]
        if len(entries) > _MOST:
            self.entries.append(Entry("note", f"There are {len(entries) - _MOST:,} more. Ctrl+C copies them all."))
        self._messages.setStringList([entry.message for entry in self.entries])

    def _link(self, index: QModelIndex) -> Link | None:
        return self.entries[index.row()].link if index.isValid() else None

    def _follow(self, index: QModelIndex) -> None:
        if link := self._link(index):
            link.follow()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        is_link = self._link(self.indexAt(event.position().toPoint())) is not None
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if is_link else Qt.CursorShape.ArrowCursor)
        super().mouseMoveEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._follow(self.currentIndex())
        elif event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText(block_text([[entry.message] for entry in self.everything], "."))
        else:
            super().keyPressEvent(event)
