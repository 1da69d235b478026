"""Compare: scenarios side by side, sensitivity, one design for all, and service against cost."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu, QPushButton, QTabWidget, QWidget

from engine import api
from engine.front.studies import has_investments, has_service_curve
from gui.common.text import counted
from gui.common.widgets import column, label, menu_text, spin_box
from gui.document import Document
from gui.studies.charts import ScenarioChart, TornadoChart
from gui.studies.hedge import HedgePanel
from gui.studies.panel import StudyPanel
from gui.studies.service_curve import ServicePanel


class ScenarioPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        self.picker = QPushButton()
        super().__init__(document, "Compare", [ScenarioChart()], self.picker)
        self._menu = QMenu(self)
        self._menu.triggered.connect(self._count_chosen)
        self.picker.setMenu(self._menu)
        document.findings_changed.connect(self._offer_scenarios)
        self._offer_scenarios()

    def plans(self) -> list[Any]:
        return [run for run in self.study.runs if run.has_plan]

    def _chosen(self) -> list[str]:
        return [action.data() for action in self._menu.actions() if action.isChecked()]

    def _offer_scenarios(self) -> None:
        names = api.scenario_names(self.document.case)
        left_out = {action.data() for action in self._menu.actions() if not action.isChecked()}
        self._menu.clear()
        for name in names:
            action = self._menu.addAction(menu_text(name))
            action.setData(name)
            action.setCheckable(True)
            action.setChecked(name not in left_out)
        self.introduction.setText(
            "Compare solves the base case and each chosen scenario, and sets their accounts, service,\n"
            "investments and schedules side by side. You can then take any run's plan into the workbook."
            if names
            else "The case has no scenarios yet. Make one with the scenario list in the toolbar,\n"
            "then edit the cells that differ."
        )
        self._count_chosen()

    def _count_chosen(self) -> None:
        self.picker.setText(f"Base case and {counted(len(self._chosen()), 'scenario')}")
        self.picker.setEnabled(not self._menu.isEmpty())
        self.start_button.setEnabled(bool(self._chosen()))

    def job(self) -> Callable[..., Any]:
        return partial(api.compare, self.document.case, self._chosen())


class SensitivityPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        self.spread = spin_box("Variation", 1, 90, 20, "±", "%")
        super().__init__(document, "Run the study", [TornadoChart()], label("Vary by"), self.spread)
        self.introduction.setText(
            "The study solves the case again with demand, prices and each kind of cost lower and higher, one at a "
            "time.\nIt shows which of them moves the result most, and which investments hold in every run."
        )

    def job(self) -> Callable[..., Any]:
        document = self.document
        return partial(
            api.sensitivity, document.case, spread=self.spread.value() / 100, scenario=document.scenario or None
        )


class ComparePage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.scenarios, self.sensitivity = ScenarioPanel(document), SensitivityPanel(document)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.scenarios, "Scenarios")
        self.tabs.addTab(self.sensitivity, "Sensitivity")
        self.hedge, self.service = HedgePanel(document), ServicePanel(document)
        self.tabs.addTab(self.hedge, "One design for all")
        self.tabs.addTab(self.service, "Service against cost")
        self.setLayout(column(self.tabs))
        self._document = document
        document.findings_changed.connect(self._offer_studies)
        self._offer_studies()

    def _offer_studies(self) -> None:
        """Only those that the case has a use for."""
        if (problem := self._document.problem) is not None:
            can_hedge = has_investments(problem) and bool(api.scenario_names(self._document.case))
            self.tabs.setTabVisible(self.tabs.indexOf(self.hedge), can_hedge or self.hedge.study is not None)
            self.tabs.setTabVisible(self.tabs.indexOf(self.service), has_service_curve(problem))
