"""The dialog that imports one table. All that it shows comes from the engine's preview."""

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QSpinBox, QTableView, QWidget

from engine.api import Case, CaseError
from engine.front.importing import (
    CONVERTED,
    TARGETS,
    TWO_READINGS,
    UNKNOWN_NAME,
    ForeignFile,
    Grid,
    Imported,
    Mapping,
    headings_of,
    preview,
    proposed_mapping,
    proposed_place,
    remember,
    sources_in_order,
)
from gui.common.widgets import STRETCH, Banner, button, column, confirm_buttons, label, row, tooltip
from gui.importing.columns_form import ColumnsForm, choices
from gui.importing.preview import PreviewModel
from gui.importing.rows_form import RowsForm

_REMEDIES = {
    UNKNOWN_NAME: "Choose above what to do with those names.",
    TWO_READINGS: "Or say under Numbers and Dates how the file writes them.",
}


class ImportDialog(QDialog):
    def __init__(
        self,
        parent: QWidget | None,
        case: Case,
        file: ForeignFile,
        sheet: str,
        scenario: str = "",
        source: str = "",
        sources: list[str] | None = None,
    ) -> None:
        """`sheet` is the one in view, which is filled unless the table looks like another.

        `source` and `sources` are where an earlier dialog left off, and the order that it had for the file's sheets.
        """
        super().__init__(parent)
        self.setWindowTitle(f"Import from {file.name}")
        self._case, self._file, self._scenario, self._in_view = case, file, scenario, sheet
        self._grid, self._start = Grid(""), Mapping()
        self.outlook = Imported(case, self._start)
        self.next_source = ""  # the file's sheet that the planner wants to go on with
        self.sources = sources = sources or sources_in_order(case, file)
        self.source, self.target = choices(dict.fromkeys(sources)), choices(dict.fromkeys(TARGETS))
        self.source.setCurrentText(source or sources[0])
        self.header = QSpinBox()
        self.header.setSpecialValueText("none")
        self.columns, self.rows = ColumnsForm(), RowsForm(case.setting("conversions") or "")
        self.preview, self._table = PreviewModel(), QTableView(wordWrap=False)
        self._table.setModel(self.preview)
        self._table.horizontalHeader().setResizeContentsPrecision(60)
        self.summary, self.status = label(role="heading", wrap=True), Banner("note")
        self._recalled = label(role="muted")
        self.remembers = QCheckBox("&Remember for the next file")
        self.remembers.setChecked(not scenario)
        self.remembers.setEnabled(not scenario)
        self.remembers.setToolTip(
            tooltip("These choices are kept in the case. Import again, and Start the day, use them.")
        )
        buttons = confirm_buttons(self, "Import")
        self.import_button = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.next_button = button("Import, then next sheet", self._go_on)
        self.skip_button = button("Skip this sheet", self._skip)
        # Typing a value sets off several changes, and a long file takes a moment to read.
        self._soon = QTimer(self, singleShot=True, interval=150)
        self._soon.timeout.connect(self.refresh)
        self._lay_out(buttons)
        self.source.currentIndexChanged.connect(self._open_source)
        self.target.currentIndexChanged.connect(self._start_afresh)
        self.header.valueChanged.connect(self._start_afresh)
        for form in (self.columns, self.rows):
            form.changed.connect(lambda: self._soon.start())
        self._open_source()

    def mapping(self) -> Mapping:
        return self.rows.laid_over(self.columns.laid_over(self._start))

    def accept(self) -> None:
        if self._soon.isActive():
            self.refresh()
        if self.outlook.errors:
            self.next_source = ""
            return
        if self.remembers.isChecked():
            self.outlook.case = remember(self.outlook, self._file)
        super().accept()

    def refresh(self) -> None:
        self._soon.stop()
        outlook = self.outlook = preview(self._case, self._file, self.mapping(), self._scenario)
        self.columns.show_proposals(outlook.mapping)
        self.rows.show_what_applies(outlook)
        if outlook.changes:
            self.preview.show_changes(outlook)
        else:
            self.preview.show_file(self._grid, self.header.value(), outlook)
        self._table.verticalHeader().setVisible(not outlook.changes)
        self._table.resizeColumnsToContents()
        self.summary.setText(outlook.summary if outlook.changes else "The file as it stands")
        self.status.set_role("warning" if outlook.errors else "note")
        self.status.say("\n".join(self._remarks()))
        for each in (self.import_button, self.next_button):
            each.setEnabled(not outlook.errors)

    def _remarks(self) -> list[str]:
        if errors := self.outlook.errors:
            advice = list(dict.fromkeys(_REMEDIES[error.kind] for error in errors if error.kind in _REMEDIES))
            return [f"{error.cell}: {error.message}" if error.cell else error.message for error in errors[:3]] + advice
        findings = self.outlook.findings
        told = [
            each.message for each in findings if each.severity == "warning" or each.kind == CONVERTED or not each.cell
        ]
        where = f"The rows go to the scenario {self._scenario}. The base case stays as it is."
        return told[:4] + [where] * bool(self._scenario)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        top = row(
            label("Read"), self.source, label("with headings in row"), self.header, label("into"), self.target, STRETCH
        )
        left = column(row(label("Columns", "heading"), STRETCH, self._recalled), self.columns)
        right = column(self.summary, self._table, self.rows, grows=self._table)
        middle = row(left, right, spacing=14, grows=right)
        foot = row(self.remembers, STRETCH, self.skip_button, self.next_button, buttons)
        self.setLayout(column(top, middle, self.status, foot, margin=14, spacing=12, grows=middle))
        self.resize(min(1280, self.screen().availableSize().width()), 660)

    def _open_source(self) -> None:
        source = self.source.currentText()
        try:
            self._grid = self._file.grid(source)
        except CaseError:
            self._grid = Grid("")  # the preview meets the same fault, and shows it
        header, sheet = proposed_place(self._case, self._file, source, self._in_view)
        with QSignalBlocker(self.header), QSignalBlocker(self.target):
            self.header.setRange(0, min(self._grid.height, 200))
            self.header.setValue(header)
            self.target.setCurrentText(sheet)
        has_next = self.source.currentIndex() < self.source.count() - 1
        self.next_button.setVisible(has_next)
        self.skip_button.setVisible(has_next)
        self._start_afresh()

    def _start_afresh(self) -> None:
        source, header, sheet = self.source.currentText(), self.header.value(), self.target.currentText()
        self._start, name = proposed_mapping(self._case, self._file, source, header, sheet)
        self._recalled.setText(name and f"As remembered for {name}")
        self.columns.start(self._start, headings_of(self._grid, header))
        self.rows.start(self._start)
        self.refresh()
        self.columns.fold({name for change in self.outlook.changes for name in change.new})
        goes_on = not name and self.next_button.isVisibleTo(self)
        for each in (self.import_button, self.next_button):
            each.setDefault((each is self.next_button) == goes_on)

    def _skip(self) -> None:
        self.source.setCurrentIndex(self.source.currentIndex() + 1)

    def _go_on(self) -> None:
        self.next_source = self.source.itemText(self.source.currentIndex() + 1)
        self.accept()
