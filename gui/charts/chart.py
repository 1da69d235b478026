"""What all charts share: a pyqtgraph view with two axes, a legend, filters and the table behind it."""

from collections.abc import Mapping

import pandas as pd
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QPainter
from PySide6.QtWidgets import QSizePolicy

from gui.charts.axes import Axis
from gui.charts.bars import Bars
from gui.charts.choice import Choice
from gui.charts.layer import Layer, Scale
from gui.charts.legend import Legend
from gui.charts.looks import Look, pen
from gui.charts.view import ChartView, Plot
from gui.common.theme import Colours, theme
from gui.common.widgets import column


class Chart(Plot):
    """A subclass builds its bars in `draw`, and paints whatever else it has in `paint`."""

    drawn = Signal()

    def __init__(self, title: str, left: Axis | None, bottom: Axis | None) -> None:
        super().__init__()
        self.title = title
        self.colours = theme.colours
        self.choices: list[Choice] = []  # its own, which stand above it
        self._narrowed_by: list[Choice] = []
        self.bars = Bars()
        self.empty_text = ""  # said in place of the chart
        self._is_drawn = False  # a chart may be built before it has data
        self._axes = {side: axis for side, axis in (("left", left), ("bottom", bottom)) if axis}
        self._layer = Layer(self.box, self._paint_all)
        self.box.sigRangeChanged.connect(self.refresh)
        self.view, self.legend = ChartView(self), Legend()
        self.view.setCentralItem(self._plot())
        self.view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.view.setMinimumSize(160, 70)
        self.view.setAccessibleName(title)
        self.setLayout(column(self.view, self.legend, spacing=0, grows=self.view))
        theme.changed.connect(self._follow_theme)

    def _plot(self) -> pg.GraphicsWidget:
        plot = pg.GraphicsLayout()
        plot.setContentsMargins(2, 8, 26 if self._axes else 2, 2)
        plot.setSpacing(0)
        plot.addItem(self.box, 0, 1)
        for side, axis in self._axes.items():
            plot.addItem(axis, *((0, 0) if side == "left" else (1, 1)))
            axis.linkToView(self.box)
        return plot

    def draw(self) -> Mapping[str, Look]:
        """Builds the chart from its data, filters and colours, and gives its legend."""
        raise NotImplementedError

    def table(self) -> pd.DataFrame:
        """The figures behind the chart, as filtered."""
        raise NotImplementedError

    def add_choice(self, everything: str) -> Choice:
        self.take_choices(choice := Choice(everything))
        return choice

    def take_choices(self, *choices: Choice) -> None:
        self.choices += choices
        self.share_choices(*choices)

    def share_choices(self, *choices: Choice) -> None:
        """Those of a page, which narrow its other charts too."""
        self._narrowed_by += choices
        for choice in choices:
            choice.chosen.connect(self.redraw)

    def redraw(self) -> None:
        if self.view.backgroundBrush().color() != QColor(self.colours.surface):  # setting it paints everything twice
            self.view.setBackground(self.colours.surface)
        legend, self._is_drawn = self.draw(), True
        self.legend.show_entries({} if self.empty_text else legend, self.colours)
        for axis in self._axes.values():
            axis.colours = self.colours
            axis.setOpacity(0.0 if self.empty_text else 1.0)
            axis.update()
        self.refresh()
        self.drawn.emit()

    def refresh(self) -> None:
        self._layer.update()

    def set_colours(self, colours: Colours) -> None:
        is_stale, self.colours = self._is_drawn and colours != self.colours, colours
        if is_stale:
            self.redraw()

    def _follow_theme(self) -> None:
        self.set_colours(theme.colours)

    @property
    def heading(self) -> str:
        return " · ".join([self.title, *(choice.name for choice in self._narrowed_by if choice.name)])

    def paint_into(self, painter: QPainter, plot: QRectF, legend_width: int | None = None) -> None:
        """The plot and, under it, the legend: as on the screen, or with every entry in that width."""
        self.view.scene().prepareForPaint()
        self.view.scene().render(painter, plot, plot)
        painter.translate(0, plot.height())
        self.legend.paint(painter, legend_width)

    def paint_behind(self, painter: QPainter, scale: Scale) -> None:
        painter.setPen(pen(self.colours.grid))
        for side, axis in self._axes.items():
            for at in axis.marks_in_sight() if axis.has_grid else ():
                painter.drawLine(QLineF(0, at, scale.width, at) if side == "left" else QLineF(at, 0, at, scale.height))

    def paint(self, painter: QPainter, scale: Scale) -> None:
        self.bars.paint(painter, scale, self.colours)

    def paint_above(self, painter: QPainter, scale: Scale) -> None:
        pass

    def _paint_all(self, painter: QPainter, scale: Scale) -> None:
        if self.empty_text:
            painter.setFont(QFont())
            painter.setPen(QColor(self.colours.muted))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(QRectF(0, 0, scale.width, scale.height), flags, self.empty_text)
        else:
            self.paint_behind(painter, scale)
            self.paint(painter, scale)
            self.paint_above(painter, scale)
