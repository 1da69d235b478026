"""Demand: on time, late and lost, by period, product and customer."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.front import reports
from engine.front.plans import natural_order
from gui.charts.choice import Choice
from gui.charts.looks import BLUE, ORANGE, Look
from gui.charts.stacks import StackedColumns, StackedRows, Stacks
from gui.common.text import percent
from gui.common.theme import Colours
from gui.common.widgets import STRETCH, button, column, panel, row
from gui.pages.frame import ChartFrame
from gui.pages.grouping import GroupChoice, GroupFilter, delivery_filters
from gui.pages.page import ResultPage, ShowsResult, has_customers, split

_FATES = ["ordered", "on time", "late", "lost", "not taken up"]
Filters = dict[str, Choice]


def demand_filters() -> Filters:
    """By the column that each narrows. The three charts share them."""
    product, location, period = delivery_filters().values()
    return {"product": product, "location": location, "due": period, "category": Choice("All categories")}


def _note(ordered: float, on_time_percent: float) -> str:
    if np.isnan(on_time_percent):
        return "All optional" if ordered else "No demand"
    return f"{percent(on_time_percent / 100)} on time"


class _Demand(ShowsResult):
    """No Chart itself: Qt mixes up the signals of a class that is a widget by two ways."""

    colours: Colours
    show_stacks: Callable[..., dict[str, Look]]
    take_choices: Callable[..., None]
    share_choices: Callable[..., None]

    def share(self, by: str, filters: Filters) -> None:
        self.by, self.filters = by, filters
        self.grouping = GroupChoice("period" if by == "due" else by, "customer" if by == "location" else "")
        self.take_choices(self.grouping)
        self.share_choices(*filters.values())

    def prepare(self) -> None:
        problem, orders = self.result.problem, reports.demand(self.result, optional_apart=True)
        self._orders = orders.replace({"category": {"": "No category"}})
        self._orders["not taken up"] = orders.get("not taken up", 0.0)
        self.grouping.follow(problem)
        for name, choice in self.filters.items():
            if isinstance(choice, GroupFilter):
                choice.follow(problem, self._orders[name].unique())
            else:
                choice.offer(sorted(self._orders[name].unique(), key=natural_order))

    @property
    def is_of_use(self) -> bool:
        return self.by != "location" or has_customers(self.result)

    def table(self) -> pd.DataFrame:
        orders = self._orders
        for name, choice in self.filters.items():
            orders = choice.narrow(orders, name)
        labels = self.grouping.labels
        sums = orders.groupby(orders[self.by].map(labels))[[*_FATES, "owed", "owed and on time"]].sum()
        if self.by == "due":
            periods = filter(self.filters["due"].allows, self.result.problem.calendar.names)
            sums = sums.reindex(pd.Index(dict.fromkeys(map(labels.get, periods)), name="due"), fill_value=0.0)
        else:
            sums = sums.sort_values(["lost", "late", "ordered"], ascending=False)
        return sums.assign(**{"on time %": 100 * sums["owed and on time"] / sums["owed"]}).reset_index()

    def draw(self) -> dict[str, Look]:
        sums, colours = self.table(), self.colours
        self.empty_text = "" if sums["ordered"].any() else "No demand passes the filters."
        looks = (
            Look(colours.series[BLUE]),
            Look(colours.series[ORANGE]),
            Look(colours.error, "crossed"),
            Look(colours.border),
        )
        series = {
            fate.capitalize(): (look, sums[fate].to_numpy()) for fate, look in zip(_FATES[1:], looks, strict=True)
        }
        notes = list(map(_note, sums["ordered"], sums["on time %"]))
        return self.show_stacks(Stacks(list(sums[self.by]), series, self.unit, notes))


class DemandByPeriod(_Demand, StackedColumns):
    def __init__(self, filters: Filters) -> None:
        super().__init__("Demand by period due")
        self.share("due", filters)


class DemandByName(_Demand, StackedRows):
    def __init__(self, by: str, filters: Filters) -> None:
        super().__init__("Demand by " + ("customer" if by == "location" else by))
        self.share(by, filters)
        self.narrow_on_click(filters[by])


def demand_charts(filters: Filters) -> tuple[DemandByPeriod, DemandByName, DemandByName]:
    return DemandByPeriod(filters), DemandByName("product", filters), DemandByName("location", filters)


class DemandPage(ResultPage):
    def build(self) -> QWidget:
        self.filters = demand_filters()
        self.by_period, self.by_product, self.by_customer = demand_charts(self.filters)
        self.by_period.drawn.connect(self._offer)
        self._why = button("Why is it late or lost?", self._explain)
        names = split(Qt.Orientation.Horizontal, (ChartFrame(self.by_product), 1), (ChartFrame(self.by_customer), 1))
        charts = split(Qt.Orientation.Vertical, (ChartFrame(self.by_period), 4), (names, 5))
        return panel(column(row(*self.filters.values(), STRETCH, self._why), charts, grows=charts))

    def _offer(self) -> None:
        self._why.setVisible(not {"Late", "Lost"}.isdisjoint(self.by_period.legend.entries))

    def _explain(self) -> None:
        self.document.show_page("Explain", (self.filters["location"].name, self.filters["product"].name))
