"""The mouse and the keyboard on a chart, and what they do unless the chart says otherwise."""

from typing import Protocol

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QMenu, QToolTip, QWidget

from gui.charts.layer import Scale
from gui.common.text import headed_tooltip

Range = tuple[float, float]

ZOOM_STEP = 1.4
_TIP_MS = 600_000
_ARROWS = {Qt.Key.Key_Left: (1, 0), Qt.Key.Key_Right: (-1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_ZOOMS = {Qt.Key.Key_Plus: ZOOM_STEP, Qt.Key.Key_Equal: ZOOM_STEP, Qt.Key.Key_Minus: 1 / ZOOM_STEP}


def around(values: list[float]) -> Range:
    margin = 0.05 * (max(values) - min(values)) or 1.0
    return min(values) - margin, max(values) + margin


class Dragging(Protocol):
    """What edits a chart with the mouse. A drag goes to `drag` and `let_go` if it takes hold where that starts."""

    def cursor_at(self, x: float, y: float) -> Qt.CursorShape: ...
    def take_hold(self, x: float, y: float) -> bool: ...
    def drag(self, x: float, y: float) -> None: ...
    def let_go(self, keep: bool) -> None: ...


class Plot(QWidget):
    """Points are in the chart's own units."""

    menu_opening = Signal(QMenu, float, float)

    def __init__(self) -> None:
        super().__init__()
        self._extent: tuple[Range, Range] = ((0.0, 1.0), (0.0, 1.0))
        self.box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.dragging: Dragging | None = None

    def explain(self, x: float, y: float) -> list[str]:
        """A heading and further lines about what is at that point."""
        raise NotImplementedError

    def explain_margin(self, y: float) -> list[str]:
        return []

    @property
    def scale(self) -> Scale:
        return Scale.of(self.box)

    @property
    def scrolls(self) -> bool:
        return False

    def set_extent(self, x: Range, y: Range) -> None:
        """What there is to see. A zoom lasts for as long as that stays the same."""
        if (x, y) != self._extent:
            self._extent = (x, y)
            self.box.setLimits(xMin=x[0], xMax=x[1], minXRange=(x[1] - x[0]) / 1e4)
            self.fit()

    def fit(self) -> None:
        self.box.setRange(xRange=self._extent[0], yRange=self._extent[1])

    def zoom(self, factor: float, about: tuple[float, float] | None = None) -> None:
        self.box.scaleBy(x=1 / factor, center=about)

    def pan(self, right: float, down: float) -> None:
        """Moves the picture by pixels."""
        self.box.translateBy(x=-right / self.scale.x_pixels)

    def click(self, x: float, y: float) -> None:
        pass

    def double_click(self, x: float, y: float) -> None:
        self.fit()

    def cursor_at(self, x: float, y: float) -> Qt.CursorShape:
        return self.dragging.cursor_at(x, y) if self.dragging else Qt.CursorShape.ArrowCursor

    def open_menu(self, x: float, y: float, on_screen: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.menu_opening.emit(menu, x, y)
        menu.addSeparator()
        menu.addActions(self.actions())
        menu.popup(on_screen)


class ChartView(pg.GraphicsView):
    """A drag pans, unless the chart's editor takes hold of what is under the pointer."""

    def __init__(self, chart: Plot) -> None:
        super().__init__()
        self._chart = chart
        self._pressed_at: QPointF | None = None
        self._has_moved = False
        self._holder: Dragging | None = None

    def pixel_of(self, x: float, y: float) -> QPointF:
        scale = self._chart.scale
        return self._chart.box.scenePos() + QPointF(scale.x(x), scale.y(y))

    def _point(self, pixel: QPointF) -> tuple[float, float]:
        scale, inside = self._chart.scale, pixel - self._chart.box.scenePos()
        return scale.x_zero + inside.x() / scale.x_pixels, scale.y_zero + inside.y() / scale.y_pixels

    def _is_on_plot(self, pixel: QPointF) -> bool:
        return self._chart.box.sceneBoundingRect().contains(pixel)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        QToolTip.hideText()
        if event.button() == Qt.MouseButton.LeftButton and self._is_on_plot(event.position()):
            self._pressed_at, self._has_moved = event.position(), False
            editor = self._chart.dragging
            self._holder = editor if editor and editor.take_hold(*self._point(event.position())) else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = event.position()
        if self._pressed_at is None:
            self._hover(event)
            return
        step = pixel - self._pressed_at
        self._has_moved |= step.manhattanLength() >= QApplication.startDragDistance() / 2
        if self._has_moved and self._holder:
            self._holder.drag(*self._point(pixel))
        elif self._has_moved:
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self._chart.pan(step.x(), step.y())
            self._pressed_at = pixel

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is None or event.button() != Qt.MouseButton.LeftButton:
            return
        self._pressed_at = None
        self.viewport().unsetCursor()
        if self._holder:
            self._holder.let_go(keep=self._has_moved)
        if not self._has_moved:
            self._chart.click(*self._point(event.position()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._is_on_plot(event.position()):
            self._chart.double_click(*self._point(event.position()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, keys = event.angleDelta(), event.modifiers()
        if keys & Qt.KeyboardModifier.ShiftModifier or abs(turn.x()) > abs(turn.y()):
            self._chart.pan((turn.x() or turn.y()) / 2, 0)
        elif self._chart.scrolls and not keys & Qt.KeyboardModifier.ControlModifier:
            self._chart.pan(0, turn.y() * 0.75)
        else:
            self._chart.zoom(ZOOM_STEP ** (turn.y() / 120), self._point(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Escape and self._pressed_at is not None and self._holder:
            self._pressed_at = None
            self._holder.let_go(keep=False)
        elif key in _ARROWS:
            self._chart.pan(*(60 * way for way in _ARROWS[key]))
        elif key in _ZOOMS:
            self._chart.zoom(_ZOOMS[key])
        elif key == Qt.Key.Key_Home:
            self._chart.fit()
        else:
            event.ignore()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._chart.open_menu(*self._point(QPointF(event.pos())), event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        # Once the pointer rests, Qt asks the scene for a tooltip, and would hide ours as the scene has none.
        return event.type() == QEvent.Type.ToolTip or super().viewportEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        QToolTip.hideText()

    def _hover(self, event: QMouseEvent) -> None:
        x, y = self._point(event.position())
        on_plot = self._is_on_plot(event.position())
        lines = self._chart.explain(x, y) if on_plot else self._chart.explain_margin(y)
        self.viewport().setCursor(self._chart.cursor_at(x, y) if on_plot else Qt.CursorShape.ArrowCursor)
        QToolTip.showText(
            event.globalPosition().toPoint(), headed_tooltip(lines) if lines else "", self, QRect(), _TIP_MS
        )
