"""The open case's pages, each made when it is first shown."""

from collections.abc import Mapping

from PySide6.QtCore import QMargins, Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from gui.common.widgets import Banner, Offer, column, label, panel, row
from gui.daily.tools import DailyTools
from gui.document import Document
from gui.solving.controller import SolveController
from gui.tables.section_page import SECTION_OF, SectionPage
from gui.tables.sheet_editor import SheetEditor
from gui.window.catalogue import RESULT_PAGES
from gui.window.navigation import CASE, PLAN, SOLVE, Key, Navigation, key_of_sheet
from gui.window.plan_banner import PlanBanner
from gui.window.problems_panel import ProblemsPanel

_SECTIONS = {key_of_sheet(sheet): section for sheet, section in SECTION_OF.items()}
_RESULTS = {(PLAN, page.title): page for page in RESULT_PAGES}
_HELP_TOPICS = {"Today": ("morning", ""), "Solve": ("window", "Solving"), "Compare": ("scenarios", "Compare")}


class Workspace(QWidget):
    page_changed = Signal()

    def __init__(self, document: Document, solver: SolveController) -> None:
        super().__init__()
        self.document, self.solver = document, solver
        self.offers: Mapping[str, list[Offer]] = {}  # by sheet: the buttons above its table
        self.key: Key = (CASE, "Settings")
        self._pages: dict[Key, QWidget] = {}
        self._built: set[Key] = set()
        self._after_solve: Key | None = None
        self.navigation = Navigation(document)
        self.problems = ProblemsPanel(document)
        self.file_banner, self.scenario_banner = Banner("warning"), Banner("scenario")
        self.plan_banner = PlanBanner(document, solver)
        self.daily = DailyTools(document, solver, self.problems.report, self)
        self._title, self._stack = label(role="title"), QStackedWidget()
        self._stack.setMinimumSize(640, 240)  # or the largest page would keep the window from fitting a small screen
        page = panel(column(self._title, self._stack, margin=QMargins(14, 8, 14, 8), spacing=4))
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        halves.addWidget(page)
        halves.addWidget(self.problems)
        halves.setStretchFactor(0, 1)
        halves.setSizes([480, 160])
        right = column(self.file_banner, self.scenario_banner, self.plan_banner, halves, spacing=0, grows=halves)
        self.setLayout(row(self.navigation, right, spacing=0))
        self.navigation.chosen.connect(self.show_page)
        document.opened.connect(self._start_afresh)
        document.scenario_changed.connect(self._update_banners)
        document.cell_requested.connect(self.show_cell)
        document.page_requested.connect(self._show_titled)
        solver.started.connect(self._show_progress)
        solver.ended.connect(self._show_outcome)

    @property
    def page(self) -> QWidget | None:
        return self._pages.get(self.key)

    @property
    def editor(self) -> SheetEditor | None:
        return self.page.editor if isinstance(self.page, SectionPage) else None

    @property
    def help_topic(self) -> tuple[str, str]:
        """The manual's page about the one in view, and the heading there."""
        title = self.key[1]
        if self.editor is not None:
            return "sheets", self.editor.sheet
        if title in ("Run list", "Blend sheet", "Tank Gantt", "Budget status"):
            return "plant-pages", title
        return _HELP_TOPICS.get(title, ("results", title))

    def commit(self) -> None:
        if self.editor is not None:
            self.editor.view.commit()

    def show_page(self, key: Key) -> QWidget:
        self.commit()
        by_keyboard = self.navigation.hasFocus() and not self.navigation.underMouse()
        page = self._page_at(key)
        if key[0] == PLAN and key != self.key:
            self.problems.make_room()
        self.key = key
        self._title.setText(key[1])
        self._stack.setCurrentWidget(page)
        self.navigation.select(key)
        self._update_banners()
        (self.navigation if by_keyboard else page).setFocus()
        self.page_changed.emit()
        return page

    def show_cell(self, sheet: str, row: int | None = None, column: str = "") -> None:
        if sheet in SECTION_OF:
            table = self.document.case[sheet]
            owner = table.get(row, "scenario") if row is not None and row < len(table) else None
            if self.document.scenario and isinstance(owner, str):
                self.document.select_scenario(owner)
            page = self.show_page(key_of_sheet(sheet))
            assert isinstance(page, SectionPage)
            page.show_sheet(sheet).reveal(row, column)

    def build_ahead(self) -> None:
        """One more page of the plan, if any is left. Building and filling it at the click would be felt."""
        keys = (key for key in (SOLVE, *_RESULTS) if not self.navigation.items_by_key[key].isHidden())
        key = next((key for key in keys if key not in self._built), None)
        if key is not None:
            self._built.add(key)
            if build := getattr(self._page_at(key), "build_once", None):
                build()

    def _page_at(self, key: Key) -> QWidget:
        if key not in self._pages:
            self._pages[key] = self._create(key)
            self._stack.addWidget(self._pages[key])
        return self._pages[key]

    def _create(self, key: Key) -> QWidget:
        if key in _SECTIONS:
            return SectionPage(self.document, _SECTIONS[key], self.offers)
        if key in _RESULTS:
            return _RESULTS[key].create(self.document)
        from gui.solving.page import SolvePage  # loads pyqtgraph

        return SolvePage(self.solver)

    def _show_titled(self, title: str, subject: object) -> None:
        page = self.show_page((PLAN if (PLAN, title) in self.navigation.items_by_key else CASE, title))
        if subject is not None and hasattr(page, "reveal"):
            page.reveal(subject)

    def _start_afresh(self) -> None:
        self.file_banner.say("")
        for page in self._pages.values():
            self._stack.removeWidget(page)
            page.deleteLater()
        self._pages, self._built, case = {}, set(), self.document.case
        first = next((sheet for sheet in ("Demand", "Reactors") if len(case[sheet])), "Settings")
        self.show_page((PLAN, "Overview") if case.has_plan else key_of_sheet(first))

    def _update_banners(self) -> None:
        scenario = self.document.scenario if self.key[0] == CASE else ""
        text = f"You are editing the scenario {scenario}. Its cells are marked, and the base case stays as it is."
        self.scenario_banner.say(
            text if scenario else "", ("Back to the base case", lambda: self.document.select_scenario(""))
        )
        self.plan_banner.set_wanted(self.key[0] == PLAN and self.key[1] != "Compare")

    def _show_progress(self) -> None:
        if self.solver.is_repair:  # it takes a moment, and is best seen on the page that asked for it
            self._after_solve = None
            return
        self._after_solve = None if self.key == SOLVE else self.key if self.key in _RESULTS else (PLAN, "Overview")
        self.show_page(SOLVE)

    def _show_outcome(self) -> None:
        """A planner who waited for the plan gets to see it. One who went back to the tables is left in peace."""
        solution = self.solver.solution
        went_well = solution is not None and solution.objective is not None and not solution.failure
        if self.key == SOLVE and self._after_solve and went_well:
            self.show_page(self._after_solve)
        elif self.solver.is_repair and not went_well and not (solution and solution.stopped):
            self.show_page(SOLVE)
