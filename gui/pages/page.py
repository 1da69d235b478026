"""A page that shows the document's plan, and the charts on it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from engine.api import Outline, Result
from engine.front.plans import objective_unit
from gui.charts.timeline import SharedTime, TimeChart
from gui.common.text import amount
from gui.common.widgets import STRETCH, button, column, label, panel, row
from gui.document import Document
from gui.pages.frame import ChartFrame


class ShowsResult:
    """A chart of a Result."""

    result: Result
    published: Outline | None = None  # for the charts that show it behind the plan
    redraw: Callable[[], None]

    def show_result(self, result: Result) -> None:
        self.result = result
        self.prepare()
        self.redraw()

    def prepare(self) -> None:
        """Works out what the filters don't change, and offers their choices."""

    @property
    def is_of_use(self) -> bool:
        """If not, it leaves its room to the page's other charts."""
        return True

    @property
    def unit(self) -> str:
        return str(self.result.problem.case.setting("unit") or "")

    @property
    def currency(self) -> str:
        return str(self.result.problem.case.setting("currency") or "")


def has_customers(result: Result) -> bool:
    """More than one, so that there is something to compare."""
    return len(set(result.problem.orders.location.tolist())) > 1


def objective_amount(result: Result, value: float) -> str:
    return amount(value, objective_unit(result.problem.case, result.problem.objective.name))


def split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    """Each part with its share of the room."""
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=8)
    for index, (widget, share) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, share)
    splitter.setSizes([1000 * share for _, share in parts])
    return splitter


class ResultPage(QStackedWidget):
    """It is built ahead or for its first plan, and follows the document only while it is in sight."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.result: Result | None = None
        self._published: Outline | None = None
        self.notice = label(role="muted", wrap=True)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.ways_to_a_plan = row(button("Solve", document.solve_requested.emit, "primary"))
        self._offers = panel(self.ways_to_a_plan)
        empty = panel(column(STRETCH, self.notice, row(STRETCH, self._offers, STRETCH), STRETCH, spacing=12))
        self.addWidget(empty)
        document.result_changed.connect(self._follow)

    def build(self) -> QWidget:
        raise NotImplementedError

    def show_result(self, result: Result) -> None:
        for frame in self.findChildren(ChartFrame):
            if isinstance(frame.chart, ShowsResult):
                frame.chart.show_result(result)
                frame.setVisible(frame.chart.is_of_use)

    def share_time(self, *charts: TimeChart) -> None:
        """Puts them on the time axis of all the document's pages."""
        shared = self.document.findChild(SharedTime)
        if shared is None:
            shared = SharedTime(self.document)
            self.document.opened.connect(shared.forget)
        for chart in charts:
            chart.share_time(shared)

    def showEvent(self, event: QShowEvent) -> None:
        self.catch_up()

    def build_once(self) -> None:
        if self.count() == 1:
            self.addWidget(self.build())

    def catch_up(self) -> None:
        result = self.document.result
        if result is None:
            self._say_why_empty()
        else:
            self.build_once()
        self.setCurrentIndex(0 if result is None else 1)
        is_new = result is not self.result or self.document.published is not self._published
        self.result, self._published = result, self.document.published
        if result is not None and is_new:
            for chart in self.findChildren(TimeChart):
                if isinstance(chart, ShowsResult):
                    chart.published = self._published
            self.show_result(result)

    def _follow(self) -> None:
        if self.isVisible():
            self.catch_up()

    def _say_why_empty(self) -> None:
        document = self.document
        is_waiting = document.case.has_plan and document.is_reviewing
        if is_waiting:
            self.notice.setText("Checking the plan…")
        elif document.case.has_plan:
            self.notice.setText("The plan can't be shown until the case's errors are corrected.")
        elif document.status == "infeasible":
            self.notice.setText("No plan can keep every limit of this case.")
        else:
            self.notice.setText("There is no plan yet. Solve the case to see its results here.")
        self._offers.setVisible(not is_waiting)
