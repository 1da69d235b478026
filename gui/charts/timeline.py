"""Rows along the calendar, and the stretch of time that such charts show together."""

from datetime import date

from PySide6.QtCore import QObject, QRectF, Qt, Signal
from PySide6.QtGui import QPainter

from engine.front.plans import today_in
from engine.front.sheets import Calendar
from gui.charts.axes import CalendarAxis, Row, set_lettering
from gui.charts.layer import Scale
from gui.charts.looks import faded
from gui.charts.rows import RowChart

_NAMES_WIDTH = 176  # the same for all, so that a day stands at the same place in each


class TimeChart(RowChart):
    row_pixels = (26, 56)

    def __init__(self, title: str) -> None:
        self.time_axis = CalendarAxis()
        super().__init__(title, self.time_axis)
        self.row_axis.setWidth(_NAMES_WIDTH)
        self.shared_time: SharedTime | None = None
        self.today: float | None = None

    @property
    def start_date(self) -> date | None:
        return self.time_axis.start

    def set_timeline(self, calendar: Calendar, rows: list[Row]) -> None:
        self.time_axis.set_start(calendar.start_date)
        self.today = today_in(calendar)
        shared = self.shared_time.days if self.shared_time else None
        is_new = self._extent[0] != (0.0, calendar.horizon_days)
        self.set_rows(rows, (0.0, calendar.horizon_days))
        self.box.setLimits(minXRange=min(0.25, calendar.horizon_days))
        if is_new and shared and shared[0] == calendar.horizon_days:
            self.show_days(*shared[1:])

    def show_days(self, first: float, last: float) -> None:
        self.box.setXRange(first, last)

    def show_week(self) -> None:
        """From today, or else from the first day in sight."""
        first = int(self.box.viewRange()[0][0] if self.today is None else self.today)
        self.show_days(first, first + 7)

    def paint_behind(self, painter: QPainter, scale: Scale) -> None:
        super().paint_behind(painter, scale)
        for day, when in self.time_axis.days_in_sight(4).items():
            if when.weekday() > 4:
                painter.fillRect(QRectF(scale.x(day), 0, scale.x_pixels, scale.height), faded(self.colours.muted, 0.09))

    def paint_above(self, painter: QPainter, scale: Scale) -> None:
        if self.today is not None and 0 <= (at := round(scale.x(self.today))) <= scale.width:
            painter.fillRect(QRectF(at - 1, 0, 2, scale.height), self.colours.accent)
            flag = QRectF(min(at, scale.width - 36), scale.height - 12, 36, 12)
            painter.fillRect(flag, self.colours.accent)
            set_lettering(painter, self.colours.on_accent, 10)
            painter.drawText(flag, Qt.AlignmentFlag.AlignCenter, "Today")

    def share_time(self, shared: "SharedTime") -> None:
        self.shared_time = shared
        self.box.sigXRangeChanged.connect(self._tell_others)
        shared.moved.connect(self._follow)

    def _tell_others(self) -> None:
        if self.shared_time:
            self.shared_time.move(self._extent[0][1], *self.box.viewRange()[0])

    def _follow(self, horizon_days: float, first: float, last: float) -> None:
        if horizon_days == self._extent[0][1] and [first, last] != self.box.viewRange()[0]:
            self.show_days(first, last)


class SharedTime(QObject):
    moved = Signal(float, float, float)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.days: tuple[float, float, float] | None = None  # the horizon, and the first and last in sight
        self._is_moving = False

    def forget(self) -> None:
        self.days = None

    def move(self, horizon_days: float, first: float, last: float) -> None:
        if not self._is_moving:
            self.days, self._is_moving = (horizon_days, first, last), True
            self.moved.emit(*self.days)
            self._is_moving = False
