"""The tool bar: the commonest commands, the scenario, and Solve."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QToolBar, QWidget

from gui.common.widgets import label


class ToolBar(QToolBar):
    def __init__(self, actions: Mapping[str, QAction], scenarios: QWidget, solve_bar: QWidget) -> None:
        super().__init__("Tools", movable=False, iconSize=QSize(18, 18))
        for names in (("New", "Open", "Save"), ("Undo", "Redo")):
            self.addActions([actions[name] for name in names])
            self.addSeparator()
        self.addWidget(label("Scenario ", "muted"))
        self.addWidget(scenarios)
        self.addSeparator()
        self.addWidget(solve_bar)
        self.addAction(actions["Help on this page"])
        actions["Help on this page"].setIconText("Help")

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The buttons drop their words if those don't fit, or Solve and Stop would be pushed out of sight."""
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        if self.sizeHint().width() > self.width():
            self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
