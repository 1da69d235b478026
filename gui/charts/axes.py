"""Axes for days, amounts, names along the foot, and rows."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import cache
from math import ceil, floor, log10
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetricsF, QPainter

from gui.common.text import moment
from gui.common.theme import LIGHT

_DAYS_IN_MONTH = 30.44
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_OVERHANG = 60  # pixels by which a label may pass the end of its axis
_Align = Qt.AlignmentFlag


@cache
def small_font(pixels: int = 11, bold: bool = False) -> QFont:
    font = QFont(QFontInfo(QFont()).family())  # by its real name, which a drawing can pass on
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


def text_width(text: str, pixels: int = 11, bold: bool = False) -> float:
    return QFontMetricsF(small_font(pixels, bold)).horizontalAdvance(text)


def elided(text: str, width: float, pixels: int = 11) -> str:
    return QFontMetricsF(small_font(pixels)).elidedText(text, Qt.TextElideMode.ElideRight, width)


def set_lettering(painter: QPainter, colour: str, pixels: int = 11) -> None:
    painter.setFont(small_font(pixels))
    painter.setPen(QColor(colour))


def _round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 and so on that is at least that large."""
    size = 10.0 ** floor(log10(least))
    return next(size * factor for factor in (1, 2, 5, 10) if size * factor >= least)


def _multiples(low: float, high: float, step: float, offset: float = 0.0) -> list[float]:
    return [offset + n * step for n in range(ceil((low - offset) / step), floor((high - offset) / step) + 1)]


class Axis(pg.AxisItem):
    """Labels without tick marks. The chart draws a grid line behind its data for each of `marks`."""

    has_grid = True

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.enableAutoSIPrefix(False)  # it would lay out a hidden title at every change of range
        self.colours = LIGHT
        if side == "left":
            self.setWidth(62)
        else:
            self.setHeight(22)

    def marks(self, low: float, high: float, pixels: float) -> dict[float, str]:
        raise NotImplementedError

    def marks_in_sight(self) -> dict[float, str]:
        """By their distance in pixels from the axis's left or top."""
        (low, high), is_upright = self.range, self.orientation == "left"
        pixels = max(self.size().height() if is_upright else self.size().width(), 1.0)
        shares = {(value - low) / (high - low): text for value, text in self.marks(low, high, pixels).items()}
        return {round(pixels * (1 - share if is_upright else share)): text for share, text in shares.items()}

    def boundingRect(self) -> QRectF:
        return QRectF(self.rect()).adjusted(-_OVERHANG, -8, _OVERHANG, 8)

    def paint(self, painter: QPainter, *_: Any) -> None:
        set_lettering(painter, self.colours.muted)
        width = self.size().width()
        for at, text in self.marks_in_sight().items():
            length = text_width(text)
            if self.orientation == "left":
                painter.drawText(QPointF(width - 6 - length, at + 4), text)
            else:
                painter.drawText(QPointF(min(at - length / 2, width + 22 - length), 16), text)


class NumberAxis(Axis):
    def __init__(self, side: str, suffix: str = "") -> None:
        super().__init__(side)
        self._suffix = suffix

    def marks(self, low: float, high: float, pixels: float) -> dict[float, str]:
        step = _round_step((high - low) * (28 if self.orientation == "left" else 65) / pixels)
        scales = ((1e9, "bn"), (1e6, "M"), (1e3, "k"))
        largest = max(-low, high)
        size, letter = next((s for s in scales if largest >= max(s[0], 1e4) and step >= s[0] / 100), (1.0, ""))
        decimals = max(0, -floor(log10(step / size) + 1e-9))
        return {
            value: (f"{value / size:,.{decimals}f}{letter}" if value else "0").replace("-", "−") + self._suffix
            for value in _multiples(low, high, step)
        }


class CalendarAxis(Axis):
    """Days from the start of the horizon, marked by hours, days, Mondays, months or years as the zoom allows."""

    def __init__(self) -> None:
        super().__init__("bottom")
        self.start: date | None = None

    def set_start(self, start: date | None) -> None:
        if (start is None) != (self.start is None):
            self.setHeight(34 if start else 22)
        self.start = start

    def days_in_sight(self, least_pixels: float) -> dict[int, date]:
        """None without dates, or where a day is narrower than that."""
        low, high = self.range
        if self.start is None or self.size().width() < least_pixels * (high - low):
            return {}
        return {day: self.start + timedelta(day) for day in range(max(floor(low), 0), ceil(high))}

    def paint(self, painter: QPainter, *_: Any) -> None:
        """Each day's weekday stands under it, and the dates below those."""
        (low, high), days = self.range, self.days_in_sight(9)
        pixels = self.size().width() / (high - low)
        set_lettering(painter, self.colours.muted, 10)
        names = [name[: 3 if pixels >= 30 else 2 if pixels >= 18 else 1] for name in _WEEKDAYS]
        widths = [text_width(name, 10) for name in names]
        for day, when in days.items():
            left, right, weekday = (max(day, low) - low) * pixels, (min(day + 1, high) - low) * pixels, when.weekday()
            if right - left >= min(pixels, 30) - 1:
                painter.drawText(QPointF((left + right - widths[weekday]) / 2, 12), names[weekday])
        painter.translate(0, 12 if days else 0)
        super().paint(painter)

    def marks(self, low: float, high: float, pixels: float) -> dict[float, str]:
        least = (high - low) * 54 / pixels
        if least <= 0.5:
            hours = next(hours for hours in (1, 3, 6, 12) if hours >= least * 24)
            return {day: self._hour_name(day) for day in _multiples(low, high, hours / 24)}
        if self.start is None:
            step = max(1.0, _round_step(least))
            return {day: self._day_name(day) for day in _multiples(low, high, step)}
        if least <= 14:
            step = next(days for days in (1, 2, 7, 14) if days >= least)
            monday = -self.start.weekday() if step >= 7 else 0
            return {day: self._day_name(day) for day in _multiples(low, high, step, monday)}
        return self._months(self.start, low, high, 1.25 * least / _DAYS_IN_MONTH)

    def _hour_name(self, day: float) -> str:
        return self._day_name(round(day)) if abs(day - round(day)) < 1e-6 else moment(None, day)[-5:]

    def _day_name(self, day: float) -> str:
        if self.start is None:
            return f"Day {day + 1:.0f}"
        when = self.start + timedelta(days=day)
        return f"{when.day} {when:%b}"

    @staticmethod
    def _months(start: date, low: float, high: float, least: float) -> dict[float, str]:
        step = next((months for months in (1, 2, 3, 6) if months >= least), 0) or 12 * max(1, _round_step(least / 12))
        ends = (start + timedelta(days=low), start + timedelta(days=high))
        first, last = (12 * when.year + when.month - 1 for when in ends)
        firsts = (date(int(month // 12), int(month % 12) + 1, 1) for month in _multiples(first, last, step))
        marks = {float((when - start).days): f"{when:%Y}" if step >= 12 else f"{when:%b %Y}" for when in firsts}
        return {day: name for day, name in marks.items() if day >= low}


class NameAxis(Axis):
    """Name i stands under the column from i to i + 1. Names are skipped evenly where they would collide."""

    has_grid = False

    def __init__(self) -> None:
        super().__init__("bottom")
        self.set_names([])

    def set_names(self, names: Sequence[str]) -> None:
        self._names = [elided(name, 110) for name in names]
        self._room = 12 + max(map(text_width, self._names), default=0)
        self.update()

    def marks(self, low: float, high: float, pixels: float) -> dict[float, str]:
        step = ceil((high - low) * self._room / pixels)
        return {at: self._names[int(at)] for at in _multiples(max(low, 0), min(high, len(self._names)), step, 0.5)}


class Row(NamedTuple):
    name: str
    detail: str = ""


class RowAxis(Axis):
    """Row i lies from i to i + 1, downwards. Its detail stands under its name where there is room."""

    has_grid = False

    def __init__(self) -> None:
        super().__init__("left")
        self.rows: Sequence[Row] = []
        self.scale_room = 0.0  # pixels kept free beside the plot, for rows with a scale of their own
        self.scale_of: Callable[[int], dict[float, str]] = lambda row: {}  # labels by their height in pixels

    def fit_names(self) -> None:
        widest = max((text_width(text, 12) for row in self.rows for text in row), default=0)
        self.setWidth(min(max(widest, 40) + 16, 230))

    def paint(self, painter: QPainter, *_: Any) -> None:
        low, high = sorted(self.range)
        size = self.size()
        height, width = size.height() / (high - low), size.width() - 14 - self.scale_room
        painter.setClipRect(QRectF(0, 0, size.width(), size.height()))
        for index in range(max(0, floor(low)), min(len(self.rows), ceil(high))):
            name, detail = self.rows[index]
            middle = (index + 0.5 - low) * height
            if detail and height >= 32:
                self._write(painter, QRectF(6, middle, width, 15), detail, self.colours.muted, 11)
                middle -= 8
            self._write(painter, QRectF(6, middle - 8, width, 16), name, self.colours.text, 12)
            set_lettering(painter, self.colours.muted, 10)
            for y, text in self.scale_of(index).items():
                painter.drawText(QRectF(0, y - 8, size.width() - 5, 16), _Align.AlignRight | _Align.AlignVCenter, text)

    @staticmethod
    def _write(painter: QPainter, box: QRectF, text: str, colour: str, pixels: int) -> None:
        set_lettering(painter, colour, pixels)
        text = QFontMetricsF(small_font(pixels)).elidedText(text, Qt.TextElideMode.ElideMiddle, box.width())
        painter.drawText(box, _Align.AlignLeft | _Align.AlignVCenter | Qt.TextFlag.TextSingleLine, text)
