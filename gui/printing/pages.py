"""A page of the window on paper: its figures, charts, tables and lists, in the order in which they are read."""

from collections.abc import Iterator

from PySide6.QtCore import QPoint
from PySide6.QtGui import QPagedPaintDevice, QPageLayout
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QLabel, QTabBar, QTableView, QTreeView, QWidget

from gui.charts.chart import Chart
from gui.charts.figures import FigureCard
from gui.common.notices import NoticeList
from gui.common.widgets import tell
from gui.printing.charts import print_chart
from gui.printing.paper import Paper, paper_in
from gui.printing.tables import print_view

_PARTS = (Chart, QTableView, QTreeView, NoticeList, FigureCard, QLabel, QTabBar)


def ask_to_print(page: QWidget, title: str) -> None:
    printer = QPrinter()
    printer.setDocName(title)
    printer.setPageOrientation(QPageLayout.Orientation.Landscape)
    dialog = QPrintDialog(printer, page)
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
    if dialog.exec():
        try:
            print_page(page, printer, title)
        except OSError as error:
            tell(page, "Nothing was printed.", str(error))
    dialog.deleteLater()


def print_page(page: QWidget, device: QPagedPaintDevice, title: str) -> None:
    parts = list(_parts(page))
    with paper_in(device, title) as paper:
        if not any(isinstance(part, Chart) and part.heading == title for part in parts):
            paper.write(title, 17, bold=True)
        for part in parts:
            _print_part(paper, part)


def _parts(widget: QWidget) -> Iterator[QWidget]:
    if isinstance(widget, _PARTS):
        yield widget
        return
    inner = [child for child in widget.children() if isinstance(child, QWidget)]
    shown = (child for child in inner if child.isVisibleTo(widget) and not child.isWindow())
    for child in sorted(shown, key=lambda child: child.mapTo(widget, QPoint()).toTuple()[::-1]):  # type: ignore[index]
        yield from _parts(child)


def _print_part(paper: Paper, part: QWidget) -> None:
    if isinstance(part, Chart):
        print_chart(paper, part)
    elif isinstance(part, QTableView | QTreeView):
        print_view(paper, part)
    elif isinstance(part, NoticeList):
        for entry in part.everything or part.entries:
            paper.write(f"• {entry.message}")
    elif isinstance(part, FigureCard):
        paper.write(part.accessibleName())
    elif isinstance(part, QTabBar):
        paper.write(part.tabText(part.currentIndex()).replace("&&", "&"), 14, bold=True, followed_by=60)
    elif isinstance(part, QLabel) and part.text() and _is_content(part):
        paper.write(part.text(), bold=part.property("role") in ("title", "heading"), followed_by=30)


def _is_content(label: QLabel) -> bool:
    """Not a field's name, nor the heading of a chart, which prints its own."""
    return not hasattr(label.parent(), "chart") and (label.wordWrap() or label.property("role") in ("title", "heading"))
