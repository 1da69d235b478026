"""Berths: each port's Gantt, and below it the same as a list that prints for the jetty."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.front.reports import issue_stamp, jetty_layout
from gui.common.widgets import label
from gui.daily.berth_gantt import BerthGantt
from gui.pages.frame import ChartFrame
from gui.pages.layout_card import LayoutCard
from gui.pages.page import ResultPage, split

_TITLE = "Jetty list"


class BerthsPage(ResultPage):
    def build(self) -> QWidget:
        self.gantt, self.card = BerthGantt(), LayoutCard(_TITLE, label(_TITLE, "muted"))
        self.share_time(self.gantt)
        self.gantt.drawn.connect(self._fill)
        return split(Qt.Orientation.Vertical, (ChartFrame(self.gantt), 3), (self.card, 2))

    def _fill(self) -> None:
        result, port = self.gantt.result, self.gantt.port.name
        self.card.title = f"{_TITLE} · {port}" if port else _TITLE
        self.card.view.fill(jetty_layout(result.problem, self.gantt.table()))
        self.card.remark.setText(issue_stamp(result, self.document.published))
