"""Settings as a form: the usual settings and those that are set, with the others one click off."""

from collections.abc import Sequence

from engine.front.sheets import SETTINGS, Cell, Column, Draft, Kind
from gui.document import Document
from gui.tables.cell_text import column_help, unit_text
from gui.tables.grid_model import Entry, GridModel

_WRITTEN_BY_TANKLINE = ("format version", "plan fingerprint", "plan scenario")
_OFFERED = {name: setting for name, setting in SETTINGS.items() if name not in _WRITTEN_BY_TANKLINE}
_USUAL = {"name", "currency", "unit", "start", "objective", "shortage cost", "conversions"}
_TEXT = Column("", Kind.NAME, "")


class SettingsModel(GridModel):
    def __init__(self, document: Document, sheet: str) -> None:
        super().__init__(document, sheet)
        self.offered = _OFFERED
        self.wanted: set[str] = set()  # settings once shown stay, so that none goes from under the cursor
        self._shown: list[Column] = []

    def lay_out(self) -> tuple[int, list[tuple[str, str]]]:
        self._row_of = {self.rows.table.get(row, "setting"): [row] for row in reversed(self.rows_in_force())}
        self.wanted |= _USUAL | {name for name in _OFFERED if name in self._row_of}
        self._shown = [setting for name, setting in _OFFERED.items() if name in self.wanted]
        return len(self._shown), [("value", ""), ("meaning", "")]

    def spec(self, row: int, column: int) -> Column:
        return self._shown[row] if column == 0 and row < len(self._shown) else _TEXT

    def places(self, row: int, column: int) -> tuple[Sequence[int], str]:
        return self._row_of.get(self.spec(row, column).name, []), "value"

    def value(self, row: int, column: int) -> Cell:
        if column == 0:
            return super().value(row, column)
        return " ".join(line for line in column_help(self._shown[row]) if not line.startswith("One of"))

    def is_editable(self, row: int, column: int) -> bool:
        return column == 0 and row < len(self._shown)

    def row_heading(self, row: int) -> str:
        setting = self._shown[row]
        unit = unit_text(setting, self.document.case)
        return f"{setting.name} ({unit})" if unit else setting.name

    def write(self, draft: Draft, entries: list[Entry]) -> None:
        for row, column, value in entries:
            if rows := self.places(row, column)[0]:
                self.rows.write(draft, rows[0], "value", value)
            elif value is not None:
                draft.append(self.sheet, self.rows.new_row({"setting": self._shown[row].name, "value": value}))
