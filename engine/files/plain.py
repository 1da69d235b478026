"""A case laid out afresh: each header in row 1, then the rows, with the planner's own columns to the right."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from engine.data.case import Case, Table, Unreadable
from engine.data.columns import Column, Sheet
from engine.data.findings import CaseError
from engine.data.schema import FORMAT_VERSION, INPUT_SHEETS, PLAN_SHEETS, REQUIRED_SHEETS, SHEETS
from engine.data.versions import sheets_of, stated_version
from engine.files.editing.matching import original_rows
from engine.files.formats.books import hidden_sheets, open_book, unpacking
from engine.files.formats.delimited import csv_field, csv_file, csv_text, sheet_title
from engine.files.grid import Book, Dialect, Grid
from engine.files.layout.places import Places
from engine.files.limits import MAX_ROWS
from engine.files.source import Original
from engine.files.values import as_written, stored_column

Fresh = Mapping[tuple[str, int, int], Any]  # the new values of formulas, by sheet, row and column
_NONE: Fresh = {}


@dataclass(eq=False)
class PlainSheet:
    name: str
    headings: list[str]  # none for a sheet of the planner's, whose cells are kept as they stand
    columns: list[list[Any]]
    sheet: Sheet | None = None
    is_hidden: bool = False
    spellings: dict[str, str] = field(default_factory=dict)  # of the headings that say a unit

    @property
    def header(self) -> list[str]:
        """The headings as they are written."""
        return [self.spellings.get(name, name) for name in self.headings]

    @property
    def height(self) -> int:
        return max(map(len, self.columns), default=0)

    def as_csv(self) -> bytes:
        spelt = ({value: csv_field(value) for value in set(values)} for values in self.columns)
        columns = [map(fields.__getitem__, values) for fields, values in zip(spelt, self.columns, strict=True)]
        header = [list(map(csv_field, self.header))] if self.headings else []
        return csv_file(chain(header, zip(*columns, strict=True)), Dialect())

    def places(self) -> Places:
        names = self.sheet.by_name if self.sheet else {}
        columns = {name: self.headings.index(name) for name in names if name in self.headings}
        return Places(0, columns, list(range(1, self.height + 1)))


def _plain_table(table: Table, version: int, decimal: str | None, every_column: bool = False) -> PlainSheet:
    if len(table) >= MAX_ROWS:
        raise CaseError(f"{table.sheet.name} has {len(table):,} rows, and a sheet holds {MAX_ROWS - 1:,}.")
    sheet = sheets_of(version)[table.sheet.name]
    names = [c.name for c in sheet.columns if (every_column and not c.by_roll) or _is_in_use(table, c)]
    return PlainSheet(sheet.name, names, [stored_column(table, name, decimal) for name in names], sheet)


def _is_in_use(table: Table, column: Column) -> bool:
    """A column that was added to its sheet later stays out of sight until it is filled."""
    if column.since > table.sheet.since:
        return table.is_filled(column.name) or column.name in getattr(table.origin, "columns", ())
    return column.name in table.columns or (column.key and column.required)


def new_sheets(
    case: Case, present: Collection[str], decimal: str | None, also: Collection[str] = ()
) -> list[PlainSheet]:
    """For the tables that have rows and no place in the file yet. A file with none also gets those that all need."""
    needed = {*also, *(() if present else REQUIRED_SHEETS)}
    names = [name for name in SHEETS if name not in present and (len(case[name]) or name in needed)]
    return [_plain_table(case[name], stated_version(case) or FORMAT_VERSION, decimal) for name in names]


def plain_case(case: Case, original: Original | None, decimal: str | None, fresh: Fresh = _NONE) -> list[PlainSheet]:
    """A case with nothing in it yet gets every sheet and column, to be filled in."""
    is_blank = not any(len(case[name]) for name in SHEETS if name not in ("Settings", *REQUIRED_SHEETS))
    sheets, version = [], stated_version(case) or FORMAT_VERSION
    for name, schema in sheets_of(version).items():
        table, is_first = case[name], schema.since == 1
        to_fill_in = is_blank and name in INPUT_SHEETS and (is_first or bool(schema.feature))
        is_present = table.columns and name not in PLAN_SHEETS and (is_first or table.origin)
        if len(table) or to_fill_in or name in REQUIRED_SHEETS or is_present:
            old = original.tables.get(name) if original else None
            sheets.append(_in_units_of(old, table, version, decimal, to_fill_in))
    if original:
        _add_own_cells(sheets, case, original, fresh)
    return sheets


def _add_own_cells(sheets: list[PlainSheet], case: Case, original: Original, fresh: Fresh) -> None:
    """The planner's own rows go below each table, and the own columns that aren't hidden to its right."""
    book = None
    for sheet in sheets:
        layout = original.layouts.get(sheet.name)
        if not (layout and (layout.own_columns or layout.own_rows)):
            continue
        book = book or open_book(original.path.name, original.content)
        grid = _values(book, layout.name, original, fresh)
        rows = original_rows(case[sheet.name], original.tables[sheet.name])
        hidden = grid.hidden_columns - layout.unit_columns.keys()
        for name, cells in zip(sheet.headings, sheet.columns, strict=True):
            index = layout.columns.get(name)
            cells += [None if index is None else grid.columns[index][line] for line in layout.own_rows]
        lines = [-1 if row < 0 else layout.rows[row] for row in rows] + layout.own_rows
        for index, heading in (column for column in layout.own_columns.items() if column[0] not in hidden):
            sheet.headings.append(heading)
            sheet.columns.append([None if line < 0 else grid.columns[index][line] for line in lines])


def _in_units_of(old: Table | None, table: Table, version: int, decimal: str | None, every_column: bool) -> PlainSheet:
    """Where the file names units: with the planner's figures, under headings that say those."""
    if old is None or old.written is None:
        return _plain_table(table, version, decimal, every_column)
    rows = original_rows(table, old)
    sheet = _plain_table(as_written(table, old, rows), version, decimal, every_column)
    sheet.spellings = old.written.headings
    if table.sheet.name == "Settings":
        units = (old.written.labels["value"][row].heading for row in rows)
        sheet.columns[0] = [
            f"{name} ({unit})" if unit else name for name, unit in zip(sheet.columns[0], units, strict=True)
        ]
    return sheet


def own_sheets(original: Original, fresh: Fresh = _NONE) -> list[PlainSheet]:
    """The values of the planner's own sheets, and of any whose table could not be found."""
    book = open_book(original.path.name, original.content)
    sheets, hidden = [], hidden_sheets(original.content)
    for name in original.own_sheets:
        title = sheet_title(name) if isinstance(original.content, dict) else name
        is_namesake = name in original.namesakes or title.capitalize() in original.tables
        title = f"Own {title}" if is_namesake else title  # or it would be read as Tankline's
        grid = _values(book, name, original, fresh)
        columns = [[None] * grid.height if i in grid.hidden_columns else cells for i, cells in enumerate(grid.columns)]
        sheets.append(PlainSheet(title, [], columns, is_hidden=name in hidden))
    for sheet, layout in original.layouts.items():
        if layout.has_remarks and not layout.columns:
            sheets.append(PlainSheet(f"Unread {sheet}", [], _values(book, layout.name, original, fresh).columns))
    return sheets


def _values(book: Book, name: str, original: Original, fresh: Fresh) -> Grid:
    with unpacking(original.path.name):
        grid = book.grid(name)
    for (sheet, row, index), raw in fresh.items():
        if sheet == name:
            grid.put(row, index, raw)

    def value(raw: Any) -> Any:
        if isinstance(raw, Unreadable):
            return raw.text
        return None if raw == "" else csv_text(raw) if grid.dialect else raw

    grid.columns = [list(map(value, column)) for column in grid.columns]
    return grid


def plain_losses(original: Original | None, to_folder: bool) -> list[str]:
    if original is None:
        return []
    losses = []
    if isinstance(original.content, bytes):
        holder = "CSV files hold" if to_folder else "A workbook made from this kind of file holds"
        losses.append(
            f"{holder} values only: formulas, formats, charts, pictures, macros and your own hidden columns "
            f"stay in {original.path.name}."
        )
    if to_folder and (hidden := list(filter(hidden_sheets(original.content).__contains__, original.own_sheets))):
        losses.append(f"Hidden sheets are left out, as a CSV file can't be hidden: {', '.join(hidden)}.")
    if remarked := [sheet for sheet, layout in original.layouts.items() if layout.has_remarks]:
        losses.append(f"Titles, total rows and footnotes are left out of {', '.join(remarked)}.")
    return losses
