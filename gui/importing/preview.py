"""What an import would change, or the file's own cells while that can't be said."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor

from engine.front.importing import (
    CANCELLED,
    CHANGED,
    NEW,
    SAME,
    Change,
    Grid,
    Imported,
    cell_name,
    heading_text,
    headings_of,
)
from engine.front.sheets import NUMERIC, SHEETS
from gui.common.theme import theme
from gui.common.widgets import NO_PARENT, Index, tooltip
from gui.tables.cell_text import shown_text, unit_text

_ROLE = Qt.ItemDataRole
_ORDER = (CANCELLED, NEW, CHANGED, SAME)
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value


class PreviewModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.headings: list[str] = []
        self._count, self._first = 0, 1
        self._cell: Callable[[int, int], dict[int, Any]] = lambda row, column: {}

    def show_changes(self, imported: Imported) -> None:
        changes: list[Change] = sorted(imported.changes, key=lambda change: _ORDER.index(change.what))
        sheets = list(dict.fromkeys(change.sheet for change in imported.changes))
        told = {name for change in changes for name in change.stated}
        told |= {name for change in changes if change.what in (NEW, CHANGED) for name in change.differing}
        filled = {name for change in changes for name in change.old}
        specs = {
            name: spec for sheet in sheets for name, spec in SHEETS[sheet].offered.items()
            if name in told - {"may wait"} or (spec.key and name in filled)
        }  # fmt: skip
        names = list(specs)

        def cell(row: int, column: int) -> dict[int, Any]:
            change, colours = changes[row], theme.colours
            quiet: dict[int, Any] = {_ROLE.ForegroundRole: QColor(colours.muted)} if change.what == SAME else {}
            if column == 0:
                word = ("as before" if change.what == SAME else change.what) + ", waits" * change.waits
                fill = {NEW: colours.note_fill, CANCELLED: colours.error_fill}.get(change.what)
                text = f"{change.sheet}: {word}" if len(sheets) > 1 else word
                return quiet | {_ROLE.DisplayRole: text, _ROLE.BackgroundRole: fill and QColor(fill)}
            name = names[column - 1]
            old, new = shown_text(change.old.get(name)), shown_text(change.new.get(name))
            roles = quiet | {_ROLE.TextAlignmentRole: _RIGHT if specs[name].kind in NUMERIC else None}
            if change.what == CHANGED and name in change.differing:
                text = f"{old} → {new or 'blank'}" if old else new
                return roles | {_ROLE.DisplayRole: text, _ROLE.BackgroundRole: QColor(colours.warning_fill)}
            return roles | {_ROLE.DisplayRole: new or old}

        units = {name: unit_text(spec, imported.case) for name, spec in specs.items()}
        self._show(["", *(f"{name} ({unit})" if unit else name for name, unit in units.items())], len(changes), cell, 0)

    def show_file(self, grid: Grid, header: int, imported: Imported) -> None:
        faults = {finding.cell: finding.message for finding in imported.errors}

        def cell(row: int, column: int) -> dict[int, Any]:
            roles: dict[int, Any] = {_ROLE.DisplayRole: heading_text(grid.columns[column][header + row])}
            if fault := faults.get(cell_name(header + row, column)):
                roles |= {_ROLE.BackgroundRole: QColor(theme.colours.error_fill), _ROLE.ToolTipRole: tooltip(fault)}
            return roles

        self._show(headings_of(grid, header), max(0, grid.height - header), cell, header + 1)

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        return self._cell(index.row(), index.column()).get(role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        return self.headings[section] if orientation == Qt.Orientation.Horizontal else str(section + self._first)

    def _show(self, headings: list[str], count: int, cell: Callable[[int, int], dict[int, Any]], first: int) -> None:
        self.beginResetModel()
        self.headings, self._count, self._cell, self._first = headings, count, cell, first
        self.endResetModel()
