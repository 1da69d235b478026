"""A case as typed: tables of cells, faults included, with its plan sheets beside them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from engine.data.columns import Sheet
from engine.data.conversion import Label, Measures
from engine.data.findings import Finding, Severity
from engine.data.schema import PLAN_SHEETS, SETTINGS, SHEETS

NEW_ROW = -1


@dataclass(frozen=True)
class Unreadable:
    """A cell that doesn't hold what its column takes. It keeps its text, so that nothing is lost."""

    text: str
    cause: str


Cell = str | float | bool | Unreadable | None


class Origin(Protocol):
    """Where a table's cells stand in the planner's file."""

    def address(self, row_id: int, column: str) -> str:
        """Such as D2; empty if the file has no such cell."""


@dataclass(frozen=True, eq=False)
class Written:
    """For the columns whose unit the file names. The lists go by row id."""

    labels: dict[str, list[Label]]  # each ends with that of a new row, so that NEW_ROW finds it
    figures: dict[str, list[Cell]]
    headings: dict[str, str]  # that say the unit
    measures: Measures | None = None  # that the table's values are in; None while they are the figures


def column_letters(index: int) -> str:
    letters = ""
    while index >= 0:
        index, letter = divmod(index, 26)
        letters, index = chr(ord("A") + letter) + letters, index - 1
    return letters


@dataclass(eq=False)
class Table:
    """One sheet, by columns. A column that isn't in `columns` is blank throughout."""

    sheet: Sheet
    columns: dict[str, list[Cell]] = field(default_factory=dict)
    row_ids: list[int] = field(default_factory=list)  # follow the rows through edits; `origin` and `written` read them
    written: Written | None = field(default=None, kw_only=True)  # the units that the file names
    origin: Origin | None = None
    calculated: dict[tuple[int, str], Cell] | None = None  # by row id and column: what formulas give since edits

    @classmethod
    def from_rows(cls, sheet: str, rows: Iterable[Mapping[str, Any]]) -> "Table":
        table = cls(SHEETS[sheet])
        table.insert(0, rows)
        return table

    def __len__(self) -> int:
        return len(self.row_ids)

    def column(self, name: str) -> list[Any]:
        """The column's cells, to be read only."""
        return self.columns.get(name) or [None] * len(self)

    def is_filled(self, name: str) -> bool:
        return any(cell is not None for cell in self.columns.get(name, ()))

    def row(self, row: int) -> dict[str, Any]:
        """The row's non-blank cells."""
        return {name: cells[row] for name, cells in self.columns.items() if cells[row] is not None}

    def rows(self) -> Iterator[dict[str, Any]]:
        return map(self.row, range(len(self)))

    def get(self, row: int, column: str) -> Cell:
        return self.columns[column][row] if column in self.columns else None

    def set(self, row: int, column: str, value: Cell) -> None:
        self._cells(column)[row] = _cell(value)

    def insert(self, at: int, rows: Iterable[Mapping[str, Any]], row_ids: list[int] | None = None) -> None:
        rows = list(rows)
        for name in dict.fromkeys(name for row in rows for name in row):
            self._cells(name)
        for name, cells in self.columns.items():
            cells[at:at] = [_cell(row.get(name)) for row in rows]
        self.row_ids[at:at] = row_ids or [NEW_ROW] * len(rows)

    def take(self, rows: Iterable[int]) -> "Table":
        """A new table of these rows, in this order."""
        rows = list(rows)
        columns = {name: [cells[row] for row in rows] for name, cells in self.columns.items()}
        return replace(self, columns=columns, row_ids=[self.row_ids[row] for row in rows])

    def copy(self) -> "Table":
        columns = {name: cells.copy() for name, cells in self.columns.items()}
        return replace(self, columns=columns, row_ids=self.row_ids.copy())

    def address(self, row: int, column: str) -> str:
        """The cell in the planner's file, or where it stands in a plain sheet if there is no file yet."""
        if self.origin is not None and self.row_ids[row] != NEW_ROW:
            return self.origin.address(self.row_ids[row], column) or f"row {row + 2}"
        names = [name for name in self.sheet.by_name if name in self.columns or name == column]
        return f"{column_letters(names.index(column))}{row + 2}"

    def finding(self, severity: Severity, row: int, column: str, message: str) -> Finding:
        return Finding(severity, message, self.sheet.name, row, column, self.address(row, column))

    def _cells(self, column: str) -> list[Cell]:
        if column not in self.sheet.by_name:
            raise KeyError(f"{self.sheet.name} has no column {column!r}")
        if column not in self.columns:
            self.columns[column] = [None] * len(self)
        return self.columns[column]


def _cell(value: Any) -> Cell:
    return float(value) if type(value) is int else value


@dataclass(eq=False)
class Case:
    tables: dict[str, Table] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)  # from reading: the import report and faults of layout
    source: Any = None  # what engine.files needs to save into the planner's own file

    @classmethod
    def from_rows(cls, sheets: Mapping[str, Iterable[Mapping[str, Any]]]) -> "Case":
        return cls({name: Table.from_rows(name, rows) for name, rows in sheets.items()})

    def __getitem__(self, sheet: str) -> Table:
        """An absent sheet is empty."""
        if sheet not in self.tables:
            self.tables[sheet] = Table(SHEETS[sheet])
        return self.tables[sheet]

    def copy(self) -> "Case":
        return Case({name: table.copy() for name, table in self.tables.items()}, self.findings.copy(), self.source)

    @property
    def has_plan(self) -> bool:
        # A plan that does nothing has no rows, so its fingerprint counts too.
        return bool(self.setting("plan fingerprint")) or any(len(self[sheet]) for sheet in PLAN_SHEETS)

    def setting(self, name: str) -> Any:
        """The base case's value, or the default where it is blank or unreadable."""
        row = self._setting_row(name)
        value = None if row is None else self["Settings"].get(row, "value")
        return SETTINGS[name].default if value is None or isinstance(value, Unreadable) else value

    def set_setting(self, name: str, value: Cell) -> None:
        table, row = self["Settings"], self._setting_row(name)
        if row is not None:
            table.set(row, "value", value)
        elif value is not None:
            table.insert(len(table), [{"setting": name, "value": value}])

    def _setting_row(self, name: str) -> int | None:
        table = self["Settings"]
        rows = enumerate(zip(table.column("setting"), table.column("scenario"), strict=True))
        return next((row for row, (setting, scenario) in rows if setting == name and scenario is None), None)
