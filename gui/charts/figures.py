"""A row of cards with a page's main figures."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from gui.charts.axes import small_font
from gui.common.text import headed_tooltip
from gui.common.theme import theme
from gui.common.widgets import row


class Figure(NamedTuple):
    name: str
    value: str
    detail: str = ""
    follow: Callable[[], object] | None = None
    tone: str = "text"  # a colour of the theme


class FigureCard(QPushButton):
    def __init__(self) -> None:
        super().__init__()
        self.figure = Figure("", "")
        self.setProperty("role", "card")
        self.setFixedHeight(78)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.clicked.connect(self._follow)

    def show_figure(self, figure: Figure) -> None:
        self.figure = figure
        self.setAccessibleName(f"{figure.name}: {figure.value}. {figure.detail}")
        self.setToolTip(headed_tooltip(figure[:3]))
        self.setCursor(Qt.CursorShape.PointingHandCursor if figure.follow else Qt.CursorShape.ArrowCursor)
        self.update()

    def _follow(self) -> None:
        if self.figure.follow:
            self.figure.follow()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        figure, colours, width = self.figure, theme.colours, self.width() - 20
        fonts = [small_font(pixels, bold=True) for pixels in (21, 18, 15, 12)]
        large = next((font for font in fonts if QFontMetrics(font).horizontalAdvance(figure.value) <= width), fonts[-1])
        with QPainter(self) as painter:
            for text, font, colour, top, height in (
                (figure.name, small_font(12), colours.muted, 7, 18),
                (figure.value, large, getattr(colours, figure.tone), 25, 28),
                (figure.detail, small_font(), colours.muted, 53, 18),
            ):
                painter.setFont(font)
                painter.setPen(QColor(colour))
                fitted = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, width + 4)
                painter.drawText(QRect(12, top, width + 6, height), Qt.AlignmentFlag.AlignVCenter, fitted)


class Figures(QWidget):
    def __init__(self, most: int) -> None:
        super().__init__()
        self.cards = [FigureCard() for _ in range(most)]
        self.setLayout(row(*self.cards))
        self.setFixedHeight(78)

    def show_figures(self, figures: Sequence[Figure]) -> None:
        for index, card in enumerate(self.cards):
            card.setVisible(index < len(figures))
            card.show_figure(figures[index] if index < len(figures) else Figure("", ""))
