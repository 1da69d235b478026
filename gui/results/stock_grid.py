"""The stock grid: each product's balance and days of cover, day by day."""

from engine.api import Result
from engine.front.reports import STOCK_KEY, StockGrid, stock_layout
from gui.charts.choice import Choice
from gui.pages.grouping import GroupChoice, GroupFilter
from gui.pages.layout_card import LayoutCard


class StockGridCard(LayoutCard):
    def __init__(self) -> None:
        self.location, self.product = GroupFilter("location"), GroupFilter("product")
        self.by_product, self.by_location = GroupChoice("product"), GroupChoice("location")
        self.figure = Choice("All figures")
        choices = (self.location, self.product, self.by_product, self.by_location, self.figure)
        super().__init__("Stock grid", *choices)
        for choice in choices:
            choice.chosen.connect(self._fill)

    def show_result(self, result: Result) -> None:
        problem, unit = result.problem, result.problem.case.setting("unit")
        self._grid = StockGrid.of(result)
        for side, choice in enumerate((self.location, self.product)):
            choice.follow(problem, {place[side] for place in self._grid.places})
        self.by_product.follow(problem)
        self.by_location.follow(problem)
        self.figure.offer(name.capitalize() for name in ("opening", *self._grid.flows, "closing", "days of cover"))
        self.remark.setText(f"In {unit}. {STOCK_KEY}" if unit else STOCK_KEY)
        self._fill()

    def _fill(self) -> None:
        labels = [
            (self.by_location.labels[location], self.by_product.labels[product])
            if self.location.allows(location) and self.product.allows(product)
            else None
            for location, product in self._grid.places
        ]
        self.view.fill(stock_layout(self._grid.under(labels), self.figure.name and self.figure.name.lower()))
