"""Generating the periods from a start date and a pattern."""

from datetime import date

from PySide6.QtWidgets import QComboBox, QDialog, QRadioButton, QTreeWidget, QTreeWidgetItem, QWidget

from engine.front.sheets import NewPeriod, dated_calendar, generate_periods, named_for, replaced_names, with_periods
from gui.common.text import counted, date_name
from gui.common.widgets import STRETCH, allow_confirming, column, confirm_buttons, form, label, row
from gui.document import Document
from gui.tables.date_box import DateBox

_PATTERNS = ("31 days", "13 weeks", "12 months", "4 weeks, then 11 months", "8 quarters", "10 years")


class PeriodsDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Generate periods")
        self._document = document
        self._periods: list[NewPeriod] = []
        start = document.case.setting("start")
        self.start = DateBox(date.fromisoformat(start) if start else date.today())
        self._calendar = dated_calendar(document.case)
        self.extend, self.replace = QRadioButton("&Add after the last period"), QRadioButton("&Replace the periods")
        (self.extend if self._calendar else self.replace).setChecked(True)
        self.pattern = QComboBox(editable=True)
        self.pattern.addItems(_PATTERNS)
        self.pattern.setCompleter(None)  # type: ignore[arg-type]
        self._preview = QTreeWidget()
        self._preview.setRootIsDecorated(False)
        self._preview.setUniformRowHeights(True)
        self._preview.setProperty("role", "roomy")
        self._preview.setHeaderLabels(["period", "first day", "days"])
        self._preview.header().setDefaultSectionSize(140)
        self.summary = label(wrap=True)
        self._buttons = confirm_buttons(self, "Generate")
        fields = form({"First day": self.start, "Pattern": self.pattern})
        if self._calendar:
            fields.insertRow(0, row(self.extend, self.replace, STRETCH, spacing=14))
        self.setLayout(column(fields, self._preview, self.summary, self._buttons, margin=14))
        self.resize(480, 460)
        (self.pattern if start else self.start).setFocus()
        self.start.textChanged.connect(self._update)
        self.pattern.currentTextChanged.connect(self._update)
        self.extend.toggled.connect(self._choose_start)
        self._choose_start()

    def accept(self) -> None:
        tables = with_periods(self._document.case, self._periods, self.extend.isChecked())
        self._document.replace_tables(tables, "Generate periods")
        super().accept()

    def _choose_start(self) -> None:
        calendar, extends = self._calendar, self.extend.isChecked()
        if calendar and (day := calendar.date_of(calendar.horizon_days * extends)):
            self.start.set_day(day)
        self.start.setEnabled(not extends)
        self._update()

    def _update(self) -> None:
        case, extends = self._document.case, self.extend.isChecked()
        try:
            self._periods = named_for(case, generate_periods(self.start.day(), self.pattern.currentText()), extends)
            text = f"{counted(len(self._periods), 'period')}, {sum(period.days for period in self._periods):,} days."
            if not extends and (gone := replaced_names(case, self._periods)):
                text += f" {len(gone):,} of the case's periods will go; rows that name those will show as faults."
        except ValueError as error:
            self._periods, text = [], str(error)
        self.summary.setText(text)
        self._preview.clear()
        self._preview.addTopLevelItems(
            [QTreeWidgetItem([name, date_name(day, weekday=True), str(days)]) for name, day, days in self._periods]
        )
        allow_confirming(self._buttons, self._periods)
