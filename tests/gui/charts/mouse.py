"""Gestures on a chart, at points in its own units."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QTextDocumentFragment, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def pixel(chart, x, y):
    QApplication.processEvents()
    return chart.view.pixel_of(x, y).toPoint()


def click(chart, x, y):
    QTest.mouseClick(chart.view.viewport(), LEFT, pos=pixel(chart, x, y))


def drag(chart, start, end, release=True):
    first, last, surface = pixel(chart, *start), pixel(chart, *end), chart.view.viewport()
    QTest.mousePress(surface, LEFT, pos=first)
    for point in ((first + last) / 2, last):
        QTest.mouseMove(surface, point)
    chart.grab()
    if release:
        QTest.mouseRelease(surface, LEFT, pos=last)


def wheel(chart, x, y, notches, keys=NO_KEYS):
    at, no_phase = QPointF(pixel(chart, x, y)), Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(at, at, QPoint(), QPoint(0, 120 * notches), Qt.MouseButton.NoButton, keys, no_phase, False)
    QApplication.sendEvent(chart.view.viewport(), event)


def hover(chart, x, y):
    """The tooltip, as the planner reads it."""
    at, surface = pixel(chart, x, y), chart.view.viewport()
    QTest.mousePress(surface, Qt.MouseButton.MiddleButton, pos=at)
    QTest.mouseMove(surface, at)
    QTest.mouseRelease(surface, Qt.MouseButton.MiddleButton, pos=at)
    return QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()


def choose_from_menu(chart, x, y, *path):
    at, surface = pixel(chart, x, y), chart.view.viewport()
    QApplication.sendEvent(surface, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, surface.mapToGlobal(at)))
    top = menu = QApplication.activePopupWidget()
    for text in path:
        menu.aboutToShow.emit()
        entry = next(action for action in menu.actions() if action.text() == text)
        menu = entry.menu()
    entry.trigger()
    top.close()


def click_entry(notices, row):
    QApplication.processEvents()
    QTest.mouseClick(notices.viewport(), LEFT, pos=notices.visualRect(notices.model().index(row, 0)).center())


def days_in_sight(chart):
    return tuple(chart.box.viewRange()[0])
