"""The window: the start page or the open case, between the menus and the status bar."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QProgressBar, QStackedWidget

from gui.common.widgets import button, label
from gui.document import Document
from gui.files.controller import FileController
from gui.solving.bar import SolveBar
from gui.solving.controller import SolveController
from gui.solving.wording import plan_text, progress_text, verdict
from gui.tables.scenario_selector import ScenarioSelector
from gui.window.case_tools import CaseTools
from gui.window.menus import Menus
from gui.window.navigation import CASE
from gui.window.start_page import StartPage
from gui.window.tool_bar import ToolBar
from gui.window.workspace import Workspace
from resources import ICON

_MESSAGE_MS = 10_000
_TITLE_BAR = 48  # pixels that the system may add to the height


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._may_close = False
        self.document = document = Document(parent=self)
        self.solver = SolveController(document, self)
        self.workspace = Workspace(document, self.solver)
        self.files = FileController(document, self.solver, self, self.workspace.commit)
        self.tools = CaseTools(document, self.workspace, self.files, self)
        self.scenarios, self.solve_bar = ScenarioSelector(document), SolveBar(self.solver)
        self.start_page = StartPage(self.files, self.tools.imports.new_from_file)
        self.menus = Menus(self, self.workspace, self.files, self.tools, self.scenarios)
        self.tool_bar = ToolBar(self.menus.actions, self.scenarios, self.solve_bar)
        self.addToolBar(self.tool_bar)
        self.workspace.offers = {
            "Periods": [("Generate periods…", self.menus.actions["Generate periods"].trigger)],
            "Distances": [("Fill sea distances", self.menus.actions["Fill sea distances"].trigger)],
            **{sheet: [("Import…", self.menus.actions["Import a table"].trigger)] for sheet in ("Demand", "Tanks")},
        }
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)
        self._build_status_bar()
        self._connect()
        self.setWindowIcon(QIcon(str(ICON)))
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._restore_size()
        self._update()

    @property
    def is_busy(self) -> bool:
        is_working = self.solver.is_running or self.workspace.daily.is_busy
        return bool(self.files.activity) or is_working or self.document.is_reviewing

    def closeEvent(self, event: QCloseEvent) -> None:
        def allow() -> None:
            self._may_close = True
            self.close()  # does nothing if the first request to close is still being answered

        if not self._may_close:
            self.files.after_edits_are_safe(allow)
        event.setAccepted(self._may_close)
        if self._may_close:
            self.solver.stop_and_wait(keep_plan=False)
            self.files.close()
            QSettings().setValue("geometry", self.saveGeometry())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile())

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open(Path(event.mimeData().urls()[0].toLocalFile()))

    def _build_status_bar(self) -> None:
        self.activity, self.plan_summary = label(), label(role="muted")
        self.plan_summary.setMinimumWidth(1)  # long names must not widen the window
        self.within_limits = button("", self._go_within_limits)
        self._spinner = QProgressBar(maximum=0, textVisible=False)
        self._spinner.setFixedWidth(90)
        self.statusBar().setSizeGripEnabled(False)
        counter = self.workspace.problems.counter
        for widget in (self.activity, self._spinner, self.plan_summary, self.within_limits, counter):
            self.statusBar().addPermanentWidget(widget)

    def _connect(self) -> None:
        document, solver = self.document, self.solver
        document.opened.connect(self._show_case)
        document.message.connect(self._say)
        document.solve_requested.connect(self.menus.actions["Solve"].trigger)
        self.files.disk_changed.connect(self._offer_reload)
        solver.progressed.connect(self._summarise_plan)
        solver.ended.connect(self._announce)
        for signal in (
            document.result_changed, document.scenario_changed, document.saved, document.undo_stack.indexChanged,
            document.undo_stack.cleanChanged, solver.started, solver.ended, self.files.activity_changed,
            self.workspace.page_changed,
        ):  # fmt: skip
            signal.connect(self._update)

    def _restore_size(self) -> None:
        geometry = QSettings().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableSize()
            self.resize(min(1440, room.width()), min(900, room.height() - _TITLE_BAR))

    def _show_case(self) -> None:
        self.statusBar().clearMessage()
        self._update()
        if self.workspace.key[0] == CASE and self.workspace.page is not None:
            self.workspace.page.setFocus()

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MS)

    def _announce(self) -> None:
        QApplication.alert(self)
        solution = self.solver.solution
        if self.solver.refusal:
            self._say("The case can't be solved as it stands: see the Solve page.")
        elif solution is not None:
            headline, notes = verdict(self.document, solution)
            self._say(notes if solution.objective is not None else f"{headline}: see the Solve page.")

    def _offer_reload(self, differs: bool) -> None:
        banner = self.workspace.file_banner
        text = f"{self.document.title} has changed on disk since it was opened." if differs else ""
        banner.say(text, ("Reload", self.files.reload), ("Keep mine", banner.hide))

    def _summarise_plan(self) -> None:
        document, solver = self.document, self.solver
        text = f"Solving: {progress_text(document, solver.solution)}" if solver.is_running else plan_text(document)
        self.plan_summary.setText(f"{text}  " if self.files.has_case else "")
        offer = solver.way_within_limits
        self.within_limits.setText(offer[0] if offer else "")
        self.within_limits.setVisible(offer is not None)

    def _go_within_limits(self) -> None:
        self.workspace.commit()
        if offer := self.solver.way_within_limits:
            offer[1]()

    def _update(self) -> None:
        document, files = self.document, self.files
        self._pages.setCurrentWidget(self.workspace if self.files.has_case else self.start_page)
        self._pages.setEnabled(not files.is_loading)
        self.tool_bar.setVisible(self.files.has_case)
        self.menus.update()
        title = document.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{title}[*] – Tankline" if self.files.has_case else "Tankline[*]")
        self.setWindowModified(document.is_modified)
        self.activity.setText(files.activity)
        self._spinner.setVisible(bool(files.activity))
        self._summarise_plan()
        self.workspace.problems.counter.setVisible(self.files.has_case)
