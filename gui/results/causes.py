"""Late and lost demand in a table by cause, over the orders of the cause that is selected."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QWidget

from engine.api import Result
from engine.front.explaining import Shortage, by_cause, causes
from gui.charts.table import FigureTable
from gui.common.notices import Entry, NoticeList
from gui.common.widgets import STRETCH, card, column, panel, row
from gui.document import Document
from gui.pages.grouping import GroupFilter
from gui.pages.page import split
from gui.pages.plan_lists import cell_link

ON_TIME = Entry("good", "All demand that is owed is delivered on time.")


class Causes(QWidget):
    def __init__(self, document: Document, orders: NoticeList) -> None:
        super().__init__()
        self._document, self._orders = document, orders
        self._result: Result | None = None
        self._shortages: list[Shortage] = []
        self._wanted: tuple[str | None, str | None] | None = None
        self.location, self.product = GroupFilter("location", "customer"), GroupFilter("product")
        self.table = FigureTable()
        self.table.setAccessibleName("Causes")
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.selectionModel().selectionChanged.connect(self._list_orders)
        for choice in (self.location, self.product):
            choice.chosen.connect(self._fill)
        self._upper = panel(column(row(self.location, self.product, STRETCH), card(self.table)))
        self.setLayout(column(split(Qt.Orientation.Vertical, (self._upper, 1), (card(orders), 1))))
        self.clear()

    def clear(self) -> None:
        self._result = None
        self._upper.hide()

    def show_shortages(self, result: Result, shortages: list[Shortage]) -> None:
        self._result, self._shortages = result, shortages
        for at, choice in enumerate((self.location, self.product)):
            choice.follow(result.problem, {self._place(each)[at] for each in shortages})
        self._upper.setVisible(bool(shortages))
        self._apply()

    def narrow_to(self, location: str | None, product: str | None) -> None:
        """Now, or as soon as the causes are known."""
        self._wanted = location, product
        self._apply()

    def _apply(self) -> None:
        if self._result is not None and self._wanted is not None:
            for choice, name in zip((self.location, self.product), self._wanted, strict=True):
                choice.choose(name)
            self._wanted = None
        self._fill()

    def _place(self, shortage: Shortage) -> tuple[str, str]:
        assert self._result is not None
        problem, orders = self._result.problem, self._result.problem.orders
        return problem.locations[orders.location[shortage.order]].name, problem.products[orders.product[shortage.order]]

    def _shown(self) -> list[Shortage]:
        places = zip(self._shortages, map(self._place, self._shortages), strict=True)
        return [each for each, (at, product) in places if self.location.allows(at) and self.product.allows(product)]

    def _fill(self) -> None:
        if self._result is not None:
            self.table.fill(causes(self._result, self._shown()).drop(columns="cell"))
            self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            self._list_orders()

    def _list_orders(self) -> None:
        """Each leads to the cell of its main cause, or else to its order."""
        if self._result is None:
            return
        selected = {self.table.source_row(index) for index in self.table.selectionModel().selectedIndexes()}
        groups = [group for at, group in enumerate(by_cause(self._shown())) if at in selected or not selected]
        entries = []
        for shortage in (shortage for group in groups for shortage in group.shortages):
            cause = shortage.causes[0]
            cell = (cause.sheet, cause.row, cause.column) if cause.sheet else ("Demand", shortage.row, "quantity")
            entries.append(Entry("warning", shortage.message, cell_link(self._document, *cell)))
        self._orders.fill(entries, Entry("note", "No order passes the filters.") if self._shortages else ON_TIME)
