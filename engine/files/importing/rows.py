"""Reads a file's rows by a mapping, in the case's units."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from engine.data.case import Case, Cell, Table, Unreadable
from engine.data.cells import Convention, parse_cell
from engine.data.columns import Column
from engine.data.conversion import Measures, NoFactor, UnitError
from engine.data.dates import date_readings
from engine.data.findings import CaseError, Finding, Severity
from engine.data.numbers import number, number_readings
from engine.data.units import parse_unit
from engine.data.validation.cells import accepted
from engine.data.written import converted, measures_of, outcomes
from engine.files.importing.foreign import ForeignFile, headings_of, index_of
from engine.files.importing.mapping import Mapping, unit_choices
from engine.files.importing.matrix import Matrix
from engine.files.importing.outcome import CONVERTED, NO_FACTOR, TWO_READINGS
from engine.files.importing.periods import period_headings
from engine.files.layout.finder import Finder
from engine.files.layout.own_columns import holds_numbers
from engine.files.layout.remarks import is_total_label
from engine.files.parsing.references import respell_references
from engine.files.parsing.table_units import conversion_notes
from engine.files.parsing.tables import RawTable, conventions
from engine.files.parsing.typed_units import read_typed_units


@dataclass
class FileRows:
    table: Table
    place: str
    convention: Convention
    measures: Measures
    spread: list[Cell]  # the periods that head the columns, if it has one for each
    findings: list[Finding]
    matrix: Matrix | None = None

    def say(self, severity: Severity, message: str, row: int | None = None, column: str = "", kind: str = "") -> None:
        cell = "" if row is None else self.address(row, column)
        self.findings.append(Finding(severity, message, self.place, cell=cell, kind=kind))

    def say_left_out(self, period: Cell, row: int, count: int, kind: str = "") -> None:
        message = f"{period} is before the start, so the rows that are due then are left out ({count:,})."
        self.say("warning", message, row, "period", kind)

    def address(self, row: int, column: str) -> str:
        """For a column that the file lacks, the first cell of the row."""
        origin, row_id = self.table.origin, self.table.row_ids[row]
        cells = (origin.address(row_id, name) for name in (column, *self.table.columns)) if origin else ()
        return self.in_file(next(filter(None, cells), ""))

    def in_file(self, cell: str) -> str:
        """A matrix is read as a list, whose cells are not the file's."""
        return self.matrix.cell(cell) if self.matrix else cell

    def typed(self, column: Column, text: str) -> Cell:
        """What the planner has typed, which is in the case's units. Raises CaseError."""
        cell = parse_cell(column, text, replace(self.convention, decimal=None, day_first=None))
        if fault := fault_of(column, cell):
            raise CaseError(f"The {column.name} that is given for the rows can't be used. {fault}")
        return cell

    def report_faults(self) -> None:
        """An update must not put a cell that can't be used over one that can."""
        for name, cells in self.table.columns.items():
            column = self.table.sheet.by_name[name]
            faults = {cell: fault for cell in set(cells) if (fault := fault_of(column, cell))}
            if rows := [row for row, cell in enumerate(cells) if cell in faults] if faults else []:
                more = f" {len(rows) - 1:,} more in the column {name} can't be used either." if len(rows) > 1 else ""
                kind = TWO_READINGS if _has_two_readings(cells[rows[0]]) else ""
                self.say("error", faults[cells[rows[0]]] + more, rows[0], name, kind)


def read_rows(file: ForeignFile, mapping: Mapping, case: Case) -> FileRows:
    """`mapping` is complete."""
    sheet, grid, header = mapping.target, file.grid(mapping.source), mapping.header or 0
    headings, of_units = headings_of(grid, header), unit_choices(sheet)
    indexes = {name: headings.index(heading) for name, heading in mapping.mapped.items()}
    columns = {name: index for name, index in indexes.items() if name in sheet.by_name}
    if not columns or (mapping.matrix and not (header and columns.keys() & {"from", "to"})):
        needed = (name for name, column in sheet.by_name.items() if column.required and name not in mapping.values)
        raise CaseError(f"Choose a column, or one value for all rows, for: {', '.join(needed)}.")
    matrix, units = None, dict(mapping.units)
    if mapping.matrix:
        matrix = Matrix(grid, columns, mapping, list(map(str, case["Reactors"].column("reactor"))))
        grid, header, columns, indexes = matrix.grid, 1, matrix.columns, {}
        units = {mapping.matrix: matrix.unit} | units
    base = Convention(from_1904=file.from_1904).with_case(case)
    periods = base.periods | period_headings(headings, case)
    finder = Finder(replace(grid, columns=[cells.copy() for cells in grid.columns]), sheet, periods)
    finder.follow(header - 1, dict(columns))
    finder.units |= units
    finder.layout.unit_columns |= {index: of_units[name] for name, index in indexes.items() if name not in columns}
    raw = RawTable(finder)
    [usual] = conventions([raw], base)
    day_first = usual.day_first if mapping.day_first is None else mapping.day_first
    convention = raw.evidence.settle(replace(usual, decimal=mapping.decimal or usual.decimal, day_first=day_first))
    table = raw.parse(convention)
    measures = measures_of(case, table)
    table = converted(table, measures)
    notes = [*_unit_faults(table, mapping), *raw.findings]
    notes += [replace(note, kind=CONVERTED) for note in conversion_notes(table)]
    notes += read_typed_units(table, case) if case.setting("unit") else []
    spread = list(finder.layout.periods.values())
    rows = FileRows(table, file.place(mapping.source), convention, measures, spread, [], matrix)
    for name, text in mapping.values.items():
        if text and name not in table.columns:
            table.columns[name] = [rows.typed(sheet.by_name[name], text)] * len(table)
    notes += respell_references(table, case)
    notes += _unread(finder, headings, mapping) if not matrix and not mapping.file else []
    for note in notes:
        cell = rows.in_file(note.cell)
        rows.findings.append(Finding(note.severity, note.message, rows.place, cell=cell, kind=note.kind))
    return rows


def fault_of(column: Column, cell: Cell) -> str:
    if isinstance(cell, Unreadable):
        return cell.cause
    is_low = type(cell) is float and column.low is not None and cell < column.low
    if type(cell) is float and (is_low or (column.high is not None and cell > column.high)):
        return f"{number(cell)} is not possible. {column.name.capitalize()} takes {accepted(column)}."
    return ""


def _has_two_readings(cell: Cell) -> bool:
    text = cell.text if isinstance(cell, Unreadable) else ""
    return any(len(set(readings) - {None}) == 2 for readings in (number_readings(text), date_readings(text)))


def _unread(finder: Finder, headings: list[str], mapping: Mapping) -> list[Finding]:
    """Said when a file is first read, since such a column may hold a limit or a cost."""
    layout = finder.layout
    used = {*layout.columns.values(), *layout.periods, *layout.unit_columns}
    unread = [
        heading for index, heading in enumerate(headings)
        if index not in used and not is_total_label(heading) and index_of(heading, list(mapping.ignored)) is None
        and holds_numbers(finder.grid.columns[index], layout.header)
    ]  # fmt: skip
    return [Finding("note", f"These columns of figures are not read: {', '.join(unread[:20])}.")] if unread else []


def _unit_faults(table: Table, mapping: Mapping) -> Iterator[Finding]:
    for unit in mapping.units.values():
        if unit and not parse_unit(unit):
            yield Finding("error", f'"{unit}" is not a unit that Tankline knows.')
    said = set()
    for name, rows, _, fault in outcomes(table):
        if isinstance(fault, UnitError) and str(fault) not in said:
            said.add(str(fault))
            if isinstance(fault, NoFactor):
                yield replace(table.finding("error", rows[0], name, f"{fault.request}."), kind=NO_FACTOR)
            else:
                yield table.finding("error", rows[0], name, str(fault))
