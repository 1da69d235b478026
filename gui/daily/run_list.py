"""Run list: what the control room is to run in the next days."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.api import Result
from engine.front.reports import NEXT_DAYS, issue_stamp, next_days, run_layout, run_list
from gui.charts.choice import Choice
from gui.common.widgets import spin_box
from gui.pages.layout_card import LayoutCard
from gui.pages.page import ResultPage


class RunListPage(ResultPage):
    def build(self) -> QWidget:
        self.reactor = Choice("All reactors")
        self.days = spin_box("Days", 1, 9999, NEXT_DAYS, "The next ", " days")
        self.card = LayoutCard("Run list", self.reactor, self.days)
        self.reactor.chosen.connect(self._fill)
        self.days.valueChanged.connect(self._fill)
        return self.card

    def show_result(self, result: Result) -> None:
        self._runs = run_list(result)
        self.reactor.offer(reactor.name for reactor in result.problem.reactors)
        self._fill()

    def showEvent(self, event: QShowEvent) -> None:
        shown = self.result
        super().showEvent(event)
        if shown is not None and shown is self.result:  # today may have moved on
            self._fill()

    def _fill(self) -> None:
        assert self.result is not None
        problem, runs = self.result.problem, self.reactor.narrow(self._runs, "reactor")
        self.card.view.fill(run_layout(problem, next_days(runs, problem.calendar, self.days.value())))
        self.card.remark.setText(issue_stamp(self.result, self.document.published))
