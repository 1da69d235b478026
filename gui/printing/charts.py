"""A chart on paper, with all its rows and all its legend, over the stretch that it is zoomed to."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QRectF

from gui.charts.chart import Chart
from gui.charts.rows import RowChart
from gui.common.theme import LIGHT
from gui.printing.paper import Paper

_HEADING = 26
_PLAIN = 420  # the height of a chart without rows


def print_chart(paper: Paper, chart: Chart) -> None:
    with _off_screen(chart):
        if isinstance(chart, RowChart) and chart.rows:
            _print_rows(paper, chart)
        else:
            _lay_out(chart, paper.width, _PLAIN)
            _print_view(paper, chart)


def _print_rows(paper: Paper, chart: RowChart) -> None:
    least, most = chart.row_pixels
    pixels, axes = min(most, least * 7 // 4, least + 20), chart.view.centralWidget.height() - chart.box.height()
    beside = _HEADING + axes + chart.legend.height_in(paper.width)
    chart.row_pixels, first = (pixels, pixels), 0
    try:
        while first < len(chart.rows):
            paper.make_room(beside + min(len(chart.rows) - first, 3) * pixels)
            rows = min(len(chart.rows) - first, max(int((paper.room - beside) // pixels), 1))
            _lay_out(chart, paper.width, axes + rows * pixels)
            chart.box.setYRange(first, first + rows)
            _print_view(paper, chart)
            first += rows
    finally:
        chart.row_pixels = least, most


def _print_view(paper: Paper, chart: Chart) -> None:
    plot, painter = chart.view.centralWidget.geometry(), paper.painter
    height = plot.height() + chart.legend.height_in(paper.width)
    paper.write(chart.heading, 14, bold=True, followed_by=height)
    painter.save()
    painter.translate(0, paper.y)
    chart.paint_into(painter, plot, paper.width)
    painter.restore()
    paper.y += height + 10


def _lay_out(chart: Chart, width: float, height: float) -> None:
    """The scene alone changes its size, so nothing moves in the window."""
    chart.view.centralWidget.setGeometry(QRectF(0, 0, width, height))
    chart.view.centralWidget.layout.activate()


@contextmanager
def _off_screen(chart: Chart) -> Iterator[None]:
    colours, size = chart.colours, chart.view.centralWidget.size()
    scrolled = chart.scroll_bar.value() if isinstance(chart, RowChart) else 0
    chart.set_colours(LIGHT)
    chart.view.centralWidget.layout.activate()
    try:
        yield
    finally:
        _lay_out(chart, size.width(), size.height())
        chart.set_colours(colours)
        if isinstance(chart, RowChart):
            chart.fit_rows()
            chart.scroll_bar.setValue(scrolled)
