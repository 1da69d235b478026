"""Blend sheet: each blend's components and qualities against its specification."""

from PySide6.QtWidgets import QWidget

from engine.api import Result
from engine.front.reports import BLEND_KEY, blend_layout, blend_sheet
from gui.charts.choice import Choice
from gui.pages.layout_card import LayoutCard
from gui.pages.page import ResultPage


class BlendPage(ResultPage):
    def build(self) -> QWidget:
        self.reactor, self.product = Choice("All reactors"), Choice("All products")
        self.card = LayoutCard("Blend sheet", self.reactor, self.product)
        self.reactor.chosen.connect(self._fill)
        self.product.chosen.connect(self._fill)
        return self.card

    def show_result(self, result: Result) -> None:
        self._sheet, self._unit = blend_sheet(result), result.problem.case.setting("unit") or ""
        self.reactor.offer(self._sheet["reactor"])
        self.product.offer(self._sheet["product"])
        self.card.remark.setText(BLEND_KEY if len(self._sheet) else "The plan makes no blend.")
        self._fill()

    def _fill(self) -> None:
        rows = self.product.narrow(self.reactor.narrow(self._sheet, "reactor"), "product")
        self.card.view.fill(blend_layout(rows, self._unit))
