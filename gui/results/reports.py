"""Reports: any table of the plan, totalled by names, groups and spans of time."""

import pandas as pd
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QWidget

from engine import api
from engine.api import Result, report
from engine.front.reports import REPORTS, WAYS, Groups, keys_for, reports_for
from gui.charts.choice import Choice
from gui.charts.table import FigureTable
from gui.common.saving import ask_and_save
from gui.common.widgets import STRETCH, button, card, column, panel, row
from gui.pages.page import ResultPage

_KEYS = 3


class ReportsPage(ResultPage):
    def build(self) -> QWidget:
        self.name, self.table = QComboBox(), FigureTable()
        self.name.setAccessibleName("Report")
        self.name.setMaxVisibleItems(len(REPORTS))
        self.name.currentIndexChanged.connect(self._offer_keys)
        self.keys = [Choice("No subtotals" if place else "Not totalled") for place in range(_KEYS)]
        for key in self.keys:
            key.chosen.connect(self._fill)
        tools = row(self.name, *self.keys, STRETCH, button("Copy", self.table.copy), button("Save…", self._save))
        return panel(column(tools, card(self.table)))

    def show_result(self, result: Result) -> None:
        kept, names = self.name.currentText(), [name.capitalize() for name in reports_for(result.problem.case)]
        with QSignalBlocker(self.name):
            self.name.clear()
            self.name.addItems(names)
            self.name.setCurrentText(kept if kept in names else "Profit and loss")
        self._offer_keys()

    def _offer_keys(self) -> None:
        assert self.result is not None
        groups = Groups(self.result.problem)
        unused = {way for subject, ways in WAYS.items() for way in ways if way not in groups.ways(subject)}
        keys = [key for key in keys_for(self.result, self.name.currentText().lower()) if key.split()[-1] not in unused]
        for choice in self.keys:
            choice.offer(f"By {key}" for key in keys)
        self._fill()

    def report(self) -> pd.DataFrame:
        assert self.result is not None
        by = [choice.name.removeprefix("By ") for choice in self.keys if choice.name]
        return report(self.result, self.name.currentText().lower(), by, labels=True)

    def _fill(self) -> None:
        for before, choice in zip([None, *self.keys], self.keys, strict=False):
            choice.setVisible(choice.count() > 1 and (before is None or bool(before.name or choice.name)))
        self.table.fill(self.report())

    def _save(self) -> None:
        name = self.name.currentText()
        ask_and_save(
            self, name, ".xlsx", lambda path: api.save_reports({name: self.report()}, path, self.document.case)
        )
