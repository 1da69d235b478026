"""A part of the case in the planner's terms, with a tab for each of its sheets."""

from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from engine.api import Case
from engine.front.sheets import PLAN_SHEETS, REQUIRED_SHEETS, SHEETS
from gui.common.icons import icon
from gui.common.text import counted
from gui.common.theme import theme
from gui.common.widgets import STRETCH, Offer, column, flat_button, label, row, tooltip
from gui.document import Document
from gui.tables.sheet_editor import SheetEditor


class Section(NamedTuple):
    title: str
    icon: str
    sheets: tuple[str, ...]

    def is_used(self, case: Case) -> bool:
        return any(len(case[sheet]) or sheet in (*REQUIRED_SHEETS, "Settings") for sheet in self.sheets)


def _section(title: str, icon: str, sheets: str) -> Section:
    return Section(title, icon, tuple(sheets.split(", ")))


CASE_SECTIONS = (
    _section("Settings", "settings", "Settings"),
    _section("Calendar", "calendar", "Periods, Outages"),
    _section("Products", "product", "Products"),
    _section("Plants and tanks", "tank", "Locations, Tanks, Tank farm, Stock ages"),
    _section("Reactors", "reactor", "Reactors, Modes, Recipes, Changeovers, Resources, Resource use, Pipes"),
    _section("Blending", "product", "Blends, Product qualities, Qualities"),
    _section("Supply", "supply", "Purchases, Price breaks, Supply"),
    _section("Demand", "demand", "Demand"),
    _section("Lanes", "lane", "Lanes"),
    _section("Fleet and routes", "vessel", "Vessels, Routes, Distances, Aboard"),
    _section("Budgets", "money", "Budgets, Budget use"),
    _section("Pins", "pin", "Fixed runs, Fixed voyages, Fixed cargo, Fixed tanks, Fixed design, Fixed sources"),
    _section("Scenarios", "scenario", "Scenarios"),
    _section("Imports and actuals", "table", "Import mappings, Actual stock, Actual production"),
)
PLAN_SECTION = Section("Plan sheets", "table", tuple(PLAN_SHEETS))
SECTION_OF = {sheet: section for section in (*CASE_SECTIONS, PLAN_SECTION) for sheet in section.sheets}
_BY_ROLL = ("Stock ages",)  # out of sight until rolling forward fills it
_EXPECTED = ("Tanks", "Modes", "Recipes", "Outages", "Product qualities", "Budget use")  # seldom done without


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
        self._shown |= set(self._sheets).difference(_BY_ROLL)
        self._update_tabs()

    def _update_tabs(self) -> None:
        faulty = {finding.sheet for finding in self._document.findings if finding.severity == "error"}
        self._shown |= {sheet for sheet in self._sheets if len(self._document.case[sheet])}
        for place, sheet in enumerate(self._sheets):
            self.tabs.setTabVisible(place, sheet in self._shown)
            self.tabs.setTabIcon(place, icon("error", theme.colours.error) if sheet in faulty else QIcon())
        hidden = [sheet for sheet in self._sheets if sheet not in (*self._shown, *_BY_ROLL)]
        self.more.setText(counted(len(hidden), "more sheet"))
        self.more.setToolTip(tooltip(", ".join(hidden)))
        self.more.setVisible(bool(hidden))
