"""What every layout of a sheet shares: colours, faults, tooltips, drop-downs, and entering text as one step of undo."""

from collections.abc import Callable, Iterable, Sequence
from itertools import takewhile
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor

from engine.api import Finding
from engine.front.sheets import (
    NUMERIC,
    Cell,
    Column,
    Draft,
    Kind,
    RefusedEdit,
    SheetRows,
    Unreadable,
    format_cell,
    known_names,
    parse_block,
    suggestions,
)
from gui.common.theme import theme
from gui.common.widgets import NO_PARENT, Index, tooltip
from gui.document import Document
from gui.tables.cell_text import column_help, decimal_mark, shown_text, typing_convention

Entry = tuple[int, int, Cell]  # row, column, value
_ROLE = Qt.ItemDataRole
_READ = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_WRITE = _READ | Qt.ItemFlag.ItemIsEditable
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value
AMOUNTS = ("quantity", "minimum", "leaves", "resting")  # these add up where one cell stands for several rows


def _together(values: list[Cell], column: str) -> Cell:
    if len(values) > 1 and column in AMOUNTS:
        numbers = [value for value in values if isinstance(value, float)]
        return sum(numbers) if numbers else None
    return values[0] if values else None


class GridModel(QAbstractTableModel):
    """A layout says which cells of the sheet stand at a row and column, and how a value is written there."""

    refused = Signal(str)
    refreshed = Signal()
    grows = False  # has a spare row at the end to type in

    def __init__(self, document: Document, sheet: str) -> None:
        super().__init__()
        self.document, self.sheet = document, sheet
        self.rows = SheetRows(document.case, sheet, document.scenario)
        self.headings: list[tuple[str, str]] = []  # name and unit
        self._count = 0
        self._faults: dict[tuple[int | None, str], Finding] = {}
        self._roles: dict[int, Callable[[int, int], Any]] = {
            _ROLE.DisplayRole: self.text,
            _ROLE.EditRole: lambda row, column: format_cell(self.value(row, column), decimal_mark()),
            _ROLE.BackgroundRole: self._fill,
            _ROLE.TextAlignmentRole: lambda row, column: _RIGHT if self.spec(row, column).kind in NUMERIC else None,
            _ROLE.ToolTipRole: self._tooltip,
        }

    def lay_out(self) -> tuple[int, list[tuple[str, str]]]:
        """Arrange `rows`, and give the number of rows, without the spare one, and the headings."""
        raise NotImplementedError

    def spec(self, row: int, column: int) -> Column:
        """What that cell takes."""
        raise NotImplementedError

    def places(self, row: int, column: int) -> tuple[Sequence[int], str]:
        """The sheet's rows and column behind that cell."""
        raise NotImplementedError

    def write(self, draft: Draft, entries: list[Entry]) -> None:
        """Rows may lie past the end."""
        raise NotImplementedError

    def sheet_rows(self, row: int) -> Sequence[int]:
        """All the sheet's rows behind that row."""
        return self.places(row, 0)[0]

    def row_names(self, row: int) -> dict[str, Cell]:
        """The cells that narrow a drop-down in that row."""
        return {}

    def show_named(self, headings: list[str]) -> list[int] | None:
        """If these all name columns of the sheet, bring those into the layout and give their places."""
        return None

    def is_editable(self, row: int, column: int) -> bool:
        return True

    def row_heading(self, row: int) -> str:
        return str(row + 1) if row < self.filled_rows else "+"

    @property
    def name_columns(self) -> int:
        """How many columns at the left say what a row is about."""
        leading = range(min(2, len(self.headings)) if self.grows else 0)
        return sum(1 for _ in takewhile(lambda column: self.spec(0, column).key, leading))

    @property
    def filled_rows(self) -> int:
        return self._count - self.grows

    def rows_in_force(self) -> Sequence[int]:
        """The sheet's rows as shown, but for the base case without those of its scenarios."""
        owners = self.rows.table.column("scenario")
        return [row for row in self.rows.shown if self.rows.scenario or owners[row] is None]

    def value(self, row: int, column: int) -> Cell:
        rows, name = self.places(row, column)
        return _together([self.rows.get(each, name) for each in rows], name)

    def text(self, row: int, column: int) -> str:
        text = shown_text(self.value(row, column))
        if self.rows.scenario and text:
            rows, name = self.places(row, column)
            if any(self.rows.effective(each, name) != self.rows.get(each, name) for each in rows):
                return f"{text} → {shown_text(_together([self.rows.effective(each, name) for each in rows], name))}"
        return text

    def choices(self, row: int, column: int) -> list[str]:
        spec = self.spec(row, column)
        if spec.kind is Kind.YES_NO:
            return ["yes", "no"]
        if spec.refers:
            return known_names(self.document.case, spec, self.row_names(row))
        return list(spec.choices) or suggestions(self.document.case, spec)

    def fault(self, row: int, column: int) -> Finding | None:
        rows, name = self.places(row, column)
        for each in rows:
            value = self.rows.get(each, name)
            if isinstance(value, Unreadable):
                return Finding("error", value.cause)
            if self._faults:
                found = self._faults.get((self.rows.source(each, name), name)) or self._faults.get((each, ""))
                if found:
                    return found
        return None

    def enter(self, texts: Iterable[tuple[int, int, str]], step: str) -> None:
        """Parse typed or pasted text. As in a file, the block's own spellings settle what could be read in two ways."""
        specified = [(row, column, self.spec(row, column), text) for row, column, text in texts]
        distinct = {(id(spec), text): spec for _, _, spec, text in specified}
        block = [[text for _, text in distinct]]
        values = parse_block(block, list(distinct.values()), typing_convention(self.document.case))[0]
        parsed = dict(zip(distinct, values, strict=True))
        self.put([(row, column, parsed[id(spec), text]) for row, column, spec, text in specified], step)

    def put(self, entries: list[Entry], step: str) -> None:
        editable = [entry for entry in entries if self.is_editable(entry[0], entry[1])]
        self.edit(lambda draft: self.write(draft, editable), step)

    def edit(self, change: Callable[[Draft], object], step: str) -> None:
        draft = Draft(self.document.case)
        try:
            change(draft)
        except RefusedEdit as refusal:
            self.refresh()
            self.refused.emit(str(refusal))
        else:
            self.document.replace_tables(draft.finish(), f"{step} in {self.sheet}")

    def refresh(self) -> None:
        """Catch up with the document. The view keeps its place unless the columns change."""
        self.rows = SheetRows(self.document.case, self.sheet, self.document.scenario)
        count, headings = self.lay_out()
        count += self.grows
        if [name for name, _ in headings] != [name for name, _ in self.headings]:
            self.beginResetModel()
            self._count, self.headings = count, headings
            self.endResetModel()
        elif count > self._count:
            self.beginInsertRows(NO_PARENT, self._count, count - 1)
            self._count = count
            self.endInsertRows()
        elif count < self._count:
            self.beginRemoveRows(NO_PARENT, count, self._count - 1)
            self._count = count
            self.endRemoveRows()
        self.headings = headings
        self.mark_faults()

    def mark_faults(self) -> None:
        findings = [each for each in self.document.findings if each.sheet == self.sheet and each.severity != "note"]
        findings.sort(key=lambda finding: finding.severity == "error")
        self._faults = {(finding.row, finding.column): finding for finding in findings}
        self.refreshed.emit()

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _WRITE if self.is_editable(index.row(), index.column()) else _READ

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        answer = self._roles.get(role)
        return answer(index.row(), index.column()) if answer else None

    def setData(self, index: Index, value: Any, role: int = _ROLE.EditRole) -> bool:
        if value != self.data(index, _ROLE.EditRole) or isinstance(self.value(index.row(), index.column()), Unreadable):
            self.enter([(index.row(), index.column(), value)], "Typing")
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self.row_heading(section) if role == _ROLE.DisplayRole else None
        if role == _ROLE.ToolTipRole and self.grows:
            return tooltip(*column_help(self.spec(0, section)))
        return self.headings[section][0] if role == _ROLE.DisplayRole and section < len(self.headings) else None

    def _in_scenario(self, row: int, column: int) -> bool:
        if not self.rows.scenario and "scenario" not in self.rows.table.columns:
            return False
        rows, name = self.places(row, column)
        return any(self.rows.in_scenario(each, name) for each in rows)

    def _fill(self, row: int, column: int) -> QColor | None:
        if fault := self.fault(row, column):
            return QColor(theme.colours.error_fill if fault.severity == "error" else theme.colours.warning_fill)
        if self._in_scenario(row, column):
            return QColor(theme.colours.scenario_fill)
        return None if self.is_editable(row, column) else QColor(theme.colours.window)

    def _tooltip(self, row: int, column: int) -> str | None:
        if fault := self.fault(row, column):
            return tooltip(fault.message)
        rows, name = self.places(row, column)
        if self.rows.scenario and self._in_scenario(row, column) and self.rows.table.get(rows[0], "scenario") is None:
            return tooltip(f"In the base case: {shown_text(self.rows.table.get(rows[0], name)) or 'blank'}")
        text = self.text(row, column)
        return tooltip(text) if len(text) > 30 else None
