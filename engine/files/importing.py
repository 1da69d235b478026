"""One table from another system, such as an order list, read into a sheet of the case."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.data.case import NEW_ROW, Case, Table, Unreadable, column_letters
from engine.data.cells import Convention, parse_cell, squeeze
from engine.data.columns import Kind, Sheet
from engine.data.conversion import UnitError, parse_conversions
from engine.data.findings import CaseError, Finding
from engine.data.names import fold
from engine.data.units import parse_unit
from engine.data.written import converted, converted_tables, measures_of, outcomes
from engine.files.formats.books import is_workbook, load_content, open_book, unpacking
from engine.files.formats.grid import Grid, is_blank
from engine.files.layout.finder import Finder, heading_text, top_rows
from engine.files.layout.headings import best_matches, match_name, mentioned, near_miss
from engine.files.layout.other_words import other_word_for
from engine.files.references import respell_references
from engine.files.table_units import conversion_notes
from engine.files.tables import RawTable, conventions

# What business systems call our columns. These are only proposed, and the planner sees them before they count.
_OTHER_NAMES = {
    "location": ("ship to", "customer", "plant", "site", "terminal", "destination", "depot", "warehouse"),
    "product": ("material", "item", "article", "sku", "grade"),
    "period": ("delivery date", "due date", "requested date", "date", "due", "week", "month"),
    "quantity": ("qty", "volume", "tonnes", "tons", "amount"),
    "price": ("net price",),
    "supplier": ("vendor",),
    "vessel": ("ship",),
    "reactor": ("line",),
}


@dataclass
class Mapping:
    """How to read the table. Where `decimal` or `day_first` is None, the file's own evidence decides."""

    sheet: Sheet
    header: int  # the row of headings, from 0; -1 if there is none
    columns: dict[str, int] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)  # as typed, for every row
    decimal: str | None = None
    day_first: bool | None = None
    units: dict[str, str] = field(default_factory=dict)  # as typed, in place of what the headings say
    conversions: str | None = None  # in place of the case's


@dataclass(frozen=True)
class Imported:
    table: Table
    findings: list[Finding]
    others: dict[str, Table] = field(default_factory=dict)  # the sheets that change with it


class ForeignFile:
    def __init__(self, path: Path) -> None:
        self.name, content = path.name, load_content(path)
        # Business systems call their text exports .xls, so the content decides.
        if isinstance(content, bytes) and not is_workbook(content):
            if re.match(rb"(?i)\W*(<(!doctype|html|\?xml|table)|mime-version)", content[:200]):
                raise CaseError(f"{path.name} is a web page or XML; open it in Excel and save it as .xlsx.")
            content = {path.name: content}
        self._book = open_book(path.name, content)
        self.sheets = self._book.names
        self._grids: dict[str, Grid] = {}
        if not self.sheets:
            raise CaseError(f"{path.name} holds no table.")

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            with unpacking(self.name):
                self._grids = {sheet: self._book.grid(sheet)}
        return self._grids[sheet]

    def read(self, sheet: str, mapping: Mapping, case: Case) -> Imported:
        """The file's rows alone, with notes that name the file's cells."""
        grid, base = self.grid(sheet), Convention(from_1904=self._book.from_1904).with_case(case)
        finder = Finder(replace(grid, columns=[cells.copy() for cells in grid.columns]), mapping.sheet, base.periods)
        if mapping.columns:
            finder.follow(mapping.header, dict(mapping.columns))
            finder.units |= mapping.units
        raw = RawTable(finder)
        [convention] = conventions([raw], base)
        day_first = convention.day_first if mapping.day_first is None else mapping.day_first
        convention = replace(convention, decimal=mapping.decimal or convention.decimal, day_first=day_first)
        table = raw.parse(convention)
        measures = measures_of(case, table)
        table = converted(
            table, measures if mapping.conversions is None else replace(measures, conversions=mapping.conversions)
        )
        notes = [*_unit_faults(table, mapping), *raw.findings, *conversion_notes(table)]
        # These are typed in the case's units, whatever the rows have.
        for name, text in mapping.constants.items():
            table.columns.setdefault(name, [parse_cell(table.sheet.by_name[name], text, convention)] * len(table))
        notes += respell_references(table, case)
        place = f"{self.name}, {sheet}" if sheet != self.name else sheet
        return Imported(table, [Finding(note.severity, note.message, place, cell=note.cell) for note in notes])


def _unit_faults(table: Table, mapping: Mapping) -> list[Finding]:
    faults = [
        f'"{unit}" is not a unit that Tankline knows.'
        for unit in mapping.units.values()
        if unit and not parse_unit(unit)
    ]
    faults += filter(None, [parse_conversions(mapping.conversions or "")[1]])
    return [Finding("error", fault) for fault in faults] + [
        table.finding("error", rows[0], name, str(fault).replace("under conversions in Settings", "under Conversions"))
        for name, rows, _, fault in outcomes(table)
        if isinstance(fault, UnitError)
    ]


def guess_header(grid: Grid) -> int:
    """The first row that is about as full of text as any."""
    rows = {row: [raw for raw in grid.row(row) if not is_blank(raw)] for row in top_rows(grid)}
    fullest = max(map(len, rows.values()), default=0)
    return next((row for row, raws in rows.items() if len(raws) > 0.6 * fullest and type(raws[0]) is str), -1)


def headings_of(grid: Grid, header: int) -> list[str]:
    texts = map(heading_text, grid.row(header)) if 0 <= header < grid.height else [""] * len(grid.columns)
    return [" ".join(text.split()) or f"Column {column_letters(index)}" for index, text in enumerate(texts)]


def guess_columns(headings: list[str], sheet: Sheet) -> dict[str, int]:
    columns = {name: indexes[0] for name, indexes in best_matches(headings, tuple(sheet.by_name)).items()}
    for name in sheet.by_name:
        free = {index: text for index, text in enumerate(headings[:200]) if index not in columns.values()}
        words = (name, *_OTHER_NAMES.get(name, ()))
        fits = [index for word in words for index, text in free.items() if match_name(text, (word,))]
        fits += [index for index, text in free.items() if near_miss(text, [name])]
        if name in _OTHER_NAMES:
            fits += [index for word in words for index, text in free.items() if mentioned(text, [word])]
        fits += [index for index, text in free.items() if other_word_for(text, sheet.name, [name])]
        if name not in columns and fits:
            columns[name] = fits[0]
    return columns


def signature(headings: list[str]) -> str:
    """The same for next week's export, whatever the order of its columns."""
    return "|".join(sorted({squeeze(text) for text in headings if not any(map(str.isdigit, text))}))


def faults(table: Table, case: Case) -> dict[str, dict[object, str]]:
    """For each column, the cells that validation will not accept, with the reason."""
    found: dict[str, dict[object, str]] = {}
    for name, cells in table.columns.items():
        column, distinct = table.sheet.by_name[name], set(cells)
        found[name] = {cell: cell.cause for cell in distinct if isinstance(cell, Unreadable)}
        if column.refers and column.refers != table.sheet.name and column.kind is Kind.NAME:
            defining = case.tables.get(column.refers)
            known = {fold(str(cell)) for cell in defining.column(defining.sheet.defines)} if defining else set()
            unknown = (cell for cell in distinct if isinstance(cell, str) and fold(cell) not in known)
            found[name] |= {cell: f"'{cell}' is not in {column.refers}." for cell in unknown}
    return found


def replaced_rows(case: Case, rows: Table, scenario: str = "") -> list[int]:
    """Those that the imported rows would replace: the base case's or the scenario's, and never another's."""
    present = case.tables.get(rows.sheet.name, Table(rows.sheet))
    owners = {fold(str(owner or scenario)) for owner in set(rows.column("scenario")) or [None]}
    return [row for row, owner in enumerate(present.column("scenario")) if fold(str(owner or "")) in owners]


def merged(case: Case, rows: Table, append: bool, scenario: str = "") -> Table:
    """The case's sheet with these rows after its own, or in their place. Rows that name no scenario go to this one."""
    present = case.tables.get(rows.sheet.name, Table(rows.sheet))
    gone = set() if append else set(replaced_rows(case, rows, scenario))
    table = present.take(row for row in range(len(present)) if row not in gone)
    added = rows.columns | ({"scenario": [owner or scenario for owner in rows.column("scenario")]} if scenario else {})
    names = {**(table.columns if len(table) else {}), **added}
    table.columns = {name: table.column(name) + added.get(name, [None] * len(rows)) for name in names}
    table.row_ids += [NEW_ROW] * len(rows)
    return table


def with_conversions(case: Case, conversions: str) -> dict[str, Table]:
    """The tables that change when the case takes up these factors."""
    if conversions == (case.setting("conversions") or ""):
        return {}
    changed = Case(case.tables | {"Settings": case["Settings"].copy()})
    changed.set_setting("conversions", conversions or None)
    return {"Settings": changed["Settings"]} | converted_tables(changed)
