"""Stacked bars of a few series over named things, lying or standing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPolygonF

from gui.charts.axes import NameAxis, NumberAxis, Row, set_lettering, text_width
from gui.charts.bars import Bar, Bars
from gui.charts.chart import Chart
from gui.charts.choice import Choice
from gui.charts.layer import Scale
from gui.charts.looks import Look, pen
from gui.charts.rows import RowChart
from gui.charts.view import Range
from gui.common.text import amount, number


@dataclass
class Stacks:
    """Positive values pile up from zero and negative ones down."""

    names: Sequence[str] = ()
    series: Mapping[str, tuple[Look, np.ndarray]] = field(default_factory=dict)
    unit: str = ""
    notes: Sequence[str] = ()  # for each name: said beside its bar where there is room, and on hover

    def pieces(self) -> Iterator[tuple[int, float, float, Look]]:
        above, below = np.zeros(len(self.names)), np.zeros(len(self.names))
        for look, values in self.series.values():
            for place in np.flatnonzero(np.abs(values) > 1e-6).tolist():
                pile = above if values[place] > 0 else below
                low, high = sorted((pile[place], pile[place] + values[place]))
                pile[place] += values[place]
                yield place, low, high, look

    def piles(self) -> tuple[np.ndarray, np.ndarray]:
        values = np.array([np.zeros(len(self.names)), *(values for _, values in self.series.values())])
        return np.nansum(values.clip(max=0), axis=0), np.nansum(values.clip(min=0), axis=0)

    def legend(self) -> dict[str, Look]:
        return {name: look for name, (look, values) in self.series.items() if (np.abs(values) > 1e-6).any()}

    def explain(self, at: float) -> list[str]:
        if not 0 <= at < len(self.names):
            return []
        place = int(at)
        parts = ((name, values[place]) for name, (_, values) in self.series.items())
        lines = [f"{name}: {amount(value, self.unit)}" for name, value in parts if abs(value) > 1e-6]
        return [self.names[place], *lines, *self.notes[place : place + 1]]


def _padded(low: float, high: float, before: float, after: float) -> Range:
    size = (high - low) or 1.0
    return (low - before * size if low < 0 else 0.0), high + after * size


class StackedRows(RowChart):
    row_pixels = (17, 32)
    row_clicked = Signal(str)

    def __init__(self, title: str, suffix: str = "") -> None:
        super().__init__(title, NumberAxis("bottom", suffix))
        self.stacks = Stacks()
        self.is_linked = False
        self._ends, self._reach = np.zeros(0), (0.0, 0.0)
        self.box.sigResized.connect(self._follow_width)

    def narrow_on_click(self, choice: Choice) -> None:
        """A click on a row chooses it, and another click widens the choice again."""
        self.is_linked, self._clicked_choice = True, choice
        self.row_clicked.connect(self._narrow)

    def _narrow(self, name: str) -> None:
        self._clicked_choice.choose(None if self._clicked_choice.name and len(self.rows) == 1 else name)

    def show_stacks(self, stacks: Stacks) -> dict[str, Look]:
        self.stacks = stacks
        self.bars = Bars(Bar(low, high, row + 0.18, row + 0.82, look) for row, low, high, look in stacks.pieces())
        lows, self._ends = stacks.piles()
        self._reach = (lows.min(initial=0), self._ends.max(initial=0))
        self.set_rows([Row(name) for name in stacks.names], self._with_room_for_notes())
        self.row_axis.fit_names()
        return stacks.legend()

    def _with_room_for_notes(self) -> Range:
        note = 12 + max(map(text_width, self.stacks.notes), default=0)
        return _padded(*self._reach, 0.03, note / max(self.box.width() - note, note))

    def _follow_width(self) -> None:
        self.set_rows(self.rows, self._with_room_for_notes())

    def explain(self, x: float, y: float) -> list[str]:
        return self.stacks.explain(y)

    def cursor_at(self, x: float, y: float) -> Qt.CursorShape:
        is_link = self.is_linked and self.row_at(y) is not None
        return Qt.CursorShape.PointingHandCursor if is_link else Qt.CursorShape.ArrowCursor

    def click(self, x: float, y: float) -> None:
        if (row := self.row_at(y)) is not None:
            self.row_clicked.emit(self.stacks.names[row])

    def paint(self, painter: QPainter, scale: Scale) -> None:
        super().paint(painter, scale)
        set_lettering(painter, self.colours.text)
        for row in self.rows_in_sight() if self.stacks.notes else ():
            note, left = self.stacks.notes[row], scale.x(self._ends[row]) + 5
            if left + text_width(note) <= scale.width:
                painter.drawText(QPointF(left, scale.y(row + 0.5) + 4), note)


class StackedColumns(Chart):
    """It may carry one line over its columns."""

    def __init__(self, title: str) -> None:
        self._name_axis = NameAxis()
        super().__init__(title, NumberAxis("left"), self._name_axis)
        self.stacks = Stacks()
        self._line_name, self._line = "", np.zeros(0)

    def show_stacks(self, stacks: Stacks, line: tuple[str, np.ndarray] | None = None) -> dict[str, Look]:
        self.stacks = stacks
        self._line_name, self._line = line or ("", np.zeros(0))
        self.bars = Bars(Bar(at + 0.14, at + 0.86, low, high, look) for at, low, high, look in stacks.pieces())
        self._name_axis.set_names(stacks.names)
        values = np.concatenate([*stacks.piles(), self._line])
        spare = max(0, 6 - len(stacks.names)) / 2  # a lone column would fill the chart
        heights = _padded(values.min(initial=0), values.max(initial=0), 0.05, 0.05)
        self.set_extent((-spare, len(stacks.names) + spare), heights)
        self.box.setLimits(minXRange=1)
        return stacks.legend() | ({self._line_name: Look(self.colours.text, "line")} if line else {})

    def explain(self, x: float, y: float) -> list[str]:
        lines = self.stacks.explain(x)
        if lines and self._line_name:
            lines.append(f"{self._line_name}: {number(self._line[int(x)])} {self.stacks.unit}")
        return lines

    def paint(self, painter: QPainter, scale: Scale) -> None:
        super().paint(painter, scale)
        painter.setPen(pen(self.colours.muted))
        painter.drawLine(QLineF(0, round(scale.y(0)), scale.width, round(scale.y(0))))
        points = [QPointF(scale.x(at + 0.5), scale.y(value)) for at, value in enumerate(self._line.tolist())]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(self.colours.text, 2))
        painter.drawPolyline(QPolygonF(points))
        painter.setBrush(QColor(self.colours.surface))
        for point in points if scale.x_pixels > 12 else ():
            painter.drawEllipse(point, 3, 3)
