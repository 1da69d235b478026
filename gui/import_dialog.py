"""Imports one table from another system, with a preview and a column mapping that is remembered."""

import json
from hashlib import sha256
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QGridLayout,
    QLineEdit,
    QRadioButton,
    QScrollArea,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)  # fmt: skip

from engine.data.case import Case, Table
from engine.data.cells import NUMERIC, format_cell
from engine.data.conversion import slots
from engine.data.findings import CaseError
from engine.data.schema import INPUT_SHEETS
from engine.files import importing
from engine.files.formats.grid import Grid
from engine.files.importing import ForeignFile, Imported, Mapping
from engine.files.layout.headings import any_unit
from gui.files.recent import usual_folder
from gui.tables.cell_text import unit_text
from gui.theme import theme
from gui.widgets import STRETCH, column, confirm_buttons, counted, label, row, tell, tooltip

PREVIEW_ROWS = 100
_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods)"
_DECIMALS = {"As the file shows": None, "1,250.5": ".", "1.250,5": ","}
_DAY_ORDERS = {"As the file shows": None, "Day first: 31/01": True, "Month first: 01/31": False}
_NOT_MAPPED, _CONSTANT = -1, -2


def ask_import(parent: QWidget, case: Case, sheet: str = "Demand", scenario: str = "") -> Imported | None:
    """The sheet as it is to be, with the import's notes; None if the planner cancels."""
    folder = str(QSettings().value("import/folder", str(usual_folder())))
    name, _ = QFileDialog.getOpenFileName(parent, "Import a table", folder, _FILES)
    if not name:
        return None
    QSettings().setValue("import/folder", str(Path(name).parent))
    try:
        file = ForeignFile(Path(name))
        dialog = ImportDialog(parent, case, file, sheet if sheet in INPUT_SHEETS else "Demand", scenario)
    except CaseError as error:
        tell(parent, str(error))
        return None
    imported = dialog.imported() if dialog.exec() else None
    dialog.deleteLater()
    return imported


def _choices(options: dict[str, Any]) -> QComboBox:
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(16)
    for text, value in options.items():
        box.addItem(text, value)
    return box


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget | None, case: Case, file: ForeignFile, sheet: str, scenario: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import from {file.name}")
        self._case, self._file, self._grid, self._scenario = case, file, Grid(""), scenario
        self._read = Imported(Table(INPUT_SHEETS[sheet]), [])
        self.source, self.target = _choices(dict.fromkeys(file.sheets)), _choices(dict.fromkeys(INPUT_SHEETS))
        self.target.setCurrentText(sheet)
        self.header = QSpinBox()
        self.header.setSpecialValueText("none")
        self.decimal, self.day_order = _choices(_DECIMALS), _choices(_DAY_ORDERS)
        self.append, self.replace = QRadioButton(), QRadioButton()
        self.append.setChecked(True)
        self.pickers: dict[str, QComboBox] = {}
        self.constants: dict[str, QLineEdit] = {}
        self.units: dict[str, QLineEdit] = {}
        self.conversions = QLineEdit(case.setting("conversions") or "")
        self.conversions.setPlaceholderText("such as 1 USD = 0.92 EUR; 1 m3 of Diesel = 0.84 t")
        self.conversions.setToolTip(tooltip("They are kept in the case's Settings."))
        self._conversions_row = QWidget()
        self.preview = QTableWidget()
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.status, self._recalled = label(wrap=True), label(role="muted")
        self._form = QScrollArea(widgetResizable=True)
        self._form.setMinimumWidth(430)
        buttons = confirm_buttons(self, "Import")
        self.import_button = buttons.button(QDialogButtonBox.StandardButton.Ok)
        # Typing a value or choosing a file's sheet sets off several changes, and a long file takes a moment to read.
        self._soon = QTimer(self, singleShot=True, interval=120)
        self._soon.timeout.connect(self.refresh)
        self._lay_out(buttons)
        self.source.currentIndexChanged.connect(self._open_source)
        self.target.currentIndexChanged.connect(self._build_form)
        self.header.valueChanged.connect(self._build_form)
        for box in (self.decimal, self.day_order):
            box.currentIndexChanged.connect(self._refresh_soon)
        self.conversions.textChanged.connect(self._refresh_soon)
        self._open_source()

    def mapping(self) -> Mapping:
        chosen = {name: picker.currentData() for name, picker in self.pickers.items()}
        typed = {name: self.constants[name].text() for name, index in chosen.items() if index == _CONSTANT}
        columns = {name: index for name, index in chosen.items() if index >= 0}
        sheet, formats = (
            INPUT_SHEETS[self.target.currentText()],
            (self.decimal.currentData(), self.day_order.currentData()),
        )
        constants = {name: text for name, text in typed.items() if text}
        units = {name: box.text().strip() for name, box in self.units.items() if name in columns and box.text().strip()}
        return Mapping(
            sheet, self.header.value() - 1, columns, constants, *formats, units, self.conversions.text().strip()
        )

    def imported(self) -> Imported:
        others = importing.with_conversions(self._case, self.conversions.text().strip())
        case = Case(self._case.tables | others)
        table = importing.merged(case, self._read.table, self.append.isChecked(), self._scenario)
        return Imported(table, self._read.findings, others)

    def accept(self) -> None:
        if self._soon.isActive():
            self.refresh()
        if self.import_button.isEnabled():
            self._remember()
            super().accept()

    def refresh(self) -> None:
        self._soon.stop()
        mapping = self.mapping()
        for name, picker in self.pickers.items():
            self.constants[name].setVisible(picker.currentData() == _CONSTANT)
        headings = self._headings()
        for name, box in self.units.items():
            box.setVisible(name in mapping.columns)
            box.setPlaceholderText((name in mapping.columns and any_unit(headings[mapping.columns[name]])) or "unit")
        try:
            self._read, obstacle = self._file.read(self.source.currentText(), mapping, self._case), ""
        except CaseError as error:
            self._read, obstacle = Imported(Table(mapping.sheet), []), str(error)
        table = self._read.table
        faults, obstacle = importing.faults(table, self._case), obstacle or self._obstacle()
        self._show(table, faults)
        self._show_choices(table)
        self._conversions_row.setVisible(
            bool(mapping.conversions) or any("Conversions" in f.message for f in self._read.findings)
        )
        self.import_button.setEnabled(not obstacle)
        self.status.setText(obstacle or self._outlook(table, faults))

    def _refresh_soon(self) -> None:
        self._soon.start()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        top = row(
            label("Read"), self.source, label("with headings in row"), self.header, label("into"), self.target, STRETCH
        )
        formats = row(label("Numbers"), self.decimal, label("Dates"), self.day_order, STRETCH)
        self._conversions_row.setLayout(row(label("Conversions"), self.conversions))
        left = column(row(label("Columns", "heading"), STRETCH, self._recalled), self._form)
        middle = row(
            left, column(label("Preview", "heading"), self.preview, formats, self._conversions_row), spacing=14
        )
        middle.setStretch(1, 1)
        self.setLayout(
            column(top, middle, self.status, row(self.append, self.replace, STRETCH, buttons), margin=14, spacing=12)
        )
        self.resize(1080, 600)

    def _open_source(self) -> None:
        try:
            self._grid = self._file.grid(self.source.currentText())
        except CaseError:
            self._grid = Grid("")  # the preview meets the same fault, and shows it
        with QSignalBlocker(self.header), QSignalBlocker(self.target):
            self.header.setRange(0, min(self._grid.height, 200))
            self.header.setValue(importing.guess_header(self._grid) + 1)
            if (sheet := QSettings().value(f"{self._memory_key()}/sheet")) in INPUT_SHEETS:
                self.target.setCurrentText(str(sheet))
        self._build_form()

    def _build_form(self) -> None:
        sheet, headings = INPUT_SHEETS[self.target.currentText()], self._headings()
        columns, constants, units = self._recall() or (importing.guess_columns(headings, sheet), {}, {})
        form, self.pickers, self.constants, self.units = QGridLayout(), {}, {}, {}
        for at, (name, declared) in enumerate(sheet.offered.items()):
            picker = self.pickers[name] = _choices({"(leave blank)": _NOT_MAPPED, "(same for all rows)": _CONSTANT})
            for index, heading in enumerate(headings):
                picker.addItem(heading, index)
            picker.setCurrentIndex(picker.findData(_CONSTANT if name in constants else columns.get(name, _NOT_MAPPED)))
            picker.currentIndexChanged.connect(self._refresh_soon)
            constant = self.constants[name] = QLineEdit(constants.get(name, ""), placeholderText="value")
            constant.textChanged.connect(self._refresh_soon)
            title = label(name + " *" * declared.required)
            title.setToolTip(tooltip(declared.help))
            picker.setAccessibleName(name)
            form.addWidget(title, at, 0)
            form.addLayout(line := row(picker, constant), at, 1)
            if slots(declared):
                unit = self.units[name] = QLineEdit(units.get(name, ""))
                unit.setFixedWidth(80)
                unit.setAccessibleName(f"unit of {name}")
                unit.setToolTip(
                    tooltip(
                        "The unit of the file's figures, if the file doesn't say.", "Such as kg, hours, USD/t or per t."
                    )
                )
                unit.textChanged.connect(self._refresh_soon)
                line.addWidget(unit)
        form.setColumnStretch(1, 1)
        form.setRowStretch(len(sheet.columns), 1)
        holder = QWidget()
        holder.setLayout(form)
        self._form.setWidget(holder)
        self.refresh()

    def _show_choices(self, table: Table) -> None:
        present = counted(len(importing.replaced_rows(self._case, table, self._scenario)), "row")
        owner = f" in the scenario {self._scenario}".replace("&", "&&") if self._scenario else ""
        self.append.setText(f"&Add to the {present} of {table.sheet.name}{owner}")
        self.replace.setText("&Replace them")

    def _obstacle(self) -> str:
        table = self._read.table
        if missing := [c.name for c in table.sheet.columns if c.required and c.name not in table.columns]:
            return f"Choose a column, or one value for all rows, for: {', '.join(missing)}."
        if error := next((note for note in self._read.findings if note.severity == "error"), None):
            return error.message
        return "" if len(table) else "There are no rows below the headings."

    def _outlook(self, table: Table, faults: dict[str, dict[object, str]]) -> str:
        count = sum(cell in found for name, found in faults.items() if found for cell in table.columns[name])
        sentences = [f"{counted(len(table), 'row')} will be imported."]
        if self._scenario:
            sentences.append("The base case stays as it is. In the scenario, a row replaces the base row with its key.")
        if count:
            first = next(found[cell] for name, found in faults.items() for cell in table.columns[name] if cell in found)
            sentences.append(f"{counted(count, 'cell')} will be marked for you to mend. {first}")
        return " ".join(
            sentences + [note.message for note in self._read.findings if "is converted" in note.message][:3]
        )

    def _show(self, table: Table, faults: dict[str, dict[object, str]]) -> None:
        names = [name for name in table.sheet.by_name if name in table.columns]
        self.preview.clear()
        self.preview.setColumnCount(len(names))
        self.preview.setRowCount(min(len(table), PREVIEW_ROWS))
        units = [unit_text(table.sheet.by_name[name], self._case) for name in names]
        self.preview.setHorizontalHeaderLabels(
            [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=True)]
        )
        for index, name in enumerate(names):
            side = (
                Qt.AlignmentFlag.AlignRight if table.sheet.by_name[name].kind in NUMERIC else Qt.AlignmentFlag.AlignLeft
            )
            for at, cell in enumerate(table.columns[name][:PREVIEW_ROWS]):
                item = QTableWidgetItem(format_cell(cell))
                item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
                if cause := faults[name].get(cell):
                    item.setBackground(QColor(theme.colours.error_fill))
                    item.setToolTip(tooltip(cause))
                self.preview.setItem(at, index, item)
        self.preview.resizeColumnsToContents()

    def _headings(self) -> list[str]:
        return importing.headings_of(self._grid, self.header.value() - 1)

    def _memory_key(self) -> str:
        return "import/" + sha256(importing.signature(self._headings()).encode()).hexdigest()[:16]

    def _remember(self) -> None:
        mapping, headings = self.mapping(), self._headings()
        choices = {
            "columns": {name: headings[index] for name, index in mapping.columns.items()},
            "constants": mapping.constants,
            "units": mapping.units,
            "formats": [self.decimal.currentIndex(), self.day_order.currentIndex()],
            "append": self.append.isChecked(),
        }
        QSettings().setValue(f"{self._memory_key()}/sheet", mapping.sheet.name)
        QSettings().setValue(f"{self._memory_key()}/{mapping.sheet.name}", json.dumps(choices))

    def _recall(self) -> tuple[dict[str, int], dict[str, str], dict[str, str]] | None:
        """The choices last made for a file with these headings."""
        self._recalled.clear()
        headings = self._headings()
        try:
            choices = json.loads(str(QSettings().value(f"{self._memory_key()}/{self.target.currentText()}", "")))
            columns = {name: headings.index(text) for name, text in choices["columns"].items()}
            for box, index in zip((self.decimal, self.day_order), choices["formats"], strict=True):
                box.setCurrentIndex(index)
            (self.append if choices["append"] else self.replace).setChecked(True)
            self._recalled.setText("As you chose last time")
            return columns, choices["constants"], choices.get("units", {})
        except (ValueError, KeyError, TypeError):
            return None
