"""Generating the periods from a start date and a pattern."""

from datetime import date

from PySide6.QtCore import QDate
from PySide6.QtWidgets import (
    QComboBox,
    QDateEdit,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from gui.document import Document
from gui.tables.draft import Draft
from gui.tables.period_pattern import NewPeriod, generate_periods
from gui.widgets import column, confirm_buttons, counted, label

_PATTERNS = ("31 days", "13 weeks", "12 months", "4 weeks, then 11 months", "8 quarters", "10 years")


def _date_box(day: date) -> QDateEdit:
    box = QDateEdit(QDate(day.year, day.month, day.day))
    box.setCalendarPopup(True)
    box.setDisplayFormat("d MMM yyyy")
    return box


class PeriodsDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Generate periods")
        self._document = document
        self._periods: list[NewPeriod] = []
        start = document.case.setting("start")
        self.start = _date_box(date.fromisoformat(start) if start else date.today())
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
        form = QFormLayout()
        form.addRow("First day", self.start)
        form.addRow("Pattern", self.pattern)
        self.setLayout(column(form, self._preview, self.summary, self._buttons, margin=14))
        self.resize(480, 460)
        (self.pattern if start else self.start).setFocus()
        self.start.dateChanged.connect(self._update)
        self.pattern.currentTextChanged.connect(self._update)
        self._update()

    def accept(self) -> None:
        draft = Draft(self._document.case)
        draft.drop("Periods", range(len(draft["Periods"])))
        draft.append("Periods", *({"period": period.name, "days": period.days} for period in self._periods))
        draft.set_setting("start", self._periods[0].first_day.isoformat())
        self._document.replace_tables(draft.finish(), "Generate periods")
        super().accept()

    def _update(self) -> None:
        try:
            self._periods = generate_periods(date(*self.start.date().getDate()), self.pattern.currentText())
            text = f"{counted(len(self._periods), 'period')}, {sum(period.days for period in self._periods):,} days."
            if existing := len(self._document.case["Periods"]):
                text += f" They replace the {existing:,} that the case has; rows that name those will show as faults."
        except ValueError as error:
            self._periods, text = [], str(error)
        self.summary.setText(text)
        self._preview.clear()
        self._preview.addTopLevelItems(
            [QTreeWidgetItem([name, f"{day:%a} {day.day} {day:%b %Y}", str(days)]) for name, day, days in self._periods]
        )
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(self._periods))
