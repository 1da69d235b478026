"""The business cases of the Investment page: what each decision is worth, and the cash flows behind it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QModelIndex

from engine import api
from engine.front.studies import BusinessCase
from gui.charts.looks import BLUE, GREEN, ORANGE, Look
from gui.charts.stacks import StackedColumns, StackedRows, Stacks
from gui.common.text import amount, capitalised, short_number
from gui.document import Document
from gui.studies.panel import ShowsStudy, StudyPanel

BOOK_VALUE = "Book value (not cash)"


def _standing(case: BusinessCase) -> str:
    if case.flows is None:
        return capitalised(case.note)
    ends = [short_number(end) for end in (case.low, case.high) if end is not None]
    parts = [short_number(case.flows.net_present_value)]
    parts += [f"({' to '.join(ends)})"] if len(set(ends)) == 2 else []
    return " ".join(parts + ["for the refund"] * bool(case.refund_warning))


class WorthChart(ShowsStudy, StackedRows):
    study: api.BusinessCases
    table_name = "Business cases"
    row_pixels = (24, 44)

    def __init__(self) -> None:
        super().__init__("Net present value")
        self.is_linked = True

    def draw(self) -> dict[str, Look]:
        cases, colours = self.study.cases, self.colours
        self.empty_text = "" if cases else "Nothing is valued yet."
        values = np.array([case.net_present_value or 0.0 for case in cases])
        taken = np.array([case.is_taken for case in cases], dtype=bool)
        series = {
            "In the best plan": (Look(colours.series[GREEN]), values * taken),
            "Not in it": (Look(colours.series[ORANGE]), values * ~taken),
        }
        return self.show_stacks(
            Stacks([case.decision for case in cases], series, self.study.currency, list(map(_standing, cases)))
        )


class DifferenceChart(ShowsStudy, StackedColumns):
    """The plan with one decision, less the plan without it."""

    study: api.BusinessCases
    table_name = "Cash flows"

    def __init__(self) -> None:
        super().__init__("Cash flow")
        self.decision = ""

    def prepare(self) -> None:
        self.decision = self.study.cases[0].decision if self.study.cases else ""

    def choose(self, decision: str) -> None:
        self.decision = decision
        self.redraw()

    def table(self) -> pd.DataFrame:
        rows = super().table()
        return rows[rows["decision"] == self.decision]

    def draw(self) -> dict[str, Look]:
        rows, colours = self.table(), self.colours
        self.title = " · ".join(filter(None, ("Cash flow", self.decision)))
        self.empty_text = "" if len(rows) else "There are no two plans to set against each other."
        if rows.empty:
            return self.show_stacks(Stacks())
        looks = {"spending": colours.series[ORANGE], "other investments": colours.series[BLUE]}
        looks |= {"operations": colours.series[GREEN]}
        end, currency = int(rows["book value"].any()), self.study.currency
        series = {name.capitalize(): (Look(colour), np.pad(rows[name], (0, end))) for name, colour in looks.items()}
        book = np.append(np.zeros(len(rows)), [rows["book value"].sum()] * end)
        series[BOOK_VALUE] = (Look(colours.muted, "hatched"), book)
        notes = [f"Net cash: {amount(net, currency)}" for net in rows["net cash"]]
        stacks = Stacks([*rows["year"], *["At the end"] * end], series, currency, notes)
        return self.show_stacks(stacks, ("Cash so far", np.pad(rows["so far"], (0, end), "edge")))


class BusinessCasePanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        self.worth, self.difference = WorthChart(), DifferenceChart()
        super().__init__(document, "Value the investments", [self.worth, self.difference])
        self.introduction.setText(
            "For each reactor that can be opened or closed, and each site for sale, the best plan with that decision\n"
            "is set against the best plan without it: cash flows, net present value, rate of return and payback."
        )
        self.worth.row_clicked.connect(self.choose)

    def job(self) -> Callable[..., Any]:
        return partial(api.business_cases, self.document.case, scenario=self.document.scenario or None)

    def plans(self) -> list[Any]:
        return [run for run in self.study.runs[:1] if run.has_plan]

    def summary(self) -> str:
        chosen = (case for case in self.study.cases if case.decision == self.difference.decision)
        return next((case.verdict(self.study.currency) for case in chosen), "The case got no plan to start from.")

    def choose(self, decision: str) -> None:
        self.difference.choose(decision)
        self.headline.setText(self.summary())

    def row_chosen(self, table: str, index: QModelIndex) -> None:
        if table in ("Business cases", "Verdicts"):
            self.choose(self.study.cases[self.tables[table].source_row(index)].decision)
