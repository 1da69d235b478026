"""Margins: what each customer and product earns after its cost to serve, and the money that lies in stock."""

import numpy as np
import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from engine.front.reports import PARTS, RULES, cost_trace, margins, total_by, working_capital_by_product
from gui.charts.choice import Choice
from gui.charts.looks import BLUE, GREEN, ORANGE, PINK, SKY, VERMILION, Look
from gui.charts.stacks import StackedColumns, StackedRows, Stacks
from gui.common.text import amount, percent, short_number
from gui.common.widgets import STRETCH, column, label, panel, row
from gui.pages.accounts import account_name
from gui.pages.frame import ChartFrame
from gui.pages.grouping import GroupChoice, GroupFilter, delivery_filters
from gui.pages.page import ResultPage, ShowsResult, has_customers, split

_PLACES = dict(zip(PARTS, (BLUE, SKY, ORANGE, PINK, VERMILION), strict=True))


class MarginFilters:
    """The charts of margins share them."""

    def __init__(self) -> None:
        self.by_column = delivery_filters()
        self.measure, self.discounting = Choice("In all"), Choice("Not discounted")
        self.choices = [*self.by_column.values(), self.measure, self.discounting]


class MarginChart(ShowsResult, StackedRows):
    """A bar is the revenue, cut into costs and margin. A loss lies below zero."""

    def __init__(self, by: str, filters: MarginFilters) -> None:
        noun = "customer" if by == "location" else by
        super().__init__(f"Margin by {noun}")
        self._noun = noun
        self.by, self.filters, self.grouping = by, filters, GroupChoice(by, noun)
        self.take_choices(self.grouping)
        self.share_choices(*filters.choices)
        self.narrow_on_click(filters.by_column[by])

    def prepare(self) -> None:
        problem, filters = self.result.problem, self.filters
        self._margins = {False: margins(self.result, discounted=False)}
        self._margins[True] = margins(self.result) if problem.discount_rate else self._margins[False]
        self.title = f"{'Margin' if self._margins[False]['revenue'].any() else 'Cost to serve'} by {self._noun}"
        self.grouping.follow(problem)
        for name, choice in filters.by_column.items():
            choice.follow(problem, self._margins[False][name].unique())
        filters.measure.offer([f"Per {self.unit or 'unit'}"], least=1)
        filters.discounting.offer(["Discounted"] if problem.discount_rate else [], least=1)

    @property
    def is_of_use(self) -> bool:
        return self.by != "location" or has_customers(self.result)

    def table(self) -> pd.DataFrame:
        rows = self._margins[bool(self.filters.discounting.name)]
        for name, choice in self.filters.by_column.items():
            rows = choice.narrow(rows, name)
        rows = rows.assign(**{self.by: rows[self.by].map(self.grouping.labels).astype(object)})
        sums = total_by(self.result.problem, rows, [self.by])
        order = sums.get("margin after prepaid", sums["margin"]) / self._divisor(sums)
        return sums.iloc[np.argsort((-order if sums["revenue"].any() else order).to_numpy(), kind="stable")]

    def _divisor(self, sums: pd.DataFrame) -> pd.Series | float:
        return sums["quantity"] if self.filters.measure.name else 1.0

    def draw(self) -> dict[str, Look]:
        sums, colours = self.table(), self.colours
        self._rows, self.empty_text = sums, "" if len(sums) else "No delivery passes the filters."
        margin, divisor = sums.get("margin after prepaid", sums["margin"]), self._divisor(sums)
        parts = {part.capitalize(): (Look(colours.series[place]), sums[part]) for part, place in _PLACES.items()}
        if "prepaid goods" in sums:
            parts["Opening stock and supply"] = (Look(colours.series[BLUE], "hatched"), sums["prepaid goods"])
        if sums["revenue"].any():
            parts["Margin"] = (Look(colours.series[GREEN]), margin.clip(lower=0))
            parts["Loss"] = (Look(colours.error, "crossed"), margin.clip(upper=0))
            notes = [
                f"{short_number(value)} margin" + (f", {percent(earned / revenue)}" if revenue > 0 else "")
                for value, earned, revenue in zip(margin / divisor, margin, sums["revenue"], strict=True)
            ]
        else:
            notes = [f"{short_number(value)} to serve" for value in -margin / divisor]
        series = {name: (look, (values / divisor).to_numpy(float)) for name, (look, values) in parts.items()}
        unit = f"{self.currency} a {self.unit or 'unit'}".strip() if self.filters.measure.name else self.currency
        return self.show_stacks(Stacks(list(sums[self.by]), series, unit, notes))

    def explain(self, x: float, y: float) -> list[str]:
        if (at := self.row_at(y)) is None:
            return []
        each = self._rows.iloc[at]
        sold = f"{amount(each['quantity'], self.unit)} delivered for {amount(each['revenue'], self.currency)}"
        return [*super().explain(x, y)[:-1], sold]


class WorkingCapitalChart(ShowsResult, StackedColumns):
    def __init__(self) -> None:
        super().__init__("Working capital at each period's end")
        self.product, self.grouping = GroupFilter("product"), GroupChoice("period")
        self.take_choices(self.product, self.grouping)

    def prepare(self) -> None:
        self._held = held = working_capital_by_product(self.result)
        stocked = held["product"][held["quantity in stock"] > 0].unique()
        self.product.follow(self.result.problem, stocked)
        self.grouping.follow(self.result.problem)

    def table(self) -> pd.DataFrame:
        rows = self.product.narrow(self._held, "product")
        return total_by(self.result.problem, rows, [self.grouping.way or "period"])

    def draw(self) -> dict[str, Look]:
        rows, colours = self.table(), self.colours
        self.empty_text = "" if rows["working capital"].any() else "No money lies in stock."
        series = {
            "In tanks": (Look(colours.series[BLUE]), rows["in tanks"].to_numpy()),
            "Under way": (Look(colours.series[ORANGE]), rows["under way"].to_numpy()),
        }
        notes = [f"{amount(quantity, self.unit)} in all" for quantity in rows["quantity in stock"]]
        return self.show_stacks(Stacks(list(rows.iloc[:, 0]), series, self.currency, notes))


class CostTraceChart(ShowsResult, StackedRows):
    def __init__(self) -> None:
        super().__init__("Where the costs end")

    def table(self) -> pd.DataFrame:
        rows = cost_trace(self.result)
        return rows[rows["amount"].abs() > 1e-6]

    def draw(self) -> dict[str, Look]:
        rows, colours = self.table(), self.colours
        self.empty_text = "" if len(rows) else "Nothing is paid."
        looks = {"delivered": colours.series[BLUE], "in stock": colours.series[ORANGE], "unallocated": colours.border}
        series = {end.capitalize(): (Look(colour), rows[end].to_numpy().round(4)) for end, colour in looks.items()}
        notes = [amount(value, self.currency) for value in rows["amount"]]
        return self.show_stacks(Stacks(list(map(account_name, rows["account"])), series, self.currency, notes))


class MarginsPage(ResultPage):
    def build(self) -> QWidget:
        self.filters = MarginFilters()
        self.by_customer, self.by_product = (MarginChart(by, self.filters) for by in ("location", "product"))
        self.working_capital, self.cost_trace = WorkingCapitalChart(), CostTraceChart()
        self.tabs = QTabWidget()
        for title, top, charts in (
            ("Cost to serve", row(*self.filters.choices, STRETCH), (self.by_customer, self.by_product)),
            ("Stock and unallocated", label(RULES, "muted", wrap=True), (self.working_capital, self.cost_trace)),
        ):
            frames = split(Qt.Orientation.Vertical, *((ChartFrame(chart), 1) for chart in charts))
            self.tabs.addTab(panel(column(top, frames, margin=4, grows=frames)), title)
        return self.tabs
