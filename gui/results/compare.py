"""Compare: scenarios side by side, and sensitivity."""

import threading
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from PySide6.QtCore import QCoreApplication, QStandardPaths, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QMenu, QProgressBar, QPushButton, QSpinBox, QTabWidget, QWidget

from engine import api
from engine.data.scenarios import find_scenario
from engine.data.schema import PLAN_SHEETS
from gui.charts.frame import ChartFrame, ask_file
from gui.charts.table import FigureTable
from gui.charts.text import count
from gui.document import Document
from gui.results.page import print_chart_of, split
from gui.results.study_charts import ScenarioChart, TornadoChart
from gui.tasks import Task
from gui.widgets import STRETCH, Banner, button, column, label, menu_text, row, tell, tooltip

_PROGRESS_MS = 300


def _spin_box(name: str, least: int, most: int, value: int, prefix: str = "", suffix: str = "") -> QSpinBox:
    box = QSpinBox(minimum=least, maximum=most, value=value, prefix=prefix, suffix=suffix)
    box.setAccessibleName(name)
    return box


def _cluster_field() -> QLineEdit:
    """It isn't remembered, so that no study leaves this computer unless it is told to."""
    field = QLineEdit(placeholderText="on this computer", clearButtonEnabled=True)
    field.setAccessibleName("Cluster address")
    field.setToolTip(tooltip("To run on a cluster, type its Dask scheduler's address, such as tcp://127.0.0.1:8786."))
    field.setMaximumWidth(180)
    if find_spec("distributed") is None:
        field.hide()
    return field


class StudyPanel(QWidget):
    """Runs one kind of study in a thread, and shows it as it grows."""

    def __init__(self, document: Document, verb: str, chart: ScenarioChart | TornadoChart, *settings: QWidget) -> None:
        super().__init__()
        self.document, self.chart = document, chart
        self.study: Any = None
        self._news: list[Any] = [None]  # the thread leaves the latest here
        self._stop = threading.Event()
        self._running, self._saving = Task(self), Task(self)
        self._timer = QTimer(self, interval=_PROGRESS_MS)
        self._timer.timeout.connect(self._show_news)
        self.time_limit = _spin_box("Time limit of each run", 1, 86_400, 30, suffix=" s")
        self.cluster = _cluster_field()
        self.start_button, self.stop_button = button(verb, self.start, "primary"), button("Stop", self.stop)
        self.export_button = button("Export to Excel…", self._export)
        self.progress, self.progress_text = QProgressBar(textVisible=False), label(role="muted")
        self.progress.setFixedWidth(140)
        self.warning, self.introduction = Banner("warning"), label(role="muted", wrap=True)
        self.introduction.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.tabs = QTabWidget()
        self.tables: dict[str, FigureTable] = {}
        self._results = split(Qt.Orientation.Vertical, (ChartFrame(chart), 3), (self.tabs, 2))
        controls = row(*settings, label("Each run at most"), self.time_limit, self.cluster)
        self.outputs = row(self.export_button)
        controls.addLayout(
            row(self.start_button, self.stop_button, self.progress, self.progress_text, STRETCH, self.outputs)
        )
        whole = column(controls, self.warning)
        whole.addWidget(self.introduction, 1)
        whole.addWidget(self._results, 1)
        whole.setContentsMargins(0, 8, 0, 0)
        self.setLayout(whole)
        document.tables_changed.connect(self._notice_edit)
        self._enable()

    @property
    def is_running(self) -> bool:
        return self._running.is_busy

    def job(self) -> Callable[..., Any]:
        """The API's function, with this panel's settings."""
        raise NotImplementedError

    def start(self) -> None:
        news: list[Any] = [None]
        self._news, self._stop = news, threading.Event()
        # The solver's processes must not outlive the window.
        self.destroyed.connect(self._stop.set)
        QCoreApplication.instance().aboutToQuit.connect(self._stop.set)  # type: ignore[union-attr]
        work = partial(
            self.job(),
            options=api.Options(time_limit_s=self.time_limit.value()),
            on_progress=partial(news.__setitem__, 0),
            stop=self._stop,
            folder=Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.CacheLocation)) / "studies",
            cluster=self.cluster.text().strip() or None,
        )
        self.warning.say("")
        self._running.start(work, self._finish, self._fail)
        self._timer.start()
        self._show(None)

    def stop(self) -> None:
        self._stop.set()
        self._enable()

    def _show_news(self) -> None:
        if self._news[0] is not self.study:
            self._show(self._news[0])

    def _finish(self, study: Any) -> None:
        self._timer.stop()
        self._show(study)
        if failed := [run.name for run in (study.runs if study else []) if run.state == "failed"]:
            self.warning.say(f"Failed, and left out: {', '.join(failed)}. Problems says why. Run it again to retry.")

    def _fail(self, error: Exception) -> None:
        self._timer.stop()
        self._enable()
        lines = str(error).splitlines() or [type(error).__name__]
        more = f" There are {count(len(lines) - 1, 'more fault')}." if lines[1:] else ""
        self.warning.say(f"The study could not be run. {lines[0]}{more}")

    def _notice_edit(self, sheets: list[str]) -> None:
        if (self.study or self.is_running) and set(sheets).isdisjoint(PLAN_SHEETS):
            self.warning.say("The case has been edited since this study was started. Run it again to catch up.")

    def _show(self, study: Any) -> None:
        self.study = study
        self.chart.show_study(study)
        for name, frame in study.tables().items() if study else ():
            if name not in self.tables:
                self.tables[name] = FigureTable()
                self.tabs.addTab(self.tables[name], name)
            self.tables[name].fill(frame)
            self.tabs.setTabVisible(self.tabs.indexOf(self.tables[name]), not frame.empty)
        self._enable()

    def _enable(self) -> None:
        runs = self.study.runs if self.study else []
        finished = sum(run.state == "finished" for run in runs)
        self.progress.setRange(0, len(runs))
        self.progress.setValue(sum(run.state not in ("waiting", "running") for run in runs))
        self.progress.setVisible(self.is_running)
        self.progress_text.setText(f"{finished} of {count(len(runs), 'run')} finished" if runs else "")
        self.start_button.setVisible(not self.is_running)
        self.stop_button.setVisible(self.is_running)
        self.stop_button.setEnabled(not self._stop.is_set())
        self.export_button.setEnabled(bool(runs) and not self.is_running)
        self.export_button.setHidden(self.is_running)  # the progress needs the room
        self.introduction.setVisible(not runs)
        self._results.setVisible(bool(runs))

    def _export(self) -> None:
        path = ask_file(self, "Export to Excel", self.chart.title, "Excel workbook", ".xlsx")
        if path is not None:
            self._saving.start(
                partial(api.save_study, self.study, path, self.document.case),
                lambda _: self.document.message.emit(f"Exported to {path.name}"),
                lambda error: tell(self, f"{path.name} could not be saved.", str(error)),
            )


class ScenarioPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        self.picker, self.take_button = QPushButton(), QPushButton("Take a plan")
        self._plans = QMenu(self.take_button)
        super().__init__(document, "Compare", ScenarioChart(), self.picker)
        self._menu = QMenu(self)
        self._menu.triggered.connect(self._count_chosen)
        self.picker.setMenu(self._menu)
        self._plans.triggered.connect(self._take)
        self.take_button.setMenu(self._plans)
        self.outputs.insertWidget(0, self.take_button)
        document.findings_changed.connect(self._offer_scenarios)
        self._offer_scenarios()

    def _enable(self) -> None:
        super()._enable()
        self._plans.clear()
        for place, run in enumerate(self.study.runs if self.study and not self.is_running else []):
            if run.has_plan:
                self._plans.addAction(menu_text(run.name + " (failed)" * (not run.is_result))).setData(place)
        self.take_button.setEnabled(not self._plans.isEmpty())
        self.take_button.setHidden(self.is_running)

    def _take(self, action: QAction) -> None:
        run, document = self.study.runs[action.data()], self.document
        plan = run.plan
        scenario = plan.setting("plan scenario") or ""
        if scenario and find_scenario(document.case, scenario) is None:
            self.warning.say(f'The case no longer has the scenario "{scenario}".')
            return
        document.select_scenario(scenario)
        document.accept_plan_of(plan, "Take a plan", api.Proof(run.status, run.bound))
        document.show_page("Overview")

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
        self.picker.setText(f"Base case and {count(len(self._chosen()), 'scenario')}")
        self.picker.setEnabled(not self._menu.isEmpty())
        self.start_button.setEnabled(bool(self._chosen()))

    def job(self) -> Callable[..., Any]:
        return partial(api.compare, self.document.case, self._chosen())


class SensitivityPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        self.spread = _spin_box("Variation", 1, 90, 20, "±", "%")
        super().__init__(document, "Run the study", TornadoChart(), label("Vary by"), self.spread)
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
        self.setLayout(column(self.tabs))

    def print_page(self) -> None:
        print_chart_of(self)
