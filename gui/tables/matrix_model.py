"""One reactor's changeovers as a matrix, from the mode of the row to the mode of the column."""

from collections.abc import Sequence

from engine.front.sheets import SHEETS, Cell, Column, Draft, fold, folded, known_names
from gui.document import Document
from gui.tables.cell_text import unit_text
from gui.tables.grid_model import Entry, GridModel

_COLUMNS = SHEETS["Changeovers"].by_name


class MatrixModel(GridModel):
    """Shows the base rows; changes over time are made in the list."""

    def __init__(self, document: Document, sheet: str) -> None:
        super().__init__(document, sheet)
        self.measure = "cost"
        self.reactor = ""
        self._modes: list[str] = []
        self._row_of: dict[tuple[Cell, Cell], list[int]] = {}

    def options(self) -> list[str]:
        return ["cost", "days", "forbidden"]

    def reactors(self) -> list[str]:
        return known_names(self.document.case, _COLUMNS["reactor"], {})

    def lay_out(self) -> tuple[int, list[tuple[str, str]]]:
        case, table, reactors = self.document.case, self.rows.table, self.reactors()
        if self.reactor not in reactors:
            self.reactor = next((name for name in table.column("reactor") + reactors if name in reactors), "")
        self._modes = known_names(case, _COLUMNS["from"], {"reactor": self.reactor}) if self.reactor else []
        self._row_of = {
            (folded(table.get(row, "from")), folded(table.get(row, "to"))): [row]
            for row in self.rows_in_force()
            if folded(table.get(row, "reactor")) == fold(self.reactor) and table.get(row, "period") is None
        }
        unit = unit_text(_COLUMNS[self.measure], case)
        return len(self._modes), [(f"to {mode}", unit) for mode in self._modes]

    def spec(self, row: int, column: int) -> Column:
        return _COLUMNS[self.measure]

    def places(self, row: int, column: int) -> tuple[Sequence[int], str]:
        return self._row_of.get((fold(self._modes[row]), fold(self._modes[column])), []), self.measure

    def is_editable(self, row: int, column: int) -> bool:
        return row != column and row < len(self._modes)

    def row_heading(self, row: int) -> str:
        return f"from {self._modes[row]}" if row < len(self._modes) else ""

    def write(self, draft: Draft, entries: list[Entry]) -> None:
        for row, column, value in entries:
            key = {"reactor": self.reactor, "from": self._modes[row], "to": self._modes[column]}
            if rows := self.places(row, column)[0]:
                self.rows.write(draft, rows[0], self.measure, value)
                if not self.rows.scenario:
                    draft.drop_if_bare(self.sheet, rows[0], key)
            elif value is not None:
                draft.append(self.sheet, self.rows.new_row(key | {self.measure: value}))
