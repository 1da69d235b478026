"""Figures that are typed with their unit, such as 20,000 t or 36 h."""

import re

from engine.data.case import Case, Cell, Table, Unreadable
from engine.data.cells import parse_cell
from engine.data.conversion import Label, Measures, UnitError, factor, slots
from engine.data.findings import Finding
from engine.data.numbers import number_readings
from engine.data.units import is_unit, parse_unit
from engine.data.written import measures_of, scaled
from engine.files.layout.places import Layout
from engine.files.parsing.tables import reading_note

_WITH_UNIT = re.compile(r"(-?[\d.,'\s]*\d)\s*((?:\D|(?<=m)3)+)")


def read_typed_units(table: Table, case: Case) -> list[Finding]:
    """Gives each such cell its value in the case's units, or the reason why it has none. And a note for each column."""
    notes = []
    for name, cells in table.columns.items():
        if not slots(table.sheet.by_name[name]) or Unreadable not in set(map(type, cells)):
            continue
        measures, read = measures_of(case), []
        for row, cell in enumerate(cells):
            if isinstance(cell, Unreadable):
                cells[row] = _value(table, row, name, cell, measures)
                read += [(row, cell.text)] * isinstance(cells[row], float)
        if read:
            notes.append(reading_note(table, read[0][0], name, read[0][1], len(read) - 1))
    return notes


def _value(table: Table, row: int, name: str, cell: Unreadable, measures: Measures) -> Cell:
    assert isinstance(table.origin, Layout)
    column, convention = table.sheet.by_name[name], table.origin.convention
    has_other_fault = any(number_readings(cell.text)) or parse_cell(column, cell.text) != cell
    match = _WITH_UNIT.fullmatch(cell.text)
    unit = parse_unit(match[2]) if match and is_unit(match[2]) else None
    label = table.written.labels[name][row] if table.written and name in table.written.labels else Label()
    if has_other_fault or label.own or not (match and unit and unit.above) or unit.above.kind != slots(column)[0]:
        return cell
    if isinstance(figure := parse_cell(column, match[1], convention), Unreadable):
        return Unreadable(f"{cell.text} ?", figure.cause)  # the mark keeps it in doubt in any other file
    product = str(table.get(row, "product") or "")
    try:
        return scaled(figure, factor(column, label._replace(own=match[2]), product, measures))
    except UnitError as error:
        return Unreadable(cell.text, str(error))
