"""Margins: what each customer and product earns after its cost to serve, and the money that lies in stock."""

import numpy as np
import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from engine.front.plans import natural_order
from engine.front.reports import PARTS, RULES, cost_trace, margins, total_by, working_capital_by_product
from gui.charts.choice import Choice
from gui.charts.looks import BLUE, GREEN, ORANGE, PINK, SKY, VERMILION, Look
from gui.charts.stacks import StackedColumns, StackedRows, Stacks
from gui.common.text import amount, percent, short_number
from gui.common.widgets import STRETCH, column, label, row
from gui.pages.accounts import account_name
from gui.pages.frame import ChartFrame
from gui.pages.grouping import GroupChoice, GroupFilter
from gui.pages.page import ResultPage, ShowsResult, split

_PLACES = dict(zip(PARTS, (BLUE, SKY, ORANGE, PINK, VERMILION), strict=True))
_EVERYTHING = {"product": "All products", "location": "All customers", "period": "All periods"}


class MarginFilters:
    """The charts of margins share them."""

    def __init__(self) -> None:
        self.by_column = {name: GroupFilter(name, everything) for name, everything in _EVERYTHING.items()}
        self.measure, self.discounting = Choice("In all"), Choice("Not discounted")
        self.choices = [*self.by_column.values(), self.measure, self.discounting]


class MarginChart(ShowsResult, StackedRows):
    """A bar is the revenue, cut into costs and margin. A loss lies below zero."""

    def __init__(self, by: str, filters: MarginFilters) -> None:
        noun = "customer" if by == "location" else by
        super().__init__(f"Margin by {noun}")
        self.by, self.filters, self.grouping = by, filters, GroupChoice(by, noun)
        self.choices.append(self.grouping)
        for choice in (self.grouping, *filters.choices):
            choice.chosen.connect(self.redraw)
        self.is_linked = True
        self.row_clicked.connect(self._narrow)

    @property
    def heading(self) -> str:
        chosen = [choice.name for choice in (*self.choices, *self.filters.choices) if choice.name]
        return " · ".join([self.title, *chosen])

    def prepare(self) -> None:
        problem, filters = self.result.problem, self.filters
        self._margins = {False: margins(self.result, discounted=False)}
        self._margins[True] = margins(self.result) if problem.discount_rate else self._margins[False]
        self.grouping.follow(problem)
        filters.by_column["period"].follow(problem, problem.calendar.names)
        for name in ("product", "location"):
            filters.by_column[name].follow(problem, sorted(self._margins[False][name].unique(), key=natural_order))
        _offer_alternative(filters.measure, f"Per {self.unit or 'unit'}")
        _offer_alternative(filters.discounting, "Discounted" if problem.discount_rate else None)

    def table(self) -> pd.DataFrame:
        rows = self._margins[bool(self.filters.discounting.name)]
        for name, choice in self.filters.by_column.items():
            rows = rows[rows[name].map(choice.allows).astype(bool)]
        rows = rows.assign(**{self.by: rows[self.by].map(self.grouping.labels).astype(object)})
        sums = total_by(self.result.problem, rows, [self.by])
        order = sums.get("margin after prepaid", sums["margin"]) / self._divisor(sums)
        return sums.iloc[np.argsort((-order if sums["revenue"].any() else order).to_numpy(), kind="stable")]

    def _divisor(self, sums: pd.DataFrame) -> pd.Series | float:
        return sums["quantity"] if self.filters.measure.name else 1.0

    def draw(self) -> dict[str, Look]:
        sums, colours = self.table(), self.colours
        self._rows, self.empty_text = sums, "" if len(sums) else "No delivery passes the filters."
        margin = sums.get("margin after prepaid", sums["margin"])
        parts = {part.capitalize(): (Look(colours.series[place]), sums[part]) for part, place in _PLACES.items()}
        if "prepaid goods" in sums:
            parts["Opening stock and supply"] = (Look(colours.series[BLUE], "hatched"), sums["prepaid goods"])
        if sums["revenue"].any():
            parts["Margin"] = (Look(colours.series[GREEN]), margin.clip(lower=0))
            parts["Loss"] = (Look(colours.error, "crossed"), margin.clip(upper=0))
            notes = [
                f"{short_number(value)} margin" + (f", {percent(earned / revenue)}" if revenue > 0 else "")
                for value, earned, revenue in zip(margin / self._divisor(sums), margin, sums["revenue"], strict=True)
            ]
        else:
            notes = [f"{short_number(value)} to serve" for value in -margin / self._divisor(sums)]
        series = {
            name: (look, (values / self._divisor(sums)).to_numpy(float)) for name, (look, values) in parts.items()
        }
        unit = f"{self.currency} a {self.unit or 'unit'}".strip() if self.filters.measure.name else self.currency
        return self.show_stacks(Stacks(list(sums[self.by]), series, unit, notes))

    def explain(self, x: float, y: float) -> list[str]:
        if (at := self.row_at(y)) is None:
            return []
        each = self._rows.iloc[at]
        sold = f"{amount(each['quantity'], self.unit)} delivered for {amount(each['revenue'], self.currency)}"
        return [*super().explain(x, y)[:-1], sold]

    def _narrow(self, name: str) -> None:
        choice = self.filters.by_column[self.by]
        choice.choose(None if choice.name and len(self.rows) == 1 else name)


def _offer_alternative(choice: Choice, name: str | None) -> None:
    choice.offer([name] if name else [])
    if choice.parent() is not None:
        choice.setHidden(name is None)


class WorkingCapitalChart(ShowsResult, StackedColumns):
    def __init__(self) -> None:
        super().__init__("Working capital at each period's end")
        self.product, self.grouping = GroupFilter("product", "All products"), GroupChoice("period")
        for choice in (self.product, self.grouping):
            self.choices.append(choice)
            choice.chosen.connect(self.redraw)

    def prepare(self) -> None:
        self._held = held = working_capital_by_product(self.result)
        stocked = held["product"][held["quantity in stock"] > 0].unique()
        self.product.follow(self.result.problem, sorted(stocked, key=natural_order))
        self.grouping.follow(self.result.problem)

    def table(self) -> pd.DataFrame:
        rows = self._held[self._held["product"].map(self.product.allows).astype(bool)]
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
        earned, held, self.tabs = QWidget(), QWidget(), QTabWidget()
        whole = column(row(*self.filters.choices, STRETCH), margin=4)
        whole.addWidget(_above(ChartFrame(self.by_customer), ChartFrame(self.by_product)), 1)
        earned.setLayout(whole)
        whole = column(label(RULES, "muted", wrap=True), margin=4)
        whole.addWidget(_above(ChartFrame(self.working_capital), ChartFrame(self.cost_trace)), 1)
        held.setLayout(whole)
        self.tabs.addTab(earned, "Cost to serve")
        self.tabs.addTab(held, "Stock and unallocated")
        return self.tabs


def _above(upper: QWidget, lower: QWidget) -> QWidget:
    return split(Qt.Orientation.Vertical, (upper, 1), (lower, 1))
