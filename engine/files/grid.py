"""A sheet's cells as the file holds them, before anything is made of them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Any, NamedTuple, Protocol

from engine.data.case import Unreadable, column_letters
from engine.files.limits import check_extent

_BATCH = 2_000


class Area(NamedTuple):
    """Rows and columns count from 0 and include both ends."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Dialect:
    """How a CSV file is written."""

    separator: str = ","
    encoding: str = "ascii"
    preamble: str = ""  # Excel's line "sep=;"
    newline: str = "\r\n"


@dataclass(eq=False)
class Grid:
    """Columns of equal length. A blank is "", and truth values are the texts TRUE and FALSE."""

    name: str
    columns: list[list[Any]] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    sums: set[int] = field(default_factory=set)  # the rows with a formula that adds up its own column
    hidden_rows: int = 0
    hidden_columns: set[int] = field(default_factory=set)
    formulas: int = 0
    dialect: Dialect | None = None
    formats: Callable[[int], dict[int, str]] = lambda column: {}  # by row: at least those that show a unit or %

    @classmethod
    def from_rows(cls, name: str, rows: Iterable[Sequence[Any]]) -> "Grid":
        grid, height, remaining = cls(name), 0, iter(rows)
        texts: dict[Any, Any] = {}
        while batch := list(islice(remaining, _BATCH)):
            width = max(len(grid.columns), *map(len, batch))
            check_extent(name, height + len(batch), width)
            grid.columns += [[""] * height for _ in range(width - len(grid.columns))]
            for column, cells in zip_longest(grid.columns, zip_longest(*batch, fillvalue="")):
                column.extend(_shared(cells, texts) if cells else [""] * len(batch))
            height += len(batch)
        return grid

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, row: int) -> list[Any]:
        return [column[row] for column in self.columns]

    def put(self, row: int, column: int, value: Any) -> None:
        height = max(self.height, row + 1)
        if height > self.height or column >= len(self.columns):
            check_extent(self.name, height, max(len(self.columns), column + 1))
            self.columns += [[] for _ in range(column + 1 - len(self.columns))]
            for cells in self.columns:
                cells += [""] * (height - len(cells))
        self.columns[column][row] = value

    def fill(self, areas: Iterable[Area]) -> None:
        """Gives the cells of each area, as far as the grid reaches, the value of its first."""
        for area in areas:
            if area.top < self.height and area.left < len(self.columns):
                values = [self.columns[area.left][area.top]] * (min(area.bottom + 1, self.height) - area.top)
                for cells in self.columns[area.left : area.right + 1]:
                    cells[area.top : area.top + len(values)] = values


def _shared(cells: Sequence[Any], texts: dict[Any, Any]) -> Iterable[Any]:
    """A name on a million rows is held once."""
    kinds = set(map(type, cells))
    if bool in kinds or int in kinds:  # True, 1 and 1.0 are one key to a dictionary
        cells = [
            str(cell).upper() if type(cell) is bool else float(cell) if type(cell) is int else cell for cell in cells
        ]
    if len(texts) > 500_000:
        texts.clear()
    return cells if kinds == {float} else map(texts.setdefault, cells, cells)


class Book(Protocol):
    """A workbook or a folder. A sheet is unpacked only when it is asked for."""

    names: list[str]
    reports: set[str]  # the sheets that Tankline wrote and will replace
    from_1904: bool

    def grid(self, name: str) -> Grid: ...


def is_blank(raw: Any) -> bool:
    return raw == "" or (type(raw) is str and raw.isspace())


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def uncalculated(formula: str) -> Unreadable:
    cause = "The cell holds a formula with no stored value. Open the workbook in Excel, calculate it and save it."
    return Unreadable(f"={formula}", cause)
