"""What the panels of all studies share: running, progress, charts and tables, export, and taking a plan."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd
from PySide6.QtCore import QCoreApplication, QModelIndex, QStandardPaths, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QMenu, QProgressBar, QPushButton, QTabWidget, QWidget

from engine import api
from engine.front.sheets import PLAN_SHEETS, find_scenario
from gui.charts.table import FigureTable
from gui.common.saving import ask_file, kept_in
from gui.common.tasks import Task
from gui.common.text import counted
from gui.common.widgets import STRETCH, Banner, button, column, label, menu_text, refusal, row, spin_box, tooltip
from gui.document import Document
from gui.pages.frame import ChartFrame
from gui.pages.page import split

_PROGRESS_MS = 300


def _cluster_field() -> QLineEdit:
    """It isn't remembered, so that no study leaves this computer unless it is told to."""
    field = QLineEdit(placeholderText="on this computer", clearButtonEnabled=True)
    field.setAccessibleName("Cluster address")
    field.setToolTip(tooltip("To run on a cluster, type its Dask scheduler's address, such as tcp://127.0.0.1:8786."))
    field.setMaximumWidth(180)
    if find_spec("distributed") is None:
        field.hide()
    return field


class ShowsStudy:
    """A chart of a study. It is first drawn once there is one."""

    study: Any = None
    table_name: str  # of the study's table behind the chart
    redraw: Callable[[], None]

    def show_study(self, study: Any) -> None:
        self.study = study
        self.prepare()
        self.redraw()

    def prepare(self) -> None:
        """Works out what the filters don't change, and offers their choices."""

    def table(self) -> pd.DataFrame:
        return self.study.tables()[self.table_name]


class StudyPanel(QWidget):
    """Runs one kind of study in a thread, and shows it as it grows. Each of its charts is a ShowsStudy."""

    limit_text = "Each run at most"

    def __init__(self, document: Document, verb: str, charts: Sequence[Any], *settings: QWidget) -> None:
        super().__init__()
        self.document, self.charts, self.chart = document, charts, charts[0]
        self.study: Any = None
        self._news: list[Any] = [None]  # the thread leaves the latest here
        self._stop = threading.Event()
        self._running, self._saving = Task(self), Task(self)
        self._timer = QTimer(self, interval=_PROGRESS_MS)
        self._timer.timeout.connect(self._show_news)
        self.time_limit = spin_box("Time limit", 1, 86_400, 30, suffix=" s")
        self.cluster = _cluster_field()
        self.start_button, self.stop_button = button(verb, self.start, "primary"), button("Stop", self.stop)
        self.export_button = button("Export to Excel…", self._export)
        self.progress, self.progress_text = QProgressBar(textVisible=False), label(role="muted")
        self.progress.setFixedWidth(140)
        self.warning, self.introduction = Banner("warning"), label(role="muted", wrap=True)
        self.introduction.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.tabs = QTabWidget()
        self.tables: dict[str, FigureTable] = {}
        self.headline = label(wrap=True)
        self.frames = [ChartFrame(chart) for chart in charts]
        frames = split(Qt.Orientation.Horizontal, *((frame, 1) for frame in self.frames))
        self._results = split(Qt.Orientation.Vertical, (frames, 3), (self.tabs, 2))
        self.take_button = QPushButton("Take a plan")
        self._plans = QMenu(self.take_button)
        self._plans.triggered.connect(self._take)
        self.take_button.setMenu(self._plans)
        controls = row(*settings, label(self.limit_text), self.time_limit, self.cluster)
        self.outputs = row(self.take_button, self.export_button)
        controls.addLayout(
            row(self.start_button, self.stop_button, self.progress, self.progress_text, STRETCH, self.outputs)
        )
        whole = column(controls, self.warning, self.headline)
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

    def plans(self) -> list[Any]:
        """The study's runs whose plans are plans of the case."""
        return []

    def summary(self) -> str:
        """Of the finished study, above its charts."""
        return ""

    def row_chosen(self, table: str, index: QModelIndex) -> None:
        pass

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
        self.tabs.setCurrentIndex(next((at for at in range(self.tabs.count()) if self.tabs.isTabVisible(at)), 0))
        if failed := [run.name for run in study.runs if run.state == "failed"]:
            self.warning.say(f"Failed, and left out: {', '.join(failed)}. Problems says why. Run it again to retry.")

    def _fail(self, error: Exception) -> None:
        self._timer.stop()
        self._enable()
        lines = str(error).splitlines() or [type(error).__name__]
        more = f" There are {counted(len(lines) - 1, 'more fault')}." if lines[1:] else ""
        self.warning.say(f"The study could not be run. {lines[0]}{more}")

    def _notice_edit(self, sheets: list[str]) -> None:
        if (self.study or self.is_running) and set(sheets).isdisjoint(PLAN_SHEETS):
            self.warning.say("The case has been edited since this study was started. Run it again to catch up.")

    def _show(self, study: Any) -> None:
        self.study = study
        for chart in self.charts if study else ():
            chart.show_study(study)
        for name, frame in study.tables().items() if study else ():
            if name not in self.tables:
                self.tables[name] = FigureTable()
                self.tables[name].clicked.connect(partial(self.row_chosen, name))
                self.tabs.addTab(self.tables[name], name)
            self.tables[name].fill(frame)
            self.tabs.setTabVisible(self.tabs.indexOf(self.tables[name]), not frame.empty)
        self._enable()

    def _enable(self) -> None:
        runs = self.study.runs if self.study else []
        finished = sum(run.state == "finished" for run in runs)
        self.progress.setRange(0, len(runs))
        self.progress.setValue(sum(run.is_over for run in runs))
        self.progress.setVisible(self.is_running)
        self.progress_text.setText(f"{finished} of {counted(len(runs), 'run')} finished" if runs else "")
        self.start_button.setVisible(not self.is_running)
        self.stop_button.setVisible(self.is_running)
        self.stop_button.setEnabled(not self._stop.is_set())
        self.export_button.setEnabled(bool(runs) and not self.is_running)
        self.export_button.setHidden(self.is_running)  # the progress needs the room
        self.introduction.setVisible(not runs)
        self._results.setVisible(bool(runs))
        is_over = bool(runs) and not self.is_running
        self.headline.setText(self.summary() if is_over else "")
        self.headline.setVisible(bool(self.headline.text()))
        self._plans.clear()
        for place, run in enumerate(self.plans() if is_over else []):
            self._plans.addAction(menu_text(run.name + " (failed)" * (not run.is_result))).setData(place)
        self.take_button.setEnabled(not self._plans.isEmpty())
        self.take_button.setHidden(self._plans.isEmpty())

    def _take(self, action: QAction) -> None:
        run, document = self.plans()[action.data()], self.document
        plan = run.plan
        scenario = plan.setting("plan scenario") or ""
        if scenario and find_scenario(document.case, scenario) is None:
            self.warning.say(f'The case no longer has the scenario "{scenario}".')
            return
        document.select_scenario(scenario)
        document.accept_plan_of(plan, "Take a plan", api.Proof(run.status, run.bound))
        document.show_page("Overview")

    def _export(self) -> None:
        path = ask_file(self, "Export to Excel", self.chart.title, "Excel workbook", ".xlsx")
        if path is not None:
            self._saving.start(
                partial(api.save_study, self.study, path, self.document.case),
                lambda backup: self.document.message.emit(f"Exported to {path.name}{kept_in(backup)}"),
                refusal(self, f"{path.name} could not be saved."),
            )
