"""What the file's rows do to the sheet. A choice shows only where it has something to decide."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QLineEdit, QMenu, QPushButton, QRadioButton, QWidget

from engine.front.importing import (
    ADD,
    ADDABLE,
    BEFORE_START,
    NO_FACTOR,
    REPLACE,
    SKIP,
    UPDATE,
    Imported,
    Mapping,
    listed,
)
from gui.common.widgets import STRETCH, column, label, menu_text, panel, row, tooltip
from gui.importing.columns_form import choices, text_box

_DECIMALS = {"As the file shows": None, "1,250.5": ".", "1.250,5": ","}
_DAY_ORDERS = {"As the file shows": None, "Day first: 31/01": True, "Month first: 01/31": False}


class RowsForm(QWidget):
    changed = Signal()

    def __init__(self, conversions: str) -> None:
        super().__init__()
        self.how = {
            UPDATE: QRadioButton("&Update"),
            REPLACE: QRadioButton("Update, and &cancel what the file lacks"),
            ADD: QRadioButton("&Add all as new"),
        }
        self.unknown = {ADD: QRadioButton("Add the &names"), SKIP: QRadioButton("&Leave their rows out")}
        self._groups = QButtonGroup(self), QButtonGroup(self)
        for group, buttons in zip(self._groups, (self.how, self.unknown), strict=True):
            for each in buttons.values():
                group.addButton(each)
            group.buttonToggled.connect(self.changed)
        self.match, self._match_button = QMenu(self), QPushButton(autoDefault=False)
        self._match_button.setMenu(self.match)
        self.match.triggered.connect(self._choose_match)
        self._match: tuple[str, ...] = ()
        self.categories = text_box("categories to replace", "as in the file")
        self.categories.setToolTip(tooltip("Such as FCST; spot. A * stands for any text."))
        self.first, self.last = (text_box(name, "period or date") for name in ("from", "to"))
        self.overdue = QCheckBox("Take the rows from before the start as due at once")
        self.decimal, self.day_order = choices(_DECIMALS, 12), choices(_DAY_ORDERS, 14)
        self.conversions = QLineEdit(conversions, placeholderText="such as 1 USD = 0.92 EUR; 1 m3 of Diesel = 0.84 t")
        self.conversions.setToolTip(tooltip("They are kept in the case's Settings."))
        self._lacking, self._category_title = label(), label("in category")
        self._lacking.setMinimumWidth(1)
        span = (label("from"), self.first, label("to"), self.last)
        self._scope = panel(row(label("Cancel"), self._category_title, self.categories, *span))
        self._names = panel(row(*self.unknown.values(), self._lacking, STRETCH))
        self._factors = panel(row(label("Conversions"), self.conversions))
        how = row(*self.how.values(), STRETCH, self._match_button, spacing=12)
        formats = row(label("Numbers"), self.decimal, label("Dates"), self.day_order, STRETCH)
        self.setLayout(column(how, self._scope, self._names, self.overdue, self._factors, formats))
        for box in (self.categories, self.first, self.last, self.conversions):
            box.textChanged.connect(self.changed)
        for picker in (self.decimal, self.day_order):
            picker.currentIndexChanged.connect(self.changed)
        self.overdue.toggled.connect(self.changed)

    def start(self, mapping: Mapping) -> None:
        self.how[mapping.how or UPDATE].setChecked(True)
        self._groups[1].setExclusive(False)
        for word, each in self.unknown.items():
            each.setChecked(word == mapping.unknown)
        self._groups[1].setExclusive(True)
        self._match = mapping.match
        self.categories.setText("; ".join(mapping.categories))
        self.first.setText(mapping.first)
        self.last.setText(mapping.last)
        self.overdue.setChecked(mapping.overdue)
        self.decimal.setCurrentIndex(list(_DECIMALS.values()).index(mapping.decimal))
        self.day_order.setCurrentIndex(list(_DAY_ORDERS.values()).index(mapping.day_first))

    def laid_over(self, mapping: Mapping) -> Mapping:
        how, unknown = (
            next((word for word, each in of.items() if each.isChecked()), "") for of in (self.how, self.unknown)
        )
        categories, first, last = (
            box.text().strip() * (how == REPLACE) for box in (self.categories, self.first, self.last)
        )
        return replace(
            mapping, how=how, unknown=unknown, match=self._match, first=first, last=last,
            categories=tuple(filter(None, map(str.strip, categories.split(";")))), overdue=self.overdue.isChecked(),
            decimal=self.decimal.currentData(), day_first=self.day_order.currentData(),
            conversions=self.conversions.text().strip(),
        )  # fmt: skip

    def show_what_applies(self, imported: Imported) -> None:
        mapping, kinds = imported.mapping, {finding.kind for finding in imported.findings}
        sheet, by = mapping.target, self._match or imported.matched_by
        self._scope.setVisible(mapping.how == REPLACE and "period" in sheet.by_name)
        for part in (self._category_title, self.categories):
            part.setVisible("category" in sheet.by_name)
        self._names.setVisible(bool(imported.unknown))
        self.unknown[ADD].setEnabled(not imported.unknown.keys().isdisjoint(ADDABLE))
        self._lacking.setText("   ".join(f"{name}: {listed(names)}" for name, names in imported.unknown.items()))
        self._lacking.setToolTip(
            tooltip(*(f"{name}: {', '.join(names[:200])}" for name, names in imported.unknown.items()))
        )
        self.overdue.setVisible(BEFORE_START in kinds or mapping.overdue)
        self._factors.setVisible(NO_FACTOR in kinds or bool(mapping.conversions) or self.conversions.hasFocus())
        self._match_button.setText(menu_text(f"Match by {', '.join(by) or '…'}"))
        self._match_button.setVisible(mapping.how != ADD and mapping.sheet != "Rates")
        self.match.clear()
        for name in sheet.offered:
            if name in by or (name in mapping.mapped | mapping.values and not sheet.by_name[name].unit):
                action = self.match.addAction(name)
                action.setCheckable(True)
                action.setChecked(name in by)

    def _choose_match(self) -> None:
        self._match = tuple(action.text() for action in self.match.actions() if action.isChecked())
        self.changed.emit()
