"""Budgets: used against allowed, and what one more unit of each is worth."""

from functools import partial
from math import isnan
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QLineF, QPointF, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from engine.api import Result
from engine.front.reports import WITHIN, budget_worths, budgets
from gui.charts.axes import NumberAxis, Row, set_lettering
from gui.charts.bars import Bar, Bars
from gui.charts.layer import Scale
from gui.charts.looks import BLUE, ORANGE, Look, pen
from gui.charts.rows import RowChart
from gui.common.tasks import Task
from gui.common.text import amount, number
from gui.pages.frame import ChartFrame
from gui.pages.page import ResultPage, ShowsResult, objective_amount

_TOP, _FOOT = 0.42, 0.85


class BudgetChart(ShowsResult, RowChart):
    """Each bar is in % of its budget's larger limit."""

    row_pixels = (44, 60)
    row_opened = Signal(int)  # in the sheet

    def __init__(self) -> None:
        super().__init__("Budgets", NumberAxis("bottom", "%"))
        self.worths: dict[int, float] | None = None  # until they are worked out

    def table(self) -> pd.DataFrame:
        return budgets(self.result, self.worths)

    def draw(self) -> dict[str, Look]:
        self._budgets: list[Any] = self.table().to_dict("records")
        figures = np.array([[each[name] for name in ("used", "minimum", "maximum")] for each in self._budgets])
        figures = figures.reshape(-1, 3)
        whole = np.fmax(np.abs(figures[:, 1]), np.abs(figures[:, 2]))
        self._shares = 100 * figures / np.where(whole > 0, whole, np.fmax(np.abs(figures[:, 0]), 1))[:, None]
        colours = self.colours
        looks = {
            "Within its limits": Look(colours.series[BLUE]),
            "At a limit": Look(colours.series[ORANGE]),
            "Past a limit": Look(colours.error, "crossed"),
        }
        kinds = [
            list(looks)[0 if each["status"] == WITHIN else 1 if each["status"].startswith("at") else 2]
            for each in self._budgets
        ]
        self.bars = Bars(
            Bar(min(used, 0), max(used, 0), row + _TOP, row + _FOOT, looks[kind])
            for row, (used, kind) in enumerate(zip(self._shares[:, 0].tolist(), kinds, strict=True))
        )
        spans = (" – ".join(dict.fromkeys((each["first period"], each["last period"]))) for each in self._budgets)
        rows = [Row(each["budget"], span) for each, span in zip(self._budgets, spans, strict=True)]
        self.set_rows(
            rows, (1.05 * float(np.nanmin(self._shares, initial=0)), 1.08 * float(np.nanmax(self._shares, initial=100)))
        )
        self.row_axis.fit_names()
        self.empty_text = "" if rows else "No budget lies within the horizon."
        return {name: look for name, look in looks.items() if name in kinds} | {"Limit": Look(colours.text, "line")}

    def paint(self, painter: QPainter, scale: Scale) -> None:
        super().paint(painter, scale)
        for row in self.rows_in_sight():
            painter.setPen(pen(self.colours.text, 2))
            for limit in self._shares[row, 1:][~np.isnan(self._shares[row, 1:])].tolist():
                painter.drawLine(
                    QLineF(scale.x(limit), scale.y(row + _TOP - 0.04), scale.x(limit), scale.y(row + 0.95))
                )
            set_lettering(painter, self.colours.text, 12)
            painter.drawText(QPointF(4, scale.y(row + _TOP) - 5), " · ".join(self._facts(row)))

    def _facts(self, row: int) -> list[str]:
        each = self._budgets[row]
        limits = [
            f"{words} {number(each[name])}"
            for name, words in (("minimum", "at least"), ("maximum", "at most"))
            if not isnan(each[name])
        ]
        facts = [f"Used {number(each['used'])}" + (f" of {' and '.join(limits)}" if limits else "")]
        if not isnan(each["paid"]):
            facts.append(f"{number(-each['left'])} {each['status']} costs {amount(each['paid'], self.currency)}")
        elif each["status"] != WITHIN:
            facts.append(each["status"].capitalize())
        if each["status"] != WITHIN and not isnan(worth := each["worth of one more"]):
            eased = "more" if each["status"].endswith("maximum") else "less"
            facts.append(f"A limit of one {eased} is worth {objective_amount(self.result, worth)}")
        elif each["status"] != WITHIN and self.result.keeps_rules:
            facts.append("Working out its worth…" if self.worths is None else "To price it, ease it in a scenario")
        return facts

    def explain(self, x: float, y: float) -> list[str]:
        row = self.row_at(y)
        return [] if row is None else [", ".join(self.rows[row]), *self._facts(row)]

    def double_click(self, x: float, y: float) -> None:
        if (row := self.row_at(y)) is not None:
            self.row_opened.emit(self.result.problem.budgets[row].row)


class BudgetPage(ResultPage):
    def build(self) -> QWidget:
        self.chart, self._pricing = BudgetChart(), Task(self)
        self.chart.row_opened.connect(lambda row: self.document.show_cell("Budgets", row, "budget"))
        frame = ChartFrame(self.chart)
        frame.show_table.setChecked(True)
        return frame

    def show_result(self, result: Result) -> None:
        self.chart.worths = None
        super().show_result(result)
        self._pricing.start_stoppable(partial(budget_worths, result), self._show_worths, self._fail)

    def _show_worths(self, worths: dict[int, float]) -> None:
        self.chart.worths = worths
        self.chart.redraw()

    def _fail(self, error: Exception) -> None:
        self._show_worths({})
        self.document.message.emit(f"The budgets' worth could not be worked out. {error}")
