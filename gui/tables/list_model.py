"""A sheet as a list of rows. Sorting and filtering change the view alone, since the order of rows has meaning."""

from collections.abc import Callable, Sequence
from typing import Any

from engine.front.sheets import SHEETS, Cell, Column, Draft, Kind, carry_renames, fold, value_column
from gui.common.text import counted
from gui.document import Document
from gui.tables.cell_text import shown_text, unit_text
from gui.tables.grid_model import Entry, GridModel

# Beside keys and required columns, what an empty sheet offers to begin with.
_USUAL = {
    "Settings": ("value",),
    "Periods": ("days",),
    "Locations": ("kind",),
    "Tanks": ("opening", "capacity", "minimum", "holding cost", "end minimum"),
    "Supply": ("quantity",),
    "Reactors": ("initial mode",),
    "Modes": ("cost per day", "start cost", "setup days", "min run days"),
    "Changeovers": ("cost", "days", "forbidden"),
    "Recipes": ("makes", "uses", "cost"),
    "Resources": ("limit per day",),
    "Resource use": ("per day",),
    "Outages": ("until",),
    "Purchases": ("price", "limit per day"),
    "Demand": ("price", "shortage cost"),
    "Lanes": ("cost", "days", "limit per day"),
    "Vessels": ("cost per mile", "hire per day", "start"),
    "Fixed runs": ("days",),
    "Tank farm": ("swings to", "heel", "opening"),
    "Blends": ("min share", "max share", "cost"),
    "Qualities": ("unit", "law"),
    "Product qualities": ("value", "minimum", "maximum"),
    "Budgets": ("until", "minimum", "maximum"),
    "Budget use": ("factor",),
    "Aboard": ("quantity",),
    "Fixed cargo": ("loaded", "discharged"),
    "Routes": ("load at", "discharge at"),
}
_RARE_KEYS = ("recipe", "category", "slice", "order")  # beside those that came with format version 2


class ListModel(GridModel):
    grows = True

    def __init__(self, document: Document, sheet: str) -> None:
        super().__init__(document, sheet)
        self.columns: list[Column] = []
        self.offered = SHEETS[sheet].offered
        self.wanted: set[str] = set()  # columns once shown stay, so that none goes from under the cursor
        self.sorting: tuple[str, bool] | None = None  # the column, and whether descending
        self.filters: dict[str, set[str]] = {}  # by column: the texts to keep
        self.filter_text = ""
        self._order: Sequence[int] = ()
        self._arranged: tuple[object, Sequence[int]] | None = None  # the settings and rows that `_order` was made for
        self._is_appending = False
        self._typed: tuple[str, int] | None = None  # the scenario and row last added by typing

    def needed_columns(self) -> set[str]:
        table = self.rows.table
        used = {name for name, cells in table.columns.items() if cells.count(None) < len(cells)}
        keys = {
            c.name for c in table.sheet.columns if c.required or (c.key and c.since == 1 and c.name not in _RARE_KEYS)
        }
        if self.sheet == "Outages" and not len(self.document.case["Vessels"]):
            keys -= {"vessel", "port"}
        if self.sheet == "Outages" and len(self.document.case["Tank farm"]):
            keys |= {"tank"}
        if self.sheet == "Reactors":  # its blank means one mode a period, which may leave a case without a plan
            keys |= {"operation"}
        if self.sheet == "Modes" and len(self.document.case["Blends"]):
            keys |= {"blends", "rate"}
        return used | keys

    def lay_out(self) -> tuple[int, list[tuple[str, str]]]:
        self.wanted |= self.needed_columns() | set(() if len(self.rows.table) else _USUAL.get(self.sheet, ()))
        names = self.wanted - {"scenario"} if self.rows.scenario else self.wanted
        self.columns = [column for column in SHEETS[self.sheet].columns if column.name in names]
        self._arrange()
        return len(self._order), [(column.name, unit_text(column, self.document.case)) for column in self.columns]

    def spec(self, row: int, column: int) -> Column:
        spec = self.columns[column]
        return value_column(self.row_names(row).get("setting")) if spec.kind is Kind.SETTING else spec

    def places(self, row: int, column: int) -> tuple[Sequence[int], str]:
        return self._order[row : row + 1], self.columns[column].name

    def row_names(self, row: int) -> dict[str, Cell]:
        return self.rows.cells(self._order[row]) if row < len(self._order) else {}

    def row_heading(self, row: int) -> str:
        return str(self._order[row] + 1) if row < len(self._order) else "+"

    def write(self, draft: Draft, entries: list[Entry]) -> None:
        added: dict[int, dict[str, Any]] = {}
        for row, column, value in entries:
            name = self.columns[column].name
            if row < len(self._order):
                self.rows.write(draft, self._order[row], name, value)
            elif value is not None:
                added.setdefault(row, {})[name] = value
        if not self.rows.scenario and (count := carry_renames(draft, self.sheet)):
            self.document.message.emit(f"Renamed in {counted(count, 'other cell')} too.")
        if added:
            first = draft.append(self.sheet, *map(self.rows.new_row, added.values()))
            self._typed = (self.rows.scenario, first) if len(entries) == 1 else None
            self._is_appending = True

    def insert_rows(self, at: int, count: int) -> int:
        """Blank rows above that one. Returns where they stand, once sorting and filters are out of the way."""
        if self.rows.scenario:
            return self.filled_rows  # a scenario's own rows always come last
        before = self._order[at] if at < len(self._order) else len(self.rows.table)
        self.show_all()
        self.edit(lambda draft: draft.insert(self.sheet, before, [self.rows.new_row({})] * count), "Insert rows")
        return self._order.index(before)

    def show_named(self, headings: list[str]) -> list[int] | None:
        names = [fold(heading) for heading in headings]
        known = SHEETS[self.sheet].by_name.keys() - ({"scenario"} if self.rows.scenario else set())
        if len(known & set(names)) < len(names):
            return None
        self.wanted.update(names)
        self.refresh()
        return [[column.name for column in self.columns].index(name) for name in names]

    def show_all(self) -> None:
        self.sorting, self.filters, self.filter_text = None, {}, ""

    def reveal(self, row: int | None, column: str) -> tuple[int, int]:
        """Bring a cell of the sheet into the layout, and give its place there."""
        row = next((base for (base, _), source in self.rows.laid.items() if source == row), row)
        if row is not None and row not in self._order:
            self.show_all()
        self.wanted |= {column} & SHEETS[self.sheet].by_name.keys()
        self.refresh()
        names = [spec.name for spec in self.columns]
        at = self._order.index(row) if row is not None and row in self._order else 0
        return at, names.index(column) if column in names else 0

    def texts_of(self, column: str) -> list[str]:
        """The column's distinct values, for its filter."""
        values = set(self.rows.column(column))
        return list(dict.fromkeys(map(shown_text, sorted(values, key=self._sort_key(column)))))

    def _arrange(self) -> None:
        """As in a spreadsheet, a row keeps its place while it is edited, and new rows stay where they were typed."""
        shown, settings = self._with_typed_row(), (self.sorting, dict(self.filters), self.filter_text)
        before = self._arranged[1] if self._arranged and self._arranged[0] == settings else None
        if not any(settings):
            self._order = shown
        elif before is not None and self._is_appending and shown[: len(before)] == before:
            self._order = [*self._order, *shown[len(before) :]]
        elif before != shown:
            self._order = self._sorted(self._filtered(shown))
        self._arranged, self._is_appending = (settings, shown), False

    def _with_typed_row(self) -> Sequence[int]:
        """A scenario's half-typed row may have a base row's key. It mustn't merge into that from under the cursor."""
        rows, last = self.rows, len(self.rows.table) - 1
        if rows.scenario and self._typed == (rows.scenario, last) and last not in rows.shown:
            return [*rows.shown, last]
        if self._typed != (rows.scenario, last):
            self._typed = None
        return rows.shown

    def _filtered(self, rows: Sequence[int]) -> Sequence[int]:
        for name, texts in self.filters.items():
            cells = self.rows.column(name)
            kept = {cell for cell in set(cells) if shown_text(cell) in texts}
            rows = [row for row in rows if cells[row] in kept]
        for word in fold(self.filter_text).split():
            found: set[int] = set()
            for column in self.columns:
                cells = self.rows.column(column.name)
                if hits := {cell for cell in set(cells) if holds(cell, word)}:
                    found.update(row for row in rows if cells[row] in hits)
            rows = sorted(found)
        return rows

    def _sorted(self, rows: Sequence[int]) -> Sequence[int]:
        if self.sorting is None:
            return rows
        name, descending = self.sorting
        cells = self.rows.column(name)
        ordered = sorted(set(cells) - {None}, key=self._sort_key(name), reverse=descending)
        rank = {cell: place for place, cell in enumerate([*ordered, None])}
        return sorted(rows, key=list(map(rank.__getitem__, cells)).__getitem__)

    def _sort_key(self, column: str) -> Callable[[Cell], tuple[int, float, str]]:
        """Numbers by size, periods as the calendar has them, then text."""
        names = self.document.case["Periods"].column("period")
        is_period = SHEETS[self.sheet].by_name[column].kind is Kind.PERIOD
        places = {name: place for place, name in enumerate(names)} if is_period else {}

        def key(cell: Cell) -> tuple[int, float, str]:
            if type(cell) is float:
                return 0, cell, ""
            return (0, places[cell], "") if cell in places else (1, 0.0, fold(shown_text(cell)))

        return key


def holds(cell: Cell, text: str) -> bool:
    """Whether a search for that folded text finds the cell. Numbers are found with or without thousands marks."""
    if type(cell) is float:
        return text[-1].isdigit() and (text in f"{cell:.15g}" or text in shown_text(cell))
    return text in fold(shown_text(cell))
