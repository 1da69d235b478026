"""A part of the case in the planner's terms, with a tab for each of its sheets."""

from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from engine.data.case import Case
from engine.data.schema import PLAN_SHEETS, REQUIRED_SHEETS, SHEETS
from gui.document import Document
from gui.icons import icon
from gui.tables.sheet_editor import SheetEditor
from gui.theme import theme
from gui.widgets import STRETCH, Offer, column, counted, flat_button, label, row, tooltip


class Section(NamedTuple):
    title: str
    icon: str
    sheets: tuple[str, ...]

    def is_used(self, case: Case) -> bool:
        return any(len(case[sheet]) or sheet in (*REQUIRED_SHEETS, "Settings") for sheet in self.sheets)


CASE_SECTIONS = (
    Section("Settings", "settings", ("Settings",)),
    Section("Calendar", "calendar", ("Periods", "Outages")),
    Section("Products", "product", ("Products",)),
    Section("Plants and tanks", "tank", ("Locations", "Tanks")),
    Section(
        "Reactors", "reactor", ("Reactors", "Modes", "Recipes", "Changeovers", "Resources", "Resource use", "Pipes")
    ),
    Section("Supply", "supply", ("Purchases", "Price breaks", "Supply")),
    Section("Demand", "demand", ("Demand",)),
    Section("Lanes", "lane", ("Lanes",)),
    Section("Fleet and routes", "vessel", ("Vessels", "Routes", "Distances")),
    Section("Pins", "pin", ("Fixed runs", "Fixed voyages")),
    Section("Scenarios", "scenario", ("Scenarios",)),
)
PLAN_SECTION = Section("Plan sheets", "table", tuple(PLAN_SHEETS))
SECTION_OF = {sheet: section for section in (*CASE_SECTIONS, PLAN_SECTION) for sheet in section.sheets}
_EXPECTED = ("Tanks", "Modes", "Recipes", "Outages")  # hardly a case does without for long


class SectionPage(QWidget):
    def __init__(self, document: Document, section: Section, offers: Mapping[str, list[Offer]]) -> None:
        super().__init__()
        self._document, self._sheets, self._offers = document, section.sheets, offers
        self._editors: dict[str, SheetEditor] = {}
        self._stack, self._help = QStackedWidget(), label(role="muted")
        self._help.setMinimumWidth(1)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        for sheet in self._sheets:
            self.tabs.setTabToolTip(self.tabs.addTab(sheet), tooltip(SHEETS[sheet].help))
        self.more = flat_button(picture="more")
        self.more.clicked.connect(self._show_all)
        used = [sheet for sheet in self._sheets if len(document.case[sheet])]
        self._shown = {*used, *_EXPECTED, *REQUIRED_SHEETS, (used or self._sheets)[0]}
        tabs = row(self.tabs, self.more, STRETCH)
        self.setLayout(column(tabs, self._help, self._stack, spacing=6))
        self.tabs.setVisible(len(self._sheets) > 1)
        self.show_sheet(next(sheet for sheet in self._sheets if sheet in self._shown))
        self.tabs.currentChanged.connect(self._show_current)
        document.findings_changed.connect(self._update_tabs)

    @property
    def editor(self) -> SheetEditor:
        return self._editors[self._sheets[self.tabs.currentIndex()]]

    def show_sheet(self, sheet: str) -> SheetEditor:
        self._shown.add(sheet)
        self._update_tabs()
        self.tabs.setCurrentIndex(self._sheets.index(sheet))
        self._show_current()
        return self.editor

    def _show_current(self) -> None:
        sheet = self._sheets[self.tabs.currentIndex()]
        if sheet not in self._editors:
            self._editors[sheet] = SheetEditor(self._document, sheet, self._offers.get(sheet, []))
            self._stack.addWidget(self.editor)
        self._stack.setCurrentWidget(self.editor)
        self._help.setText(SHEETS[sheet].help)
        self.setFocusProxy(self.editor)
        self.editor.setFocus()

    def _show_all(self) -> None:
        self._shown |= set(self._sheets)
        self._update_tabs()

    def _update_tabs(self) -> None:
        faulty = {finding.sheet for finding in self._document.findings if finding.severity == "error"}
        self._shown |= {sheet for sheet in self._sheets if len(self._document.case[sheet])}
        for place, sheet in enumerate(self._sheets):
            self.tabs.setTabVisible(place, sheet in self._shown)
            self.tabs.setTabIcon(place, icon("error", theme.colours.error) if sheet in faulty else QIcon())
        hidden = [sheet for sheet in self._sheets if sheet not in self._shown]
        self.more.setText(counted(len(hidden), "more sheet"))
        self.more.setToolTip(tooltip(", ".join(hidden)))
        self.more.setVisible(bool(hidden))
