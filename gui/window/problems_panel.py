"""The panel under the pages: the case's faults, and the report of how its file was read."""

from PySide6.QtCore import QMargins
from PySide6.QtWidgets import QPushButton, QTabBar, QWidget

from engine.api import Case, Finding
from engine.front.files import taken_up
from engine.front.sheets import FORMAT_VERSION, IN_THE_WAY, LATER_NAME, NO_DISTANCES, names_to_take_up, stated_version
from gui.common.findings_list import FindingsList
from gui.common.icons import severity_icon
from gui.common.tasks import Task
from gui.common.text import counted
from gui.common.theme import theme
from gui.common.widgets import STRETCH, ask, button, column, flat_button, label, row
from gui.document import Document

FAULTS, REPORT = 0, 1


class ProblemsPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._imported: list[Finding] = []
        self.list = FindingsList()
        self.list.chosen.connect(document.cell_requested)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.addTab("")
        self.tabs.addTab("")
        self._nothing = label(role="muted")
        self.list.viewport().setLayout(column(self._nothing, STRETCH, margin=8))
        close = flat_button("Hide", "down")
        close.clicked.connect(self.hide)
        self.fill_distances = QPushButton("Fill sea distances")
        self.take_up = button("Take up new names…", self._take_up)
        self._task = Task(self)
        top = row(self.tabs, STRETCH, self.take_up, self.fill_distances, close)
        self.setLayout(column(top, self.list, margin=QMargins(14, 0, 14, 8), spacing=2))
        self.counter = flat_button()  # for the status bar
        self.counter.clicked.connect(self.toggle)
        self.tabs.currentChanged.connect(self._update)
        document.opened.connect(self._start_afresh)
        document.findings_changed.connect(self._update)
        theme.changed.connect(self._update)
        self._start_afresh()

    @property
    def notes(self) -> list[Finding]:
        case = self._document.case
        findings = self._document.findings if stated_version(case) else case.findings  # once raised, it is read anew
        return self._imported + [finding for finding in findings if finding.severity == "note"]

    def open(self, tab: int = FAULTS) -> None:
        self.tabs.setCurrentIndex(tab)
        self.show()

    def make_room(self) -> None:
        """For the plan's charts. Notes have been seen by then, but faults stay in sight."""
        if self.tabs.currentIndex() == REPORT:
            self.hide()

    def toggle(self) -> None:
        if self.isVisible():
            self.hide()
        else:
            self.open()

    def next_fault(self) -> None:
        self.open()
        self.list.step()

    def report(self, notes: list[Finding]) -> None:
        """Add what an import interpreted."""
        if notes:
            self._imported = notes + self._imported
            self._update()
            self.open(REPORT)

    def _take_up(self) -> None:
        document = self._document
        listed = "".join(f"•  {name}\n" for name in names_to_take_up(self.notes))
        more = f"{listed}Tankline will read these as its own, which may change the plan. You can undo this."
        if ask(self, f"Take {document.title} to format version {FORMAT_VERSION}?", more, "Take up"):
            case = document.case

            def apply(raised: Case) -> None:
                if document.case.tables == case.tables:
                    document.replace_tables(raised.tables, "Take up new names")

            self._task.start(lambda: taken_up(case), apply)

    def _start_afresh(self) -> None:
        self._imported, self._is_new = [], True
        self.hide()

    def _update(self) -> None:
        document, notes = self._document, self.notes
        errors, warnings = ([f for f in document.findings if f.severity == kind] for kind in ("error", "warning"))
        self.tabs.setTabText(FAULTS, f"Faults ({len(errors) + len(warnings):,})")
        self.tabs.setTabText(REPORT, f"Import report ({len(notes):,})")
        shows_faults = self.tabs.currentIndex() == FAULTS
        self.list.show_findings(errors + warnings if shows_faults else notes)
        self.fill_distances.setVisible(any(error.kind == NO_DISTANCES for error in errors))
        self.take_up.setVisible(any(finding.kind in (LATER_NAME, IN_THE_WAY) for finding in self.list.findings))
        self._nothing.setText("The case has no faults." if shows_faults else "Everything was read as it stands.")
        self._nothing.setVisible(not self.list.findings)
        counts = [counted(len(found), noun) for found, noun in ((errors, "error"), (warnings, "warning")) if found]
        worst = "error" if errors else "warning" if warnings else "good"
        self.counter.setIcon(severity_icon(worst))
        self.counter.setText(", ".join(counts) or ("Checking…" if document.is_reviewing else "No faults"))
        if self._is_new and not document.is_reviewing:
            self._is_new = False
            if document.path and (errors or notes):
                self.open(FAULTS if errors else REPORT)
