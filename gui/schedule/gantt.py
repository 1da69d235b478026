"""What the Gantt charts share: a selection, pins, and the outline of what is being dragged."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter

from engine.front.sheets import fold
from gui.charts.axes import set_lettering, text_width
from gui.charts.bars import Bar, Bars
from gui.charts.layer import Scale
from gui.charts.looks import Look, faded, pen
from gui.charts.timeline import TimeChart
from gui.common.icons import icon
from gui.common.text import span
from gui.pages.page import ShowsResult
from gui.results.stock import Touch

Edges = tuple[float, float, float, float]


class Gantt(ShowsResult, TimeChart):
    """A row for each unit, a reactor, vessel or tank. `pieces` are its runs, voyages or switches, with their places."""

    selection_changed = Signal()
    band: tuple[float, float]  # the top and foot of a piece in its row

    def __init__(self, title: str, everything: str) -> None:
        super().__init__(title)
        self.unit_choice = self.add_choice(everything)
        self.units: list[int] = []
        self.pieces: dict[Any, Edges] = {}
        self.pinned: list[Any] = []
        self.selected: Any = None
        self.ghost: tuple[Edges, str] | None = None
        self.published_bars = Bars()

    def touch(self) -> Touch | None:
        """What the selection does to stock."""
        raise NotImplementedError

    def piece_at(self, x: float, y: float) -> Any:
        raise NotImplementedError

    def select(self, piece: Any) -> None:
        self.selected = piece
        self.refresh()
        self.selection_changed.emit()

    def select_next(self, step: int) -> None:
        pieces = list(self.pieces)
        if not pieces:
            return
        self.select(pieces[(pieces.index(self.selected) + step) % len(pieces) if self.selected in self.pieces else 0])
        left, right, top, _ = self.pieces[self.selected]
        self._bring_into_sight(left, right, int(top))

    def reveal(self, name: str, start: float | None = None, end: float | None = None) -> None:
        """Shows that unit alone or, given days, selects what it does then."""
        for choice in self.choices:
            choice.choose(None)
        row = next((row for row, each in enumerate(self.rows) if each.name == name), None)
        if start is None or end is None or row is None:
            self.unit_choice.choose(name)
            return
        then = (
            p for p, (left, right, top, _) in self.pieces.items() if int(top) == row and left < end and right > start
        )
        self.select(next(then, None))
        self._bring_into_sight(start, end, row)

    def _bring_into_sight(self, start: float, end: float, row: int) -> None:
        first, last = self.box.viewRange()[0]
        if end <= first or start >= last:
            self.box.translateBy(x=start - (first + last) / 2)
        if row not in self.rows_in_sight():
            self.scroll_to(row)

    def edges(self, unit: int, start: float, end: float) -> Edges:
        row = self.units.index(unit)
        return start, end, row + self.band[0], row + self.band[1]

    def show_published(self, pieces: Iterable[tuple[str, str, Any]], colour: str) -> dict[str, Look]:
        """Below the plan's own, from the name of each one's unit, its colour and itself. Gives their legend."""
        rows, foot = {fold(row.name): at for at, row in enumerate(self.rows)}, self.band[1]
        self.published_bars = Bars(
            Bar(old.start, old.end, row + foot + 0.03, row + 0.99, Look(own, "pale"), subject=old)
            for unit, own, old in pieces
            if (row := rows.get(fold(unit))) is not None and old.end > old.start
        )
        return {"Published (below)": Look(colour, "pale")} if self.published_bars.bars else {}

    def published_at(self, x: float, y: float) -> Any:
        bar = self.published_bars.at(x, y, self.scale)
        return bar.subject if bar and y % 1 > self.band[1] else None

    def show_ghost(self, unit: int, start: float, end: float, text: str = "") -> None:
        self.ghost = self.edges(unit, start, end), text or span(self.start_date, start, end)
        self.refresh()

    def unit_at(self, y: float) -> int:
        """That of the nearest row."""
        return self.units[min(max(int(y), 0), len(self.units) - 1)]

    def click(self, x: float, y: float) -> None:
        self.select(self.piece_at(x, y))

    def paint(self, painter: QPainter, scale: Scale) -> None:
        self.published_bars.paint(painter, scale, self.colours)
        super().paint(painter, scale)
        self._paint_pins(painter, scale)
        if self.selected in self.pieces:
            self._outline(painter, scale, self.pieces[self.selected])
        if self.ghost:
            self._paint_ghost(painter, scale, *self.ghost)

    def _outline(self, painter: QPainter, scale: Scale, edges: Edges, dashed: bool = False) -> None:
        left, right = np.clip([scale.x(edges[0]), scale.x(edges[1])], -4, scale.width + 4)
        painter.setPen(pen(self.colours.text, 2, dashed))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(QRectF(QPointF(left, scale.y(edges[2])), QPointF(right, scale.y(edges[3]))).normalized())

    def _paint_pins(self, painter: QPainter, scale: Scale) -> None:
        if (until := min(scale.x(self.result.problem.pinned_until_day), scale.width + 2)) > 0:
            painter.fillRect(QRectF(0, 0, until, scale.height), faded(self.colours.text, 0.1))
            painter.setPen(pen(self.colours.text, dashed=True))
            painter.drawLine(QLineF(until, 0, until, scale.height))
        for left, right, top, _ in (self.pieces[piece] for piece in self.pinned):
            if scale.x(right) - scale.x(left) >= 10 and -20 < scale.x(left) < scale.width:
                box = QRectF(scale.x(left) + 1, scale.y(top) + 1, 12, 12)
                painter.fillRect(box, self.colours.surface)
                icon("pin", self.colours.text).paint(painter, box.toRect())

    def _paint_ghost(self, painter: QPainter, scale: Scale, edges: Edges, text: str) -> None:
        left, right, top, bottom = scale.x(edges[0]), scale.x(edges[1]), scale.y(edges[2]), scale.y(edges[3])
        painter.fillRect(QRectF(QPointF(left, top), QPointF(right, bottom)), faded(self.colours.surface, 0.6))
        self._outline(painter, scale, edges, dashed=True)
        width = text_width(text) + 12
        note = QRectF(max(0, min(left, scale.width - width)), top - 20 if top > 20 else bottom + 2, width, 18)
        painter.fillRect(note, self.colours.text)
        set_lettering(painter, self.colours.surface)
        painter.drawText(note, Qt.AlignmentFlag.AlignCenter, text)
