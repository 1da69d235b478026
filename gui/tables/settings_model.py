"""Settings as a form: every setting has a line, whether the sheet has a row for it or not."""

from collections.abc import Sequence

from engine.front.sheets import SETTINGS, Cell, Column, Draft, Kind
from gui.tables.cell_text import column_help, unit_text
from gui.tables.grid_model import Entry, GridModel

_SETTINGS = [setting for setting in SETTINGS.values() if not setting.help.startswith("Written by Tankline")]
_TEXT = Column("", Kind.NAME, "")


class SettingsModel(GridModel):
    def lay_out(self) -> tuple[int, list[tuple[str, str]]]:
        table = self.rows.table
        rows = [row for row in self.rows.shown if self.rows.scenario or table.get(row, "scenario") is None]
        self._row_of = {table.get(row, "setting"): [row] for row in reversed(rows)}
        return len(_SETTINGS), [("value", ""), ("meaning", "")]

    def spec(self, row: int, column: int) -> Column:
        return _SETTINGS[row] if column == 0 and row < len(_SETTINGS) else _TEXT

    def places(self, row: int, column: int) -> tuple[Sequence[int], str]:
        return self._row_of.get(self.spec(row, column).name, []), "value"

    def value(self, row: int, column: int) -> Cell:
        if column == 0:
            return super().value(row, column)
        return " ".join(line for line in column_help(_SETTINGS[row]) if not line.startswith("One of"))

    def is_editable(self, row: int, column: int) -> bool:
        return column == 0 and row < len(_SETTINGS)

    def row_heading(self, row: int) -> str:
        setting = _SETTINGS[row]
        unit = unit_text(setting, self.document.case)
        return f"{setting.name} ({unit})" if unit else setting.name

    def write(self, draft: Draft, entries: list[Entry]) -> None:
        for row, column, value in entries:
            if rows := self.places(row, column)[0]:
                self.rows.write(draft, rows[0], "value", value)
            elif value is not None:
                draft.append(self.sheet, self.rows.new_row({"setting": _SETTINGS[row].name, "value": value}))
