"""A date that is typed as in a cell, or picked from a calendar."""

from datetime import date

from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QCalendarWidget, QLineEdit

from engine.front.sheets import SETTINGS, month_of, parse_cell
from gui.common.icons import icon
from gui.common.text import date_name


class DateBox(QLineEdit):
    """Qt's own date editor takes one part at a time, and drops keys that are typed straight through."""

    def __init__(self, day: date) -> None:
        super().__init__()
        self._was_clicked = False
        self._calendar = QCalendarWidget(self)
        self._calendar.setWindowFlags(Qt.WindowType.Popup)
        self._calendar.clicked.connect(self._take)
        self._calendar.activated.connect(self._take)
        self.addAction(icon("calendar"), QLineEdit.ActionPosition.TrailingPosition).triggered.connect(self._drop_down)
        self.set_day(day)

    def day(self) -> date:
        """Raises ValueError, in the planner's words."""
        if month := month_of(self.text()):
            return month
        cell = parse_cell(SETTINGS["start"], self.text())
        if not isinstance(cell, str):
            raise ValueError(getattr(cell, "cause", "Give the first day, such as 1 Jan 2027."))
        return date.fromisoformat(cell)

    def set_day(self, day: date) -> None:
        self.setText(date_name(day))
        self._calendar.setSelectedDate(QDate(day.year, day.month, day.day))
        self.selectAll()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """The first click selects the date, so that typing replaces it."""
        super().mouseReleaseEvent(event)
        if not self._was_clicked and not self.hasSelectedText():
            self.selectAll()
        self._was_clicked = True

    def _drop_down(self) -> None:
        self._calendar.move(self.mapToGlobal(self.rect().bottomLeft()))
        self._calendar.show()

    def _take(self, day: QDate) -> None:
        self._calendar.hide()
        self.set_day(date(*day.getDate()))
