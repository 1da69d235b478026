"""The first thing that a planner sees: the ways to start, recent files and the examples."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMargins, Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from gui.common.icons import icon
from gui.common.widgets import STRETCH, button, column, icon_label, label, panel, row, tooltip
from gui.files.controller import FileController
from gui.files.recent import recent_files
from resources import ICON
from resources.examples import WORKED_EXAMPLES

_ICONS = {
    "refinery": "gantt",
    "blending": "tank",
    "lots": "reactor",
    "network": "network",
    "pulp": "vessel",
    "integrated": "tank",
}
_SHOWN_RECENT, _RECENT_WIDTH = 6, 320


def _tile(source: QIcon, title: str, text: str, height: int = 82) -> QPushButton:
    tile = QPushButton()
    tile.setProperty("role", "card")
    tile.setAccessibleName(title)
    tile.setCursor(Qt.CursorShape.PointingHandCursor)
    tile.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    tile.setFixedHeight(height)
    words = column(STRETCH, label(title, "heading"), label(text, "muted", wrap=True), STRETCH, spacing=2)
    tile.setLayout(row(icon_label(source, 28), words, margin=QMargins(14, 0, 10, 0), spacing=12, grows=words))
    return tile


class StartPage(QWidget):
    def __init__(self, files: FileController, new_from_file: Callable[[], None]) -> None:
        super().__init__()
        self._files = files
        self.own_button = _tile(
            icon("table"), "From your spreadsheet…", "Read your forecast, rates and stock as they are."
        )
        self.new_button = _tile(icon("new"), "New case", "Type or paste your plant into a blank case of four weeks.")
        self.own_button.clicked.connect(new_from_file)
        self.new_button.clicked.connect(files.new)
        self.tiles: dict[str, QPushButton] = {}
        self._recent = column(spacing=8)
        words = column(
            label("Tankline", "hero"),
            label("Plans for production, stock and shipping, checked to the last number.", "muted"),
            spacing=0,
        )
        top = row(icon_label(QIcon(str(ICON)), 64), words, STRETCH, button("Open…", files.ask_open), spacing=14)
        left = panel(column(label("Recent", "title"), self._recent, STRETCH, spacing=10))
        left.setFixedWidth(_RECENT_WIDTH)
        starts = row(self.own_button, self.new_button, spacing=10)
        right = column(
            label("Your plant", "title"), starts, label("Examples", "title"), self._examples(), STRETCH, spacing=10
        )
        middle = panel(column(top, row(left, right, spacing=32), spacing=28))
        middle.setMaximumWidth(1060)
        whole = row(STRETCH, STRETCH, margin=36)
        whole.insertWidget(1, middle, 100)
        self.setLayout(whole)

    def showEvent(self, event: QShowEvent) -> None:
        while item := self._recent.takeAt(0):
            item.widget().deleteLater()  # type: ignore[union-attr]
        paths = recent_files()[:_SHOWN_RECENT]
        for path in paths:
            self._recent.addWidget(self._recent_tile(path))
        if not paths:
            text = "The cases that you open or save are listed here. You can also drop a workbook on this window."
            self._recent.addWidget(label(text, "muted", wrap=True))

    def _examples(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setSpacing(10)
        for place, (name, example) in enumerate(WORKED_EXAMPLES.items()):
            self.tiles[name] = _tile(icon(_ICONS[name]), example.title, example.summary)
            self.tiles[name].clicked.connect(partial(self._files.open_example, name))
            grid.addWidget(self.tiles[name], *divmod(place, 2))
        return grid

    def _recent_tile(self, path: Path) -> QPushButton:
        elided, middle = self.fontMetrics().elidedText, Qt.TextElideMode.ElideMiddle
        tile = _tile(icon("table"), elided(path.name, middle, 215), elided(str(path.parent), middle, 245), 54)
        tile.setToolTip(tooltip(str(path)))
        tile.clicked.connect(lambda: self._files.open(path))
        return tile
