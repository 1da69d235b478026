"""The list of pages. What a case has no use for stays out of it, one click off."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from gui.common.icons import icon
from gui.common.theme import theme
from gui.document import Document
from gui.tables.section_page import CASE_SECTIONS, PLAN_SECTION, SECTION_OF
from gui.window.catalogue import RESULT_PAGES

Key = tuple[str, str]  # the group and the page's title: Demand is both a sheet and a result
CASE, PLAN = "Case", "Plan"
SOLVE: Key = (PLAN, "Solve")
_FIRST_NEEDS = {(CASE, "Reactors"), (CASE, "Supply"), (CASE, "Demand")}  # in sight while a case is being built
_ICONS: dict[Key, str] = {
    **{(CASE, section.title): section.icon for section in CASE_SECTIONS},
    SOLVE: "solve",
    **{(PLAN, page.title): page.icon for page in RESULT_PAGES},
    (PLAN, PLAN_SECTION.title): PLAN_SECTION.icon,
}


def key_of_sheet(sheet: str) -> Key:
    section = SECTION_OF[sheet]
    return PLAN if section is PLAN_SECTION else CASE, section.title


class Navigation(QListWidget):
    chosen = Signal(object)  # a Key

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shows_unused = self._is_new = False
        self._current: Key | None = None
        self.setProperty("role", "navigation")
        self.setIconSize(QSize(20, 20))
        self.setAccessibleName("Pages")
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Imports and actuals") + 78)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.items_by_key: dict[Key, QListWidgetItem] = {}
        for group in (CASE, PLAN):
            self._add_heading(group)
            self.items_by_key |= {key: self._add(key[1]) for key in _ICONS if key[0] == group}
            if group == CASE:
                self.unused = self._add("")
                self.unused.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self.currentItemChanged.connect(self._choose)
        self.itemClicked.connect(self._click)
        document.opened.connect(self._start_afresh)
        for signal in (document.findings_changed, document.tables_changed, theme.changed):
            signal.connect(self._update)

    def select(self, key: Key) -> None:
        self._current = key
        self._update()
        self.setCurrentItem(self.items_by_key[key])

    def step(self, by: int) -> None:
        keys = [key for key, item in self.items_by_key.items() if not item.isHidden()]
        self.chosen.emit(keys[(keys.index(self._current or keys[0]) + by) % len(keys)])

    def toggle_unused(self) -> None:
        self._shows_unused = not self._shows_unused
        self._update()

    def _add(self, text: str) -> QListWidgetItem:
        item = QListWidgetItem(text, self)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 11))
        return item

    def _add_heading(self, text: str) -> None:
        item, font = self._add(text.upper()), QFont(self.font())
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 0.85)
        item.setFont(font)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 16))
        item.setFlags(Qt.ItemFlag.NoItemFlags)

    def _choose(self, item: QListWidgetItem | None) -> None:
        key = next((key for key, each in self.items_by_key.items() if each is item), None)
        if key is not None and key != self._current:
            self.chosen.emit(key)

    def _click(self, item: QListWidgetItem) -> None:
        if item is self.unused and self._current is not None:
            self.toggle_unused()
            self.select(self._current)
        elif self._current is not None and self.hasFocus():
            self.chosen.emit(self._current)  # the page that is already open takes the keyboard back

    def _start_afresh(self) -> None:
        self._shows_unused = False
        self._is_new = not len(self._document.case["Demand"])

    def _update(self) -> None:
        case = self._document.case
        unused = {(CASE, section.title) for section in CASE_SECTIONS if not section.is_used(case)}
        unused -= _FIRST_NEEDS if self._is_new else set()
        hidden = {(PLAN, page.title) for page in RESULT_PAGES if not page.applies(case)}
        hidden |= set() if self._shows_unused else unused
        hidden |= set() if case.has_plan else {(PLAN, PLAN_SECTION.title)}
        sheets = {finding.sheet for finding in self._document.findings if finding.severity == "error"}
        faulty = {key_of_sheet(sheet) for sheet in sheets if sheet in SECTION_OF}
        for key, item in self.items_by_key.items():
            item.setHidden(key in hidden and key != self._current)
            item.setIcon(icon("error", theme.colours.error) if key in faulty else icon(_ICONS[key]))
        self.unused.setText("Hide unused sheets" if self._shows_unused else "More sheets")
        self.unused.setIcon(icon("less" if self._shows_unused else "more"))
        self.unused.setToolTip(", ".join(title for group, title in _ICONS if (group, title) in unused))
        self.unused.setHidden(not unused)
