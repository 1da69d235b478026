"""A chart on the clipboard or in a file: as it stands, or whole in a PDF."""

import re
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from engine.front.files import write_output
from gui.charts.axes import small_font
from gui.charts.chart import Chart
from gui.printing.charts import print_chart
from gui.printing.paper import paper_in

_HEADING = 32
_SHARPNESS = 2


def picture(chart: Chart) -> QImage:
    image = QImage(_size(chart) * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    with QPainter(image) as painter:
        _paint(chart, painter)
    return image


def save(chart: Chart, path: Path) -> Path | None:
    """The name's ending chooses the format. Gives the backup of a file that was in the way, and may raise CaseError."""
    kind = path.suffix.lower()[1:]
    return write_output(path, drawn(chart, kind), kind)


def drawn(chart: Chart, kind: str) -> bytes:
    # Qt's writers fail in silence, so Python writes the file.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    {"png": _write_png, "svg": _write_svg, "pdf": _write_pdf}[kind](chart, buffer)
    content = bytes(buffer.data().data())
    if kind == "svg":  # a viewer that lacks the font would otherwise choose one with serifs
        content = re.sub(rb'(font-family="[^"]*)" font-size', rb'\1, sans-serif" font-size', content)
    return content


def _write_png(chart: Chart, buffer: QBuffer) -> None:
    picture(chart).save(buffer, "PNG")  # type: ignore[call-overload]


def _write_svg(chart: Chart, buffer: QBuffer) -> None:
    drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the first that clips
    drawing.setOutputDevice(buffer)
    drawing.setResolution(96)
    drawing.setSize(_size(chart))
    drawing.setViewBox(QRectF(0, 0, _size(chart).width(), _size(chart).height()))
    drawing.setTitle(chart.title)
    with QPainter(drawing) as painter:
        _paint(chart, painter)


def _write_pdf(chart: Chart, buffer: QBuffer) -> None:
    document = QPdfWriter(buffer)
    document.setTitle(chart.heading)
    document.setResolution(96)
    a4 = QPageSize(QPageSize.PageSizeId.A4)
    document.setPageLayout(QPageLayout(a4, QPageLayout.Orientation.Landscape, QMarginsF(30, 30, 30, 30)))
    with paper_in(document, chart.heading) as paper:
        print_chart(paper, chart)


def _size(chart: Chart) -> QSize:
    return QSize(chart.view.width(), _HEADING + chart.view.height() + chart.legend.height())


def _paint(chart: Chart, painter: QPainter) -> None:
    size, plot = _size(chart), QRectF(chart.view.rect())
    painter.fillRect(0, 0, size.width(), size.height(), QColor(chart.colours.surface))
    font = small_font(14, bold=True)
    painter.setFont(font)
    painter.setPen(QColor(chart.colours.text))
    painter.drawText(8, 22, QFontMetricsF(font).elidedText(chart.heading, Qt.TextElideMode.ElideRight, plot.width()))
    painter.translate(0, _HEADING)
    chart.paint_into(painter, plot)
