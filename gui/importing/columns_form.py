"""Where each of the sheet's columns comes from."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QLineEdit, QScrollArea, QSizePolicy

from engine.front.importing import MATRICES, Mapping, any_unit, unit_choices
from engine.front.sheets import slots
from gui.common.text import counted
from gui.common.widgets import STRETCH, column, flat_button, label, panel, row, tooltip

_UNREAD, _SAME, _FOR_NEW, _MATRIX = "(not read)", "(same for all rows)", "(for new rows)", "(the matrix)"
_USUAL = (
    "reference",
    "category",
    "price",
    "opening",
    "actual",
    "cost",
    "days",
    "setup days",
    "capacity",
    "holding cost",
)
_HELP = {"unit": "The file's column of units, such as t and kg.", "currency": "The file's column of currencies."}


def choices(options: dict[str, Any], width: int = 16) -> QComboBox:
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(width)
    for text, value in options.items():
        box.addItem(text, value)
    return box


def text_box(name: str, hint: str, text: str = "") -> QLineEdit:
    box = QLineEdit(text, placeholderText=hint)
    box.setAccessibleName(name)
    return box


class ColumnsForm(QScrollArea):
    """A line shows what is proposed until the planner touches it."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFixedWidth(self.fontMetrics().averageCharWidth() * 68)
        self.pickers: dict[str, QComboBox] = {}
        self.values: dict[str, QLineEdit] = {}
        self.units: dict[str, QLineEdit] = {}
        self._titles: dict[str, QLabel] = {}
        self._touched: set[str] = set()
        self._shown: set[str] = set()
        self._start = Mapping()

    def start(self, mapping: Mapping, headings: list[str]) -> None:
        sheet, form = mapping.target, QGridLayout()
        self._start, self._touched = mapping, set()
        self.pickers, self.values, self.units, self._titles = {}, {}, {}, {}
        self._shown = {name for name, spec in sheet.offered.items() if spec.required or name in _USUAL}
        names = [*sheet.offered, *(name for name in unit_choices(sheet) if name in _HELP or name in mapping.columns)]
        for at, name in enumerate(name for name in dict.fromkeys(names) if name not in ("scenario", "may wait")):
            spec = sheet.offered.get(name)
            special = [_UNREAD, *[_SAME, _FOR_NEW] * bool(spec), *[_MATRIX] * (name in MATRICES.get(sheet.name, ()))]
            picker = self.pickers[name] = choices(dict.fromkeys(special, "") | {text: text for text in headings}, 13)
            picker.setAccessibleName(name)
            value = self.values[name] = text_box(f"value of {name}", "value")
            value.setFixedWidth(80)
            title = self._titles[name] = label(name + " *" * bool(spec and spec.required))
            title.setToolTip(tooltip(spec.help if spec else _HELP.get(name, "")))
            picker.currentIndexChanged.connect(partial(self._touch, name))
            picker.activated.connect(partial(self._ask_for_value, name))
            value.textChanged.connect(partial(self._touch, name))
            form.addWidget(title, at, 0)
            form.addLayout(line := row(picker, value), at, 1)
            if spec and slots(spec):
                unit = self.units[name] = text_box(f"unit of {name}", "unit", mapping.units.get(name, ""))
                unit.setFixedWidth(80)
                unit.setToolTip(tooltip("The unit of the file's figures, such as kg, hours, USD/t or per t."))
                unit.textChanged.connect(self.changed)
                line.addWidget(unit)
        form.setColumnStretch(1, 1)
        self.more = flat_button(picture="more")
        self.more.clicked.connect(self._show_all)
        holder = panel(column(form, row(self.more, STRETCH), STRETCH, margin=9))
        holder.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)  # never wider than the form
        self.setWidget(holder)
        self.show_proposals(mapping)

    def laid_over(self, mapping: Mapping) -> Mapping:
        start = self._start
        columns, values, defaults = (
            {name: text for name, text in chosen.items() if name not in self._touched}
            for chosen in (start.columns, start.values, start.defaults)
        )
        matrix = "" if start.matrix in self._touched else start.matrix
        for name in self._touched:
            word, text = self.pickers[name].currentText(), self.values[name].text().strip()
            columns[name] = self.pickers[name].currentData()
            if word == _SAME and text:
                values[name] = text
            elif word in (_FOR_NEW, _UNREAD) and name in start.target.offered:
                defaults[name] = text if word == _FOR_NEW else ""
            elif word == _MATRIX:
                matrix = name
        units = {name: text for name, box in self.units.items() if (text := box.text().strip())}
        units = {name: text for name, text in units.items() if self._is_from_file(name)}
        return replace(mapping, columns=columns, values=values, defaults=defaults, units=units, matrix=matrix)

    def show_proposals(self, mapping: Mapping) -> None:
        for name in self.pickers.keys() - self._touched:
            text = mapping.values.get(name) or mapping.defaults.get(name, "")
            word = _SAME if mapping.values.get(name) else _FOR_NEW if text else _UNREAD
            with QSignalBlocker(self.pickers[name]), QSignalBlocker(self.values[name]):
                self.pickers[name].setCurrentText(_MATRIX if name == mapping.matrix else mapping.mapped.get(name, word))
                self.values[name].setText(text)
        self._show_lines()

    def fold(self, names: set[str]) -> None:
        """For columns that are filled without a heading of their own, as a forecast's periods are."""
        self._shown -= names
        self._show_lines()

    def _is_from_file(self, name: str) -> bool:
        return bool(self.pickers[name].currentData()) or self.pickers[name].currentText() == _MATRIX

    def _show_lines(self) -> None:
        self._shown |= {name for name, picker in self.pickers.items() if picker.currentText() != _UNREAD}
        for name, picker in self.pickers.items():
            is_shown = name in self._shown
            self._titles[name].setVisible(is_shown)
            picker.setVisible(is_shown)
            self.values[name].setVisible(picker.currentText() in (_SAME, _FOR_NEW))
            if name in self.units:
                self.units[name].setVisible(self._is_from_file(name))
                self.units[name].setPlaceholderText(any_unit(picker.currentData()) or "unit")
        hidden = [name for name, picker in self.pickers.items() if picker.isHidden()]
        self.more.setText(counted(len(hidden), "more column"))
        self.more.setToolTip(tooltip(", ".join(hidden)))
        self.more.setVisible(bool(hidden))

    def _show_all(self) -> None:
        self._shown |= set(self.pickers)
        self._show_lines()

    def _ask_for_value(self, name: str, *_: object) -> None:
        if self.pickers[name].currentText() in (_SAME, _FOR_NEW):
            self.values[name].show()
            self.values[name].setFocus()

    def _touch(self, name: str, *_: object) -> None:
        self._touched.add(name)
        self.changed.emit()
