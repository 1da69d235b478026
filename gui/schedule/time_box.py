"""A field for a moment in the horizon."""

from PySide6.QtCore import QDate, QDateTime, QTime, QTimeZone, Signal
from PySide6.QtWidgets import QDateTimeEdit, QDoubleSpinBox, QWidget

from engine.front.sheets import Calendar
from gui.common.widgets import STRETCH, label, row


class TimeBox(QWidget):
    """A date and time or, where the case has no dates, a day from 1. `day` counts from 0."""

    changed = Signal()

    def __init__(self, calendar: Calendar, day: float) -> None:
        super().__init__()
        last_day = calendar.horizon_days
        self.field: QDateTimeEdit | QDoubleSpinBox
        if start := calendar.start_date:
            # A plan's days all have 24 hours, so the field must know of no summer time.
            self._start = QDateTime(QDate(start.year, start.month, start.day), QTime(0, 0), QTimeZone.utc())
            self.field = QDateTimeEdit(calendarPopup=True)
            self.field.setTimeZone(QTimeZone.utc())
            self.field.setDisplayFormat("yyyy-MM-dd HH:mm")
            self.field.setDateTimeRange(self._start, self._start.addSecs(round(last_day * 86_400)))
            self.field.setDateTime(self._start.addSecs(60 * round(day * 1440)))
            self.field.dateTimeChanged.connect(self._tell)
        else:
            self.field = QDoubleSpinBox(prefix="day ", decimals=3, minimum=1, maximum=last_day + 1)
            self.field.setValue(day + 1)
            self.field.valueChanged.connect(self._tell)
        self.field.setKeyboardTracking(False)
        self._weekday = label(role="muted")
        self.setLayout(row(self.field, self._weekday, STRETCH))
        self.setFocusProxy(self.field)
        self._given, self._given_as_shown = day, self._shown()
        self._tell()

    @property
    def day(self) -> float:
        """Exactly the one that was given, until the planner changes it."""
        return self._given if self._shown() == self._given_as_shown else self._shown()

    def _shown(self) -> float:
        if isinstance(self.field, QDateTimeEdit):
            return self._start.secsTo(self.field.dateTime()) / 86_400
        return self.field.value() - 1

    def _tell(self) -> None:
        if isinstance(self.field, QDateTimeEdit):
            self._weekday.setText(f"{self.field.date().toPython():%A}")
        self.changed.emit()
