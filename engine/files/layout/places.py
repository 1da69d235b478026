"""Where each cell of a table stands in its sheet."""

from dataclasses import dataclass, field
from uuid import uuid4

from engine.data.case import Cell
from engine.data.cells import Convention
from engine.files.grid import Area, cell_name

WIDE_SHEETS = ("Demand", "Supply")
SPREAD = ("period", "quantity")  # the columns that a wide sheet spreads over its period columns


@dataclass(eq=False)
class Places:
    """Rows and columns of the sheet count from 0."""

    header: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)  # by row id; -1 for a row that isn't there
    period_columns: list[int] = field(default_factory=list)  # by row id, where the sheet has one column a period

    def address(self, row_id: int, column: str) -> str:
        if not 0 <= row_id < len(self.rows) or self.rows[row_id] < 0:
            return ""
        if self.period_columns and column in SPREAD:
            return cell_name(self.header if column == "period" else self.rows[row_id], self.period_columns[row_id])
        return cell_name(self.rows[row_id], self.columns[column]) if column in self.columns else ""


@dataclass(eq=False)
class Layout(Places):
    """A sheet as it was read. It is the origin of its table."""

    name: str = ""  # of the sheet or file
    width: int = 0
    lines: list[int] = field(default_factory=list)  # the rows that hold data
    periods: dict[int, Cell] = field(default_factory=dict)  # the period that heads each column of a wide sheet
    own_columns: dict[int, str] = field(default_factory=dict)  # the planner's, with their headings
    own_rows: list[int] = field(default_factory=list)  # of Settings, with names of a later format version
    unit_columns: dict[int, str] = field(default_factory=dict)  # those of them that give units; and for which column
    unit_cells: dict[int, list[str]] = field(default_factory=dict)  # by row id, with a blank for new rows at the end
    shown_units: dict[str, dict[int, str]] = field(default_factory=dict)  # in number formats, by column and row id
    unit_formats: dict[str, str] = field(default_factory=dict)  # of the columns whose figures all show one unit
    has_remarks: bool = False  # titles, totals or notes around the data
    merged: list[Area] = field(default_factory=list)  # among the data
    in_percent: set[str] = field(default_factory=set)  # columns and settings where 95 stands for 95%
    without_shares: set[str] = field(default_factory=set)  # columns in which a format with % changes the meaning
    percent_qualities: set[str] = field(default_factory=set)  # folded: those whose figures all have a % sign
    convention: Convention = Convention()  # noqa: RUF009 (it is frozen)
    saved: Places | None = None  # where the cells have stood since the last save
    token: str = field(default_factory=lambda: uuid4().hex)  # tells this reading's row ids from another's

    @property
    def used(self) -> list[int]:
        """The columns of the sheet that the table is read from."""
        return [*self.columns.values(), *self.periods]

    def address(self, row_id: int, column: str) -> str:
        return self.saved.address(row_id, column) if self.saved else super().address(row_id, column)
